"""Lets the generated code take the valid repetitions of a group in a message that has a mistake.

Only the surroundings of the mistake are then explained, with the same result as explaining all.
The functions are found by the names that the generator gives them, such as `_read_sg5_12`.
"""

import sys
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from ediwire import fast
from ediwire._codec.place_segments import (
    Move,
    OpenGroup,
    Reading,
    ReceivedSegment,
    Step,
    ValidRepetitions,
    clean_moves,
    expected,
)
from ediwire._codec.segment_source import MaskedSegments
from ediwire.layout import GroupLayout, Layout, SegmentLayout
from ediwire.syntax import Syntax

Digest = Callable[[Layout, object, int, int], object]
"""Gives what to keep of a group, from its value and the indices of its segments."""

_LONG = 1000
"""A group with this many segments is not tried whole, as a late mistake would waste that."""
_SERIES_EVERY = 16
"""After this many single repetitions a series is tried, as in the generated readers."""
_LOOK_BACK = 200
"""This many segments are searched for the warning about decimal commas."""


def generated(root: Layout, verb: str, entry: Layout) -> Callable[..., Any] | None:
    """The function with which a message's module reads or writes a repeated group."""
    if not (isinstance(entry, GroupLayout) and entry.listed):
        return None
    names = getattr(getattr(root.cls, "_write", None), "__globals__", {})
    function: Callable[..., Any] | None = names.get(
        f"_{verb}_{entry.tag.lower()}_{entry.opening.nr}"
    )
    return function


class Skipper:
    """Moves the readings of a search past valid repetitions of a group.

    The last two before a mistake are left to the search, which may blame a segment of theirs.
    """

    def __init__(
        self, root: GroupLayout, segments: MaskedSegments, syntax: Syntax, digest: Digest | None
    ) -> None:
        self._digest = digest
        self._root = root
        self._segments = segments
        self._syntax = syntax
        self._number: fast.Number = Decimal if syntax.decimal == "." else fast.comma_number
        self._opened: dict[Layout, int] = {}
        """Where each group last began."""
        self._tried: dict[Layout, int] = {}
        """Where the reader of each group last stopped."""

    def skip(
        self, readings: list[Reading], segment: ReceivedSegment
    ) -> tuple[list[Reading], int] | None:
        """The readings behind the repetitions that begin at `segment`, and the index there."""
        moves: list[Move] = []
        for reading in readings:
            own = list(clean_moves(reading.frame, segment))
            if len(own) != 1 or (moves and own[0].entry is not moves[0].entry):
                return None
            moves += own
        entry, start = moves[0].entry, segment.position - 1
        read = generated(self._root, "read", entry)
        if read is None or not isinstance(entry, GroupLayout):
            return None
        length, self._opened[entry] = start - self._opened.get(entry, 0), start
        holders = [move.after.parent for move in moves if move.after.parent]
        if length > _LONG or start <= self._tried.get(entry, 0) or _seen(holders[0], entry) == 1:
            return None
        if self._number is Decimal and not self._syntax.declared:
            # Only the first decimal comma is reported, so those behind it are no mistake.
            self._number = fast.any_number if all(map(_has_comma, readings)) else Decimal
        alternatives = {
            alternative for holder in holders for alternative in _alternatives(holder, entry)
        }
        room = min(_room(holder, entry) for holder in holders)
        values, end, self._tried[entry] = self._read(entry, read, start, room, alternatives)
        if not values:
            return None
        stretch = ValidRepetitions(values, start, end)
        return [
            Reading(
                reading.cost,
                _counted(holder, entry, len(values) - 1),
                reading,
                (Step(None, move, stretch=stretch),),
            )
            for reading, move, holder in zip(readings, moves, holders, strict=True)
        ], end

    def _read(
        self,
        group: GroupLayout,
        read: fast.Reader,
        at: int,
        room: int,
        alternatives: set[SegmentLayout],
    ) -> tuple[list[object], int, int]:
        """Read the valid repetitions, and return the values of all but the last two.

        Also return the index of the segment after those values, and that after all valid ones.
        """
        masked, number = self._segments.masked, self._number
        values: list[object] = []
        digest = self._digest
        series = None if alternatives or digest else generated(self._root, "series", group)
        opening = f"{group.opening.tag}+"
        last = last_but_one = at
        try:
            while len(values) < room:
                if alternatives and self._fits_any(at, alternatives):
                    break
                value, after = read(masked, at, number)
                values.append(digest(group, value, at, after) if digest else value)
                last_but_one, last, at = last, at, after
                if series and len(values) % _SERIES_EVERY == 0:
                    at = fast.Series.extend(values, room, series, opening, masked, at, number)
                    if at > after:
                        length = after - last
                        last_but_one, last = at - 2 * length, at - length
        except fast.MISMATCHES:
            pass
        del values[-2:]
        return values, last_but_one, at

    def _fits_any(self, index: int, layouts: set[SegmentLayout]) -> bool:
        return any(
            map(ReceivedSegment(self._segments[index], index + 1, self._syntax).fits, layouts)
        )


def _has_comma(reading: Reading) -> bool:
    """Whether a segment whose place is beyond doubt has an undeclared decimal comma."""
    earlier = reading.before
    for _ in range(_LOOK_BACK):
        if earlier is None:
            break
        for step in earlier.steps:
            if step.segment and step.move:
                faults = step.segment.faults(step.move.entry.opening)
                if faults and any(fault.code == "undeclared-decimal-mark" for fault in faults):
                    return True
        earlier = earlier.before
    return False


def _alternatives(holder: OpenGroup, group: GroupLayout) -> Iterator[SegmentLayout]:
    """Yield the other entries that a segment could be, if it seems to repeat the group."""
    opening = group.opening
    around = [entry.opening for entry in expected(holder) if entry is not group]
    for other in (*group.by_tag[opening.tag][1:], *around):
        if other.tag == opening.tag and not _told_apart(opening, other):
            yield other


def _told_apart(one: SegmentLayout, other: SegmentLayout) -> bool:
    first, second = one.qualifier, other.qualifier
    if first is None or second is None:
        return False
    same_place = (first.element, first.component or 1) == (second.element, second.component or 1)
    return same_place and set(first.codes).isdisjoint(second.codes)


def _seen(holder: OpenGroup, entry: Layout) -> int:
    return holder.counts[holder.group.runs[holder.run].index(entry)]


def _room(holder: OpenGroup, entry: Layout) -> int:
    """How many repetitions break no limit, from the one that `holder` has counted last."""
    limits = (entry.max, _seen(holder, entry)), (entry.total, sum(holder.counts))
    rooms = [limit - seen + 1 for limit, seen in limits if limit is not None and seen <= limit]
    return min(rooms, default=sys.maxsize)


def _counted(holder: OpenGroup, entry: Layout, more: int) -> OpenGroup:
    run = holder.group.runs[holder.run]
    counts = (seen + more * (own is entry) for own, seen in zip(run, holder.counts, strict=True))
    return holder._replace(counts=tuple(counts))
