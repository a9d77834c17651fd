"""Format versions: the sets of guides to which the whole market switches at German midnight."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta

from ediwire._german_time import DAY_STARTS, german_clock


@dataclass(frozen=True, kw_only=True)
class FormatVersion:
    """The set of guides that the whole market uses from `start` until the day before `end`."""

    name: str
    """The name, such as `FV2610`. It tells the planned year and month; `start` may be later."""
    start: date
    """The first day on which it is in force."""
    end: date | None
    """The day on which the next one starts, or `None` if the calendar has no next one yet."""
    versions: Mapping[str, str] = field(repr=False, hash=False)
    """The version of each MIG: `{"MSCONS": "2.5", "UTILMD Strom": "S2.2", ...}`."""
    handbooks: Mapping[str, str] = field(repr=False, hash=False)
    """The version of each AHB: `{"MSCONS": "3.2", "UTILMD Strom": "2.2", ...}`."""


def german_day(moment: date | None, argument: str) -> date:
    """Return the day in Germany that a caller means, or today. Errors name the `argument`."""
    if moment is None:
        moment = datetime.now(UTC)
    if not isinstance(moment, date):
        raise TypeError(f"{argument}: expected a date or datetime, found {type(moment).__name__}")
    if isinstance(moment, datetime) and moment.utcoffset() is None:
        raise ValueError(f"{argument}: expected a date, or a datetime with a time zone")
    return day_of(moment)


def moment_or_now(moment: datetime | None, argument: str) -> datetime:
    """Return a caller's time, which must have a zone, or now. Errors name the `argument`."""
    if moment is None:
        return datetime.now(UTC)
    expected = f"{argument}: expected a datetime with a time zone"
    if not isinstance(moment, datetime):
        raise TypeError(f"{expected}, found {type(moment).__name__}")
    if moment.utcoffset() is None:
        raise ValueError(expected)
    return moment


def day_of(moment: date) -> date:
    """Return the day in Germany. A time without a zone, as older guides have it, is German time."""
    try:
        return german_clock(moment).date()
    except OverflowError:
        return date(moment.year, moment.month, moment.day)


def in_force(calendar: Sequence[FormatVersion], day: date) -> FormatVersion | None:
    """Return the format version in force on a day, or `None` if the calendar starts later."""
    return next((each for each in reversed(calendar) if each.start <= day), None)


def gas_day_of(moment: date) -> date:
    """The gas day, which starts at 06:00 German time. A plain date is that day."""
    day = day_of(moment)
    if isinstance(moment, datetime) and date.min < day < date.max:
        return day - timedelta(days=german_clock(moment).hour < DAY_STARTS["Gas"])
    return day
