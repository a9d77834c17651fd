"""The share of a format version's examples that makotest accepts, and why it refuses the others.

python benchmarks/examples.py    # needs `pip install makotest`
"""

import argparse
import pkgutil
import re
from collections import defaultdict
from collections.abc import Iterator
from importlib import import_module

import makotest

import edi_energy


def examples(format_version: str) -> Iterator[tuple[str, bytes]]:
    """Each Prüfidentifikator with its example as a file."""
    package = import_module(f"edi_energy.{format_version}")
    for module in pkgutil.iter_modules(package.__path__):
        if re.fullmatch(r"p\d{5}", module.name):
            message = import_module(f"{package.__name__}.{module.name}").example()
            # A cancellation of meter values takes its application from what it cancels.
            application = "VL" if module.name == "p13006" else None
            file = edi_energy.Interchange(messages=[message], application=application)
            yield module.name[1:], file.to_bytes()


def objections(data: bytes, day: str) -> list[str]:
    try:
        report = makotest.validate_edifact(data, day)
    except ValueError as error:
        return [str(error)]
    return [] if report.is_valid else [each.message for each in report.errors] or ["not valid"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--format-version", default="fv2610")
    parser.add_argument("--on", default="2026-12-01")
    arguments = parser.parse_args()
    found = {
        key: objections(data, arguments.on) for key, data in examples(arguments.format_version)
    }
    by_reason = defaultdict(list)
    for key, reasons in found.items():
        for reason in dict.fromkeys(reason.replace(key, "…") for reason in reasons):
            by_reason[reason].append(key)
    for reason, keys in sorted(by_reason.items(), key=lambda item: -len(item[1])):
        print(f"{' '.join(keys)}\n    {reason}")
    accepted = sum(not reasons for reasons in found.values())
    print(f"makotest accepts {accepted} of {len(found)} examples ({accepted / len(found):.1%})")


if __name__ == "__main__":
    main()
