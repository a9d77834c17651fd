"""Goes through the tree of a received message without holding all of it."""

import sys
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from ediwire._codec.node import Node, Skipped
from ediwire._codec.place_segments import Move, OpenGroup, ReceivedSegment, lawful_moves
from ediwire._codec.text_to_tree import Explanation
from ediwire.layout import GroupLayout, Layout

if TYPE_CHECKING:
    from ediwire.message import Message

_Wanted = Callable[[Layout, object], bool]
_Placed = tuple["_Placed | None", ReceivedSegment, Move]
"""A segment with its place, linked to the segments before it."""


class Walk:
    """The nodes of `tree_of` for a message as it was read. Valid groups get theirs on demand.

    Valid repetitions of a top group whose value is not `wanted` may be left out.
    """

    def __init__(self, message: "Message", wanted: _Wanted | None = None) -> None:
        assert message._received is not None
        layout, (text, syntax) = message.layout(), message._received

        def indexes(group: Layout, value: object, start: int, end: int) -> range | None:
            unwanted = wanted and group in layout.children and not wanted(group, value)
            return None if unwanted else range(start, end)

        self._explanation = Explanation(
            layout, text, syntax, sys.maxsize, skip=True, digest=indexes
        )
        self.root = self._explanation.root

    def children(self, node: Node) -> Iterator[Node]:
        for child in node.children:
            if not isinstance(child, Skipped):
                yield child
                continue
            assert isinstance(child.layout, GroupLayout)
            for index, indexes in enumerate(child.values, child.index):
                if isinstance(indexes, range):
                    group = _tree(child.layout, list(map(self._explanation.segment, indexes)))
                    group.parent, group.index = node, index
                    yield group


def tree_with(message: "Message", wanted: _Wanted) -> Node:
    """The tree of a message as it was read, with at least the top groups that are `wanted`."""
    walk = Walk(message, wanted)

    def filled(node: Node) -> Node:
        node.children = [filled(child) for child in walk.children(node)]
        return node

    return filled(walk.root)


def _tree(group: GroupLayout, segments: list[ReceivedSegment]) -> Node:
    """The nodes of a group that is known to be valid."""
    root = Node(group)
    root.position = segments[0].position
    open_groups = [root]
    for segment, move in _places(group, segments):
        del open_groups[move.depth + 1 :]
        seen = move.after.parent if isinstance(move.entry, GroupLayout) else move.after
        assert seen is not None
        index = seen.counts[seen.group.runs[seen.run].index(move.entry)] - 1
        node = Node(move.entry, open_groups[-1], index)
        node.position = segment.position
        if isinstance(move.entry, GroupLayout):
            open_groups.append(node)
            node = Node(move.entry.opening, node)
        node.position, node.raw, node.elements = segment.position, segment.raw, segment.elements
    return root


def _places(
    group: GroupLayout, segments: list[ReceivedSegment]
) -> list[tuple[ReceivedSegment, Move]]:
    """Place each segment. Its values are looked at only if its qualifier fits several places."""
    readings: dict[OpenGroup, _Placed | None] = {OpenGroup(None, group, 0, 0, (0,)): None}
    for segment in segments:
        ways = [
            (placed, segment, move)
            for frame, placed in readings.items()
            for move in _moves(frame, segment.tag)
            if segment.may_open(move.entry)
        ]
        readings = {}
        for way in ways:
            if len(ways) == 1 or segment.fits(way[2].entry.opening):
                readings.setdefault(way[2].after, way)
    last = next(placed for frame, placed in readings.items() if _is_complete(frame))
    places = []
    while last is not None:
        places.append(last[1:])
        last = last[0]
    return places[::-1]


@lru_cache(maxsize=1024)
def _moves(frame: OpenGroup, tag: str) -> tuple[Move, ...]:
    return tuple(lawful_moves(frame, tag))


@lru_cache(maxsize=1024)
def _is_complete(frame: OpenGroup) -> bool:
    """Whether the open groups lack nothing that is required."""
    run, *later = frame.group.runs[frame.run :]
    unseen = [entry for entry, count in zip(run, frame.counts, strict=True) if not count]
    if any(entry.required for entries in (unseen, *later) for entry in entries):
        return False
    return frame.parent is None or _is_complete(frame.parent)
