"""The market's holidays and deadlines, which stand in no guide's table: `deadlines.json`.

docs/how-to/deadlines.md explains the fields. `ediwire._deadlines.rules` has the same, but for the
sources.
"""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta

from miggen.base import jsonfile
from miggen.base.jsonfile import Record

FILE_NAME = "deadlines.json"
FORMAT = 1

_Weekday = Annotated[int, Meta(ge=1, le=7)]
_Qualifier = Annotated[str, Meta(pattern="^[A-Z0-9]{1,3}$")]


class Holiday(Record, frozen=True, kw_only=True):
    """A day that is no working day. One that happens once has the same first and last day."""

    name: str
    source: str
    second_hand: bool = False
    month: int = 0
    day: int = 0
    weekday_before: _Weekday | None = None
    after_easter: Annotated[int, Meta(ge=-80, le=240)] | None = None
    first_day: date | None = None
    last_day: date | None = None

    def __post_init__(self) -> None:
        if self.after_easter is None:
            try:
                date(2001, self.month, self.day)
            except ValueError:
                raise ValueError("give a month and day of every year, or after_easter") from None
        elif self.month or self.day or self.weekday_before:
            raise ValueError("after_easter goes with no month, day or weekday_before")


class Deadline(Record, frozen=True, kw_only=True):
    """By when something must be sent, according to one source."""

    of: Literal["CONTRL", "APERAK", "answer", "sending"]
    source: str
    second_hand: bool = False
    first_day: date
    last_day: date | None = None
    use_cases: tuple[str, ...] = ()
    message_types: tuple[str, ...] = ()
    sector: Literal["Strom", "Gas"] | None = None
    weekday: _Weekday | None = None
    if_ahead: _Qualifier | None = None
    counted_from: _Qualifier | None = None
    minutes: Annotated[int, Meta(gt=0)] | None = None
    working_days: int = 0
    days: int = 0
    hour: Annotated[int, Meta(ge=0, le=24)] = 24

    def __post_init__(self) -> None:
        by_days = self.working_days or self.days or self.hour != 24 or self.counted_from
        if bool(by_days) == bool(self.minutes):
            raise ValueError("give either minutes, or any of working_days, days and hour")
        if self.of in ("answer", "sending") and not self.use_cases:
            raise ValueError(f"a deadline of {self.of} needs use_cases")
        if self.of != "answer" and (self.if_ahead or self.counted_from):
            raise ValueError("only a deadline of an answer can have if_ahead or counted_from")
        timed = self.minutes or self.hour != 24
        if self.of == "sending" and (timed or self.sector or self.weekday or self.message_types):
            raise ValueError("a deadline of sending goes by use_cases, working_days and days alone")


class DeadlinesFile(Record, frozen=True, kw_only=True):
    """The content of `deadlines.json`. Where several deadlines apply, the last one counts."""

    format: int
    holidays: tuple[Holiday, ...] = ()
    deadlines: tuple[Deadline, ...] = ()


NO_DEADLINES = DeadlinesFile(format=FORMAT)


def deadlines_in(lookup: Sequence[Path]) -> DeadlinesFile:
    """Loads the shipped holidays and deadlines, followed by the user's own."""
    files = jsonfile.load_each(lookup, FILE_NAME, DeadlinesFile, FORMAT, "a file of deadlines")
    return DeadlinesFile(
        format=FORMAT,
        holidays=tuple(each for file in files for each in file.holidays),
        deadlines=tuple(each for file in files for each in file.deadlines),
    )


def in_english(file: DeadlinesFile, use_case: str, day: date) -> list[str]:
    """Returns a sentence, with its source, for each deadline of a use case that is in force on a
    day.
    """
    rules = {
        (rule.of, rule.sector, rule.weekday, rule.if_ahead): rule
        for rule in file.deadlines
        if use_case in rule.use_cases and rule.first_day <= day <= (rule.last_day or date.max)
    }
    return [_sentence(rule) for rule in rules.values()]


def _sentence(rule: Deadline) -> str:
    what = "It must be sent" if rule.of == "sending" else f"The {rule.of} is due"
    limits = (
        rule.sector and f" in the sector {rule.sector}",
        rule.weekday and f" if it arrives on day {rule.weekday} of the week",
        rule.if_ahead and f" if DTM+{rule.if_ahead} lies ahead",
    )
    source = rule.source + ", second-hand" * rule.second_hand
    return f"{what} {_time(rule)}{''.join(each for each in limits if each)} ({source})."


def _time(rule: Deadline) -> str:
    if rule.minutes:
        return f"within {rule.minutes} minutes"
    day = "the day on which it takes effect" if rule.of == "sending" else "the day of receipt"
    if rule.counted_from:
        day = f"the day in DTM+{rule.counted_from}"
    for count, unit in ((rule.working_days, "working day"), (rule.days, "day")):
        if count:
            day = f"the {_ordinal(abs(count))}{unit} {'after' if count > 0 else 'before'} {day}"
    return f"by the end of {day}" if rule.hour == 24 else f"by {rule.hour:02}:00 on {day}"


def _ordinal(count: int) -> str:
    ending = "th" if count % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(count % 10)
    return "" if count == 1 else f"{count}{ending or 'th'} "
