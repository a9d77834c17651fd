"""What is wrong with a file or an object, and the exceptions that carry it."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Severity = Literal["error", "warning", "undecided"]

_SHOWN = 10


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """One error or warning about a file or a message, with the place that it concerns."""

    severity: Severity = "error"
    """How grave it is. `undecided` marks a rule that could not be checked for lack of facts."""
    code: str
    """The kind of finding, such as `too-long`. Codes are stable, so programs may rely on them."""
    text: str
    """A sentence for people that says what was expected and what was found."""
    reference: str | None = None
    """The message's reference from UNH, or `None` if the finding is about the envelope or file."""
    segment: int | None = None
    """The segment's number in its message, where UNH is 1.

    A missing segment is reported with the number of the segment before it.
    """
    tag: str | None = None
    """The segment's tag, such as `DTM`."""
    element: int | None = None
    """The position of the data element in the segment. The first after the tag is 1."""
    component: int | None = None
    """The position of the component in its element, counted from 1.

    It is `None` if the element has no components, or if the finding is about all of them.
    """
    raw: str | None = None
    """The segment as received, without its terminator."""
    path: str | None = None
    """The attribute of the message object, such as `rueckmeldung[3].rechnungsdatum`."""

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


@dataclass(frozen=True, slots=True, kw_only=True)
class AmountFinding(Finding):
    """An amount that does not follow from the other figures of its message."""

    expected: Decimal
    """The right amount. If the guide allows several, this is the usual one."""


class EdifactError(Exception):
    """The base class of the package's errors.

    Args:
        findings: One finding for each mistake. They are kept in the attribute `findings`.
    """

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
    """Raised when the input breaks the EDIFACT syntax or its guide."""


class SerializeError(EdifactError):
    """Raised when an object cannot be written as its guide demands."""
