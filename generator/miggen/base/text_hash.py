"""The key under which our own words for one of BDEW's texts are stored."""

import hashlib


def text_hash(text: str) -> str:
    """Hashes a text's letters and digits alone, since editions differ in spaces and punctuation."""
    letters = "".join(filter(str.isalnum, text.casefold()))
    return hashlib.sha256(letters.encode()).hexdigest()[:12]
