"""Reads a handbook from PDF. Each page's own table head tells where its columns are."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from miggen.ahb.cell_expression import ExpressionError, parse_cell, with_usual_case
from miggen.ahb.draft import Draft
from miggen.ahb.interpret import interpret
from miggen.ahb.read.columns import Columns, Piece, read_head, read_line
from miggen.ahb.read.pdf_pages import Margins, Page, all_lines, joined, letters
from miggen.ahb.rows import HISTORY, STATUS, Doubt, Extent, Head, Item, PackageLine, Prose
from miggen.ahb.rows import Line as TableLine
from miggen.documents.identify import Document
from miggen.documents.pdf_words import Line, Word

_HEAD = re.compile(r"EDIFACT(?:[ -]+Struktur|-)? Beschreibung")
_HEADING = re.compile(r"\d+(?:\.\d+)*\.? [^\W\d]")
_ELEMENT_ROW = re.compile(r"(?:SG\d+ )?[A-Z]{3} \d{4}(?: .*)? X(?: .*)?")
_PACKAGE = re.compile(r"(?:\[\d+P\])?")
_ROW_START = re.compile(r"(?:SG\d+ )?[A-Z]{3} \d{4,5}\b")
_NUMBER = re.compile(r"\[\d+\]")
_EXPRESSION = re.compile(r"(?:Muss|Soll|Kann|UB|[MSKXOUVPn\d.()[\]∧∨⊻^])+")
"""A word of one."""
_OPERATORS = frozenset("∧∨⊻")
_WRAPPED = re.compile(r"[∧∨⊻]|\(*\[\d+\]\)*")
_JOINT = re.compile(r"(?<=[])])[\[(∧∨⊻]")
"""Where the next cell may begin inside a word."""
_MANY_DOUBTFUL = 3
_LARGER = 1.12
"""Type that is larger than the table's by this factor is a heading or running text."""
_EDGE = 3
"""In points, how far text may start to either side of its column's caption."""


@dataclass(frozen=True, slots=True)
class _Overview:
    head: Head
    columns: Columns
    description: float
    conditions: float
    """Where they start, which may be left of their caption."""
    size: float


@dataclass(frozen=True, slots=True)
class _Packages:
    expression: float
    conditions: float


def read(document: Document) -> Draft:
    draft = interpret(list(read_pdf(document.path)))
    _doubt_cells(draft)
    return draft


def _doubt_cells(draft: Draft) -> None:
    """Text that runs over its column, as in a font wider than the author's, spoils the cells."""
    pages: dict[str, int | None] = {}
    for table in draft.tables:
        for row in table.table.rows:
            for cell in filter(None, row.cells):
                pages.setdefault(cell, row.page)
    doubtful = {cell: page for cell, page in pages.items() if not _is_one_cell(cell)}
    for cell, page in doubtful.items():
        draft.warn(page, f"the cell {cell[:60]!r} is no expression; it may have left its column")
    if len(doubtful) >= _MANY_DOUBTFUL:
        draft.warn(
            None,
            "other cells may be in the wrong column unnoticed. If this PDF was rendered from a "
            "DOCX, give that, or render it with its font installed (Calibri or Carlito)",
        )


def _is_one_cell(text: str) -> bool:
    """Of two statuses without any condition, as in `X X`, one is a neighbour's."""
    try:
        return len(parse_cell(text)) == 1 or "[" in text
    except ExpressionError:
        return False


def read_pdf(path: Path) -> Iterator[Item]:
    reader, margins = _Reader(), Margins()
    page = Page(0, [], has_text=False)
    with closing(all_lines(path)) as pages:
        for number, lines in enumerate(pages, 1):
            before, page = page, margins.cut(lines, number)
            yield from _gaps(before, page, in_table=reader.expects_rows)
            for item in reader.read(page.lines, number):
                if reader.saw_rows and isinstance(item, Prose) and HISTORY.fullmatch(item.text):
                    yield replace(item, is_heading=True)
                    return
                yield item
            if not reader.overview:
                margins.learn(lines)
    if page.printed < page.total:
        yield Doubt(page.number, f"the file ends at page {page.printed} of {page.total}")


