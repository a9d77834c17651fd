"""The rows that `load_profile` takes, checked and put in order as time series."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple, Protocol, TypeAlias, TypedDict

from ediwire._codec.decimal_context import ARITHMETIC
from ediwire._load_profiles import qualities
from ediwire._load_profiles.cells import CONVERTERS, CellError, absent, number, spelled
from ediwire._load_profiles.units import UNITS, Conversion, conversion, unit_in, unit_name
from ediwire.ahb._plain.warn import log_warnings
from ediwire.findings import Finding, SerializeError
from ediwire.limits import DEFAULT_LIMITS

REQUIRED = ("location", "obis", "start", "end", "value")
OPTIONAL = ("unit", "quality", "statuses")
"""In a row without column names, these follow the required ones, as in `meter_values`."""
_ROLES = REQUIRED + OPTIONAL
_MINUTE = timedelta(minutes=1)
_MOST_PLACES = 9


class _Frame(Protocol):
    @property
    def columns(self) -> Any: ...


Rows: TypeAlias = Iterable[object] | _Frame


class RowOptions(TypedDict, total=False):
    """The keywords of `load_profile` that say what the rows of an export leave out."""

    columns: Mapping[str, str] | None
    location: str | None
    obis: str | None
    interval: int | timedelta | None
    unit: str | None
    round: int | None
    substitute_reason: str | Sequence[str] | None


class Wording:
    """Names rows and keywords in errors. The command has other names for both."""

    def row(self, row: int, column: str | None = None) -> str:
        return f"rows[{row}].{column}" if column else f"rows[{row}]"

    def option(self, name: str, value: object) -> str:
        return f"{name}={value!r}"

    def column(self, role: str, heading: str) -> str:
        return self.option("columns", {role: heading})

    def without_column(self, role: str) -> str:
        return self.column(role, "")


class Value(NamedTuple):
    """One row, with its values as they are written."""

    row: int
    location: str
    obis: str
    start: datetime
    end: datetime
    value: str
    unit: str
    quality: str
    statuses: tuple[str, ...]


def time_series(
    rows: Rows, options: RowOptions, unit_codes: Sequence[str], wording: Wording
) -> list[list[Value]]:
    """The values of each location and OBIS code, by time. Raises `SerializeError`."""
    reader = _RowReader(options, unit_codes, wording)
    series: dict[tuple[str, str], list[Value]] = {}
    findings = reader.findings
    for index, row in enumerate(_records(rows)):
        if value := reader.read(index, _named(row, reader.headings.values())):
            series.setdefault((value.location, value.obis), []).append(value)
        if len(findings) >= DEFAULT_LIMITS.findings:
            break
    if not findings:
        # A refused row would show as a gap too.
        for values in series.values():
            values.sort(key=attrgetter("start"))
            findings += _breaks(values, wording)
    if not series and not findings:
        findings.append(Finding(code="missing-segment", text="expected rows, found none"))
    if findings:
        raise SerializeError(findings[: DEFAULT_LIMITS.findings])
    log_warnings(reader.warnings.values())
    return list(series.values())


class _RowReader:
    """Makes a `Value` of each row, or adds its faults to `findings`."""

    def __init__(self, options: RowOptions, unit_codes: Sequence[str], wording: Wording) -> None:
        self.findings: list[Finding] = []
        self._chosen = dict(options.get("columns") or {})
        if unknown := [role for role in self._chosen if role not in _ROLES]:
            raise ValueError(f"columns: expected some of {', '.join(_ROLES)}, found {unknown[0]!r}")
        self.headings = {role: self._chosen.get(role, role) for role in _ROLES}
        self._used = set(self.headings.values())
        self._given = {
            role: _argument(options, role, role) for role in ("location", "obis", "unit")
        }
        self._reason = _argument(options, "substitute_reason", "statuses")
        self._interval = _interval(options.get("interval"))
        self._step = _step(options.get("round"))
        self._is_export = any(options.get(key) is not None for key in RowOptions.__annotations__)
        self.warnings: dict[object, Finding] = {}
        """A warning for each column whose status is not understood, by its heading."""
        self._unit_codes = unit_codes
        self._wording = wording
        self._conversions: dict[tuple[str, str], Conversion | None] = {}

    def read(self, index: int, row: Mapping[Any, object]) -> Value | None:
        before = len(self.findings)
        cells: dict[str, Any] = {}
        for role, heading in self.headings.items():
            try:
                cells[role] = self._cell(role, row.get(heading) if heading != "" else None)
            except CellError as error:
                self._refuse(index, role, error)
        if len(self.findings) > before:
            return None
        steps = (("end", self._period), ("unit", self._convert), ("quality", self._quality))
        for role, step in steps:
            try:
                step(cells, row)
            except CellError as error:
                self._refuse(index, role, error)
                return None
        return Value(index, **cells)

    def _refuse(self, index: int, role: str, error: CellError) -> None:
        path = self._wording.row(index, role)
        self.findings.append(Finding(code=error.code, text=str(error), path=path))

    def _cell(self, role: str, cell: object) -> object:
        given = self._given.get(role)
        if absent(cell):
            if given or role in OPTIONAL or (role in ("start", "end") and self._interval):
                return given or (() if role == "statuses" else "")
            raise CellError("a value", "none", self._how_to_give(role), "missing-element")
        if role == "value":
            return number(cell, floats=self._step is not None)
        value = CONVERTERS[role](cell)
        if given and value != given and not (role == "unit" and _same_unit(str(value), given)):
            expected = f"{given}, as {self._wording.option(role, given)} says"
            advice = f"{self._wording.without_column(role)} leaves the column out"
            raise CellError(expected, repr(value), advice)
        return value

    def _how_to_give(self, role: str) -> str:
        if role == "value":
            return f"each row needs {', '.join(REQUIRED)}"
        if role in ("start", "end"):
            return f"a row needs start and end, or one and {self._wording.option('interval', 15)}"
        return f"give it in each row, or once with {self._wording.option(role, '...')}"

    def _period(self, cells: dict[str, Any], _: object) -> None:
        start, end = cells["start"], cells["end"]
        if not (start or end):
            raise CellError("a start or an end", "neither", code="missing-element")
        if self._interval:
            start = cells["start"] = start or end - self._interval
            end = cells["end"] = end or start + self._interval
            if end - start != self._interval:
                raise CellError(f"{shown(start + self._interval)}, by the interval", shown(end))
        if end <= start:
            raise CellError(f"a time after {shown(start)}", shown(end))

    def _convert(self, cells: dict[str, Any], _: object) -> None:
        key = cells["unit"], cells["obis"]
        if key not in self._conversions:
            self._conversions[key] = None  # A wrong unit is reported for its first row only.
            self._conversions[key] = self._conversion(*key)
        chosen = self._conversions[key] or Conversion()
        value = chosen.applied(cells["value"], (cells["end"] - cells["start"]) // _MINUTE)
        if self._step is not None:
            value = ARITHMETIC.quantize(value, self._step)
        cells["value"], cells["unit"] = spelled(value), chosen.code

    def _conversion(self, unit: str, obis: str) -> Conversion:
        """Choose how to convert the values. A unit in their heading must not contradict it."""
        heading = str(self.headings["value"])
        stated = unit_in(heading)
        if unit and stated and not _same_unit(unit, stated):
            raise CellError(f"{stated}, as the heading {heading!r} says", repr(unit))
        if not unit and stated != "kWh" and (stated or re.search("(?i)leistung|power", heading)):
            advice = f"if that is right, give {self._wording.option('unit', stated or 'kW')}"
            found = f"none, and the heading {heading!r} suggests {stated or 'kW'}"
            raise CellError("a unit", found, advice, "missing-element")
        if not (unit := unit or stated or ""):
            return Conversion()
        try:
            return conversion(unit, obis, self._unit_codes)
        except ValueError as error:
            raise CellError(str(error), repr(unit)) from None

    def _quality(self, cells: dict[str, Any], row: Mapping[Any, object]) -> None:
        """Unless the caller chose the column of qualities, any column may mark a substitute."""
        quality = qualities.quality_code(cells["quality"]) or cells["quality"]
        if quality in ("", qualities.TRUE_VALUE) and not self._chosen.get("quality"):
            for heading, marked in self._marks(row, strict=not quality):
                if quality and quality != marked:
                    found = f"{quality}, but {marked} in {heading!r}"
                    raise CellError("one quality", found, self._how_to_choose("HEADING"))
                quality = marked
        cells["quality"] = quality
        if quality == qualities.SUBSTITUTE and self._reason:
            cells["statuses"] = cells["statuses"] or self._reason

    def _marks(self, row: Mapping[Any, object], strict: bool) -> Iterator[tuple[str, str]]:
        """Each column that says that the value is no true one, with the quality that it gives."""
        if qualities.holds_substitutes(heading := str(self.headings["value"])):
            yield heading, qualities.SUBSTITUTE
        for heading, cell in row.items():
            if heading in self._used or absent(cell):
                continue
            try:
                if marked := qualities.quality_beside(str(heading), str(cell)):
                    yield heading, marked
            except ValueError as error:
                advice = "it may mark a substitute value"
                raise CellError(f"{error} in {heading!r}", f"{cell!r:.60}", advice) from None
            except qualities.UnknownStatus:
                if strict and "quality" not in self._chosen:
                    self._doubt(str(heading), cell)

    def _doubt(self, heading: str, cell: object) -> None:
        """Handle an unknown status.

        It is an error in an export, and a warning in a program's rows.
        """
        advice = "it may mark a substitute value"
        if qualities.quality_code(str(cell)):
            advice += f"; {self._how_to_choose(heading)}"
        error = CellError(
            f"a status such as Wahrer Wert or Ersatzwert in {heading!r}",
            f"{cell!r:.60}",
            f"{advice}; if none is one, give {self._wording.without_column('quality')}",
        )
        if self._is_export:
            raise error
        text = f"sent as a true value: {error}"
        self.warnings.setdefault(heading, Finding(severity="warning", code=error.code, text=text))

    def _how_to_choose(self, heading: str) -> str:
        return f"{self._wording.column('quality', heading)} lets that column decide"


def _argument(options: Mapping[str, object], name: str, role: str) -> Any:
    try:
        return None if options.get(name) is None else CONVERTERS[role](options[name])
    except CellError as error:
        raise ValueError(f"{name}: {error}") from None


def _interval(given: int | timedelta | None) -> timedelta | None:
    if given is None:
        return None
    minutes = given / _MINUTE if isinstance(given, timedelta) else given
    if isinstance(minutes, bool) or minutes not in range(1, 24 * 60 + 1):
        raise ValueError(f"interval: expected whole minutes up to a day, found {given!r}")
    return timedelta(minutes=int(minutes))


def _step(places: object) -> Decimal | None:
    if places is None:
        return None
    if type(places) is not int or not 0 <= places <= _MOST_PLACES:
        raise ValueError(f"round: expected 0 to {_MOST_PLACES} decimals, found {places!r}")
    return Decimal(f"1E-{places}")


def _same_unit(one: str, other: str) -> bool:
    names = unit_name(one), unit_name(other)
    return UNITS.get(names[0] or "", one) == UNITS.get(names[1] or "", other)


def _records(rows: Any) -> Iterable[object]:
    """Iterate over the rows. A data frame is known by its methods, so no library is imported."""
    if hasattr(rows, "collect"):
        rows = rows.collect()
    if hasattr(rows, "iter_rows"):
        rows = rows.iter_rows(named=True)
    elif hasattr(rows, "to_pylist"):
        rows = rows.to_pylist()
    elif hasattr(rows, "itertuples"):
        in_index = [name for name in rows.index.names if name and name not in rows.columns]
        frame = rows.reset_index(in_index) if in_index else rows
        names = list(frame.columns)
        rows = (dict(zip(names, row, strict=True)) for row in frame.itertuples(False, None))
    if isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise TypeError(f"rows: expected rows or a data frame, found {type(rows).__name__}")
    return rows


def _named(row: Any, headings: Iterable[str]) -> Mapping[Any, object]:
    """A row's cells by their headings. `sqlite3.Row` has keys without being a mapping."""
    if isinstance(row, Mapping):
        return row
    if isinstance(row, tuple | list):
        cells = dict(zip(getattr(row, "_fields", _ROLES), row, strict=False))
    elif hasattr(row, "keys"):
        cells = dict(row)
    else:
        cells = {key: cell for key, cell in getattr(row, "__dict__", {}).items() if key[:1] != "_"}
    return cells | {name: getattr(row, name) for name in headings if hasattr(row, name)}


def _breaks(values: list[Value], wording: Wording) -> Iterator[Finding]:
    latest = values[0]
    for value in values[1:]:
        if value.start != latest.end:
            series, other = f"{value.location} {value.obis}", wording.row(latest.row)
            if value.start > latest.end:
                code, period = "series-gap", f"{shown(latest.end)} to {shown(value.start)}"
                text = f"{series} has a gap: no value from {period}, after {other}"
            else:
                code, end = "series-overlap", min(value.end, latest.end)
                period = f"{shown(value.start)} to {shown(end)}"
                text = f"{series} has two values from {period}; the other is {other}"
            yield Finding(code=code, text=text, path=wording.row(value.row))
        if value.end > latest.end:
            latest = value


def shown(moment: datetime) -> str:
    return moment.isoformat(timespec="minutes")
