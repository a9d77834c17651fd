"""What a cell of a handbook settles for every message, whatever its conditions turn out to be."""

from collections.abc import Iterator, Sequence

from ediwire._german_time import DAY_STARTS, Hour
from ediwire.ahb._plain.cell import in_every_alternative, is_always_due
from ediwire.ahb.logic import REPEATS, Atom, Package, atoms, is_demand
from ediwire.ahb.predicates import TIME_CONDITIONS, DayStart, Path, Repeat, Value
from ediwire.ahb.rules import Cell, Element, Handbook
from miggen.plan.structure import Node, part_of, slots_of
from miggen.use_cases.model import Entry

_YEAR_STARTS: dict[tuple[str, ...], str] = {("12312300",): "Strom", ("01010500",): "Gas"}
"""Month, day and time in UTC at which a sector's year starts."""


class Cells:
    """Judges the cells of one handbook. In doubt, a row is optional and may repeat."""

    def __init__(self, handbook: Handbook) -> None:
        self.handbook = handbook

    def is_demand(self, atom: Atom) -> bool:
        """Tells whether the atom says how something is sent, and not whether."""
        condition = self.handbook.conditions.get(atom) if isinstance(atom, int) else None
        return is_demand(atom) or bool(condition and condition.demand)

    def always_due(
        self, cell: Cell, node: Node | None = None, before: Sequence[Entry] = ()
    ) -> bool:
        """Tells whether a cell is a Muss or X without a condition.

        `before` are earlier siblings.
        """
        return is_always_due(cell, self.is_demand) and all(
            self._never_zero(atom, node, before) for atom in atoms(cell[0].term)
        )

    def value_always_due(self, element: Element) -> bool:
        if element.cell:
            return self.always_due(element.cell)
        return any(map(self.always_due, element.codes.values()))

    def at_most_once(self, cell: Cell, node: Node) -> bool:
        """Tells whether a repeatability limits the row to one occurrence under every status."""

        def is_once(atom: Atom) -> bool:
            rule = self.rule_of(atom)
            return isinstance(rule, Repeat) and rule.most == 1 and _scope(rule, node) is not None

        return bool(cell) and all(in_every_alternative(clause.term, is_once) for clause in cell)

    def only_code_once(self, element: Element) -> bool:
        """Tells whether the element has a single code, which its packages allow only once."""
        cells = list(element.codes.values())
        return len(cells) == 1 and all(
            in_every_alternative(clause.term, lambda a: isinstance(a, Package) and a.most == 1)
            for clause in cells[0]
        )

    def day_starts(self, cell: Cell) -> Hour | None:
        """Returns the German hour at which a time must be, if it must be the start of a day."""
        rules = [self.rule_of(atom) for clause in cell for atom in atoms(clause.term)]
        sectors = {sector for sector in map(_sector_of_day, rules) if sector is not None}
        if len(sectors) > 1 or "" in sectors:
            return "recipient"
        return DAY_STARTS[sectors.pop()] if sectors else None

    def rule_of(self, atom: Atom) -> object:
        if isinstance(atom, str):
            return TIME_CONDITIONS.get(atom)
        condition = self.handbook.conditions.get(atom) if isinstance(atom, int) else None
        return condition and condition.rule

    def _never_zero(self, atom: Atom, node: Node | None, before: Sequence[Entry]) -> bool:
        """Tells whether a count is sure to be above zero. "For each Messlokation" may not be."""
        if not isinstance(atom, int) or atom not in REPEATS:
            return True
        rule = self.rule_of(atom)
        if not isinstance(rule, Repeat) or node is None:
            return False
        if scope := _scope(rule, node):
            return scope is node.parent or (rule.least == 0 and rule.most is not None)
        return rule.least > 0 and any(_is_counted(each, rule) for each in before if each.required)


def _sector_of_day(rule: object) -> str | None:
    """Returns the sector whose day a time must start. An empty text means the recipient's."""
    if isinstance(rule, Value) and (rule.op, rule.field.part) == ("in", "MMDDHHMM"):
        return _YEAR_STARTS.get(rule.values)
    return rule.sector if isinstance(rule, DayStart) else None


def _scope(rule: Repeat, node: Node) -> Node | None:
    """Returns the group in which the rule always limits the row's repetitions, if there is one."""
    if rule.when or rule.each or rule.only or rule.also or rule.of_code or rule.needs:
        return None
    around = list(_ancestors(node))
    if rule.per is not None:
        return next((group for group in around[:-1] if _selects(rule.per, group)), None)
    if rule.within == "group":
        return around[0]
    return around[-1] if rule.within == "message" or len(around) == 1 else around[-2]


def _ancestors(node: Node) -> Iterator[Node]:
    while node.parent is not None:
        node = node.parent
        yield node


def _selects(path: Path, node: Node) -> bool:
    """Tells whether the path leads to every occurrence of the node, testing only its qualifier."""
    step, qualifier = path.steps[0], node.qualifier
    return (len(path.steps) == 1 and node.segment.nr in step.nrs) and all(
        isinstance(test, Value)
        and qualifier is not None
        and (test.op, test.field.positions) == ("in", (qualifier.place,))
        and set(qualifier.values) <= set(test.values)
        for test in step.where
    )


def _is_counted(sibling: Entry, rule: Repeat) -> bool:
    """Tells whether the rule asks for one repetition per such sibling, or per value of it."""
    if rule.when or rule.only or rule.per is None or not _selects(rule.per, sibling.node):
        return False
    values = (sibling.children[0] if sibling.children else sibling).values
    ids = {next(slots_of(part_of(each.source))).source.id for each in values if each.required}
    return rule.each is None or rule.each.field.id in ids
