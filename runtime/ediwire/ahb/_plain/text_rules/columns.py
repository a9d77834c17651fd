"""Reads one entry of many message objects at once, which is far quicker than building a tree.

All of it raises `AttributeError` or `TypeError` on objects of the wrong type.
"""

from itertools import chain
from operator import attrgetter
from typing import Any

from ediwire.layout import Layout, SegmentLayout, Slot

Column = list[Any]


def members(group: Layout, child: Layout, holders: Column) -> Column:
    """Every occurrence of a child in these occurrences of its group."""
    if child.attribute is None:
        return holders
    column = list(map(attrgetter(child.attribute), holders)) if group.cls else holders
    if child.listed:
        return list(chain.from_iterable(column))
    return [member for member in column if member is not None]


def values(group: Layout, segment: SegmentLayout, slot: Slot, holders: Column) -> Column:
    """The value of one element in each of these occurrences of a group.

    A segment that is its only value gives `None` where it is absent, so that columns line up.
    """
    path = segment.path_in(group if segment.inline else segment, slot)
    if "[" in path:
        raise TypeError("a repeated element has no single value")
    if segment.listed:
        holders = members(group, segment, holders)
    elif segment.attribute and group.cls:
        holders = list(map(attrgetter(segment.attribute), holders))
    for name in path.split(".")[1:]:
        try:
            holders = list(map(attrgetter(name), holders))
        except AttributeError:
            holders = [None if holder is None else getattr(holder, name) for holder in holders]
    return holders


def times(group: Layout, dtm: SegmentLayout, holders: Column) -> Column:
    """`values` for the DE2380 of a DTM."""
    return values(group, dtm, dtm.slot_at[1, 2], holders)
