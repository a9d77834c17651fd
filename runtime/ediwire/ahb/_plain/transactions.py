"""Finds in a message's tree what `find_transactions` finds in objects: numbers and use cases."""

from ediwire._codec.find_transactions import identifying, number_slots
from ediwire._codec.node import Node
from ediwire.layout import GroupLayout


def identifier_in(node: Node) -> str | None:
    """The first Prüfidentifikator in a group."""
    if not isinstance(node.layout, GroupLayout):
        return node.value(1, 2) or None
    holders = identifying(node.layout)
    found = (identifier_in(child) for child in node.children if child.layout in holders)
    return next(filter(None, found), None)


def number_of(transaction: Node) -> str | None:
    opening = next(transaction.segments(), transaction)
    slots = number_slots(transaction.layout)
    return next(filter(None, (opening.value(s.element, s.component) for s in slots)), None)
