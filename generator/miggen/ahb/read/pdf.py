"""Reads a handbook from PDF. Each page's own table head tells where its columns are."""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from miggen.ahb.draft import Draft
from miggen.ahb.interpret import interpret
from miggen.ahb.read.columns import Piece, read_head
from miggen.ahb.read.pdf_columns import (
    EDGE,
    Overview,
    by_column,
    marks_of,
    read_row,
    widened,
    with_all_columns,
    with_first_cells,
)
from miggen.ahb.read.pdf_pages import Margins, Page, all_lines, joined, letters, levelled
from miggen.ahb.rows import HISTORY, STATUS, Doubt, Extent, Item, PackageLine, Prose
from miggen.ahb.rows import Line as TableLine
from miggen.documents.identify import Document
from miggen.documents.pdf_words import Line, Word

_HEAD = re.compile(r"EDIFACT(?:[ -]+Struktur|-)? Beschreibung")
_HEADING = re.compile(r"\d+(?:\.\d+)*\.? [^\W\d]")
_ELEMENT_ROW = re.compile(r"(?:SG\d+ )?[A-Z]{3} \d{4}(?: .*)? X(?: .*)?")
_PACKAGE = re.compile(r"(?:\[\d+P\])?")
_ROW_START = re.compile(r"(?:SG\d+ )?[A-Z]{3} \d{4,5}\b")
_LINES_THAT_TELL = 10
"""Those below a head that are looked at to see whether its cells are centred."""
_LINES_OF_A_HEAD = 6
_LARGER = 1.12
"""Type that is larger than the table's by this factor is a heading or running text."""


@dataclass(frozen=True, slots=True)
class _Packages:
    expression: float
    conditions: float


def read(document: Document) -> Draft:
    return interpret(list(read_pdf(document.path)))


def read_pdf(path: Path) -> Iterator[Item]:
    reader, margins = _Reader(), Margins()
    page = Page(0, [], has_text=False)
    with closing(all_lines(path)) as pages:
        for number, lines in enumerate(pages, 1):
            before, page = page, margins.cut(lines, number)
            yield from _gaps(before, page, in_table=reader.expects_rows)
            for item in reader.read(_with_whole_captions(levelled(page.lines)), number):
                if reader.saw_rows and isinstance(item, Prose) and HISTORY.fullmatch(item.text):
                    yield replace(item, is_heading=True)
                    return
                yield item
            if not reader.overview:
                margins.learn(lines)
    if page.printed < page.total:
        yield Doubt(page.number, f"the file ends at page {page.printed} of {page.total}")


def _with_whole_captions(lines: list[Line]) -> list[Line]:
    """Puts `EDIFACT Struktur` beside `Beschreibung`, if its cell has it higher or lower."""
    lines = list(lines)
    for index, line in enumerate(lines):
        first = line.words[:2]
        if [word.text for word in first] != ["EDIFACT", "Struktur"]:
            continue
        near = range(max(index - _LINES_OF_A_HEAD, 0), min(index + 2, len(lines)))
        beside = (at for at in near if lines[at].words and lines[at].words[0].x0 > first[1].x1)
        at = next((at for at in beside if letters(lines[at]).startswith("Beschreibung")), None)
        if at is not None and "Beschreibung" not in letters(line):
            lines[at] = replace(lines[at], words=(*first, *lines[at].words))
            lines[index] = replace(line, words=line.words[2:])
    return [line for line in lines if line.words]


def _gaps(before: Page, page: Page, *, in_table: bool) -> Iterator[Doubt]:
    """Reports missing and empty pages, on which rows or whole tables would be lost unnoticed."""
    if before.printed and page.printed and page.printed != before.printed + 1:
        text = f"the footer has page {page.printed} after {before.printed}"
        yield Doubt(page.number, f"{text}: pages are missing or mixed", fatal=in_table)
    if not page.has_text or (in_table and not page.lines):
        text = "the page has no text; if it is a scan or a picture, it is lost"
        yield Doubt(page.number, text, fatal=in_table and not page.has_text)


