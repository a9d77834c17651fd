"""Intervals that end at or before their start (APERAK AHB, error code Z34)."""

from collections.abc import Iterator
from datetime import date, datetime
from functools import cache

from ediwire._codec.node import Node
from ediwire._german_time import german_clock, moment_of
from ediwire.layout import GroupLayout, Layout, SegmentLayout

_ENDS = {
    "92": "93",  # supply
    "155": "156",  # billing period
    "158": "159",  # balancing
    "163": "164",  # metering period
    "469": "472",  # start and end of an order
    "Z15": "Z16",  # balancing, in a party's data
    "Z25": "Z26",  # use of the data
    "Z34": "Z35",  # validity of a definition
    "Z42": "Z43",  # provisional billing period
}
"""Maps the qualifier (DE2005) of an interval's start to the qualifier of its end."""

Pair = tuple[SegmentLayout, SegmentLayout]


@cache
def dates_in(group: Layout) -> dict[str, SegmentLayout]:
    """A group's own DTM by qualifier. One that can repeat is left out: its partner is unknown."""
    found: dict[str, list[SegmentLayout]] = {}
    for child in group.children if isinstance(group, GroupLayout) else ():
        timed = child.tag == "DTM" and (1, 2) in child.opening.slot_at
        if timed and child.opening.label.startswith("DTM+"):
            found.setdefault(child.opening.label[4:], []).append(child.opening)
    return {code: dtm for code, (dtm, *others) in found.items() if not others and not dtm.listed}


@cache
def pairs_in(group: Layout) -> list[Pair]:
    """The start and end of each interval that a group can hold."""
    dates = dates_in(group)
    return [(dates[a], dates[b]) for a, b in _ENDS.items() if a in dates and b in dates]


def is_empty(start: object, end: object) -> bool:
    """Tell whether an interval ends at or before its start.

    An end with a time zone is not part of the interval. An end without one may mean the whole day,
    so then only the days are compared.
    """
    if not (isinstance(start, date) and isinstance(end, date)):
        return False
    if isinstance(start, datetime) and isinstance(end, datetime) and start.tzinfo and end.tzinfo:
        return end <= start
    return german_clock(end).date() < german_clock(start).date()


def time_of(dtm: Node | None) -> date | None:
    """The day or time in a DTM; `None` for other formats, such as a month."""
    if dtm is None or dtm.value(1, 3) not in ("102", "203", "204", "303", "304"):
        return None
    return moment_of(dtm.value(1, 2))


def empty_intervals(group: Node, members: list[Node]) -> Iterator[tuple[Node, Node]]:
    """The start and end segment of each empty interval among a group's members."""
    for pair in pairs_in(group.layout):
        start, end = (next((m for m in members if m.layout is dtm), None) for dtm in pair)
        if start and end and is_empty(time_of(start), time_of(end)):
            yield start, end
