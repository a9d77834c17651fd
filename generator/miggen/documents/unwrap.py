"""Joins the lines of a table cell whose text was wrapped.

One loop does the joining, and asks a rule what stood at each line break. There are two rules,
because the guides break lines in two ways:

- `join_lines`, for the wide columns of a MIG. They break after a space, a hyphen, a slash or a
  full stop, and inside a word only when the word is wider than its column.
- `Joiner`, for the narrow columns of a handbook. They often break inside words and codes, without
  a hyphen.
"""

import re
from collections.abc import Callable, Iterable, Set
from enum import Enum, auto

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

_WORD = re.compile(r"[^\W\d_]+")
_LAST_WORD = re.compile(r"[^\W\d_]+$")
_NARROW_CONJUNCTIONS = frozenset({"und", "oder", "bzw", "sowie"})
"""Without `als`, `noch` and `bis`, which in a narrow column may be the end of a broken word."""
_TWO_LETTER_WORDS = {"ab", "am", "an", "es", "im", "in", "je", "ob", "so", "um", "zu"}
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


class _Break(Enum):
    """What a line break stands for."""

    SPACE = auto()
    NOTHING = auto()
    HYPHENATION = auto()
    """Nothing, and the hyphen before it is not part of the text."""


def _unwrap(lines: Iterable[str], rule: Callable[[str, str, str], _Break]) -> str:
    """Joins lines.

    `rule` says what each break stands for, given the text so far, the line above the break and the
    line below it.
    """
    text = above = ""
    for line in filter(None, lines):
        found = rule(text, above, line) if text else _Break.NOTHING
        if found is _Break.HYPHENATION:
            text = text[:-1]
        text += f" {line}" if found is _Break.SPACE else line
        above = line
    return text


def vocabulary(lines: Iterable[str]) -> frozenset[str]:
    """Returns the words of a guide, by which `join_lines` settles doubtful breaks."""
    return frozenset(word.strip(_PUNCTUATION) for line in lines for word in line.split())


def join_lines(lines: Iterable[str], known: Set[str] = frozenset()) -> str:
    """Joins the lines of a cell in a wide column. `known` is the guide's `vocabulary`."""
    squeezed = (" ".join(line.split()) for line in lines)
    return _unwrap(squeezed, lambda text, above, below: _wide_break(text, above, below, known))


def _wide_break(text: str, above: str, below: str, known: Set[str]) -> _Break:
    last, first = above.rpartition(" ")[2], below.partition(" ")[0]
    if last.endswith("\xad"):
        return _Break.HYPHENATION
    if last == "-":
        # `Aussteller bzw. -absender`, as against a dash.
        is_prefix = first[0].islower() and _ends_with_conjunction(text[:-1])
        return _Break.NOTHING if is_prefix else _Break.SPACE
    if last.endswith("-"):
        if first in _CONJUNCTIONS:
            return _Break.SPACE
        hyphenated = first[0].islower() and (last[:-1] + first).strip(_PUNCTUATION) in known
        return _Break.HYPHENATION if hyphenated else _Break.NOTHING
    is_one = (
        (last.endswith(("/", "(")) and last != "/")
        or (last.endswith(".") and _continues_after_stop(last, first, known))
        or (last == above and _is_cut_word(last, first, known))
    )
    return _Break.NOTHING if is_one else _Break.SPACE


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


class Joiner:
    """Joins the lines of narrow columns.

    It tells a broken word from two by `texts`, in which the handbook prints its words whole.
    """

    def __init__(self, texts: Iterable[str]) -> None:
        self.words = {word.lower() for text in set(texts) for word in _WORD.findall(text)}

    def join(self, lines: Iterable[str]) -> str:
        return _unwrap(lines, self._break)

    def _break(self, text: str, above: str, below: str) -> _Break:
        if above[-1] != "-" or above.endswith((" -", "--")):
            return _Break.NOTHING if self._is_one(above, below) else _Break.SPACE
        word = _WORD.match(below)
        if word and word[0] in _NARROW_CONJUNCTIONS:
            return _Break.SPACE
        hyphenated = word and word[0].islower() and text[-2:-1].islower()
        return _Break.HYPHENATION if hyphenated else _Break.NOTHING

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
            return right[0] not in _TWO_LETTER_WORDS
        return left[0].lower() not in self.words and right[0] not in self.words
