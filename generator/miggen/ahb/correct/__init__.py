"""Applies corrections to a handbook as read, in whatever form. See docs/ahb-corrections.md."""

import re
from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from miggen.ahb.cell_expression import ExpressionError, parse_cell
from miggen.ahb.correct.cells import with_cell
from miggen.ahb.correct.conditions import correct_condition, correct_definition
from miggen.ahb.correct.places import NotApplicable, expect, parse_row_place
from miggen.ahb.draft import Draft, DraftTable
from miggen.documents.corrections import Correction, MisfitError

_TYPE = r"(?:(?P<type>[A-Z]{6}) )?"
_KEY = r'\d+|"[^"]+"'
_IN_USE_CASES = re.compile(
    rf"{_TYPE}(?:every use case|use case (?P<keys>(?:{_KEY})(?:, ?(?:{_KEY}))*)) (?P<rest>.+)"
)
_CONDITION = re.compile(rf"{_TYPE}condition (?P<number>\d{{1,4}})(?P<withdrawn> withdrawn)?")
_DEFINITION = re.compile(rf"{_TYPE}(?:package (?P<package>\d+P)|condition (?P<time>UB\d+))")

_Column = tuple[str, DraftTable, int]
"""A use case: its key, its table and its index there."""


def correct(draft: Draft, corrections: Sequence[Correction]) -> None:
    """Applies them in order. Raises `MisfitError` with all those that do not apply."""
    problems = []
    for correction in corrections:
        try:
            _apply(draft, correction)
        except (NotApplicable, ExpressionError) as why:
            problems.append((correction, str(why)))
    if problems:
        raise MisfitError(problems)


def _apply(draft: Draft, correction: Correction) -> None:
    place, old, new = correction.place, correction.old, correction.new
    if found := _IN_USE_CASES.fullmatch(place):
        columns = _columns(draft, found["type"] or "", found["keys"])
        _correct_columns(columns, found["rest"], old, new, each=bool(found["keys"]))
    elif found := _CONDITION.fullmatch(place):
        number, withdrawn = int(found["number"]), bool(found["withdrawn"])
        correct_condition(draft, found["type"] or "", number, old, new, withdrawn=withdrawn)
    elif found := _DEFINITION.fullmatch(place):
        correct_definition(draft, found["type"] or "", found["package"] or found["time"], old, new)
    else:
        raise NotApplicable(f"a handbook has no place {place!r} to correct")


def _columns(draft: Draft, message_type: str, keys: str | None) -> list[_Column]:
    """A name that recurs is counted, as in the model."""
    columns = []
    seen: Counter[tuple[str, str]] = Counter()
    for table in draft.tables_of(message_type):
        announced = table.announced("0065")
        for index, use_case in enumerate(table.table.use_cases):
            seen[announced, use_case.key] += 1
            count = seen[announced, use_case.key]
            columns.append((use_case.key + (f" ({count})" if count > 1 else ""), table, index))
    if keys is None:
        return columns
    wanted = [key.strip('"') for key in re.findall(_KEY, keys)]
    if missing := [key for key in wanted if all(key != column[0] for column in columns)]:
        raise NotApplicable(f"the handbook has no use case {', '.join(missing)}")
    return [column for column in columns if column[0] in wanted]


def _correct_columns(columns: list[_Column], what: str, old: str, new: str, *, each: bool) -> None:
    """It must apply in `each` of the use cases, or else in one at least."""
    place = None if what in ("id", "name", "direction") else parse_row_place(what)
    if place and new:
        parse_cell(new)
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
        raise NotApplicable("; ".join(misses))
    if len(misses) == len(columns):
        raise NotApplicable("no use case has that there")
