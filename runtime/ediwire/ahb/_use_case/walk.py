"""Holds the tree of a message against the rules of one use case."""

from collections.abc import Collection, Sequence

from ediwire._codec.node import Node
from ediwire.ahb._use_case.cell import Ruling
from ediwire.ahb._use_case.code_counts import check_packages
from ediwire.ahb._use_case.condition_truth import Case, Place
from ediwire.ahb._use_case.rows import ElementPlan, Row
from ediwire.ahb._use_case.word_findings import Report
from ediwire.ahb.logic import Then, Truth, any_of
from ediwire.ahb.predicates import Repeat
from ediwire.layout import GroupLayout, Layout


class Inspection:
    """Walks a tree beside the rows of a use case, and reports what breaks them.

    What the use case has no row for is ignored in an `incoming` message, and a fault in one that is
    to be sent.
    """

    def __init__(self, case: Case, report: Report, *, incoming: bool) -> None:
        self._case = case
        self._report = report
        self._incoming = incoming

    def header(self, root: Node, transactions: Collection[Layout]) -> None:
        """Checks all that lies outside the transactions, and that transactions are there."""
        self._group(root, self._case.book.root(self._case.use_case), transactions)

    def transaction(self, node: Node) -> None:
        assert node.parent is not None
        row = self._case.book.root(self._case.use_case).rows.get(node.layout)
        if row is None:
            self._unlisted(node.parent, [node])
        elif self._admitted(node.parent, row, [node]):
            self._group(node, row)

    def elements(self, node: Node, elements: Sequence[ElementPlan]) -> None:
        for element in elements:
            filled = False
            for position in element.places:
                if value := node.value(*position):
                    self._value(node, element, position, value, first=not filled)
                    filled = True
            if not filled:
                self._empty(node, element)

    def _group(self, node: Node, row: Row, transactions: Collection[Layout] = ()) -> None:
        members: dict[Layout, list[Node]] = {}
        for child in node.children:
            members.setdefault(child.layout, []).append(child)
        for layout, inner in row.rows.items():
            nodes = members.pop(layout, None)
            if nodes is None:
                self._absent(node, inner)
            elif layout in transactions:
                self._repetitions(node, inner, nodes)
            elif layout is node.layout.opening:
                self._segment(nodes[0], inner)
            elif self._admitted(node, inner, nodes):
                self._repetitions(node, inner, nodes)
                check = self._group if isinstance(layout, GroupLayout) else self._segment
                for each in nodes:
                    check(each, inner)
        for layout, nodes in members.items():
            if layout not in transactions:
                self._unlisted(node, nodes)

    def _absent(self, group: Node, row: Row) -> None:
        place = Place(self._case, group, row.layout)
        due = row.ruling.due(place, incoming=self._incoming)
        if due is not False and not _counted_instead(row.ruling, place):
            self._report.missing(place, row.ruling, due, row.layout)

    def _admitted(self, group: Node, row: Row, nodes: list[Node]) -> bool:
        """Whether the use case allows these nodes, or might if open conditions were known."""
        if row.ruling.free:
            return True
        place = Place(self._case, group, row.layout)
        allowed = row.ruling.allowed(place)
        if not allowed and not self._incoming:
            self._report.surplus(place, nodes[0], row.ruling, allowed)
        return allowed is not False

    def _repetitions(self, group: Node, row: Row, nodes: list[Node]) -> None:
        if row.ruling.demands:
            place = Place(self._case, group, row.layout)
            met = row.ruling.met(place)
            if not met:
                if self._case.sample:
                    self._case.sample.single_out_all(row.layout)
                self._report.repetitions(place, nodes, row.ruling, met)
        if row.counted:
            if self._case.sample:
                self._case.sample.single_out_all(row.layout)
            segments = [next(node.segments(), node) for node in nodes]
            for element in row.counted:
                check_packages(self._case, self._report, segments, element)

    def _unlisted(self, group: Node, nodes: list[Node]) -> None:
        layout = nodes[0].layout
        if not self._incoming and not layout.required:
            self._report.surplus(Place(self._case, group, layout), nodes[0], None, False)

    def _segment(self, node: Node, row: Row) -> None:
        self.elements(node, row.elements)
        if self._incoming or self._case.use_case.outline:
            return
        for position, slot in node.layout.opening.slot_at.items():
            unlisted = position not in row.places and slot.need != "always"
            if unlisted and (value := node.value(*position)):
                place = Place(self._case, node, None, position, value)
                self._report.surplus(place, node, None, False)

    def _empty(self, node: Node, element: ElementPlan) -> None:
        place = Place(self._case, node, None, element.places[0])
        rulings = [element.ruling] if element.ruling else list(element.codes.values())
        dues = [ruling.due(place, incoming=self._incoming) for ruling in rulings]
        due = any_of(dues)
        if due is not False:
            self._report.empty(place, element, rulings[dues.index(due)], due)

    def _value(
        self, node: Node, element: ElementPlan, position: tuple[int, int], value: str, first: bool
    ) -> None:
        ruling = element.ruling
        if ruling is not None and not ruling.free:
            place = Place(self._case, node, None, position, value)
            ruling = ruling.without_alternatives(place.moot)
            allowed = ruling.allowed(place)
            met: Truth = allowed is False or ruling.met(place)
            if not met:
                self._report.breach(place, element, ruling, met)
            elif first and not (allowed or self._incoming or _only_guards(ruling, place)):
                self._report.surplus(place, node, ruling, allowed)
            if allowed is False:
                return
        if element.codes:
            self._code(node, element, position, value)

    def _code(
        self, node: Node, element: ElementPlan, position: tuple[int, int], value: str
    ) -> None:
        ruling = element.codes.get(value)
        if ruling is not None and ruling.free:
            return
        place = Place(self._case, node, None, position, value)
        allowed = False if ruling is None else ruling.allowed(place)
        if allowed is False:
            if not (self._incoming and _unused(element, place)):
                self._report.code(place, element, ruling, False)
        elif ruling is not None and not (met := ruling.met(place)):
            self._report.breach(place, element, ruling, met)
        elif allowed is None:
            self._report.code(place, element, ruling, None)


def _counted_instead(ruling: Ruling, place: Place) -> bool:
    """Whether a repeatability condition decides if the row is missing from this group.

    That is so if the row is due once for each of something that does not occur, or if it is counted
    in a wider group that has it elsewhere, where the number is then checked.
    """
    for atom in ruling.demands:
        rule = place.case.book.condition(atom).rule if isinstance(atom, int) else None
        if not (isinstance(rule, Repeat) and rule.least) or place(atom) is None:
            return False
        count = place.counts.get(atom)
        if count is None or (count.least and not count.found):
            return False
    return bool(ruling.demands)


def _mandatory(place: Place) -> bool:
    slot = place.node.layout.opening.slot_at.get(place.position or (0, 0))
    return slot is None or slot.need == "always"


def _only_guards(ruling: Ruling, place: Place) -> bool:
    """In `X [931] [17]` on an element that the MIG requires, [17] only decides on the format."""
    guarded = bool(ruling.demands) and all(isinstance(c.term, Then) for c in ruling.cell)
    return guarded and _mandatory(place)


def _unused(element: ElementPlan, place: Place) -> bool:
    """Whether no code at all is allowed here, which makes an optional element surplus."""
    return not _mandatory(place) and all(r.allowed(place) is False for r in element.codes.values())
