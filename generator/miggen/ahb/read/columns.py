"""Cuts positioned text into the columns of an Anwendungsübersicht, as its head lays them out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from miggen.ahb.rows import PLACE, ColumnHead, Head, Line
from miggen.errors import GuideError

_ID = re.compile(r"\d{5}")
_SLACK = 0.04
"""Text that is set flush left may start this share of a column's width before the column."""


class Piece(NamedTuple):
    """A word or phrase of a line, with its horizontal position."""

    text: str
    x: float
    """Any point inside its column: the middle of a word, or the tab stop that it hangs on."""
    bold: bool = False


@dataclass(frozen=True, slots=True)
class Columns:
    """The use cases' columns. They are equally wide and end where Bedingung begins."""

    count: int
    width: float
    end: float

    def index(self, x: float) -> int:
        """Returns the index of the use case's column at `x`.

        It is negative left of the first column, and `count` or more right of the last.
        """
        return self.count + int(((x - self.end) / self.width + _SLACK) // 1)

    def middle(self, index: int) -> float:
        return self.end - (self.count - index - 0.5) * self.width

    def cut(self, pieces: Sequence[Piece]) -> tuple[list[Piece], tuple[str, ...], str]:
        """Returns the description, the cells and the conditions of a line."""
        description = []
        texts = [""] * (self.count + 1)
        for piece in pieces:
            index = min(self.index(piece.x), self.count)
            if index < 0:
                description.append(piece)
            else:
                texts[index] = f"{texts[index]} {piece.text}".lstrip()
        return description, tuple(texts[:-1]), texts[-1]


def read_head(
    lines: Sequence[Sequence[Piece]], end: float | None, page: int
) -> tuple[Head, Columns]:
    """Reads the use cases from a head's lines, which start at Beschreibung and hold phrases.

    `end` is where the column Bedingung begins. A table without conditions may lack it.
    """
    lines = [line for line in lines if line]
    ids = [
        piece
        for line in lines
        if line[0].text.startswith("Prüfidentifikator")
        for piece in line[1:]
        if _ID.fullmatch(piece.text)
    ]
    tops = ids or (lines[0][1:] if lines else ())
    anchors = [piece.x for piece in tops if end is None or piece.x < end]
    if not anchors:
        raise GuideError(f"page {page}: the head of the table names no use case")
    count = len(anchors)
    if count > 1:
        width = (anchors[-1] - anchors[0]) / (count - 1)
    else:
        width = 2 * (end - anchors[0]) if end else 0.6 * (anchors[0] - lines[0][0].x)
    if width <= 0:
        raise GuideError(f"page {page}: the columns in the head of the table overlap")
    columns = Columns(count, width, end or anchors[-1] + width / 2)
    return Head(_column_heads(lines, ids, columns), page), columns


def _column_heads(
    lines: Sequence[Sequence[Piece]], ids: Sequence[Piece], columns: Columns
) -> tuple[ColumnHead, ...]:
    """Collects the Prüfidentifikator, the name and the direction above each column."""
    names: list[list[str]] = [[] for _ in range(columns.count)]
    directions: list[list[str]] = [[] for _ in range(columns.count)]
    target = names
    for line in lines:
        description, cells, _ = columns.cut(line)
        caption = description[0].text if description else ""
        if caption.startswith("Prüfidentifikator"):
            continue
        if caption.startswith("Kommunikation"):
            target = directions
        for texts, cell in zip(target, cells, strict=True):
            if cell:
                texts.append(cell)
    return tuple(
        ColumnHead(ids[index].text if ids else "", tuple(names[index]), tuple(directions[index]))
        for index in range(columns.count)
    )


def read_line(
    columns: Columns, structure: Sequence[Piece], rest: Sequence[Piece], page: int
) -> Line:
    description, cells, conditions = columns.cut(rest)
    first = " ".join([piece.text for piece in structure])
    # A heading may wrap so that a line reads `MSB`, but it is not bold.
    is_place = PLACE.fullmatch(first) and (
        not (len(first) == 3 and first.isalpha())
        or any(cells)
        or any(piece.bold for piece in structure)
    )
    code = description.pop(0).text if description and description[0].bold else ""
    return Line(
        page,
        heading="" if is_place else first,
        place=first if is_place else "",
        code=code,
        label=" ".join([piece.text for piece in description]),
        cells=cells,
        conditions=conditions,
    )
