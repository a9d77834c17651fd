"""A load profile's rows from CSV, as the `csv` command writes it or a spreadsheet saves it."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from ediwire._german_time import german_offset
from ediwire.findings import Finding, ParseError
from ediwire.market.load_profile_rows import REQUIRED, Refused
from ediwire.market.meter_table import MeterRow
from ediwire.market.meter_values import day_start

_GERMAN = {
    "location": "lokation marktlokation messlokation malo melo malo_id melo_id zählpunkt",
    "obis": "obis_kennzahl obis_code",
    "start": "beginn von",
    "end": "ende bis",
    "value": "wert menge",
    "unit": "einheit",
    "quality": "qualität",
}
_COLUMNS = {name: name for name in MeterRow._fields} | {
    word: name for name, words in _GERMAN.items() for word in words.split()
}
_DELIMITERS = ",;\t|"
_TITLE_ROWS = 20
"""The header is looked for within so many rows."""
_ZONES = {"Z": 0, "UTC": 0, "MEZ": 1, "CET": 1, "MESZ": 2, "CEST": 2}
_TIME = re.compile(
    r"(?:(?P<d>\d\d?)\.(?P<m>\d\d?)\.(?P<y>\d{4}|\d\d)"
    r"|(?P<Y>\d{4})[-/](?P<M>\d\d?)[-/](?P<D>\d\d?))"
    r"(?:(?:T|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]0+)?)?(?: UHR)?"
    rf" *(?P<zone>{'|'.join(_ZONES)}|[-+]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)
_MARKS = {",": "comma", ".": "point"}
_NUMBERS = {
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{group} ']\d{{3}})+|(?=[{mark}]))([{mark}]\d+)?(E[-+]?\d\d?)?",
        re.ASCII | re.IGNORECASE,
    )
    for mark, group in (",.", ".,")
}
_WHOLE = re.compile(r"(\d+)[.,]0|(\d{1,3}(?:[., ]\d{3}){2,})")
_SCIENTIFIC = re.compile(r"(\d)(?:[.,](\d+))?E\+(\d\d?)", re.IGNORECASE)


class Sheet(NamedTuple):
    """The content of one file."""

    rows: list[dict[str, object]]
    lines: list[int]
    """Where each row begins."""
    ignored: list[str]
    """The headings that name no column of a load profile."""


def read_sheet(data: bytes, name: str, decimal: str | None) -> Sheet:
    """`decimal` is `comma`, `point` or `None`. Raises `ParseError` with each faulty line."""
    text = _decoded(data)
    delimiter, header_line, headings = _header(text, name)
    columns = list(map(_column, headings))
    if twice := next((each for each in columns if each and columns.count(each) > 1), None):
        raise _unreadable(f"{name}:{header_line}", f"expected one column for {twice}, found more")
    findings: list[Finding] = []
    texts: dict[int, dict[str, str]] = {}
    for line, cells in _records(text, delimiter, name):
        if line <= header_line or not any(cells) or list(map(_column, cells)) == columns:
            continue
        if any(cells[len(columns) :]):
            problem = f"expected {len(columns)} cells as in the header, found {len(cells)}"
            findings += _unreadable(f"{name}:{line}", problem).findings
        else:
            texts[line] = {key: cell for key, cell in zip(columns, cells, strict=False) if key}
    marks = [mark for mark, word in _MARKS.items() if word == decimal]
    marks = marks or _decimal_marks((row.get("value", "") for row in texts.values()), delimiter)
    readers: dict[str, Callable[[str, dict[str, str]], object]] = {
        "start": lambda cell, row: _time(cell, row, ending=False),
        "end": lambda cell, row: _time(cell, row, ending=True),
        "value": lambda cell, _: _number(cell, marks),
        "location": lambda cell, _: _identifier(cell),
        "quality": lambda cell, _: _identifier(cell),
    }
    rows: list[dict[str, object]] = []
    for line, row in texts.items():
        rows.append(dict(row))
        for column, read in readers.items():
            try:
                if cell := row.get(column):
                    rows[-1][column] = read(cell, row)
            except Refused as error:
                path = f"{name}:{line}, {column}"
                findings.append(Finding(code=error.code, text=str(error), path=path))
    if findings:
        raise ParseError(findings)
    if not rows:
        raise _unreadable(name, "expected rows below the header, found none")
    ignored = [each for each, column in zip(headings, columns, strict=True) if each and not column]
    return Sheet(rows, list(texts), ignored)


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    try:
        return data.decode().replace("\ufeff", "")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _records(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            yield line, list(map(_plain, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise _unreadable(f"{name}:{line}", f"expected CSV: {error}") from None


def _plain(cell: str) -> str:
    """Without the apostrophe or the `="…"` that makes a spreadsheet take it for text."""
    cell = " ".join(cell.split())
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def _column(heading: str) -> str | None:
    return _COLUMNS.get(heading.lower().replace(" ", "_").replace("-", "_"))


def _header(text: str, name: str) -> tuple[str, int, list[str]]:
    """The delimiter, and the first row that names all required columns, with its line."""
    missing, unknown = list(REQUIRED), []
    for delimiter in _DELIMITERS:
        with suppress(ParseError):
            for line, cells in islice(_records(text, delimiter, name), _TITLE_ROWS):
                named = set(map(_column, cells))
                if not (lacking := [column for column in REQUIRED if column not in named]):
                    return delimiter, line, cells
                if len(lacking) < len(missing):
                    missing, unknown = lacking, [c for c in cells if c and not _column(c)]
    found = "none" if len(missing) == len(REQUIRED) else f"one without {', '.join(missing)}"
    if unknown:
        found += f" (unknown: {', '.join(f'{each!r:.40}' for each in unknown[:8])})"
    if text.startswith("PK\x03\x04"):
        found = "a workbook; save it as CSV"
    raise _unreadable(name, f"expected a header with {', '.join(REQUIRED)}, found {found}")


def _unreadable(path: str, text: str) -> ParseError:
    return ParseError([Finding(code="invalid-csv", text=text, path=path)])


def _decimal_marks(cells: Iterable[str], delimiter: str) -> list[str]:
    """The marks with which a value may be read; where they give two numbers, it is refused.

    A value such as 0,5 settles the mark. Without one, the mark that goes with the delimiter is
    believed and the other is not: between semicolons, 1.250 may be a thousand and more.
    """
    values = {c for c in cells if any(number.fullmatch(c) for number in _NUMBERS.values()) and c}
    fitting = [m for m, number in _NUMBERS.items() if all(map(number.fullmatch, values))]
    usual = {",": ".", ";": ","}.get(delimiter)
    if len(fitting) == 2 and usual and not any(set(v) & (_MARKS.keys() - {usual}) for v in values):
        return [usual]
    if len(fitting) == 1:
        (mark,) = fitting
        # Thousands are grouped in all values or in none.
        grouped = [v for v in values if set(v) & (_MARKS.keys() - {mark})]
        if not grouped or any(mark in value for value in grouped):
            return fitting
    return list(_MARKS)


def _number(cell: str, marks: list[str]) -> Decimal:
    readings = {
        Decimal(re.sub(rf"[^-+\dEe{mark}]", "", cell).replace(",", "."))
        for mark in marks
        if _NUMBERS[mark].fullmatch(cell)
    }
    if len(readings) > 1:
        advice = "give --decimal comma or --decimal point"
        either = " or ".join(map(str, sorted(readings)))
        raise Refused("one reading", f"{cell!r}, which may be {either}", advice)
    if not readings:
        mark = f" with a decimal {_MARKS[marks[0]]}" if len(marks) == 1 else ""
        raise Refused(f"a number{mark}", repr(cell))
    return readings.pop()


def _identifier(cell: str) -> str:
    """An ID or a code that a spreadsheet took for a number, unless it has lost digits."""
    if match := _WHOLE.fullmatch(cell):
        return re.sub(r"\D", "", match[1] or match[2])
    if match := _SCIENTIFIC.fullmatch(cell):
        first, rest, exponent = match.groups("")
        if len(rest) != int(exponent):
            raise Refused("an ID", repr(cell), "format the column as text in the spreadsheet")
        return first + rest
    return cell


def _time(cell: str, row: dict[str, str], *, ending: bool) -> datetime:
    """Without a zone it is German legal time."""
    expected = "a time like 01.11.2026 11:00 or 2026-11-01T11:00+01:00"
    match = _TIME.fullmatch(cell.upper())
    if not match:
        raise Refused(expected, repr(cell))
    if not match["hour"] and day_start(row.get("obis")):
        raise Refused("a time of day", repr(cell), "the gas day begins at 06:00")
    year, month, day = map(int, match.group(*("ymd" if match["y"] else "YMD")))
    hour, minute, second = (int(part or 0) for part in match.group("hour", "minute", "second"))
    late = (hour, minute, second) == (24, 0, 0)
    try:
        clock = datetime(
            year + 2000 * (year < 100), month, day, 0 if late else hour, minute, second
        )
        clock += timedelta(days=late)
        if zone := match["zone"]:
            zone = f"+{_ZONES[zone]:02}" if zone in _ZONES else zone
            return datetime.fromisoformat(clock.isoformat() + zone)
        winter, summer = (clock.replace(tzinfo=timezone(timedelta(hours=h))) for h in (1, 2))
        possible = [
            each
            for each, hours in ((summer, 2), (winter, 1))
            if german_offset(each.astimezone(UTC)) == hours
        ]
    except (ValueError, OverflowError):
        raise Refused(expected, repr(cell)) from None
    if len(possible) == 2:
        found = f"{cell!r}, which is ambiguous: it occurs twice at the clock change"
        raise Refused("one moment", found, "add +02:00 for the first or +01:00 for the second")
    if not possible and not (ending and minute == second == 0):
        raise Refused("a German time", f"{cell!r}, which the clock change skips")
    # The last period of winter time may be said to end at 02:00.
    return possible[0] if possible else winter
