"""Chooses an answer's decision tree and code, so that they say what the use case is named for."""

import re

from ediwire.code_lists.at_hand import Tree, tree_at_hand
from ediwire.code_lists.members import AnswerCode
from ediwire.layout import Slot
from miggen.examples.assumptions import Assumptions
from miggen.examples.trial import Part

_YES = re.compile(r"Zustimmung|Bestätigung|erfolgreich")
_PLAIN_YES = re.compile(r"(Zustimmung|Bestätigung)( ohne .*| de[rs] \w+)?")
_NO = re.compile(r"Abl(ehnung|\.)|Abweisung|[Gg]escheitert")
_NEEDS_TEXT = re.compile(r"Sonstig|Erläuterung")
_OUR_INVOICE = "Netznutzung"
"""The examples of REMADV and COMDIS refer to the example invoice of use case 31002."""
_LATER_STEP = re.compile(r"erneut|Storno")


def tree_slot(part: Part, slot: Slot) -> Slot | None:
    """Returns the slot that may name the decision tree for this value, if there is one.

    It lies in the same element or, in AJT, in the next one.
    """
    for other in part.layout.opening.slots:
        follows = (other.id, other.element, slot.component) == ("1131", slot.element, 1)
        if follows or (slot.id, other.id) == ("4465", "1082"):
            return other
    return None


def tree_of(part: Part, slot: Slot, assumed: Assumptions) -> Tree | None:
    """Returns the tree that the segment names for this value, if it is at hand."""
    at = tree_slot(part, slot)
    name = part.value(at.element, at.component) if at else ""
    return tree_at_hand(assumed.package, name, assumed.day) if name else None


def answer_codes(tree: Tree, assumed: Assumptions) -> list[AnswerCode]:
    """Returns the tree's codes, best first.

    The best ones agree with the use case, need no free text and have no last day.
    """
    return sorted(tree.codes, key=lambda code: _flaws(code, assumed))


def best_trees(names: list[str], assumed: Assumptions) -> list[str]:
    """Returns the names for which a decision tree is at hand, best first."""
    trees = (tree_at_hand(assumed.package, name, assumed.day) for name in names)
    return [
        tree.name for tree in sorted(filter(None, trees), key=lambda t: _tree_flaws(t, assumed))
    ]


def _flaws(code: AnswerCode, assumed: Assumptions) -> tuple[bool, ...]:
    """Returns a sort key with one flag for each reason against the code, the weightiest first.

    A use case says yes if it can, unless it is named for a rejection. Codes of flat lists have no
    cluster, so the start of their label is read in its place.
    """
    rejects = bool(_NO.search(assumed.name))
    return (
        bool((_YES if rejects else _NO).match(code.cluster or code.label)),
        bool(_NEEDS_TEXT.search(code.label)) or code == "A99",
        code.until is not None,
        len(code.clusters) > 1,
        not (rejects or _PLAIN_YES.fullmatch(code.label)),
    )


def _tree_flaws(tree: Tree, assumed: Assumptions) -> tuple[bool, ...]:
    title = tree.codes.__doc__ or ""
    of_gas = tree.name.startswith("G_")
    return (
        of_gas and assumed.sector != "Gas",
        assumed.message_type in ("REMADV", "COMDIS") and _OUR_INVOICE not in title,
        bool(_LATER_STEP.search(title)),
        *min(_flaws(code, assumed)[:-1] for code in tree.codes),
        not tree.name.startswith("E_") and assumed.sector != "Gas",
    )
