"""The pages of a handbook's PDF, without running heads and footers."""

import re
from collections import Counter
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from miggen.documents.pdf_words import Line, Word, open_pdf

_FOOTER = re.compile(r"\bSeite:? ?(\d+)(?: von (\d+)| ?/ ?(\d+))?$")
_MARGIN = 75
"""In points. A running head stands higher than this."""
_FOOTER_BELOW = 450
"""Also on a page that lies on its side."""
_SPACE = 0.17
"""In parts of the font size. Glyphs that are closer are one word, if they are in one column."""
_SAME_LEVEL = 0.75
"""In parts of the font size. The lines of one cell are further apart."""
_PAGES_PER_OPENING = 100
"""pdfium keeps what it has read of a file until the file is closed."""


@dataclass(frozen=True, slots=True)
class Page:
    """The body of one page, and the page numbers in its footer. They are 0 if it has none."""

    number: int
    lines: list[Line]
    has_text: bool
    printed: int = 0
    total: int = 0


def all_lines(path: Path) -> Generator[list[Line], None, None]:
    """Yields the lines of each page in turn, so that only one page is in memory."""
    first = count = 1
    while first <= count:
        with open_pdf(path) as pdf:
            count = len(pdf)
            for number in range(first, min(first + _PAGES_PER_OPENING, count + 1)):
                yield pdf.lines(number, apart=True)
        first += _PAGES_PER_OPENING


class Margins:
    """Cuts off running heads and footers, which may each be a little ragged.

    They are told by their wording, or else by standing in the same place on pages without a table.
    """

    def __init__(self) -> None:
        self._seen: Counter[tuple[int, str]] = Counter()

    def learn(self, lines: list[Line]) -> None:
        """Notes the first and last lines of a page that comes before the first table."""
        self._seen.update(map(_print_of, [*lines[:3], *lines[3:][-3:]]))

    def cut(self, lines: list[Line], number: int) -> Page:
        top, bottom = 0.0, float("inf")
        printed = total = 0
        for line in lines[:3]:
            is_head = "Anwendungshandbuch" in letters(line) or self._recurs(line)
            if number > 1 and line.y < _MARGIN and is_head:
                top = line.y + 5
        for line in lines[-3:]:
            if footer := _FOOTER.search(" ".join([word.text for word in joined(line.words)])):
                printed, total = int(footer[1]), int(footer[2] or footer[3] or 0)
            if footer or (line.y > _FOOTER_BELOW and self._recurs(line)):
                bottom = min(bottom, line.y - 5)
        body = [line for line in lines if top < line.y < bottom]
        return Page(number, body, bool(lines), printed, total)

    def _recurs(self, line: Line) -> bool:
        return self._seen[_print_of(line)] > 2


def _print_of(line: Line) -> tuple[int, str]:
    return round(line.y), re.sub(r"\d+", "0", letters(line))


def levelled(lines: Sequence[Line]) -> list[Line]:
    """Joins what stands side by side in cells whose margins or type sizes differ a little."""
    level: list[Line] = []
    for line in lines:
        if level and _is_beside(level[-1], line):
            words = sorted((*level[-1].words, *line.words), key=lambda word: word.x0)
            level[-1] = replace(level[-1], words=tuple(words))
        else:
            level.append(line)
    return level


def _is_beside(above: Line, line: Line) -> bool:
    size = max(above.words[0].size, line.words[0].size)
    return line.y - above.y < size * _SAME_LEVEL and not any(
        one.x0 < other.x1 + 1 and other.x0 < one.x1 + 1
        for one in above.words
        for other in line.words
    )


def letters(line: Line) -> str:
    return "".join([word.text for word in line.words])


def joined(parts: Sequence[Word]) -> list[Word]:
    """Joins the parts that touch or nearly touch into words."""
    words: list[Word] = []
    for part in parts:
        if words and part.x0 - words[-1].x1 < part.size * _SPACE:
            words[-1] = replace(words[-1], text=words[-1].text + part.text, x1=part.x1)
        else:
            words.append(part)
    return words
