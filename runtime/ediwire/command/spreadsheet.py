"""A load profile's rows from CSV or a workbook, as the `csv` command or a portal writes them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import chain, islice
from typing import NamedTuple

from ediwire._load_profiles import qualities
from ediwire._load_profiles.cells import CellError
from ediwire._load_profiles.units import UNITS, unit_in, unit_name
from ediwire.command.sheet_advice import is_row_of_units, no_header
from ediwire.command.sheet_files import Grid, SheetRow, grids, unreadable
from ediwire.command.sheet_header import ROLES, SheetOptions, labels, lacking, roles_of
from ediwire.command.sheet_numbers import decimal_marks, is_number, read_identifier, read_number
from ediwire.command.sheet_times import (
    CLOCK,
    Times,
    differs_from_legal_time,
    periods,
    read_time,
    split_period,
    zone_of,
    zones_in,
)
from ediwire.findings import Finding, ParseError
from ediwire.limits import Limits

_TITLE_ROWS = 50
"""The header is looked for within so many rows."""
_TOTAL = re.compile(r"(summe|gesamt\w*|total|sum)\b", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(rf"(?i)(?:^|\bin |[(\[]|: ?| (?=k))({'|'.join(UNITS)})(?![\w/])")
_NO_UNIT = re.compile(r"\d ?k\w+|KW ?\d")
"""What a title may have besides the unit: a connection's `30 kW`, or the calendar week `KW 46`."""
_POWER = re.compile(r"\b(wirk|blind)?leistung(swerte)?\b", re.IGNORECASE)


class Sheet(NamedTuple):
    """The content of one file."""

    rows: list[dict[str, object]]
    """The cells by their roles, and those of other columns by their headings."""
    places: list[str]
    """The place in the file at which each row begins, for error messages."""
    notes: list[str]
    """Notes for the user on what else the file holds that is not used."""


def read_sheet(data: bytes, name: str, options: SheetOptions, limits: Limits) -> Sheet:
    """The rows of CSV, or of each sheet that has the header. `ParseError` names faulty lines."""
    whole = Sheet([], [], [])
    tops: list[list[SheetRow]] = []
    for grid in grids(data, name, options.sheet, limits):
        top: list[SheetRow] = []
        broken = None
        try:
            top += islice(grid.rows, _TITLE_ROWS)
        except ParseError as error:  # With another delimiter, the quotes may be in order.
            broken = error
        tops.append(top)
        at = next((i for i, (_, cells) in enumerate(top) if not lacking(cells, options)), None)
        if at is None:
            if top and not grid.delimiter:
                whole.notes.append(f"{grid.name}: not used, because it lacks the columns")
            continue
        if broken:
            raise broken
        rest = grid._replace(rows=chain(top[at + 1 :], grid.rows))
        _Table(rest, top[:at], top[at], options, whole).read()
        if grid.delimiter:
            break
    if not whole.rows:
        raise no_header(name, tops, options)
    return whole


