"""Reads a handbook from PDF. Each page's own table head tells where its columns are."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from miggen.ahb.read.columns import Columns, Piece, read_head, read_line
from miggen.ahb.read.lines import HISTORY, Head, Item, PackageLine, Prose
from miggen.read.glyphs import Line, Word, open_pdf

_FOOTER = re.compile(r"\bSeite:? \d+(?: von \d+| ?/ ?\d+)?$")
_PHRASE_GAP = 0.55
"""In parts of the font size. Words further apart are in different columns."""
_LARGER = 1.12
"""Type that is larger than the table's by this factor is a heading or running text."""
_EDGE = 2.5
"""In points, how far text may start left of its column's caption."""


def read_pdf(path: Path) -> Iterator[Item]:
    has_tables = False
    with open_pdf(path) as pdf:
        for page in range(1, len(pdf) + 1):
            for item in _page(_without_footer(pdf.lines(page)), page):
                if has_tables and isinstance(item, Prose) and HISTORY.fullmatch(item.text):
                    return
                has_tables |= isinstance(item, Head)
                yield item


def _without_footer(lines: list[Line]) -> list[Line]:
    for line in lines[-3:]:
        if _FOOTER.search(line.text):
            # Its other words may stand a little higher than the page number.
            return [other for other in lines if other.y < line.y - 5]
    return lines


def _page(lines: list[Line], page: int) -> Iterator[Item]:
    while lines:
        first = lines[0]
        if first.text.startswith("EDIFACT Struktur") and _caption(first, "Beschreibung"):
            table, lines = _split_off(lines)
            yield from _overview(table, page)
        elif first.text.startswith("Paket Paketvoraussetzung") and len(first.words) == 3:
            table, lines = _split_off(lines)
            yield from _packages(table, page)
        else:
            yield Prose(first.text)
            lines = lines[1:]


def _caption(line: Line, text: str) -> Word | None:
    return next((word for word in line.words if word.text.startswith(text)), None)


def _split_off(lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """The table that the first line heads, and what follows it on the page."""
    size = lines[0].words[0].size
    second_column = (_caption(lines[0], "Beschreibung") or lines[0].words[1]).x0 - _EDGE
    for index, line in enumerate(lines[1:], 1):
        is_larger = all(word.size > size * _LARGER for word in line.words)
        runs_across = any(word.x0 < second_column - 5 < word.x1 - 10 for word in line.words)
        if is_larger or runs_across or line.text.startswith(("EDIFACT Struktur", "Übersicht der")):
            return lines[:index], lines[index:]
    return lines, []


def _packages(lines: list[Line], page: int) -> Iterator[PackageLine]:
    second, third = (word.x0 - _EDGE for word in lines[0].words[1:])
    for line in lines[1:]:
        texts: list[list[str]] = [[], [], []]
        for word in line.words:
            texts[(word.x0 >= second) + (word.x0 >= third)].append(word.text)
        yield PackageLine(page, *map(" ".join, texts))


def _overview(lines: list[Line], page: int) -> Iterator[Item]:
    description = _caption(lines[0], "Beschreibung")
    conditions = _caption(lines[0], "Bedingung")
    assert description is not None
    edge = description.x0 - _EDGE * 2
    size = _head_size(lines, edge)
    phrases = [_phrases([w for w in line.words if w.x0 >= edge]) for line in lines[:size]]
    end = conditions.x0 if conditions else None
    _, columns = read_head([_before(line, end) for line in phrases], end, page)
    # Now that the columns are known, words that all but touch can be told apart.
    words = [_pieces(line.words, edge, columns) for line in lines[:size]]
    head, _ = read_head([_by_column(line, columns) for line in words], end, page)
    yield head
    for line in lines[size:]:
        structure = [Piece(w.text, w.x0, w.bold) for w in line.words if w.x0 < edge]
        yield read_line(columns, structure, _pieces(line.words, edge, columns), page)


def _head_size(lines: list[Line], edge: float) -> int:
    """The head ends with the Prüfidentifikator, or else before the first line that is no name."""
    for index, line in enumerate(lines[1:], 1):
        first = line.words[0]
        if first.x0 < edge:
            return index
        if first.text.startswith("Prüfidentifikator"):
            return index + 1
        if first.x0 < edge + 50 and not first.text.startswith("Kommunikation"):
            return index
        if re.match(r"\[\d+\]", line.text):
            return index
    return len(lines)


def _before(pieces: list[Piece], end: float | None) -> list[Piece]:
    return [piece for piece in pieces if end is None or piece.x < end]


def _phrases(words: Sequence[Word]) -> list[Piece]:
    groups: list[list[Word]] = []
    for word in words:
        is_apart = not groups or word.x0 - groups[-1][-1].x1 > word.size * _PHRASE_GAP
        if is_apart or word.text.startswith("Bedingung"):
            groups.append([])
        groups[-1].append(word)
    return [
        Piece(" ".join(word.text for word in group), (group[0].x0 + group[-1].x1) / 2)
        for group in groups
    ]


def _pieces(words: Sequence[Word], edge: float, columns: Columns) -> list[Piece]:
    return [
        Piece(word.text, _middle(word, columns), word.bold and word.x0 < edge + 4 * _EDGE)
        for word in words
        if word.x0 >= edge
    ]


def _middle(word: Word, columns: Columns) -> float:
    """The last use case's column reaches right up to the conditions, so there the start counts."""
    if word.x0 >= columns.end - _EDGE:
        return columns.end
    return min((word.x0 + word.x1) / 2, columns.end - columns.width / 2)


def _by_column(pieces: list[Piece], columns: Columns) -> list[Piece]:
    description, cells, _ = columns.cut(pieces)
    caption = " ".join(piece.text for piece in description)
    middles = [columns.end - (columns.count - n - 0.5) * columns.width for n in range(len(cells))]
    return [
        Piece(text, x) for text, x in zip((caption, *cells), (0.0, *middles), strict=True) if text
    ]
