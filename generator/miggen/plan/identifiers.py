"""German words as Python identifiers."""

import re
import unicodedata
from functools import cache

_SPELLED = str.maketrans(
    {
        "ä": "ae",
        "ö": "oe",
        "ü": "ue",
        "ß": "ss",
        "§": " Paragraph ",
        "%": " Prozent ",
        "&": " und ",
        "€": " Euro ",
        "<": " unter ",
        ">": " ueber ",
        "≤": " bis ",
        "≥": " ab ",
    }
)
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_TAG = r"(?:[A-Z]{3}|SG\s?\d+)"
_TAG_CHAIN = re.compile(rf"{_TAG}(?:\s*-\s*{_TAG})*[-\s.…]*")


@cache
def snake(text: str) -> str:
    """Turns `MP-ID Empfänger` into `mp_id_empfaenger`.

    A text without letters or digits gives "".
    """
    spelled = (
        unicodedata.normalize("NFC", text.replace("§§", "§")).lower().translate(_SPELLED).lower()
    )
    plain = unicodedata.normalize("NFKD", spelled)
    letters = "".join(character for character in plain if not unicodedata.combining(character))
    return "_".join(re.findall("[a-z0-9]+", letters))


def pascal(name: str) -> str:
    """Turns `mp_id_empfaenger` into `MpIdEmpfaenger`."""
    return "".join(word.capitalize() for word in name.split("_"))


def without_asides(text: str) -> str:
    bare = text
    while (shorter := _ASIDE.sub(" ", bare)) != bare:
        bare = shorter
    return bare if snake(bare) else text


def is_tag_chain(name: str) -> bool:
    """Tells whether a group's name only lists its content, as `CNI-LOC-SG15` does."""
    return bool(_TAG_CHAIN.fullmatch(name.strip()))


def joined(*names: str) -> str:
    """Joins names with underscores, and leaves out each name that another already contains."""
    kept: list[str] = []
    for name in filter(None, names):
        if not any(f"_{name}_" in f"_{other}_" for other in kept):
            kept = [other for other in kept if f"_{other}_" not in f"_{name}_"] + [name]
    return "_".join(kept)
