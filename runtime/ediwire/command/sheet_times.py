"""The times in a spreadsheet: their spellings, and which moment a German clock time means."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta, timezone
from itertools import groupby, pairwise
from typing import NamedTuple

from ediwire._german_time import german_offset
from ediwire._load_profiles.cells import CellError
from ediwire.market.meter_values import day_start

_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "MEZ": 1, "CET": 1, "MESZ": 2, "CEST": 2}
_ZONE = rf"{'|'.join(_ZONES)}|[-+]\d\d(?::?\d\d)?"
_LEGAL_TIME = ("europe/berlin", "europe/vienna")
_ZONE_NAME = re.compile(rf"(?<![a-z])({'|'.join(_ZONES.keys() - {'Z'})})(?![a-z])", re.IGNORECASE)
_DAY = (
    r"(?:(?P<d>\d\d?)\.(?P<m>\d\d?)\.(?P<y>\d{4}|\d\d)"
    r"|(?P<Y>\d{4})[-/](?P<M>\d\d?)[-/](?P<D>\d\d?))"
)
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?:0+|(?<=59.)9+))?)?"
    rf"(?: ?(?P<half>[AP]M))?(?: UHR)? *(?P<zone>{_ZONE})?"
)
_TIME = re.compile(rf"{_DAY}(?:(?:T|,? +){_CLOCK})?", re.ASCII | re.IGNORECASE)
CLOCK = re.compile(_CLOCK, re.ASCII | re.IGNORECASE)
_MIDNIGHT = re.compile(r"[T ]0?0:00(:00)?$")
_TWO_CLOCKS = re.compile(r"(?<![^ ])(\d\d?):(\d\d)(:\d\d)? ?(-) ?(\d\d?):(\d\d)(?(3):\d\d)$")
_HOUR, _ONE_DAY = timedelta(hours=1), timedelta(days=1)
_SUMMER, _WINTER = timezone(2 * _HOUR), timezone(_HOUR)
_LATE_DATE = ("a new date after midnight", "the same", "give calendar days, not gas days")
_MOST_DOUBLED = 2 * 61
"""The most rows in the hour that occurs twice when summer time ends, at one a minute."""


class Times(NamedTuple):
    """What a row says about its period. A time without a zone is German legal time."""

    start: datetime | None
    end: datetime | None
    by_date: bool = False
    """Whether the day stands in a column of its own."""


def zone_of(text: str | None) -> timezone | None:
    """Parse a zone's name or offset, or raise `ValueError`. `None` means German legal time."""
    if not text or text.lower() in _LEGAL_TIME:
        return None
    if text.upper() in _ZONES:
        return timezone(_ZONES[text.upper()] * _HOUR)
    if not re.fullmatch(_ZONE, text):
        expected = "UTC, MEZ, Europe/Berlin or an offset like +01:00"
        raise ValueError(f"expected {expected}, found {text!r}")
    return timezone(datetime.fromisoformat(f"2000-01-01T00:00{text}").utcoffset() or timedelta())


def zones_in(text: str) -> set[str]:
    """The names of zones in a heading or title, such as `UTC`."""
    return {name.upper() for name in _ZONE_NAME.findall(text)}


def differs_from_legal_time(clock: datetime, zones: set[str]) -> bool:
    """Whether a time is another moment in the zones that a file names than on a German clock."""
    hours = {_ZONES[name] for name in zones}
    if hours == {1}:
        return german_offset(clock.replace(tzinfo=_WINTER).astimezone(UTC)) != 1
    return 0 in hours


def split_period(cell: str) -> tuple[str, str]:
    """The start and the end in a cell such as `08:00 - 08:15`. Without a dash the end is empty.

    `08:00-08:15` looks like a time with an offset. It is a period if it lasts at most an hour.
    """
    cell = cell.replace("–", "-")
    if match := _TWO_CLOCKS.search(cell):
        hour, minute, end_hour, end_minute = map(int, match.group(1, 2, 5, 6))
        if 0 < ((end_hour - hour) * 60 + end_minute - minute) % (24 * 60) <= 60:
            return cell[: match.start(4)].strip(), cell[match.end(4) :].strip()
    start, _, end = cell.partition(" - ")
    return start, end


def read_time(cell: str, row: dict[str, str], zone: timezone | None, ending: bool) -> datetime:
    """The time as it is written, on the row's `date` if it has no day of its own."""
    expected = "a time like 01.11.2026 11:00 or 2026-11-01T11:00+01:00"
    if "-" in cell[-9:] and all(split_period(cell)):
        advice = "for a period, give its heading to both --column start= and --column end="
        raise CellError(expected, repr(cell), advice)
    if CLOCK.fullmatch(cell):
        if not row.get("date"):
            raise CellError(
                expected, repr(cell), "name the day's column with --column date=HEADING"
            )
        cell = f"{_MIDNIGHT.sub('', row['date'])} {cell}"
    match = _TIME.fullmatch(cell)
    if not match:
        raise CellError(expected, repr(cell))
    if not match["hour"] and day_start(row.get("obis")):
        raise CellError("a time of day", repr(cell), "the gas day begins at 06:00")
    year, month, day = map(int, match.group(*("ymd" if match["y"] else "YMD")))
    hour, minute, second = (int(part or 0) for part in match.group("hour", "minute", "second"))
    if match["half"] and 1 <= hour <= 12:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    late = (hour, minute, second) == (24, 0, 0)
    try:
        zone = zone_of(match["zone"]) if match["zone"] else zone
        clock = datetime(year + 2000 * (year < 100), month, day, hour * (not late), minute, second)
        clock += timedelta(days=late, seconds=ending and second == 59)
    except (ValueError, OverflowError):
        raise CellError(expected, repr(cell)) from None
    if not 1900 <= clock.year < 9999:
        raise CellError(expected, repr(cell))
    return clock.replace(tzinfo=zone)


