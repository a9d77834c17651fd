"""Finds the code lists of a MIG that one of its handbooks shows to be incomplete.

A MIG may print one code of a decision tree as if it were the whole list. Its handbooks then leave
the element free, or name the tree in the element that follows.
"""

import re
from collections.abc import Iterable, Iterator, Set

from msgspec.structs import replace

from miggen.ahb.binding.elements import Slot, slots_of
from miggen.ahb.binding.model import Binding, BoundSegment, bound_segments
from miggen.mig.model import Composite, Element, Group, Guide, Segment

Position = tuple[int, tuple[int, int]]
"""A segment's Nr, with the place of an element in it."""

_TREE = re.compile(r"(E|G|S|GS)_[0-9]{3,4}")
"""The name of a decision tree, or of a flat list of answer codes in the same document."""
_DATE_FORMAT = "2379"


def with_open_lists(guide: Guide, bindings: Iterable[Binding]) -> Guide:
    """Returns the guide with `open_codes` set wherever its handbooks show a list to be open."""
    wanted = {
        (row.segment.nr, place)
        for binding in bindings
        for use_case in binding.use_cases
        # The older tables leave most elements to the MIG.
        if not use_case.outline
        for row in bound_segments(use_case.children)
        for place in _unlimited(row)
    }
    children = _opened(guide.children, wanted) if wanted else guide.children
    return guide if children == guide.children else replace(guide, children=children)


def _unlimited(row: BoundSegment) -> Iterator[tuple[int, int]]:
    """Yields the places with a closed list that the row leaves free or names a tree for."""
    for bound, following in zip(row.elements, [*row.elements[1:], None], strict=False):
        element = bound.element
        if not element.codes or element.open_codes or element.id == _DATE_FORMAT:
            continue
        names = (following.codes or following.element.codes) if following else ()
        cites_tree = any(_TREE.fullmatch(name.value) for name in names)
        if cites_tree or not bound.codes:
            yield from bound.places


def _opened(
    entries: tuple[Segment | Group, ...], wanted: Set[Position]
) -> tuple[Segment | Group, ...]:
    result: list[Segment | Group] = []
    for entry in entries:
        variants = [_opening(other) for other in entries if other is not entry]
        if isinstance(entry, Segment):
            result.append(_opened_segment(entry, variants, wanted))
        else:
            opening = _opened_segment(entry.opening, variants, wanted)
            result.append(replace(entry, children=(opening, *_opened(entry.children[1:], wanted))))
    return tuple(result)


def _opening(entry: Segment | Group) -> Segment:
    return entry if isinstance(entry, Segment) else entry.opening


def _opened_segment(segment: Segment, siblings: list[Segment], wanted: Set[Position]) -> Segment:
    places = {place for nr, place in wanted if nr == segment.nr}
    if not places or segment.tag == "UNH":
        return segment
    places -= _marks(segment, siblings, places)

    def opened(element: Element, place: tuple[int, int]) -> Element:
        return replace(element, open_codes=True) if place in places else element

    def item(each: Element | Composite, at: int) -> Element | Composite:
        if isinstance(each, Element):
            return opened(each, (at, 1))
        parts = (opened(element, (at, n)) for n, element in enumerate(each.components, 1))
        return replace(each, components=tuple(parts))

    elements = (item(each, at) for at, each in enumerate(segment.elements, 1))
    return replace(segment, elements=tuple(elements))


def _marks(
    segment: Segment, siblings: list[Segment], free: Set[tuple[int, int]]
) -> set[tuple[int, int]]:
    """Returns the places whose codes identify the segment. Their lists must stay closed."""
    own = _closed_lists(segment)
    marks = {place for place in list(own)[:1] if len(own[place]) == 1}
    for theirs in (_closed_lists(other) for other in siblings if other.tag == segment.tag):
        telling = {place for place in own.keys() & theirs.keys() if not own[place] & theirs[place]}
        if telling <= free:
            marks |= telling
    return marks


def _closed_lists(segment: Segment) -> dict[tuple[int, int], set[str]]:
    def is_closed(slot: Slot) -> bool:
        return slot.is_used and bool(slot.element.codes) and not slot.element.open_codes

    closed = filter(is_closed, slots_of(segment))
    return {slot.place: {code.value for code in slot.element.codes} for slot in closed}
