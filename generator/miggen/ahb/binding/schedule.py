"""Which of the handbooks for one MIG apply from which day."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from miggen.ahb.binding.model import Binding
from miggen.base.calendar import Calendar, Listed


class Stage(NamedTuple):
    """The handbooks that apply until the next stage. The first also covers all earlier days."""

    start: date
    handbooks: tuple[int, ...]
    """Indices of the bindings."""


def schedule(bindings: Sequence[Binding], calendar: Calendar) -> list[Stage]:
    """Returns the stages of one MIG's bindings, oldest first.

    Where the handbook in force is not at hand, the last before it stands in, or else the first
    after it. One that the calendar lacks has no known start, so it applies only if it shares no
    use case with one that the calendar has.
    """
    guide = bindings[0].guide
    due = [
        (fv.start, listed)
        for fv in calendar.format_versions
        if (listed := fv.handbooks_for(guide.message_type, guide.version))
    ]
    standing: dict[str, list[int]] = {}
    dated: set[int] = set()
    for _, listed in due:
        for ahb in listed:
            if held := _held(ahb, bindings):
                standing.setdefault(ahb.part, held)
                dated.update(held)
    taken = {key for index in dated for key in _keys(bindings[index])}
    always = [index for index, each in enumerate(bindings) if taken.isdisjoint(_keys(each))]
    stages: list[Stage] = []
    for start, listed in due:
        for ahb in listed:
            standing[ahb.part] = _held(ahb, bindings) or standing.get(ahb.part, [])
        chosen = {index for ahb in listed for index in standing[ahb.part]}
        handbooks = tuple(sorted({*chosen, *always}))
        if chosen and (not stages or stages[-1].handbooks != handbooks):
            stages.append(Stage(start, handbooks))
    return stages or [Stage(date.min, tuple(always))]


def first_day(binding: Binding, bindings: Sequence[Binding], calendar: Calendar) -> date | None:
    """Returns the start of the first stage that has this one of a MIG's bindings."""
    stages = schedule(bindings, calendar)
    own = (s.start for s in stages if any(bindings[index] is binding for index in s.handbooks))
    return next(own, None)


def undated(bindings: Sequence[Binding], calendar: Calendar) -> list[Binding]:
    """Returns the bindings that apply on no day."""
    stages = schedule(bindings, calendar) if bindings else []
    used = {index for stage in stages for index in stage.handbooks}
    return [binding for index, binding in enumerate(bindings) if index not in used]


def _held(ahb: Listed, bindings: Sequence[Binding]) -> list[int]:
    return [index for index, each in enumerate(bindings) if ahb.has_version(each.source.version)]


def _keys(binding: Binding) -> set[str]:
    return {case.use_case.key for case in binding.use_cases}
