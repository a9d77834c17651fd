"""Finds the place of each segment in the guide, also in a message with mistakes.

This is a beam search for the cheapest reading. While segments fit, there is one reading and it
costs nothing. Where one does not, each possible mistake starts a reading of its own (a wrong
value, a missing segment, a stray one, a swap), and the following segments decide between them.
That is why one mistake gives one finding. Among equals the innermost group and then the guide's
order win, as in the generated readers.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from ediwire._codec.check_elements import VALUE_KEPT, Fault, check_elements, unreleased_separator
from ediwire._codec.node import value_at
from ediwire.layout import GroupLayout, Layout, SegmentLayout
from ediwire.syntax import Syntax

# Every mistake costs about 100. The small differences say which explanation is the likelier.
_MISTAKE = 100
_FURTHER_VALUE = 3
_SWAP = 98
_UNOPENED = 106
_WRONG_QUALIFIER = 14
_STRAY = 120

_BEAM = 40
_MARGIN = 230
_NARROW_BEAM = 3
_MANY_MISTAKES = 5
"""After this many mistakes the search keeps fewer readings, to save time."""
_PATIENCE = 40
"""After this many segments without a mistake, the costlier readings are dropped."""


class ReceivedSegment:
    """A segment as it arrived."""

    __slots__ = ("_faults", "_syntax", "elements", "position", "raw", "tag")

    def __init__(self, raw: str, position: int, syntax: Syntax) -> None:
        self.raw = raw
        self.position = position
        self.elements = syntax.elements(raw)
        self.tag = self.elements[0][0]
        self._syntax = syntax
        self._faults: dict[SegmentLayout, tuple[Fault, ...]] = {}

    def faults(self, layout: SegmentLayout) -> tuple[Fault, ...]:
        if layout not in self._faults:
            faults = check_elements(layout, self.elements, self._syntax)
            if len(faults) > 1 and self.has_qualifier(layout):
                cause = unreleased_separator(layout, self.elements, self._syntax)
                faults = (cause,) if cause else faults
            self._faults[layout] = faults
        return self._faults[layout]

    def has_qualifier(self, layout: SegmentLayout) -> bool:
        slot = layout.qualifier
        return slot is None or value_at(self.elements, slot.element, slot.component) in slot.codes

    def may_open(self, entry: Layout) -> bool:
        return self.has_qualifier(entry.opening)

    def belongs_in(self, entry: Layout) -> bool:
        """Whether it fits a segment of the group other than the opening one."""
        return any(map(self.fits, _later(entry, self.tag[:4])))

    def fits(self, layout: SegmentLayout) -> bool:
        return (
            self.tag == layout.tag
            and self.has_qualifier(layout)
            and all(fault.severity != "error" for fault in self.faults(layout))
        )

    def cost(self, layout: SegmentLayout) -> int:
        errors = sum(fault.severity == "error" for fault in self.faults(layout))
        if not errors:
            return 0
        further = _FURTHER_VALUE * min(errors - 1, 4)
        if self.has_qualifier(layout):
            return _MISTAKE + further
        return _MISTAKE + further + _WRONG_QUALIFIER


class OpenGroup(NamedTuple):
    """A group that is being read: the position it has reached, and how often each variant came."""

    parent: "OpenGroup | None"
    group: GroupLayout
    depth: int
    run: int
    counts: tuple[int, ...]


Missing = tuple[tuple[int, Layout], ...]
"""Required entries that were passed over, each with the depth of its group."""


class Move(NamedTuple):
    """One way to go on: `entry` becomes a child of the open group at `depth`."""

    depth: int
    entry: Layout
    missing: Missing
    exceeds: int | None
    """The limit that this repetition breaks."""
    after: OpenGroup

    @property
    def cost(self) -> int:
        return _MISTAKE * (len(self.missing) + (self.exceeds is not None))


class ValidRepetitions(NamedTuple):
    """Valid repetitions of a group, as its generated reader gave them."""

    values: list[object]
    start: int
    end: int
    """The index of the first segment after these repetitions."""


class Step(NamedTuple):
    """What a reading does with one segment.

    If there is no `move`, the segment belongs nowhere. If there is no `segment`, a group begins
    whose opening segment is missing.
    """

    segment: ReceivedSegment | None
    move: Move | None
    overtook: ReceivedSegment | None = None
    """The segment that should have come first."""
    stretch: ValidRepetitions | None = None
    """The valid repetitions that `move` leads to, if it leads to more than one segment."""

    @property
    def keeps_values(self) -> bool:
        """Whether nothing is wrong but values that their fields can hold."""
        if self.segment is None or self.move is None or self.move.cost or self.overtook:
            return False
        faults = self.segment.faults(self.move.entry.opening)
        errors = [fault for fault in faults if fault.severity == "error"]
        return bool(errors) and all(f.code in VALUE_KEPT and not f.fatal for f in errors)


class Reading(NamedTuple):
    """One way to place the segments so far, and the cost of the mistakes that it assumes."""

    cost: int
    frame: OpenGroup
    before: "Reading | None"
    """The reading one segment earlier, or two after a swap."""
    steps: tuple[Step, ...]

    def all_steps(self) -> list[Step]:
        steps: list[Step] = []
        reading: Reading | None = self
        while reading is not None:
            steps.extend(reversed(reading.steps))
            reading = reading.before
        return steps[::-1]


class Search:
    """The readings of the segments so far, the cheapest first."""

    def __init__(self, root: GroupLayout, most: int) -> None:
        self.readings = [Reading(0, OpenGroup(None, root, 0, 0, (0,)), None, ())]
        self._calm = 0
        self._affordable = most * _STRAY

    @property
    def settled(self) -> bool:
        """Tell whether the last mistake is so far back that only the cheapest readings are kept."""
        return self._calm > _PATIENCE

    def take(self, segment: ReceivedSegment, closing: bool) -> bool:
        """Place the next segment.

        Return false after more than `most` mistakes that prevent typing.
        """
        best = self.readings[0].cost
        if best > self._affordable:
            return False
        following: list[Reading] = []
        for reading in self.readings:
            fitting = list(_fitting(reading, segment))
            following += fitting
            if reading.cost <= best + _STRAY:
                if not fitting:
                    following += _repaired(reading, segment, closing)
                just_paid = reading.before is not None and reading.before.cost < reading.cost
                if not closing and (just_paid or not fitting):
                    following += _reconsidered(reading, segment)
        readings = _cheapest(following, _BEAM if best < _MANY_MISTAKES * _MISTAKE else _NARROW_BEAM)
        paid = readings[0].cost - best
        self._calm = 0 if paid else self._calm + 1
        if paid and readings[0].steps[-1].keeps_values:
            self._affordable += paid
        if self.settled and len(readings) > 1:
            readings = [r for r in readings[:4] if r.cost == best]
        self.readings = readings
        return True


def expected(frame: OpenGroup) -> Iterator[Layout]:
    """The entries that may come next without a mistake."""
    return (move.entry for move in lawful_moves(frame, None))


def lawful_moves(frame: OpenGroup, tag: str | None) -> Iterator[Move]:
    """The moves that pass over nothing required and break no limit."""
    return (move for move in _moves(frame, tag, 0) if move.exceeds is None)


def _cheapest(readings: list[Reading], width: int) -> list[Reading]:
    if len(readings) == 1:
        return readings
    readings.sort(key=lambda reading: reading.cost)
    kept: dict[OpenGroup, Reading] = {}
    for reading in readings:
        if reading.cost > readings[0].cost + _MARGIN or len(kept) == width:
            break
        kept.setdefault(reading.frame, reading)
    return list(kept.values())


def _fitting(reading: Reading, segment: ReceivedSegment) -> Iterator[Reading]:
    for move in clean_moves(reading.frame, segment):
        yield Reading(reading.cost, move.after, reading, (Step(segment, move),))


def clean_moves(frame: OpenGroup, segment: ReceivedSegment) -> Iterator[Move]:
    for move in _moves(frame, segment.tag, 0, segment.may_open):
        if move.exceeds is None and segment.fits(move.entry.opening):
            yield move


def _repaired(reading: Reading, segment: ReceivedSegment, closing: bool) -> Iterator[Reading]:
    cost, frame = reading.cost, reading.frame
    placed = False
    for move in _moves(frame, segment.tag, None if closing else 8):
        placed = True
        price = move.cost + segment.cost(move.entry.opening)
        yield Reading(cost + price, move.after, reading, (Step(segment, move),))
    if closing and placed:
        return
    yield Reading(cost + _STRAY, frame, reading, (Step(segment, None),))

    for opening in _moves(frame, None, 0, segment.belongs_in):
        if opening.exceeds is None:
            for move in clean_moves(opening.after, segment):
                if move.depth > opening.depth:
                    steps = Step(None, opening), Step(segment, move)
                    yield Reading(cost + _UNOPENED, move.after, reading, steps)


def _reconsidered(reading: Reading, segment: ReceivedSegment) -> Iterator[Reading]:
    """The readings in which the segment before this one was a stray, or came too early."""
    earlier = reading.before
    previous = reading.steps[-1].segment if reading.steps else None
    if earlier is None or previous is None or reading.steps[-1].overtook:
        return
    stray = Reading(earlier.cost + _STRAY + 1, earlier.frame, earlier, (Step(previous, None),))
    for move in clean_moves(earlier.frame, segment):
        step = Step(segment, move)
        yield Reading(stray.cost, move.after, stray, (step,))
        for late in clean_moves(move.after, previous):
            steps = step, Step(previous, late, overtook=segment)
            yield Reading(earlier.cost + _SWAP, late.after, earlier, steps)


@lru_cache(maxsize=4096)
def _later(entry: Layout, tag: str) -> tuple[SegmentLayout, ...]:
    children = entry.children[1:] if isinstance(entry, GroupLayout) else ()
    return tuple(child.opening for child in children if child.opening.tag == tag)


class _Run(NamedTuple):
    entries: tuple[Layout, ...]
    tags: frozenset[str]
    required: tuple[int, ...]
    unseen: tuple[int, ...]


@cache
def _runs(group: GroupLayout) -> tuple[_Run, ...]:
    return tuple(
        _Run(
            run,
            frozenset(entry.opening.tag for entry in run),
            tuple(index for index, entry in enumerate(run) if entry.required),
            (0,) * len(run),
        )
        for run in group.runs
    )


def _moves(
    start: OpenGroup,
    tag: str | None,
    tolerated: int | None,
    wanted: Callable[[Layout], bool] | None = None,
) -> Iterator[Move]:
    """The moves to entries with `tag`, passing over at most `tolerated` required ones."""
    missing: Missing = ()
    frame: OpenGroup | None = start
    while frame is not None:
        runs = _runs(frame.group)
        # An opening segment never repeats within its group: it opens the next one.
        first = frame.run if frame.run or not frame.counts[0] else 1
        for number in range(first, len(runs)):
            run = runs[number]
            counts = frame.counts if number == frame.run else run.unseen
            if tag is None or tag in run.tags:
                for index, entry in enumerate(run.entries):
                    if tag in (None, entry.opening.tag) and (wanted is None or wanted(entry)):
                        yield _move(frame, number, counts, index, missing)
            for index in run.required:
                if not counts[index]:
                    missing += ((frame.depth, run.entries[index]),)
            if tolerated is not None and len(missing) > tolerated:
                return
        frame = frame.parent


def _move(
    frame: OpenGroup, run: int, counts: tuple[int, ...], index: int, missing: Missing
) -> Move:
    entry = frame.group.runs[run][index]
    seen = counts[index]
    exceeds = None
    # A list keeps what is too many, so only the first excess is a mistake.
    if seen == entry.max or (seen > entry.max and not entry.listed):
        exceeds = entry.max
    elif entry.total is not None and sum(counts) == entry.total:
        exceeds = entry.total
    counts = (*counts[:index], seen + 1, *counts[index + 1 :])
    after = OpenGroup(frame.parent, frame.group, frame.depth, run, counts)
    if isinstance(entry, GroupLayout):
        after = OpenGroup(after, entry, frame.depth + 1, 0, (1,))
    return Move(frame.depth, entry, missing, exceeds, after)
