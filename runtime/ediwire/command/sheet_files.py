"""The rows of a CSV file or a workbook, with each cell as text."""

import codecs
import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from importlib import import_module
from typing import Any, NamedTuple

from ediwire.command.session import WrongCall
from ediwire.findings import Finding, ParseError
from ediwire.limits import Limits

_DELIMITERS = ",;\t|"
_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_IT = "save it as CSV or xlsx"
_HALF_SECOND = timedelta(seconds=0.5)

SheetRow = tuple[int, list[str]]
"""The line on which a row begins, and its cells."""


class Number(str):
    """A cell that a workbook holds as a number. Its decimal mark is known to be the point."""

    number_format = ""
    """How the workbook shows it, which may be with a unit."""


class Grid(NamedTuple):
    """One sheet of a workbook, or a CSV file as it is split by one delimiter."""

    name: str
    delimiter: str
    """The CSV delimiter. It is empty for a sheet of a workbook."""
    rows: Iterator[SheetRow]
    """The rows that are not empty."""


def unreadable(path: str, text: str) -> ParseError:
    return ParseError([Finding(code="invalid-csv", text=text, path=path)])


def grids(data: bytes, name: str, sheet: str | None, limits: Limits) -> list[Grid]:
    """Return each visible sheet or the chosen one. For CSV, return one grid for each delimiter."""
    if data.startswith(_OLD_WORKBOOK):
        found = "an old .xls workbook, or one with a password"
        raise unreadable(name, f"expected CSV or xlsx, found {found}; {_SAVE_IT}")
    if data.startswith(_ZIP):
        return _sheets(data, name, sheet, limits)
    text = _decoded(data)
    return [Grid(name, delimiter, _records(text, delimiter, name)) for delimiter in _DELIMITERS]


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    try:
        return data.decode().replace("\ufeff", "")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _records(text: str, delimiter: str, name: str) -> Iterator[SheetRow]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(plain := list(map(_plain, cells))):
                yield line, plain
            line = reader.line_num + 1
    except csv.Error as error:
        raise unreadable(f"{name}:{line}", f"expected CSV: {error}") from None


def _plain(cell: str) -> str:
    """Remove the apostrophe or the `="…"` that makes a spreadsheet treat a cell as text."""
    cell = " ".join(cell.split())
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def _sheets(data: bytes, name: str, wanted: str | None, limits: Limits) -> list[Grid]:
    try:
        openpyxl = import_module("openpyxl")
    except ModuleNotFoundError:
        advice = "install it with: pip install 'miggen[xlsx]'"
        raise WrongCall(f"{name}: a workbook needs openpyxl; {advice}") from None
    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if size > limits.unpacked_size:
            raise ValueError(f"it unpacks to more than unpacked_size={limits.unpacked_size}")
        # openpyxl warns of styles and extensions that it drops, which do not concern the values.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            found = [
                Grid(f"{name}[{sheet.title}]", "", iter(list(_rows(sheet))))
                for sheet in book.worksheets
                if (sheet.title == wanted if wanted else sheet.sheet_state == "visible")
            ]
    except Exception as error:  # A damaged workbook raises errors of many kinds.
        problem = f"expected an xlsx workbook, but it cannot be read ({error!s:.100})"
        raise unreadable(name, f"{problem}; {_SAVE_IT}") from None
    if not found:
        titles = ", ".join(map(repr, book.sheetnames))
        raise unreadable(name, f"expected the sheet {wanted!r}, found {titles}")
    return found


def _rows(sheet: Any) -> Iterator[SheetRow]:
    sheet.reset_dimensions()  # Some programs state a size that leaves rows out.
    for line, cells in enumerate(sheet.iter_rows(), 1):
        if any(texts := list(map(_text, cells))):
            yield line, texts


def _text(cell: Any) -> str:
    """Convert a cell to text. Workbooks hold floats, which are exact to 15 digits or a second."""
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = Number(f"{value:.15g}")
        number.number_format = cell.number_format or ""
        return number
    if isinstance(value, datetime) and value.year > 1904:
        is_day = value.time() == time() and "h" not in cell.number_format.lower()
        return f"{value:%Y-%m-%d}" if is_day else f"{value + _HALF_SECOND:%Y-%m-%d %H:%M:%S}"
    if isinstance(value, datetime | time):
        # 24:00 is stored as the first day of the workbook's calendar.
        hours = value.hour + 24 * isinstance(value, datetime)
        value = timedelta(0, value.second, value.microsecond, 0, value.minute, hours)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else _plain(str(value))
