"""Tells a file's form from its first bytes, and decodes text files."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from miggen.base.forms import FORMS
from miggen.documents.resaved_text import with_plain_line_ends
from miggen.errors import GuideError, NoGuideError

MAX_TEXT_SIZE = 64 * 2**20

_UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_UTF32_MARKS = (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_UMLAUTS = "äöüÄÖÜß"
_READ_AS_CP1252 = re.compile("Ã[¤¶¼]")
_OLE_CONTAINER = b"\xd0\xcf\x11\xe0"


def sniff(path: Path) -> str:
    """Returns the key of the file's form in `FORMS`."""
    try:
        with path.open("rb") as file:
            start = file.read(4096)
    except OSError as error:
        raise GuideError(f"cannot be read: {error.strerror}") from error
    if not start:
        raise GuideError("the file is empty")
    text = decode_text(start).lstrip()
    for key, form in FORMS.items():
        if form.recognises and form.recognises(start, text):
            return key
    if start.startswith(_OLE_CONTAINER):
        raise GuideError(
            "an encrypted Word file, or one in the old .doc format; "
            "save it as DOCX without a password"
        )
    if "\0" in text:
        raise NoGuideError("not a guide: neither PDF, DOCX, XML nor text")
    if text.lower().startswith(("<!doctype html", "<html")):
        raise NoGuideError("not a guide, but an HTML page")
    return "text"


def load_text(path: Path) -> str:
    if path.stat().st_size > MAX_TEXT_SIZE:
        raise NoGuideError(f"not a guide: text beyond the limit of {MAX_TEXT_SIZE >> 20} MB")
    return with_plain_line_ends(decode_text(path.read_bytes()))


def decode_text(data: bytes) -> str:
    """Decodes UTF-8, UTF-16 or UTF-32, or else the old code page that gives the most umlauts."""
    if data.startswith(_UTF32_MARKS):
        return data.decode("utf-32", errors="replace")
    if data.startswith(_UTF16_MARKS):
        return data.decode("utf-16", errors="replace")
    even, odd = (data[start:4096:2].count(0) for start in (0, 1))
    if max(even, odd) > 0.4 * len(data[:4096]) and min(even, odd) < 0.05 * max(even, odd):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        # Not final: the bytes may be a sample that ends inside a character.
        text = codecs.getincrementaldecoder("utf-8-sig")().decode(data)
    except UnicodeDecodeError:
        readings = (data.decode(page, errors="replace") for page in _CODE_PAGES)
        return max(readings, key=lambda reading: sum(map(reading.count, _UMLAUTS)))
    return _encoded_once(text) if _READ_AS_CP1252.search(text) else text


def _encoded_once(text: str) -> str:
    """Repairs UTF-8 that an editor took for Windows-1252 and saved again."""
    with suppress(UnicodeError):
        data = (c.encode("latin-1" if c < "\u0100" else "cp1252") for c in text)
        return b"".join(data).decode("utf-8-sig")
    return text
