"""Cuts a line of a PDF into the columns of an Anwendungsübersicht.

The cells are centred, or set flush left. In the Word layout of mid 2025 they also shift from row
to row, because a cell may be merged with the space on its left. So words that follow each other
closely are placed together, as a phrase.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from miggen.ahb.cell_expression import with_usual_case
from miggen.ahb.read.columns import Columns, Piece, read_line
from miggen.ahb.read.pdf_pages import joined
from miggen.ahb.rows import CODE, STATUS, Head
from miggen.ahb.rows import Line as TableLine
from miggen.documents.pdf_words import Line, Word

EDGE = 3
"""In points, how far text may start to either side of its column's caption."""

_NUMBER = re.compile(r"\[\d+\]")
_EXPRESSION = re.compile(r"(?:Muss|Soll|Kann|UB|[MSKXOUVPn\d.()[\]∧∨⊻^])+")
"""A word of one."""
_OPERATORS = frozenset("∧∨⊻")
_WRAPPED = re.compile(r"[∧∨⊻]|\(*\[\d+\]\)*")
_JOINT = re.compile(r"(?<=[])])[\[(∧∨⊻]")
"""Where the next cell may begin inside a word."""
_PHRASE_GAP = 0.45
"""In parts of the font size. It is about two spaces."""
_LABELS_START_BEFORE = 60
"""In points from the left of Beschreibung."""
_SHIFT = 0.25
"""In parts of a column's width, how far a cell may stand from where the head has it."""


@dataclass(frozen=True, slots=True)
class Overview:
    """An Anwendungsübersicht, as the head on this page lays it out. Measures are in points."""

    head: Head
    columns: Columns
    description: float
    conditions: float
    """Where they start, which may be left of their caption."""
    size: float
    marks: tuple[float, ...]
    """Where the text of each column starts if it is `flush_left`, or else has its middle."""
    flush_left: bool = False
    first_cells: float = float("inf")
    """Where cells of the first column have started that were merged with a wide space."""


def marks_of(
    anchors: Sequence[Word], lines: Sequence[Line], columns: Columns
) -> tuple[tuple[float, ...], bool]:
    """Finds a table's `marks` and `flush_left`, from a word in each column and the lines nearby."""
    found = [phrase for line in lines for phrase in _phrases(line.words)]
    starts, middles = [a.x0 for a in anchors], [_middle([a]) for a in anchors]
    flush = sum(abs(phrase[0].x0 - x) < 1 for phrase in found for x in starts)
    centred = sum(abs(_middle(phrase) - x) < 1 for phrase in found for x in middles)
    has_room = len(starts) == 1 or columns.end - starts[-1] > columns.width * (1 - _SHIFT)
    if flush <= centred or not has_room:
        return tuple(middles), False
    # An anchor that was merged with the space on its left starts too early.
    starts = [max([x, *(p[0].x0 for p in found if x < p[0].x0 < x + 2 * EDGE)]) for x in starts]
    return tuple(starts), True


def _phrases(parts: Sequence[Word]) -> list[list[Word]]:
    phrases: list[list[Word]] = []
    for part in parts:
        if not phrases or part.x0 - phrases[-1][-1].x1 > part.size * _PHRASE_GAP:
            phrases.append([])
        phrases[-1].append(part)
    return phrases


def _middle(phrase: Sequence[Word]) -> float:
    return (phrase[0].x0 + phrase[-1].x1) / 2


def _is_expression(phrase: Sequence[Word]) -> bool:
    return all(_EXPRESSION.fullmatch(with_usual_case(word.text)) for word in joined(phrase))


def _placed(parts: Sequence[Word], table: Overview, *, in_head: bool) -> Iterator[tuple[int, Word]]:
    """Yields each word right of the first column with its column's index; Beschreibung is -1."""
    words = [part for part in _apart(parts) if part.x0 >= table.description - EDGE]
    border = table.conditions - EDGE / 2
    for phrase in _phrases([word for word in words if word.x0 < border]):
        is_apart = phrase[0].x0 > table.description + _LABELS_START_BEFORE
        is_cell = is_apart and (in_head or _is_expression(phrase))
        find = _flush_left_columns if table.flush_left else _centred_columns
        for index, word in zip(find(phrase, table), phrase, strict=True):
            is_cell |= word.x0 > table.first_cells - 1
            yield max(index, 0 if is_cell else -1), word
    yield from ((table.columns.count, word) for word in words if word.x0 >= border)


def _centred_columns(phrase: Sequence[Word], table: Overview) -> list[int]:
    columns = table.columns
    if phrase[-1].x1 - phrase[0].x0 < columns.width + EDGE:
        for index, mark in enumerate(table.marks):
            fits = phrase[-1].x1 < mark + columns.width / 2 + 1
            if fits and abs(_middle(phrase) - mark) < columns.width * _SHIFT:
                return [index] * len(phrase)
    return [min(columns.index(_middle([word])), columns.count - 1) for word in phrase]