class _Reader:
    def __init__(self) -> None:
        self.overview: Overview | None = None
        self.packages: _Packages | None = None
        self.extent = Extent()
        self.after_heading = False
        self.saw_rows = False
        self.bold_codes = False
        self.above = TableLine(None)
        self.unfinished_head: list[Line] = []

    @property
    def expects_rows(self) -> bool:
        return self.extent.is_open and not self.after_heading

    def read(self, lines: list[Line], page: int) -> Iterator[Item]:
        # An open table goes on without a head, if the file was laid out anew.
        in_table = self.expects_rows
        lines, self.unfinished_head = [*self.unfinished_head, *lines], []
        head_end = 0
        for index, line in enumerate(lines):
            if index < head_end:
                continue
            words = joined(line.words)
            text = " ".join([word.text for word in words])
            has_cells = self._has_cells(words)
            in_table |= has_cells or (self.extent.is_open and bool(_ROW_START.match(text)))
            if _HEAD.match(text):
                size = _head_size(lines[index:], _description(words).x0)
                head_end = index + size
                if head_end == len(lines) and not letters(lines[-1]).startswith("Prüfident"):
                    self.unfinished_head = lines[index:]
                    return
                if self.after_heading:
                    self.extent = Extent()
                open_table = self.overview if self.extent.is_open else None
                self.overview = _overview(lines[index:], size, open_table, page)
                self.packages, self.after_heading = None, False
                in_table = self.extent.is_open = True
                self.saw_rows = True
                yield self.overview.head
            elif text.startswith("Paket Paketvoraussetzung") and len(words) == 3:
                self.packages = _Packages(words[1].x0, words[2].x0)
                in_table = False
            elif self.packages and (package := _package_line(words, self.packages, page)):
                yield package
            elif in_table and self.overview and _is_row(words, self.overview):
                self.overview = with_first_cells(widened(self.overview, words), words)
                row = self.above = read_row(
                    line.words, self.overview, self.above, page, bold_codes=self.bold_codes
                )
                self.bold_codes |= any(word.bold and word.text == row.code for word in words)
                self.extent.follow(row.place)
                self.after_heading = False
                if "\ufffd" in row.code + "".join(row.cells):
                    yield Doubt(page, f"a font's letters cannot be told, in {text[:60]!r}")
                yield row
            else:
                in_table, self.packages = False, None
                if has_cells or _ELEMENT_ROW.fullmatch(text):
                    problem = f"{text[:60]!r} looks like a row, but fits no table head"
                    is_table = text.startswith(("UNH 0065", "UNT 0062"))
                    self.saw_rows |= is_table
                    yield Doubt(page, problem, fatal=is_table)
                is_heading = self._is_heading(words, text)
                self.after_heading |= is_heading
                yield Prose(text, is_heading)

    def _has_cells(self, words: list[Word]) -> bool:
        """Tells whether the line has a status in a column of the table that is being read."""
        if not (self.overview and self.expects_rows):
            return False
        columns, size = self.overview.columns, self.overview.size
        return any(
            STATUS.fullmatch(word.text)
            and word.size <= size * _LARGER
            and 0 <= columns.index(word.x0) < columns.count
            for word in words
        )

    def _is_heading(self, words: list[Word], text: str) -> bool:
        size = self.overview.size if self.overview else 0
        return bool(_HEADING.match(text)) and words[0].size > size * _LARGER


def _description(captions: list[Word]) -> Word:
    return next(word for word in captions if word.text.startswith("Beschreibung"))


def _overview(lines: list[Line], size: int, open_table: Overview | None, page: int) -> Overview:
    """Returns the layout that the head in the first `size` lines gives."""
    captions, last = joined(lines[0].words), joined(lines[size - 1].words)
    if last[0].text.startswith("Prüfidentifikator") and last[1:]:
        anchors = last[1:]
    elif open_table:
        return open_table
    else:
        # Without a Prüfidentifikator, the statuses of the first segment mark the columns.
        statuses = ([w for w in joined(x.words) if w.text.lower() == "muss"] for x in lines[size:])
        anchors = next(filter(None, statuses), [])
    description = _description(captions).x0
    end = next((word.x0 for word in lines[0].words if word.text.startswith("Bedingung")), None)
    middles = [Piece(word.text, (word.x0 + word.x1) / 2) for word in anchors]
    head, columns = read_head([[Piece("", description), *middles]], end, page)
    marks, flush_left = marks_of(anchors, lines[: size + _LINES_THAT_TELL], columns)
    table = Overview(head, columns, description, columns.end, captions[0].size, marks, flush_left)

    # Only now can the names, which may touch, be told apart.
    texts = [by_column(line.words, table) for line in lines[:size]]
    head, _ = read_head([with_all_columns(texts[0], columns), *texts[1:]], columns.end, page)
    if open_table and abs(open_table.columns.end - columns.end) < 1:
        table = replace(table, conditions=open_table.conditions, first_cells=open_table.first_cells)
    return replace(table, head=head)


def _package_line(words: list[Word], table: _Packages, page: int) -> PackageLine | None:
    texts: list[list[str]] = [[], [], []]
    for word in words:
        start = word.x0 + EDGE
        texts[(start >= table.expression) + (start >= table.conditions)].append(word.text)
    line = PackageLine(page, *map(" ".join, texts))
    return line if _PACKAGE.fullmatch(line.name) else None


def _is_row(words: list[Word], table: Overview) -> bool:
    border = table.description - EDGE
    runs_across = any(word.x0 < border - 5 and word.x1 > border + 5 for word in words)
    return not (runs_across or all(word.size > table.size * _LARGER for word in words))


def _head_size(lines: list[Line], description: float) -> int:
    """Counts the head's lines. It ends with the Prüfidentifikator, or else before the body."""
    body = len(lines)
    for index, line in enumerate(lines[1:], 1):
        first, text = line.words[0], letters(line)
        if index == 1 and first.text == "Struktur":
            continue
        if first.x0 < description - EDGE:
            return min(body, index)
        if text.startswith("Prüfidentifikator"):
            return index + 1
        is_label = first.x0 < description + 50 and not text.startswith("Kommunikation")
        if is_label or text.startswith("["):  # A head may have it too, as in `[Verteiler]`.
            body = min(body, index)
    return body
