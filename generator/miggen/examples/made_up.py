"""Plausible values, by data element and by what the guide calls the segment. All are fictional."""

import re

from ediwire.ahb._plain.conditions.value_tests import KINDS
from ediwire.codes import OpenCode
from ediwire.envelope import AGENCIES, qualifier_for
from ediwire.layout import Layout, Slot
from miggen.examples.assumptions import GS1, Assumptions, with_check_digit
from miggen.examples.trial import Part

_MALO = with_check_digit("5123456789")
_MELO = "DE0001231234500000000000000000042"
_COMPANY = "Muster Energie GmbH"
_EIC = "11XMUSTER-BK---1"
_OTHER_EIC = "11XMUSTER-BK---2"
_BALANCING_AREA = "11YMUSTER-BG---1"
_RECEIVING_GROUP = (("CCI+Z28", "7037"), ("LOC+237", "3225"))
"""The Bilanzkreis that energy goes to, which is not the one that it comes from."""
_ARTICLE = with_check_digit("999000100005")
_PRODUCT = with_check_digit("999100000004")
_CONTROL_PRODUCT = with_check_digit("999100000071")
_BALANCING_GROUP_PRODUCT = with_check_digit("999100000208")

BY_KIND = {
    "malo-id": _MALO,
    "melo-id": _MELO,
    "nelo-id": with_check_digit("E123456789"),
    "sr-id": with_check_digit("C123456789"),
    "tr-id": with_check_digit("D123456789"),
    "mp-id": with_check_digit("990000000022"),
    "article-number": _ARTICLE,
    "device-id": "1ABC0012345678",
    "phone-number": "+493023125000",
    "eic": _EIC,
    "e-mail": "erika.mustermann@example.com",
}
NUMBERS = {13: _PRODUCT, 11: _MALO}
"""A value for an element that has exactly this many digits."""

MEANINGLESS = ("MUSTER1", "A01")
"""The values for an element about which nothing is known."""
MADE_UP_EIC = re.compile(r"\d\d[XY]MUSTER-.*")

_BY_ELEMENT = {
    "0020": "DATEI0001",
    "0054": "11A",
    "0057": "1.0",
    "0068": "LISTE0001",
    "0096": "2",
    "0098": "2",
    "1004": "DOK0001",
    "1225": "9",
    "3042": "Musterstraße",
    "3124": "Hinterhaus",
    "3164": "Musterstadt",
    "3192": _COMPANY,
    "3194": "DE36000000000000000000",
    "3207": "DE",
    "3251": "12345",
    "3412": "Erika Mustermann",
    "3432": "Musterbank",
    "3433": "MUSTDEXXXXX",
    "4405": "A01",
    "4440": "Beispieltext",
    "4465": "A01",
    "5118": "1",
    "5278": "19",
    "5482": "10",
    "6060": "100",
    "6152": "100",
    "6162": "0",
    "7008": "Beispielleistung",
    "9013": "A01",
}
_IDS = ("1154", "3223", "3225", "7037", "7110", "7111", "7140", "7402", "9012")
_BY_NAME = [
    (re.compile(pattern, re.IGNORECASE), value)
    for pattern, value in (
        ("Zeitraum-ID|Positionsnummer|Rechenschritt|Produktpaket", "1"),
        ("Wertedetails", _EIC),
        ("Umlagen nach EnFG", "ZG1"),
        ("Messlokation|Zählpunkt", _MELO),
        ("Marktlokation|Meldepunkt|Identifikationsangabe", _MALO),
        ("Tranche", with_check_digit("5123456780")),
        ("Netzlokation", BY_KIND["nelo-id"]),
        ("Steuerbare", BY_KIND["sr-id"]),
        ("Technische.? Ressource", BY_KIND["tr-id"]),
        ("Bilanzkreis", _EIC),
        ("Bilanzierungsgebiet", _BALANCING_AREA),
        ("Regelzone", "10YMUSTER-RZ---1"),
        ("Marktgebiet", "37YMUSTER-MG---1"),
        ("Gerätenummer|Zählernummer|Gateway|Nummer des Gerät", BY_KIND["device-id"]),
        ("Preise des Netzbetreibers", BY_KIND["mp-id"]),
        ("Steuernummer", "DE123456789"),
        ("Fax", BY_KIND["phone-number"]),
        ("Land ", "DE"),
        ("Lastprofil|Normiertes Profil", "H0"),
        ("Überführungszeitreihentyp", "SO1"),
        ("Zeitreihentyp", "SLS"),
        ("Vorgang", "VORGANG0001"),
        ("Kundennummer", "KUNDE0001"),
    )
]
_NET, _TAX, _GROSS = "100.00", "19.00", "119.00"
_AMOUNTS = {"203": _NET, "125": _NET, "25": _NET, "161": _TAX, "77": _GROSS, "9": _GROSS}
"""By MOA's qualifier: one position of 100 at a price of 1, and 19% tax. Others are nought."""
_OBIS_STROM = ("1-1:1.8.0", "1-1:1.9.0", "1-1:1.29.0")
_OBIS_GAS = ("7-0:3.0.0", "7-0:33.86.0", "7-20:99.33.17")
_SIDES = {"MS": 0, "MR": 1, "0004": 0, "0010": 1}
_INVOICE_NUMBERS = (("INVOIC", "BGM"), ("REMADV", "DOC"), ("COMDIS", "DOC"))
_COUNTERS = ("1082", "1490", "8260", "1156")


