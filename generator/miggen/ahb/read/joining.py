"""Joins the lines of a narrow column, which break inside words and codes without a hyphen."""

import re
from collections.abc import Iterable

from miggen.ahb.rows import Item, Line, PackageLine, Prose

_WORD = re.compile(r"[^\W\d_]+")
_LAST_WORD = re.compile(r"[^\W\d_]+$")
_CONJUNCTIONS = ("und", "oder", "bzw", "sowie")
_SHORT_WORDS = {"ab", "am", "an", "es", "im", "in", "je", "ob", "so", "um", "zu"}
_FULL_LINE = 9
"""No column holds fewer characters, so a shorter word was not broken for lack of room."""

# What ends the upper line, then what starts the lower, where no space stood between them.
_TIGHT = re.compile(
    r"""
      \S[/+=]\ .                # A02/ A03
    | .[<>]\ =
    | .[^,]\ [,.)](?!\.)        # punctuation that did not fit
    | [?\d]:\ [\dZ]             # inside an OBIS code, a product code or a time
    | \d\.\ \d(?!\.$)
    """,
    re.VERBOSE,
)


class Joiner:
    """Tells a broken word from two by the words that the handbook prints whole elsewhere."""

    def __init__(self, items: Iterable[Item]) -> None:
        texts = set()
        for item in items:
            if isinstance(item, Prose):
                texts.add(item.text)
            elif isinstance(item, PackageLine):
                texts.add(item.conditions)
            elif isinstance(item, Line):
                # A line's first word may be the rest of a broken one.
                wrapped = (item.heading, item.label, item.conditions)
                texts.update(text.partition(" ")[2] for text in wrapped)
        self.words = {word.lower() for text in texts for word in _WORD.findall(text)}

    def join(self, lines: Iterable[str]) -> str:
        text = above = ""
        for line in filter(None, lines):
            if not text:
                text = line
            elif above[-1] == "-" and not above.endswith((" -", "--")):
                text = _after_hyphen(text, line)
            else:
                text += line if self._is_one(above, line) else " " + line
            above = line
        return text

    def _is_one(self, above: str, below: str) -> bool:
        start = below.split(" ", 1)[0]
        if _TIGHT.match(f"{above[-2:]} {start}"):
            return True
        if " " in above or len(above) < _FULL_LINE or not above[-1].isalnum():
            return False
        if start[0].isdigit():
            return "+" in above
        left, right = _LAST_WORD.search(above), _WORD.match(start)
        if not left or not right or not right[0].islower():
            return False
        if (left[0] + right[0]).lower() in self.words:
            return True
        if len(right[0]) <= 2:
            return right[0] not in _SHORT_WORDS
        return left[0].lower() not in self.words and right[0] not in self.words


def _after_hyphen(text: str, line: str) -> str:
    word = _WORD.match(line)
    if word and word[0] in _CONJUNCTIONS:
        return f"{text} {line}"
    if word and word[0].islower() and text[-2:-1].islower():
        return text[:-1] + line
    return text + line