def periods(series: Sequence[Times]) -> tuple[list[Times], list[tuple[int, str, CellError]]]:
    """The rows of one series, in the file's order, with a zone for each time.

    The second list has the index and the column of each time that cannot be settled.
    """
    faults = [(index, "date", CellError(*_LATE_DATE)) for index in _late_dates(series)]
    series = list(_past_midnight(series))
    readings = [_moments(row.start or row.end, ending=not row.start) for row in series]
    _settle_by_order(readings)
    settled = []
    for index, (row, moments) in enumerate(zip(series, readings, strict=True)):
        start = end = None
        try:
            if row.start:
                start = _only(row.start, moments)
            if row.end:
                end = _end_after(start, row.end) if start else _only(row.end, moments)
        except CellError as error:
            faults.append((index, "start" if row.start and not start else "end", error))
        settled.append(Times(start, end))
    return settled, faults


def _late_dates(series: Sequence[Times]) -> Iterator[int]:
    """The rows at midnight after which the date stays the same, as it does in a gas day."""
    clocks = [
        None if start and end and not by_date else start or end for start, end, by_date in series
    ]
    for index, (before, clock, after) in enumerate(
        zip(clocks, clocks[1:], clocks[2:], strict=False), 1
    ):
        if before and clock and after and not (clock.hour or clock.minute):
            hours = sorted((before.hour, after.hour))
            if before.date() == after.date() and hours[0] <= 1 and hours[1] == 23:
                yield index


def _past_midnight(series: Sequence[Times]) -> Iterator[Times]:
    """Move a time of 00:00 to the next day where an export kept the old date for it.

    Such a row stands next to the 23:45 of the same date.
    """
    clocks = [row.start or row.end for row in series]
    for index, (start, end, by_date) in enumerate(series):
        if (by_date or not (start and end)) and _is_midnight_beside_23(clocks, index):
            start, end = start and start + _ONE_DAY, end and end + _ONE_DAY
        if start and end and start.date() == end.date() and not (end.hour or end.minute):
            end += _ONE_DAY * (by_date or start.hour == 23)
        yield Times(start, end)


def _is_midnight_beside_23(clocks: Sequence[datetime | None], index: int) -> bool:
    """Tell whether this time is 00:00, and a neighbour lies in the last hour of the same date."""
    clock = clocks[index]
    if not clock or clock.hour or clock.minute:
        return False
    beside = filter(None, clocks[max(index - 1, 0) : index + 2])
    return any(other.date() == clock.date() and other.hour == 23 for other in beside)


def _moments(clock: datetime | None, ending: bool) -> list[datetime]:
    """What a time can mean, the earlier first. An end may be read off the clock as it changes."""
    if clock is None or clock.tzinfo:
        return [clock] if clock else []
    found = []
    for zone, hours in ((_SUMMER, 2), (_WINTER, 1)):
        moment = clock.replace(tzinfo=zone)
        utc = moment.astimezone(UTC)
        if hours in (german_offset(utc), german_offset(utc - timedelta(seconds=ending))):
            found.append(moment)
    return found


def _settle_by_order(readings: list[list[datetime]]) -> None:
    """Chooses summer or winter time for each run of rows in the doubled hour, if its order can.

    Together with the rows before and after it, the run must rise throughout or fall throughout.
    Of the choices that do, the one with the shortest span leaves no gap.
    """
    for doubled, group in groupby(range(len(readings)), lambda index: len(readings[index]) == 2):
        run = list(group)
        if not doubled or len(run) > _MOST_DOUBLED:
            continue
        before = readings[run[0] - 1][:1] if run[0] else []
        after = readings[run[-1] + 1][:1] if run[-1] + 1 < len(readings) else []
        spans: dict[tuple[datetime, ...], timedelta] = {}
        for change in range(len(run) + 1):
            for falling in (False, True):
                choice = tuple(readings[i][(n >= change) != falling] for n, i in enumerate(run))
                times = [*before, *choice, *after][:: -1 if falling else 1]
                if all(
                    timedelta() < later - earlier <= _HOUR for earlier, later in pairwise(times)
                ):
                    spans[choice] = times[-1] - times[0]
        best = [choice for choice, span in spans.items() if span == min(spans.values())]
        if len(best) == 1:
            for index, moment in zip(run, best[0], strict=True):
                readings[index] = [moment]


def _end_after(start: datetime, clock: datetime) -> datetime:
    moments = _moments(clock, True)
    near = [moment for moment in moments if timedelta() < moment - start <= _HOUR]
    return _only(clock, near or _moments(clock, False) or moments)


def _only(clock: datetime, moments: list[datetime]) -> datetime:
    if len(moments) == 1:
        return moments[0]
    shown = f"{clock:%d.%m.%Y %H:%M}"
    if not moments:
        advice = "if the file ignores summer time, give --zone MEZ or --zone UTC"
        raise CellError("a German time", f"{shown}, which the clock change skips", advice)
    found = f"{shown}, which occurs twice at the clock change, and the rows' order does not decide"
    raise CellError("one moment", found, "add +02:00 for the first or +01:00 for the second")
