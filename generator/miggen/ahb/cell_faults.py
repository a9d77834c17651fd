"""Refuses a handbook that, after its corrections, has a cell without a row or an expression."""

from collections.abc import Iterator

from miggen.ahb.cell_expression import ExpressionError, parse_cell, parse_expression
from miggen.ahb.draft import STRAY_CELLS, Draft, DraftTable
from miggen.ahb.model import Row
from miggen.errors import GuideError

_MANY = 3
_FONT = (
    "cells may have left their columns. If this PDF was rendered from a DOCX, give that, "
    "or render it with its font installed (Calibri or Carlito)"
)


def refuse_faulty_cells(draft: Draft, form: str) -> None:
    """Raises `GuideError` with each fault once, at the first place where it occurs."""
    problems = [
        _at(page, f"the cells {text!r} have no row; correct them at {STRAY_CELLS!r}")
        for page, text in draft.stray_cells
    ]
    unreadable: dict[str, str] = {}
    for table in draft.tables:
        problems += _without_segment(table)
        for row, place in _places(table):
            for use_case, cell in zip(table.table.use_cases, row.cells, strict=True):
                if cell and cell not in unreadable and (fault := _fault(cell)):
                    unreadable[cell] = _at(row.page, f"use case {use_case.key}, {place}: {fault}")
    problems += unreadable.values()
    for package in (package.definition for package in draft.packages):
        try:
            if package.expression:
                parse_expression(package.expression)
        except ExpressionError as error:
            problems.append(_at(package.page, f"package {package.name}: {error}"))
    if problems:
        raise GuideError(*problems, *[_FONT] * (form == "pdf" and len(unreadable) >= _MANY))


def _at(page: int | None, text: str) -> str:
    return f"page {page}: {text}" if page else text


def _fault(cell: str) -> str:
    try:
        statuses = len(parse_cell(cell))
    except ExpressionError as error:
        return str(error)
    if statuses > 1 and "[" not in cell:
        return f"the cell {cell!r} has several statuses and no condition to choose between them"
    return ""


def _places(table: DraftTable) -> Iterator[tuple[Row, str]]:
    """Yields each row with its place, such as `SG4 DTM DE2005 code 92`."""
    segment = ""
    for row in table.table.rows:
        if not (row.element or row.code):
            segment = f"Nr {row.nr}" if row.nr else f"{row.group} {row.tag}".strip()
        element, code = row.element and f" DE{row.element}", row.code and f" code {row.code}"
        yield row, segment + element + code


def _without_segment(table: DraftTable) -> Iterator[str]:
    """Reports the elements whose segment has no row, and got no cell from a correction."""
    segment = None
    for row, place in _places(table):
        if not row.element:
            is_lost = (row.page, row.group, row.tag) in table.lost_segments
            segment = row if is_lost else None
        elif segment:
            columns = zip(table.table.use_cases, segment.cells, row.cells, strict=True)
            if keys := [case.key for case, above, cell in columns if cell and not above]:
                yield _at(row.page, f"use case {', '.join(keys)}, {place}: its segment has no row")
                segment = None
