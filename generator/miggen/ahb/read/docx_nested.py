"""Reads the rows of the Word layout of mid 2025, whose cells hold tables with one value per cell.

Narrow empty cells stand between the columns and vary from row to row, and a cell may be merged
with the space on its left. So a cell is placed by where it lies in its table's grid, and of its
two edges the right one is trusted. All measures are in twips, from the left of Beschreibung.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest

from miggen.ahb.read.columns import Columns
from miggen.ahb.rows import CODE, PLACE, STATUS, ColumnHead, Head, Line
from miggen.documents.docx_blocks import Paragraph, TableCell, TableRow
from miggen.errors import GuideError

_NARROW = 200
"""A space between two columns is narrower than this, and every column is wider."""
_CODES_START_BEFORE = 450
_WIDEST_CODE = 1400
_ID = re.compile(r"\d{5}")
_CONDITIONS = ("Bedingung", "Bedingungen")
_DIRECTION, _NUMBER = "Kommunikation", "Prüfidentifikator"

Span = tuple[float, float]
"""The left and the right edge of a use case's column."""


@dataclass(frozen=True, slots=True)
class _Box:
    """A cell with text."""

    lines: tuple[str, ...]
    left: int
    right: int
    bold: bool

    @property
    def text(self) -> str:
        return " ".join(self.lines)


def is_nested(row: TableRow) -> bool:
    """Tells whether it is a row of this layout.

    A heading may be one cell across the whole table.
    """
    is_merged_heading = len(row.cells) < 3 and not any(c.text.strip() for c in row.cells[1:])
    return is_merged_heading or any(cell.content for cell in row.cells[:2])


def spans_of(columns: Columns) -> list[Span]:
    """Returns the columns of a head in the older layout, for nested rows below it."""
    middles = map(columns.middle, range(columns.count))
    return [(x - columns.width / 2, x + columns.width / 2) for x in middles]


def columns_of(spans: Sequence[Span]) -> Columns:
    """Returns the columns of a nested head, for rows in the older layout below it."""
    first, (left, end) = spans[0][1], spans[-1]
    return Columns(len(spans), (end - first) / (len(spans) - 1) if spans[1:] else end - left, end)


def read_nested_head(row: TableRow, page: int) -> tuple[Head, list[Span]]:
    """Reads the use cases from the rows Beschreibung, Kommunikation von and Prüfidentifikator."""
    rows = [boxes for boxes in _across(row.cells[1:]) if boxes]
    end = min((b.left for r in rows for b in r if b.text in _CONDITIONS), default=None)
    parts: dict[str, list[list[_Box]]] = {"": [], _DIRECTION: [], _NUMBER: []}
    part = ""
    for boxes in rows:
        caption = boxes[0].text if boxes[0].left < _CODES_START_BEFORE else ""
        part = next((name for name in (_DIRECTION, _NUMBER) if caption.startswith(name)), part)
        values = boxes[bool(caption) :]
        parts[part].append([box for box in values if end is None or box.right < end + _NARROW])
    ids = [box for boxes in parts[_NUMBER] for box in boxes if _ID.fullmatch(box.text)]
    spans: list[Span] = [(box.left, box.right) for box in ids or next(iter(parts[""]), [])]
    if not spans:
        raise GuideError(f"page {page}: the head of the table names no use case")

    def texts(name: str) -> list[tuple[str, ...]]:
        found: list[tuple[str, ...]] = [() for _ in spans]
        for box in (box for boxes in parts[name] for box in boxes):
            if not (columns := _columns_at(box, spans)):
                raise GuideError(f"page {page}: {box.text[:60]!r} in the head is above no column")
            for index in columns:
                found[index] += box.lines
        return found

    numbers = [box.text for box in ids] or [""] * len(spans)
    return Head(tuple(map(ColumnHead, numbers, texts(""), texts(_DIRECTION))), page), spans


