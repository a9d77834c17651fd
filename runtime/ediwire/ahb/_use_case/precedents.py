"""Gives a transaction the findings of an earlier one whose check would take the same course.

Between transactions of one form and use case, only free values can change that course, and only
through conditions. So the check of the first is noted, and of each later one just the conditions
that read a free value are asked again. If one comes out differently, it is checked in full.
"""

from collections.abc import Callable, Collection, Hashable, Iterator
from operator import itemgetter

from ediwire._codec.node import Node
from ediwire.ahb._conditions.paths import nrs_in
from ediwire.ahb._sampling.predicate_inputs import Position, reads
from ediwire.ahb._sampling.twins import Form, Hole, Twin
from ediwire.ahb._use_case.code_lists import tree_in
from ediwire.ahb._use_case.condition_truth import Case, Place
from ediwire.ahb._use_case.rows import Row
from ediwire.ahb._use_case.walk import Inspection
from ediwire.ahb._use_case.word_findings import Draft, Report
from ediwire.ahb.logic import Truth
from ediwire.ahb.predicates import Repeat
from ediwire.ahb.rules import Condition

_MOST_COURSES = 16
"""For one form. Trying more would cost as much as checking."""

_Outcome = tuple[Truth, bool, object, object]
"""A condition's truth, whether it is moot, its count, and what a finding would say of it."""
_Outcomes = dict[Hashable, _Outcome]
_Holes = list[tuple[Node, Position, int]]
"""Each free value of a transaction: its segment, its position and its number."""


class Precedents:
    """Checks the transactions of one message."""

    def __init__(self, report: Report, case_for: Callable[[str, str | None], Case]) -> None:
        self._report = report
        self._case_for = case_for
        self._known: dict[tuple[Form, str], list[_Precedent]] = {}
        self._shared: dict[Hashable, _Outcomes] = {}

    def check(self, node: Node, key: str, number: str | None) -> None:
        if not isinstance(node, Twin) or node.form.twins == 1:
            return self._inspect(node, self._case_for(key, number))
        known = self._known.setdefault((node.form, key), [])
        for precedent in known:
            if precedent.holds_for(node, number):
                return precedent.report(node, number, self._report)
        case = self._case_for(key, number)
        if len(known) == _MOST_COURSES:
            return self._inspect(node, case)
        asked = case.asked = []
        with self._report.drafting() as drafts:
            self._inspect(node, case)
        case.asked = None
        if not any(draft.once for draft in drafts.values()):
            known.append(_Precedent(node, case, asked, drafts.values(), self._shared))

    def _inspect(self, node: Node, case: Case) -> None:
        Inspection(case, self._report, incoming=case.caller.incoming).transaction(node)


class _Precedent:
    """The course that the check of one transaction took, and its findings."""

    def __init__(
        self,
        twin: Twin,
        case: Case,
        asked: list[tuple[Place, int | str]],
        drafts: Collection[Draft],
        shared: dict[Hashable, _Outcomes],
    ) -> None:
        self._path = twin.path
        self._ranks = {node: rank for rank, node in enumerate(twin.nodes())}
        self._model = twin.form.model
        self._holes: _Holes = [
            (node, (element, component), value.number)
            for node, model in zip(twin.nodes(), self._model, strict=True)
            for element, components in enumerate(model.elements)
            for component, value in enumerate(components, 1)
            if isinstance(value, Hole)
        ]
        self._numbers = {(node, position): number for node, position, number in self._holes}
        self._twin = twin
        self._pin_codes(case)
        distinct = {(p.node, p.member, p.position, p.value, a): (p, a) for p, a in asked}
        probes = (
            _Probe(place, atom, self._ranks[place.node], self._number(place), self._holes, shared)
            for place, atom in distinct.values()
            if place.node in self._ranks
        )
        self._probes = [probe for probe in probes if probe.start(twin)]
        self._drafts = [
            (d, self._number(d.place), self._in_model(d.segment), self._in_model(d.request))
            for d in drafts
        ]

    def holds_for(self, twin: Twin, transaction: str | None) -> bool:
        values = twin.values
        if self._pinned(values) != self._pins:
            return False
        for number, codes in self._unlisted:
            if values[number] in codes:
                return False
        for probe in self._probes:
            inputs = probe.inputs(values)
            outcome = probe.outcomes.get(inputs) or probe.ask(twin, transaction, inputs)
            if outcome != probe.expected:
                return False
        return True

    def report(self, twin: Twin, transaction: str | None, report: Report) -> None:
        own_path = twin.path if self._drafts else ""
        for draft, number, segment, model in self._drafts:
            assert segment is not None
            request, path = draft.request, draft.path
            if path.startswith(self._path):
                path = own_path + path[len(self._path) :]
            report.again(
                draft,
                transaction,
                position=twin.position + segment.position,
                raw=twin.raw_of(segment),
                path=path,
                value=draft.place.value if number is None else twin.values[number],
                request=twin.raw_of(model) if model else request.raw if request else "",
            )

    def _in_model(self, node: Node | None) -> Node | None:
        return self._model[self._ranks[node]] if node in self._ranks else None

    def _number(self, place: Place) -> int | None:
        """Which of the free values is being checked there, if any."""
        number = self._numbers.get((place.node, place.position or (0, 0)))
        return None if number is None or self._twin.values[number] != place.value else number

    def _pin_codes(self, case: Case) -> None:
        """The check itself reads the Zeitraum-IDs, and free values for which the AHB has codes."""
        values, periods = self._twin.values, case.book.handbook.periods
        pinned = [n for node, at, n in self._holes if (node.layout.opening.nr, *at) in periods]
        self._unlisted: list[tuple[int, Collection[str]]] = []
        for node, row in _rows(self._twin, case.book.root(case.use_case)):
            for element in (element for element in row.elements if element.codes):
                for number in (self._numbers.get((node, at)) for at in element.places):
                    if number is not None and values[number] in element.codes:
                        pinned.append(number)
                    elif number is not None:
                        self._unlisted.append((number, element.codes))
        self._pinned = _getter(pinned)
        self._pins = self._pinned(values)


