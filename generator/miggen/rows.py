"""What a reader hands to the interpreter: a guide as printed lines, cut into columns.

A row is one printed line, so a wrapped name or label arrives as several rows whose other cells
are empty. Column headers, running heads and page footers are left out. The cells of each table:

| table     | cells                                                                          |
|-----------|--------------------------------------------------------------------------------|
| structure | Zähler, Nr, Bez, Sta status, BDEW status, Sta MaxWdh, BDEW MaxWdh, Ebene, Inhalt |
| head      | the same nine, in the same order: the lines above a segment's layout           |
| elements  | Bez, Name, Sta status, Sta format, BDEW status, BDEW format, code, label       |
| text      | one cell: the cover, headings, "Bemerkung:", "Beispiel:" and what follows them |

In `elements`, a remark stands in the label cell, not bold, beside an empty code cell.
"""

from dataclasses import dataclass
from typing import Literal

Table = Literal["structure", "head", "elements", "text"]


@dataclass(frozen=True, slots=True)
class Cell:
    text: str
    bold: bool = False
    indented: bool = False
    """In the Bez column of `elements`: the row is a component of the composite above it."""


@dataclass(frozen=True, slots=True)
class Row:
    table: Table
    cells: tuple[Cell, ...]
    page: int | None = None
    line: int | None = None
    """The line of the file, for guides that are text."""
