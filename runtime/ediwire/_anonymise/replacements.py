"""Draws a random replacement for each word, with the same length and kinds of character.

Replacements are random and not derived from the original, so there is no key to guess. They are
forgotten with the `Replacements`.
"""

import re
import string
from collections.abc import Container, Iterable
from random import SystemRandom

from ediwire._anonymise.treatment import CODE, PARTNER, PERSONAL, REFERENCE, TEXT, Treatment
from ediwire.ahb._plain.conditions.value_tests import KINDS, iban_rest, is_iban

# Letters and digits. Past ISO 8859-1 it is all but spaces and punctuation, for the sake of accents.
_WORD = re.compile(r"(?:[^\W_]|[^\x00-\xff\u2000-\u20cf\ud800-\udfff\ufeff\s])+")
_SPACED_IBAN = r"\b[A-Z]{2}[0-9]{2}(?: [A-Z0-9]{4}){2,7}(?: [A-Z0-9]{1,3})?\b"
_PIECE = re.compile(
    rf"(?P<scheme>\bhttps?(?=\W{{1,2}}//))|(?P<iban>{_SPACED_IBAN})|{_WORD.pattern}"
)
_LIKE_AN_ID = re.compile(
    r"[A-Z]{2}[0-9]{11}[A-Z0-9]{20}|(?<![0-9])[0-9]{11}(?![0-9])|(?<![A-Z0-9])[A-Z0-9]{11,34}"
)
_E_MAIL = re.compile(r"(?<![\w.-])[\w.-]+@[\w-]+\.[\w.-]+")
_PRODUCT_OR_PARTNER = re.compile(r"9[89][0-9]{11}")
_FIXED_START = re.compile(r"[A-Z]{2}(?=[0-9]{9})|[CDE](?=[A-Z0-9]{9}[0-9]$)|9[89](?=[0-9]{11}$)")
_HEXADECIMAL = re.compile(r"(?=.*[0-9])[0-9A-F]+")
_UPPER = str.maketrans(string.ascii_lowercase + "äöü", string.ascii_uppercase + "ÄÖÜ")
_OBJECT_IDS = ("malo-id", "melo-id", "nelo-id", "sr-id", "tr-id", "device-id")
_BY_UTF8_LENGTH = {2: "ĀĂĄĆĈĊČĎ", 3: "ḀḂḄḆḈḊḌḎ", 4: "𝐀𝐁𝐂𝐃𝐄𝐅𝐆𝐇"}

_SHORTEST_ID = 11
_TELLING = 5
"""A value of at least this length is also replaced inside longer words."""
_SHORTEST_SOUGHT = 3
_PATIENCE = 100
"""After this many draws, a short word's replacement may equal another word of the file."""


