"""Sorts a list's blocks into chapters, and joins the parts of tables that run over pages."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from miggen.documents.pdf_blocks import Block, Cell, PageTable, TextLine
from miggen.errors import GuideError

Lines = tuple[TextLine, ...]

_HEADING = re.compile(r"(\d{1,2}(?:\.\d{1,2})*)\.? (\D.*)")
_LEADER = re.compile(r"\.{2,} ?\d+$|\. \d+$")
_FOOTER = re.compile(r"\bSeite:? (\d+) ?(?:von|/) ?(\d+)$")
_HISTORY = "Änderungshistorie"
_OPEN_ENDED = re.compile(r"(?:und|oder|bzw|sowie)\b")


@dataclass
class PrintedRow:
    """The lines in each column of a row."""

    page: int
    cells: list[Lines]
    merged: list[bool]
    """Whether each cell covers other rows too."""
    opens_page: bool = False
    """The page break above it may have cut a row, or a merged cell, in two."""


@dataclass
class PrintedTable:
    """A whole table, with the running text that follows it."""

    page: int
    caption: str
    head: list[list[str]]
    """The headings above each column, from the top down."""
    middles: list[float]
    """Of its columns."""
    rows: list[PrintedRow] = field(default_factory=list)
    after: list[TextLine] = field(default_factory=list)

    @property
    def columns(self) -> list[str]:
        return ["/".join(headings) for headings in self.head]


@dataclass
class PrintedChapter:
    """A chapter with its tables. `text` is all that stands outside them."""

    number: str
    title: str
    tables: list[PrintedTable] = field(default_factory=list)
    text: list[TextLine] = field(default_factory=list)
    figures: list[PageTable] = field(default_factory=list)
    """Grids without a head that continue no table."""


def joined(lines: Iterable[TextLine]) -> str:
    """Joins lines into one text, and rejoins the words that a line's end has divided."""
    text = ""
    for line in lines:
        if not re.search(r"\w-$", text) or _OPEN_ENDED.match(line.text):
            text = f"{text} {line.text}"
        elif line.text[0].islower() and text[-2].isalpha():
            text = text[:-1] + line.text
        else:
            text += line.text
    return text.strip()


def chapters_of(blocks: Iterable[Block]) -> list[PrintedChapter]:
    """Sorts the blocks into chapters.

    It stops at the history of changes, whose tables quote codes of other editions.
    """
    reader = _Reader()
    for block in blocks:
        in_history = reader.chapters and reader.chapters[-1].title.startswith(_HISTORY)
        if in_history and block.page != reader.page:
            break  # Not earlier, because the footer of this page shows whether one is missing.
        if isinstance(block, TextLine):
            reader.add_line(block)
        elif not in_history:
            reader.add_table(block)
    else:
        reader.check_last_page()
    found = {chapter.number for chapter in reader.chapters}
    if lacking := [number for number in reader.contents if number not in found]:
        raise GuideError(f"chapter {lacking[0]} is in the table of contents, but was not found")
    return [chapter for chapter in reader.chapters if not chapter.title.startswith(_HISTORY)]


