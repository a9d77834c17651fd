"""The tree of an object as it would be written, without the search for what its MIG forbids."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire._codec.object_to_tree import SegmentTexts, blank_elements
from ediwire.layout import GroupLayout, Layout, Moment, Part, SegmentLayout, Slot
from ediwire.syntax import Syntax


class WrittenSegment(Node):
    """A segment whose text is put together only when it is needed, as for a finding."""

    __slots__ = ("_syntax",)

    def __init__(
        self, layout: SegmentLayout, elements: list[list[str]], syntax: Syntax, position: int = 0
    ) -> None:
        self.layout, self.elements, self._syntax = layout, elements, syntax
        self.position, self.index = position, 0
        self.parent = None
        self.children = []

    @property
    def raw(self) -> str:  # type: ignore[override]
        return self._syntax.join(self.elements)


class WrittenTree:
    """Builds the same nodes as `Composition`, several times as fast, and makes no findings.

    It never raises: a value of a wrong type is left empty.
    """

    def __init__(self, layout: GroupLayout, message: object, reference: str, syntax: Syntax):
        self.root = Node(layout)
        self._reference = reference
        self._syntax = syntax
        self._count = 0
        self._fill(self.root, layout, message)

    def _fill(self, group: Node, layout: GroupLayout, value: object) -> None:
        group.position, cls = self._count + 1, layout.cls
        if cls is not None and not isinstance(value, cls):
            return
        for entry in layout.children:
            if entry.attribute is not None:
                held = getattr(value, entry.attribute, None) if cls else value
                if entry.listed:
                    if (isinstance(held, list) or type(held) is tuple) and held:
                        self._add_list(group, entry, held)
                elif held is True if entry.is_flag else held is not None or entry.may_be_empty:
                    self._add(group, entry, held)
            elif isinstance(entry, SegmentLayout) and entry.inline:
                self._segment(group, entry, cls, value)
            else:
                self._add(group, entry, True)

    def _add_list(self, group: Node, entry: Layout, items: Sequence[object]) -> None:
        for index, item in enumerate(items):
            self._add(group, entry, item, index)

    def _add(self, group: Node, entry: Layout, item: object, index: int = 0) -> Node:
        if isinstance(entry, GroupLayout):
            node = Node(entry, group, index)
            self._fill(node, entry, item)
        elif entry.cls is None or isinstance(item, entry.cls):
            node = self._segment(group, entry, entry.cls, item)
            node.index = index
        else:
            node = Node(entry, group, index)
            node.position = self._count + 1
        return node

    def _segment(self, group: Node, layout: SegmentLayout, cls: type | None, item: object) -> Node:
        self._count += 1
        blank, fields, fixed = _prepared(layout)
        elements = list(map(list.copy, blank))
        for name, part, kind, element, component in fields:
            if name is None:
                value: object = self._reference
            else:
                value = getattr(item, name, None) if cls else item
            if type(value) is kind:
                elements[element][component] = str.__str__(value)
            elif value is not None:
                SegmentTexts(elements, self._syntax.decimal).put(part, value)
        for slot in fixed:
            if slot.need == "always" or any(elements[slot.element]):
                text = slot.codes[0] if slot.codes else self._in_trailer(slot)
                elements[slot.element][(slot.component or 1) - 1] = text
        node = WrittenSegment(layout, elements, self._syntax, self._count)
        node.parent = group
        group.children.append(node)
        return node

    def _in_trailer(self, slot: Slot) -> str:
        return str({"0074": self._count, "0062": self._reference}.get(slot.id, ""))


class _Field(NamedTuple):
    """One field of a segment, and where it goes if its value is text of the declared type."""

    name: str | None
    """The field's name, or `None` for the reference in UNH."""
    part: Part
    text_type: type | None = None
    element: int = 0
    component: int = 0
    """The index of the component, counted from 0."""


@cache
def _prepared(layout: SegmentLayout) -> tuple[list[list[str]], list[_Field], tuple[Slot, ...]]:
    """The elements that a segment starts with, its fields, and the slots that have no field.

    Times come last, because another field may state their format.
    """
    fields = []
    for key, part in sorted(layout.fields.items(), key=lambda each: isinstance(each[1], Moment)):
        name = None if (layout.tag, key) == ("UNH", "reference") else key
        if isinstance(part, Slot) and part.type not in (Decimal, int):
            fields.append(_Field(name, part, part.type, part.element, (part.component or 1) - 1))
        else:
            fields.append(_Field(name, part))
    blank = blank_elements(layout)
    if not all(slot.need == "always" and slot.codes for slot in layout.fixed):
        return blank, fields, layout.fixed
    for slot in layout.fixed:
        blank[slot.element][(slot.component or 1) - 1] = slot.codes[0]
    return blank, fields, ()
