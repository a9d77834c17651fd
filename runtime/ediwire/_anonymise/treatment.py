"""What becomes of each value, by its data element and the qualifier of its segment.

The tables name what stays. An element or qualifier that a later guide brings is replaced.
"""

import re
from enum import Enum, auto

from ediwire.codes import Code
from ediwire.layout import SegmentLayout, Slot


class Treatment(Enum):
    """How a value is anonymised."""

    KEEP = auto()
    PARTNER = auto()
    """A market partner's ID. It stays, also where a text quotes it."""
    CODE = auto()
    """From a list outside the guide, such as an OBIS code. It stays but for whole IDs in it."""
    REFERENCE = auto()
    """The sender's own number for something. It stays but for all that is replaced elsewhere."""
    PERSONAL = auto()
    """A name, address, contact, account or ID."""
    TEXT = auto()
    """Free text, and whatever has no known meaning."""


KEEP, PARTNER, CODE, REFERENCE, PERSONAL, TEXT = Treatment


def _table(default: dict[Treatment, str]) -> dict[str, Treatment]:
    return {key: treatment for treatment, keys in default.items() for key in keys.split()}


_BY_ELEMENT = _table(
    {
        PARTNER: "0004 0010",
        # Interchange, message, document and transaction numbers.
        REFERENCE: "0020 0062 0068 1004 8260",
        # Positions, versions, products, characteristics and reasons.
        CODE: "0054 0057 1050 1056 1082 1131 1156 1490 1496 4405 4441 4465 7037 7111 7140 7143"
        " 9012 9013",
        TEXT: "4440 7008 7036",
    }
)
_BY_QUALIFIER = {
    ("RFF", "1154"): _table(
        {
            REFERENCE: "AAG AAV ACE ACW ADY AFL AGI AGO APF OI ON TN Z30 Z41 Z42 Z43",
            CODE: "AUU Z03 Z05 Z06 Z07 Z08 Z10 Z12 Z13 Z17 Z23 Z27 Z28 Z31 Z33 Z39 Z45 Z46 Z47 Z48"
            " Z49 Z50 Z51 Z52 Z53 Z54 Z55 Z56 Z60",
        }
    ),
    # Balancing groups and areas, control areas, climate zones and the codes of definitions.
    ("LOC", "3225"): _table({CODE: "107 231 237 Z02 Z03 Z09"}),
    ("LOC", "3223"): _table({CODE: "237"}),
    # Factors, concession fees and the properties of products.
    ("CAV", "7110"): {"": CODE}
    | _table({CODE: "KAS SA SAS TA TAS TK TKS TS TSS MBW MIW MPW Z14 Z22 Z28 ZH9 ZV4 ZW3"}),
    ("IDE", "7402"): _table({REFERENCE: "24 Z01"}),
    ("NAD", "3039"): _table({PARTNER: "MS MR"}),
}
# The Z codes are each guide's own, so its name for the segment has the last word.
_PERSONAL_NAME = re.compile(r"(Geräte|Zähler|Kunden)-?(nummer|nr)|Zählpunktbez|ID der \w*lokation")
_PERSONAL_TAGS = frozenset(("NAD", "CTA", "COM", "FII", "FTX"))
_PARTNER_ID = re.compile(r"[0-9]{13}")
_LIKE_A_LOCATION = re.compile(r"[0-9]{11}")
_LIKE_A_CODE = re.compile(r"[A-Z0-9_]{1,6}|.{1,3}")
_LIKE_A_FIGURE = re.compile(r"[-+.,: 0-9]*|[0-9]+[A-Z]{1,2}")
"""A number or a date, or a period of notice such as 30TM."""

SERVICE: dict[str, dict[tuple[int, int], Treatment]] = {
    "UNB": dict.fromkeys(
        ((1, 1), (1, 2), (2, 2), (3, 2), (4, 1), (4, 2), (7, 1), (8, 1), (9, 1), (11, 1)), CODE
    )
    | {(2, 1): PARTNER, (3, 1): PARTNER, (5, 1): REFERENCE},
    "UNH": {(2, component): KEEP for component in range(1, 6)}
    | {(1, 1): REFERENCE, (3, 1): REFERENCE, (4, 1): CODE, (4, 2): CODE},
    "UNT": {(1, 1): KEEP, (2, 1): REFERENCE},
    "UNZ": {(1, 1): KEEP, (2, 1): REFERENCE},
}
"""How to treat the service segments, by position, as no guide describes them."""


def treatment_of(layout: SegmentLayout, slot: Slot | None, qualifier: str, value: str) -> Treatment:
    """Choose how to anonymise a value. `qualifier` is the first value of its segment."""
    if slot is None:
        return TEXT
    if value in slot.codes:
        return KEEP
    if (by_qualifier := _BY_QUALIFIER.get((layout.tag, slot.id))) and slot.type is str:
        if slot.id == "3039" and _PARTNER_ID.fullmatch(value):
            return PARTNER
        if layout.tag in ("RFF", "CAV") and _PERSONAL_NAME.search(layout.name):
            return PERSONAL
        return by_qualifier.get(qualifier, PERSONAL)
    if slot.codes or issubclass(slot.type, Code):
        # A wrong code is worth seeing, but a stray separator may have pushed a name there.
        if by_qualifier and qualifier not in by_qualifier:
            return PERSONAL
        risky = layout.tag in _PERSONAL_TAGS and slot is not layout.qualifier
        return KEEP if _LIKE_A_CODE.fullmatch(value) and not risky else TEXT
    return _by_element(slot, value)


def _by_element(slot: Slot, value: str) -> Treatment:
    """Choose the treatment of a value that is no code and that no qualifier explains."""
    if slot.id == "3207":
        return KEEP if re.fullmatch("[A-Z]{2}", value) else PERSONAL
    # DE3224 numbers a period of validity, and a guide that has it as text names a place.
    figure = slot.id == "2380" or (slot.id == "3224" and slot.characters == "n")
    if figure or slot.type is not str or slot.id == "6060":
        if slot.id != "2380" and _LIKE_A_LOCATION.fullmatch(value):
            return CODE
        return KEEP if _LIKE_A_FIGURE.fullmatch(value) else TEXT
    return _BY_ELEMENT.get(slot.id, PERSONAL)
