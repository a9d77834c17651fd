"""Writes a finished plan's names down for the ledger."""

from miggen.plan.ledger import Place
from miggen.plan.naming import is_reference
from miggen.plan.structure import Field, Node, Slot, bundles_of, part_of, slots_of
from miggen.plan.values import inner_key


def places_of(group: Node) -> dict[str, Place]:
    """Returns the ledger's places for a group's children.

    The values of an opening segment are stored with its group.
    """
    children = group.children if group.parent is None else group.children[1:]
    return {child.key: _place(child) for child in children if child.source.tag != "UNT"}


def _place(node: Node) -> Place:
    segment = node.opening
    values = {
        slot.key: Place(default=slot.values[0])
        for slot in segment.slots
        if slot.kind == "fixed" and slot.codes and segment.source.tag != "UNH"
    }
    for value in segment.fields:
        if not is_reference(value):
            values[next(slots_of(part_of(value))).key] = _value(value)
    return Place(
        title=node.source.name,
        name=node.holder.name if node.holder else "",
        type=node.cls.name if node.cls else "",
        listed=node.listed,
        values=values,
        places=places_of(node) if node.is_group else {},
    )


def _value(value: Field) -> Place:
    part = part_of(value)
    for bundle in bundles_of(part)[:1]:
        inner = {
            inner_key(f.content): _value(f) for f in bundle.fields if isinstance(f.content, Slot)
        }
        return Place(name=value.name, type=bundle.cls.name if bundle.cls else "", values=inner)
    enum = next(slots_of(part)).enum
    return Place(name=value.name, type=enum.name if enum else "", default=value.default)