def _gaps(before: Page, page: Page, *, in_table: bool) -> Iterator[Doubt]:
    """Where rows or whole tables would be lost unnoticed."""
    if before.printed and page.printed and page.printed != before.printed + 1:
        text = f"the footer has page {page.printed} after {before.printed}"
        yield Doubt(page.number, f"{text}: pages are missing or mixed", fatal=in_table)
    if not page.has_text or (in_table and not page.lines):
        text = "the page has no text; if it is a scan or a picture, it is lost"
        yield Doubt(page.number, text, fatal=in_table and not page.has_text)


class _Reader:
    def __init__(self) -> None:
        self.overview: _Overview | None = None
        self.packages: _Packages | None = None
        self.extent = Extent()
        self.after_heading = False
        self.saw_rows = False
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
                self.overview = _widened(self.overview, words)
                row = self.above = _rewrapped(_row(line.words, self.overview, page), self.above)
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
        """Whether the line has a status in a column of the table that is being read."""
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


def _overview(lines: list[Line], size: int, open_table: _Overview | None, page: int) -> _Overview:
    """The layout that the head in the first `size` lines gives."""
    captions, last = joined(lines[0].words), joined(lines[size - 1].words)
    if last[0].text.startswith("Prüfidentifikator"):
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
    table = _Overview(head, columns, description, columns.end, captions[0].size)

    # Only now can the names, which may touch, be told apart.
    texts = [_by_column(line.words, table) for line in lines[:size]]
    head, _ = read_head([_filled(texts[0], columns), *texts[1:]], columns.end, page)
    if open_table and abs(open_table.columns.end - columns.end) < 1:
        table = replace(table, conditions=open_table.conditions)
    return replace(table, head=head)


def _package_line(words: list[Word], table: _Packages, page: int) -> PackageLine | None:
    texts: list[list[str]] = [[], [], []]
    for word in words:
        start = word.x0 + _EDGE
        texts[(start >= table.expression) + (start >= table.conditions)].append(word.text)
    line = PackageLine(page, *map(" ".join, texts))
    return line if _PACKAGE.fullmatch(line.name) else None


def _is_row(words: list[Word], table: _Overview) -> bool:
    border = table.description - _EDGE
    runs_across = any(word.x0 < border - 5 and word.x1 > border + 5 for word in words)
    return not (runs_across or all(word.size > table.size * _LARGER for word in words))


def _widened(table: _Overview, words: list[Word]) -> _Overview:
    """Moves the left edge of the column Bedingung to where a wording's number starts."""
    columns = table.columns
    for number, word in pairwise(words):
        if (
            columns.middle(columns.count - 1) + _EDGE < number.x0 < table.conditions
            and _NUMBER.fullmatch(number.text)
            and not _EXPRESSION.fullmatch(word.text)
            # The last cell may end in a number too, but that is not part of the next word's line.
            and abs(word.x0 - table.conditions) > _EDGE / 2
            and word.x0 - number.x1 < number.size / 2
        ):
            return replace(table, conditions=number.x0)
    return table


def _head_size(lines: list[Line], description: float) -> int:
    """The head ends with the Prüfidentifikator, or else before the first line of the body."""
    body = len(lines)
    for index, line in enumerate(lines[1:], 1):
        first, text = line.words[0], letters(line)
        if index == 1 and first.text == "Struktur":
            continue
        if first.x0 < description - _EDGE:
            return min(body, index)
        if text.startswith("Prüfidentifikator"):
            return index + 1
        is_label = first.x0 < description + 50 and not text.startswith("Kommunikation")
        if is_label or text.startswith("["):  # A head may have it too, as in `[Verteiler]`.
            body = min(body, index)
    return body


def _row(parts: Sequence[Word], table: _Overview, page: int) -> TableLine:
    border = table.description - _EDGE
    structure = joined([part for part in parts if part.x0 < border])
    pieces = [Piece(word.text, word.x0, word.bold) for word in structure]
    rest = _unblurred(_pieces(parts, table), table.columns)
    return read_line(table.columns, pieces, rest, page)


