"""Corrects the heading or a cell in the columns of some use cases."""

from collections import Counter
from typing import NamedTuple

from msgspec.structs import replace

from miggen.ahb.cell_expression import parse_cell
from miggen.ahb.correct.cells import cell_at, with_cell
from miggen.ahb.correct.places import HEADINGS, NotApplicable, expect, keys_in, parse_row_place
from miggen.ahb.draft import Draft, DraftTable


class DraftColumn(NamedTuple):
    """A use case in a draft: its key, its table and its index there."""

    key: str
    holder: DraftTable
    at: int

    def text(self, what: str) -> str | None:
        """Returns what stands at a heading or a row.

        It is None if the segment is not in the table.
        """
        if what in HEADINGS:
            return str(getattr(self.holder.table.use_cases[self.at], what))
        try:
            return cell_at(self.holder.table, self.at, parse_row_place(what))
        except NotApplicable:
            return None


def columns_in(draft: Draft, message_type: str, keys: str | None = None) -> list[DraftColumn]:
    """Returns the columns with the listed keys, or else all.

    A name that recurs gets a count, as in the model.
    """
    columns = []
    seen: Counter[tuple[str, str]] = Counter()
    for table in draft.tables_of(message_type):
        announced = table.announced("0065")
        for index, use_case in enumerate(table.table.use_cases):
            seen[announced, use_case.key] += 1
            count = seen[announced, use_case.key]
            key = use_case.key + (f" ({count})" if count > 1 else "")
            columns.append(DraftColumn(key, table, index))
    if keys is None:
        return columns
    wanted = keys_in(keys)
    if missing := [key for key in wanted if all(key != column.key for column in columns)]:
        raise NotApplicable(f"the handbook has no use case {', '.join(missing)}")
    return [column for column in columns if column.key in wanted]


def correct_columns(
    columns: list[DraftColumn], what: str, old: str, new: str, *, each: bool
) -> None:
    """Corrects a heading or cell in the columns.

    The correction must apply in all of them if `each` is set, and otherwise in at least one. If it
    does not, no column changes.
    """
    place = None if what in HEADINGS else parse_row_place(what)
    if place and new:
        parse_cell(new)
    before = [(column.holder, column.holder.table) for column in columns]
    misses = []
    for key, holder, index in columns:
        table = holder.table
        try:
            if place:
                holder.table = with_cell(table, index, place, old, new)
            else:
                use_cases = list(table.use_cases)
                expect(getattr(use_cases[index], what), old)
                use_cases[index] = replace(use_cases[index], **{what: new})
                holder.table = replace(table, use_cases=tuple(use_cases))
        except NotApplicable as why:
            misses.append(f"in {key}, {why}")
    if each and misses:
        for holder, table in before:
            holder.table = table
        raise NotApplicable("; ".join(misses))
    if len(misses) == len(columns):
        raise NotApplicable("no use case has that there")
