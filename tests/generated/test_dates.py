"""Each DE2379 format: text, value and JSON."""

from datetime import UTC, date, datetime, time, timedelta, timezone

import pytest

from ediwire._json.dates import date_from_data, date_to_data
from ediwire.dates import FORMATS, as_read, write_date
from ediwire.fast import MISMATCHES, Dates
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

CET = timezone(timedelta(hours=1))
NOON, ONE = datetime(2024, 2, 29, 12), datetime(2024, 2, 29, 13)


@pytest.mark.parametrize(
    ("code", "text", "value", "data"),
    [
        ("102", "20240229", date(2024, 2, 29), "2024-02-29"),
        ("104", "05010604", WeekRange(5, 1, 6, 4), "05010604"),
        ("106", "0228", MonthDay(2, 28), "--02-28"),
        ("203", "202402291200", NOON, "2024-02-29T12:00:00"),
        ("204", "20240229120007", NOON.replace(second=7), "2024-02-29T12:00:07"),
        ("303", "202402291200+01", NOON.replace(tzinfo=CET), "2024-02-29T12:00:00+01:00"),
        ("303", "202402291200-00", NOON.replace(tzinfo=UTC), "2024-02-29T12:00:00-00:00"),
        (
            "304",
            "20161231235960+00",
            LeapSecond(2016, 12, 31, 23, 59, 59, tzinfo=UTC),
            "2016-12-31T23:59:60+00:00",
        ),
        ("401", "0615", time(6, 15), "06:15"),
        ("406", "-0330", timezone(-timedelta(minutes=210)), "-03:30"),
        ("501", "08001630", TimeRange(time(8), time(16, 30)), "08:00/16:30"),
        ("602", "2024", 2024, 2024),
        ("610", "202402", YearMonth(2024, 2), "2024-02"),
        (
            "719",
            "202402291200202402291300",
            Period(NOON, ONE),
            "2024-02-29T12:00:00/2024-02-29T13:00:00",
        ),
        ("802", "12", Duration(12, "months"), "P12M"),
        ("806", "15", Duration(15, "minutes"), "PT15M"),
        ("Z01", "03MQ", NoticePeriod(3, "M", "Q"), "03MQ"),
    ],
)
def test_both_ways(code, text, value, data):
    read = FORMATS[code].read(text)

    assert (read, type(read)) == (value, type(value))
    assert write_date(as_read(read), (code,), utc=True) == (text, code)
    assert date_to_data(text, code) == data
    assert write_date(as_read(date_from_data(data, code)), (code,), utc=True) == (text, code)


@pytest.mark.parametrize(
    "key",
    [
        "202302290000+00:303",
        "202413010000+00:303",
        "202401012400+00:303",
        "2024W0110000+00:303",
        "2024010²0000+00:303",
        "202401010000+15:303",
        "202401010000:303",
        "202401010000+00:203",
        "20240101:102",
    ],
)
def test_the_fast_reader_refuses_what_is_no_date_also_when_it_knows_the_time(key):
    dates = Dates("303")
    assert dates["202401010000\x0100:303"] == datetime(2024, 1, 1, tzinfo=UTC)
    assert dates["202401020000\x0100:303"] == datetime(2024, 1, 2, tzinfo=UTC)

    with pytest.raises(MISMATCHES):
        dates[key.replace("+", "\x01")]


def test_the_type_picks_the_format():
    codes = ("102", "203", "303", "802", "803")
    values = (
        NOON.date(),
        NOON,
        NOON.replace(tzinfo=UTC),
        Duration(1, "months"),
        Duration(1, "weeks"),
    )
    assert tuple(write_date(value, codes, utc=False)[1] for value in values) == codes


@pytest.mark.parametrize(
    ("code", "value"),
    [
        ("106", MonthDay(2, 30)),
        ("610", YearMonth(2024, 13)),
        ("610", YearMonth(202, 401)),
        ("802", Duration(-1, "months")),
        ("Z01", NoticePeriod(100, "M", "Q")),
        ("303", NOON.replace(tzinfo=timezone(timedelta(minutes=330)))),
        ("304", NOON.replace(microsecond=1, tzinfo=UTC)),
    ],
)
def test_nothing_is_rounded_to_fit(code, value):
    with pytest.raises(ValueError):
        write_date(value, (code,), utc=False)


def test_the_memory_of_dates_is_bounded():
    dates = Dates("102")
    for day in range(50_000):
        dates[f"{date(1900, 1, 1) + timedelta(day):%Y%m%d}:102"]
    assert len(dates) <= 40_000
