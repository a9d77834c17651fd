"""The values of DE2380 that Python's `datetime` module has no type for.

They are named tuples: light to import, hashable and ordered. Their ranges are checked when a
message is read, validated or written.
"""

from datetime import datetime, time
from typing import TYPE_CHECKING, Literal, NamedTuple


class MonthDay(NamedTuple):
    """A day that comes back every year, given as `month` and `day` (date format 106)."""

    month: int
    day: int


class YearMonth(NamedTuple):
    """A calendar month, given as `year` and `month` (date format 610)."""

    year: int
    month: int


class WeekRange(NamedTuple):
    """A part of the year, from one week of a month to another (date format 104).

    Weeks 1 to 4 of a month begin on its days 1, 8, 15 and 22.
    """

    start_month: int
    start_week: int
    end_month: int
    end_week: int


class TimeRange(NamedTuple):
    """A part of the day from `start` to `end`, in legal German time (date format 501)."""

    start: time
    end: time


class Period(NamedTuple):
    """The time from `start` to `end`, both without a time zone (date format 719)."""

    start: datetime
    end: datetime


class Duration(NamedTuple):
    """A length of time, given as an `amount` of one `unit` (date formats 801 to 806)."""

    amount: int
    unit: Literal["years", "months", "weeks", "days", "hours", "minutes"]


class NoticePeriod(NamedTuple):
    """The notice that must be given to end a contract (date format Z01).

    For example, `NoticePeriod(3, "M", "Q")` is three months to the end of a quarter.
    """

    amount: int
    """The number of days, weeks or months."""
    unit: Literal["T", "W", "M"]
    """The unit of `amount`: `T` for days, `W` for weeks or `M` for months."""
    anchor: Literal["M", "Q", "H", "J", "T", "R"]
    """When the contract can end.

    `M`, `Q`, `H` and `J` mean the end of a month, quarter, half-year and year. `T` means a stated
    date, and `R` a rolling period.
    """


class LeapSecond(datetime):
    """A `datetime` whose second is written as 60, which date formats 204 and 304 allow.

    In Python it counts as second 59. Adding to it or subtracting from it gives an ordinary result.
    """

    __slots__ = ()

    if not TYPE_CHECKING:

        def __add__(self, other):
            return datetime.combine(self.date(), self.timetz()) + other

        __radd__ = __add__

        def __sub__(self, other):
            return datetime.combine(self.date(), self.timetz()) - other
