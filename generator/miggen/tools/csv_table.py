"""The table of a model as CSV."""

import csv
from typing import TextIO

from miggen.base.kinds import Model, handler_of


def write_table(model: Model, output: TextIO) -> None:
    rows = handler_of(model).table(model)
    csv.writer(output, lineterminator="\n").writerows(map(_as_text, row) for row in rows)


def _as_text(cell: str | int | None) -> str:
    """Returns a cell as text that a spreadsheet will not take for a formula."""
    text = "" if cell is None else str(cell).replace("\r", "\n")
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
