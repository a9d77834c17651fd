"""A MIG as CSV, with a row for each element and code; an AHB, with a row for each cell."""

import csv
from collections.abc import Iterator
from typing import TextIO

from miggen.ahb.model import Handbook, Table
from miggen.mig.model import Guide

COLUMNS = ("nr", "tag", "element", "component", "id", "status", "format", "code", "label")
HANDBOOK_COLUMNS = (
    "type",
    "use_case",
    "page",
    "group",
    "tag",
    "nr",
    "element",
    "occurrence",
    "code",
    "name",
    "cell",
)


def write_table(guide: Guide, output: TextIO) -> None:
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(COLUMNS)
    for segment in guide.segments():
        for position, component, _, element in segment.positions():
            place = (segment.nr, segment.tag, position, component, element.id)
            for code in [(code.value, code.label) for code in element.codes] or [("", "")]:
                writer.writerow((*place, element.status, element.format, *map(_as_text, code)))


def write_handbook_table(handbook: Handbook, output: TextIO) -> None:
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(HANDBOOK_COLUMNS)
    for part in handbook.parts:
        for table in part.tables:
            for cells in _cells(table):
                texts = ("" if cell is None else str(cell) for cell in (part.message_type, *cells))
                writer.writerow([_as_text(text.replace("\r", "\n")) for text in texts])


def _cells(table: Table) -> Iterator[tuple[str | int | None, ...]]:
    """Column by column. The row of an element or code names its segment too."""
    for index, use_case in enumerate(table.use_cases):
        segment: tuple[str, str, int | None] = "", "", None
        for row in table.rows:
            if row.tag or not (row.element or row.code):
                segment = row.group, row.tag + row.qualifier, row.nr
            if cell := row.cells[index]:
                place = row.element, row.occurrence, row.code
                yield use_case.key, row.page, *segment, *place, row.name, cell


def _as_text(cell: str) -> str:
    return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