class Replacements:
    """The replacements of one file or message. `note` all its values before you `apply`."""

    def __init__(self) -> None:
        self._chance = SystemRandom()
        self._drawn: dict[str, str] = {}
        self._used: set[str] = set()
        self._present = {"UNA", "UNB", "UNE", "UNG", "UNH", "UNT", "UNZ"}
        self._partners: set[str] = set()
        self._personal: set[str] = set()
        self._sought: set[str] = set()
        self._lengths: set[int] = set()

    def avoid(self, codes: Iterable[str]) -> None:
        """Keeps a wrong code from becoming one of these."""
        self._present.update(codes)

    def note(self, value: str, treatment: Treatment) -> None:
        value = value.translate(_UPPER)
        words = _WORD.findall(value)
        self._present.update(words)
        if treatment is PARTNER:
            self._partners.add(value)
        elif treatment in (PERSONAL, TEXT):
            self._seek([*words, value.strip()], personal=treatment is PERSONAL)
        elif treatment in (CODE, REFERENCE):
            found = (text for text in _LIKE_AN_ID.findall(value) if _is_id(text))
            self._seek([*found, *_E_MAIL.findall(value)], personal=True)

    def apply(self, value: str, treatment: Treatment) -> str:
        """The value as it is to be shown. Only letters and digits change, one for one."""
        if treatment is PERSONAL:
            return self._replaced(value, ())
        if treatment is TEXT:
            return self._replaced(value, self._partners)
        if treatment is REFERENCE:
            return self._swept(value, self._sought, _SHORTEST_SOUGHT, _TELLING)
        if treatment is CODE and not _PRODUCT_OR_PARTNER.fullmatch(value):
            return self._swept(value, self._personal, _TELLING, _SHORTEST_ID)
        return value

    def _seek(self, texts: list[str], *, personal: bool) -> None:
        self._sought.update(texts)
        self._lengths.update(map(len, texts))
        if personal:
            self._personal.update(texts)

    def _swept(self, value: str, sought: set[str], shortest: int, inside: int) -> str:
        """Replace the sought words. Those shorter than `inside` count only if they stand alone."""
        upper, pieces, at = value.translate(_UPPER), [], 0
        lengths = sorted((n for n in self._lengths if shortest <= n <= len(value)), reverse=True)
        while at < len(value):
            for length in lengths:
                end = at + length
                if (
                    end <= len(value)
                    and upper[at:end] in sought
                    and (length >= inside or (_is_edge(upper, at) and _is_edge(upper, end)))
                ):
                    pieces.append(self.apply(value[at:end], TEXT))
                    break
            else:
                end = at + 1
                pieces.append(value[at])
            at = end
        return "".join(pieces)

    def _replaced(self, value: str, public: Container[str]) -> str:
        def piece(match: re.Match[str]) -> str:
            old = match[0]
            if match["scheme"] or (len(old) >= _SHORTEST_ID and old in public):
                return old
            if match["iban"]:
                signs = iter(self._word(old.replace(" ", "")))
                return "".join(sign if sign == " " else next(signs) for sign in old)
            return self._word(old)

        return _PIECE.sub(piece, value)

    def _word(self, word: str) -> str:
        key = word.translate(_UPPER)
        if key not in self._drawn:
            self._drawn[key] = self._draw(key)
            self._used.add(self._drawn[key])
        pairs = zip(word, self._drawn[key], strict=True)
        return "".join(new.lower() if old.islower() else new for old, new in pairs)

    def _draw(self, word: str) -> str:
        """Draws until a word passes and fails the same tests as this one, check digits included."""
        alphabets, passed = _alphabets(word), _tests_passed(word)
        misses = 0
        while True:
            new = "".join(map(self._chance.choice, alphabets))
            if is_iban(word):
                new = f"{new[:2]}{98 - iban_rest(f'{new[:2]}00{new[4:]}'):02}{new[4:]}"
            if new == word or _tests_passed(new) != passed:
                continue
            misses += 1
            if misses > 2 * _PATIENCE or (
                new not in self._used and (misses > _PATIENCE or not self._recalls(new))
            ):
                return new

    def _recalls(self, word: str) -> bool:
        """Whether the file has this word, or the word holds a short value such as a postcode."""
        parts = (word[at : at + n] for n in range(_TELLING, 8) for at in range(len(word) - n + 1))
        return word in self._present or not self._sought.isdisjoint(parts)


def _alphabets(word: str) -> list[str]:
    """For each place, the characters that may stand there."""
    letters = "ABCDEF" if _HEXADECIMAL.fullmatch(word) else string.ascii_uppercase
    alphabets = [_alphabet(sign, letters) for sign in word]
    if word[0] in string.digits and len(word) > 1:
        alphabets[0] = "0" if word[0] == "0" else "123456789"
        if len(word) == _SHORTEST_ID and word[0] != "0":
            # The first digit of a Marktlokations-ID tells who issued it.
            alphabets[0] = "123" if word[0] in "123" else "456789"
    if start := _FIXED_START.match(word):
        alphabets[: start.end()] = start[0]
    return alphabets


def _alphabet(sign: str, letters: str) -> str:
    """A character outside ASCII or ISO 8859-1 stays so, and keeps its length in UTF-8."""
    if sign.isascii():
        return string.digits if sign.isdigit() else letters
    return "ÄÖÜ" if sign <= "\xff" else _BY_UTF8_LENGTH[len(sign.encode())]


def _tests_passed(word: str) -> tuple[bool, ...]:
    """Return which tests for IDs a word passes, so that its replacement can pass the same."""
    if len(word) >= _SHORTEST_ID:
        return (is_iban(word), *(KINDS[kind](word) for kind in (*_OBJECT_IDS, "mp-id")))
    # The parts of an IP address, and ports.
    number = int(word) if re.fullmatch("[1-9][0-9]{,4}", word) else 0
    return number > 255, number > 65535


def _is_id(word: str) -> bool:
    return is_iban(word) or any(KINDS[kind](word) for kind in _OBJECT_IDS)


def _is_edge(text: str, at: int) -> bool:
    """Whether neither a number nor a run of letters goes on across this place."""
    pair = text[at - 1 : at + 1] if at else ""
    return len(pair) < 2 or not (pair.isdigit() or pair.isalpha())
