"""The findings of the AHB check."""

from dataclasses import dataclass

from ediwire.findings import Finding


@dataclass(frozen=True, slots=True, kw_only=True)
class AhbFinding(Finding):
    """A finding with what it takes to reject one transaction, or to settle an open condition."""

    use_case: str | None = None
    transaction: str | None = None
    """The transaction's number; `None` in the header, and in types without transactions."""
    name: str | None = None
    """The MIG's name of the faulty or missing segment."""
    conditions: tuple[int, ...] = ()
    """The handbook's numbers of the conditions that were broken, or are undecided."""
