"""A text or Markdown file as rows of cells, with their pages."""

import re
from dataclasses import dataclass, replace

from miggen.ahb.read.page_numbers import Pages
from miggen.ahb.rows import HISTORY
from miggen.documents.text_lines import split_lines

_FOOTER = re.compile(r"(?:^|\s)Seite:? (\d+)(?: von \d+| ?/ ?\d+)?$")
_BREAK = re.compile(r"\\?<br ?/?>")
_BREAK_MARK = "\uf8ff"
"""Stands for `<br>` while the markup is removed, so that empty lines in a cell survive.

It must differ from the marks that `split_lines` sets and removes itself.
"""
_FOOTNOTE = re.compile(r"<sup>(\d)</sup>")
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"


@dataclass(frozen=True, slots=True)
class GridRow:
    """A table row of the file, or a paragraph as a row of one cell."""

    cells: tuple[str, ...]
    """Without markup. A cell may hold line breaks."""
    ruled: bool
    """A row of a table, as against a paragraph."""
    page: int
    line: int
    bold: frozenset[str]
    """The words in bold type."""

    @property
    def is_head(self) -> bool:
        return self.cells[0].startswith("EDIFACT Struktur")

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.cells).split())


def read_grid(text: str) -> list[GridRow]:
    """Everything up to the Änderungshistorie, without the pages' footers."""
    text = _FOOTNOTE.sub(lambda mark: SUPERSCRIPTS[int(mark[1])], _BREAK.sub(_BREAK_MARK, text))
    rows: list[GridRow] = []
    pages = Pages()
    next_page = None
    in_table = has_tables = False
    for line in split_lines(text.replace("****", "**")):
        parts = [""] * (line.phrases[-1].cell + 1)
        for phrase in line.phrases:
            parts[phrase.cell] += " " + phrase.text
        cells = tuple("\n".join(map(str.strip, part.split(_BREAK_MARK))) for part in parts)
        heavy = " ".join(phrase.text[: phrase.bold] for phrase in line.phrases)
        bold = frozenset(heavy.replace(_BREAK_MARK, " ").split())
        row = GridRow(cells, line.ruled, 0, line.number, bold)
        footer = _FOOTER.search(row.text)
        if footer and (not line.ruled or row.text.startswith(("Version", "BDEW"))):
            next_page = int(footer[1]) + 1
            continue
        if has_tables and HISTORY.fullmatch(row.text):
            break
        page = pages.at(starts_page=in_table and row.is_head)
        in_table = row.is_head or (in_table and line.ruled)
        has_tables |= in_table
        if not in_table:
            pages.see("\t".join(cells))
        rows.append(replace(row, page=next_page or page))
    return rows
