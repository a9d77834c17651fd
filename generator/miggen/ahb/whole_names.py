"""Mends words that a narrow column broke in a use case's name.

The break is often typed into the handbook (`Zählzeit-definitionen`), so every form can have it.
"""

import re
from collections.abc import Iterable, Set

from msgspec.structs import replace

from miggen.ahb.model import UseCase

_WORD = re.compile(r"[^\W\d_]+")
_BREAK = re.compile(r"(?<=[a-zäöüß])(?: -|- |-| )(?=([a-zäöüß]+(?:-[a-zäöüß]+)*)\b(?!\.))")
_LAST_WORD = re.compile(r"[^\W\d_]+$")
_NOUN_ENDING = re.compile(
    r"(?:(?:ung|ion|[hk]eit|schaft|tät)(?:en)?|daten|(?:liste|reihe|menge|frage|stelle)n?)$"
)
_LOOSE_WORDS = frozenset(
    _WORD.findall(
        "ab als am an auf aus bei bis bzw das dem den der des durch ein es für im in je mit nach "
        "noch ob oder ohne sowie über um und vom von vor zu zum zur"
    )
)
"""They are never the rest of a word: `Ein- und Auszug`, `Bilanzkreis-an`, `Lieferant in`."""


def words_in(texts: Iterable[str]) -> frozenset[str]:
    return frozenset(word.lower() for text in set(texts) for word in _WORD.findall(text))


def with_whole_name(use_case: UseCase, known: Set[str]) -> UseCase:
    """Mends a use case's name.

    One without a Prüfidentifikator keeps the printed name as its key.
    """
    name = whole_name(use_case.name, known)
    if name == use_case.name:
        return use_case
    return replace(use_case, name=name, printed="" if use_case.id else use_case.name)


def whole_name(name: str, known: Set[str]) -> str:
    """Rejoins the broken words of a name. `known` are the handbook's words, in lower case."""
    text, done = "", 0
    for gap in _BREAK.finditer(name):
        text += name[done : gap.start()]
        left = _LAST_WORD.search(text)
        if not (left and _is_one_word(left[0], gap[0], gap[1].replace("-", ""), known)):
            text += gap[0]
        done = gap.end()
    return text + name[done:]


def _is_one_word(left: str, gap: str, right: str, known: Set[str]) -> bool:
    if left.lower() in _LOOSE_WORDS or right in _LOOSE_WORDS:
        return False
    if (left + right).lower() in known:
        return True
    # A noun that stood alone, or after a true hyphen, would have a capital.
    ends_as_noun = left[0].isupper() and _NOUN_ENDING.search(left + right)
    return bool(ends_as_noun) or (gap == " -" and left[0].isupper())
