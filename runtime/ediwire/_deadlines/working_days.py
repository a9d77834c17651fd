"""The market's working days: Monday to Friday, except the holidays that the package lists."""

from datetime import date, timedelta
from functools import lru_cache

from ediwire._deadlines.rules import Holiday, rules_of


def is_working_day(package: str, day: date) -> bool:
    return day not in _holidays(package, day.year) and day.isoweekday() <= 5


def add_working_days(package: str, day: date, count: int) -> date:
    """The working day that lies `count` working days after a day, which is not counted itself."""
    step = timedelta(days=1 if count > 0 else -1)
    for _ in range(abs(count)):
        day += step
        while not is_working_day(package, day):
            day += step
    return day


@lru_cache(maxsize=256)
def _holidays(package: str, year: int) -> frozenset[date]:
    holidays = rules_of(package).holidays
    if not holidays:
        raise LookupError(f"{package} knows no holidays; generate it again with this miggen")
    days = ((each, _day_in(year, each)) for each in holidays)
    return frozenset(day for each, day in days if each.first_day <= day <= each.last_day)


def _day_in(year: int, holiday: Holiday) -> date:
    if holiday.after_easter is not None:
        return _easter(year) + timedelta(days=holiday.after_easter)
    day = date(year, holiday.month, holiday.day)
    return day if holiday.weekday_before is None else _last_before(day, holiday.weekday_before)


def _last_before(day: date, weekday: int) -> date:
    return day - timedelta(days=(day.isoweekday() - weekday - 1) % 7 + 1)


def _easter(year: int) -> date:
    """The Sunday after the first full moon of spring, by Gauss's rule in Lichtenberg's form."""
    century, cycle = year // 100, year % 19
    shift = 15 + (3 * century + 3) // 4 - (8 * century + 13) // 25
    moon = (19 * cycle + shift) % 30
    full_moon = date(year, 3, 21) + timedelta(days=moon - (moon + cycle // 11) // 29)
    return _last_before(full_moon + timedelta(days=8), 7)
