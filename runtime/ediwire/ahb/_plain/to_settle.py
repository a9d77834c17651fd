"""Says what a caller must give in `Facts` to settle the conditions that are open at a place."""

import re
from collections.abc import Iterable

from ediwire._codec.node import Node
from ediwire.ahb._plain.code_lists import tree_in
from ediwire.ahb._plain.condition_truth import Place
from ediwire.ahb._plain.conditions.paths import groups_around
from ediwire.ahb.logic import Atom, Package
from ediwire.ahb.rules import UNREADABLE
from ediwire.envelope import issuing_sector

REQUEST = "\uffff"
"""Stands in the advice for the text of the segment that `request_near` finds."""

_EARLIER = re.compile(r"\b(earlier|request)\b")
_REQUEST_REFERENCES = frozenset({"TN", "ON", "AAV"})


def to_settle(place: Place, atoms: Iterable[Atom]) -> str:
    """Such as "give the role of 9900123456787 in Facts.roles"; empty if no fact would help."""
    steps: dict[str, None] = {}
    by_source: dict[str, list[int]] = {}
    for atom in atoms:
        if isinstance(atom, Package) or atom == UNREADABLE:
            continue
        missed = [
            f"give the {kind} of {mp_id} in Facts.{kind}s"
            for kind, mp_id in place.partners_missed(atom)
            if kind == "role" or not issuing_sector(mp_id)
        ]
        steps.update(dict.fromkeys(missed))
        if not missed and isinstance(atom, int):
            if (name := place.list_name(atom)) and not place.case.book.condition(atom).all_codes_of:
                steps[f"give the codes in Facts.code_lists[{name!r}]"] = None
                continue
            if place.case.book.condition(atom).request and place.case.caller.request is None:
                steps[_give_the_request(place)] = None
                continue
            by_source.setdefault(_source(place, atom), []).append(atom)
    if by_source:
        message = place.case.caller.message
        answers = " and ".join(
            ", ".join(f"[{number}]" for number in numbers) + source
            for source, numbers in by_source.items()
        )
        key = f"{message.message_type} {message.version}"
        steps[f"answer {answers} through Facts.ask or Facts.conditions[{key!r}]"] = None
    return ", and ".join(steps)


def _give_the_request(place: Place) -> str:
    cited = f"the message that {REQUEST} cites" if request_near(place.node) else "the request"
    return f"give {cited} in Facts.request"


def _source(place: Place, number: int) -> str:
    """Where the answer stands, as far as the message names it."""
    condition = place.case.book.condition(number)
    if condition.needs == "code-list" and place.position and (name := tree_in(place.node)):
        return f" from the list {name}"
    if _EARLIER.search(condition.source) and request_near(place.node):
        return f" from the message that {REQUEST} cites"
    if condition.rule is None and not (condition.wording or condition.english):
        return f" as {place.case.book.handbook.name} words it"
    return ""


def request_near(node: Node) -> Node | None:
    """The nearest reference to the message that this one answers."""
    for group in groups_around(node):
        for child in group.children:
            if child.layout.opening.tag == "IDE" and not group.parent:
                break  # Only transactions follow.
            if child.layout.opening.tag == "RFF":
                segment = next(child.segments(), child)
                if segment.value(1) in _REQUEST_REFERENCES:
                    return segment
    return None
