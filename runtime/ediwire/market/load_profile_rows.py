"""The rows that `load_profile` takes, checked and put in order as time series."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial
from numbers import Integral, Real
from operator import attrgetter
from typing import Any, NamedTuple, Protocol, TypeAlias

from ediwire.findings import Finding, SerializeError
from ediwire.limits import DEFAULT_LIMITS

REQUIRED = ("location", "obis", "start", "end", "value")
OPTIONAL = ("unit", "quality", "statuses")
"""A row without names has these after the required ones, as `meter_values` gives them."""

_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?([eE][-+]?\d{1,2})?", re.ASCII)
_STATUS = re.compile(r"\w+(:\w+)+", re.ASCII)
_PLACES = 3
"""The decimals that the market allows by default (Allgemeine Festlegungen, 2.18.1)."""
_DIGITS = 35
"""DE6060's length."""
_YEARS = range(1900, 9999)


class _Frame(Protocol):
    @property
    def columns(self) -> Any: ...


Rows: TypeAlias = Iterable[object] | _Frame
RowName: TypeAlias = Callable[[int, str | None], str]
"""Says where a row, or one column of it, stands in the caller's data."""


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


class Refused(Exception):
    """A cell cannot be used."""

    def __init__(self, expected: str, found: object, advice: str = "", code: str = "") -> None:
        super().__init__(f"expected {expected}, found {found}" + f"; {advice}" * bool(advice))
        self.code = code or "invalid-value"


def row_name(row: int, column: str | None) -> str:
    return f"rows[{row}].{column}" if column else f"rows[{row}]"


def time_series(rows: Rows, name: RowName) -> list[list[Value]]:
    """The values of each location and OBIS code, by time. Raises `SerializeError`."""
    series: dict[tuple[str, str], list[Value]] = {}
    findings: list[Finding] = []
    for index, row in enumerate(_records(rows)):
        if isinstance(row, tuple | list) and not hasattr(row, "_fields"):
            row = dict(zip(REQUIRED + OPTIONAL, row, strict=False))
        cell = row.get if isinstance(row, Mapping) else partial(_attribute, row)
        cells: list[Any] = [index]
        for column, convert in _CONVERTERS.items():
            try:
                if not _absent(given := cell(column)):
                    cells.append(convert(given))
                elif column in OPTIONAL:
                    cells.append(() if column == "statuses" else "")
                else:
                    needed = f"each row needs {', '.join(REQUIRED)}"
                    raise Refused("a value", "none", needed, "missing-element")
            except Refused as error:
                findings.append(Finding(code=error.code, text=str(error), path=name(index, column)))
        if len(findings) >= DEFAULT_LIMITS.findings:
            break
        if len(cells) == len(Value._fields):
            value = Value(*cells)
            series.setdefault((value.location, value.obis), []).append(value)
            if value.end <= value.start:
                text = f"expected a time after {_shown(value.start)}, found {_shown(value.end)}"
                findings.append(Finding(code="invalid-value", text=text, path=name(index, "end")))
    if not findings:
        # A refused row would show as a gap too.
        for values in series.values():
            values.sort(key=attrgetter("start"))
            findings += _breaks(values, name)
    if not series and not findings:
        findings.append(Finding(code="missing-segment", text="expected rows, found none"))
    if findings:
        raise SerializeError(findings[: DEFAULT_LIMITS.findings])
    return list(series.values())


def _records(rows: Any) -> Iterable[object]:
    """Frames are known by their methods, so that no library is imported."""
    if hasattr(rows, "collect"):
        rows = rows.collect()
    if hasattr(rows, "iter_rows"):
        rows = rows.iter_rows(named=True)
    elif hasattr(rows, "to_pylist"):
        rows = rows.to_pylist()
    elif hasattr(rows, "itertuples"):
        in_index = [name for name in rows.index.names if name and name not in rows.columns]
        rows = (rows.reset_index(in_index) if in_index else rows).itertuples(index=False)
    if isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise TypeError(f"rows: expected rows or a data frame, found {type(rows).__name__}")
    return rows


