"""Decides which elements of a segment are fields, and of what type."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import groupby, pairwise

from ediwire.dates import FORMATS
from ediwire.layout import Need
from ediwire.record import Name, Strasse
from miggen.errors import GuideError
from miggen.mig import model
from miggen.plan.ledger import Place
from miggen.plan.structure import (
    Bundle,
    Field,
    Kind,
    Moment,
    Node,
    Part,
    Repeat,
    Slot,
    bundles_of,
    slots_of,
)

# The UN directories' amounts, quantities, prices, rates and measures.
_DECIMALS = frozenset(
    "5004 5118 5278 5284 5286 5394 5402 5420 5482 6060 6066 6152 6162 6314".split()
)
# Elements that carry any kind of value: a number if the guide's format is numeric.
_CARRIERS = frozenset("4440 7036 7110".split())
_COUNTS = frozenset("0036 0070 0074 0096 0098 0104 6350 7224".split())
# Elements that qualify their segment or their neighbour. So does any that is called "Qualifier".
_QUALIFIERS = frozenset(
    "0007 0051 0052 0054 0057 0065 0081 1073 1131 1153 1229 2005 2379 3035 3055 3139 3227 4347 "
    "4451 5025 5125 6063 6343 6347 7037 7059 7077 7111 7143 7495 9015".split()
)
_SHARED: dict[tuple[str, str], type[Name | Strasse]] = {
    ("C080", "3036"): Name,
    ("C059", "3042"): Strasse,
}


def read_slots(node: Node) -> None:
    """Fills in the used elements of a segment, and when each is required."""
    filled = []
    for position, item in enumerate(node.segment.elements, 1):
        if item.status == "N":
            continue
        required = item.status in "MR"
        if isinstance(item, model.Element):
            node.slots.append(_slot(position, None, item, None, required, True))
            continue
        used = [
            (n, element) for n, element in enumerate(item.components, 1) if element.status != "N"
        ]
        for number, element in used:
            inner = required if len(used) == 1 else element.status in "MR"
            node.slots.append(_slot(position, number, element, item, inner, required))
        if required and len(used) > 1 and not any(element.status in "MR" for _, element in used):
            filled.append(position)
    node.filled = tuple(filled)
    for slot in node.slots:
        if not re.fullmatch(r"(a|n|an)(\.\.)?[1-9][0-9]*", format := format_of(slot.source)):
            raise GuideError(
                f"Nr {node.segment.nr} {node.segment.tag} DE{slot.source.id}: "
                f"expected a format such as an..35, found {format!r}"
            )


def _slot(
    position: int,
    component: int | None,
    element: model.Element,
    composite: model.Composite | None,
    required: bool,
    in_required: bool,
) -> Slot:
    need: Need = "optional" if not required else "always" if in_required else "with composite"
    codes = () if element.open_codes else tuple({c.value: c for c in element.codes}.values())
    numeric = format_of(element).startswith("n")
    kind: Kind = "text"
    if codes:
        kind = "code"
    elif element.id in _DECIMALS or (element.id in _CARRIERS and _is_measure(element)):
        kind = "decimal"
    elif numeric and element.id in _COUNTS:
        kind = "int"
    return Slot(position, component, element, composite, need, kind, codes)


def _is_measure(element: model.Element) -> bool:
    """Tells whether the element holds a quantity.

    It does if it is numeric and of variable length, and its label does not call it an identifier.
    """
    identifies = re.search(r"(?i)code|\bid\b|nummer|kennung", element.label)
    return format_of(element).startswith("n..") and not identifies


def format_of(element: model.Element) -> str:
    return element.format or element.standard_format


def add_value_fields(node: Node, utc: bool, pinned: bool) -> None:
    """Gives a segment its fields. With `pinned`, it keeps those that this version had before."""
    remembered = node.memory.values if node.memory else {}
    if node.segment.tag == "UNT":
        for slot in node.slots:
            slot.kind = "fixed"
        return
    moment = _moment(node.slots, utc)
    for slot in node.slots:
        before = remembered.get(slot.key) if pinned else None
        if _is_syntax(slot, node.slots) and not (before and before.name):
            slot.kind = "fixed"
    for part in _parts(node, moment):
        slot = next(slots_of(part))
        memory = remembered.get(slot.key)
        value = Field(part, node, memory, _default(part, memory if pinned else None))
        for bundle in bundles_of(part):
            for inner in bundle.fields:
                assert isinstance(inner.content, Slot)
                inner.memory = memory and memory.values.get(inner_key(inner.content))
        node.fields.append(value)


def inner_key(slot: Slot) -> str:
    """Returns the key of a component within a repeated composite."""
    return f"{slot.source.id}@{slot.component}"


def _default(part: Part, before: Place | None) -> str:
    if not isinstance(part, Slot) or part.need != "always":
        return ""
    if len(part.codes) == 1:
        return part.values[0]
    return before.default if before and before.default in part.values else ""


def _is_syntax(slot: Slot, slots: list[Slot]) -> bool:
    if slot.kind != "code" or not _is_lone_qualifier(slot):
        return False
    # In an optional composite, another required value must show that the composite is there.
    return slot.need == "always" or any(
        other.element == slot.element and other.need != "optional" and not _is_lone_qualifier(other)
        for other in slots
    )


def _is_lone_qualifier(slot: Slot) -> bool:
    qualifies = slot.source.id in _QUALIFIERS or "qualifier" in slot.source.name.lower()
    return qualifies and len(slot.codes) == 1 and slot.need != "optional"


def _moment(slots: list[Slot], utc: bool) -> Moment | None:
    for value, format in pairwise(slots):
        if (value.source.id, format.source.id) != ("2380", "2379") or value.codes:
            continue
        if not format.codes or not all(code in FORMATS for code in format.values):
            return None
        if value.need == "always":
            format.need = "always"
            if len({FORMATS[code].kind for code in format.values}) == len(format.codes):
                format.kind = "format"
        return Moment(value, format, utc)
    return None


def _parts(node: Node, moment: Moment | None) -> Iterator[Part]:
    if moment and moment.format.kind == "fixed":
        moment.format.kind = "code"
    by_element = [list(slots) for _, slots in groupby(node.slots, lambda slot: slot.element)]
    for _, grouped in groupby(by_element, lambda slots: (slots[0].composite or slots[0].source).id):
        elements = list(grouped)
        if repeat := _repeated_element(node, elements):
            yield repeat
            continue
        for slots in elements:
            valued = [slot for slot in slots if slot.kind not in ("fixed", "format")]
            for _, same in groupby(valued, lambda slot: slot.source.id):
                for part in _repeated_component(node, list(same)):
                    yield moment if moment and part is moment.value else part


def _repeated_element(node: Node, elements: list[list[Slot]]) -> Repeat | None:
    """Makes one tuple of elements or composites that a segment repeats.

    It returns `None` if they differ, or if the guide gives each its own meaning.
    """
    valued = [[slot for slot in slots if slot.kind != "fixed"] for slots in elements]
    if len(elements) == 1 or not all(valued) or _have_meanings([slots[0] for slots in valued]):
        return None
    signatures = {
        tuple((s.component, *_signature(s), s.need == "optional" and len(slots) > 1) for s in slots)
        for slots in elements
    }
    if len(signatures) > 1 or any(slot.source.id == "2380" for slot in valued[0]):
        return None
    for alike in zip(*valued, strict=True):
        _share_labels(alike)
    if len(valued[0]) == 1:
        return Repeat([slots[0] for slots in valued])
    return Repeat([Bundle([Field(slot, node) for slot in slots]) for slots in valued])


def _repeated_component(node: Node, slots: list[Slot]) -> list[Part]:
    first = slots[0]
    if len(slots) == 1:
        return [first]
    shared = _SHARED.get((first.composite.id if first.composite else "", first.source.id))
    if shared and first.component == 1 and first.need != "optional":
        names = [field.name for field in fields(shared)]
        if all(slot.kind == "text" and slot.place[1] <= len(names) for slot in slots):
            used = [Field(slot, node, name=names[slot.place[1] - 1]) for slot in slots]
            unused = tuple(name for name in names if name not in {value.name for value in used})
            return [Bundle(used, shared=shared.__name__, unused=unused)]
    if _have_meanings(slots) or _were_fields(node, slots) or len(set(map(_signature, slots))) > 1:
        return list(slots)
    _share_labels(slots)
    return [Repeat(list(slots))]


def _were_fields(node: Node, slots: list[Slot]) -> bool:
    """Tells whether the ledger has separate fields for these slots.

    They then stay separate, even if a new edition has lost their labels.
    """
    remembered = node.memory.values if node.memory else {}
    return any(remembered[slot.key].name for slot in slots[1:] if slot.key in remembered)


def _share_labels(slots: Sequence[Slot]) -> None:
    """Gives all slots of a tuple the codes of the first, so that they share one enum."""
    for slot in slots[1:]:
        slot.codes = slots[0].codes


def _signature(slot: Slot) -> tuple[str, Kind, tuple[str, ...]]:
    return slot.source.id, slot.kind, slot.values


def _have_meanings(slots: list[Slot]) -> bool:
    """Tells whether each slot has a label of its own. `Zeile 1` and `Zeile 2` count as the same."""
    labels = {re.sub(r"[\W\d]+", "", slot.source.label.lower()) for slot in slots}
    return "" not in labels and len(labels) == len(slots)
