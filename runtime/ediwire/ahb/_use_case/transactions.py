"""Where a message keeps its transactions (Vorgänge) and its Prüfidentifikator."""

from functools import cache

from ediwire._codec.node import Node
from ediwire.layout import GroupLayout, Layout

_NUMBERS = ("7402", "1490", "8260", "1004")
"""The elements that number a transaction: in IDE, CNI, EQD and DOC."""


@cache
def _identifying(root: GroupLayout) -> frozenset[Layout]:
    """The RFF+Z13 segments below a group, and the groups that hold them."""
    found: set[Layout] = set()
    for child in root.children:
        if isinstance(child, GroupLayout):
            if inner := _identifying(child):
                found |= {child, *inner}
        elif child.tag == "RFF" and (slot := child.slot_at.get((1, 1))) and slot.codes == ("Z13",):
            found.add(child)
    return frozenset(found)


@cache
def transaction_groups(root: GroupLayout) -> frozenset[Layout]:
    """The top-level groups that are checked, and rejected, one by one."""
    return frozenset(
        child
        for child in root.children
        if isinstance(child, GroupLayout)
        and child.opening.tag != "RFF"
        and (child.opening.tag == "IDE" or child in _identifying(root))
    )


def identifier_in(node: Node) -> str | None:
    """The first Prüfidentifikator in a group."""
    if not isinstance(node.layout, GroupLayout):
        return node.value(1, 2) or None
    holders = _identifying(node.layout)
    found = (identifier_in(child) for child in node.children if child.layout in holders)
    return next(filter(None, found), None)


def number_of(transaction: Node) -> str | None:
    opening = next(transaction.segments(), transaction)
    slots = (slot for slot in transaction.layout.opening.slots if slot.id in _NUMBERS)
    return next(filter(None, (opening.value(s.element, s.component) for s in slots)), None)
