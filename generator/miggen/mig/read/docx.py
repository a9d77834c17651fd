"""Reads a MIG from DOCX, where each printed line of a cell is a paragraph.

Rows carry no page: a Word file has no fixed pages.
"""

from collections.abc import Iterator
from contextlib import closing
from itertools import zip_longest
from pathlib import Path

from miggen.documents.docx_blocks import Paragraph, TableRow, blocks, paragraphs_in
from miggen.documents.identify import Document
from miggen.errors import GuideError
from miggen.mig.finish import Extraction, Progress, from_reading
from miggen.mig.read.headers import (
    EMPTY,
    ends_table,
    entry_cells,
    is_over_header,
    name_cells,
    table_of,
)
from miggen.mig.rows import Cell, PrintedRow, Reading, Table

_COMPONENT_INDENT = 45
"""Twips beyond the header's indent: a simple element has about 16, a component 80."""
_LABEL_INDENT = 400


def extract(document: Document, progress: Progress | None, jobs: int | None) -> Extraction:
    return from_reading(
        document.identity, read_docx(document.path), document.corrections, document.inherited
    )


def read_docx(path: Path) -> Reading:
    reader = _Reader()
    with closing(blocks(path)) as body:
        for block in body:
            if reader.table != "text" or reader.rows:
                lines = [_squeeze(paragraph.text) for paragraph in paragraphs_in(block)[:1]]
                if lines in (["Änd-ID"], ["Änderungshistorie"]):
                    break
            reader.read(block)
    if reader.problems:
        raise GuideError(*reader.problems)
    return Reading(reader.rows)


class _Reader:
    def __init__(self) -> None:
        self.rows: list[PrintedRow] = []
        self.problems: list[str] = []
        self.table: Table = "text"
        self.margin = 0

    def read(self, block: Paragraph | TableRow) -> None:
        paragraphs = paragraphs_in(block)
        line = _squeeze(" ".join([paragraph.text for paragraph in paragraphs]))
        if not line or is_over_header(line):
            return
        if header := table_of(line) or table_of(_squeeze(paragraphs[-1].text)):
            self.table, self.margin = header, paragraphs[0].indent
        elif isinstance(block, Paragraph) or self.table == "text" or ends_table(line):
            self._read_text(paragraphs, line)
        elif self.table == "elements":
            self._read_elements(block, line)
        else:
            self._read_entry(paragraphs, line)

    def _read_text(self, paragraphs: list[Paragraph], line: str) -> None:
        if ends_table(line):
            self.table = "text"
        if self.rows:
            for paragraph in paragraphs:
                for text in filter(str.strip, paragraph.text.split("\n")):
                    # A leading space belongs to a wrapped example.
                    indent = " " if text.startswith(" ") else ""
                    self.rows.append(PrintedRow("text", (Cell(indent + _squeeze(text)),)))

    def _read_entry(self, paragraphs: list[Paragraph], line: str) -> None:
        lines = [text for p in paragraphs for text in map(_squeeze, p.text.split("\n")) if text]
        for count in range(1, len(lines) + 1):
            if cells := entry_cells(" ".join(lines[:count])):
                self.rows.append(PrintedRow(self.table, cells))
                self.rows.extend(PrintedRow(self.table, name_cells(text)) for text in lines[count:])
                return
        self.problems.append(f"the row {line!r} is no line of the message structure")

    def _read_elements(self, row: TableRow, line: str) -> None:
        if len(row.cells) != 7:
            self.problems.append(f"the row {line!r} has {len(row.cells)} cells in place of 7")
            return
        *left, usage = row.cells
        columns = [[Cell(t) for t in map(_squeeze, cell.text.split("\n")) if t] for cell in left]
        if columns[0]:
            indented = left[0].paragraphs[0].indent - self.margin > _COMPONENT_INDENT
            columns[0][0] = Cell(columns[0][0].text, indented=indented)
        pairs = [pair for paragraph in usage.paragraphs for pair in _code_and_label(paragraph)]
        columns += [[code for code, _ in pairs], [label for _, label in pairs]]
        self.rows.extend(
            PrintedRow("elements", cells) for cells in zip_longest(*columns, fillvalue=EMPTY)
        )


def _code_and_label(paragraph: Paragraph) -> Iterator[tuple[Cell, Cell]]:
    """Splits each line of a paragraph into code and label.

    A code stands between two tabs, and its label follows. Further lines of the label are indented.
    """
    bold = all(run.bold for run in paragraph.runs if run.text.strip())
    for line in filter(str.strip, paragraph.text.split("\n")):
        code, tab, label = line.removeprefix("\t").partition("\t")
        if (line.startswith("\t") and (tab or paragraph.tabs)) or (tab and bold):
            yield Cell(_squeeze(code), bold), Cell(_squeeze(label), bold, indented=True)
        else:
            indented = paragraph.indent > _LABEL_INDENT
            yield EMPTY, Cell(_squeeze(line), bold, indented, italic=paragraph.runs[0].italic)


def _squeeze(text: str) -> str:
    return " ".join(text.split())
