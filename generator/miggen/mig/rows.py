"""What a reader hands to the interpreter: a guide as printed lines, cut into columns.

A row is one printed line, so a wrapped name or label arrives as several rows whose other cells
are empty. Column headers, running heads and page footers are left out. The cells of each table:

| table     | cells                                                                          |
|-----------|--------------------------------------------------------------------------------|
| structure | Zähler, Nr, Bez, Sta status, BDEW status, Sta MaxWdh, BDEW MaxWdh, Ebene, Inhalt |
| head      | the same nine, in the same order: the lines above a segment's layout           |
| elements  | Bez, Name, Sta status, Sta format, BDEW status, BDEW format, code, label       |
| text      | one cell: the cover, headings, "Bemerkung:", "Beispiel:" and what follows them |

In `elements`, a remark stands in the label cell, neither bold nor indented, beside an
empty code cell.
"""

from dataclasses import dataclass, field
from typing import Literal

Table = Literal["structure", "head", "elements", "text"]


@dataclass(frozen=True, slots=True)
class Cell:
    """The text of one column in one printed line, with the type that tells its meaning."""

    text: str
    bold: bool = False
    indented: bool = False
    """In the Bez column of `elements`: the row is a component of the composite above it.

    In the label column: the text stands at the labels' tab stop, so it is no remark.
    """
    italic: bool = False
    """In the label column: an explanation, as against the element's upright label."""


@dataclass(frozen=True, slots=True)
class PrintedRow:
    """One printed line of one of the tables, cut into the cells that are listed above."""

    table: Table
    cells: tuple[Cell, ...]
    page: int | None = None
    line: int | None = None
    """The line of the file, for guides that are text."""


@dataclass(frozen=True, slots=True)
class Note:
    """Something to tell the user about a place in a guide."""

    text: str
    page: int | None = None
    line: int | None = None

    def __str__(self) -> str:
        places = (("page", self.page), ("line", self.line))
        place = ", ".join(f"{word} {number}" for word, number in places if number is not None)
        return f"{place}: {self.text}" if place else self.text


@dataclass(frozen=True, slots=True)
class Reading:
    """The rows of a guide, with what the reader mended in them and what it still doubts."""

    rows: list[PrintedRow]
    repairs: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
