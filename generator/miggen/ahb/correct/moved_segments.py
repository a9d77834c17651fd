"""Finds the segment that a correction names in an earlier handbook again in a new one."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from miggen.ahb.columns import Column, Nesting, Node, apparent_nesting, columns_of
from miggen.ahb.correct.cells import find_segment
from miggen.ahb.correct.places import NotApplicable, SegmentName, parse_row_place
from miggen.ahb.correct.use_cases import DraftColumn
from miggen.ahb.model import Part, Row, Table
from miggen.mig.matching import pair


class MovedSegments:
    """Matches segments by the groups around them and by their codes, as `miggen diff` does."""

    def __init__(self, old: Sequence[DraftColumn], new: Sequence[DraftColumn]) -> None:
        self._all = [*old, *new]
        self._old = {column.key: column for column in old}
        self._new = {column.key: column for column in new}

    def had(self, key: str, row: str) -> bool:
        """Tells whether the old table of the use case has the segment of that row."""
        return self._old_row(key, parse_row_place(row).segment) is not None

    def row(self, key: str, row: str) -> tuple[str, int | None]:
        """Translates a correction's name for a row from the old handbook to the new one.

        `key` names the use case. Returns the new name, and the page if that is known. A row that
        the correction adds is named by the segment that follows it, unless the new table has it.
        """
        place = parse_row_place(row)
        name, following = place.segment, place.next_segment
        if following is None:
            text, found = self._name(key, name)
            return text + row[len(name.text) :], found.page if found else None
        if found := self._partner(key, self._old_row(key, name)):
            return self._called(key, found), found.page  # It need not be added any more.
        text, found = self._name(key, following)
        added = f"{name.group} {name.tag}".strip()
        if name.nr is not None and following.nr is not None and found and found.nr is not None:
            added += f" Nr {name.nr + found.nr - following.nr}"
        return f"{added} before {text}", found.page if found else None

    def _name(self, key: str, name: SegmentName) -> tuple[str, Row | None]:
        old = self._old_row(key, name)
        found = self._partner(key, old)
        is_by_codes = name.nr is None and name.count is None
        if is_by_codes and (_row(self._new[key], name) is found if found else name.code or not old):
            return name.text, found
        if found:
            return self._called(key, found), found
        if name.nr is not None and (nr := self._nr_elsewhere(name.nr)) is not None:
            return f"Nr {nr}", None
        raise NotApplicable(f"the segment that was {name.text} is gone")

    def _called(self, key: str, row: Row) -> str:
        if row.nr is not None:
            return f"Nr {row.nr}"
        rows = self._new[key].holder.table.rows
        alike = [each for each in rows if each.tag == row.tag and row.group in ("", each.group)]
        count = next(count for count, each in enumerate(alike, 1) if each is row)
        return f"{row.group} {row.tag}#{count}".strip()

    def _old_row(self, key: str, name: SegmentName) -> Row | None:
        return _row(self._old[key], name) if key in self._old else None

    def _partner(self, key: str, old: Row | None) -> Row | None:
        if old is None or key not in self._new:
            return None
        return next((now for was, now in self._partners(key) if was is old), None)

    def _nr_elsewhere(self, nr: int) -> int | None:
        """Returns the new Nr of a segment that a correction adds to a column or removes from it.

        The Nr is taken from another use case that has the segment. If none has it, the Nr shifts
        as those of its two neighbours did, provided that both shifted by the same amount.
        """
        shared = [key for key in self._old if key in self._new]
        users = [key for key in self._old if self.had(key, f"Nr {nr}")]
        shifts: dict[int, int] = {}
        for key in [key for key in users if key in self._new] if users else shared:
            for was, now in self._partners(key):
                if was.nr is not None and now.nr is not None:
                    shifts[was.nr] = now.nr - was.nr
            if nr in shifts:
                return nr + shifts[nr]
        below = max((each for each in shifts if each < nr), default=None)
        above = min((each for each in shifts if each > nr), default=None)
        if users or below is None or above is None or shifts[below] != shifts[above]:
            return None
        return nr + shifts[below]

    def _partners(self, key: str) -> Iterator[tuple[Row, Row]]:
        """Pairs the old and new segments of a use case.

        They are paired anew each time, because a carried correction may have added a segment.
        """
        old, new = (_column(side[key]).tree(self._nesting) for side in (self._old, self._new))
        return _paired(old, new)

    @cached_property
    def _nesting(self) -> Nesting:
        tables = {id(column.holder): column.holder.table for column in self._all}
        return apparent_nesting(columns_of(_part(*tables.values())))


def _row(column: DraftColumn, name: SegmentName) -> Row | None:
    rows = list(column.holder.table.rows)
    try:
        return rows[find_segment(rows, name, column.at)]
    except NotApplicable:
        return None


def _part(*tables: Table) -> Part:
    return Part(message_type="", mig_version="", tables=tables)


def _column(column: DraftColumn) -> Column:
    return list(columns_of(_part(column.holder.table)))[column.at]


def _paired(old: Sequence[Node], new: Sequence[Node]) -> Iterator[tuple[Row, Row]]:
    for was, now in pair(old, new, Node.traits):
        if was and now:
            yield was.row, now.row
            yield from _paired(was.children[1:], now.children[1:])
