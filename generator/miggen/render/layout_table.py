"""The source of a module's layout table (see `ediwire.layout`).

It is laid out here, a line per segment and value: black would spread it over three times as many.
"""

from textwrap import indent

from miggen.mig import model
from miggen.plan.annotations import annotation, part_type
from miggen.plan.structure import Bundle, Field, Moment, Node, Part, Slot, part_of
from miggen.plan.values import format_of
from miggen.render.escaping import literal

_DEFAULTS = ("None", "False", "()")


def layout(node: Node) -> str:
    """Returns the source of the layout of a segment, or of a group with all that is in it."""
    if node.is_group:
        children = _block("()", [layout(child) for child in node.children])
        return "GroupLayout" + _block("()", [_keywords(_arguments(node)), f"children={children}"])
    elements = node.segment.elements
    widths = [len(e.components) if isinstance(e, model.Composite) else 1 for e in elements]
    arguments = _arguments(node) | {"inline": literal(node.inline), "filled": literal(node.filled)}
    lines = [f"{_keywords(arguments)}, widths={literal(widths)}"]
    if fixed := [_slot(slot) for slot in node.slots if slot.kind == "fixed"]:
        lines.append(f"fixed={_block('()', fixed)}")
    if node.fields:
        lines.append(f"fields={_fields(node.fields)}")
    return "SegmentLayout" + _block("()", lines)


def _arguments(node: Node) -> dict[str, str]:
    """Returns the source of the arguments that say what a node is and how its parent holds it."""
    source = node.source
    arguments = {"tag": literal(source.tag), "name": literal(source.name)}
    if isinstance(source, model.Segment):
        arguments |= {"nr": literal(source.nr), "page": literal(source.page)}
    single = node.required and not node.listed and node.holder and not node.has_class
    arguments |= {
        "counter": literal(source.counter),
        "required": literal(node.required),
        "max": literal(None if node.inline or source.max == 1 else source.max),
        "total": literal(node.total),
        "attribute": literal(node.holder and node.holder.name),
        "cls": node.cls.name if node.cls else "None",
        "listed": literal(node.listed),
        "is_flag": literal(node.is_flag),
        "may_be_empty": literal(bool(single) and annotation(node.fields[0]).endswith("None")),
    }
    return arguments


def _keywords(arguments: dict[str, str]) -> str:
    return ", ".join(f"{name}={text}" for name, text in arguments.items() if text not in _DEFAULTS)


def _block(brackets: str, items: list[str]) -> str:
    """Puts the items in brackets, one to a line. A single short item stays on the same line."""
    if len(items) == 1 and "\n" not in items[0]:
        return brackets[0] + items[0] + "," * (brackets == "()") + brackets[1]
    lines = "".join(indent(f"{item},\n", "    ") for item in items)
    return f"{brackets[0]}\n{lines}{brackets[1]}"


def _fields(fields: list[Field]) -> str:
    return _block("{}", [f"{literal(value.name)}: {_part(part_of(value))}" for value in fields])


def _part(part: Part) -> str:
    if isinstance(part, Slot):
        return _slot(part)
    if isinstance(part, Moment):
        return f"Moment({_slot(part.value)}, {_slot(part.format)}{', utc=True' * part.utc})"
    if isinstance(part, Bundle):
        unused = f", {literal(part.unused)}" if part.unused else ""
        return f"Bundle({part_type(part)}, {_fields(part.fields)}{unused})"
    return f"Repeat({_block('()', [_part(item) for item in part.items])})"


def _slot(slot: Slot) -> str:
    source = slot.source
    place = (slot.element, slot.component, source.id, source.name, format_of(source), slot.need)
    arguments = [literal(value) for value in place]
    if part_type(slot) != "str":
        arguments.append(part_type(slot))
    if slot.codes and (slot.enum is None or slot.enum.is_open):
        arguments.append(f"codes={literal(slot.values)}")
    return f"Slot({', '.join(arguments)})"
