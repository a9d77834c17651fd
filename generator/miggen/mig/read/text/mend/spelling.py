"""Mends the spelling of names and labels by the words and wordings of the clean guides."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import fold, likeness
from miggen.mig.read.text.mend.ocr_words import UMLAUT, Lexicon

WORD = re.compile(r"[^\W\d_]{2,}")
_TOKEN = re.compile(r"(?:[^\W_]|(?<=\w)&(?=\w))+")
_WRAP = re.compile(r"(?<=-/) (?=\w)|(?<=\w-) (?=[A-ZÄÖÜ])|(?<=bzw\. -) (?=[a-z])")
"""The space that a converter leaves where a line broke inside `Nachrichten-Identifikation`."""
_SPECKS = re.compile(r"['’](?=/)|\b([a-z])(?=[A-Z][a-z])(?=(?i:\1))|\b1(?=I[A-Z])")
"""OCR sees an apostrophe in a slash, and a capital twice, as in `zZähler`."""
_DAMAGE = re.compile(r"[éèêáàó&]|[a-z]\d[a-z]|[a-z][BR](?:[a-z]|$)")
_LONGEST_WORD = 60


@dataclass(frozen=True, slots=True)
class Spelling:
    """A mended text, and what remains doubtful in it."""

    text: str
    doubts: tuple[str, ...] = ()


class Speller:
    """Mends words by how often clean guides have them. With `ocr` off, it trusts the spelling."""

    def __init__(self, words: dict[str, int], *, ocr: bool = True) -> None:
        self.ocr = ocr
        self._counts: Counter[str] = Counter()
        for word, count in words.items():
            self._counts[word.lower()] += count
        self._lexicon = Lexicon(words if ocr else {})
        self._mended: dict[str, Spelling] = {}

    def knows(self, word: str) -> bool:
        return word.lower() in self._counts

    def counts(self, text: str) -> list[int]:
        """How often clean guides have each word of the text, the rarest first."""
        return sorted(self._counts[word.lower()] for word in WORD.findall(text))

    def mend(self, text: str, *, trusting: bool = False) -> Spelling:
        """With `trusting`, a word that is right as it stands is left, however rare it is."""
        text = _WRAP.sub("", text)
        if not self.ocr:
            return Spelling(text)
        doubts: list[str] = []

        def mend_word(found: re.Match[str]) -> str:
            word = found[0]
            if (trusting and self.knows(word)) or re.search("[äöüßÄÖÜ]", word):
                return word
            if word not in self._mended:
                self._mended[word] = self._mend_word(word)
            doubts.extend(self._mended[word].doubts)
            return self._mended[word].text

        text = _SPECKS.sub("", text).translate({ord("“"): '"', ord("”"): '"', ord("—"): "–"})
        return Spelling(_TOKEN.sub(mend_word, text), tuple(doubts))

    def mend_logged(self, text: str, line: int, log: Log, known: Iterable[str] = ()) -> str:
        """Mends a name or label. `known` are the wordings of clean guides for the same place."""
        spelling = self.mend(text, trusting=line in log.settled)
        for wording in known if line not in log.settled else ():
            same_letters = self.ocr and fold(wording) in (fold(text), fold(spelling.text))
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
        if not 1 < len(word) <= _LONGEST_WORD or sum(map(str.isdigit, word)) > 1:
            return Spelling(word)
        if self.knows(word):
            return self._likelier(word)
        found = self._lexicon.candidates(word)
        if word.isupper() and word.isalpha():
            return Spelling(next((c.text for c in found if c.cost <= UMLAUT), word))
        if found:
            return Spelling(found[0].text)
        mended = self._lexicon.unglued(word) or self._lexicon.by_context(word)
        if _DAMAGE.search(mended):
            mended = re.sub("(?<=[aeiou])[BR]", "ß", mended.replace("é", "ä"))
            return Spelling(
                mended, (f"{word!r} is damaged and like no known word; took {mended!r}",)
            )
        return Spelling(mended)

    def _likelier(self, word: str) -> Spelling:
        """`Zahler` is a word, but mostly a `Zähler` that lost its dots. `GABI` is `GABi`."""
        usual = self._lexicon.usual(word)
        if word.isupper() and usual == word.replace("I", "i") and usual[1].isupper():
            return Spelling(usual)
        count = self._counts[word.lower()]
        for cost, rarity, rival in self._lexicon.candidates(word):
            same_case = self._lexicon.usual(rival)[:1].isupper() == rival[0].isupper()
            if cost == UMLAUT and -rarity > count and same_case:
                doubt = f"{word!r} may be right, or {rival!r}; took the more frequent {rival!r}"
                return Spelling(rival, () if -rarity > 20 * count else (doubt,))
        return Spelling(word)
