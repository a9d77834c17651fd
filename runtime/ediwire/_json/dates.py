"""Converts dates and times (DE2380) to JSON data and back, in ISO 8601 wherever that fits."""

import re
from datetime import date, datetime, time, timedelta, timezone

from ediwire.dates import FORMATS
from ediwire.periods import Duration, LeapSecond, MonthDay, Period, TimeRange, YearMonth

_MINUS_ZERO = timezone(timedelta(0), "-00")
_DURATIONS = {
    "801": "P{}Y",
    "802": "P{}M",
    "803": "P{}W",
    "804": "P{}D",
    "805": "PT{}H",
    "806": "PT{}M",
}


def date_to_data(text: str, code: str) -> str | int:
    """The JSON value for the wire text of a date in format `code`."""
    match value := FORMATS[code].read(text):
        case LeapSecond():
            iso = value.isoformat()
            return f"{iso[:17]}60{iso[19:]}"
        case datetime() if value.tzname() == "-00":
            return value.isoformat().replace("+00:00", "-00:00")
        case date():
            return value.isoformat()
        case time():
            return f"{value:%H:%M}"
        case timezone():
            return f"{text[:3]}:{text[3:]}"
        case MonthDay():
            return f"--{text[:2]}-{text[2:]}"
        case YearMonth():
            return f"{text[:4]}-{text[4:]}"
        case TimeRange(start, end):
            return f"{start:%H:%M}/{end:%H:%M}"
        case Period(start, end):
            return f"{start.isoformat()}/{end.isoformat()}"
        case Duration(amount):
            return _DURATIONS[code].format(amount)
        case int():
            return value
    return text


def date_from_data(data: object, code: str) -> object:
    """Reverse `date_to_data`. Raise `ValueError` if the data does not fit the format."""
    date_format = FORMATS[code]
    if date_format.type is int and type(data) is int:
        return date_format.read(f"{data:04}")
    if not isinstance(data, str) or date_format.type is int:
        raise ValueError
    if date_format.type is datetime:
        return _moment(data)
    if date_format.type is Period:
        start, end = data.split("/")
        return Period(_moment(start), _moment(end))
    if date_format.type is timezone:
        text = data.replace(":", "")
    elif date_format.type in (date, time, MonthDay, YearMonth, TimeRange, Duration):
        text = re.sub("[^0-9]", "", data)
    else:
        text = data
    if date_to_data(text, code) != data:
        raise ValueError
    return date_format.read(text)


def _moment(data: str) -> datetime:
    if len(data) < len("2024-01-01T00:00"):
        raise ValueError
    leap = data[16:19] == ":60"
    value = LeapSecond.fromisoformat(f"{data[:17]}59{data[19:]}") if leap else None
    moment = value or datetime.fromisoformat(data)
    return moment.replace(tzinfo=_MINUS_ZERO) if data.endswith("-00:00") else moment
