"""Three decimals at most, where the AHB sets no number (Allgemeine Festlegungen, 2.18.1)."""

import re
from decimal import Decimal

from ediwire.ahb._plain.rows import PreparedHandbook, Row
from ediwire.ahb.predicates import All, Any, If, Not, Unknown, Value
from ediwire.layout import Slot

MOST = 3
TOO_MANY = re.compile(rf"-?\d*[.,]\d{{{MOST + 1},}}")


def slots_under_default(row: Row, book: PreparedHandbook) -> list[Slot]:
    """The numbers of a segment whose cell has no format that sets, or might set, their decimals."""
    segment = row.layout.opening
    return [
        slot
        for element in row.elements
        if element.ruling
        for place in element.places
        if (slot := segment.slot_at.get(place)) and slot.type is Decimal
        if not any(
            not isinstance(atom, int) or _may_set_decimals(book.condition(atom).rule)
            for atom in element.ruling.demands
        )
    ]


def _may_set_decimals(rule: object) -> bool:
    match rule:
        case Value(op):
            return op == "max-decimals"
        case All(parts) | Any(parts):
            return any(map(_may_set_decimals, parts))
        case If(_, inner) | Not(inner):
            return _may_set_decimals(inner)
    return rule is None or isinstance(rule, Unknown)
