"""The file forms in which guides are read.

A new form is one entry in `FORMS` and three modules that are named after its key. They are
imported when a file of that form is met:

| Module                          | Function             | Gives                             |
|---------------------------------|----------------------|-----------------------------------|
| `miggen.documents.covers.<key>` | `cover_of(path)`     | what the first page says          |
| `miggen.mig.read.<key>`         | `extract(document, progress, jobs)` | the model of a MIG |
| `miggen.ahb.read.<key>`         | `read(document)`     | the draft of a handbook           |

XLSX has only the first, because no MIG or AHB comes in it.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

_ZIP = b"PK\x03\x04"


class FileForm(NamedTuple):
    """How one form is recognised, named and ranked."""

    name: str
    """What reports and module headers call it."""
    rank: int
    """Of two files of one edition, the one whose form has the higher rank is read."""
    recognises: Callable[[bytes, str], bool] | None
    """Gets the file's start as bytes and as text. None for the form of all other text files."""
    has_lines: bool = False
    """Corrections may name a line of the file."""


def _is_xml(_: bytes, text: str) -> bool:
    is_html = text.lower().startswith("<!doctype html")
    return text.startswith(("<?xml", "<!DOCTYPE", "<M_", "<AHB")) and not (is_html or "\0" in text)


def _is_xlsx(start: bytes, _: str) -> bool:
    """Tells whether the file is a ZIP archive that starts with the files of an Excel workbook."""
    return start.startswith(_ZIP) and bool(re.search(_ZIP + b".{26}xl/", start, re.DOTALL))


FORMS = {
    "xlsx": FileForm("XLSX", 4, _is_xlsx),
    "docx": FileForm("DOCX", 1, lambda start, _: start.startswith(_ZIP)),
    "pdf": FileForm("PDF", 2, lambda start, _: b"%PDF-" in start[:1024]),
    "xml": FileForm("XML", 3, _is_xml),
    "text": FileForm("text", 0, None, has_lines=True),
}
"""By the key that models store. The first entry that recognises a file gives its form."""
