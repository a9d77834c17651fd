"""A model as CSV, with a row for each element and each code."""

import csv
from typing import TextIO

from miggen.mig.model import Guide

COLUMNS = ("nr", "tag", "element", "component", "id", "status", "format", "code", "label")


def write_table(guide: Guide, output: TextIO) -> None:
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(COLUMNS)
    for segment in guide.segments():
        for position, component, _, element in segment.positions():
            place = (segment.nr, segment.tag, position, component, element.id)
            for code in [(code.value, code.label) for code in element.codes] or [("", "")]:
                writer.writerow((*place, element.status, element.format, *map(_as_text, code)))


def _as_text(cell: str) -> str:
    return "'" + cell if cell.startswith(("=", "+", "-", "@")) else cell
