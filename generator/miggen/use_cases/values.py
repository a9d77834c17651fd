"""Narrows the fields of one segment to the elements and codes that a column has."""

from collections.abc import Sequence

from ediwire.ahb import rules
from ediwire.code_lists.places import TREE_NAME
from miggen.ahb.binding.model import BoundSegment
from miggen.mig.model import Code
from miggen.plan.identifiers import pascal, snake
from miggen.plan.structure import Bundle, Field, Moment, Node, Repeat, Slot, part_of, slots_of
from miggen.use_cases.cells import Cells
from miggen.use_cases.model import LocalClass, LocalEnum, Value


class SegmentValues:
    """One segment in one column. With `open_ended`, what the column omits follows the MIG."""

    def __init__(
        self,
        node: Node,
        bound: BoundSegment | None,
        ruled: rules.Segment | None,
        cells: Cells,
        *,
        open_ended: bool,
    ) -> None:
        self._node, self._cells, self._open_ended = node, cells, open_ended
        self._listed = {p for each in (bound.elements if bound else ()) for p in each.places}
        self._ruled: dict[tuple[int, int], rules.Element] = {}
        for element in ruled.elements if ruled else ():
            for place in element.places:
                self._ruled.setdefault(place, element)
        codes = (code for element in self._ruled.values() for code in element.codes)
        self._trees = tuple(filter(TREE_NAME.fullmatch, codes))
        qualifiers = self._codes([node.qualifier]) if node.qualifier else []
        self.label = node.label_for([code.value for code in qualifiers])

    def values(self, path: str) -> list[Value]:
        """Returns the values that the column keeps.

        `path` is that of the segment's attribute, or of its group's if the segment is inline.
        """
        kept = [f for f in self._node.fields if any(map(self._has, slots_of(part_of(f))))]
        return [self._value(each, f"{path}.{each.name}".lstrip(".")) for each in kept]

    def allowed_once(self) -> bool:
        """Tells whether each repetition would need a code that its package allows only once."""
        return any(
            slot.need == "always" and self._cells.only_code_once(self._ruled[slot.place])
            for slot in self._node.slots
            if slot.place in self._ruled
        )

    def _has(self, slot: Slot) -> bool:
        if self._open_ended or slot.place in self._listed or slot.need == "always":
            return True
        return slot.need == "with composite" and any(e == slot.element for e, _ in self._listed)

    def _is_due(self, slot: Slot) -> bool:
        if slot.need == "always":
            return True
        element = self._ruled.get(slot.place)
        return bool(
            element and element.places[0] == slot.place and self._cells.value_always_due(element)
        )

    def _value(self, source: Field, place: str) -> Value:
        part = part_of(source)
        slots = list(slots_of(part))
        element = self._ruled.get(slots[0].place)
        value = Value(source=source, label=self.label, required=any(map(self._is_due, slots)))
        if element and (element.places[0] == slots[0].place or value.required):
            value.cell = _cell_of(element)
        value.trees = self._trees
        if isinstance(part, Moment):
            value.formats = tuple(code.value for code in self._codes([part.format]))
            value.day_starts = self._cells.day_starts(value.cell)
        elif isinstance(part, Slot):
            codes = self._codes(slots)
            alone = value.required and len(codes) == 1
            if alone and not self._is_open(slots):
                value.fixed = codes[0].value
            else:
                value.local = enum = self._enum(slots, source, place)
                value.default = next(iter(enum.members)) if alone and enum else ""
        elif isinstance(part, Repeat) and isinstance(part.items[0], Slot) and slots[0].enum:
            value.local = self._enum(slots, source, place)
        elif isinstance(part, Repeat) and isinstance(part.items[0], Bundle):
            value.local = self._bundle([b for b in part.items if isinstance(b, Bundle)], place)
        return value

    def _bundle(self, bundles: Sequence[Bundle], place: str) -> LocalClass:
        values = []
        for alike in zip(*(bundle.fields for bundle in bundles), strict=True):
            slots = [slot for each in alike for slot in slots_of(part_of(each))]
            local = self._enum(slots, alike[0], f"{place}.{alike[0].name}")
            required = slots[0].need != "optional"
            values.append(Value(source=alike[0], label=self.label, required=required, local=local))
        assert bundles[0].cls is not None
        origin = bundles[0].cls.name
        return LocalClass(place=place, origin=origin, node=self._node, attributes=[*values])

    def _codes(self, slots: Sequence[Slot]) -> list[Code]:
        """Returns the MIG's codes that the column has. The column may close a list that is open."""
        first = slots[0]
        lists = [self._ruled.get(slot.place) for slot in slots if self._has(slot)]
        if not lists or not all(each and each.codes for each in lists):
            return list(first.codes or (first.enum.codes if first.enum else ()))
        allowed = dict.fromkeys(code for each in lists if each for code in each.codes)
        if first.codes:
            return [code for code in first.codes if code.value in allowed] or list(first.codes)
        known = {code.value: code for code in first.source.codes}
        codes = [known.get(code) or Code(value=code, label="") for code in allowed]
        return codes if first.kind in ("text", "code") else []

    def _is_open(self, slots: Sequence[Slot]) -> bool:
        """Tells whether neither the MIG nor the column limits the element to its listed codes."""
        lists = [self._ruled.get(slot.place) for slot in slots if self._has(slot)]
        return not slots[0].codes and any(not each or _takes_others(each) for each in lists)

    def _enum(self, slots: Sequence[Slot], source: Field, place: str) -> LocalEnum | None:
        if not (codes := self._codes(slots)):
            return None
        enum, element = slots[0].enum, slots[0].source
        names = enum.members if enum else {}
        members = {names.get(c.value) or _member(c.value): c for c in codes}
        if len(members) < len(codes):
            return None
        return LocalEnum(
            place=place,
            origin=enum.name if enum else pascal(source.name),
            title=f"DE{element.id} {element.name}",
            members=members,
            is_open=self._is_open(slots),
        )


def _takes_others(element: rules.Element) -> bool:
    """Tells whether an element takes unlisted codes.

    It does if it lists none, or if each code has a condition and the element's own cell covers the
    rest.
    """
    conditional = all(any(clause.term for clause in cell) for cell in element.codes.values())
    return not element.codes or (bool(element.cell) and conditional)


def _cell_of(element: rules.Element) -> rules.Cell:
    """Returns the element's own cell, or the one that all its codes have.

    If the own cell only repeats a code's, the cells of all codes count.
    """
    cells = list(dict.fromkeys(element.codes.values()))
    if element.cell and element.cell not in cells:
        return element.cell
    return tuple(clause for cell in cells for clause in cell if element.cell or len(cells) == 1)


def _member(code: str) -> str:
    name = snake(code).upper()
    return name if name[:1].isalpha() else f"CODE_{name}"
