"""Values from BDEW's decision trees and code lists that suit an element."""

import re
from collections.abc import Iterable

from ediwire.ahb._plain.code_lists import candidates
from ediwire.ahb._plain.condition_truth import Place
from ediwire.ahb.logic import atoms
from ediwire.code_lists.at_hand import list_at_hand
from ediwire.code_lists.members import ListRow
from ediwire.layout import Slot
from miggen.examples.answers import answer_codes, best_trees, tree_of
from miggen.examples.assumptions import Assumptions
from miggen.examples.faults import UseCaseCheck
from miggen.examples.trial import Part

_MOST = 3
"""The most codes to take from one list or condition. Trying each against the cell is slow."""
_TARIFFS = range(23)
_PRODUCT, _KIND_OF_PRODUCT = "7140", "7143"
_OBIS, _MEDIUM, _ARTICLE_NUMBER, _ARTICLE_ID = "SRW", "Z08", "Z01", "Z09"
"""The codes of DE7143."""
_CHAPTERS = {"KON": "3.4", "TEC": "3.4", "MSB": "3.5", "Z43": "3.2", "Z44": "3.2", "Z45": "3.3"}
"""Where the list has the Artikel-IDs of an invoice that is not for Netznutzung, by its IMD."""


def suitable(part: Part, slot: Slot, assumed: Assumptions, typical: list[str]) -> list[str]:
    """Returns the listed values that suit the segment and the use case, best first.

    The cell need not cite a list.

    Of the `typical` values, those that the list has for the use case stay in front.
    """
    if tree := tree_of(part, slot, assumed):
        return [code.value for code in answer_codes(tree, assumed)]
    if slot.id != _PRODUCT:
        element = part.element_at((slot.element, slot.component or 1))
        return best_trees(list(element.codes), assumed) if element else []
    return _products(part, slot, assumed, typical)


def _products(part: Part, slot: Slot, assumed: Assumptions, typical: list[str]) -> list[str]:
    """Returns OBIS codes or articles from their list, best first."""
    slots = part.layout.opening.slots
    beside = (s for s in slots if (s.id, s.element) == (_KIND_OF_PRODUCT, slot.element))
    kind = next((part.value(each.element, each.component) for each in beside), "")
    if assumed.message_type == "MSCONS" and kind != _MEDIUM:
        kind = _OBIS  # The list also has the codes that only resemble those of OBIS.
    name = "OBIS" if kind in (_OBIS, _MEDIUM) else "Artikel"
    found = list_at_hand(assumed.package, name, assumed.day)
    if found is None:
        return []
    rows = _fitting_rows(found.rows, part, kind, assumed)
    # An example's quantities are in kWh, and an article for one voltage is not the usual one.
    rows.sort(key=lambda row: (not _is_per_kwh(row), "spannung" in row.label))
    kept = [value for value in typical if any(row in rows for row in found.rows_of(value))]
    return kept + [_spelled(row.code, assumed) for row in rows[:_MOST]]


def _fitting_rows(
    rows: Iterable[ListRow], part: Part, kind: str, assumed: Assumptions
) -> list[ListRow]:
    """Returns the rows whose code is of this kind and may be used in the message."""
    invoice = next((p.value(2) for p in part.root().parts if p.layout.tag == "IMD"), "")
    if assumed.message_type == "INVOIC" and kind == _ARTICLE_ID and invoice in _CHAPTERS:
        return [row for row in rows if row.code and row.is_in(_CHAPTERS[invoice])]
    return [row for row in rows if row.code and _suits(row, kind, assumed)]


def cited(part: Part, slot: Slot, check: UseCaseCheck, assumed: Assumptions) -> list[str]:
    """Returns the first few codes for each condition of the cell that refers to a code list."""
    position = slot.element, slot.component or 1
    element = part.element_at(position)
    cell = element.ruling.cell if element and element.ruling else ()
    numbers = [atom for clause in cell for atom in atoms(clause.term) if isinstance(atom, int)]
    place = Place(check.case(part), part, None, position)
    codes = (code for number in numbers for code in candidates(place, number)[:_MOST])
    return [_spelled(code, assumed) for code in codes]


def names_use_case(row: ListRow, key: str) -> bool:
    cells = (cell for heading, cell in row.columns.items() if "Prüfidentifikator" in heading)
    return any(key in cell.split() for cell in cells)


def _suits(row: ListRow, kind: str, assumed: Assumptions) -> bool:
    if kind == _ARTICLE_ID:
        return row.columns.get(f"{assumed.message_type}/Codeverwendung") == "X"
    for_use_case = names_use_case(row, assumed.key)
    if kind in (_OBIS, _MEDIUM):
        return for_use_case and row.code.isalpha() == (kind == _MEDIUM)
    return for_use_case and kind == _ARTICLE_NUMBER


def _is_per_kwh(row: ListRow) -> bool:
    return any(cell.upper() in ("KWH", "€/KWH") for cell in row.columns.values())


def _spelled(code: str, assumed: Assumptions) -> str:
    """Fills the letters of an OBIS code that stand for any channel or tariff with numbers."""
    code = re.sub(r"-b\w?:", "-1:", code)
    found = list_at_hand(assumed.package, "OBIS", assumed.day)
    values = [re.sub(r"\.e\w?$", f".{tariff}", code) for tariff in _TARIFFS]
    return next((each for each in values if found and found.rows_of(each)), values[0])