class _Probe:
    """One condition at one place of a precedent, to be asked of other transactions."""

    def __init__(
        self,
        place: Place,
        atom: int | str,
        rank: int,
        own: int | None,
        holes: _Holes,
        shared: dict[Hashable, _Outcomes],
    ) -> None:
        case, node, position = place.case, place.node, place.position
        self._place, self._atom, self._rank, self._own = place, atom, rank, own
        self._test: Callable[[str], Truth] | None = None
        self.outcomes: _Outcomes = {}
        """By the free values that the condition reads."""

        condition = case.book.condition(atom)
        rule = condition.rule
        numbers = [number for each, at, number in holes if _is_input(condition, place, each, at)]
        if own is not None and rule is not None and reads(rule).value:
            read = reads(rule)
            if not (numbers or read.alone or isinstance(rule, Repeat)):
                self._test = case.evaluator.test(rule, node, position)
                self._moot = case.evaluator.moot(rule, node)
                if not read.own and nrs_in(_top(node).layout).isdisjoint(read.segments):
                    self.outcomes = shared.setdefault((condition, node.layout, position), {})
            numbers.append(own)
        self.inputs = _getter(numbers)
        self._reads_values = bool(numbers)

    def start(self, twin: Twin) -> bool:
        """Takes the outcome in the precedent. Returns whether that of a twin may differ."""
        place = self._place
        anew = Place(place.case, place.node, place.member, place.position, place.value)
        self.expected = _outcome(anew, self._atom)
        if place.case.evaluator.particular:
            return True
        self.outcomes[self.inputs(twin.values)] = self.expected
        return self._reads_values

    def ask(self, twin: Twin, transaction: str | None, inputs: Hashable) -> _Outcome:
        place = self._place
        value = place.value if self._own is None else twin.values[self._own]
        if self._test and value and (truth := self._test(value)) is not None:
            outcome: _Outcome = (truth, truth and self._moot, None, None)
        else:
            case, node = place.case.of(transaction), twin.nodes()[self._rank]
            outcome = _outcome(Place(case, node, place.member, place.position, value), self._atom)
            if case.evaluator.particular:
                return outcome
        self.outcomes[inputs] = outcome
        return outcome


def _outcome(place: Place, atom: int | str) -> _Outcome:
    place.case.evaluator.particular = False
    truth, count = place(atom), place.counts.get(atom)
    condition, advice = place.case.book.condition(atom), None
    if truth is None:
        tree = tree_in(place.node) if _cites_list(condition) else None
        advice = tree, condition.rule and place.partners_missed(atom)
    counted = count and (count.found, count.least, count.most, count.idle, count.key)
    return truth, place.moot(atom), counted, advice


def _cites_list(condition: Condition) -> bool:
    return bool(condition.code_list) or condition.needs == "code-list"


def _is_input(condition: Condition, place: Place, segment: Node, at: Position) -> bool:
    """Whether a condition may read this value of the tree, other than as the one being checked."""
    rule, nr = condition.rule, segment.layout.opening.nr
    if segment is place.node and _cites_list(condition):
        return True
    if rule is None:
        return False
    read, own = reads(rule), place.node.layout.opening
    if (segment is place.node and at in read.own) or at in read.segments.get(nr, ()):
        return True
    if at == place.position and read.value and nr in read.segments:
        return True
    if read.alone and (nr == own.nr or (segment.layout.tag, at) == (own.tag, place.position)):
        return True
    if not isinstance(rule, Repeat):
        return False
    counted = (place.member or own).opening.nr == nr
    for part in (rule, *rule.also):
        if (nr, *at) in part.carriers or (counted and (part.only or part.of_code)):
            return True
        if part.only and any(nr in reads(test).segments for test in part.only.where):
            return True
    return False


def _rows(node: Node, around: Row) -> Iterator[tuple[Node, Row]]:
    """The node and those inside it, each with its row, as far as the use case has one."""
    if row := around.rows.get(node.layout):
        yield node, row
        for child in node.children:
            yield from _rows(child, row)


def _top(node: Node) -> Node:
    while node.parent and node.parent.parent:
        node = node.parent
    return node


def _getter(numbers: list[int]) -> Callable[[list[str]], Hashable]:
    return itemgetter(*numbers) if numbers else len