class _Table:
    """Reads the rows below one header into a `Sheet`."""

    def __init__(
        self,
        grid: Grid,
        titles: list[SheetRow],
        header: SheetRow,
        options: SheetOptions,
        sheet: Sheet,
    ) -> None:
        self._grid, self._options, self._sheet = grid, options, sheet
        self._titles = [cell for _, cells in titles for cell in cells]
        self._header = f"{grid.name}:{header[0]}"
        self._headings = header[1]
        self._labels = labels(self._headings)
        self._findings: dict[tuple[int, str], Finding] = {}
        self._roles: dict[str, int] = {}
        for role, (index, *more) in roles_of(self._headings, options.columns).items():
            if more and role != "date":
                found = " and ".join(repr(self._labels[each]) for each in (index, *more))
                text = f"expected one column for {role}, found {found}; choose with --column"
                raise unreadable(self._header, text)
            self._roles[role] = index
        self._others = [i for i in range(len(self._headings)) if i not in self._roles.values()]
        self._zone = zone_of(options.zone)
        self._named_zones: set[str] = set()

    def read(self) -> None:
        body = dict(self._body())
        self._take_substitutes(body.values())
        texts = {line: self._by_role(cells) for line, cells in body.items()}
        if not texts and not self._findings:
            raise unreadable(self._grid.name, "expected rows below the header, found none")
        self._ask_for_unit(list(body.values()))
        self._named_zones = set() if self._options.zone else self._zones(body.values())
        values = (row["value"] for row in texts.values())
        marks = decimal_marks(values, self._grid.delimiter, self._options.decimal)
        rows = {line: self._row(line, row, body[line], marks) for line, row in texts.items()}
        for line, times in self._periods(texts):
            rows[line] |= {"start": times.start, "end": times.end}
        if self._findings:
            raise ParseError(finding for _, finding in sorted(self._findings.items()))
        self._sheet.rows.extend(rows.values())
        self._sheet.places.extend(f"{self._grid.name}:{line}" for line in rows)
        unused = [self._labels[index] for index in self._others if self._headings[index]]
        if not self._options.columns.get("quality"):
            unused = [label for label in unused if not qualities.tells_quality(label)]
        if unused:
            self._sheet.notes.append(f"{self._grid.name}: columns not used: {', '.join(unused)}")

    def _refuse(self, line: int, column: str, error: CellError) -> None:
        path = f"{self._grid.name}:{line}" + f", {column}" * bool(column)
        self._findings[line, column] = Finding(code=error.code, text=str(error), path=path)

    def _body(self) -> Iterator[SheetRow]:
        """The rows of values, each as wide as the header."""
        width = len(self._headings)
        header = [heading.lower() for heading in self._headings]
        for count, (line, cells) in enumerate(self._grid.rows):
            if any(cells[width:]):
                problem = CellError(
                    f"{width} cells as in the header", len(cells), code="invalid-csv"
                )
                self._refuse(line, "", problem)
                continue
            cells = (cells + [""] * width)[:width]
            if count == 0 and is_row_of_units(cells):
                self._titles.append(f"({unit_in(cells[self._roles['value']])})")
            elif _TOTAL.match(next(filter(None, cells))) and not self._has_time(cells):
                self._sheet.notes.append(f"{self._grid.name}:{line}: not used, as it is a total")
            elif [cell.lower() for cell in cells] != header:
                yield line, cells

    def _has_time(self, cells: Sequence[str]) -> bool:
        times = (cells[self._roles[role]] for role in ("start", "end") if role in self._roles)
        return any(cell[:1].isdigit() for cell in times)

    def _by_role(self, cells: Sequence[str]) -> dict[str, str]:
        row = {role: cells[index] for role, index in self._roles.items()}
        if self._roles.get("start") == self._roles.get("end"):
            row["start"], row["end"] = split_period(row["start"])
        if self._options.obis:
            row.setdefault("obis", self._options.obis)
        return row

    def _take_substitutes(self, body: Iterable[list[str]]) -> None:
        """Some portals leave the value empty, and put a substitute for it in the next column."""
        at = self._roles["value"]
        if at + 1 not in self._others or self._options.columns.get("quality"):
            return
        own, beside = self._headings[at : at + 2]
        if qualities.holds_substitutes(beside) and unit_in(beside) in (None, unit_in(own)):
            for cells in body:
                cell = cells[at + 1]
                if not cells[at] and is_number(cell) and not qualities.is_yes_or_no(cell):
                    cells[at : at + 2] = cell, "ja"

    def _zones(self, body: Iterable[list[str]]) -> set[str]:
        """The zones that a title, the heading of a time, or a column of their own names."""
        times = (self._roles[role] for role in ("start", "end", "date") if role in self._roles)
        cells = {row[index] for row in body for index in self._others if row[index][:1].isalpha()}
        in_headings = zones_in(" ".join(self._headings[index] for index in times))
        return in_headings or zones_in(" ".join([*self._titles, *cells]))

    def _ask_for_unit(self, body: list[list[str]]) -> None:
        """Raises if no unit is given, but the file names one other than kWh outside the header."""
        if "unit" in self._roles or unit_in(self._headings[self._roles["value"]]):
            return  # `load_profile` looks at these.
        named = self._units(body)
        if given := self._options.unit:
            if named and UNITS.get(unit_name(given) or "") not in map(UNITS.get, named):
                note = f"the file names {named[0]}, but the values are taken as {given}"
                self._sheet.notes.append(f"{self._grid.name}: {note}, as --unit says")
        elif unit := next((each for each in named if each != "kWh"), None):
            text = f"expected --unit, because the file names {unit}; give the unit of the values"
            raise unreadable(self._header, text)
        elif "value" in self._options.columns and not named:
            note = "no unit is named, so the values are sent as they are; --unit converts them"
            self._sheet.notes.append(f"{self._grid.name}: {note}")

    def _units(self, body: list[list[str]]) -> list[str]:
        """The units that a title, another column or the format of a workbook's cells names."""
        titles = (_NO_UNIT.sub("", title) for title in self._titles)
        texts = [unit for title in titles for unit in _UNIT_IN_TITLE.findall(title)]
        # A `W` in another column is more likely the status "Wahrer Wert" than a unit.
        texts += sorted({row[i] for row in body for i in self._others if 1 < len(row[i]) < 6})
        formats = {getattr(row[self._roles["value"]], "number_format", "") for row in body}
        texts += [unit_in(each.replace("\\", "")) or "" for each in sorted(formats)]
        named = list(filter(None, map(unit_name, texts)))
        return named or ["kW"] * any(map(_POWER.search, self._titles))

    def _row(
        self, line: int, texts: dict[str, str], cells: list[str], marks: list[str]
    ) -> dict[str, object]:
        """`load_profile` looks for units and substitutes in headings, so these keep theirs."""
        row: dict[str, object] = {
            self._labels[index]: cells[index]
            for index in self._others
            if self._labels[index] not in ROLES
        }
        for role, cell in texts.items():
            key = self._options.columns.get(role, role) if role in ("value", "quality") else role
            try:
                if cell and role == "value":
                    row[key] = read_number(cell, marks)
                elif role != "date":
                    row[key] = read_identifier(cell) if role in ("location", "quality") else cell
            except CellError as error:
                self._refuse(line, role, error)
        return row

    def _periods(self, texts: dict[int, dict[str, str]]) -> Iterator[tuple[int, Times]]:
        all_series: dict[object, dict[int, Times]] = defaultdict(dict)
        for line, row in texts.items():
            start, end = self._time(line, row, "start"), self._time(line, row, "end")
            by_date = any(CLOCK.fullmatch(row.get(role, "")) for role in ("start", "end"))
            all_series[row.get("location"), row.get("obis")][line] = Times(start, end, by_date)
        for series in all_series.values():
            settled, faults = periods(list(series.values()))
            lines = list(series)
            for index, column, error in faults:
                self._refuse(lines[index], column, error)
            yield from zip(lines, settled, strict=True)

    def _time(self, line: int, row: dict[str, str], role: str) -> datetime | None:
        if not (cell := row.get(role)):
            return None
        if role == "end" and row.get("start") and not row.get("date"):
            row = row | {"date": re.split("[ ,T]", row["start"])[0]}
        try:
            time = read_time(cell, row, self._zone, ending=role == "end")
        except CellError as error:
            self._refuse(line, role, error)
            return None
        if time.tzinfo is None and differs_from_legal_time(time, self._named_zones):
            named = min(self._named_zones, key=lambda name: name not in ("UTC", "GMT"))
            text = (
                f"expected --zone, because the file names {named}; give --zone {named},"
                " or --zone Europe/Berlin if its times follow the German clock"
            )
            raise unreadable(self._header, text)
        return time
