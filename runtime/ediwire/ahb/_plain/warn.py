"""Shows warnings to the caller of a function whose result has no place for findings."""

from collections.abc import Iterable
from dataclasses import replace

from ediwire.findings import Finding

_ABOUT_THE_PACKAGE = "ahb-unbound-rows"
"""This warning is not logged, because the caller can do nothing about it."""


def log_warnings(findings: Iterable[Finding]) -> None:
    """Logs each, which prints it unless the program has set up logging otherwise.

    `warnings.warn` would stop a program that runs with `-W error`, as many test suites do.
    """
    for finding in findings:
        if finding.severity == "warning" and finding.code != _ABOUT_THE_PACKAGE:
            import logging  # Few programs get here, and the import takes its time.

            shown = replace(finding, reference=None, segment=None)
            logging.getLogger("edi_energy").warning("%s", shown, extra={"finding": shown})
