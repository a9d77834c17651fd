"""The sender's check that no value starts or ends with a space (Allgemeine Festlegungen, 6.10).

The recipient's system removes such spaces, also between the parts of a text that goes on in the
next component. The rule holds for every message type, with or without a handbook.
"""

from collections.abc import Iterator
from functools import cache
from itertools import chain, islice
from operator import attrgetter
from typing import Any

from ediwire._codec.find_transactions import transaction_groups
from ediwire._codec.node import Node
from ediwire._codec.tree_of import tree_of
from ediwire.ahb._plain.transactions import number_of
from ediwire.ahb.finding import AhbFinding
from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot
from ediwire.limits import DEFAULT_LIMITS
from ediwire.message import Message

_Texts = dict[str, "_Texts"]
"""The ways from an object to its free texts: attribute names, and `_EACH` for a list's items."""
_EACH = "[]"


def outer_spaces(message: Message) -> list[AhbFinding]:
    """Return an error for each value with a space at either end, up to the limit on findings."""
    try:
        if not _any_in([message], _texts_of(message.layout())):
            return []
    except (AttributeError, TypeError):
        pass  # An object that cannot be written is visited in full.
    return list(islice(_findings(message), DEFAULT_LIMITS.findings))


def _is_text(segment: SegmentLayout, slot: Slot) -> bool:
    in_date = any(slot in (moment.value, moment.format) for moment in segment.moments.values())
    return slot.type is str and not in_date


@cache
def _texts_of(layout: Layout) -> _Texts:
    texts: _Texts = {}
    for path in _paths(layout):
        at = texts
        for step in path:
            at = at.setdefault(step, {})
    return texts


def _paths(entry: Layout) -> Iterator[list[str]]:
    """The steps from an entry's value to each of its free texts."""
    members = entry.children if isinstance(entry, GroupLayout) else (entry,)
    for member in members:
        if isinstance(member, SegmentLayout) and (member.inline or member is entry):
            for slot in member.paths:
                if _is_text(member, slot):
                    steps = member.path_in(entry, slot).replace("[", ".[").split(".")[1:]
                    yield [_EACH if step.startswith("[") else step for step in steps]
        elif member.attribute is not None:
            start = [member.attribute] * (entry.cls is not None) + [_EACH] * member.listed
            yield from (start + path for path in _paths(member))


def _any_in(objects: list[Any], texts: _Texts) -> bool:
    """Looks at one field of all objects at a time, which keeps long lists cheap."""
    if not texts:
        joined = "\n".join(["", *objects, ""])
        return " \n" in joined or "\n " in joined
    for step, inner in texts.items():
        held = chain.from_iterable(objects) if step == _EACH else map(attrgetter(step), objects)
        if (column := list(filter(None, held))) and _any_in(column, inner):
            return True
    return False


def _findings(message: Message) -> Iterator[AhbFinding]:
    transactions = transaction_groups(message.layout())
    for part in tree_of(message).children:
        number = number_of(part) if part.layout in transactions else None
        for node in part.segments():
            segment = node.layout.opening
            for slot in segment.paths:
                value = node.value(slot.element, slot.component)
                if value != value.strip(" ") and _is_text(segment, slot):
                    yield _finding(message, node, slot, value, number)


def _finding(
    message: Message, node: Node, slot: Slot, value: str, transaction: str | None
) -> AhbFinding:
    segment = node.layout.opening
    text = f"DE{slot.id} ({slot.name}): expected no space at either end, found {value!r}"
    if sum((other.element, other.id) == (slot.element, slot.id) for other in segment.slots) > 1:
        text += "; split a long text inside a word"
    return AhbFinding(
        code="outer-space",
        text=text,
        reference=message.reference,
        segment=node.position,
        tag=segment.tag,
        element=slot.element,
        component=slot.component,
        raw=node.raw,
        path=node.path_of(slot) or None,
        transaction=transaction,
        name=segment.name,
    )
