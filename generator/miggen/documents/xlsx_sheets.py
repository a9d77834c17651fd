"""The cells of an Excel file, as text."""

import warnings
import zipfile
from contextlib import closing
from datetime import date
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from miggen.errors import GuideError

MAX_UNPACKED = 64 * 2**20
MAX_COLUMNS = 100
"""A sheet that is formatted to its edge has 16,384 cells in each row."""


class Sheet(NamedTuple):
    """One worksheet. Empty rows are kept, so that a row's place gives its number."""

    name: str
    rows: list[list[str]]


def sheets(path: Path, most_rows: int | None = None) -> list[Sheet]:
    """Reads all worksheets, or the first rows of each. A formula gives its saved value."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise GuideError(f"it unpacks to more than the limit of {MAX_UNPACKED >> 20} MB")
        # openpyxl warns of styles that it drops. Given a path, it would go by the file's name.
        with (
            warnings.catch_warnings(action="ignore"),
            path.open("rb") as file,
            closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book,
        ):
            found = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs state fewer rows than they write.
                rows = islice(sheet.iter_rows(max_col=MAX_COLUMNS, values_only=True), most_rows)
                found.append(Sheet(sheet.title, [_texts(row) for row in rows]))
            return found
    except GuideError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do.
        raise GuideError(f"the XLSX is cut off or damaged: {error}") from error


def _texts(row: tuple[object, ...]) -> list[str]:
    """Returns a row's cells as text, without the empty cells at its end."""
    end = max((at for at, value in enumerate(row, 1) if value is not None), default=0)
    return [_text(value) for value in row[:end]]


def _text(value: object) -> str:
    if isinstance(value, date):
        return f"{value:%d.%m.%Y}"
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).replace("_x000D_", "").strip()
