"""Describes the fields of the generated classes, for both their JSON data and their schema.

A *shape* is such a description of one value: a slot, a date, a list, a flag or an object.
"""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import NoneType
from typing import NamedTuple, TypeAlias, get_args, get_origin, get_type_hints

from ediwire._codec.check_elements import describe
from ediwire.layout import Bundle, GroupLayout, Layout, Moment, Part, Repeat, SegmentLayout, Slot
from ediwire.message import Message

_LONGEST_TEXT = "an..512"


class Many(NamedTuple):
    """The shape of a list of at most `most` items."""

    item: "Shape"
    most: int


class Flag(NamedTuple):
    """The shape of a `bool` that says whether a segment or group with only fixed codes is there."""


class Object(NamedTuple):
    """The shape of an instance of a generated class."""

    cls: type
    fields: "Mapping[str, Shape]"
    descriptions: Mapping[str, str]
    layout: Layout | None = None
    """The MIG's entry, where the class stands for a whole one."""


Shape: TypeAlias = Slot | Moment | Repeat | Many | Flag | Object


@cache
def entry_shape(layout: Layout) -> Shape:
    """What one occurrence of an entry looks like in an object."""
    found = list(_fields(layout))
    if layout.cls is not None:
        return object_shape(layout.cls, found, layout)
    return found[0][1] if found else Flag()


def object_shape(
    cls: type, found: list[tuple[str, Shape, str]], layout: Layout | None = None
) -> Object:
    """Build the shape of a class from the name, shape and description of each field."""
    shapes = {name: shape for name, shape, _ in found}
    return Object(cls, shapes, {name: text for name, _, text in found}, layout)


def _fields(layout: Layout) -> Iterator[tuple[str, Shape, str]]:
    if not isinstance(layout, GroupLayout):
        for name, part in layout.fields.items():
            yield name, part_shape(part), f"{layout.tag} {describe_part(part)}"
        return
    for child in layout.children:
        if isinstance(child, SegmentLayout) and child.inline:
            yield from _fields(child)
        elif child.attribute is not None:
            shape = entry_shape(child)
            listed = Many(shape, child.max) if child.listed else shape
            yield child.attribute, listed, describe_entry(child)


def part_shape(part: Part) -> Shape:
    if not isinstance(part, Bundle):
        return part
    found = [(name, part_shape(inner), describe_part(inner)) for name, inner in part.fields.items()]
    return object_shape(part.cls, found)


def describe_entry(entry: Layout) -> str:
    group = f"{entry.tag} " if isinstance(entry, GroupLayout) else ""
    return f"{entry.name}: {group}{entry.opening.label}, Nr {entry.opening.nr}"


def describe_part(part: Part) -> str:
    if isinstance(part, Bundle):
        return part.cls.__name__
    if isinstance(part, Repeat):
        return describe_part(part.items[0])
    return describe(part.value if isinstance(part, Moment) else part)


def objects_in(shape: Shape) -> Iterator[Object]:
    """Yield the shapes of all objects within a shape, at every depth and in the guide's order."""
    if isinstance(shape, Object):
        yield shape
        for inner in shape.fields.values():
            yield from objects_in(inner)
    elif isinstance(shape, Many):
        yield from objects_in(shape.item)
    elif isinstance(shape, Repeat):
        yield from objects_in(part_shape(shape.items[0]))


def module_shape(cls: type) -> Object:
    """Return the shape of the message that a class is part of, or its own if guides share it."""
    if issubclass(cls, Message):
        cls._require_guide()
        root = entry_shape(cls.layout())
        assert isinstance(root, Object)
        return root
    for base in cls.__mro__:
        if base.__module__ == "ediwire.record" and is_dataclass(base):
            slot = Slot(1, None, "", base.__name__, _LONGEST_TEXT, "optional")
            return object_shape(base, [(field.name, slot, "") for field in fields(base)])
        for other in getattr(sys.modules.get(base.__module__), "__dict__", {}).values():
            own = isinstance(other, type) and other.__module__ == base.__module__
            if own and issubclass(other, Message) and "layout" in vars(other):
                return module_shape(other)
    raise TypeError(f"expected a class of a generated module, found {cls.__name__}")


@cache
def required_fields(cls: type) -> frozenset[str]:
    """Return the fields that the constructor needs and that cannot be `None`."""
    assert is_dataclass(cls)
    return frozenset(
        field.name
        for field in fields(cls)
        if field.default is MISSING
        and field.default_factory is MISSING
        and NoneType not in get_args(hints(cls)[field.name])
    )


@cache
def hints(cls: type) -> dict[str, object]:
    return get_type_hints(cls)


def item_hint(hint: object) -> object:
    """The annotation of the items of a list or tuple, which may be optional."""
    for each in (hint, *get_args(hint)):
        if get_origin(each) in (list, tuple):
            return get_args(each)[0]
    return None
