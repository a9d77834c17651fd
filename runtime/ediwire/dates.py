"""Converts a date or time (DE2380) between text and Python, as its format code (DE2379) says.

Readers and writers raise `ValueError` with the cause. A writer raises `TypeError` for a value whose
type belongs to another format, which is how the value's type picks the code.
"""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache, partial
from typing import Literal, NamedTuple, TypeVar, cast

from ediwire.periods import (
    Duration,
    LeapSecond,
    MonthDay,
    NoticePeriod,
    Period,
    TimeRange,
    WeekRange,
    YearMonth,
)

T = TypeVar("T")
_Unit = Literal["years", "months", "weeks", "days", "hours", "minutes"]
_HOUR = timedelta(hours=1)
_READ_ZONES = {n * _HOUR: timezone(n * _HOUR, f"UTC{n:+03}") for n in range(-14, 15) if n}
_READ_NAMES = frozenset(("-00", *(zone.tzname(None) for zone in _READ_ZONES.values())))


class DateFormat(NamedTuple):
    """One format code of DE2379: its picture, its Python type, and how to read and write it."""

    picture: str
    type: type
    kind: str
    """The name of the Python type. A value alone cannot choose between formats of one kind."""
    read: Callable[[str], object]
    write: Callable[[object], str]


def write_date(value: object, codes: tuple[str, ...], utc: bool) -> tuple[str, str]:
    """The text of `value` and the first of `codes` that takes its type.

    With `utc`, a time is converted unless its offset came from a file (`as_read`).
    """
    if utc and isinstance(value, datetime) and value.tzinfo is not UTC:
        value = _for_a_guide_in_utc(value)
    for code in codes:
        try:
            return FORMATS[code].write(value), code
        except TypeError:
            continue
    raise TypeError(" or ".join(dict.fromkeys(FORMATS[code].kind for code in codes)))


def as_read(value: T) -> T:
    """Marks a time's offset as one that a file stated, so that it is written back.

    The mark is the zone's name, which stays with the value through copies and pickles.
    """
    if isinstance(value, datetime) and value.tzinfo is not UTC:
        offset = value.utcoffset()
        if offset in _READ_ZONES:
            return value.replace(tzinfo=_READ_ZONES[offset])
    return value


def _for_a_guide_in_utc(value: datetime) -> datetime:
    zone = value.tzinfo
    if zone is None or (isinstance(zone, timezone) and zone.tzname(None) in _READ_NAMES):
        return value
    if value.utcoffset() is None:
        raise ValueError("its zone gives no offset")
    try:
        moment = value.astimezone(UTC)
    except OverflowError as error:
        raise ValueError(str(error)) from None
    return LeapSecond.combine(moment, moment.timetz()) if isinstance(value, LeapSecond) else moment


def as_datetime(value: date | None) -> datetime | None:
    """A day without a time counts as its midnight."""
    if value is None or isinstance(value, datetime):
        return value
    return datetime(value.year, value.month, value.day)


def _numbers(text: str, *widths: int) -> list[int]:
    if len(text) != sum(widths) or not (text.isascii() and text.isdigit()):
        raise ValueError(f"it takes {sum(widths)} digits")
    numbers, start = [], 0
    for width in widths:
        numbers.append(int(text[start : start + width]))
        start += width
    return numbers


def _of(kind: type[T], value: object) -> T:
    if not isinstance(value, kind):
        raise TypeError
    return value


def _read_day(text: str) -> date:
    return date(*_numbers(text, 4, 2, 2))


def _write_day(value: object) -> str:
    if isinstance(value, datetime):
        raise TypeError
    day = _of(date, value)
    return f"{day.year:04}{day.month:02}{day.day:02}"


@cache
def _zone(text: str) -> timezone:
    if not re.fullmatch(r"[+-](?:0[0-9]|1[0-4])", text):
        raise ValueError("the offset is a sign and two digits, 14 hours at most")
    # The name keeps the sign of a zero offset for writing.
    return timezone(timedelta(0), text) if text == "-00" else timezone(int(text) * _HOUR)