def plausible(part: Part, slot: Slot, assumed: Assumptions) -> list[str]:
    """Returns plausible values for an element, best first. They need not fit its format."""
    layout, qualifier = part.layout.opening, part.value(1)
    if issubclass(slot.type, OpenCode):
        return [code.value for code in slot.type]
    for about_subject in (_about_a_party, _about_the_content, _numbers_and_references):
        if (values := about_subject(part, slot, assumed)) is not None:
            return values
    if (layout.label, slot.id) in _RECEIVING_GROUP:
        return [_OTHER_EIC]
    if (layout.tag, qualifier) == ("LOC", "107"):
        return [_BALANCING_AREA]
    return by_name(slot.id, layout.name)


def _about_a_party(part: Part, slot: Slot, assumed: Assumptions) -> list[str] | None:
    """Returns values for a party's ID, name or contact, or `None` for other elements."""
    layout = part.layout.opening
    if slot.id in ("3039", "0004", "0010") or (layout.tag == "CAV" and slot.id == "1131"):
        side = _SIDES.get(part.value(1) if slot.id == "3039" else slot.id, 2)
        mp_ids = [assumed.party(side, sector) for sector in (assumed.sector, "Gas", "Strom", GS1)]
        return sorted(mp_ids, key=lambda mp_id: not _has_agency(part, slot, mp_id))
    match slot.id:
        case "3055" | "0007":
            return _agency_codes(part.value(slot.element))
        case "3036":
            return ["Mustermann" if assumed.message_type == "UTILMD" else _COMPANY]
        case "3045":
            return ["Z02" if part.value(slot.element) == _COMPANY else "Z01"]
        case "4440" if "Internet" in layout.name:
            return ["https://www.example.com"]
        case "3148":
            return [BY_KIND["e-mail"], BY_KIND["phone-number"]]
        case "3155":
            return ["EM"] if "@" in part.value(slot.element) else ["TE"]
    return None


def _about_the_content(part: Part, slot: Slot, assumed: Assumptions) -> list[str] | None:
    """Returns values for a code, an amount or a product, or `None` for other elements."""
    tag, qualifier = part.layout.opening.tag, part.value(1)
    match slot.id:
        case "1001" if tag == "BGM":
            return list(assumed.traits.daily_types)  # A day has fewer values than a month.
        case "9013" if (tag, qualifier) == ("STS", "7"):
            return ["ZW4", _BY_ELEMENT[slot.id]]  # Most locations consume.
        case "2379":
            return ["303"]
        case "5004":
            amount = _AMOUNTS.get("9" if qualifier == "12" else qualifier, "0")
            cancels = any(p.layout.tag == "BGM" and p.value(1) == "457" for p in part.root().parts)
            return [f"-{amount}", amount] if cancels and amount != "0" else [amount]
        case "7140":
            return _products(part, slot, assumed)
    return None


