"""The cells of the rows that `load_profile` takes: which types it accepts in each column."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from numbers import Integral, Real

_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?([eE][-+]?\d{1,2})?", re.ASCII)
_STATUS = re.compile(r"\w+(:\w+)+", re.ASCII)
_PLACES = 3
"""The decimals that the market allows by default (Allgemeine Festlegungen, 2.18.1)."""
_DIGITS = 35
"""The most digits that a quantity (DE6060) may have."""
_YEARS = range(1900, 9999)


class CellError(Exception):
    """Raised for a cell that cannot be used."""

    def __init__(self, expected: str, found: object, advice: str = "", code: str = "") -> None:
        super().__init__(f"expected {expected}, found {found}" + f"; {advice}" * bool(advice))
        self.code = code or "invalid-value"


def absent(value: object) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float):
        return value != value
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _text(value: object) -> str:
    """Convert a cell to text. It may be a number, as data frames read IDs and codes from CSV so."""
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise CellError("a str", _typed(value), code="wrong-type")
    text = str(value).strip()
    if not text.isprintable():
        raise CellError("printable text", repr(text))
    return text


def _time(value: object, ending: bool = False) -> datetime:
    if isinstance(value, str):
        with suppress(ValueError):
            value = datetime.fromisoformat(value)
    if not isinstance(value, datetime):
        raise CellError("a datetime with a time zone", _typed(value), code="wrong-type")
    if value.utcoffset() is None:
        advice = "without one, an hour of the autumn is ambiguous"
        raise CellError("a time zone", f"the naive {value.isoformat()}", advice)
    if value.year not in _YEARS:
        raise CellError(f"a year from {_YEARS[0]} to {_YEARS[-1]}", value.isoformat())
    utc = value.astimezone(UTC)
    if ending and utc.second == 59:
        utc = utc.replace(microsecond=0) + timedelta(seconds=1)
    if utc.second or utc.microsecond or getattr(utc, "nanosecond", 0):
        raise CellError("a whole minute", value.isoformat())
    if type(utc) is datetime:
        return utc
    return datetime(utc.year, utc.month, utc.day, utc.hour, utc.minute, tzinfo=UTC)


def _end(value: object) -> datetime:
    """Some exports give the last second of a period as its end: 08:14:59 for 08:15."""
    return _time(value, ending=True)


def number(value: object, *, floats: bool) -> Decimal:
    """Convert a cell to a `Decimal`. A float counts as the digits that Python prints for it."""
    if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
        value = Decimal(value)
    elif not isinstance(value, Decimal | bool) and isinstance(value, Integral):
        value = Decimal(int(value))
    inexact = isinstance(value, Real) and not isinstance(value, bool)
    if inexact and floats:
        value = Decimal(repr(float(value)))  # type: ignore[arg-type]
    if not isinstance(value, Decimal):
        advice = "say how to round it, as with round=3" * inexact
        raise CellError(
            "a Decimal, an int or a text like 1.25", _typed(value), advice, "wrong-type"
        )
    if not value.is_finite() or abs(value.adjusted()) > _DIGITS:
        raise CellError(f"a number of at most {_DIGITS} digits", value)
    return value


def spelled(value: Decimal) -> str:
    """Write a number as text, without the zeros after the third decimal that data frames add.

    A quotient that never ends is cut off, but stays too long to be sent.
    """
    whole, mark, places = format(value or value.copy_abs(), "f").partition(".")
    return whole + mark + places[:_PLACES] + places[_PLACES:].rstrip("0")[: 2 * _DIGITS]


def _statuses(value: object) -> tuple[str, ...]:
    items = value.split() if isinstance(value, str) else value
    statuses = tuple(items) if isinstance(items, Iterable) else (items,)
    for status in statuses:
        if not (isinstance(status, str) and _STATUS.fullmatch(status)):
            raise CellError("a category and a code such as Z32:Z92", repr(status))
    return tuple(map(str, statuses))


CONVERTERS: dict[str, Callable[[object], object]] = {
    "location": _text,
    "obis": _text,
    "start": _time,
    "end": _end,
    "unit": _text,
    "quality": _text,
    "statuses": _statuses,
}


def _typed(value: object) -> str:
    return f"the {type(value).__name__} {value!r:.60}"