class NestedRows:
    """Turns the outer rows of one handbook into printed lines."""

    def __init__(self) -> None:
        self._codes_are_bold = False

    def lines(self, row: TableRow, spans: Sequence[Span], page: int) -> Iterator[Line]:
        """Yields a line for each inner row, and more where a label or the conditions go on."""
        first, *rest = row.cells
        conditions = _lines(rest.pop().paragraphs) if rest[1:] else ()
        places = [" ".join([box.text for box in boxes]) for boxes in _across([first])]
        middle = _across(rest)
        while len(places) > len(middle) and places[0] and not PLACE.fullmatch(places[0]):
            yield Line(page, heading=places.pop(0))
        for index, (place, boxes) in enumerate(zip_longest(places, middle)):
            description, cells, beside = _cut(boxes or (), spans, page)
            code, (label, *more) = self._code_and_label(description)
            wordings = [*(() if index else conditions), *beside]
            is_place = bool(place and PLACE.fullmatch(place))
            yield Line(
                page,
                heading="" if is_place else place or "",
                place=place if is_place else "",
                code=code,
                label=label,
                cells=cells,
                conditions=wordings[0] if wordings else "",
            )
            for text, wording in zip_longest(more, wordings[1:], fillvalue=""):
                yield Line(page, label=text, conditions=wording)

    def _code_and_label(self, boxes: Sequence[_Box]) -> tuple[str, list[str]]:
        """Splits a description into code and label.

        A name without a code also starts in the code's column.
        """
        code = ""
        if boxes and boxes[0].left < _CODES_START_BEFORE:
            first = boxes[0]
            is_narrow = first.right < _WIDEST_CODE
            looks_like_code = bool(CODE.fullmatch(first.text))
            if boxes[1:]:
                self._codes_are_bold = first.bold
                is_code = True
            elif first.bold:
                is_code = is_narrow or looks_like_code
            else:
                is_code = is_narrow and looks_like_code and not self._codes_are_bold
            if is_code:
                code, boxes = "".join(first.lines), boxes[1:]
        return code, [line for box in boxes for line in box.lines] or [""]


def _cut(
    boxes: Sequence[_Box], spans: Sequence[Span], page: int
) -> tuple[list[_Box], tuple[str, ...], list[str]]:
    """Returns the description, the cells and the conditions of an inner row."""
    description: list[_Box] = []
    cells = [""] * len(spans)
    conditions: list[str] = []
    for box in boxes:
        columns = _columns_at(box, spans)
        starts_left = box.left < spans[0][0]
        # A label may be merged with the empty columns on its right.
        is_label = not columns or (box.left < _WIDEST_CODE and not STATUS.match(box.text))
        if starts_left and is_label:
            description.append(box)
        elif len(columns) == 1:
            cells[columns[0]] = f"{cells[columns[0]]} {box.text}".lstrip()
        elif not columns and box.left > spans[-1][1] - _NARROW:
            conditions += box.lines
        else:
            raise GuideError(
                f"page {page}: the cell {box.text[:60]!r} stands in {len(columns) or 'none'} "
                "of the columns of the use cases, not in one"
            )
    return description, tuple(cells), conditions


def _columns_at(box: _Box, spans: Sequence[Span]) -> list[int]:
    """Returns the columns whose right end the cell covers, or else the one that it lies in."""
    covered = [n for n, (_, right) in enumerate(spans) if box.left < right - _NARROW < box.right]
    return covered or [
        n for n, (left, right) in enumerate(spans) if left - _NARROW < box.left < box.right < right
    ]


def _across(cells: Sequence[TableCell]) -> list[list[_Box]]:
    """Returns the inner rows of adjacent outer cells, side by side."""
    stacks = [_stacked(cell, cell.left - cells[0].left) for cell in cells]
    return [[box for boxes in row for box in boxes or ()] for row in zip_longest(*stacks)]


def _stacked(cell: TableCell, left: int) -> list[list[_Box]]:
    """Returns the inner rows of a cell. Text above or below its table counts as one more."""
    rows: list[list[_Box]] = []
    content = cell.content or cell.paragraphs
    for _, group in groupby(content, type):
        blocks = list(group)
        if box := _box([p for p in blocks if isinstance(p, Paragraph)], left, cell):
            rows.append([box])
        for row in blocks:
            if isinstance(row, TableRow):
                boxes = (_box(each.paragraphs, left + each.left, each) for each in row.cells)
                rows.append([box for box in boxes if box])
    return rows


def _box(paragraphs: Sequence[Paragraph], left: int, cell: TableCell) -> _Box | None:
    if not (lines := _lines(paragraphs)):
        return None
    first = next(run for paragraph in paragraphs for run in paragraph.runs if run.text.strip())
    return _Box(lines, left, left + cell.right - cell.left, first.bold)


def _lines(paragraphs: Sequence[Paragraph]) -> tuple[str, ...]:
    lines = (" ".join(line.split()) for each in paragraphs for line in each.text.split("\n"))
    return tuple(filter(None, lines))
