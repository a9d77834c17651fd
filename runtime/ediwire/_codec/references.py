"""Finds what a transaction refers to and with which codes it answers, from its MIG alone."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, date, datetime
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

from ediwire._codec.generated_class import generated_class
from ediwire._codec.read_objects import slot_reader, values_of
from ediwire._german_time import german_clock
from ediwire.code_lists.at_hand import package_of
from ediwire.code_lists.by_name import answer_code
from ediwire.code_lists.members import AnswerCode
from ediwire.code_lists.places import ANSWER_ELEMENTS, TREE_NAME
from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot

if TYPE_CHECKING:
    from ediwire.message import Message
    from ediwire.transaction import Transaction

REFERENCE_QUALIFIERS = frozenset({"TN", "ON", "AAV", "AAG", "AGI", "ACW", "ADY", "OI"})
"""The codes of the UN directory (DE1153) for the number of a transaction, an order, an inquiry, an
offer, a request, an earlier message, a notice in it and an original invoice. Other references name
things, such as a meter."""

_QUALIFIERS_OF_APERAK = frozenset({"AGO", "TN"})
"""An APERAK's RFF+ACW is left out, as it cites UNH, which is unique only within a file."""

_T = TypeVar("_T")
_Finder: TypeAlias = Callable[[object], Iterable[_T]]
"""Gives all that it finds in the value of a segment or group."""

Header: TypeAlias = "tuple[type[Message], date | None, tuple[str, ...]]"
"""The class of a message, its date, and the references that hold for all its transactions."""


class Answer(NamedTuple):
    """What a transaction says to one request."""

    references: tuple[str, ...]
    codes: tuple[AnswerCode, ...]
    texts: tuple[str, ...]
    """The sender's own words."""


def header_of(message: Message, transaction_groups: frozenset[Layout]) -> Header:
    find = _references_in(message.layout(), message.message_type, transaction_groups)
    cls = generated_class(type(message)) or type(message)
    return cls, message.created, _all(find, message)


def references_of(transaction: Transaction) -> tuple[str, ...]:
    """See `Transaction.references`."""
    (cls, _, general), group = _place_of(transaction)
    own = _all(_references_in(group, cls.message_type), transaction.data)
    return tuple(dict.fromkeys(general + own))


def answer_codes_of(transaction: Transaction) -> tuple[AnswerCode, ...]:
    """See `Transaction.answer_codes`."""
    header, group = _place_of(transaction)
    return _answer_codes(header, group, transaction.data)


def answers_in(transaction: Transaction) -> Iterator[Answer]:
    """Yield one answer for each document of a REMADV or COMDIS, and otherwise a single one."""
    header, group = _place_of(transaction)
    parts = [
        (child, value, _all(_document_number(child), value))
        for child in _documents(group)
        for value in values_of(child, group, transaction.data)
    ]
    for part, value, references in parts or [(group, transaction.data, transaction.references)]:
        yield Answer(references, _answer_codes(header, part, value), _all(_texts_in(part), value))


def _place_of(transaction: Transaction) -> tuple[Header, GroupLayout]:
    data = transaction.data
    if not transaction.path:
        return (generated_class(type(data)) or type(data), data.created, ()), data.layout()
    header: Header = getattr(transaction, "_header", None) or (_message_class(data), None, ())
    attribute = transaction.path.partition("[")[0]
    group = next(child for child in header[0].layout().children if child.attribute == attribute)
    assert isinstance(group, GroupLayout)
    return header, group


def _message_class(group: object) -> type[Message]:
    """Find the message class in the module of a group, for a transaction that has no header."""
    for base in type(group).__mro__:
        for each in vars(sys.modules[base.__module__]).values():
            if isinstance(each, type) and generated_class(each) is each:
                return each
    raise TypeError(f"data: expected a group of a message, found {type(group).__name__}")


def _all(find: _Finder[_T] | None, value: object) -> tuple[_T, ...]:
    return tuple(find(value)) if find else ()


def _answer_codes(header: Header, group: GroupLayout, value: object) -> tuple[AnswerCode, ...]:
    cls, created, _ = header
    day = german_clock(created or datetime.now(UTC)).date()
    package = package_of(cls.__module__)
    found = _all(_codes_in(group), value)
    return tuple(answer_code(package, tree, code, day, strict=False) for tree, code in found)


def _documents(group: GroupLayout) -> list[GroupLayout]:
    """The groups in which a message lists the invoices or other documents that it answers."""
    listed = (each for each in group.children if isinstance(each, GroupLayout))
    return [each for each in listed if each.opening.tag == "DOC"]


