"""The public part of a module: enums, classes and the message's properties, with docstrings."""

from dataclasses import dataclass

from miggen.plan.annotations import annotation, declaration, part_type
from miggen.plan.structure import Class, Enum, Field, Moment, Node, Repeat, Slot, part_of, slots_of
from miggen.plan.values import format_of
from miggen.render.escaping import literal

_PLACES_SHOWN = 4


@dataclass
class Member:
    """One code of an enum, as the template lays it out."""

    name: str
    code: str
    label: str
    doc: str


@dataclass
class EnumSource:
    """An enum, as the template lays it out."""

    name: str
    doc: str
    members: list[Member]
    base: str


@dataclass
class FieldSource:
    """One field of a class: its name, what follows the colon, and its docstring."""

    name: str
    declaration: str
    doc: str


@dataclass
class ClassSource:
    """A class, as the template lays it out."""

    name: str
    doc: str
    fields: list[FieldSource]


@dataclass
class Property:
    """A property of the message class; `value` is the expression that it returns."""

    name: str
    returns: str
    value: str
    imports: tuple[str, ...] = ()


def enum_source(enum: Enum) -> EnumSource:
    element = enum.uses[0][1].source
    doc = f"DE{element.id} {element.name}: {_places([node for node, _ in enum.uses])}."
    members = [Member(enum.members[c.value], c.value, c.label, c.remark) for c in enum.codes]
    return EnumSource(enum.name, doc, members, "OpenCode" if enum.is_open else "Code")


def class_source(cls: Class) -> ClassSource:
    first = cls.uses[0]
    doc = f"{first.source.name}: {_places(cls.uses)}." if first.parent else f"{first.source.name}."
    if first.parent and first.segment.remark:
        doc += f"\n\n{first.segment.remark}"
    fields = [FieldSource(f.name, declaration(f, cls.is_bundle), _field_doc(f)) for f in cls.fields]
    return ClassSource(cls.name, doc, fields)


def _place(node: Node) -> str:
    group = f"{node.source.tag} " if node.is_group else ""
    page = f", page {node.segment.page}" if node.segment.page else ""
    return f"{group}{node.label}, Nr {node.segment.nr}{page}"


def _places(nodes: list[Node]) -> str:
    places = list(dict.fromkeys(map(_place, nodes)))
    more = f"; and {len(places) - _PLACES_SHOWN} more" if len(places) > _PLACES_SHOWN else ""
    return "; ".join(places[:_PLACES_SHOWN]) + more


def _field_doc(value: Field) -> str:
    content = value.content
    if isinstance(content, Node):
        doc = f"{content.source.name}: {_place(content)}."
        if content.listed:
            doc += f" At most {content.source.max}."
        inner = value
        while isinstance(inner.content, Node) and not inner.content.cls and inner.content.fields:
            inner = inner.content.fields[0]
        doc += "" if isinstance(inner.content, Node) else _format_sentences(inner)
        remark = "" if content.cls else content.segment.remark
    else:
        element = next(slots_of(content)).source
        label = f" ({element.label})" if element.label else ""
        doc = f"{value.node.segment.tag} DE{element.id} {element.name}{label}."
        doc += _format_sentences(value)
        remark = element.remark
    return f"{doc}\n\n{remark}" if remark else doc


def _format_sentences(value: Field) -> str:
    part = part_of(value)
    if isinstance(part, Moment):
        return f" Format {' or '.join(part.format.values)}."
    slots = list(slots_of(part))
    text = "" if slots[0].codes else f" Format {format_of(slots[0].source)}."
    if slots[0].enum and not slots[0].codes:
        text += " A handbook allows other codes than those of the enum."
    if isinstance(part, Repeat):
        text += f" Up to {len(part.items)} values."
    if slots[0].need == "with composite":
        text += " Required if its composite is used."
    return text


def properties(root: Node) -> list[Property]:
    """Returns the properties that all messages share, wherever their guide keeps the value."""
    wanted = (
        ("document_number", "BGM", "", "1004"),
        ("created", "DTM", "137", "2380"),
        ("sender_id", "NAD", "MS", "3039"),
        ("recipient_id", "NAD", "MR", "3039"),
        ("sender_agency", "NAD", "MS", "3055"),
        ("recipient_agency", "NAD", "MR", "3055"),
    )
    found = []
    for name, tag, code, id in wanted:
        for node in root.children:
            qualified = not code or (node.qualifier and node.qualifier.values == (code,))
            slot = next((slot for slot in node.opening.slots if slot.source.id == id), None)
            if node.segment.tag == tag and qualified and slot:
                found += _property(name, node, slot)
                break
    return found


def _property(name: str, node: Node, slot: Slot) -> list[Property]:
    if slot.kind == "fixed":
        return [Property(name, "str", literal(slot.values[0]))]
    value = next(f for f in node.opening.fields if slot in slots_of(part_of(f)))
    kinds = set(part_type(part_of(value)).split(" | "))
    if not (kinds <= {"date", "datetime"} if name == "created" else slot.kind in ("text", "code")):
        return []
    holder = f"self.{node.holder.name}" if node.holder else "self"
    text = holder + "[0]" * node.listed + (f".{value.name}" if node.cls or node.inline else "")
    optional = annotation(value).endswith("None")
    if node.listed or (node.cls and not node.required):
        text = f"{text} if {holder} else None"
    if "date" in kinds:
        text, optional = f"as_datetime({text})", True
    returns = "datetime" if name == "created" else "str"
    optional |= node.listed or not node.required
    imports = (returns, "as_datetime") if "date" in kinds else (returns,)
    return [Property(name, returns + " | None" * optional, text, imports)]