def _attribute(row: Any, column: str) -> object:
    """`sqlite3.Row` has keys without being a mapping."""
    if hasattr(row, "keys") and not hasattr(row, column):
        return row[column] if column in row.keys() else None  # noqa: SIM118
    return getattr(row, column, None)


def _absent(value: object) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float):
        return value != value
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _text(value: object) -> str:
    """A frame that was read from CSV has numbers for IDs and codes."""
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise Refused("a str", _typed(value), code="wrong-type")
    text = str(value).strip()
    if not text.isprintable():
        raise Refused("printable text", repr(text))
    return text


def _time(value: object) -> datetime:
    if isinstance(value, str):
        with suppress(ValueError):
            value = datetime.fromisoformat(value)
    if not isinstance(value, datetime):
        raise Refused("a datetime with a time zone", _typed(value), code="wrong-type")
    if value.utcoffset() is None:
        advice = "without one, an hour of the autumn is ambiguous"
        raise Refused("a time zone", f"the naive {value.isoformat()}", advice)
    if value.year not in _YEARS:
        raise Refused(f"a year from {_YEARS[0]} to {_YEARS[-1]}", value.isoformat())
    utc = value.astimezone(UTC)
    if utc.second or utc.microsecond or getattr(utc, "nanosecond", 0):
        raise Refused("a whole minute", value.isoformat())
    if type(utc) is datetime:
        return utc
    return datetime(utc.year, utc.month, utc.day, utc.hour, utc.minute, tzinfo=UTC)


def _number(value: object) -> str:
    """Zeros past the third place are dropped, as a frame pads all values to its scale."""
    if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
        value = Decimal(value)
    elif not isinstance(value, Decimal | bool) and isinstance(value, Integral):
        value = Decimal(int(value))
    if not isinstance(value, Decimal):
        inexact = isinstance(value, Real) and not isinstance(value, bool)
        advice = 'say how to round it, as in Decimal(f"{value:.3f}")' * inexact
        raise Refused("a Decimal, an int or a text like 1.25", _typed(value), advice, "wrong-type")
    if not value.is_finite() or abs(value.adjusted()) > _DIGITS:
        raise Refused(f"a number of at most {_DIGITS} digits", value)
    whole, mark, places = format(value or value.copy_abs(), "f").partition(".")
    return whole + mark + places[:_PLACES] + places[_PLACES:].rstrip("0")


def _statuses(value: object) -> tuple[str, ...]:
    items = value.split() if isinstance(value, str) else value
    statuses = tuple(items) if isinstance(items, Iterable) else (items,)
    for status in statuses:
        if not (isinstance(status, str) and _STATUS.fullmatch(status)):
            raise Refused("a category and a code such as Z32:Z92", repr(status))
    return tuple(map(str, statuses))


_CONVERTERS: dict[str, Callable[[object], object]] = {
    "location": _text,
    "obis": _text,
    "start": _time,
    "end": _time,
    "value": _number,
    "unit": _text,
    "quality": _text,
    "statuses": _statuses,
}


def _breaks(values: list[Value], name: RowName) -> Iterator[Finding]:
    latest = values[0]
    for value in values[1:]:
        if value.start != latest.end:
            series, other = f"{value.location} {value.obis}", name(latest.row, None)
            if value.start > latest.end:
                code, period = "series-gap", f"{_shown(latest.end)} to {_shown(value.start)}"
                text = f"{series} has a gap: no value from {period}, after {other}"
            else:
                code, end = "series-overlap", min(value.end, latest.end)
                period = f"{_shown(value.start)} to {_shown(end)}"
                text = f"{series} has two values from {period}; the other is {other}"
            yield Finding(code=code, text=text, path=name(value.row, None))
        if value.end > latest.end:
            latest = value


def _shown(moment: datetime) -> str:
    return moment.isoformat(timespec="minutes")


def _typed(value: object) -> str:
    return f"the {type(value).__name__} {value!r:.60}"