def _rewrapped(row: TableLine, above: TableLine) -> TableLine:
    """What did not fit the last cell of a line wraps to the start of Beschreibung."""
    text = f"{row.heading}{row.code}{row.label}"
    filled = [index for index, cell in enumerate(above.cells) if cell]
    if not _WRAPPED.fullmatch(text) or any(row.cells) or not filled:
        return row
    cells = tuple(text if index == filled[-1] else "" for index in range(len(row.cells)))
    return replace(row, heading="", code="", label="", cells=cells)


def _apart(parts: Sequence[Word]) -> Iterator[Word]:
    """An operator or a condition may fill its column so that it touches the next cell."""
    for part in parts:
        if part.text[0] in _OPERATORS and STATUS.match(part.text, 1):
            yield replace(part, text=part.text[0], x1=part.x0 + part.size / 2)
            yield replace(part, text=part.text[1:], x0=part.x0 + part.size * 0.75)
        elif joint := _JOINT.search(part.text):
            cut = joint.start()
            border = part.x0 + (part.x1 - part.x0) * cut / len(part.text)
            yield replace(part, text=part.text[:cut], x1=border)
            yield replace(part, text=part.text[cut:], x0=border)
        else:
            yield part


def _has_overflowed(before: Sequence[Word], run: Sequence[Word]) -> bool:
    """Whether a column holds only the operator that ends the first line of the cell before it."""
    first = run[0]
    is_next_word = first.x0 - before[-1].x1 < first.size / 2
    starts_cell = bool(STATUS.fullmatch(before[0].text))
    return len(run) == 1 and first.text in _OPERATORS and is_next_word and starts_cell


def _pieces(parts: Sequence[Word], table: _Overview) -> list[Piece]:
    """The words right of the first column, joined into pieces by column and, for a code, bold."""
    description, columns = table.description, table.columns
    runs: list[tuple[tuple[int, bool], list[Word]]] = []
    for part in _apart(parts):
        if part.x0 < description - _EDGE:
            continue
        if part.x0 >= table.conditions - _EDGE / 2:
            index = columns.count
        else:
            index = max(-1, min(columns.index((part.x0 + part.x1) / 2), columns.count - 1))
        starts_code = not runs and part.x0 < description + _EDGE
        is_code = index < 0 and part.bold and (starts_code or (len(runs) == 1 and runs[0][0][1]))
        if not runs or runs[-1][0] != (index, is_code):
            runs.append(((index, is_code), []))
        runs[-1][1].append(part)
    for at in reversed(range(1, len(runs))):
        if 0 < runs[at][0][0] < columns.count and _has_overflowed(runs[at - 1][1], runs[at][1]):
            runs[at - 1][1].extend(runs.pop(at)[1])
    return [
        Piece(word.text, columns.middle(index), is_code and not number)
        for (index, is_code), run in runs
        for number, word in enumerate(joined(run))
    ]


def _unblurred(pieces: list[Piece], columns: Columns) -> list[Piece]:
    """Moves text back into its column where a label and the first expression overlap."""
    first = [n for n, piece in enumerate(pieces) if columns.index(piece.x) == 0]
    for n in first:
        if _EXPRESSION.fullmatch(with_usual_case(pieces[n].text)):
            above = pieces[n - 1] if n and n == first[0] else None
            if (
                above
                and not above.bold
                and pieces[n].text[0] in "[("
                and STATUS.fullmatch(above.text)
            ):
                pieces[n - 1] = above._replace(x=columns.middle(0))
            break
        pieces[n] = pieces[n]._replace(x=columns.middle(-1))
    return pieces


def _by_column(parts: Sequence[Word], table: _Overview) -> list[Piece]:
    """A line of the head, with one piece for each column that has text."""
    columns = table.columns
    captions, cells, _ = columns.cut(_pieces(parts, table))
    texts = (" ".join([piece.text for piece in captions]), *cells)
    return [Piece(text, columns.middle(index)) for index, text in enumerate(texts, -1) if text]


def _filled(pieces: list[Piece], columns: Columns) -> list[Piece]:
    texts = {columns.index(piece.x): piece.text for piece in pieces}
    return [Piece(texts.get(n, ""), columns.middle(n)) for n in range(-1, columns.count)]
