"""The periods that a use case prescribes for a time series (MSCONS AHB 3.1f, chapter 5.1).

The APERAK has no error code for them, so only the sender is held to them. `load_profile` asks the
same functions about its rows.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import islice
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire._codec.traits import Traits, traits_of
from ediwire._codec.tree_of import tree_of
from ediwire._codec.values_by_position import held, members, segments, subgroups, values
from ediwire._german_time import german_clock
from ediwire.ahb._plain.placed import ahb_finding
from ediwire.ahb._plain.text_rules.intervals import dates_in
from ediwire.ahb._plain.text_rules.series import Span, sound_span
from ediwire.ahb.finding import AhbFinding
from ediwire.layout import GroupLayout, Layout
from ediwire.limits import DEFAULT_LIMITS
from ediwire.message import Message

CODE = "series-step"

_Way = tuple[tuple[Layout, int], ...]
"""The groups that lead from the message to one group, each with its index in its list."""


class _Series(NamedTuple):
    obis: str
    spans: list[Span | None]
    position: _Way
    layout: Layout
    """The layout of the group that holds each of its values."""

    def way_to(self, index: int) -> _Way:
        return (*self.position, (self.layout, index))


def out_of_step(spans: Sequence[Span | None], obis: str, traits: Traits) -> tuple[int, str] | None:
    """The index of the first value with a forbidden period, and what to say about it."""
    minutes = traits.minutes
    if not minutes or re.match(traits.series_except or "(?!)", obis):
        return None
    step = timedelta(minutes=minutes)
    wrong = [
        (index, span)
        for index, span in enumerate(spans)
        if span and (span[1] - span[0] != step or span[0].timestamp() % (60 * minutes))
    ]
    if not wrong:
        return None
    index, span = wrong[0]
    start, end = (moment.isoformat(timespec="minutes") for moment in span)
    text = (
        f"expected a value for every {minutes} minutes, counted from the full hour,"
        f" found one from {start} to {end}"
    )
    return index, text + f" and {len(wrong) - 1} more that do not fit" * (len(wrong) > 1)


def within_a_day(moment: datetime) -> str | None:
    """Return an error's text if a daily series cannot start or end at this time.

    Only electricity has daily series.
    """
    clock = german_clock(moment)
    if clock.time() == time(0):
        return None
    return f"expected whole days in a daily series, found {clock:%d.%m.%Y %H:%M} German time"


def wrong_periods(message: Message, use_case: str | None = None) -> list[AhbFinding]:
    """One error for each series with other periods, and for each daily one that is not one day."""
    if message.message_type != "MSCONS":
        return []
    try:
        key = use_case or next(iter(message.use_cases), "")
        traits = traits_of(type(message), key)
        faults = list(islice(_faults(message, traits), DEFAULT_LIMITS.findings))
    except (AttributeError, TypeError):
        return []  # `validate` reports an object that cannot be written.
    if not faults:
        return []
    root = tree_of(message)
    found = ((_node_at(root, way), text) for way, text in faults)
    return [
        ahb_finding(
            node.finding(CODE, f"{text} (use case {key})"),
            reference=message.reference,
            use_case=key,
            name=node.layout.opening.name,
        )
        for node, text in found
    ]


def _faults(message: Message, traits: Traits) -> Iterator[tuple[_Way, str]]:
    if not (traits.minutes or traits.daily_types):
        return
    root = message.layout()
    bgm = next(segments(root, "BGM"))
    entry, items = (root, [message]) if bgm.inline else (bgm, held(root, bgm, [message]))
    daily = values(entry, items, 1, 1, bgm)[0] in traits.daily_types
    for party, party_item, party_way in _inside(root, "NAD", message, ()):
        for location in _inside(party, "LOC", party_item, party_way):
            all_series = list(_series_of(*location))
            for series in all_series:
                if fault := out_of_step(series.spans, series.obis, traits):
                    yield series.way_to(fault[0]), fault[1]
            if daily:
                yield from _not_one_day(all_series)


def _not_one_day(all_series: list[_Series]) -> Iterator[tuple[_Way, str]]:
    """Yield a fault if a location's series, taken together, do not cover exactly one day."""
    timed = [(span, s.way_to(at)) for s in all_series for at, span in enumerate(s.spans) if span]
    if not timed:
        return
    (start, _), first = min(timed, key=lambda value: value[0][0])
    (_, end), last = max(timed, key=lambda value: value[0][1])
    days = (german_clock(end).date() - german_clock(start).date()).days
    if text := within_a_day(start):
        yield first, text
    elif text := within_a_day(end):
        yield last, text
    elif days != 1:
        yield last, f"expected one day in a daily series, found {days}; send a message for each"


def _series_of(location: GroupLayout, item: object, way: _Way) -> Iterator[_Series]:
    for position, each, position_way in _inside(location, "LIN", item, way):
        products = (
            code
            for pia in segments(position, "PIA")
            for code in values(pia, members(position, pia, [each]), 2)
        )
        obis = next(products, None) or ""
        for group in subgroups(position, "QTY"):
            dates, items = dates_in(group), members(position, group, [each])
            if "163" in dates and "164" in dates:
                starts, ends = (
                    values(dates[code], held(group, dates[code], items), 1, 2)
                    for code in ("163", "164")
                )
                yield _Series(obis, list(map(sound_span, starts, ends)), position_way, group)


def _inside(
    group: GroupLayout, tag: str, item: object, way: _Way
) -> Iterator[tuple[GroupLayout, object, _Way]]:
    for child in subgroups(group, tag):
        for index, member in enumerate(members(group, child, [item])):
            yield child, member, (*way, (child, index))


def _node_at(node: Node, way: _Way) -> Node:
    """The group at the end of the way, or the last one on it that the tree has."""
    for layout, index in way:
        alike = [child for child in node.children if child.layout is layout]
        node = alike[index] if index < len(alike) else node
    return node
