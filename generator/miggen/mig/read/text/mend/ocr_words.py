"""Finds the German word that OCR for English spoilt: `Giiltigkeit`, `StraBe`, `Artdes`."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

# An umlaut comes out as up to three of these, since two dots over a letter look like a stroke.
_SCRAPS = {"ä": "aéd&ieb", "ö": "oé6d&bt", "ü": "uiltgf", "ß": "br3lf"}
_SURE_SCRAPS = re.compile(r"ii|[aé]?éa?|&|i?a|i?u|o|(?<=[a-z])B")
_LOOKALIKES = {"i": "l1", "l": "iI1", "n": "h", "t": "i"}
_STROKES = "iltgb"
_DROPPED = "ltüä"
_ENDINGS = ("e", "en", "er", "es", "em", "n", "s")
_JOINTS = ("", "s", "n", "en")
_SHORT_WORD = re.compile(r"(?:und|oder|vo[nm]|d(?:er|ie|as|es|em)|i[mn]|au[fs]|mit|zu[mr]|einer?)$")

# What each step costs, and the most that a word may take.
UMLAUT, _EXTRA, _ENDING, _JOINT, _LOOKALIKE, _STROKE, _LIMIT = 3, 2, 4, 6, 7, 10, 25


class Candidate(NamedTuple):
    """A word that a damaged one may stand for. The likeliest sorts first."""

    cost: int
    rarity: int
    text: str


@dataclass(slots=True)
class _Node:
    next: dict[str, "_Node"] = field(default_factory=dict)
    word: str = ""
    """The usual spelling of the word that ends here."""
    count: int = 0
    is_stem: bool = False
    """Known compounds start with it, as with `Zähl`."""


class _Step(NamedTuple):
    at: int
    node: _Node
    done: str
    cost: int
    start: int
    """Where in `done` the last known word begins."""
    whole: bool = False
    """A letter was changed, which only a single known word can vouch for."""


class Lexicon:
    """The known words, and the search for those that a damaged word is closest to."""

    def __init__(self, words: dict[str, int]) -> None:
        self._root = _Node()
        self._contexts: Counter[str] = Counter()
        known = {word.lower() for word in words}
        for word, count in sorted(words.items(), key=lambda item: -item[1]):
            node = self._root
            for index, letter in enumerate(word.lower(), 1):
                node = node.next.setdefault(letter, _Node())
                node.is_stem |= len(word) - index > 3 and word[index:].lower() in known
            node.word = node.word or word
            node.count += count
            padded = f"  {word.lower()}  "
            self._contexts.update(padded[index : index + 5] for index in range(len(word)))
        self._quadgrams = {context[at : at + 4] for context in self._contexts for at in (0, 1)}

    def usual(self, word: str) -> str:
        """The word in the case that it mostly has."""
        node = self._root
        for letter in word.lower():
            node = node.next.get(letter) or _Node()
        return node.word

    def candidates(self, word: str) -> list[Candidate]:
        limit = min(_LIMIT, 4 + 2 * len(word))
        # `Beistellung` is not to become `Bestellung`: only what looks odd may change letters.
        padded = f" {word.lower()} "
        odd = any(padded[at : at + 4] not in self._quadgrams for at in range(len(padded) - 3))
        found: list[Candidate] = []
        steps = [_Step(0, self._root, "", 0, 0)]
        while steps:
            step = steps.pop()
            if step.cost <= limit:
                found += _endings(word, step)
                steps += [*_letters(word, step, odd), *self._joints(word, step)]
        return sorted(found)

    def _joints(self, word: str, step: _Step) -> Iterator[_Step]:
        rest = word[step.at :]
        if not (step.node.word or step.node.is_stem) or step.whole or _SHORT_WORD.fullmatch(rest):
            return
        if len(step.done) - step.start < 4 or len(rest) < 3:
            return
        is_glued = rest[0].isupper() and rest[1].islower() and rest[0] not in "BR"
        done = _in_case(word, step) + " " * is_glued
        for joint in _JOINTS:
            if rest.startswith(joint):
                cost = step.cost + _JOINT + bool(joint) + _ENDING * (not step.node.is_stem)
                yield _Step(step.at + len(joint), self._root, done + joint, cost, len(done + joint))

    def unglued(self, word: str) -> str:
        """`Artdes`, whose first part is too short to count as part of a compound."""
        tail = _SHORT_WORD.search(word)
        head = word[: tail.start()] if tail else ""
        mended = [c.text for c in self.candidates(head) if c.cost < _JOINT] if len(head) > 1 else []
        return f"{mended[0]} {tail[0]}" if mended and tail else ""

    def by_context(self, word: str) -> str:
        """For unknown words: an umlaut where known words have one between these letters."""

        def umlaut(scrap: re.Match[str]) -> str:
            before = f"  {word[: scrap.start()]}"[-2:].lower()
            after = f"{word[scrap.end() :]}  "[:2].lower()
            as_it_stands = self._contexts[before + scrap[0] + after]
            for letter, scraps in _SCRAPS.items():
                fits = scrap[0][-1].lower() in scraps and (scrap[0] == "B") == (letter == "ß")
                if fits and self._contexts[before + letter + after] > 2 * as_it_stands:
                    return letter
            return "ü" if scrap[0] == "ii" else scrap[0]

        return _SURE_SCRAPS.sub(umlaut, word)


def _letters(word: str, step: _Step, odd: bool) -> Iterator[_Step]:
    at, node, done, cost, start, whole = step
    rest = word[at:]
    if not rest:
        return
    letter = rest[0].lower()
    for true, child in node.next.items():
        if letter == true:
            yield _Step(at + 1, child, done + rest[0], cost, start, whole)
        elif (odd or (len(word) > 7 and not start)) and rest[0] in _LOOKALIKES.get(true, ""):
            yield _Step(at + 1, child, done + true, cost + _LOOKALIKE, start, whole or not odd)
        scraps = _SCRAPS.get(true, "")
        for size in range(1, min(len(rest), 3) + 1):
            if rest[size - 1].lower() not in scraps:
                break
            price = UMLAUT + _EXTRA * (size - 1) + (scraps[0] not in rest[:size].lower())
            yield _Step(at + size, child, done + true, cost + price, start, whole)
        if odd and true in _DROPPED and done and not start and len(word) > 6:
            yield _Step(at, child, done + true, cost + _STROKE + _EXTRA, start, True)
    is_ending = not rest[1:] and word[1:].islower()
    if odd and letter in _STROKES and len(done) > 1 and len(word) > 4 and not (start or is_ending):
        yield _Step(at + 1, node, done, cost + _STROKE, start, True)


def _endings(word: str, step: _Step) -> Iterator[Candidate]:
    rest, length = word[step.at :], len(step.done) - step.start
    if not step.node.word or (length < 4 and rest) or (length < 3 and step.start):
        return
    done, rarity = _in_case(word, step), -step.node.count
    if not rest:
        yield Candidate(step.cost, rarity, done)
    elif rest in _ENDINGS and not step.whole:
        yield Candidate(step.cost + _ENDING, rarity, done + rest)
    elif _SHORT_WORD.fullmatch(rest) and not step.start:
        yield Candidate(step.cost + _JOINT, rarity, f"{done} {rest}")


def _in_case(word: str, step: _Step) -> str:
    """A restored first letter takes its case from the clean guides: `Uber` is `über`."""
    done, usual = step.done, step.node.word
    if step.start or word.startswith(done):
        return done
    if not usual or step.at < len(word):
        return done[0].upper() + done[1:] if word[0].isupper() and len(done) > 3 else done
    if not usual[1:].islower():
        return usual
    return done if done[0] == word[0] else usual[0] + done[1:]
