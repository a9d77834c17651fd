"""An example as plain data, which can be cached and printed without the generated classes."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import partial

from ediwire._codec.tree_to_object import part_value
from ediwire.layout import Bundle, Repeat, SegmentLayout, Slot
from ediwire.layout import Part as FieldLayout
from miggen.examples.trial import Part, Run


@dataclass(frozen=True)
class Bundled:
    """Several values of a segment in a class of their own, such as a `Name`."""

    cls: str
    values: dict[str, object]


@dataclass(frozen=True)
class Outline:
    """A segment with its `values` by the MIG's field names, or a group with its `members`."""

    tag: str
    nr: int
    values: dict[str, object]
    """Without those that are empty. A code is its text."""
    members: "tuple[Outline, ...]"
    run: Run | None = None
    """Set where the group is the first value of a time series, and stands for all."""


@dataclass(frozen=True)
class Remarked:
    """A text with a comment for the reader, such as the label of an answer code."""

    value: str
    remark: str


def outline_of(node: Part, remark_on: Callable[[Part, Slot], str]) -> Outline:
    fields = node.layout.fields if isinstance(node.layout, SegmentLayout) else {}
    remark = partial(remark_on, node)
    values = {name: _plain(part_value(part, node), part, remark) for name, part in fields.items()}
    members = tuple(outline_of(each, remark_on) for each in node.parts)
    return Outline(node.layout.tag, node.layout.opening.nr, _filled(values), members, node.run)


def _plain(value: object, layout: FieldLayout, remark: Callable[[Slot], str]) -> object:
    if value is not None and isinstance(layout, Bundle):
        parts = layout.fields.items()
        values = {name: _plain(getattr(value, name), part, remark) for name, part in parts}
        return Bundled(layout.cls.__name__, _filled(values))
    if isinstance(value, tuple) and isinstance(layout, Repeat):
        return tuple(_plain(*each, remark) for each in zip(value, layout.items, strict=False))
    if type(value) is str and isinstance(layout, Slot) and (text := remark(layout)):
        return Remarked(value, text)
    return value.value if isinstance(value, Enum) else value


def _filled(values: dict[str, object]) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None and value != ()}
