"""The market's calendar, against an independent reading of it."""

from datetime import UTC, date, datetime, timedelta

import pytest
from bdew_datetimes.periods import is_bdew_working_day
from dateutil.easter import easter

from edi_energy import add_working_days, is_working_day
from ediwire._deadlines.working_days import _easter
from ediwire.api import FrontDoor
from ediwire.catalog import Catalog


def test_every_day_from_2020_to_2035_is_as_in_bdew_datetimes():
    days = [date(2020, 1, 1) + timedelta(days=n) for n in range(5844)]
    assert days[-1] == date(2035, 12, 31)
    assert [day for day in days if is_working_day(day) != is_bdew_working_day(day)] == []


def test_easter_is_as_in_dateutil():
    assert [year for year in range(1583, 4100) if _easter(year) != easter(year)] == []


@pytest.mark.parametrize(
    ("day", "n", "expected"),
    [
        ("2026-04-02", 1, "2026-04-07"),
        ("2026-04-07", -1, "2026-04-02"),
        ("2026-12-23", 4, "2027-01-04"),
        ("2027-01-07", -3, "2026-12-30"),
        ("2026-11-14", 3, "2026-11-19"),
        ("2026-11-14", 0, "2026-11-14"),
    ],
)
def test_counting(day, n, expected):
    assert add_working_days(date.fromisoformat(day), n) == date.fromisoformat(expected)


def test_a_time_counts_as_its_german_day():
    assert is_working_day(datetime(2026, 12, 23, 22, 59, tzinfo=UTC))
    assert not is_working_day(datetime(2026, 12, 23, 23, 0, tzinfo=UTC))


@pytest.mark.parametrize("day", [None, "2026-12-23", datetime(2026, 12, 23)])
def test_what_is_no_certain_day_is_refused(day):
    with pytest.raises((TypeError, ValueError), match="day: expected a date"):
        is_working_day(day)


def test_a_package_without_the_data_says_so():
    earlier = FrontDoor(Catalog("support", []))
    with pytest.raises(LookupError, match="support knows no holidays; generate it again"):
        earlier.is_working_day(date(2026, 12, 26))
    assert earlier.last_day_to_send("55001", date(2026, 12, 1)) is None
