"""Finds a message's transactions and their use cases, from its MIG alone."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from ediwire._codec.read_objects import Reader, slot_reader, values_of
from ediwire._codec.references import header_of
from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot
from ediwire.transaction import Transaction

if TYPE_CHECKING:
    from ediwire.message import Message

_NUMBERS = ("7402", "1490", "8260", "1004")
"""The elements that number a transaction: in IDE, CNI, EQD and DOC."""


def transactions_of(message: Message) -> list[Transaction]:
    """See `Message.transactions`."""
    if number := list_number(message):
        use_case = _identifier_reader(message.layout())(message)
        return [Transaction(number=number, use_case=use_case, path="", data=message)]
    return groups_of(message)


def list_number(message: Message) -> str | None:
    """Return the Listennummer if the message is a list, and otherwise `None`."""
    root = message.layout()
    heads = (group for group in transaction_groups(root) if heads_list(group))
    return next(
        (_number_reader(g)(head) for g in heads for head in values_of(g, root, message)), None
    )


def heads_list(group: Layout) -> bool:
    """Tell whether the group is the head of a list, which numbers and identifies all entries."""
    return group.opening.label == "IDE+Z01"


def groups_of(message: Message) -> list[Transaction]:
    """Like `transactions_of`, but with the head and each entry of a list on its own."""
    root = message.layout()
    general = _identifier_reader(root)(message)
    found = []
    for group in root.children:
        if group not in transaction_groups(root):
            continue
        number, identifier = _number_reader(group), _identifier_reader(group)
        found += [
            Transaction(
                number=number(data),
                use_case=identifier(data) or general,
                path=f"{group.attribute}[{index}]" if group.listed else group.attribute or "",
                data=data,
            )
            for index, data in enumerate(values_of(group, root, message))
        ]
    if not found:
        return [
            Transaction(number=message.document_number, use_case=general, path="", data=message)
        ]
    header = header_of(message, transaction_groups(root))
    for transaction in found:
        object.__setattr__(transaction, "_header", header)
    return found


@cache
def transaction_groups(root: GroupLayout) -> frozenset[Layout]:
    """The top-level groups that are checked one by one."""
    return frozenset(
        child
        for child in root.children
        if isinstance(child, GroupLayout)
        and child.opening.tag != "RFF"
        and (child.opening.tag == "IDE" or child in identifying(root))
    )


@cache
def identifying(root: GroupLayout) -> frozenset[Layout]:
    """The RFF+Z13 segments below a group, and the groups that hold them."""
    found: set[Layout] = set()
    for child in root.children:
        if isinstance(child, GroupLayout):
            if inner := identifying(child):
                found |= {child, *inner}
        elif child.tag == "RFF" and (slot := child.slot_at.get((1, 1))) and slot.codes == ("Z13",):
            found.add(child)
    return frozenset(found)


def number_slots(group: Layout) -> Iterator[Slot]:
    """The elements of a transaction's first segment that can hold its number."""
    return (slot for slot in group.opening.slots if slot.id in _NUMBERS)


@cache
def _number_reader(group: Layout) -> Reader:
    assert isinstance(group, GroupLayout)
    opening = group.opening
    return _first(
        [_in(group, opening, slot_reader(opening, s, group)) for s in number_slots(group)]
    )


@cache
def _identifier_reader(group: Layout) -> Reader:
    """Reads the first Prüfidentifikator in a value of this group."""
    assert isinstance(group, GroupLayout)
    readers = []
    for child in filter(identifying(group).__contains__, group.children):
        if isinstance(child, GroupLayout):
            readers.append(_in(group, child, _identifier_reader(child)))
        elif slot := child.slot_at.get((1, 2)):
            readers.append(_in(group, child, slot_reader(child, slot, group)))
    return _first(readers)


def _first(readers: list[Reader]) -> Reader:
    if len(readers) == 1:
        return readers[0]
    return lambda value: next(filter(None, (read(value) for read in readers)), None)


def _in(group: GroupLayout, child: Layout, read: Reader) -> Reader:
    """Turns a reader of a child's value into one of its group's."""
    if isinstance(child, SegmentLayout) and child.inline:
        return read
    return lambda value: next(filter(None, map(read, values_of(child, group, value))), None)
