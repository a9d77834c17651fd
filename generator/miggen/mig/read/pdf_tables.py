"""Cuts the lines of a MIG's pages into rows, by the columns of each table's own header."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from miggen.documents.pdf_words import Line, Word
from miggen.errors import GuideError
from miggen.mig.read.headers import (
    EMPTY,
    ends_table,
    entry_cells,
    is_over_header,
    name_cells,
    table_of,
)
from miggen.mig.rows import Cell, Note, PrintedRow, Table

# Distances are in parts of the font size, so that a scaled page reads the same.
_COLUMN_SLACK = 0.4
_COMPONENT_INDENT = 0.27
_TAB_GAP = 0.45
_ALIGNED = 0.15
_ABOVE_ENTRY = 0.7
"""In a head, tag and name are set in other sizes and may stand this far above the Zähler."""


@dataclass(slots=True)
class _Block:
    """Lines of one page that belong to one table."""

    table: Table
    header: Line
    page: int
    lines: list[Line] = field(default_factory=list)


def rows_of(pages: Mapping[int, Sequence[Line]]) -> list[PrintedRow]:
    blocks = list(_blocks(pages))
    label_offset = _label_offset(blocks)
    rows: list[PrintedRow] = []
    problems: list[Note] = []
    for block in blocks:
        if block.table == "text":
            rows.extend(_text_rows(block))
        elif block.table == "elements":
            rows.extend(_element_rows(block, label_offset))
        else:
            rows.extend(_entry_rows(block, problems))
    if problems:
        raise GuideError(*map(str, problems))
    return rows


def _blocks(pages: Mapping[int, Sequence[Line]]) -> Iterator[_Block]:
    block = None
    for page, lines in pages.items():
        if block is not None:
            yield block
            block = _Block(block.table, block.header, page)
        for line in lines:
            text = line.text
            if table := table_of(text):
                if block is not None:
                    yield block
                block = _Block(table, line, page)
            elif block is None or _belongs_to_header(line, block):
                continue
            elif block.table == "elements" and ends_table(text) and _at_margin(line, block.header):
                yield block
                block = _Block("text", line, page, [line])
            else:
                block.lines.append(line)
    if block is not None:
        yield block


def _belongs_to_header(line: Line, block: _Block) -> bool:
    # A single such word further down is the end of a wrapped name or label.
    is_below_header = not block.lines and 0 < line.y - block.header.y < 2 * line.words[0].size
    return is_over_header(line.text) and (len(line.words) > 1 or is_below_header)


def _at_margin(line: Line, header: Line) -> bool:
    return line.words[0].x0 < header.words[1].x0


def _text_rows(block: _Block) -> Iterator[PrintedRow]:
    margin = block.header.words[0].x0
    for line in block.lines:
        # A leading space belongs to a wrapped example.
        first = line.words[0]
        indent = " " if _ALIGNED < (first.x0 - margin) / first.size < 1 else ""
        yield PrintedRow("text", (Cell(indent + line.text),), block.page)


def _entry_rows(block: _Block, problems: list[Note]) -> Iterator[PrintedRow]:
    header = block.header.words
    name_column = next(word.x1 for word in header if word.text == "Ebene")
    for band in _bands(block):
        left: list[Word] = []
        names = []
        for line in band:
            edge = 0 if _is_overflow(line, block) else name_column
            left += [word for word in line.words if word.x0 < edge]
            names.append(_text([word for word in line.words if word.x0 >= edge]))
        if text := _text(sorted(left, key=lambda word: word.x0)):
            if cells := entry_cells(text):
                yield PrintedRow(block.table, cells, block.page)
            else:
                problems.append(Note(f"{text!r} is no line of the message structure", block.page))
        yield from (PrintedRow(block.table, name_cells(name), block.page) for name in names if name)


def _bands(block: _Block) -> list[list[Line]]:
    """Groups the lines from each Zähler down to the next. The first group has those above all."""
    counters = [line for line in block.lines if _has_counter(line, block)]
    baselines = [line.y for line in counters]
    above = _ABOVE_ENTRY if block.table == "head" else 0
    tops = [line.y - above * line.words[0].size for line in counters]
    bands: list[list[Line]] = [[] for _ in range(len(counters) + 1)]
    for line in block.lines:
        bands[bisect_right(baselines if _is_overflow(line, block) else tops, line.y)].append(line)
    return bands


def _has_counter(line: Line, block: _Block) -> bool:
    first = line.words[0]
    return first.x0 < block.header.words[0].x1 and first.text[:4].isdecimal()


def _is_overflow(line: Line, block: _Block) -> bool:
    """Tells whether the line is the end of a long name that has wrapped to the table's margin."""
    return line.words[0].x0 < block.header.words[0].x0 and not _has_counter(line, block)


