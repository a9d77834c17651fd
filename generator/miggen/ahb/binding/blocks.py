"""A table's rows, gathered by the segment that they are about."""

import re
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import lru_cache

from miggen.ahb.model import Row, Table

_ALIKE = 0.7


@dataclass(slots=True)
class Listing:
    """The rows of one element: its own, or one for each code, or both."""

    rows: list[Row]

    @property
    def id(self) -> str:
        return self.rows[0].element

    @property
    def codes(self) -> list[str]:
        return [row.code for row in self.rows if row.code]


@dataclass(slots=True)
class Block:
    """A segment's row, with the group rows above it and the element rows below it."""

    groups: list[Row]
    """Above each segment of a group the handbook repeats the group, mostly with empty cells."""
    segment: Row
    listings: list[Listing] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.segment.name or (self.groups[-1].name if self.groups else "")

    @property
    def rows(self) -> list[Row]:
        return [*self.groups, self.segment, *(row for x in self.listings for row in x.rows)]

    def describe(self, row: Row) -> str:
        """Describes a row as people would write it: `SG4 STS+7 DE9013 ZC9`."""
        if not (row.tag or row.element or row.code):
            return f"{row.group} {row.name}".strip()
        segment = self.segment
        element = f"DE{row.element}" if row.element.isdigit() else row.element
        name = f"({self.name})" if self.name else ""
        words = (segment.group, segment.tag + segment.qualifier, name, element, row.code)
        return " ".join(filter(None, words))


def blocks_of(table: Table) -> tuple[list[Block], list[Row]]:
    """Returns the table's blocks, and the rows that belong to no segment."""
    blocks: list[Block] = []
    groups: list[Row] = []
    strays = []
    for row in table.rows:
        if row.tag:
            blocks.append(Block(groups, row))
            groups = []
        elif not (row.element or row.code):
            groups.append(row)
        elif not blocks:
            strays.append(row)
        elif (listings := blocks[-1].listings) and _goes_on(listings[-1].rows[-1], row):
            listings[-1].rows.append(row)
        else:
            listings.append(Listing([row]))
    return blocks, strays + groups


def _goes_on(above: Row, row: Row) -> bool:
    return bool(row.code) and (above.element, above.occurrence) == (row.element, row.occurrence)


@lru_cache(maxsize=65536)
def likeness(one: str, other: str) -> float:
    """Rates how alike two names are, up to 1. Names that are too unlike to be evidence get 0."""
    one, other = (re.sub(r"\W", "", name).lower() for name in (one, other))
    matcher = SequenceMatcher(None, one, other)
    # From the cheapest upper bound to the ratio itself.
    for measure in (matcher.real_quick_ratio, matcher.quick_ratio, matcher.ratio):
        if (ratio := measure()) < _ALIKE:
            return 0.0
    return ratio if one else 0.0
