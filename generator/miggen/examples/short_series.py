"""Turns a time series of one long value into a few quarter-hours, or hours for gas."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from ediwire.ahb._plain.text_rules.intervals import dates_in, time_of
from miggen.examples.draft import Part
from miggen.examples.repair import Workshop
from miggen.examples.times import written

_VALUES = 4


def as_short_series(draft: Part, shop: Workshop) -> Iterator[Part]:
    """A copy of the draft, if its use case has a series whose period may be chosen freely."""
    if not shop.scene.has_series:
        return
    root = draft.copy()
    step = timedelta(hours=1) if shop.scene.sector == "Gas" else timedelta(minutes=15)
    for value in [part for part in root.walk() if part.parts and part.layout.opening.tag == "QTY"]:
        location = value.holder.holder
        start = time_of(_dtm(location, "163")) if location else None
        if not isinstance(start, datetime) or not _dtm(value, "164"):
            return
        _span(location, start, start + _VALUES * step)
        for index in range(_VALUES):
            each = shop.add(value.holder, value.layout) if index else value
            # A new member would get a qualifier that its siblings lack.
            each.parts[0].put((1, 1), value.parts[0].value(1, 1))
            shop.settle(root)
            _span(each, start + index * step, start + (index + 1) * step)
    yield root


def _dtm(group: Part, qualifier: str) -> Part | None:
    layout = dates_in(group.layout).get(qualifier)
    return next(iter(group.members(layout)), None) if layout else None


def _span(group: Part, start: datetime, end: datetime) -> None:
    for qualifier, moment in (("163", start), ("164", end)):
        if dtm := _dtm(group, qualifier):
            dtm.put((1, 2), written(moment, dtm.value(1, 3)))