def _columns(header: Line, line: Line) -> list[list[Word]]:
    """Returns the line's words under Bez, Name, St, Format, St, Format and Anwendung."""
    heads = header.words
    usage = _usage_column(header)
    edges = [word.x0 - _COLUMN_SLACK * word.size for word in heads[1:] if word.x0 < usage]
    columns: list[list[Word]] = [[] for _ in range(7)]
    for word in line.words:
        # A wide code may begin left of the header's word.
        columns[6 if word.x1 > usage else bisect_right(edges, word.x0)].append(word)
    return columns


def _usage_column(header: Line) -> float:
    return next(word.x0 for word in header.words if word.text.startswith("Anwendung"))


def _label_offset(blocks: Sequence[_Block]) -> float | None:
    """Measures how far into the last column the labels begin, by the commonest tab stop."""
    offsets = [
        second.x0 - _usage_column(block.header)
        for block in blocks
        if block.table == "elements"
        for line in block.lines
        for first, second in pairwise(_columns(block.header, line)[6][:2])
        if _is_tab(first, second)
    ]
    if not offsets:
        return None
    [(commonest, _)] = Counter(map(round, offsets)).most_common(1)
    near = [offset for offset in offsets if abs(offset - commonest) <= 1]
    return sum(near) / len(near)


def _element_rows(block: _Block, label_offset: float | None) -> Iterator[PrintedRow]:
    margin, usage = block.header.words[0].x0, _usage_column(block.header)
    code = EMPTY
    for line in block.lines:
        identifier, *middle, words = _columns(block.header, line)
        indented = any(w.x0 - margin > _COMPONENT_INDENT * w.size for w in identifier[:1])
        if words and label_offset is not None:
            code, label = _code_and_label(words, usage, usage + label_offset, code)
        else:
            code, label = EMPTY, Cell(_text(words))
        cells = (Cell(_text(identifier), indented=indented), *(Cell(_text(c)) for c in middle))
        yield PrintedRow("elements", (*cells, code, label), block.page)


def _code_and_label(
    words: list[Word], margin: float, label_column: float, above: Cell
) -> tuple[Cell, Cell]:
    """Splits the last column into code and label.

    Remarks begin at the margin, labels begin at their tab stop, and codes end just before that.
    """
    first = words[0]
    slack = _ALIGNED * first.size
    if first.x0 > label_column - slack:
        return EMPTY, Cell(_text(words), first.bold, indented=True)
    count = sum(word.x0 < label_column - slack for word in words)
    code, label = words[:count], words[count:]
    if label:
        aligned = abs(label[0].x0 - label_column) < slack
        is_code = _is_tab(code[-1], label[0]) and (aligned or first.bold)
    else:
        set_apart = first.x0 > margin + slack or above.text.endswith("-")
        is_code = set_apart and abs(label_column - code[-1].x1) < first.size
    if not is_code:
        bold = all(word.bold for word in words)
        return EMPTY, Cell(_text(words), bold, italic=first.italic)
    return Cell(_text(code), first.bold), Cell(_text(label), first.bold, indented=True)


def _is_tab(first: Word, second: Word) -> bool:
    return second.x0 - first.x1 > _TAB_GAP * first.size


def _text(words: Sequence[Word]) -> str:
    return " ".join([word.text for word in words])
