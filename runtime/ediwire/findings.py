"""What is wrong with a file or an object, and the exceptions that carry it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "undecided"]

_SHOWN = 10


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """One mistake, or one thing worth knowing, with its place."""

    severity: Severity = "error"
    code: str
    """Stable, for programs to act on; docs/reference/findings.md lists them."""
    text: str
    """What was expected and what was found."""
    reference: str | None = None
    """The message's reference from UNH; `None` for the envelope and the file."""
    segment: int | None = None
    """The segment's number as received; UNH is 1. A missing one stands at its predecessor."""
    tag: str | None = None
    element: int | None = None
    """The first element after the tag is 1."""
    component: int | None = None
    """The first component is 1; `None` for a simple element or a composite as a whole."""
    raw: str | None = None
    """The segment as received, without its terminator."""
    path: str | None = None
    """The attribute, such as `rueckmeldung[3].rechnungsdatum`."""

    def __str__(self) -> str:
        parts = (
            ("message", self.reference),
            ("segment", self.segment),
            ("", self.tag),
            ("element", self.element),
            ("component", self.component),
        )
        place = " ".join(f"{word} {value}".lstrip() for word, value in parts if value is not None)
        if self.path:
            place = f"{place} ({self.path})" if place else self.path
        return f"{place}: {self.text}" if place else self.text


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


class EdifactError(Exception):
    """The base of the package's errors. `findings` holds all of them, one per mistake."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = list(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        errors = [f for f in self.findings if f.severity == "error"] or self.findings
        if len(errors) == 1:
            return str(errors[0])
        lines = [f"{len(errors)} errors", *(f"  {error}" for error in errors[:_SHOWN])]
        if len(errors) > _SHOWN:
            lines.append(f"  and {len(errors) - _SHOWN} more in .findings")
        return "\n".join(lines)


class ParseError(EdifactError):
    """The input breaks the syntax or its guide."""


class SerializeError(EdifactError):
    """The object cannot be written as its guide demands."""
