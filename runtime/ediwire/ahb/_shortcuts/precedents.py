"""Gives a transaction the findings of an earlier one whose check would take the same course.

Between transactions of one form and use case, only the conditions can change that course. So the
check of the first is noted, and of each later one just the conditions are asked again that read a
free value, or something outside the transaction. If one comes out differently, it is checked in
full. A precedent holds no part of its message, and serves later messages too.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator

from ediwire._codec.node import Node
from ediwire.ahb._plain.condition_truth import Caller, Case, Judged
from ediwire.ahb._plain.rows import Row
from ediwire.ahb._plain.to_settle import request_near
from ediwire.ahb._plain.walk import Inspection
from ediwire.ahb._plain.word_findings import Drafted, Report
from ediwire.ahb._shortcuts.probes import Outcomes, Probe, Test, getter, hole_at, probe_for
from ediwire.ahb._shortcuts.twins import Copy, Form, Twin, memory

_MOST_COURSES = 16
"""For one form. Trying more would cost as much as checking."""


class Precedents:
    """Checks the transactions of one message."""

    def __init__(
        self,
        root: Node,
        caller: Caller,
        report: Report,
        case_for: Callable[[str, str | None], Case],
    ) -> None:
        self._root = root
        self._report = report
        self._case_for = case_for
        self._request: str | None = None
        self._courses: dict[tuple[Form, str], list[_Precedent]] = {}
        self._set: dict[tuple[Form, str], int] = {}
        """How many precedents this message has set."""
        self._outcomes = Outcomes(caller)
        self._held: set[tuple[_Precedent, Hashable]] = set()
        """The precedents that have held in this message, with the values that their probes read."""
        self._open: dict[_Precedent, list[Probe]] = {}
        """The probes of such a precedent that may come out differently in the next transaction."""

    def check(self, node: Node, key: str, number: str | None) -> None:
        if type(node) is not Twin or node.form.twins == 1:
            return self._inspect(node, self._case_for(key, number))
        kind = (node.form, key)
        courses = self._courses.get(kind)
        if courses is None:
            courses = self._courses[kind] = self._known(node.form, self._case_for(key, number))
        values = node.values
        for precedent in courses:
            for hole, test, expected in precedent.tests:
                if test(values[hole]) is not expected:
                    break
            else:
                held = (precedent, precedent.inputs(values))
                if held in self._held or self._holds(held, node, self._case_for(key, number)):
                    if precedent.drafts:
                        precedent.report(node, number, self._request or "", self._report)
                    return
        case = self._case_for(key, number)
        self._set[kind] = self._set.get(kind, 0) + 1
        if self._set[kind] > _MOST_COURSES:
            return self._inspect(node, case)
        judged = case.judged = []
        with self._report.drafting() as drafts:
            self._inspect(node, case)
        case.judged = None
        precedent = _Precedent(node, case, judged, drafts.values(), self._outcomes)
        courses[:] = [*courses[1 - _MOST_COURSES :], precedent]
        memory.count(node.form)

    def _inspect(self, node: Node, case: Case) -> None:
        Inspection(case, self._report, incoming=case.caller.incoming).transaction(node)

    def _known(self, form: Form, case: Case) -> "list[_Precedent]":
        """The advice in a finding may cite the header's reference to a request."""
        if self._request is None:
            self._request = request.raw if (request := request_near(self._root)) else ""
        setting = (case.book, case.use_case, case.caller.incoming, bool(self._request))
        return form.precedents.setdefault(setting, [])

    def _holds(self, held: "tuple[_Precedent, Hashable]", twin: Twin, case: Case) -> bool:
        precedent, outcomes = held[0], self._outcomes
        start, again = outcomes.particular, []
        for probe in self._open.get(precedent, precedent.probes):
            before = outcomes.particular
            if outcomes.of(probe, twin, case) != probe.expected:
                return False
            if probe.holes or outcomes.particular > before:
                again.append(probe)
        self._open[precedent] = again
        if outcomes.particular == start:
            self._held.add(held)
        return True


class _Precedent:
    """The course that the check of one transaction took, and its findings."""

    def __init__(
        self,
        twin: Twin,
        case: Case,
        judged: list[Judged],
        drafts: Iterable[Drafted],
        outcomes: Outcomes,
    ) -> None:
        tests = dict.fromkeys(_codes(twin, case))
        self.probes: list[Probe] = []
        """In the order of the check, which is that of its questions to the caller."""
        seen: set[Hashable] = set()
        for each in judged:
            place = each.place
            key = (place.node, place.member, place.position, place.value, each.atom)
            if key not in seen:
                seen.add(key)
                probe = probe_for(each, twin, outcomes)
                if isinstance(probe, Probe):
                    self.probes.append(probe)
                elif probe:
                    tests[probe] = None
        self.tests = list(tests)
        self.inputs = getter({hole for probe in self.probes for hole in probe.holes})
        start = len(twin.path)
        self.drafts = []
        for draft, place, segment, path, request in drafts:
            assert isinstance(segment, Copy)
            hole = hole_at(place)
            cited = request.model if isinstance(request, Copy) else None
            value = place.value if hole is None else None
            self.drafts.append((draft, segment.model, path[start:], hole, value, cited))

    def report(self, twin: Twin, transaction: str | None, request: str, report: Report) -> None:
        """`request` is the header's, which counts where the transaction names none."""
        path, before, values, raw_of = twin.path, twin.position - 1, twin.values, twin.form.raw_of
        for draft, segment, below, hole, value, cited in self.drafts:
            report.again(
                draft,
                transaction,
                before + segment.position,
                raw_of(segment, values),
                path + below,
                value if hole is None else values[hole],
                raw_of(cited, values) if cited else request,
            )


def _codes(twin: Twin, case: Case) -> Iterator[Test]:
    """The check itself reads the Zeitraum-IDs, and free values for which the AHB has codes."""
    periods, root = case.book.handbook.periods, case.book.root(case.use_case)
    for segment, holes in twin.form.holes.items():
        row, nr = _row_of(segment, root), segment.layout.opening.nr
        coded = [element for element in row.elements if element.codes] if row else []
        for at, hole in holes.items():
            value = twin.values[hole]
            lists = [element.codes for element in coded if at in element.places]
            if (nr, *at) in periods or any(value in codes for codes in lists):
                yield hole, value.__eq__, True
            else:
                yield from ((hole, codes.__contains__, False) for codes in lists)


def _row_of(model: Node, root: Row) -> Row | None:
    around = _row_of(model.parent, root) if model.parent else root
    return around.rows.get(model.layout) if around else None
