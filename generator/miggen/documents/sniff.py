"""Tells a file's form from its first bytes, and decodes text files."""

import codecs
from pathlib import Path

from miggen.base.forms import FORMS
from miggen.errors import GuideError, NoGuideError

MAX_TEXT_SIZE = 64 * 2**20

_UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_OLE_CONTAINER = b"\xd0\xcf\x11\xe0"


def sniff(path: Path) -> str:
    """The key of the file's form in `FORMS`."""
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
    return decode_text(path.read_bytes())


def decode_text(data: bytes) -> str:
    """UTF-8, UTF-16 with a byte order mark, or else Windows-1252."""
    if data.startswith(_UTF16_MARKS):
        return data.decode("utf-16", errors="replace")
    try:
        # Not final: the bytes may be a sample that ends inside a character.
        return codecs.getincrementaldecoder("utf-8-sig")().decode(data)
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
