"""The holidays and deadlines that a package holds in its module `_deadlines`.

`miggen` takes them from `extracted/deadlines.json`, whose fields docs/how-to/deadlines.md explains.
"""

from datetime import date
from functools import cache
from importlib import import_module
from typing import NamedTuple


class Holiday(NamedTuple):
    """A day that is no working day, in each year from `first_day` to `last_day`."""

    name: str
    month: int = 0
    day: int = 0
    weekday_before: int | None = None
    """The holiday is the last such weekday before `month` and `day`. Monday is 1."""
    after_easter: int | None = None
    first_day: date = date.min
    last_day: date = date.max


class Deadline(NamedTuple):
    """One rule. The fields up to `if_ahead` say when it applies, and the others how to count."""

    of: str
    """What the deadline is for: `CONTRL`, `APERAK`, `answer` or `sending`."""
    first_day: date
    last_day: date = date.max
    use_cases: tuple[str, ...] = ()
    message_types: tuple[str, ...] = ()
    sector: str | None = None
    weekday: int | None = None
    """It applies only to what is received on this day of the week. Monday is 1."""
    if_ahead: str | None = None
    """It applies only if the DTM with this qualifier lies after the day of receipt."""
    counted_from: str | None = None
    """The qualifier of the DTM whose day takes the place of the day of receipt."""
    minutes: int | None = None
    working_days: int = 0
    days: int = 0
    hour: int = 24
    """The German hour, on the day that the counting reaches, at which the time is up."""


class Rules(NamedTuple):
    """A package's holidays and deadlines. If several deadlines apply, the last one counts."""

    holidays: tuple[Holiday, ...]
    deadlines: tuple[Deadline, ...]


@cache
def rules_of(package: str) -> Rules:
    """Load a package's rules. One that was generated before there were deadlines has none."""
    name = f"{package}._deadlines"
    try:
        module = import_module(name)
    except ModuleNotFoundError as error:
        if error.name not in (name, package):
            raise
        return Rules((), ())
    return Rules(
        tuple(Holiday(**fields) for fields in module.HOLIDAYS),
        tuple(Deadline(**fields) for fields in module.DEADLINES),
    )
