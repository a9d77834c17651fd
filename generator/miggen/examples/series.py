"""Turns a time series of one long value into the quarter hours or hours that its use case needs."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from ediwire.ahb._plain.text_rules.intervals import dates_in, time_of
from miggen.examples.repair import TrialEditor
from miggen.examples.times import written
from miggen.examples.trial import Part, Run

_FEW = 4
_DAY = timedelta(days=1)
"""A trial's period starts on the first of a month, on which the clocks never change."""


def as_series(trial: Part, editor: TrialEditor) -> Iterator[Part]:
    """Yields a copy of the trial whose values each stand for a series, if the use case has series.

    The series fills the month or the day where it must, and otherwise has a few values.
    """
    assumed = editor.assumed
    if not assumed.traits.series:
        return
    root = trial.copy()
    minutes = assumed.traits.minutes or (60 if assumed.sector == "Gas" else 15)
    step = timedelta(minutes=minutes)
    daily = any(
        p.layout.tag == "BGM" and p.value(1) in assumed.traits.daily_types for p in root.parts
    )
    for value in [part for part in root.walk() if part.parts and part.layout.opening.tag == "QTY"]:
        location = value.holder.holder
        start, end = (time_of(_dtm(value, qualifier)) for qualifier in ("163", "164"))
        if not (isinstance(start, datetime) and isinstance(end, datetime)):
            return
        if not _dtm(location, "492"):
            end = start + (_DAY if daily else _FEW * step)
        for group in (location, value):
            _span(group, start, end)
        editor.settle(root)  # Some rows depend on the length of the series.
        _span(value, start, start + step)
        value.run = Run((end - start) // step, minutes)
    yield root


def written_out(trial: Part) -> Part:
    """Returns a copy with all values of each series."""
    root = trial.copy()
    for first, run in [(part, part.run) for part in root.walk() if part.run]:
        start, step = time_of(_dtm(first, "163")), timedelta(minutes=run.minutes)
        assert isinstance(start, datetime)
        further = [first.copy() for _ in range(1, run.values)]
        for index, value in enumerate(further, 1):
            _span(value, start + index * step, start + (index + 1) * step)
        siblings = first.holder.children
        at = siblings.index(first) + 1
        siblings[at:at] = further
    return root


def _dtm(group: Part, qualifier: str) -> Part | None:
    layout = dates_in(group.layout).get(qualifier)
    return next(iter(group.members(layout)), None) if layout else None


def _span(group: Part, start: datetime, end: datetime) -> None:
    for qualifier, moment in (("163", start), ("164", end)):
        if dtm := _dtm(group, qualifier):
            dtm.put((1, 2), written(moment, dtm.value(1, 3)))
