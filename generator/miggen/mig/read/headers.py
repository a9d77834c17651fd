"""Recognises BDEW's tables by their column headers, and the lines of the structure."""

import re

from miggen.mig.rows import Cell, Table

_HEADERS: dict[Table, re.Pattern[str]] = {
    "structure": re.compile(r"Zähler Nr\.? Bez\.? .*Ebene Inhalt"),
    "head": re.compile(r"Zähler Nr\.? Bez\.? .*Ebene Name"),
    "elements": re.compile(r"Bez\.? Name St Format St Format Anwendung.*"),
}
_OVER_HEADER = re.compile(r"(?:(?:Standard|Status|MaxWdh|St|BDEW|DVGW)[ /]*)+")
_ENTRY = r"(\d{4,5}?) ?(\d{1,5})? ?(SG\d+|[A-Z]{3}) ?"
_STRUCTURE_ENTRY = re.compile(_ENTRY + r"([A-Z]) ?([A-Z]) ?(\d+) (\d+) (\d+)(?: (.*))?")
_HEAD_ENTRY = re.compile(_ENTRY + r"([A-Z]) ?(\d+) ?([A-Z]) ?(\d+) (\d+)(?: (.*))?")

EMPTY = Cell("")


def table_of(line: str) -> Table | None:
    """Returns the table whose header this line is."""
    return next((table for table, header in _HEADERS.items() if header.fullmatch(line)), None)


def is_over_header(line: str) -> bool:
    """Tells whether this is the line that spans a header's columns, such as `Standard BDEW`."""
    return _OVER_HEADER.fullmatch(line) is not None


def ends_table(line: str) -> bool:
    return line.startswith(("Bemerkung:", "Beispiel:"))


def entry_cells(line: str) -> tuple[Cell, ...] | None:
    """Returns the nine cells of a line of the structure or of a head; None if it is neither."""
    counter, _, rest = line.partition(" ")
    if match := _STRUCTURE_ENTRY.fullmatch(line):
        values = list(match.groups(""))
    elif match := _HEAD_ENTRY.fullmatch(line):
        values = list(match.groups(""))
        values[4], values[5] = values[5], values[4]
    else:
        return None
    if len(counter) == 5 and counter.isdecimal():
        # The newer UN directories count with five digits.
        values[:2] = counter, rest.partition(" ")[0] if rest[:1].isdecimal() else ""
    return tuple(map(Cell, values))


def name_cells(text: str) -> tuple[Cell, ...]:
    """Returns the cells of a line that only continues an entry's name."""
    return (*[EMPTY] * 8, Cell(text))
