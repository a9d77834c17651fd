"""An example as plain data, which can be cached and printed without the generated classes."""

from dataclasses import dataclass
from enum import Enum

from ediwire._codec.tree_to_object import part_value
from ediwire.layout import Bundle, Repeat, SegmentLayout
from ediwire.layout import Part as FieldLayout
from miggen.examples.draft import Part, Run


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


def outline_of(node: Part) -> Outline:
    fields = node.layout.fields if isinstance(node.layout, SegmentLayout) else {}
    values = {name: _plain(part_value(part, node), part) for name, part in fields.items()}
    members = tuple(map(outline_of, node.parts))
    return Outline(node.layout.tag, node.layout.opening.nr, _filled(values), members, node.run)


def _plain(value: object, layout: FieldLayout) -> object:
    if value is not None and isinstance(layout, Bundle):
        values = {name: _plain(getattr(value, name), part) for name, part in layout.fields.items()}
        return Bundled(layout.cls.__name__, _filled(values))
    if isinstance(value, tuple) and isinstance(layout, Repeat):
        return tuple(map(_plain, value, layout.items))
    return value.value if isinstance(value, Enum) else value


def _filled(values: dict[str, object]) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None and value != ()}