def _read_moment(seconds: bool, zoned: bool, text: str) -> datetime:
    digits = 14 if seconds else 12
    if len(text) != digits + 3 * zoned:
        raise ValueError(f"it takes {digits} digits" + " and an offset" * zoned)
    zone = _zone(text[digits:]) if zoned else None
    (number,) = _numbers(text[:12], 12)
    year, month, day = number // 10**8, number // 10**6 % 100, number // 10**4 % 100
    hour, minute = number // 100 % 100, number % 100
    second = _numbers(text[12:14], 2)[0] if seconds else 0
    if second == 60:
        return LeapSecond(year, month, day, hour, minute, 59, tzinfo=zone)
    return datetime(year, month, day, hour, minute, second, tzinfo=zone)


def _write_moment(seconds: bool, zoned: bool, value: object) -> str:
    if not isinstance(value, datetime) or (value.tzinfo is not None) != zoned:
        raise TypeError
    if value.microsecond or getattr(value, "nanosecond", 0) or (value.second and not seconds):
        lost, cut = ("fractions of a second", "") if seconds else ("seconds", "second=0, ")
        cut += "microsecond=0" + ", nanosecond=0" * bool(getattr(value, "nanosecond", 0))
        raise ValueError(f"it has no place for {lost}; cut them with .replace({cut})")
    day = value.year * 10_000 + value.month * 100 + value.day
    text = str(day * 10_000 + value.hour * 100 + value.minute).zfill(12)
    if seconds:
        leap = isinstance(value, LeapSecond) and value.second == 59
        text += "60" if leap else f"{value.second:02}"
    if not zoned:
        return text
    if value.tzinfo is UTC:
        return text + "+00"
    offset = value.utcoffset()
    if offset is None or offset % _HOUR or abs(offset) > 14 * _HOUR:
        raise ValueError("the offset must be whole hours, 14 at most")
    return text + ("-00" if value.tzname() == "-00" and not offset else f"{offset // _HOUR:+03}")


def _read_time(text: str) -> time:
    hour, minute = _numbers(text, 2, 2)
    return time(hour, minute)


def _write_time(value: object) -> str:
    clock = _of(time, value)
    if clock.second or clock.microsecond or clock.tzinfo:
        raise ValueError("it has no place for seconds or a zone")
    return f"{clock.hour:02}{clock.minute:02}"


def _read_offset(text: str) -> timezone:
    if not re.fullmatch(r"[+-](?:0[0-9]|1[0-4])[0-5][0-9]", text):
        raise ValueError("it takes a sign, hours and minutes")
    offset = timedelta(hours=int(text[:3]), minutes=int(text[0] + text[3:]))
    return timezone(offset, text) if text == "-0000" else timezone(offset)


def _write_offset(value: object) -> str:
    zone = _of(timezone, value)
    offset = zone.utcoffset(None)
    minutes, rest = divmod(abs(offset), timedelta(minutes=1))
    if rest:
        raise ValueError("it has no place for seconds")
    sign = "-" if offset < timedelta(0) or zone.tzname(None) == "-0000" else "+"
    return _checked(_read_offset, f"{sign}{minutes // 60:02}{minutes % 60:02}")


def _checked(read: Callable[[str], object], text: str) -> str:
    read(text)
    return text


def _write_numbers(
    kind: type[tuple[int, ...]], read: Callable[[str], object], widths: str, value: object
) -> str:
    parts = zip(_of(kind, value), widths, strict=True)
    text = "".join(str(number).zfill(int(width)) for number, width in parts)
    if read(text) != value:
        raise ValueError("its parts must be integers")
    return text


def _read_month_day(text: str) -> MonthDay:
    month, day = _numbers(text, 2, 2)
    date(2000, month, day)
    return MonthDay(month, day)


def _read_year_month(text: str) -> YearMonth:
    year, month = _numbers(text, 4, 2)
    date(year, month, 1)
    return YearMonth(year, month)


def _read_weeks(text: str) -> WeekRange:
    weeks = WeekRange(*_numbers(text, 2, 2, 2, 2))
    if not all(1 <= month <= 12 for month in weeks[::2]):
        raise ValueError("month must be in 1..12")
    if not all(1 <= week <= 4 for week in weeks[1::2]):
        raise ValueError("week must be in 1..4")
    return weeks


