"""German legal time, and the comparison of days and times as messages state them.

Summer time follows the rule in force since 1996, so that no time zone database is needed.
"""

import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Literal, TypeAlias

DAY_STARTS = {"Strom": 0, "Gas": 6}
"""The German hour at which each sector's day starts (Allgemeine Festlegungen 6.0a, chapter 3.1)."""

Hour: TypeAlias = int | Literal["recipient"]
"""The German hour at which a field's day starts. The recipient's sector may decide it."""

_WIRE = re.compile(r"(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?([+-]\d\d)?)?", re.ASCII)


@lru_cache(maxsize=64)
def _summer(year: int) -> tuple[datetime, datetime]:
    march, october = (datetime(year, month, 31, 1, tzinfo=UTC) for month in (3, 10))
    return _sunday_until(march), _sunday_until(october)


def _sunday_until(day: datetime) -> datetime:
    return day - timedelta(days=day.isoweekday() % 7)


def german_offset(instant: datetime) -> int:
    """The hours by which German legal time is ahead of UTC."""
    start, end = _summer(instant.year)
    return 2 if start <= instant < end else 1


def german_clock(moment: date) -> datetime:
    """Return what a clock in Germany shows at this time, or midnight for a plain date."""
    if not isinstance(moment, datetime):
        return datetime(moment.year, moment.month, moment.day)
    if moment.tzinfo is None:
        return moment
    return (moment.astimezone(UTC) + timedelta(hours=german_offset(moment))).replace(tzinfo=None)


@lru_cache(maxsize=8192)
def moment_of(value: str) -> date | None:
    """Parse a date in format 102, 203, 204, 303 or 304. A time with a zone is given in UTC."""
    match = _WIRE.fullmatch(value)
    if match is None:
        return None
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
    try:
        if not match[4]:
            return date(year, month, day)
        # A leap second stays in its minute.
        time = datetime(year, month, day, hour, minute, min(second, 59))
        if match[7]:
            time = time.replace(tzinfo=UTC) - timedelta(hours=int(match[7]))
            german_clock(time)
    except (ValueError, OverflowError):
        return None
    return time


def day_after(moment: date, days: int) -> date:
    """Return the day in Germany that is `days` later, but no later than Python's last date."""
    return date.fromordinal(min(german_clock(moment).toordinal() + days, date.max.toordinal()))


def comparable(left: date, right: date) -> tuple[date, date]:
    """Convert two dates or datetimes so that they can be compared with each other.

    If either is only a date, both become German dates. Otherwise, if either has no time zone, both
    become German clock times. Two datetimes with time zones are returned unchanged.
    """
    if not (isinstance(left, datetime) and isinstance(right, datetime)):
        return german_clock(left).date(), german_clock(right).date()
    if left.tzinfo and right.tzinfo:
        return left, right
    return german_clock(left), german_clock(right)


def distance(moments: list[date], amount: int, unit: str) -> tuple[object, object]:
    """The distance between the earliest and the latest, and the amount, in one measure.

    Hours are those of the German clock, and days those of the dates as they are written.
    """
    if unit == "days":
        days = [moment.toordinal() for moment in moments]
        return max(days) - min(days), amount
    clocks = [german_clock(moment) for moment in moments]
    first, last = min(clocks), max(clocks)
    if unit == "hours":
        return last - first, timedelta(hours=amount)
    months = (last.year - first.year) * 12 + last.month - first.month
    return (months, last.day, last.time()), (amount, first.day, first.time())
