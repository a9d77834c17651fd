"""Gaps, doubles and overlaps in the time series of an MSCONS (APERAK AHB, error code Z30).

Times are compared as instants, so clock changes and gas days need no case of their own.
"""

import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire._german_time import german_offset
from ediwire.ahb._plain.text_rules.intervals import time_of

Span = tuple[datetime, datetime]
Value = tuple[Span | None, Node, int]
"""One value of a series (SG10): its interval if that is valid, its node, and its index."""
Heeded = Callable[[Node], list[Node]]
"""Gives the members of a group that the use case does not ignore."""
ValuesOf = Callable[[list[Node], Heeded], list[Value]]
"""A function that gives the same result as `timed`, but may be quicker."""


class Flaw(NamedTuple):
    """A place at which a series does not fill its period exactly once."""

    value: Value
    """The SG10 that comes too early or too late; at the period's end, the last one."""
    text: str
    is_gap: bool


def flawed_series(
    location: Node, exempt: str | None, heeded: Heeded, values_of: ValuesOf
) -> Iterator[list[Flaw]]:
    """The flaws of each faulty series in an SG6, in the order of time.

    Positions with one OBIS code may each be a series or share one, and an SG6 with both a month
    and a period may mean either. The reading with the fewest flaws counts. An OBIS code that
    starts with the pattern `exempt` is passed over.
    """
    inside = heeded(location)
    periods: list[Span | None] = [*_periods(inside)] or [None]
    by_product: dict[str, list[list[Value]]] = {}
    for position in (member for member in inside if member.layout.opening.tag == "LIN"):
        product = next((c.value(2) for c in position.children if c.layout.tag == "PIA"), "")
        if not (exempt and re.match(exempt, product)):
            values = [m for m in heeded(position) if m.layout.opening.tag == "QTY"]
            by_product.setdefault(product, []).append(values_of(values, heeded))
    for parts in by_product.values():
        readings = [parts]
        if len(parts) > 1:
            readings.append([[value for part in parts for value in part]])
        verdicts = (
            [_flaws(values, period) for values in reading]
            for reading in readings
            for period in periods
        )
        yield from filter(None, min(verdicts, key=lambda verdict: sum(map(len, verdict))))


def timed(nodes: list[Node], heeded: Heeded) -> list[Value]:
    """The values of one position in their order."""
    return [(_span(heeded(node)), node, node.index) for node in nodes]


def _flaws(values: list[Value], period: Span | None) -> list[Flaw]:
    """Find the gaps and overlaps. Values may come in any order, and may lie outside the period."""
    sound = [(span, value) for value in values if (span := value[0])]
    if not sound:
        return []
    sound.sort(key=itemgetter(0))
    first, last = period or (sound[0][0][0], max(end for (_, end), _ in sound))
    flaws: list[Flaw] = []
    filled, latest = first, sound[0][1]
    for (start, end), value in sound:
        start, end = max(start, first), min(end, last)
        if end <= start:
            continue
        if start > filled:
            flaws.append(Flaw(value, f"no value {_shown(filled, start)}", True))
        elif start < filled:
            text = f"more than one value {_shown(start, min(end, filled))}"
            flaws.append(Flaw(value, text, False))
        if end > filled:
            filled, latest = end, value
    if filled < last:
        flaws.append(Flaw(latest, f"no value {_shown(filled, last)}", True))
    # A value without a sound interval has a finding of its own, and accounts for the gap beside it.
    beside: set[Value] = set()
    for before, after in pairwise(values):
        if not (before[0] and after[0]):
            beside |= {before, after}
    return [flaw for flaw in flaws if not (flaw.is_gap and flaw.value in beside)]


def _periods(segments: list[Node]) -> Iterator[Span]:
    if span := _span(segments):
        yield span
    for dtm in segments:
        stated = f"{dtm.layout.tag}+{dtm.value(1)}:{dtm.value(1, 2)}"
        if month := re.fullmatch(r"DTM\+492:([12]\d{3})(0[1-9]|1[0-2])", stated, re.ASCII):
            yield month_span(int(month[1]), int(month[2]))


def dates_by_code(segments: list[Node]) -> dict[str, Node]:
    return {each.value(1): each for each in segments if each.layout.tag == "DTM"}


def _span(segments: list[Node]) -> Span | None:
    dates = dates_by_code(segments)
    return sound_span(time_of(dates.get("163")), time_of(dates.get("164")))


def sound_span(start: object, end: object) -> Span | None:
    if isinstance(start, datetime) and isinstance(end, datetime) and start.tzinfo and end.tzinfo:
        return (start, end) if start < end else None
    return None


def month_span(year: int, month: int) -> Span:
    """Return a month from German midnight to midnight, as only electricity states months."""
    first = datetime(year, month, 1, tzinfo=UTC)
    following = datetime(year + month // 12, month % 12 + 1, 1, tzinfo=UTC)
    start, end = (day - timedelta(hours=german_offset(day)) for day in (first, following))
    return start, end


def _shown(start: datetime, end: datetime) -> str:
    return f"from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} UTC"
