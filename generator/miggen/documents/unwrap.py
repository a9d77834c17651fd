"""Joins the lines of a wrapped name or label.

BDEW's tables break a line after a space, a hyphen, a slash or a full stop, and inside a word
only when the word is wider than its column.
"""

import re
from collections.abc import Iterable, Set

_CONJUNCTIONS = frozenset({"und", "oder", "bzw.", "u.", "sowie", "als", "noch", "bis"})
_SHORT_WORDS = _CONJUNCTIONS | frozenset(
    re.findall(
        r"\w+",
        "ab am an auf aus bei beim das dem den der des die durch ein eine einem einen einer eines "
        "für gemäß im in ist je mit nach nicht ohne pro über um vom von vor wird zu zum zur",
    )
)
_WIDEST_WORD = 26
"""The narrowest column, the elements' Name, holds a word of at least this many letters."""
_PUNCTUATION = '.,;:()"„“'


def vocabulary(lines: Iterable[str]) -> frozenset[str]:
    """The words of a guide, by which `join_lines` settles doubtful breaks."""
    return frozenset(word.strip(_PUNCTUATION) for line in lines for word in line.split())


def join_lines(lines: Iterable[str], known: Set[str] = frozenset()) -> str:
    text = previous = ""
    for line in lines:
        if line := " ".join(line.split()):
            text = _join(text, previous, line, known) if text else line
            previous = line
    return text


def _join(text: str, previous: str, line: str, known: Set[str]) -> str:
    last, first = previous.rpartition(" ")[2], line.partition(" ")[0]
    if last.endswith("\xad"):
        return text[:-1] + line
    if last == "-":
        # `Aussteller bzw. -absender`, as against a dash.
        is_prefix = first[0].islower() and _ends_with_conjunction(text[:-1])
        return text + line if is_prefix else f"{text} {line}"
    if last.endswith("-"):
        if first in _CONJUNCTIONS:
            return f"{text} {line}"
        hyphenated = first[0].islower() and (last[:-1] + first).strip(_PUNCTUATION) in known
        return text[:-1] + line if hyphenated else text + line
    if last.endswith(("/", "(")) and last != "/":
        return text + line
    if last.endswith(".") and _continues_after_stop(last, first, known):
        return text + line
    if last == previous and _is_cut_word(last, first, known):
        return text + line
    return f"{text} {line}"


def _ends_with_conjunction(text: str) -> bool:
    last = text.rstrip().rpartition(" ")[2]
    return last in _CONJUNCTIONS or last.endswith((",", "/"))


def _continues_after_stop(last: str, first: str, known: Set[str]) -> bool:
    if last[-2:-1].isdigit() and first[0].isdigit():
        return True
    return (last + first).strip(_PUNCTUATION) in known and first.strip(_PUNCTUATION) != ""


def _is_cut_word(last: str, first: str, known: Set[str]) -> bool:
    if not (last[-1].isalpha() and first[0].islower()):
        return False
    if len(last) >= _WIDEST_WORD and first not in _SHORT_WORDS and len(first) <= 5:
        return True
    return len(last) >= _WIDEST_WORD // 2 and (last + first).strip(_PUNCTUATION) in known
