"""Finds the handbooks that apply to a message on a day, and loads no others.

A rules module holds its handbooks in `RULES`. Where they change over time, its `SCHEDULE` gives
the modules that hold them, by the day from which they apply.
"""

from collections.abc import Mapping
from datetime import date
from functools import cache
from importlib import import_module

from ediwire._codec.generated_class import generated_class
from ediwire.ahb._plain.rows import PreparedHandbook
from ediwire.ahb.rules import SUFFIX, UseCase
from ediwire.format_versions import day_of, german_day
from ediwire.layout import GroupLayout
from ediwire.message import Message

UseCases = Mapping[str, tuple[PreparedHandbook, UseCase]]
_Schedule = tuple[tuple[date, tuple[str, ...]], ...]
"""The names of rules modules, by their first day."""


def use_cases_for(message: Message, on: date | None) -> UseCases:
    """Return the use cases in force on the day `on`, or else on the message's date.

    For a day before the first handbook, the use cases of the first handbook are returned.
    """
    day = None if on is None else german_day(on, "on")
    cls = type(message)
    return use_cases_on(cls, day or (date_of(message) if changes_over_time(cls) else date.min))


def use_cases_on(cls: type[Message], day: date) -> UseCases:
    first, *later = _schedule(cls)
    modules = next((names for start, names in reversed(later) if start <= day), first[1])
    return _use_cases(modules, cls.layout())


def use_cases_over_time(cls: type[Message]) -> list[UseCases]:
    """Return the use cases of each period, oldest first. This loads all handbooks."""
    return [_use_cases(modules, cls.layout()) for _, modules in _schedule(cls)]


def changes_over_time(cls: type[Message]) -> bool:
    return len(_schedule(cls)) > 1


def date_of(message: Message) -> date:
    """Return the message's date. A CONTRL has none, so it gets the date of its file."""
    for moment in (message.created, message.envelope and message.envelope.created):
        if isinstance(moment, date):
            return day_of(moment)
    return german_day(None, "on")


def _schedule(cls: type[Message]) -> _Schedule:
    return _schedule_in((generated_class(cls) or cls).__module__ + SUFFIX)


@cache
def _schedule_in(name: str) -> _Schedule:
    try:
        module = import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        return ((date.min, ()),)
    stages: Mapping[date, tuple[str, ...]] = getattr(module, "SCHEDULE", {})
    folder = name.rpartition(".")[0]
    dated = tuple((day, tuple(folder + each for each in names)) for day, names in stages.items())
    return dated or ((date.min, (name,)),)


@cache
def _use_cases(modules: tuple[str, ...], layout: GroupLayout) -> UseCases:
    """Collect the use cases. If two handbooks have the same one, the later edition counts."""
    found: dict[str, tuple[PreparedHandbook, UseCase]] = {}
    for name in modules:
        for handbook in import_module(name).RULES:
            book = PreparedHandbook(handbook, layout, name)
            for case in handbook.use_cases:
                found.setdefault(case.key, (book, case))
    return found
