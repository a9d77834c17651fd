"""Pairs a use case's rules with the entries of the message's layout, each when first needed."""

from functools import cache

from ediwire.ahb._plain.cell import Ruling, is_always_due
from ediwire.ahb._plain.code_lists import with_rule
from ediwire.ahb.logic import Atom, is_demand, requirement_of
from ediwire.ahb.predicates import TIME_CONDITIONS, If, Repeat
from ediwire.ahb.rules import Cell, Condition, Element, Group, Handbook, Segment, UseCase
from ediwire.code_lists.at_hand import Tree
from ediwire.code_lists.places import ANSWER_ELEMENTS
from ediwire.layout import GroupLayout, Layout, SegmentLayout

_Position = tuple[int, int]
_OPEN = Condition()
_TIMES = {name: Condition(rule, demand=True) for name, rule in TIME_CONDITIONS.items()}


class ElementPlan:
    """The rules for one data element: its own cell, and the cell of each code."""

    __slots__ = (
        "any_value",
        "codes",
        "counted",
        "free_codes",
        "has_if",
        "id",
        "open_ended",
        "places",
        "ruling",
    )

    def __init__(self, element: Element, book: "PreparedHandbook") -> None:
        self.id = element.id
        self.places = element.places
        self.ruling = book.ruling(element.cell, on_value=True) if element.cell else None
        self.codes = {
            code: book.ruling(cell, on_value=True) for code, cell in element.codes.items()
        }
        self.open_ended = bool(self.ruling and self.codes) and not any(
            ruling.free for ruling in self.codes.values()
        )
        """Each code has conditions, and the element's own cell stands for any other value."""
        unconditional = self.ruling is None or self.ruling.free
        self.any_value = unconditional and not self.codes
        """Whether any value of the element is right."""
        self.free_codes = {code for code, each in self.codes.items() if unconditional and each.free}
        """The codes that are right whatever else the message holds."""
        demands = self.ruling.demands if self.ruling else ()
        self.has_if = any(
            isinstance(a, int) and type(book.condition(a).rule) is If for a in demands
        )
        """Whether the element's own cell has a demand "if A, then B", which may not apply."""
        statuses = {clause.status for cell in element.codes.values() for clause in cell}
        self.counted = bool(statuses - {"X", "Muss", "Soll", "Kann"}) or any(
            ruling.packages for ruling in self.codes.values()
        )
        """Whether there are rules on how often its codes occur across the segment's repetitions."""


class Row:
    """One row of a use case's table in the handbook, with the rules for a group or segment."""

    __slots__ = (
        "answer_at",
        "counted",
        "elements",
        "has_answers",
        "layout",
        "places",
        "rows",
        "ruling",
        "tree_at",
    )

    def __init__(self, rule: Segment | Group, layout: Layout, book: "PreparedHandbook") -> None:
        self.layout = layout
        self.ruling = book.ruling(rule.cell, on_value=False)
        self.rows: dict[Layout, Row] = {}
        self.elements: list[ElementPlan] = []
        if isinstance(rule, Segment):
            self.elements = [ElementPlan(element, book) for element in rule.elements]
        elif isinstance(layout, GroupLayout):
            self.rows = book.rows(rule.children, layout)
        self.places = {place for element in self.elements for place in element.places}
        self.answer_at, self.tree_at = _answer_places(layout)
        """Where the segment has an answer code, and where it names the code's tree."""
        inside = (row.has_answers for row in self.rows.values())
        self.has_answers: bool = bool(self.answer_at) or any(inside)
        opening = self.rows.get(layout.opening, self)
        self.counted: list[ElementPlan] = [each for each in opening.elements if each.counted]


class PreparedHandbook:
    """A handbook's rules prepared for one generated message class, kept between checks."""

    def __init__(self, handbook: Handbook, layout: GroupLayout, module: str = "") -> None:
        self.handbook = handbook
        self.module = module
        """The name of the generated module that holds the handbook."""
        self.packages = {n: requirement_of(term) for n, term in handbook.packages.items()}
        conditions = ((number, with_rule(each)) for number, each in handbook.conditions.items())
        self._conditions: dict[int | str, Condition] = dict((*conditions, *_TIMES.items()))
        self.answer_codes: dict[tuple[UseCase, Tree], list[str]] = {}
        """The codes of a tree that a use case may carry, as far as they were needed."""
        self._layout = layout
        self._rulings: dict[tuple[int, bool], Ruling] = {}
        self._rows: dict[Segment | Group, Row] = {}
        self._roots: dict[UseCase, Row] = {}

    def root(self, use_case: UseCase) -> Row:
        if use_case not in self._roots:
            self._roots[use_case] = Row(Group(0, (), use_case.children), self._layout, self)
        return self._roots[use_case]

    def rows(self, rules: tuple[Segment | Group, ...], group: GroupLayout) -> dict[Layout, Row]:
        layouts, found = _by_nr(group), {}
        for rule in rules:
            row = self._rows.get(rule)
            if row is None:
                layout = layouts[rule.nr, isinstance(rule, Segment)]
                row = self._rows[rule] = Row(rule, layout, self)
            found[row.layout] = row
        return found

    def ruling(self, cell: Cell, *, on_value: bool) -> Ruling:
        # The rules modules make one object of equal cells, and a cell is slow to hash.
        key = (id(cell), on_value)
        if key not in self._rulings:
            demand = self.is_demand if on_value else self._counts
            self._rulings[key] = Ruling(
                cell, demand, always_due=is_always_due(cell, self.is_demand)
            )
        return self._rulings[key]

    def condition(self, name: int | str) -> Condition:
        return self._conditions.get(name, _OPEN)

    def _counts(self, atom: Atom) -> bool:
        """Tell whether the atom is a rule on repetitions, even if numbered as a requirement."""
        counts = isinstance(atom, int) and isinstance(self.condition(atom).rule, Repeat)
        return counts or is_demand(atom)

    def is_demand(self, atom: Atom) -> bool:
        """Whether the atom says how something is sent, by its number or by its wording."""
        return is_demand(atom) or (isinstance(atom, int) and self.condition(atom).demand)


def _answer_places(layout: Layout) -> tuple[_Position | None, _Position | None]:
    if isinstance(layout, SegmentLayout) and layout.tag in ANSWER_ELEMENTS:
        code, tree = ANSWER_ELEMENTS[layout.tag]
        places = {slot.id: at for at, slot in reversed(layout.slot_at.items())}
        if tree in places and (before := (places[tree][0], places[tree][1] - 1)) in layout.slot_at:
            return before, places[tree]  # An IFTSTA's Datenstatus has its code in DE4405.
        if code in places and tree in places:
            return places[code], places[tree]
    return None, None


@cache
def _by_nr(group: GroupLayout) -> dict[tuple[int, bool], Layout]:
    """Its members by the Nr that opens them, and by whether they are segments."""
    return {(child.opening.nr, isinstance(child, SegmentLayout)): child for child in group.children}
