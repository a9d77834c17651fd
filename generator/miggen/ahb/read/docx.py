"""Reads a handbook from DOCX.

In the older layout a paragraph is a printed line, and tab stops make the columns. `docx_nested`
reads the rows of the layout of mid 2025. One handbook may have both.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from miggen.ahb.draft import Draft
from miggen.ahb.interpret import interpret
from miggen.ahb.read.columns import Columns, Piece, read_head, read_line
from miggen.ahb.read.docx_nested import (
    NestedRows,
    Span,
    columns_of,
    is_nested,
    read_nested_head,
    spans_of,
)
from miggen.ahb.read.page_numbers import Pages
from miggen.ahb.rows import HISTORY, PLACE, Extent, Head, Item, Line, PackageLine, Prose
from miggen.documents.docx_blocks import Paragraph, TableCell, TableRow, blocks
from miggen.documents.identify import Document
from miggen.errors import GuideError

_HEADING_STYLE = re.compile(r"(?:Ü?berschrift|Heading)\d")
_DEFAULT_TAB = 708
_SPACE = 45
"""In twips, in the tables' font."""
_LABELS_START_BEFORE = 1200


def read(document: Document) -> Draft:
    return interpret(list(read_docx(document.path)))


def read_docx(path: Path) -> Iterator[Item]:
    pages = Pages()
    columns: Columns | None = None
    spans: list[Span] = []
    nested = NestedRows()
    extent = Extent()
    in_table = False
    package_table = None
    for block in blocks(path):
        if isinstance(block, Paragraph):
            if text := _squeezed(block.text):
                if columns and HISTORY.fullmatch(text):
                    yield Prose(text, is_heading=True)
                    return
                in_table = False
                pages.see(block.text, block.page)
                yield Prose(text, is_heading=bool(_HEADING_STYLE.match(block.style)))
            continue
        texts = [_squeezed(cell.text) for cell in block.cells]
        if not any(texts):
            continue
        if texts[0].startswith("EDIFACT Struktur"):
            head, columns, spans = _head(block, _page(pages, block, starts_page=in_table))
            in_table = extent.is_open = True
            yield head
        elif len(texts) == 3 and texts[1].startswith("Paketvoraussetzung"):
            package_table, in_table = block.table, False
        elif len(texts) == 3 and block.table == package_table:
            page = _page(pages, block)
            for name, expression, conditions in zip_longest(*map(_texts, block.cells)):
                yield PackageLine(page, name or "", expression or "", conditions or "")
        elif columns and (
            (in_table and (extent.is_open or not texts[0]))
            or (extent.is_open and PLACE.fullmatch(texts[0]))
        ):
            in_table = True
            page = _page(pages, block)
            if is_nested(block):
                yield from nested.lines(block, spans, page)
            else:
                yield from _row(block, columns, page)
            extent.follow(texts[0])
        else:
            yield Prose(" ".join(texts))


def _head(row: TableRow, page: int) -> tuple[Head, Columns, list[Span]]:
    """Returns the use cases, and their columns as each of the two layouts measures them."""
    if any(cell.content for cell in row.cells[1:]):
        head, spans = read_nested_head(row, page)
        return head, columns_of(spans), spans
    lines = _middle(row.cells[1:])
    head, columns = read_head(lines, _end(row.cells[1:], lines), page)
    return head, columns, spans_of(columns)


def _row(row: TableRow, columns: Columns, page: int) -> Iterator[Line]:
    cells = row.cells
    if len(cells) < 3:
        text = _squeezed(" ".join([cell.text for cell in cells]))
        raise GuideError(f"page {page}: a row has fewer than three cells: {text[:60]!r}")
    for structure, middle, conditions in zip_longest(
        _lines(cells[0]), _middle(cells[1:-1]), _texts(cells[-1])
    ):
        last = [Piece(conditions, columns.end)] if conditions else []
        yield read_line(columns, structure or (), [*(middle or ()), *last], page)


def _page(pages: Pages, row: TableRow, *, starts_page: bool = False) -> int:
    marks = [paragraph.page for cell in row.cells for paragraph in cell.paragraphs] or [pages.mark]
    page = pages.at(marks[0], starts_page=starts_page)
    pages.at(max(marks))
    return page


def _end(cells: Sequence[TableCell], lines: list[list[Piece]]) -> float | None:
    """Returns where the column Bedingung begins."""
    if _squeezed(cells[-1].text if cells else "").startswith("Bedingung"):
        return sum(cell.width for cell in cells[:-1])
    return next((p.x for line in lines for p in line if p.text.startswith("Bedingung")), None)


def _middle(cells: Sequence[TableCell]) -> list[list[Piece]]:
    """Returns the lines across adjacent cells, measured from the first cell's left edge."""
    lines: list[list[Piece]] = []
    left = 0
    for cell in cells:
        for number, line in enumerate(_lines(cell)):
            if number == len(lines):
                lines.append([])
            if left:
                line = [piece._replace(x=left + max(piece.x, cell.width / 2)) for piece in line]
            lines[number] += line
        left += cell.width
    return lines


def _lines(cell: TableCell) -> list[list[Piece]]:
    return [line for paragraph in cell.paragraphs for line in _pieces(paragraph)]


def _pieces(paragraph: Paragraph) -> Iterator[list[Piece]]:
    stops = [stop for stop in paragraph.tabs if stop > paragraph.indent]
    weights = [run.bold for run in paragraph.runs for _ in run.text]
    position = 0
    for line in paragraph.text.split("\n"):
        pieces = []
        x: float = paragraph.indent
        for index, text in enumerate(line.split("\t")):
            spaces = len(text) - len(text.lstrip())
            if index > len(stops):
                x = (math.floor(x / _DEFAULT_TAB) + 1) * _DEFAULT_TAB + spaces * _SPACE
            elif index:
                x = stops[index - 1]
            if spaces < len(text):
                # A code is bold. One that is not still has its label at a tab stop of its own.
                has_label = not index and "\t" in line and stops and stops[0] < _LABELS_START_BEFORE
                bold = weights[position + spaces] or bool(has_label)
                pieces.append(Piece(_squeezed(text), x, bold))
            position += len(text) + 1
        yield pieces


def _texts(cell: TableCell) -> list[str]:
    return [_squeezed(line) for line in cell.text.split("\n")]


def _squeezed(text: str) -> str:
    return " ".join(text.split())
