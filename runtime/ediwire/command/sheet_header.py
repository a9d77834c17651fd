"""Finds the header of a spreadsheet, and the role of each of its columns."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ediwire._load_profiles.rows import OPTIONAL, REQUIRED
from ediwire.market.meter_table import MeterRow

ROLES = (*REQUIRED, *OPTIONAL, "date", "use_case", "sender")
_GERMAN = {
    "location": "lokation marktlokation messlokation malo melo malo_id melo_id zählpunkt",
    "obis": "obis_kennzahl obis_code",
    "start": "beginn von",
    "end": "ende bis",
    "value": "wert menge",
    "unit": "einheit maßeinheit masseinheit mengeneinheit abrechnungsmaßeinheit me",
    "quality": "qualität",
    "date": "datum tag",
}
_KNOWN = {name: name for name in (*MeterRow._fields, "date")} | {
    word: name for name, words in _GERMAN.items() for word in words.split()
}


class SheetOptions(NamedTuple):
    """What the command line says about the files."""

    columns: Mapping[str, str]
    """The heading of each role that was chosen. With an empty one, no column has the role."""
    location: str | None
    obis: str | None
    interval: int | None
    unit: str | None
    decimal: str | None
    zone: str | None
    sheet: str | None


def labels(headings: Sequence[str]) -> list[str]:
    """A heading that is empty or repeated is told apart by its column's number, as in `kW#3`."""
    counts = Counter(map(_folded, headings))
    return [
        heading if heading and counts[_folded(heading)] == 1 else f"{heading}#{number}"
        for number, heading in enumerate(headings, 1)
    ]


def roles_of(headings: Sequence[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns that each role could have. A chosen heading goes before the known names."""
    names = [
        {_folded(h), _folded(label)} for h, label in zip(headings, labels(headings), strict=True)
    ]
    roles = {
        role: [index for index, each in enumerate(names) if _folded(heading) in each]
        for role, heading in chosen.items()
        if heading
    }
    taken = {index for indexes in roles.values() for index in indexes}
    for index, heading in enumerate(headings):
        role = _KNOWN.get(_folded(heading))
        if role and role not in chosen and index not in taken:
            roles.setdefault(role, []).append(index)
    return {role: indexes for role, indexes in roles.items() if indexes}


def lacking(headings: Sequence[str], options: SheetOptions) -> list[str]:
    """The roles that neither a column nor an option fills. A header lacks none."""
    filled = set(roles_of(headings, options.columns))
    absent = [role for role, heading in options.columns.items() if heading and role not in filled]
    filled |= {role for role in ("location", "obis") if getattr(options, role)}
    if options.interval and filled & {"start", "end"}:
        filled |= {"start", "end"}
    return list(dict.fromkeys([*(role for role in REQUIRED if role not in filled), *absent]))


def _folded(heading: str) -> str:
    return "_".join(heading.lower().replace("-", " ").split())
