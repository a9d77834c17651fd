"""The comments beside an example's values: what a listed code means, or that one is made up."""

from statistics import mode
from textwrap import shorten

from ediwire.ahb._plain.code_lists import lookups_in
from ediwire.ahb.logic import atoms
from ediwire.ahb.rules import Condition
from ediwire.code_lists.at_hand import EBD, list_at_hand, stages_of
from ediwire.layout import Slot
from miggen.examples.answers import tree_of
from miggen.examples.assumptions import Assumptions
from miggen.examples.listed import names_use_case
from miggen.examples.made_up import MADE_UP_EIC, MEANINGLESS
from miggen.examples.repair import TrialEditor
from miggen.examples.trial import Part

_PLACEHOLDER = "a placeholder, which a partner may refuse"
_PRODUCT = "7140"
"""The data element for products, articles and OBIS codes."""
_LONGEST_LABEL = 70
_LONGEST_NAME = 32


def remark_on(part: Part, slot: Slot, editor: TrialEditor) -> str:
    """Returns the comment for a value of the example. Most values get none.

    It starts with the code's name, as in `ebd.E_0624.A35: Vertragsbindung`, where that reads
    better than the code. `edi-energy example --python` then prints the name in the code's place.
    """
    position, assumed = (slot.element, slot.component or 1), editor.assumed
    value, element = part.value(*position), part.element_at(position)
    tree = tree_of(part, slot, assumed)
    if tree and (code := tree.get(value)):
        return f"ebd.{tree.name}.{code.name}: {shorten(code.label, _LONGEST_LABEL)}"
    if element and value in element.codes:
        return ""
    cell = element.ruling.cell if element and element.ruling else ()
    numbers = (atom for clause in cell for atom in atoms(clause.term) if isinstance(atom, int))
    conditions = map(editor.check.book.condition, numbers)
    if tree or slot.id == _PRODUCT or any(map(_asks_for_a_listed_code, conditions)):
        return _about_listed(value, assumed) or _PLACEHOLDER
    return _PLACEHOLDER if value in MEANINGLESS or MADE_UP_EIC.fullmatch(value) else ""


def _asks_for_a_listed_code(condition: Condition) -> bool:
    if not (condition.demand and condition.needs == "code-list"):
        return False
    return condition.rule is None or any(not each.code.path for each in lookups_in(condition.rule))


def _about_listed(value: str, assumed: Assumptions) -> str:
    for name in sorted(stages_of(assumed.package).keys() - {EBD}):
        found = list_at_hand(assumed.package, name, assumed.day)
        if found and (rows := found.rows_of(value)):
            # An OBIS code has many rows, and some of them name it for one purpose.
            own = [row for row in rows if names_use_case(row, assumed.key)]
            label = shorten(mode(row.label for row in own or rows), _LONGEST_LABEL)
            code = found[value]
            if value.isdigit() and value not in code.name and len(code.name) <= _LONGEST_NAME:
                return f"{name.lower()}.{type(code).__name__}.{code.name}: {label}"
            return label or f"listed in {found.source}"
    return ""
