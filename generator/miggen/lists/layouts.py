"""How each list prints its codes, and which of its columns hold what."""

import re
from typing import NamedTuple

SPACED_NUMBER = re.compile(r"\b99(?: ?\d){11}\b")
"""An article number or a product's code. The lists print its 13 digits in groups."""
OBIS_PATTERN = re.compile(r"\b\d+-\w+:\w+\.\w+\.\w+")
_ARTICLE_ID = r"\b\d-\d\d-\d(?:-(?:\d{3}|(?:\d{8}|[A-Z]+)(?:-\w{1,2}){0,2}))?\b"

PROSE_COLUMN = re.compile(r"(?:^|/)(?:Erläuterung|Hinweis)")
USE_CASE_COLUMN = re.compile(r"Prüfidentifikator(?:en)?\)?$")
PROPERTY_COLUMN = re.compile(r"^Code der Produkteigenschaft")
PRODUCT_COLUMN = re.compile(r"^Mess-?produkt[- ]Code$", re.IGNORECASE)


class Layout(NamedTuple):
    """How one list is printed, as regular expressions.

    Those for columns are searched in a column's whole heading.
    """

    code: str
    """What a code may be, without its spaces."""
    code_column: str
    label_column: str = ""
    """Without one, the label is put together from the row's other cells."""
    in_text: str = ""
    """Finds a code wherever it stands. Codes of two or three letters cannot be found so."""
    several: bool = False
    """A row may have several columns of codes, and a cell several codes."""


LAYOUTS = {
    "obis": Layout(
        rf"{OBIS_PATTERN.pattern}|[A-Z][A-Z\d]{{2}}",
        "^OBIS-Kennzahl|^Code$",
        in_text=OBIS_PATTERN.pattern,
        several=True,
    ),
    "konfigurationen": Layout(
        r"\d{13}", "^[^/]*Code(?:/|$)", "^Bezeichnung|^Beschreibung", SPACED_NUMBER.pattern
    ),
    "artikel": Layout(
        rf"\d{{13}}|{_ARTICLE_ID}|\w+-Code-\d\d",
        "^(?:Artikel-)?ID$|^BDEW-Artikelnummer",
        "^Bezeichnung|^Artikel$",
        rf"{SPACED_NUMBER.pattern}|{_ARTICLE_ID}",
    ),
    "laendercodes": Layout("[A-Z]{2}", "^Ländercode", "^Land$"),
    "zeitreihentypen": Layout(r"[A-Z][A-ZÄÖÜ\d]{2}", "^Code$", "^Erläuterung|^Bezeichnung"),
}
"""By the keys of `KINDS`."""
