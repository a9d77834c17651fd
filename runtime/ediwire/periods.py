"""The values of DE2380 that Python's `datetime` module has no type for.

They are named tuples: light to import, hashable and ordered. Their ranges are checked when a
message is read, validated or written.
"""

from datetime import datetime, time
from typing import TYPE_CHECKING, Literal, NamedTuple


class MonthDay(NamedTuple):
    """Format 106: a day that comes back every year."""

    month: int
    day: int


class YearMonth(NamedTuple):
    """Format 610: a calendar month."""

    year: int
    month: int


class WeekRange(NamedTuple):
    """Format 104. Weeks 1 to 4 of a month begin on its days 1, 8, 15 and 22."""

    start_month: int
    start_week: int
    end_month: int
    end_week: int


class TimeRange(NamedTuple):
    """Format 501: two times of day, in legal German time."""

    start: time
    end: time


class Period(NamedTuple):
    """Format 719: two moments without zone."""

    start: datetime
    end: datetime


class Duration(NamedTuple):
    """Formats 801 to 806: a number of years, months, weeks, days, hours or minutes."""

    amount: int
    unit: Literal["years", "months", "weeks", "days", "hours", "minutes"]


class NoticePeriod(NamedTuple):
    """Format Z01 (ZZRB): `NoticePeriod(3, "M", "Q")` is three months to the end of a quarter."""

    amount: int
    unit: Literal["T", "W", "M"]
    """Days, weeks or months."""
    anchor: Literal["M", "Q", "H", "J", "T", "R"]
    """To the end of the month, quarter, half-year or year; to a stated date; or rolling."""


class LeapSecond(datetime):
    """Second 60 of formats 204 and 304. It counts as second 59, and is written as 60.

    What is computed from it by adding or subtracting is an ordinary `datetime`.
    """

    __slots__ = ()

    if not TYPE_CHECKING:

        def __add__(self, other):
            return datetime.combine(self.date(), self.timetz()) + other

        __radd__ = __add__

        def __sub__(self, other):
            return datetime.combine(self.date(), self.timetz()) - other
