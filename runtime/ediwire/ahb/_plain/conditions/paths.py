"""Finds the scope of a path in a message's tree, and the segments in it."""

from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from functools import lru_cache

from ediwire._codec.decimal_context import ARITHMETIC
from ediwire._codec.node import Node
from ediwire.ahb._plain.conditions.value_tests import number_of
from ediwire.ahb.predicates import Path
from ediwire.layout import GroupLayout, Layout, SegmentLayout


@lru_cache(maxsize=8192)
def nrs_in(layout: Layout) -> frozenset[int]:
    if isinstance(layout, GroupLayout):
        return frozenset().union(*map(nrs_in, layout.children))
    return frozenset((layout.nr,))


def group_of(node: Node) -> Node:
    """Return the group that holds a segment. For a group, return the group itself."""
    return node.parent if node.parent and isinstance(node.layout, SegmentLayout) else node


def groups_around(node: Node) -> Iterator[Node]:
    """Yield the groups around a node, from the innermost out to the message."""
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
    group: Node | None = group_of(node)
    while group is not None:
        if within in ("group", group.layout.tag) or (within == "message" and not group.parent):
            break
        group = group.parent
    return group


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
    group: Node | None = group_of(node)
    while group is not None and not _can_hold(group.layout, first.nrs, wide and bool(group.parent)):
        group = group.parent
    return group


@lru_cache(maxsize=16384)
def _can_hold(group: Layout, nrs: tuple[int, ...], besides_opening: bool) -> bool:
    held = nrs_in(group).intersection(nrs)
    return bool(held) and not (besides_opening and held == {group.opening.nr})


def numbered(segments: Iterable[Node], at: tuple[int, int]) -> dict[Node, set[Decimal | int]]:
    """Return the numbers that each segment may have: its position, or the last one plus 1."""
    expected: dict[Node, set[Decimal | int]] = {}
    before = None
    for ordinal, node in enumerate(segments, 1):
        expected[node] = {ordinal} if before is None else {ordinal, ARITHMETIC.add(before, 1)}
        before = number_of(node.value(*at))
    return expected


def segments_in(scope: Node, nrs: Collection[int]) -> list[Node]:
    """The segments with these Nrs. Groups that cannot hold one are not entered."""
    if isinstance(scope.layout, SegmentLayout):
        return [scope] if scope.layout.nr in nrs else []
    found: list[Node] = []
    _gather(scope, tuple(nrs), found)
    return found


def _gather(group: Node, nrs: tuple[int, ...], found: list[Node]) -> None:
    if wanted := _holders(group.layout, nrs):
        for child in group.children:
            if child.layout in wanted:
                if type(child.layout) is SegmentLayout:
                    found.append(child)
                else:
                    _gather(child, nrs, found)


@lru_cache(maxsize=16384)
def _holders(group: GroupLayout, nrs: tuple[int, ...]) -> frozenset[Layout]:
    return frozenset(filter(None, map(_children_by_nr(group).get, nrs)))


@lru_cache(maxsize=8192)
def _children_by_nr(group: GroupLayout) -> dict[int, Layout]:
    return {nr: child for child in group.children for nr in nrs_in(child)}
