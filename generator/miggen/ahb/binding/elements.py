"""Matches the element rows below a handbook's segment to positions in the MIG's segment."""

from dataclasses import dataclass
from functools import partial
from itertools import takewhile

from miggen.ahb.binding.blocks import Block, Listing, likeness
from miggen.ahb.model import Row
from miggen.mig.model import Composite, Element, Segment


@dataclass(frozen=True, slots=True)
class Slot:
    """One position in a segment of the MIG, and the element that stands there."""

    place: tuple[int, int]
    composite: Composite | None
    element: Element

    @property
    def is_used(self) -> bool:
        return self.element.status != "N" and not (self.composite and self.composite.status == "N")

    def allows(self, code: str) -> bool:
        element = self.element
        return element.open_codes or not element.codes or self.lists(code)

    def lists(self, code: str) -> bool:
        return any(code == listed.value for listed in self.element.codes)


def slots_of(segment: Segment) -> list[Slot]:
    return [Slot((at, part), whole, element) for at, part, whole, element in segment.positions()]


def has_qualifier(slots: list[Slot], qualifier: str) -> bool:
    """Tells whether the segment can begin with a qualifier such as `+15++Z21` or `+Z05/Z06`."""
    by_place = {slot.place: slot for slot in slots if slot.is_used}
    return all(
        (slot := by_place.get((position, component))) and any(map(slot.lists, codes.split("/")))
        for position, element in enumerate(qualifier.split("+"))
        for component, codes in enumerate(element.split(":"), 1)
        if codes
    )


def place_listings(
    block: Block, slots: list[Slot], *, outline: bool
) -> list[tuple[Listing, Slot | None]]:
    """Pairs each listing with its slot, or with `None` if it has no place."""
    if outline:
        return [(listing, _named_slot(listing, slots)) for listing in block.listings]
    used = [slot for slot in slots if slot.is_used]
    listings = _regrouped(block.listings, used)
    return list(zip(listings, _in_order(listings, used), strict=True))


def _regrouped(listings: list[Listing], slots: list[Slot]) -> list[Listing]:
    """Joins and splits listings, so that each is about one element.

    A page may repeat an element above the rest of its codes, and a text guide may run two together.
    """
    regrouped: list[Listing] = []
    for listing in listings:
        same = [slot for slot in slots if slot.element.id == listing.id]
        if len(same) == 1 and listing.codes and regrouped and regrouped[-1].id == listing.id:
            regrouped[-1] = Listing(regrouped[-1].rows + listing.rows)
            continue
        rows = listing.rows
        while len(same) > 1 and rows:
            fitting = [len(list(takewhile(partial(_fits, slot), rows))) for slot in same]
            count = max(fitting)
            same = same[fitting.index(count) + 1 :]
            if not 0 < count < len(rows) or not any(s.lists(rows[count].code) for s in same):
                break
            regrouped.append(Listing(rows[:count]))
            rows = rows[count:]
        regrouped.append(Listing(rows))
    return regrouped


def _fits(slot: Slot, row: Row) -> bool:
    return not row.code or slot.lists(row.code)


def repeats_of(first: Slot, slots: list[Slot], taken: list[Slot | None]) -> list[Slot]:
    """Returns the later slots that repeat an element which the handbook lists once."""
    repeats = []
    for slot in slots:
        if slot.place <= first.place or slot.element.id != first.element.id or not slot.is_used:
            continue
        if slot in taken:
            break
        if slot.place[0] == first.place[0] or _values(slot) == _values(first):
            repeats.append(slot)
    return repeats


def _values(slot: Slot) -> set[str]:
    return {code.value for code in slot.element.codes}


def _in_order(listings: list[Listing], slots: list[Slot]) -> list[Slot | None]:
    """Finds the best slots that keep the listings' order. Handbooks leave out unused elements."""
    # The best way to place the listings so far, by the index of the first slot still free.
    ways: dict[int, tuple[float, list[Slot | None]]] = {0: (0.0, [])}
    for listing in listings:
        fits = [(i, _fit(listing, s)) for i, s in enumerate(slots) if s.element.id == listing.id]
        longer = {free: (score, [*placed, None]) for free, (score, placed) in ways.items()}
        for free, (score, placed) in ways.items():
            for index, fit in fits:
                if index >= free and score + fit > longer.get(index + 1, (-1.0,))[0]:
                    longer[index + 1] = (score + fit, [*placed, slots[index]])
        ways = longer
    return max((ways[free] for free in sorted(ways)), key=lambda way: way[0])[1]


def _fit(listing: Listing, slot: Slot) -> float:
    element = slot.element
    if codes := listing.codes:
        return 1 + 2 * sum(map(slot.lists, codes)) / len(codes)
    name = listing.rows[0].name
    # Only a name that is all but the same is evidence against taking the first of several.
    named = max(likeness(name, element.label), likeness(name, element.name) - 0.05)
    return 1 + (not element.codes) + (named if named > 0.85 else 0)


def _named_slot(listing: Listing, slots: list[Slot]) -> Slot | None:
    """Finds a listing's slot in a table of the older layout.

    Such a table counts an element's occurrences as the MIG does, or gives only the codes.
    """
    used = [slot for slot in slots if slot.is_used]
    if not listing.id:
        best = max(used, key=lambda slot: sum(map(slot.lists, listing.codes)), default=None)
        return best if best and any(map(best.lists, listing.codes)) else None
    named = [
        slot
        for slot in slots
        if listing.id == slot.element.id
        or (slot.composite and listing.id == slot.composite.id and slot.place[1] == 1)
    ]
    occurrence = listing.rows[0].occurrence
    if occurrence is not None:
        named = named[occurrence - 1 : occurrence]
    return next((slot for slot in named if slot.is_used), None)