def _flush_left_columns(phrase: Sequence[Word], table: Overview) -> list[int]:
    """Returns each word's column. A word that ends inside the next column belongs to that one."""
    shift = min(table.columns.width * _SHIFT, 4 * EDGE)
    first = bisect_right(table.marks, phrase[0].x0 + shift)
    return [max(first, bisect_right(table.marks, word.x1 - 0.3)) - 1 for word in phrase]


def with_first_cells(table: Overview, words: Sequence[Word]) -> Overview:
    """Notes where a status stands alone left of the first column, for rows whose label nears it."""
    left = table.marks[0] if table.flush_left else table.columns.middle(0) - table.columns.width / 2
    for phrase in _phrases(words):
        start = phrase[0].x0
        is_early = table.description + _LABELS_START_BEFORE < start < left - 4 * EDGE
        if is_early and STATUS.match(phrase[0].text) and _is_expression(phrase):
            return replace(table, first_cells=min(start, table.first_cells))
    return table


def widened(table: Overview, words: list[Word]) -> Overview:
    """Moves the left edge of the column Bedingung to where a wording's number starts."""
    columns = table.columns
    for number, word in pairwise(words):
        if (
            columns.middle(columns.count - 1) + EDGE < number.x0 < table.conditions
            and _NUMBER.fullmatch(number.text)
            and not _EXPRESSION.fullmatch(word.text)
            # The last cell may end in a number too, but that is not part of the next word's line.
            and abs(word.x0 - table.conditions) > EDGE / 2
            and word.x0 - number.x1 < number.size / 2
        ):
            return replace(table, conditions=number.x0)
    return table


def read_row(
    parts: Sequence[Word], table: Overview, above: TableLine, page: int, *, bold_codes: bool
) -> TableLine:
    """Reads one printed line. `bold_codes` says that the handbook has had a bold code before."""
    border = table.description - EDGE
    structure = joined([part for part in parts if part.x0 < border])
    pieces = [Piece(word.text, word.x0, word.bold) for word in structure]
    below_code = bool(above.code) and not structure and not bold_codes
    parts = _with_bold_code(parts, table, below_code=below_code)
    rest = _unblurred(_pieces(parts, table), table.columns)
    return _rewrapped(read_line(table.columns, pieces, rest, page), above)


def _with_bold_code(parts: Sequence[Word], table: Overview, *, below_code: bool) -> Sequence[Word]:
    """Marks a code as bold, like most codes, if it is printed without.

    Such a code has its label in a column of its own, or is the end of a long code.
    """
    words = [part for part in parts if part.x0 >= table.description - EDGE]
    if not words or words[0].bold or words[0].x0 >= table.description + EDGE:
        return parts
    first, *rest = _phrases(words)
    has_label = bool(rest) and rest[0][0].x0 < table.description + _LABELS_START_BEFORE
    if (has_label or below_code) and CODE.fullmatch("".join([word.text for word in first])):
        return [replace(part, bold=True) if part in first else part for part in parts]
    return parts


def _rewrapped(row: TableLine, above: TableLine) -> TableLine:
    """Moves text back into the last cell above, from which it has wrapped to Beschreibung."""
    text = f"{row.heading}{row.code}{row.label}"
    filled = [index for index, cell in enumerate(above.cells) if cell]
    if not _WRAPPED.fullmatch(text) or any(row.cells) or not filled:
        return row
    cells = tuple(text if index == filled[-1] else "" for index in range(len(row.cells)))
    return replace(row, heading="", code="", label="", cells=cells)


def _apart(parts: Sequence[Word]) -> Iterator[Word]:
    """Splits a word that is really two, because a full cell touches the next one."""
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
    """Tells whether a column holds only the operator that ends the first line of the cell before
    it.
    """
    first = run[0]
    is_next_word = first.x0 - before[-1].x1 < first.size / 2
    starts_cell = bool(STATUS.fullmatch(before[0].text))
    return len(run) == 1 and first.text in _OPERATORS and is_next_word and starts_cell


def _pieces(parts: Sequence[Word], table: Overview, *, in_head: bool = False) -> list[Piece]:
    """Joins the words right of the first column into pieces, by column. A code's piece is bold."""
    description, columns = table.description, table.columns
    runs: list[tuple[tuple[int, bool], list[Word]]] = []
    for index, part in _placed(parts, table, in_head=in_head):
        starts_code = not runs and part.x0 < description + EDGE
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


def by_column(parts: Sequence[Word], table: Overview) -> list[Piece]:
    """Cuts a line of the head into one piece for each column that has text."""
    columns = table.columns
    captions, cells, _ = columns.cut(_pieces(parts, table, in_head=True))
    texts = (" ".join([piece.text for piece in captions]), *cells)
    return [Piece(text, columns.middle(index)) for index, text in enumerate(texts, -1) if text]


def with_all_columns(pieces: list[Piece], columns: Columns) -> list[Piece]:
    texts = {columns.index(piece.x): piece.text for piece in pieces}
    return [Piece(texts.get(n, ""), columns.middle(n)) for n in range(-1, columns.count)]
