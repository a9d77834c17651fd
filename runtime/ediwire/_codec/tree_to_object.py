"""Makes the typed object from a message's tree, as the layout table prescribes."""

from collections.abc import Container
from decimal import Decimal

from ediwire._codec.node import Node, Skipped
from ediwire.codes import Code, lenient_code
from ediwire.dates import FORMATS, as_read
from ediwire.layout import Bundle, GroupLayout, Moment, Part, SegmentLayout, Slot, slots_of


def assemble(node: Node, fieldless: Container[Node] = ()) -> object:
    """The value of a group or segment, from a tree whose `Explanation` is `typed`."""
    values = _values(node, fieldless)
    if node.layout.cls is not None:
        return node.layout.cls(**values)
    return next(iter(values.values()), True)


def _values(node: Node, fieldless: Container[Node]) -> dict[str, object]:
    layout = node.layout
    if not isinstance(layout, GroupLayout):
        return {name: part_value(part, node) for name, part in layout.fields.items()}
    values: dict[str, object] = {}
    found: dict[str, list[object]] = {}
    for child in node.children:
        if isinstance(child.layout, SegmentLayout) and child.layout.inline:
            values = _values(child, fieldless) | values
        elif child.layout.attribute and isinstance(child, Skipped):
            found.setdefault(child.layout.attribute, []).extend(child.values)
        elif child.layout.attribute and child not in fieldless:
            found.setdefault(child.layout.attribute, []).append(assemble(child, fieldless))
    for entry in layout.children:
        if entry.attribute is None:
            continue
        items = found.get(entry.attribute, [])
        if entry.listed:
            values[entry.attribute] = items
        elif items:
            values[entry.attribute] = items[0]
        else:
            values[entry.attribute] = False if entry.is_flag else None
    return values


def part_value(part: Part, node: Node) -> object:
    if isinstance(part, Slot):
        text = node.value(part.element, part.component)
        if not text:
            return None
        if issubclass(part.type, Code):
            return lenient_code(part.type, text)
        if part.type is Decimal:
            return Decimal(text.replace(",", "."))
        return int(text) if part.type is int else text
    if isinstance(part, Moment):
        text = node.value(part.value.element, part.value.component)
        code = node.value(part.format.element, part.format.component)
        value = FORMATS[code].read(text) if text else None
        return as_read(value) if part.utc else value
    if isinstance(part, Bundle):
        if not any(node.value(slot.element, slot.component) for slot, _ in slots_of(part)):
            return None
        return part.cls(**{name: part_value(inner, node) for name, inner in part.fields.items()})
    items = [part_value(item, node) for item in part.items]
    while items and items[-1] is None:
        items.pop()
    return tuple(part.gap if item is None else item for item in items)
