"""The findings of the AHB check."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date

from ediwire.findings import Finding


@dataclass(frozen=True, slots=True, kw_only=True)
class AhbFinding(Finding):
    """A finding of the handbook check, which also names the transaction and the conditions.

    To reject a transaction for a reason of your own, build one with APERAK's error code as `code`.
    """

    use_case: str | None = None
    """The Prüfidentifikator or name of the use case that was checked."""
    transaction: str | None = None
    """The transaction's number. It is `None` in the header and in types without transactions."""
    name: str | None = None
    """The MIG's name of the faulty or missing segment."""
    conditions: tuple[int, ...] = ()
    """The handbook's numbers of the conditions that were broken, or are undecided."""
    value: str | None = None
    """What is objected to, such as an ID or an OBIS code. By default it is taken from `raw`."""
    start: date | str | None = None
    """The time in question, or the start of the interval: a time with a zone, a day, or a DTM."""
    end: date | str | None = None
    """The end of that interval."""
    grid_operator: str | None = None
    """For the error code Z16, the MP-ID of the grid operator that has taken over the location."""


def _restore(finding: AhbFinding, state: Sequence[object]) -> None:
    """A pickle lists the values in the order of the fields, and an earlier one has fewer."""
    for index, field in enumerate(fields(finding)):
        value = state[index] if index < len(state) else field.default
        object.__setattr__(finding, field.name, value)


# In the class's body, `dataclass` of early Python 3.11 would replace it.
setattr(AhbFinding, "__setstate__", _restore)  # noqa: B010
