"""What OCR makes of tags, statuses, formats and codes, and how alike two texts are."""

import re
import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import product

_STATUSES = {status: status for status in "MRDOCAN"} | {
    **dict.fromkeys(("c", "Cc", "cC", "CC", "€"), "C"),
    **dict.fromkeys(
        ("0", "o", "0O", "O0", "Oo", "oO", "OO", "(o)", "(0)", "(0]", "(o]", "o]", "]"), "O"
    ),
}
_FORMAT = re.compile(r"(an|a|n)(\.{1,3}|…)?(\d+)|(a|n)([litS])")
_LOOKALIKES = {
    "2": "Z", "7": "Z", "%": "Z", "z": "Z", "O": "0", "o": "0", "Q": "0",
    "l": "I1", "L": "1", "I": "1", "1": "I", "0": "O", "5": "S", "8": "B",
}  # fmt: skip


def status_of(token: str) -> str:
    """The status that a token stands for, or nothing."""
    return _STATUSES.get(token, "")


def standard_status_of(token: str) -> str:
    """The standard knows M and C only, so whatever is round is a C."""
    return {"M": "M", "C": "C", "O": "C"}.get(status_of(token), "")


def is_smudge(token: str) -> bool:
    """What OCR makes of a lone bold letter, as `(S)` or `fe}`: neither number nor word."""
    return len(token) <= 4 and not token.isdigit() and not (len(token) > 2 and token.isalpha())


def format_of(token: str) -> str:
    """The format that a token stands for (`an.3`, `al`), or nothing."""
    found = _FORMAT.fullmatch(token)
    if not found:
        return ""
    if found[4]:
        return found[4] + ("5" if found[5] == "S" else "1")
    return f"{found[1]}{'..' if found[2] else ''}{found[3]}"


def length_of(format: str) -> int:
    return int(format.lstrip("an.") or 0)


def fits(value: str, format: str) -> bool:
    """A rough test of length and digits, which also takes a format that the text has lost."""
    if format.startswith("n") and not value.isdigit():
        return False
    return len(value) <= length_of(format) if ".." in format else len(value) == length_of(format)


@lru_cache(maxsize=4096)
def readings(token: str) -> frozenset[str]:
    """What a short code may have been: OCR swaps lookalikes, and prints both (`EO01`, `2Z04`)."""
    if len(token) > 6:
        return frozenset({token})
    options = [dict.fromkeys(c + c.upper() + _LOOKALIKES.get(c, "")) for c in token]
    found = {"".join(letters) for letters in product(*options)}
    doubled = {
        value[:index] + value[index + 1 :]
        for value in found
        for index in range(len(value) - 1)
        if value[index] == value[index + 1] and token[index] != token[index + 1]
    }
    return frozenset(found | doubled)


@lru_cache(maxsize=16384)
def fold(text: str) -> str:
    """The bare letters and digits, in lower case."""
    plain = unicodedata.normalize("NFKD", text.lower().replace("ß", "b"))
    return re.sub(r"[^a-z0-9]", "", plain)


def likeness(one: str, other: str) -> float:
    """From 0 to 1, whatever the case, accents and punctuation."""
    one, other = fold(one), fold(other)
    return 1.0 if one == other else SequenceMatcher(None, one, other, autojunk=False).ratio()
