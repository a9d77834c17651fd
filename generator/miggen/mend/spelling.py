"""Restores the words that OCR without German spoils: `Giiltigkeit`, `StraBe`, `Artdes`."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from miggen.mend.glyphs import fold, likeness
from miggen.mend.log import Log

WORD = re.compile(r"[^\W\d_]{2,}")
_TOKEN = re.compile(r"(?:[^\W_]|(?<=\w)&(?=\w))+")
_WRAP = re.compile(r"(?<=-/) (?=\w)|(?<=\w-) (?=[A-ZÄÖÜ])|(?<=bzw\. -) (?=[a-z])")
"""The space that a converter leaves where a line broke inside `Nachrichten-Identifikation`."""
_DAMAGE = re.compile(r"[éèêáàó&]|ii|[a-z]\d[a-z]|[a-z][BR](?:[a-z]|$)")

# An umlaut comes out as up to three of these, and two dots over a letter look like a stroke.
_UMLAUT_SCRAPS = {"ä": "aéd&ieb", "ö": "oé6d&bt", "ü": "uiltgf", "ß": "br3lf"}
_LOOKALIKES = {"i": "l1", "l": "i1", "n": "h", "t": "i"}
_STROKES = "iltgb"
_ENDINGS = ("e", "en", "er", "es", "em", "n", "s")
_GLUED = (
    "und oder von vom der die das des dem im in auf aus bei mit nach zu zur zum einer eine"
).split()

_SWAP, _EXTRA, _LOOKALIKE, _STROKE, _JOINT, _ENDING, _LIMIT = 3, 2, 7, 9, 6, 4, 21
"""What each step costs, and the most that a word may take."""


@dataclass(frozen=True, slots=True)
class Spelling:
    text: str
    doubts: tuple[str, ...] = ()


@dataclass(slots=True)
class _Node:
    next: dict[str, "_Node"] = field(default_factory=dict)
    word: str = ""
    """The usual spelling of the word that ends here."""
    count: int = 0


class Speller:
    """Reads a word as the cheapest run of known words; one with `active` off changes nothing."""

    def __init__(self, words: dict[str, int], *, active: bool = True) -> None:
        self.active = active
        self._counts: dict[str, int] = {}
        self._root = _Node()
        self._words: dict[str, Spelling] = {}
        for word, count in sorted(words.items(), key=lambda item: -item[1]):
            self._counts[word.lower()] = self._counts.get(word.lower(), 0) + count
            node = self._root
            for letter in word.lower() if active else "":
                node = node.next.setdefault(letter, _Node())
            node.word = node.word or word
            node.count += count

    def knows(self, word: str) -> bool:
        return word.lower() in self._counts

    def unknown_words(self, text: str) -> list[str]:
        return [word for word in WORD.findall(text) if not self.knows(word)]

    def mend(self, text: str, *, trusting: bool = False) -> Spelling:
        """With `trusting`, a word that is right as it stands is left, however rare it is."""
        text = _WRAP.sub("", text)
        if not self.active:
            return Spelling(text)
        doubts: list[str] = []

        def mend_word(found: re.Match[str]) -> str:
            word = found[0]
            if trusting and self.knows(word):
                return word
            if word not in self._words:
                self._words[word] = self._mend_word(word)
            doubts.extend(self._words[word].doubts)
            return self._words[word].text

        text = text.replace("’/", "/").replace("'/", "/").replace("“", '"').replace("”", '"')
        return Spelling(_TOKEN.sub(mend_word, text), tuple(doubts))

    def mend_logged(self, text: str, line: int, log: Log, known: Iterable[str] = ()) -> str:
        """Mends a name or label. `known` are the wordings of clean guides for the same place."""
        spelling = self.mend(text, trusting=line in log.settled)
        for wording in known if line not in log.settled else ():
            same_letters = self.active and fold(wording) in (fold(text), fold(spelling.text))
            if same_letters or self._is_misspelt(spelling.text, wording):
                return log.mended(line, "text", text, wording, "wording of clean guides")
        for doubt in spelling.doubts:
            log.doubt(line, doubt)
        return log.mended(line, "text", text, spelling.text, "words of clean guides")

    def _is_misspelt(self, text: str, wording: str) -> bool:
        """It differs from the wording only in words that no clean guide has, and little."""
        ours, theirs = _TOKEN.findall(text), _TOKEN.findall(wording)
        if fold(text) == fold(wording) or len(ours) != len(theirs):
            return False
        return all(
            one.lower() == other.lower()
            or (not self.knows(one) and likeness(one, other) >= 0.8 and not one.isdigit())
            for one, other in zip(ours, theirs, strict=True)
        )

    def _mend_word(self, word: str) -> Spelling:
        if len(word) > 60 or len(word) < 2 or sum(map(str.isdigit, word)) > 1:
            return Spelling(word)
        found = sorted(self._search(word, 0, self._root, "", 0, 0))
        if self.knows(word):
            return self._likelier(word, found)
        if found:
            return Spelling(found[0][2])
        for tail in _GLUED:
            head = self._mend_word(word.removesuffix(tail)) if word.endswith(tail) else None
            if head and len(head.text) > 2 and self.knows(head.text):
                return Spelling(f"{head.text} {tail}")
        if _DAMAGE.search(word):
            return Spelling(word, (f"{word!r} looks damaged and is like no known word",))
        return Spelling(word)

    def _likelier(self, word: str, found: list[tuple[int, int, str]]) -> Spelling:
        """`Zahler` is a word, but mostly a `Zähler` that lost its dots."""
        count = self._counts[word.lower()]
        for cost, _, rival in found:
            if cost == _SWAP and self._counts.get(rival.lower(), 0) > count:
                sure = self._counts[rival.lower()] > 20 * count
                doubt = f"{word!r} may be right, or {rival!r}; took the more frequent {rival!r}"
                return Spelling(rival, () if sure else (doubt,))
        return Spelling(word)

    def _search(
        self, word: str, at: int, node: _Node, done: str, cost: int, part: int
    ) -> Iterator[tuple[int, int, str]]:
        """Yields cost, rarity and spelling. `part` counts the letters of the last known word."""
        if cost > min(_LIMIT, 4 + 2 * len(word)):
            return
        rest = word[at:]
        if node.word and part:
            yield from self._after_word(word, at, node, done, cost, part)
        if not rest:
            return
        letter = rest[0].lower()
        if letter in node.next:
            yield from self._search(word, at + 1, node.next[letter], done + rest[0], cost, part + 1)
        for true, child in node.next.items():
            scraps = _UMLAUT_SCRAPS.get(true, "")
            for size in range(1, min(len(rest), 3) + 1):
                if rest[size - 1].lower() not in scraps:
                    break
                price = cost + _SWAP + _EXTRA * (size - 1) + (scraps[0] not in rest[:size].lower())
                yield from self._search(word, at + size, child, done + true, price, part + 1)
            if letter in _LOOKALIKES.get(true, ""):
                yield from self._search(
                    word, at + 1, child, done + true, cost + _LOOKALIKE, part + 1
                )
            elif true in "lt" and part > 2 and len(word) > 6:
                yield from self._search(word, at, child, done + true, cost + _STROKE + 3, part + 1)
        if letter in _STROKES and part > 1 and len(word) > 4 and (rest[1:] or word[0].isupper()):
            yield from self._search(
                word, at + 1, node, done, cost + _STROKE + 3 * (not rest[1:]), part
            )

    def _after_word(
        self, word: str, at: int, node: _Node, done: str, cost: int, part: int
    ) -> Iterator[tuple[int, int, str]]:
        rest = word[at:]
        if part == len(done):
            done = _in_case(done, word, node.word)
        if not rest and (part > 3 or part == len(done)):
            yield cost, -node.count, done
        elif part > 3:
            if rest in _ENDINGS:
                yield cost + _ENDING, -node.count, done + rest
            if rest in _GLUED and part == len(done):
                yield cost + _JOINT + 1, -node.count, f"{done} {rest}"
            if rest[1:2].islower() and rest[0].isupper() and rest[0] not in "BR":
                done += " "
            for joint in ("", "s", "n", "en"):
                if rest.startswith(joint) and len(rest) - len(joint) > 3:
                    price = cost + _JOINT + bool(joint)
                    yield from self._search(
                        word, at + len(joint), self._root, done + joint, price, 0
                    )


def _in_case(mended: str, seen: str, usual: str) -> str:
    """A restored first letter takes its case from the clean guides: `Uber` is `über`."""
    if len(mended) == len(usual) and not usual[1:].islower():
        return usual if mended != seen else seen
    return mended if mended[0] == seen[0] else usual[0] + mended[1:]
