"""Checks the tree of a message against the rules of one use case."""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, nullcontext

from ediwire._codec.node import Node
from ediwire.ahb._plain.answer_codes import check_answer
from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb._plain.code_counts import check_packages
from ediwire.ahb._plain.condition_truth import Case, Place
from ediwire.ahb._plain.row_counts import check_repetitions, judge_of_absent, repeats_in, wanted
from ediwire.ahb._plain.rows import ElementPlan, Row
from ediwire.ahb._plain.word_findings import Report
from ediwire.ahb.logic import Atom, Judge, Then, Truth, all_of, any_of, settled
from ediwire.layout import GroupLayout, Layout

_CERTAIN = nullcontext()


class TableWalk:
    """Walks a tree beside the rows of a use case, and reports what breaks them.

    What the use case has no row for is ignored in an `incoming` message, and a fault in one that is
    to be sent.
    """

    def __init__(self, case: Case, report: Report, *, incoming: bool) -> None:
        self._case = case
        self._report = report
        self._incoming = incoming

    def header(
        self, root: Node, transactions: Collection[Layout], walked: set[Row] | None = None
    ) -> None:
        """Checks all that lies outside the transactions, and that transactions are there.

        Use cases share most of these rows. Those that another has `walked` would give nothing new,
        unless the caller is asked, who may answer by the use case.
        """
        case = self._case
        # Each use case checks the header, and must not pay for all the transactions.
        members = dict(case.evaluator.kept(("members", root), lambda: _members(root)))
        rows = case.book.root(case.use_case).rows
        if walked is not None and not (case.caller.facts.ask or case.use_case.outline):
            if walked:
                for layout in (layout for layout, row in rows.items() if row in walked):
                    members.pop(layout, None)
                rows = {layout: row for layout, row in rows.items() if row not in walked}
            walked.update(rows.values())
        self._members(root, members, rows, transactions)

    def transaction(self, node: Node) -> None:
        assert node.parent is not None
        row = self._case.book.root(self._case.use_case).rows.get(node.layout)
        if row is None:
            self._unlisted(node.parent, [node])
        elif admission := self._admitted(node.parent, row, [node]):
            with admission:
                self._group(node, row)

    def elements(self, node: Node, elements: Sequence[ElementPlan]) -> None:
        values = node.elements
        for element in elements:
            filled = False
            for position in element.places:
                try:
                    value = values[position[0]][position[1] - 1]
                except IndexError:
                    continue
                if value:
                    if not (element.any_value or value in element.free_codes):
                        self._value(node, element, position, value, first=not filled)
                    filled = True
            if not filled:
                self._empty(node, element)

    def _group(self, node: Node, row: Row) -> None:
        self._members(node, _members(node), row.rows)

    def _members(
        self,
        node: Node,
        members: dict[Layout, list[Node]],
        rows: dict[Layout, Row],
        transactions: Collection[Layout] = (),
    ) -> None:
        opening = node.layout.opening
        for layout, row in rows.items():
            nodes = members.pop(layout, None)
            if nodes is None:
                if not row.ruling.optional:
                    self._absent(node, row)
            elif layout in transactions:
                self._repetitions(node, row, nodes)
            elif layout is opening:
                self._segment(nodes[0], row)
            elif row.ruling.free:
                self._each(node, row, nodes)
            elif admission := self._admitted(node, row, nodes):
                with admission:
                    self._each(node, row, nodes)
        for layout, nodes in members.items():
            if layout not in transactions:
                self._unlisted(node, nodes)

    def _each(self, group: Node, row: Row, nodes: list[Node]) -> None:
        if row.counted or row.ruling.demands:
            self._repetitions(group, row, nodes)
        check = self._group if isinstance(row.layout, GroupLayout) else self._segment
        for node in nodes:
            check(node, row)

    def _absent(self, group: Node, row: Row) -> None:
        place = Place(self._case, group, row.layout)
        due = row.ruling.due(place, incoming=self._incoming)
        unsure: list[Atom] = []
        if due is not False and (repeats := repeats_in(row.ruling)):
            due = due or row.ruling.due(judge_of_absent(place, row.ruling), incoming=self._incoming)
            due = all_of((due, wanted(place, row.ruling, incoming=self._incoming)))
            unsure = [atom for atom in repeats if due is None and place(atom) is None]
        if due is not False:
            self._report.missing(place, row.ruling, due, row.layout, unsure)

    def _admitted(
        self, group: Node, row: Row, nodes: list[Node]
    ) -> AbstractContextManager[None] | None:
        """The context in which to check these nodes; `None` if the use case does not allow them."""
        if row.ruling.free:
            return _CERTAIN
        place = Place(self._case, group, row.layout)
        allowed = self._allowed(row.ruling, place)
        if not allowed and not self._incoming:
            self._report.surplus(place, nodes[0], row.ruling, allowed)
        elif allowed is None:
            return self._report.if_in_force(place, [row.ruling])
        return None if allowed is False else _CERTAIN

    def _repetitions(self, group: Node, row: Row, nodes: list[Node]) -> None:
        if row.ruling.demands:
            place = Place(self._case, group, row.layout)
            check_repetitions(place, self._report, row.ruling, nodes, incoming=self._incoming)
        if row.counted:
            if self._case.observer:
                self._case.observer.relies_on_all(row.layout)
            segments = [next(node.segments(), node) for node in nodes]
            for element in row.counted:
                check_packages(self._case, self._report, segments, element)

    def _unlisted(self, group: Node, nodes: list[Node]) -> None:
        layout = nodes[0].layout
        if not self._incoming and not layout.required:
            self._report.surplus(Place(self._case, group, layout), nodes[0], None, False)

    def _segment(self, node: Node, row: Row) -> None:
        errors = self._report.errors
        self.elements(node, row.elements)
        if row.answer_at and self._report.errors == errors:
            check_answer(self._case, self._report, node, row)
        if self._incoming or self._case.use_case.outline:
            return
        for position, slot in node.layout.opening.slot_at.items():
            unlisted = position not in row.places and slot.need != "always"
            if unlisted and (value := node.value(*position)):
                place = Place(self._case, node, None, position, value)
                self._report.surplus(place, node, None, False)

    def _empty(self, node: Node, element: ElementPlan) -> None:
        place = Place(self._case, node, None, element.places[0])
        rulings = [element.ruling] if element.ruling else []
        if element.open_ended or not rulings:
            rulings += element.codes.values()
        dues = [ruling.due(place, incoming=self._incoming) for ruling in rulings]
        due = any_of(dues)
        if due is not False:
            self._report.empty(place, element, rulings[dues.index(due)], due)

    def _value(
        self, node: Node, element: ElementPlan, position: tuple[int, int], value: str, first: bool
    ) -> None:
        ruling = element.ruling
        if ruling is None or ruling.free or (element.open_ended and value in element.codes):
            if element.codes and (value in element.codes or not element.open_ended):
                self._code(node, element, position, value)
            return
        place = Place(self._case, node, None, position, value)
        if element.has_if:
            ruling = ruling.without_alternatives(place.inapplicable)
        allowed = self._allowed(ruling, place)
        guards = not allowed and _only_guards(ruling, place)
        met: Truth = allowed is False or ruling.met(place)
        if allowed and met and not element.codes:
            return
        ignorable = allowed is None and (guards or (self._incoming and not _mandatory(place)))
        with self._report.if_in_force(place, [ruling]) if ignorable else _CERTAIN:
            if element.open_ended and not allowed:
                self._code(node, element, position, value)
            elif not met:
                self._report.breach(place, element, ruling, met)
            elif first and not (allowed or self._incoming or guards):
                self._report.surplus(place, node, ruling, allowed)
            if element.codes and not element.open_ended and allowed is not False:
                self._code(node, element, position, value)

    def _code(
        self, node: Node, element: ElementPlan, position: tuple[int, int], value: str
    ) -> None:
        ruling = element.codes.get(value)
        if ruling is not None and ruling.free:
            return
        place = Place(self._case, node, None, position, value)
        if ruling is None and element.open_ended:
            ruling = element.ruling
        allowed = False if ruling is None else self._allowed(ruling, place)
        if allowed is not False and ruling is not None and not (met := ruling.met(place)):
            self._report.breach(place, element, ruling, met)
        elif not allowed:
            self._doubtful_code(place, element, ruling, allowed)

    def _doubtful_code(
        self, place: Place, element: ElementPlan, ruling: Ruling | None, allowed: Truth
    ) -> None:
        """An optional element with no code in force is surplus, which a receiver ignores."""
        if not self._incoming or _mandatory(place):
            return self._report.code(place, element, ruling, allowed)
        rulings = element.codes.values()

        def fine(judge: Judge) -> Truth:
            unused = all_of(_negated(each.allowed(judge)) for each in rulings)
            return any_of((unused, ruling is not None and ruling.allowed(judge)))

        if settled(fine, place):
            return
        used = any(self._allowed(each, place) for each in rulings)
        with _CERTAIN if used else self._report.if_in_force(place, rulings):
            self._report.code(place, element, ruling, allowed)

    def _allowed(self, ruling: Ruling, place: Place) -> Truth:
        """Tell whether what was sent is allowed.

        Under Soll and Kann, a recipient assumes that the sender had a reason to send it.
        """
        if self._incoming and ruling.always_due:
            return True
        allowed = ruling.allowed(place)
        if allowed is None and self._incoming and ruling.left_to_sender(place.on_trust):
            return True
        return allowed


def _members(group: Node) -> dict[Layout, list[Node]]:
    members: dict[Layout, list[Node]] = {}
    for child in group.children:
        members.setdefault(child.layout, []).append(child)
    return members


def _mandatory(place: Place) -> bool:
    slot = place.node.layout.opening.slot_at.get(place.position or (0, 0))
    return slot is None or slot.need == "always"


def _only_guards(ruling: Ruling, place: Place) -> bool:
    """Tell whether the cell's requirements only decide when its format applies.

    In `X [931] [17]` on an element that the MIG requires, [17] only decides on the format.
    """
    guarded = bool(ruling.demands) and all(isinstance(c.term, Then) for c in ruling.cell)
    return guarded and _mandatory(place)


def _negated(truth: Truth) -> Truth:
    return None if truth is None else not truth
