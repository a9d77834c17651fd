"""Puts rows together again where a word processor saved each table cell on a line of its own."""

import re
from collections.abc import Iterator, Sequence

from miggen.documents.text_lines import Line, Phrase
from miggen.mig.read.headers import ends_table

_FORMAT = r"(?:an|a|n)(?:\.\.)?\d+"
_HEADER = re.compile(r"Bez\nName\nSt\nFormat\nSt\nFormat\nAnwendung.*\n")
_HEAD = re.compile(r"\d{4,5}(?: \d+)?\n(?:SG\d+|[A-Z]{3})\n[MC] \d+ [A-Z] \d+ \d+\n.*\n")
_ELEMENT = re.compile(
    rf"([CS\d]\d{{3}}|UNA\d)\n((?:(?![CS\d]\d{{3}}\n).+\n){{1,5}}?)"
    rf"([MC])\n({_FORMAT}\n)?([A-Z])\n({_FORMAT}\n)?"
)
_LONGEST_ROW = 10
_USAGE_CELL = 6


def is_stacked(lines: Sequence[Line]) -> bool:
    return bool(_HEADER.search(_joined(lines)))


def join_cells(lines: Sequence[Line]) -> Iterator[Line]:
    """Each row takes the number of its first line. Its Anwendung keeps its own lines."""
    index = 0
    in_table = False
    while index < len(lines):
        line, text = lines[index], _joined(lines[index : index + _LONGEST_ROW])
        if found := _HEADER.match(text) or _HEAD.match(text):
            in_table = found.re is _HEADER
            yield Line(line.number, (Phrase(" ".join(found[0].split())),), ruled=True)
        elif in_table and (found := _ELEMENT.match(text)):
            cells = enumerate(found.groups(""))
            phrases = (Phrase(part, cell=n) for n, cell in cells for part in cell.splitlines())
            yield Line(line.number, tuple(phrases), ruled=True)
        else:
            in_table = in_table and not ends_table(line.text)
            yield _usage(line) if in_table else line
        index += found[0].count("\n") if found else 1


def _usage(line: Line) -> Line:
    """A code stands after a tab, as nothing else in the column does."""
    is_code = line.phrases[0].cell == 1
    return Line(line.number, (Phrase(line.text, cell=_USAGE_CELL, is_code=is_code),))


def _joined(lines: Sequence[Line]) -> str:
    return "".join(f"{line.text}\n" for line in lines)
