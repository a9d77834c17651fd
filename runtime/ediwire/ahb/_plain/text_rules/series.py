"""Gaps, doubles and overlaps in the time series of an MSCONS (APERAK AHB, error code Z30).

Times are compared as instants, so clock changes and gas days need no case of their own.
"""

import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import chain, groupby, pairwise, repeat
from operator import itemgetter
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire._german_time import german_offset
from ediwire.ahb._plain.text_rules.columns import Column, members, times
from ediwire.ahb._plain.text_rules.intervals import dates_in, time_of
from ediwire.ahb._shortcuts.sample import Sample
from ediwire.ahb._shortcuts.shapes import Table, Unrepresentative
from ediwire.layout import GroupLayout, Layout

_Span = tuple[datetime, datetime]
_Value = tuple[_Span | None, Node, int]
"""An SG10: its interval if that is sound, the node that stands for it, and its index."""
Heeded = Callable[[Node], list[Node]]
"""Gives the members of a group that the use case does not ignore."""


class Flaw(NamedTuple):
    """A place at which a series does not fill its period exactly once."""

    value: _Value
    """The SG10 that comes too early or too late; at the period's end, the last one."""
    text: str
    is_gap: bool


def plainly_complete(group: Layout, holders: Column) -> bool:
    """Whether in these objects each series runs in order from its period's start to its end."""
    if group.opening.tag != "LOC":
        return all(plainly_complete(g, members(group, g, holders)) for g in _groups(group))
    for location in holders:
        stated = {code: times(group, dtm, [location])[0] for code, dtm in dates_in(group).items()}
        periods = {(stated.get("163"), stated.get("164"))} - {(None, None)}
        if month := stated.get("492"):
            periods.add(_month(month.year, month.month))
        for position in _groups(group, "LIN"):
            for series in members(group, position, [location]):
                for value in _groups(position, "QTY"):
                    dates, items = dates_in(value), members(position, value, [series])
                    if items and "163" in dates and "164" in dates:
                        starts, ends = (times(value, dates[code], items) for code in ("163", "164"))
                        if starts[1:] != ends[:-1] or periods - {(starts[0], ends[-1])}:
                            return False
    return True


def flawed_series(
    location: Node, exempt: str | None, heeded: Heeded, sample: Sample | None = None
) -> Iterator[list[Flaw]]:
    """The flaws of each faulty series in an SG6, in the order of time.

    Positions with one OBIS code may each be a series or share one, and an SG6 with both a month
    and a period may mean either. The reading with the fewest flaws counts. An OBIS code that
    starts with the pattern `exempt` is passed over.
    """
    inside = heeded(location)
    periods: list[_Span | None] = [*_periods(inside)] or [None]
    by_product: dict[str, list[list[_Value]]] = {}
    for position in (member for member in inside if member.layout.opening.tag == "LIN"):
        product = next((c.value(2) for c in position.children if c.layout.tag == "PIA"), "")
        if not (exempt and re.match(exempt, product)):
            values = [m for m in heeded(position) if m.layout.opening.tag == "QTY"]
            by_product.setdefault(product, []).append(_timed(values, heeded, sample))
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


def _timed(nodes: list[Node], heeded: Heeded, sample: Sample | None) -> list[_Value]:
    """The values of one position in their order, with those that a sample leaves out."""
    values: list[_Value] = []
    for _, variant in groupby(nodes, lambda node: node.layout):
        shapes: dict[int, list[_Value]] = {}
        for node in variant:
            table = sample.table_of(node) if sample else None
            if table is None:
                values.append((_span(heeded(node)), node, node.index))
            elif table.shapes[node.index] not in shapes:
                shapes[table.shapes[node.index]] = _alike(node, table, heeded)
        values += sorted(chain.from_iterable(shapes.values()), key=itemgetter(2))
    return values


def _alike(item: Node, table: Table, heeded: Heeded) -> list[_Value]:
    indices, dates = table.alike(item.index), _dates(heeded(item))
    if not all(time_of(dates.get(code)) for code in ("163", "164")):
        return [(None, item, index) for index in indices]
    starts, ends = (table.columns((dates[c].layout, (1, 2)), item.index) for c in ("163", "164"))
    if len(starts) != 1 or len(ends) != 1:
        raise Unrepresentative
    spans = map(_sound, map(table.moment_of, starts[0]), map(table.moment_of, ends[0]))
    return list(zip(spans, repeat(item), indices))


def _flaws(values: list[_Value], period: _Span | None) -> list[Flaw]:
    """Values may come in any order. What lies outside the period leaves it complete."""
    timed = [(span, value) for value in values if (span := value[0])]
    if not timed:
        return []
    timed.sort(key=itemgetter(0))
    first, last = period or (timed[0][0][0], max(end for (_, end), _ in timed))
    flaws: list[Flaw] = []
    filled, latest = first, timed[0][1]
    for (start, end), value in timed:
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
    beside: set[_Value] = set()
    for before, after in pairwise(values):
        if not (before[0] and after[0]):
            beside |= {before, after}
    return [flaw for flaw in flaws if not (flaw.is_gap and flaw.value in beside)]


def _periods(segments: list[Node]) -> Iterator[_Span]:
    if span := _span(segments):
        yield span
    for dtm in segments:
        stated = f"{dtm.layout.tag}+{dtm.value(1)}:{dtm.value(1, 2)}"
        if month := re.fullmatch(r"DTM\+492:([12]\d{3})(0[1-9]|1[0-2])", stated, re.ASCII):
            yield _month(int(month[1]), int(month[2]))


def _dates(segments: list[Node]) -> dict[str, Node]:
    return {each.value(1): each for each in segments if each.layout.tag == "DTM"}


def _span(segments: list[Node]) -> _Span | None:
    dates = _dates(segments)
    return _sound(time_of(dates.get("163")), time_of(dates.get("164")))


def _sound(start: object, end: object) -> _Span | None:
    if isinstance(start, datetime) and isinstance(end, datetime) and start.tzinfo and end.tzinfo:
        return (start, end) if start < end else None
    return None


def _month(year: int, month: int) -> _Span:
    """From German midnight to midnight: only use cases of electricity state a month."""
    first = datetime(year, month, 1, tzinfo=UTC)
    following = datetime(year + month // 12, month % 12 + 1, 1, tzinfo=UTC)
    start, end = (day - timedelta(hours=german_offset(day)) for day in (first, following))
    return start, end


def _shown(start: datetime, end: datetime) -> str:
    return f"from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} UTC"


def _groups(group: Layout, opening: str | None = None) -> list[GroupLayout]:
    children = group.children if isinstance(group, GroupLayout) else ()
    return [c for c in children if isinstance(c, GroupLayout) and opening in (None, c.opening.tag)]
