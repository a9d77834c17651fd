"""The codes of a list that stand for many values, as regular expressions."""

import re
from collections.abc import Iterator
from itertools import groupby

from miggen.lists.model import Chapter

_DIGITS = {"AGS": 8, "KG": 2, "Z": 1, "Messprodukt-Code": 13, "Konfigurationsprodukt-Code": 13}
"""The words in a template for an Artikel-ID, with the lengths that the handbooks' formats give."""

_WORD = re.compile(rf"({'|'.join(_DIGITS)}|(?<![^-:.])[a-z]+\d?)(?![^-:.])")
_ANY_NUMBER = "(?:0|[1-9][0-9]*)"


def pattern_of(code: str, chapter: Chapter) -> str:
    """Returns the regular expression for a code with placeholders, or "" for a plain code.

    The chapter's legend says what a letter stands for. `bx` is one of several channels `b`.
    """
    pieces = _WORD.split(code)
    if len(pieces) == 1 or not re.search(r"\d", code):
        return ""
    pieces[::2] = (re.escape(text).replace(r"\-", "-") for text in pieces[::2])
    pieces[1::2] = (_word(word, chapter) for word in pieces[1::2])
    return "".join(pieces)


def _word(word: str, chapter: Chapter) -> str:
    if word in _DIGITS:
        return f"[0-9]{{{_DIGITS[word]}}}"
    values = chapter.legend.get(word) or chapter.legend.get(word[0])
    if not values:
        return _ANY_NUMBER
    by_tens = groupby(sorted(set(_numbers(values))), lambda number: number // 10)
    endings = ((tens, "".join(str(each % 10) for each in same)) for tens, same in by_tens)
    options = (f"{tens or ''}[{last.replace('0123456789', '0-9')}]" for tens, last in endings)
    return f"(?:{'|'.join(options)})"


def _numbers(values: str) -> Iterator[int]:
    """Yields the numbers of a legend such as `0-65` or `16 20 22`."""
    for first, last in re.findall(r"(\d+)(?:-(\d+))?", values):
        yield from range(int(first), int(last or first) + 1)