@cache
def _document_number(group: GroupLayout) -> _Finder[str] | None:
    def in_segment(segment: SegmentLayout, holder: GroupLayout) -> _Finder[str] | None:
        if segment is not group.opening:
            return None
        readers = [slot_reader(segment, s, holder) for s in segment.slots if s.id == "1004"]
        return lambda value: filter(None, (read(value) for read in readers))

    return _finder(group, in_segment)


@cache
def _references_in(
    group: GroupLayout, message_type: str, skipped: frozenset[Layout] = frozenset()
) -> _Finder[str] | None:
    if documents := [each for each in _documents(group) if each not in skipped]:
        return _in_children(group, [(each, _document_number(each)) for each in documents])
    wanted = _QUALIFIERS_OF_APERAK if message_type == "APERAK" else REFERENCE_QUALIFIERS

    def in_segment(segment: SegmentLayout, holder: GroupLayout) -> _Finder[str] | None:
        qualifier, number = segment.slot_at.get((1, 1)), segment.slot_at.get((1, 2))
        if segment.tag != "RFF" or not qualifier or not number:
            return None
        # With this ACW, a price sheet or a partner's data names the version that it replaces.
        if wanted.isdisjoint(qualifier.codes or wanted) or segment.name == "Vorgängerversion":
            return None
        kind, read = (slot_reader(segment, slot, holder) for slot in (qualifier, number))
        return lambda value: filter(None, [read(value)] if kind(value) in wanted else ())

    return _finder(group, in_segment, skipped)


@cache
def _codes_in(group: GroupLayout) -> _Finder[tuple[str, str]] | None:
    def in_segment(segment: SegmentLayout, holder: GroupLayout) -> _Finder[tuple[str, str]] | None:
        readers = [
            (slot_reader(segment, code, holder), tree and slot_reader(segment, tree, holder))
            for code, tree in _code_slots(segment)
        ]

        def find(value: object) -> Iterator[tuple[str, str]]:
            for read_code, read_tree in readers:
                if code := read_code(value):
                    yield (read_tree(value) if read_tree else None) or "", code

        return find if readers else None

    return _finder(group, in_segment)


@cache
def _texts_in(group: GroupLayout) -> _Finder[str] | None:
    """Make a finder for free text, skipping FTX+Z01 and up, which hold links and addresses."""

    def in_segment(segment: SegmentLayout, holder: GroupLayout) -> _Finder[str] | None:
        if segment.tag != "FTX" or segment.label.startswith("FTX+Z"):
            return None
        readers = [slot_reader(segment, s, holder) for s in segment.slots if s.id == "4440"]
        return lambda value: filter(None, (read(value) for read in readers))

    return _finder(group, in_segment)


def _code_slots(segment: SegmentLayout) -> list[tuple[Slot, Slot | None]]:
    """The slots for an answer code, each with that for its tree. Older guides name no tree."""
    code_id, tree_id = ANSWER_ELEMENTS.get(segment.tag, ("", ""))
    trees = [
        slot
        for slot in segment.slots
        if slot.id == tree_id and (not slot.codes or any(map(TREE_NAME.fullmatch, slot.codes)))
    ]
    codes = [slot for slot in segment.slots if slot.id == code_id]
    if segment.tag == "AJT" or (segment.label == "STS+E01" and not trees):
        return [(code, next(iter(trees), None)) for code in codes]
    # The code opens the composite that names its tree. That is DE4405 in one status of IFTSTA.
    firsts = ((segment.slot_at.get((tree.element, 1)), tree) for tree in trees)
    return [(code, tree) for code, tree in firsts if code and (code in codes or tree.codes)]


def _finder(
    group: GroupLayout,
    in_segment: Callable[[SegmentLayout, GroupLayout], _Finder[_T] | None],
    skipped: frozenset[Layout] = frozenset(),
) -> _Finder[_T] | None:
    """Joins the finders of the segments at every depth. `None` if no segment has one."""
    finders = [
        (c, _finder(c, in_segment) if isinstance(c, GroupLayout) else in_segment(c, group))
        for c in group.children
        if c not in skipped
    ]
    return _in_children(group, finders)


def _in_children(
    group: GroupLayout, finders: Iterable[tuple[Layout, _Finder[_T] | None]]
) -> _Finder[_T] | None:
    useful = [(child, find) for child, find in finders if find]

    def find_all(holder: object) -> Iterator[_T]:
        for child, find in useful:
            inline = isinstance(child, SegmentLayout) and child.inline
            for value in (holder,) if inline else values_of(child, group, holder):
                yield from find(value)

    return find_all if useful else None
