"""Finds a message's transactions and their use cases, from its MIG alone."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot
from ediwire.transaction import Transaction

if TYPE_CHECKING:
    from ediwire.message import Message

_NUMBERS = ("7402", "1490", "8260", "1004")
"""The elements that number a transaction: in IDE, CNI, EQD and DOC."""

_Reader = Callable[[object], str | None]


def transactions_of(message: Message) -> list[Transaction]:
    """See `Message.transactions`."""
    if number := list_number(message):
        use_case = _identifier_reader(message.layout())(message)
        return [Transaction(number=number, use_case=use_case, path="", data=message)]
    return groups_of(message)


def list_number(message: Message) -> str | None:
    """The Listennummer, if the message is a list."""
    root = message.layout()
    heads = (group for group in transaction_groups(root) if heads_list(group))
    return next(
        (_number_reader(g)(head) for g in heads for head in _values(g, root, message)), None
    )


def heads_list(group: Layout) -> bool:
    """The head of a list carries the number and the Prüfidentifikator for all its entries."""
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
            for index, data in enumerate(_values(group, root, message))
        ]
    return found or [
        Transaction(number=message.document_number, use_case=general, path="", data=message)
    ]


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
def _number_reader(group: Layout) -> _Reader:
    assert isinstance(group, GroupLayout)
    opening = group.opening
    return _first(
        [_in(group, opening, _slot_reader(opening, s, group)) for s in number_slots(group)]
    )


@cache
def _identifier_reader(group: Layout) -> _Reader:
    """Reads the first Prüfidentifikator in a value of this group."""
    assert isinstance(group, GroupLayout)
    readers = []
    for child in filter(identifying(group).__contains__, group.children):
        if isinstance(child, GroupLayout):
            readers.append(_in(group, child, _identifier_reader(child)))
        elif slot := child.slot_at.get((1, 2)):
            readers.append(_in(group, child, _slot_reader(child, slot, group)))
    return _first(readers)


def _first(readers: list[_Reader]) -> _Reader:
    if len(readers) == 1:
        return readers[0]
    return lambda value: next(filter(None, (read(value) for read in readers)), None)


def _in(group: GroupLayout, child: Layout, read: _Reader) -> _Reader:
    """Turns a reader of a child's value into one of its group's."""
    if isinstance(child, SegmentLayout) and child.inline:
        return read
    return lambda value: next(filter(None, map(read, _values(child, group, value))), None)


def _slot_reader(segment: SegmentLayout, slot: Slot, group: GroupLayout) -> _Reader:
    if slot in segment.fixed:
        return lambda _: slot.codes[0] if slot.codes else None
    steps = re.findall(r"\w+", segment.path_in(group if segment.inline else segment, slot))

    def read(value: object) -> str | None:
        for step in steps:
            if isinstance(value, tuple) and step.isdigit():
                value = next(iter(value[int(step) :]), None)
            else:
                value = getattr(value, step, None)
        return None if value is None else str(getattr(value, "value", value)) or None

    return read


def _values(child: Layout, group: GroupLayout, holder: object) -> Sequence[object]:
    """The values of a child in a value of its group: one for each time that it occurs."""
    if child.attribute is None:
        return (True,)
    value = holder if group.cls is None else getattr(holder, child.attribute, None)
    if child.listed:
        return value if isinstance(value, list | tuple) else ()
    return () if value is None or value is False else (value,)
