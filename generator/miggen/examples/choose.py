"""Chooses the value of one element: the most plausible that the MIG and the use case accept."""

import re
from collections.abc import Iterator
from decimal import Decimal

from ediwire.ahb import predicates as p
from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb._plain.condition_truth import Case, Place
from ediwire.ahb._plain.conditions.value_tests import number_of
from ediwire.ahb._plain.rows import ElementPlan
from ediwire.ahb.logic import Truth, all_of
from ediwire.dates import FORMATS
from ediwire.layout import Slot
from miggen.examples.assumptions import Assumptions
from miggen.examples.faults import UseCaseCheck
from miggen.examples.listed import cited, suitable
from miggen.examples.made_up import last_resort, plausible
from miggen.examples.mentions import meeting, mentioned
from miggen.examples.times import times_for
from miggen.examples.trial import Part, Position


def choose(
    part: Part, position: Position, check: UseCaseCheck, assumed: Assumptions, but: str = ""
) -> bool:
    """Puts the best value into the element, and tells whether the use case may accept it."""
    element = part.element_at(position)
    options = [value for value in candidates(part, position, check, assumed) if value != but]
    closed = bool(element and element.codes and not element.open_ended)
    coded = closed or bool(cited(part, part.layout.opening.slot_at[position], check, assumed))
    doubtful = None
    for value in options:
        part.put(position, value)
        verdict = True if element is None else _accepts(check.case(part), part, position, element)
        if verdict or (verdict is None and not coded):
            return True
        if verdict is None:
            doubtful = doubtful or value
    part.put(position, doubtful or next(iter(options), but))
    return doubtful is not None


def candidates(
    part: Part, position: Position, check: UseCaseCheck, assumed: Assumptions
) -> list[str]:
    """Returns the values worth trying, best first. The MIG allows all of them."""
    slot, element = part.layout.opening.slot_at[position], part.element_at(position)
    if slot in part.layout.opening.moments:
        liked = times_for(part, assumed)
    else:
        liked = plausible(part, slot, assumed)
        liked = suitable(part, slot, assumed, liked) + liked
    codes = list(element.codes) if element else []
    if not codes or (element and element.open_ended):
        codes = list(slot.codes)
    if codes:
        taken = {each.value(*position) for each in repetitions(part) if each is not part}
        values = [code for code in (*liked, assumed.key) if code in codes] + codes
        values.sort(key=taken.__contains__)
    else:
        ruling = element.ruling if element else None
        asked = _asked_for(part, position, ruling, check) if ruling and not ruling.free else ()
        listed = cited(part, slot, check, assumed)
        values = [*liked, *listed, *asked, *(element.codes if element else ()), *last_resort(slot)]
    return [value for value in dict.fromkeys(values) if fits(part, slot, value)]


def repetitions(segment: Part) -> list[Part]:
    """Returns all occurrences of the segment in its group.

    For a segment that opens a group, these are the opening segments of all occurrences of that
    group.
    """
    group = segment.holder
    if group.parent and group.parts[0] is segment:
        return [each.parts[0] for each in group.holder.members(group.layout) if each.parts]
    return group.members(segment.layout)


def fits(part: Part, slot: Slot, value: str) -> bool:
    """Tells whether the MIG allows the value."""
    if slot.codes:
        return value in slot.codes
    if moment := part.layout.opening.moments.get(slot):
        try:
            FORMATS[part.value(moment.format.element, moment.format.component)].read(value)
        except (KeyError, ValueError):
            return False
        return True
    if slot.type is Decimal:
        digits = sum(map(str.isdigit, value))
        return number_of(value) is not None and slot.shortest <= digits <= slot.longest
    pattern = r"\d+" if slot.type is int else {"n": r"\d+", "a": r"\D+"}.get(slot.characters, ".+")
    return slot.shortest <= len(value) <= slot.longest and bool(re.fullmatch(pattern, value))


def _accepts(case: Case, part: Part, position: Position, element: ElementPlan) -> Truth:
    value = part.value(*position)
    place = Place(case, part, None, position, value)
    own = element.codes.get(value)
    rulings = [own] if own and element.open_ended else [element.ruling, own]
    cells = [
        each.without_alternatives(place.inapplicable) for each in rulings if each and not each.free
    ]
    return all_of(all_of((each.allowed(place), each.met(place))) for each in cells)


def _asked_for(
    part: Part, position: Position, ruling: Ruling, check: UseCaseCheck
) -> Iterator[str]:
    """Yields the constants in the cell's tests, and the values that it compares this one with."""
    evaluator = check.case(part).evaluator
    for piece in mentioned(ruling, check.book):
        if isinstance(piece, p.Value) and piece.field.positions in ((), (position,)):
            yield from meeting(piece)
        elif isinstance(piece, p.Read) and piece.path:
            yield from evaluator.values(piece, part) or ()
        elif isinstance(piece, p.Compare) and (piece.times, piece.plus) != (1, 0):
            numbers = map(number_of, evaluator.values(piece.right, part) or ())
            yield from (str(n * piece.times + piece.plus) for n in numbers if n is not None)
        elif isinstance(piece, p.Ordinal):
            yield from map(str, range(1, 10))
