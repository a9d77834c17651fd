"""What a reader hands to the interpreter: a handbook as printed lines, cut into columns."""

import re
from dataclasses import dataclass

PLACE = re.compile(
    r"(?=.)(?P<group>SG\d+)? ?(?:(?P<tag>[A-Z]{3})(?: (?P<element>\d{4}))?(?: (?P<nr>\d{5}))?)?"
)
"""The first column of a row: `SG4`, `SG4 DTM`, `SG4 DTM 00024` or `SG4 DTM 2005`."""

CODE = re.compile(r"[A-Z\d][A-Z\d_. ]*[a-z]?")
"""What a code looks like, as against a name: `Z01`, `E_0624`, `2.4c`."""

STATUS = re.compile(
    r"(?:Muss|Soll|Kann|[MSKXOU])(?![\w.-])|(?:(?i:muss|soll|kann)|x)(?=\s*(?:[\[(]|$))"
)
"""How an expression begins."""

HISTORY = re.compile(r"[\d.# *]*Änderungs(?:historie|nachweis)(?:[ –-]+(?:zur )?Version \S+)?[ *]*")
"""The heading of the last chapter, whose tables quote the others."""


@dataclass(frozen=True, slots=True)
class ColumnHead:
    """The head of one use case's column: Prüfidentifikator, name and direction."""

    id: str
    name: tuple[str, ...]
    """Line by line, as is the direction."""
    direction: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Head:
    """The head of an Anwendungsübersicht. It is repeated on each page."""

    columns: tuple[ColumnHead, ...]
    page: int | None


@dataclass(frozen=True, slots=True)
class Line:
    """One line of an Anwendungsübersicht. What wraps goes on in the lines below."""

    page: int | None
    heading: str = ""
    place: str = ""
    code: str = ""
    label: str = ""
    cells: tuple[str, ...] = ()
    conditions: str = ""


@dataclass(frozen=True, slots=True)
class PackageLine:
    """One line of the table of packages."""

    page: int | None
    name: str
    expression: str
    conditions: str


@dataclass(frozen=True, slots=True)
class Prose:
    """Text outside the Anwendungsübersichten and the table of packages."""

    text: str
    is_heading: bool = False


@dataclass(frozen=True, slots=True)
class Doubt:
    """Something that the reader had to mend or leave out."""

    page: int | None
    text: str
    fatal: bool = False
    """The handbook cannot be read until it is corrected."""


Item = Head | Line | PackageLine | Prose | Doubt


class Extent:
    """Tracks whether a reader is still inside an Anwendungsübersicht that text interrupts."""

    def __init__(self) -> None:
        self.is_open = False
        self._last_row = ""

    def follow(self, place: str) -> None:
        if not self._last_row and place.startswith(("UNB", "UNH")):
            self._last_row = "UNZ 0020" if place.startswith("UNB") else "UNT 0062"
        elif place and place == self._last_row:
            self.is_open, self._last_row = False, ""