class _Reader:
    def __init__(self) -> None:
        self.chapters: list[PrintedChapter] = []
        self.contents: list[str] = []
        """The numbers in the table of contents."""
        self._entry = ""
        self._heading: list[TextLine] = []
        self._caption: list[TextLine] = []
        self._open: PrintedTable | None = None
        """The table that the next page may continue."""
        self.page = 0
        self._page_number: int | None = None
        self._page_count = 0
        """As the footers give it."""
        self._page_head = ""

    def add_line(self, line: TextLine) -> None:
        is_first, self.page = line.page != self.page, line.page
        if footer := _FOOTER.search(line.text):
            self._count_page(int(footer[1]), line.page)
            self._page_count = int(footer[2])
        elif is_first and not line.is_bold and not self.chapters:
            self._page_head = line.text
        elif is_first and line.text == self._page_head:
            pass
        elif not self._is_in_contents(line):
            self._add_text(line)

    def _count_page(self, number: int, page: int) -> None:
        if self._page_number not in (None, number - 1):
            raise GuideError(f"page {page} is numbered {number}, after {self._page_number}")
        self._page_number = number

    def check_last_page(self) -> None:
        if (self._page_number or 0) < self._page_count:
            raise GuideError(
                f"the file ends with the page numbered {self._page_number} of {self._page_count}"
            )

    def _is_in_contents(self, line: TextLine) -> bool:
        """Tells whether the line belongs to the table of contents, and notes its chapter if so.

        An entry may wrap, so that its first line looks like the heading itself.
        """
        heading = _HEADING.fullmatch(line.text)
        if self.chapters or (heading and self.contents[:1] == [heading[1]]):
            return False
        if heading and (self.contents or _LEADER.search(line.text) or self._entry):
            self.contents.append(heading[1])
            return True
        if line.text.startswith("Inhalt"):
            self._entry = line.text
        return not heading

    def _add_text(self, line: TextLine) -> None:
        heading = _HEADING.fullmatch(line.text) if line.is_bold else None
        if heading and self._follows(heading[1]):
            self.chapters.append(PrintedChapter(heading[1], heading[2]))
            self._heading, self._caption, self._open = [line._replace(text=heading[2])], [], None
        elif not self.chapters:
            return
        elif line.is_bold and self._heading and _is_next(self._heading[-1], line):
            self._heading.append(line)
            self.chapters[-1].title = joined(self._heading)
        elif line.is_bold:
            wraps = self._caption and _is_next(self._caption[-1], line)
            self._caption, self._open = [*self._caption, line] if wraps else [line], None
        else:
            self.chapters[-1].text.append(line)
            if self.chapters[-1].tables:
                self.chapters[-1].tables[-1].after.append(line)

    def _follows(self, number: str) -> bool:
        return not self.chapters or _order(number) > _order(self.chapters[-1].number)

    def add_table(self, part: PageTable) -> None:
        self.page = part.page
        if not self.chapters:
            return
        rows = part.rows()
        head = list(takewhile(lambda row: all(cell.is_shaded for cell in row), rows))
        table = self._open
        if table is None or not _continues(table, part, head):
            if not head:
                self.chapters[-1].figures.append(part)
                return
            caption = joined(self._caption)
            caption = "" if caption.endswith(":") else caption  # That one leads to a paragraph.
            table = PrintedTable(part.page, caption, _headings(head), _middles(head))
            self.chapters[-1].tables.append(table)
            self._open, self._caption = table, []
        elif len(_middles(head or rows)) == len(table.middles):
            table.middles = _middles(head or rows)
        body = rows[len(head) :]
        for index, row in enumerate(body):
            cells = _by_column(row, table.middles, part.page)
            merged = [sum(cell in other for other in body) > 1 for cell in cells]
            lines = [cell.lines if cell else () for cell in cells]
            table.rows.append(PrintedRow(part.page, lines, merged, bool(table.rows) and not index))


def _order(number: str) -> list[int]:
    return [int(part) for part in number.split(".")]


def _is_next(above: TextLine, line: TextLine) -> bool:
    """Tells whether they are lines of one paragraph."""
    return above.page == line.page and line.y - above.y < 20


def _middles(rows: Sequence[Sequence[Cell]]) -> list[float]:
    edges = sorted({x for row in rows for cell in row for x in (cell.box.left, cell.box.right)})
    return [(left + right) / 2 for left, right in pairwise(edges)]


def _at(row: Sequence[Cell], x: float) -> Cell | None:
    return next((cell for cell in row if cell.box.left <= x < cell.box.right), None)


def _headings(head: Sequence[Sequence[Cell]]) -> list[list[str]]:
    columns = (dict.fromkeys(_at(row, x) for row in head) for x in _middles(head))
    return [[joined(cell.lines) for cell in cells if cell and cell.lines] for cells in columns]


def _continues(table: PrintedTable, part: PageTable, head: Sequence[Sequence[Cell]]) -> bool:
    """Tells whether a page's table continues the last one.

    A later page repeats all of the head, its upper rows, or none of it.
    """
    if part.page == (table.rows[-1].page if table.rows else table.page):
        return False
    if not head:
        return True
    repeated = _headings(head)
    return len(repeated) == len(table.head) and all(
        whole[: len(upper)] == upper for whole, upper in zip(table.head, repeated, strict=True)
    )


def _by_column(row: Sequence[Cell], middles: Sequence[float], page: int) -> list[Cell | None]:
    cells = [_at(row, x) for x in middles]
    if stray := next((cell for cell in row if cell.lines and cell not in cells), None):
        raise GuideError(f"page {page}: the cell {joined(stray.lines)!r} is under no heading")
    return cells
