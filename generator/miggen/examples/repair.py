"""Builds a trial from the rows that are always due, and makes the obvious repair for each fault."""

from functools import partial

from ediwire._codec.find_transactions import transaction_groups
from ediwire.ahb._plain.condition_truth import Place
from ediwire.ahb._plain.row_counts import repeats_in, wanted
from ediwire.ahb._plain.rows import Row
from ediwire.layout import GroupLayout, Layout, Slot
from miggen.examples.answers import tree_slot
from miggen.examples.assumptions import Assumptions
from miggen.examples.choose import choose, repetitions
from miggen.examples.faults import Fault, UseCaseCheck
from miggen.examples.made_up import implausible
from miggen.examples.trial import Part, Position

_MOST_ROUNDS = 14
_DUE = ("Muss", "Soll", "X", "O", "U")
_FOLLOWERS = {"2379": "2380", "3039": "3055", "7143": "7140"}
"""A date follows its format, an agency its MP-ID, and a product its kind."""
_DEPENDENT = ("2380", "7140", "9013")
"""What is chosen after the rest of its segment."""


class TrialEditor:
    """Changes trials of one use case."""

    def __init__(self, check: UseCaseCheck, assumed: Assumptions) -> None:
        self.check = check
        self.assumed = assumed

    def start(self) -> Part:
        """Returns the first trial. It has one transaction even where the use case allows none."""
        row = self.check.book.root(self.check.use_case)
        assert isinstance(row.layout, GroupLayout)
        root = self._fill(Part(row.layout, row))
        entries = [layout for layout in row.rows if layout in transaction_groups(row.layout)]
        if entries and self.assumed.cautious and not root.members(entries[-1]):
            self.add(root, entries[-1])
            root.pinned |= {entries[-1]}
        return root

    def add(self, group: Part, layout: Layout) -> Part:
        """Adds a member to the group, and fills it with all that it always needs."""
        return self._fill(group.add(layout))

    def settle(self, root: Part) -> list[Fault]:
        """Repairs the trial until nothing is wrong or the repairs go in a circle.

        Returns the errors that are left.
        """
        seen: set[str] = set()
        while True:
            faults = [f for f in self.check.faults(root) if f.certain or self.assumed.cautious]
            if not faults or (text := root.text()) in seen or len(seen) == _MOST_ROUNDS:
                return [fault for fault in faults if fault.certain]
            seen.add(text)
            # What is certain may settle what is in doubt.
            for fault in sorted(faults, key=lambda fault: not fault.certain):
                if fault.part.root() is root:
                    self._repair(fault)

    def _fill(self, part: Part) -> Part:
        if isinstance(part.layout, GroupLayout):
            for layout in part.layout.children:
                row = part.row.rows.get(layout) if part.row else None
                if layout.required or layout is part.layout.opening or _always_due(row):
                    self.add(part, layout)
            return part
        for slot in sorted(part.layout.slots, key=partial(_is_dependent, part)):
            element = part.element_at(_position(slot))
            rulings = [element.ruling, *element.codes.values()] if element else []
            first = element is not None and element.places[0] == _position(slot)
            due = first and any(r and r.free and r.cell[0].status in _DUE for r in rulings)
            if due or slot.need == "always":
                choose(part, _position(slot), self.check, self.assumed)
        self.complete(part)
        return part

    def complete(self, segment: Part) -> None:
        """Fills in the components that the MIG requires once their composite is used."""
        for slot in sorted(segment.layout.opening.slots, key=lambda slot: slot.need == "optional"):
            if not segment.value(*_position(slot)) and _required(segment, slot):
                choose(segment, _position(slot), self.check, self.assumed)

    def _repair(self, fault: Fault) -> None:
        pinned = (fault.member or fault.position) in fault.part.pinned
        if pinned and fault.kind not in ("unused", "few"):
            return
        if fault.member:
            if fault.certain or not implausible(fault.part, fault.member):
                self._repair_group(fault, fault.part, fault.member)
        elif fault.kind == "unused":
            self._use_code(fault)
        else:
            self._repair_value(fault, fault.part, fault.position)

    def _repair_group(self, fault: Fault, group: Part, layout: Layout) -> None:
        """Adds or removes a member of the group.

        It evaluates the cell again first, because an earlier repair may have changed the result.
        """
        members, ruling = group.members(layout), fault.ruling
        place = Place(self.check.case(group), group, layout)
        if fault.kind == "absent" and ruling:
            due = ruling.due(place, incoming=not fault.certain) is not False
            if due and repeats_in(ruling):
                due = wanted(place, ruling, incoming=not fault.certain) is not False
            if due and not members and group.has_room(layout):
                self.add(group, layout)
        elif fault.kind == "few" and group.has_room(layout):
            self.add(group, layout)
        elif fault.kind == "many" and len(members) > layout.required:
            members[-1].remove()
        elif fault.kind == "surplus" and not (ruling and ruling.allowed(place) is not False):
            for member in members[layout.required :]:
                member.remove()

    def _repair_value(self, fault: Fault, segment: Part, position: Position) -> None:
        slot = segment.layout.opening.slot_at.get(position)
        if slot is None:
            return
        but = fault.code if fault.kind == "overused" else ""
        listed = segment.element_at(position) is not None
        accepted = listed and choose(segment, position, self.check, self.assumed, but)
        if not (accepted or slot.need == "always" or (fault.kind == "empty" and fault.certain)):
            segment.put(position, "")
        self.after_change(segment, slot)

    def after_change(self, segment: Part, slot: Slot) -> None:
        """Chooses anew what depends on the value, and completes the segment."""
        follower = _FOLLOWERS.get(slot.id)
        for other in segment.layout.opening.slots:
            free = _position(other) not in segment.pinned
            follows = other.id == follower or tree_slot(segment, other) is slot
            if follows and free and segment.value(*_position(other)):
                choose(segment, _position(other), self.check, self.assumed)
        self.complete(segment)

    def _use_code(self, fault: Fault) -> None:
        """Puts a code that a package asks for into a free place, or else into a new repetition."""
        segment, element = fault.part, fault.part.element_at(fault.position)
        assert element is not None
        row = segment.holder if segment.holder.parts[0] is segment else segment
        spots = [(each, at) for each in repetitions(segment) for at in element.places]
        free = [(each, at) for each, at in spots if at not in each.pinned]
        if any(each.value(*at) == fault.code for each, at in free):
            for each, at in free:
                each.pinned |= {at} if each.value(*at) == fault.code else set()
            free = [(each, at) for each, at in free if at not in each.pinned]
        free = [spot for spot in free if not self._wanted(*spot)]
        if not free and row.parent and row.holder.has_room(row.layout):
            added = self.add(row.holder, row.layout)
            free = [(added.parts[0] if added.parts else added, fault.position)]
        for each, at in free[:1]:
            each.put(at, fault.code)
            self.after_change(each, each.layout.opening.slot_at[at])

    def _wanted(self, segment: Part, position: Position) -> bool:
        """Tells whether a package asks for the code that stands there."""
        element, value = segment.element_at(position), segment.value(*position)
        ruling = element.codes.get(value) if element else None
        if ruling is None:
            return False
        place = Place(self.check.case(segment), segment, None, position, value)
        return ruling.cell[0].status == "U" or any(p.least and place(p) for p in ruling.packages)


def _is_dependent(segment: Part, slot: Slot) -> bool:
    return slot.id in _DEPENDENT or (not slot.codes and tree_slot(segment, slot) is not None)


def _always_due(row: Row | None) -> bool:
    return row is not None and row.ruling.free and any(c.status == "Muss" for c in row.ruling.cell)


def _position(slot: Slot) -> Position:
    return slot.element, slot.component or 1


def _required(segment: Part, slot: Slot) -> bool:
    if any(segment.elements[slot.element]):
        return slot.need != "optional" or (slot.id == "2379" and bool(segment.value(1, 2)))
    listed = segment.element_at(_position(slot)) is not None
    others = segment.row.places if segment.row else set()
    unlisted = all(element != slot.element for element, _ in others)
    return slot.element in segment.layout.opening.filled and (listed or unlisted)
