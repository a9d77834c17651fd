"""Reads single values from a message's objects, by its layout and without building its tree."""

import re
from collections.abc import Callable, Sequence

from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot

Reader = Callable[[object], str | None]


def slot_reader(segment: SegmentLayout, slot: Slot, group: GroupLayout) -> Reader:
    """Reads a slot from the value of its segment or, if that is inline, of its group."""
    if slot in segment.fixed:
        return lambda _: slot.codes[0] if slot.codes else None
    steps = re.findall(r"\w+", segment.path_in(group if segment.inline else segment, slot))

    def read(value: object) -> str | None:
        for step in steps:
            if isinstance(value, tuple) and step.isdigit():
                value = next(iter(value[int(step) :]), None)
            else:
                value = getattr(value, step, None)
        return None if value is None else str(getattr(value, "value", value)) or None

    return read


def values_of(child: Layout, group: GroupLayout, holder: object) -> Sequence[object]:
    """The values of a child in a value of its group: one for each time that it occurs."""
    if child.attribute is None:
        return (True,)
    value = holder if group.cls is None else getattr(holder, child.attribute, None)
    if child.listed:
        return value if isinstance(value, list | tuple) else ()
    return () if value is None or value is False else (value,)