def _read_year(text: str) -> int:
    return date(_numbers(text, 4)[0], 1, 1).year


def _write_year(value: object) -> str:
    if isinstance(value, bool):
        raise TypeError
    return _checked(_read_year, f"{_of(int, value):04}")


def _read_times(text: str) -> TimeRange:
    _numbers(text, 8)
    return TimeRange(_read_time(text[:4]), _read_time(text[4:]))


def _write_times(value: object) -> str:
    return "".join(_write_time(clock) for clock in _of(TimeRange, value))


def _read_period(text: str) -> Period:
    _numbers(text, 24)
    return Period(_read_moment(False, False, text[:12]), _read_moment(False, False, text[12:]))


def _write_period(value: object) -> str:
    return "".join(_write_moment(False, False, moment) for moment in _of(Period, value))


def _read_duration(unit: _Unit, text: str) -> Duration:
    if not re.fullmatch("[0-9]{1,35}", text):
        raise ValueError(f"it takes a whole number of {unit}")
    return Duration(int(text), unit)


def _write_duration(unit: _Unit, value: object) -> str:
    duration = _of(Duration, value)
    if duration.unit != unit:
        raise TypeError
    return _checked(partial(_read_duration, unit), repr(duration.amount))


def _read_notice(text: str) -> NoticePeriod:
    if not re.fullmatch("[0-9]{2}[TWM][MQHJTR]", text):
        raise ValueError("it takes two digits, one of T, W, M and one of M, Q, H, J, T, R")
    unit = cast(Literal["T", "W", "M"], text[2])
    return NoticePeriod(int(text[:2]), unit, cast(Literal["M", "Q", "H", "J", "T", "R"], text[3]))


def _write_notice(value: object) -> str:
    notice = _of(NoticePeriod, value)
    return _checked(_read_notice, f"{notice.amount!r:0>2}{notice.unit}{notice.anchor}")


def _moment(picture: str) -> DateFormat:
    options = "SS" in picture, "ZZZ" in picture
    kind = "datetime with zone" if options[1] else "datetime without zone"
    return DateFormat(
        picture, datetime, kind, partial(_read_moment, *options), partial(_write_moment, *options)
    )


def _numbered(
    picture: str, kind: type[tuple[int, ...]], read: Callable[[str], object], widths: str
) -> DateFormat:
    write = partial(_write_numbers, kind, read, widths)
    return DateFormat(picture, kind, kind.__name__, read, write)


def _duration(unit: _Unit) -> DateFormat:
    read, write = partial(_read_duration, unit), partial(_write_duration, unit)
    return DateFormat(unit, Duration, f"Duration in {unit}", read, write)


FORMATS: dict[str, DateFormat] = {
    "102": DateFormat("CCYYMMDD", date, "date", _read_day, _write_day),
    "104": _numbered("MMWWMMWW", WeekRange, _read_weeks, "2222"),
    "106": _numbered("MMDD", MonthDay, _read_month_day, "22"),
    "203": _moment("CCYYMMDDHHMM"),
    "204": _moment("CCYYMMDDHHMMSS"),
    "303": _moment("CCYYMMDDHHMMZZZ"),
    "304": _moment("CCYYMMDDHHMMSSZZZ"),
    "401": DateFormat("HHMM", time, "time", _read_time, _write_time),
    "406": DateFormat("ZHHMM", timezone, "timezone", _read_offset, _write_offset),
    "501": DateFormat("HHMMHHMM", TimeRange, "TimeRange", _read_times, _write_times),
    "602": DateFormat("CCYY", int, "int", _read_year, _write_year),
    "610": _numbered("CCYYMM", YearMonth, _read_year_month, "42"),
    "719": DateFormat("CCYYMMDDHHMM twice", Period, "Period", _read_period, _write_period),
    "801": _duration("years"),
    "802": _duration("months"),
    "803": _duration("weeks"),
    "804": _duration("days"),
    "805": _duration("hours"),
    "806": _duration("minutes"),
    "Z01": DateFormat("ZZRB", NoticePeriod, "NoticePeriod", _read_notice, _write_notice),
}