def _numbers_and_references(part: Part, slot: Slot, assumed: Assumptions) -> list[str] | None:
    """Returns values that number something or refer to it, or `None` for other elements."""
    layout = part.layout.opening
    if slot.id in _COUNTERS:
        return [str((part.holder if part is part.holder.parts[0] else part).index + 1)]
    match slot.id:
        case "1004" if (assumed.message_type, layout.tag) in _INVOICE_NUMBERS:
            return ["RECHNUNG0001"]
        case "7402" if layout.tag == "IDE":
            # An answer refers to number 1 in RFF+TN, so its own number is 2.
            number = "0002" if _has_row(part.holder, "RFF+TN") else "0001"
            return [("LISTE" if "Liste" in layout.name else "VORGANG") + number]
        case "1154" if layout.tag == "RFF" and "Liste" in layout.name:
            return ["LISTE0001"]
        case "1154" if part.value(1) == "OI":
            return ["RECHNUNG0000"]
        case "1154" if "OBIS" in layout.name:
            return _obis_codes(part, assumed)
        case "1154" if "Versionsangabe" in layout.name:
            return [f"{assumed.created:%Y%m%d%H%M%S}+00"]
    return None


def by_name(element: str, segment_name: str) -> list[str]:
    """Returns the values that suit a data element in a segment of this name, in any message."""
    if element in _IDS:
        named = [value for pattern, value in _BY_NAME if pattern.search(segment_name)]
        return [*named, *(["DOK0000"] if element == "1154" else [])]
    return [_BY_ELEMENT[element]] if element in _BY_ELEMENT else []


def implausible(group: Part, member: Layout) -> bool:
    """Tells whether a row that only an outside list could ask for would clash with our values.

    A package's product is the Bilanzkreis, which has a value (CAV+ZV4) and no property.
    """
    return member.opening.label == "CAV+ZH9" and "Produktpaket" in group.holder.layout.name


def _agency_codes(mp_id: str) -> list[str]:
    """Returns the codes by which NAD and UNB name an MP-ID's issuer. Other values get none."""
    qualifier = qualifier_for(mp_id)
    return [AGENCIES[qualifier], qualifier] if KINDS["mp-id"](mp_id) else []


def _has_agency(part: Part, slot: Slot, mp_id: str) -> bool:
    """Tells whether the segment allows the code of the agency that issued this MP-ID."""
    for position, other in part.layout.opening.slot_at.items():
        if other.id in ("3055", "0007") and other.element == slot.element:
            element = part.element_at(position)
            codes = (element.codes if element else ()) or other.codes
            return any(code in codes for code in _agency_codes(mp_id))
    return True


def _has_row(group: Part, label: str) -> bool:
    """Tells whether the use case has such a segment in the group, or in a group directly inside."""
    rows = group.row.rows.values() if group.row else ()
    return any(each.opening.label == label for row in rows for each in (row.layout, *row.rows))


def _products(part: Part, slot: Slot, assumed: Assumptions) -> list[str]:
    if (part.layout.tag, part.value(1)) == ("PIA", "5") and slot.characters != "n":
        return _obis_codes(part, assumed)
    if "Produktpaket" in part.holder.layout.name:
        return [_BALANCING_GROUP_PRODUCT]
    if "Steuerbare" in part.layout.name:
        return [_CONTROL_PRODUCT]
    return [_ARTICLE if part.layout.tag == "LIN" else _PRODUCT, f"{_PRODUCT}-01"]


def _obis_codes(part: Part, assumed: Assumptions) -> list[str]:
    gas = assumed.sector == "Gas"
    reading, energy, profile = _OBIS_GAS if gas else _OBIS_STROM
    if assumed.traits.series or "zeitreihe" in part.layout.name:
        return [profile, energy, reading]
    over_time = _has_row(part.holder, "DTM+163") and not _has_row(part.holder, "DTM+7")
    if over_time or "Marktlokation" in part.layout.name:
        return [energy, reading, profile]
    return [reading, energy, profile]


def last_resort(slot: Slot) -> list[str]:
    """Returns values that fit the element's format but mean nothing."""
    if slot.shortest > 1:
        fixed = [value for value in BY_KIND.values() if len(value) == slot.shortest]
        numbers = [NUMBERS[slot.shortest]] if slot.shortest in NUMBERS else []
        return [*numbers, *fixed, "1" * slot.shortest, "A" * slot.shortest]
    counting = slot.id in ("0062", "0070", "1050", "1056", "3224")
    return [*([] if counting else MEANINGLESS), "1", "2", "0", "3", "0.5", "A"]
