"""Text from other systems in UNOC, which is ISO 8859-1 without its control characters."""

import unicodedata

from ediwire.syntax import first_bad_character

_STAND_INS = {
    character: stand_in
    for characters, stand_in in (
        # Letters that Unicode does not take apart into a base letter and its marks.
        *zip("ıłŁđĐħĦŧŦəƏŋŊŀĿ", "ilLdDhHtTeEnNlL", strict=True),
        ("œ", "oe"),
        ("Œ", "OE"),
        ("ẞ", "SS"),
        ("€", "EUR"),
        ("‘’‚‛′ʼʻ‹›", "'"),
        ("“”„‟″", '"'),
        ("‐‑‒–—―−•", "-"),
        ("⁄", "/"),
        ("μ", "µ"),
        ("\t\n\r\u2028\u2029", " "),
        ("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", ""),
    )
    for character in characters
}
_ACCENTS = range(0x300, 0x370)


def to_unoc(text: str) -> str:
    """See `FrontDoor.to_unoc`."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, found {type(text).__name__}")
    composed = unicodedata.normalize("NFC", text).replace("\r\n", "\n")
    parts = list(map(_stand_in, composed))
    for character, part in zip(composed, parts, strict=True):
        if first_bad_character(part):
            name = unicodedata.name(character, f"U+{ord(character):04X}")
            raise ValueError(f"ISO 8859-1 has no stand-in for {character!r} ({name}) in {text!r}")
    return "".join(parts)


def _stand_in(character: str) -> str:
    """What is left of the character without its accents, which may still be outside UNOC."""
    if not first_bad_character(character):
        return character
    if character in _STAND_INS:
        return _STAND_INS[character]
    pieces = unicodedata.normalize("NFKD", character)
    if unicodedata.category(character) == "Sm" and len(pieces) > 1:
        return character  # Without its stroke, "≠" would say the opposite.
    return "".join(_STAND_INS.get(each, each) for each in pieces if ord(each) not in _ACCENTS)
