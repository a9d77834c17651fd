"""Reads values out of generated objects by their place in the guide, a whole list at a time.

Attribute names differ between versions; tags, qualifiers and positions do not.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import Any

from ediwire.layout import GroupLayout, Layout, SegmentLayout

Column = list[Any]


def subgroups(group: GroupLayout, tag: str) -> Iterator[GroupLayout]:
    """The groups directly in `group` that a segment with this tag opens."""
    for child in group.children:
        if isinstance(child, GroupLayout) and child.opening.tag == tag:
            yield child


def segments(group: GroupLayout, tag: str) -> Iterator[SegmentLayout]:
    for child in group.children:
        if isinstance(child, SegmentLayout) and child.tag == tag:
            yield child


def held(group: GroupLayout, child: Layout, objects: Sequence[object]) -> Column:
    """What each object of a group holds for one child: its value, a list of them, or `None`."""
    if child.attribute is None or group.cls is None:
        return list(objects)
    return list(map(attrgetter(child.attribute), objects))


def occurrences(group: GroupLayout, child: Layout, parent: object) -> Column:
    """The values for one child in one object, however often the child may occur."""
    (value,) = held(group, child, (parent,))
    if child.listed:
        return list(value or ())
    absent = value is False or (value is None and not child.may_be_empty)
    return [] if absent else [value]


def members(group: GroupLayout, child: Layout, objects: Sequence[object]) -> Column:
    """Every occurrence of a child in these objects of its group, in one list."""
    column = held(group, child, objects)
    if child.listed:
        return list(chain.from_iterable(column))
    return [member for member in column if member is not None]


def values(
    entry: Layout,
    objects: Sequence[object],
    element: int,
    component: int = 1,
    segment: SegmentLayout | None = None,
) -> Column:
    """One element for each object of a segment, or of the group that the segment opens.

    `segment` names another one whose fields the group has, such as the message's BGM.
    """
    return _reader(entry, segment or entry.opening, element, component)(objects)


@cache
def _reader(
    entry: Layout, segment: SegmentLayout, element: int, component: int
) -> Callable[[Sequence[object]], Column]:
    slot = segment.slot_at.get((element, component))
    if slot is None or slot not in segment.paths:
        constant = slot.codes[0] if slot and slot.codes else None
        return lambda objects: [constant] * len(objects)
    path = segment.path_in(entry, slot)
    if not path:
        return list
    steps, get = re.findall(r"\w+", path), attrgetter(path[1:])

    def read(objects: Sequence[object]) -> Column:
        if "[" not in path:
            try:
                return list(map(get, objects))
            except AttributeError:
                pass  # Something optional on the way is absent.
        return [_follow(item, steps) for item in objects]

    return read


def _follow(value: Any, steps: list[str]) -> object:
    for step in steps:
        if value is None:
            break
        if step.isdigit():
            value = value[int(step)] if int(step) < len(value) else None
        else:
            value = getattr(value, step)
    return value
