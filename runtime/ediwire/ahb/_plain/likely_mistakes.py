"""The sender's check for values that no cell of a handbook tests, but that are hardly meant.

Only the form of an OBIS code is a rule, which the Codeliste der OBIS-Kennzahlen sets. All else
gives a warning. The objects are looked at first, and a tree is built only to place a finding.
"""

import re
from collections.abc import Iterator
from datetime import date
from functools import cache
from itertools import islice
from typing import NamedTuple

from ediwire._codec.find_transactions import transaction_groups
from ediwire._codec.generated_class import generated_class
from ediwire._codec.node import Node
from ediwire._codec.tree_of import tree_of
from ediwire._codec.values_by_position import Column, members, values
from ediwire.ahb._plain.conditions.value_tests import KINDS, is_iban
from ediwire.ahb._plain.placed import ahb_finding
from ediwire.ahb._plain.transactions import number_of
from ediwire.ahb.finding import AhbFinding
from ediwire.code_lists.at_hand import list_at_hand, package_of
from ediwire.envelope import AGENCIES
from ediwire.findings import Severity
from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot
from ediwire.limits import DEFAULT_LIMITS
from ediwire.message import Message

_MP_ID, _IBAN, _COUNTRY, _PRODUCT = "3039", "3194", "3207", "7140"
_QUALIFIERS = {_MP_ID: "3055", _PRODUCT: "7143"}
"""The data element that says what kind of value stands beside it."""
_OBIS_QUALIFIER = "SRW"
_OBIS = re.compile(r"\d+-\d+:\d+\.\d+\.\d+", re.ASCII)


class _Mistake(NamedTuple):
    code: str
    expected: str
    severity: Severity = "warning"


class _Watched(NamedTuple):
    slot: Slot
    qualifier: Slot | None


def likely_mistakes(message: Message) -> list[AhbFinding]:
    """A finding for each such value, up to the limit on findings."""
    package = package_of((generated_class(type(message)) or type(message)).__module__)
    try:
        to_itself = bool(message.sender_id) and message.sender_id == message.recipient_id
        if not (to_itself or _any_in(message.layout(), [message], package)):
            return []
    except (AttributeError, TypeError):
        return []  # `validate` reports an object that cannot be written.
    return list(islice(_findings(message, package, to_itself), DEFAULT_LIMITS.findings))


def _mistake(element: str, value: str, qualifier: str | None, package: str) -> _Mistake | None:
    if element == _MP_ID and qualifier in AGENCIES.values() and not KINDS["mp-id"](value):
        return _Mistake(
            code="check-digit", expected="an MP-ID of 13 digits with the right check digit"
        )
    if element == _IBAN and not is_iban(value):
        return _Mistake(
            code="check-digit", expected="an IBAN with the right check digits and no spaces"
        )
    if element == _COUNTRY and _countries(package) and value not in _countries(package):
        return _Mistake(
            code="unknown-country", expected="one of BDEW's codes of European countries, such as DE"
        )
    if element == _PRODUCT and qualifier == _OBIS_QUALIFIER and not _OBIS.fullmatch(value):
        return _Mistake(
            code="obis-format", expected="an OBIS code, such as 1-1:1.8.0", severity="error"
        )
    return None


@cache
def _countries(package: str) -> frozenset[str]:
    """Return the country codes in BDEW's list, or none if the package lacks that list."""
    return frozenset(list_at_hand(package, "Ländercodes", date.max) or ())


@cache
def _watched(segment: SegmentLayout) -> list[_Watched]:
    """The free values of a segment that this module knows. The MIG checks those with codes."""
    beside = {(slot.element, slot.id): slot for slot in segment.slots}
    return [
        _Watched(slot, beside.get((slot.element, _QUALIFIERS.get(slot.id, ""))))
        for slot in segment.slots
        if slot.id in (_MP_ID, _IBAN, _COUNTRY, _PRODUCT) and slot.type is str
    ]


@cache
def _worth_a_look(group: GroupLayout) -> list[Layout]:
    return [
        child
        for child in group.children
        if (_worth_a_look(child) if isinstance(child, GroupLayout) else _watched(child))
    ]


def _any_in(group: GroupLayout, objects: Column, package: str) -> bool:
    """Looks at one field of all objects at a time, which keeps long lists cheap."""
    for child in _worth_a_look(group):
        if isinstance(child, GroupLayout):
            if (inner := members(group, child, objects)) and _any_in(child, inner, package):
                return True
            continue
        entry, items = (group, objects) if child.inline else (child, members(group, child, objects))
        for slot, qualifier in _watched(child):
            texts, kinds = (
                values(entry, items, each.element, each.component or 1, child)
                for each in (slot, qualifier or slot)
            )
            pairs = set(zip(texts, kinds, strict=True))
            if any(text and _mistake(slot.id, text, kind, package) for text, kind in pairs):
                return True
    return False


def _findings(message: Message, package: str, to_itself: bool) -> Iterator[AhbFinding]:
    transactions = transaction_groups(message.layout())
    for part in tree_of(message).children:
        number = number_of(part) if part.layout in transactions else None
        for node in part.segments():
            for slot, mistake in _mistakes_in(node, package, to_itself):
                found = node.value(slot.element, slot.component)
                text = f"DE{slot.id} ({slot.name}): expected {mistake.expected}, found {found!r}"
                yield ahb_finding(
                    node.finding(
                        mistake.code, text, slot.element, slot.component, mistake.severity
                    ),
                    reference=message.reference,
                    transaction=number,
                    name=node.layout.opening.name,
                )


def _mistakes_in(node: Node, package: str, to_itself: bool) -> Iterator[tuple[Slot, _Mistake]]:
    segment = node.layout.opening
    for slot, qualifier in _watched(segment):
        value = node.value(slot.element, slot.component)
        kind = node.value(qualifier.element, qualifier.component) if qualifier else None
        if value and (mistake := _mistake(slot.id, value, kind, package)):
            yield slot, mistake
        if to_itself and slot.id == _MP_ID and node.value(1) == "MR":
            yield slot, _Mistake(code="same-parties", expected="a recipient other than the sender")
