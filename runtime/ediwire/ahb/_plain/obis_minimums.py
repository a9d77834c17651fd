"""Whether a UTILMD names the fewest OBIS codes that a location or a meter must have."""

from typing import TYPE_CHECKING, NamedTuple

from ediwire._codec.node import Node
from ediwire.ahb._plain.code_lists import PackagesLists, extract, extract_module, member, spellings
from ediwire.ahb.logic import Truth
from ediwire.ahb.rules import Condition

if TYPE_CHECKING:
    from ediwire.ahb._plain.condition_truth import Case


class _Minimum(NamedTuple):
    list: str
    of: str
    when: str
    either: tuple[str, ...]


def listed(case: "Case", condition: Condition, value: str) -> Truth:
    """Whether the package's list has the code in the chapter that the condition cites."""
    name, _, chapter = condition.code_list.partition(" ")
    codes = PackagesLists(case).list(name)
    if codes and any(row.is_in(chapter) for row in codes.rows_of(value)):
        return True
    if member(value, extract(case.book.module, condition.code_list)):
        return True
    return False if codes and codes.in_force else None


def covers_minimum(
    case: "Case", condition: Condition, segment: Node, position: tuple[int, int]
) -> bool:
    """Whether the object that this segment is about has the fewest codes that the list asks for.

    If the transaction does not say which minimum applies, any will do: a receiver judges by the
    transaction alone (Allgemeine Festlegungen 6.0a, chapter 6.5).
    """
    key = (condition.code_list, condition.all_codes_of)
    data = extract_module(case.book.module)
    minimums = [_Minimum(*each) for each in (data.MINIMUMS if data else ()) if each[:2] == key]
    group = segment.parent
    if not minimums or group is None or group.parent is None:
        return False
    references = _references(group)
    sent = {
        spelling
        for other in group.parent.children
        if other.layout is group.layout and _references(other) == references
        for each in other.children
        if each.layout is segment.layout
        for spelling in spellings(each.value(*position) or "")
    }
    stated = {
        value
        for each in group.parent.segments()
        if each.layout.opening.tag in ("CCI", "PIA")
        for element in each.elements
        for value in element
    }

    def met(minimum: _Minimum) -> bool:
        return any(sent.issuperset(codes.split()) for codes in minimum.either)

    due = [each for each in minimums if stated.intersection(each.when.split())]
    return all(map(met, due)) if due else any(map(met, minimums))


def _references(group: Node) -> list[object]:
    """What tells one object's groups from another's, such as a meter's number."""
    return [each.elements for each in group.segments() if each.layout.opening.tag == "RFF"]
