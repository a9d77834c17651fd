"""Finds the scope of a path in a message's tree, and the segments in it."""

from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from functools import lru_cache

from ediwire._codec.node import Node
from ediwire.ahb._conditions.value_tests import number_of
from ediwire.ahb.predicates import Path
from ediwire.layout import GroupLayout, Layout, SegmentLayout


@lru_cache(maxsize=8192)
def nrs_in(layout: Layout) -> frozenset[int]:
    if isinstance(layout, GroupLayout):
        return frozenset(segment.nr for segment in layout.segments())
    return frozenset((layout.nr,))


def group_of(node: Node) -> Node:
    """The group that holds a segment; a group is its own."""
    return node.parent if node.parent and isinstance(node.layout, SegmentLayout) else node


def groups_around(node: Node) -> Iterator[Node]:
    """From the innermost group out to the message."""
    group: Node | None = group_of(node)
    while group is not None:
        yield group
        group = group.parent


def own_segments(node: Node) -> Iterator[Node]:
    """What "this segment" can mean at a place: itself, and those that open the groups around it."""
    if isinstance(node.layout, SegmentLayout):
        yield node
    for group in groups_around(node):
        if group.parent and group.children and group.children[0] is not node:
            yield group.children[0]


def named_scope(node: Node, within: str) -> Node | None:
    """The group around a place that `group`, `message` or a tag such as `SG8` names."""
    for group in groups_around(node):
        if within in ("group", group.layout.tag) or (within == "message" and not group.parent):
            return group
    return None


def scope_of(node: Node, path: Path, *, wide: bool = False) -> Node | None:
    """The group in which a path's first step is looked for; `None` if there is none around.

    A `wide` search looks for other groups of the same kind, so it starts outside the place's own.
    """
    first = path.steps[0]
    if path.within == "own":
        return node if isinstance(node.layout, SegmentLayout) else None
    if path.within == "segment":
        return next((own for own in own_segments(node) if own.layout.tag == first.tag), None)
    if path.within:
        return named_scope(node, path.within)
    for group in groups_around(node):
        held = nrs_in(group.layout).intersection(first.nrs)
        if held and not (wide and group.parent and held == {group.layout.opening.nr}):
            return group
    return None


def numbered(segments: Iterable[Node], at: tuple[int, int]) -> dict[Node, set[Decimal | int]]:
    """The numbers that each may have: its place in the count, and the one before it plus one."""
    expected: dict[Node, set[Decimal | int]] = {}
    before = None
    for ordinal, node in enumerate(segments, 1):
        expected[node] = {ordinal} if before is None else {ordinal, before + 1}
        before = number_of(node.value(*at))
    return expected


def segments_in(scope: Node, nrs: Collection[int]) -> Iterator[Node]:
    """The segments with these Nrs. Groups that cannot hold one are not entered."""
    layout = scope.layout
    if isinstance(layout, SegmentLayout):
        if layout.nr in nrs:
            yield scope
        return
    if wanted := _holders(layout, tuple(nrs)):
        for child in scope.children:
            if child.layout in wanted:
                yield from segments_in(child, nrs)


@lru_cache(maxsize=16384)
def _holders(group: GroupLayout, nrs: tuple[int, ...]) -> frozenset[Layout]:
    return frozenset(child for child in group.children if not nrs_in(child).isdisjoint(nrs))
