"""What to tell a user whose export has no known header: its columns, and options that would fit.

This is the only place that guesses what a column holds, and the user sees the guess before it is
used.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from ediwire._load_profiles.cells import CellError
from ediwire._load_profiles.units import unit_in
from ediwire.command.sheet_files import SheetRow
from ediwire.command.sheet_header import SheetOptions, labels, lacking, roles_of
from ediwire.command.sheet_numbers import is_number
from ediwire.command.sheet_times import CLOCK, read_time, split_period
from ediwire.findings import Finding, ParseError

_SHOWN = 30
_ENDS = re.compile(r"\b(bis|ende?|to|until)\b|ende\b", re.IGNORECASE)
_STARTS = re.compile(r"\b(von|ab|from)\b|beginn|start", re.IGNORECASE)
_VALUES = re.compile("verbrauch|bezug|einspeis|energ|leistung|menge|wert|value", re.IGNORECASE)
_NO_VALUES = re.compile(r"(?i:z(ä|ae)hlerstand|gesamtertrag|ersatzwert)|^KW$")
"""Headings that name no load values: readings, running totals, substitutes and the week."""
_ANY_DAY = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{2,4}")


class NoHeader(ParseError):
    """No row names the columns that are needed. `options` would, if the guess is right."""

    def __init__(self, findings: Sequence[Finding], options: Sequence[str] = ()) -> None:
        super().__init__(findings)
        self.options = options


def no_header(name: str, tops: Sequence[Sequence[SheetRow]], options: SheetOptions) -> NoHeader:
    """Make the error for a file without a known header, with options that might fit.

    `tops` has the first rows of each sheet, or of each way to split a CSV file.
    """
    tables = [_table([cells for _, cells in rows], options) for rows in tops]
    headings, rows = max(
        tables, key=lambda t: (bool(t[1]), -len(lacking(t[0], options)), len(t[0]))
    )
    missing = [
        f"{role} ({options.columns[role]!r})" if options.columns.get(role) else role
        for role in lacking(headings, options)
    ]
    found = ", ".join(f"{label!r:.80}" for label in labels(headings)[:_SHOWN])
    text = (
        f"expected a header with location, obis, start, end and value, found one without"
        f" {', '.join(missing)}; its columns are {found}"
        if headings
        else "expected a header above the rows, found none"
    )
    finding = Finding(code="invalid-csv", text=text, path=name)
    return NoHeader([finding], _proposal(headings, rows, options) if headings and rows else [])


def _table(rows: list[list[str]], options: SheetOptions) -> tuple[list[str], list[list[str]]]:
    """The likely header, and the rows with a day and a number that follow it."""
    is_data = [any(map(_ANY_DAY.match, row)) and any(map(is_number, row)) for row in rows]
    starts = (i for i in range(len(rows)) if all(is_data[i : i + 2]))
    if (first := next(starts, None)) is None:
        return min(rows, key=lambda row: len(lacking(row, options)), default=[]), []
    above = [row for row in rows[:first] if not is_row_of_units(row)]
    headings = above[-1] if above else []
    width = len(headings)
    return headings, [(row + [""] * width)[:width] for row in rows[first : first + 2]]


def is_row_of_units(cells: Sequence[str]) -> bool:
    """Whether a row only continues the header, as in `;;kW`."""
    return not cells[0] and any(map(unit_in, cells)) and not any(map(is_number, cells))


def _proposal(headings: list[str], rows: list[list[str]], options: SheetOptions) -> list[str]:
    roles = {role: found[0] for role, found in roles_of(headings, options.columns).items()}
    guessed = _guessed_times(headings, rows[0], roles) | _guessed_value(headings, rows[0], roles)
    roles |= guessed
    if "value" not in roles or not roles.keys() & {"start", "end"}:
        return []
    names = labels(headings)
    words = [word for role, i in guessed.items() for word in ("--column", f"{role}={names[i]}")]
    for role, placeholder in (("location", "ID"), ("obis", "CODE")):
        if role not in roles and not getattr(options, role):
            words += [f"--{role}", placeholder]
    if not (options.interval or roles.keys() >= {"start", "end"}):
        words += ["--interval", _minutes(rows, roles)]
    if not (options.unit or "unit" in roles):
        words += ["--unit", unit_in(headings[roles["value"]]) or "UNIT"]
    return words


def _guessed_times(headings: list[str], row: list[str], known: dict[str, int]) -> dict[str, int]:
    free = [index for index in range(len(row)) if index not in known.values()]
    times = [i for i in free if ":" in row[i] and (CLOCK.match(row[i]) or _ANY_DAY.match(row[i]))]
    days = [index for index in free if _ANY_DAY.fullmatch(row[index])]
    guessed = {}
    if "date" in known and ":" in row[known["date"]] and not times:
        times = [known["date"]]
    elif days and times and "date" not in known:
        guessed["date"] = days[0]
    for index in times:
        for role in _roles_of_time(headings[index], row[index], len(times), known | guessed):
            if role not in known:
                guessed.setdefault(role, index)
    return guessed


def _roles_of_time(heading: str, cell: str, count: int, taken: dict[str, int]) -> list[str]:
    """Guess whether a column of times holds starts or ends.

    A series mostly begins at the start of a day, so a first time later than that is probably an
    end.
    """
    if all(split_period(cell)):
        return ["start", "end"]
    is_start = _STARTS.search(heading) or count > 1 or re.search(r"(^|[ T])0?[06]:00", cell)
    return ["start" if is_start and not _ENDS.search(heading) and "start" not in taken else "end"]


def _guessed_value(headings: list[str], row: list[str], known: dict[str, int]) -> dict[str, int]:
    def likeness(index: int) -> tuple[bool, ...]:
        heading, cell = headings[index], row[index]
        named = bool(unit_in(heading)), bool(_VALUES.search(heading))
        return not _NO_VALUES.search(heading), *named, not cell.isdigit()

    numbers = [i for i, cell in enumerate(row) if is_number(cell) and i not in known.values()]
    return {"value": max(numbers, key=likeness)} if numbers and "value" not in known else {}


def _minutes(rows: list[list[str]], roles: dict[str, int]) -> str:
    """Return the minutes between the first two rows."""
    times: list[datetime] = []
    for row in rows:
        cells = {role: row[index] for role, index in roles.items()}
        with suppress(CellError):
            times.append(read_time(cells.get("start") or cells.get("end", ""), cells, None, True))
    if len(times) < 2:
        return "15"
    distance = abs(times[1].replace(tzinfo=None) - times[0].replace(tzinfo=None))
    return str(distance // timedelta(minutes=1) or 15)
