"""A PDF as its lines of running text and its tables, in the order of reading."""

import math
import re
import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from miggen.documents.pdf_grid import Box, frame, grid_of
from miggen.documents.pdf_visibility import Glyph
from miggen.documents.pdf_words import open_pdf
from miggen.errors import GuideError

_SMALL = 0.8
"""Type below this share of the usual size is raised or lowered."""
_RAISED = 0.15
_WORD_GAP = 0.2
_COLUMN_GAP = 1.5
"""These three are in parts of the font size."""
_LOWEST_ROW = 6
"""In points. A lower strip is a cell's margin."""
_POWERS = {"2": "²", "3": "³"}
_SPELLINGS = str.maketrans(dict.fromkeys("\xad\u2010\u2011", "-"))


class TextLine(NamedTuple):
    """A line of text, without its footnote marks."""

    text: str
    page: int
    y: float
    """It grows towards the foot of the page."""
    is_bold: bool = False
    has_gap: bool = False
    """Some of its words stand as far apart as columns do."""


@dataclass(frozen=True, eq=False)
class Cell:
    """A cell of a table, which may cover several rows and columns."""

    box: Box
    lines: tuple[TextLine, ...]
    is_shaded: bool


@dataclass(frozen=True)
class PageTable:
    """As much of a table as stands on one page."""

    page: int
    cells: tuple[Cell, ...]

    def rows(self) -> list[list[Cell]]:
        """Returns the cells that each row passes through, from left to right."""
        edges = sorted({y for cell in self.cells for y in (cell.box.top, cell.box.bottom)})
        middles = [(top + low) / 2 for top, low in pairwise(edges) if low - top >= _LOWEST_ROW]
        cells = sorted(self.cells, key=lambda cell: cell.box.left)
        return [[c for c in cells if c.box.top <= y < c.box.bottom] for y in middles]


Block = TextLine | PageTable


def blocks(path: Path, progress: Callable[[int, int], None] | None = None) -> Iterator[Block]:
    """Yields the lines and tables of a PDF. A page is read only when its blocks are needed."""
    with open_pdf(path, exact=True) as pdf:
        for page in range(1, len(pdf) + 1):
            glyphs, shapes = pdf.drawn(page)
            if not glyphs:
                raise GuideError(f"page {page} has no text: it is empty or a scan")
            yield from _page_blocks(page, glyphs, *grid_of(shapes))
            if progress:
                progress(page, len(pdf))


def _page_blocks(
    page: int, glyphs: Sequence[Glyph], tables: Sequence[Sequence[Box]], shaded: Sequence[Box]
) -> list[Block]:
    held = _glyphs_by_cell(glyphs, [box for table in tables for box in table])
    outside = list(_lines(held[None], page))
    found: list[tuple[float, Block]] = [(line.y, line) for line in outside]
    for table in tables:
        around = frame(table)
        if beside := next((line for line in outside if around.top < line.y < around.bottom), None):
            raise GuideError(f"page {page}: {beside.text!r} stands beside a table, in no cell")
        sizes = [glyph.style.size for box in table for glyph in held[box]]
        usual = statistics.median(sizes) if sizes else 0
        cells = tuple(
            Cell(
                box,
                tuple(_lines(held[box], page, usual)),
                any(area.holds(*box.middle) for area in shaded),
            )
            for box in table
        )
        found.append((around.top, PageTable(page, cells)))
    return [block for _, block in sorted(found, key=lambda each: each[0])]


def _glyphs_by_cell(glyphs: Sequence[Glyph], boxes: Sequence[Box]) -> dict[Box | None, list[Glyph]]:
    """Sorts the glyphs into the cells that hold them. The key `None` has those in no cell."""
    held: dict[Box | None, list[Glyph]] = {box: [] for box in (*boxes, None)}
    last = None
    for before, glyph in zip((None, *glyphs), glyphs, strict=False):
        x, y = glyph.point(0.5, 0.3)
        # A word that is too long for its cell hangs over into the next.
        if not (before and _touch(before, glyph)) and not (last and last.holds(x, -y)):
            last = next((box for box in boxes if box.holds(x, -y)), None)
        held[last].append(glyph)
    return held


def _touch(before: Glyph, glyph: Glyph) -> bool:
    distance = math.dist(before.point(1, 0), glyph.point(0, 0))
    return not before.text.isspace() and distance < glyph.style.size * _WORD_GAP / 2


def _place(glyph: Glyph) -> tuple[float, float]:
    """Returns how far down and along a glyph stands, once the page is turned for reading it."""
    x, y = glyph.x, glyph.y
    return ((-y, x), (x, y), (y, -x), (-x, -y))[glyph.style.turn]


def _lines(glyphs: Iterable[Glyph], page: int, usual: float = 0) -> Iterator[TextLine]:
    rows: list[list[Glyph]] = []
    for glyph in sorted(glyphs, key=lambda each: _place(each)[0]):
        if rows and _place(glyph)[0] - _place(rows[-1][0])[0] < glyph.style.size * 0.6:
            rows[-1].append(glyph)
        else:
            rows.append([glyph])
    for row in rows:
        inked = [glyph for glyph in row if glyph.text.strip()]
        if not inked:
            continue
        size = max(usual, *(glyph.style.size for glyph in inked))
        baseline = statistics.median_high(_place(glyph)[0] for glyph in inked)
        text = _text(sorted(row, key=lambda each: _place(each)[1]), baseline, size)
        if words := text.split():
            is_bold = all(glyph.style.bold for glyph in inked if glyph.text.isalpha())
            yield TextLine(" ".join(words), page, baseline, is_bold, "\t" in text.strip())


def _text(row: Sequence[Glyph], baseline: float, size: float) -> str:
    """Joins glyphs into text, with a tab for each wide gap and without footnote marks.

    A footnote mark is raised or, if it is alone on its line, merely small.
    """
    text, end = "", None
    for glyph in row:
        down, along = _place(glyph)
        letter = glyph.text.translate(_SPELLINGS)
        if end is not None and along - end > size * _WORD_GAP:
            text += "\t" if along - end > size * _COLUMN_GAP else " "
        end = along + glyph.width
        is_small = glyph.style.size < size * _SMALL and down < baseline + 0.2
        if (is_small or down < baseline - size * _RAISED) and re.match(r"[\d,]", letter):
            letter = _POWERS.get(letter, "") if re.search(r"\bN?m$", text) else ""
        text += letter
    return text
