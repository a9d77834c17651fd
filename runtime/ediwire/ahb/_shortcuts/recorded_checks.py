"""Gives a transaction the findings of an earlier one whose check would go the same way.

Between transactions of one skeleton and use case, only the conditions can change how the check
goes. So one check is recorded, and later transactions are asked just the conditions that read a
free value or something outside the transaction. If one comes out differently, the transaction is
checked in full. A recorded check holds no part of its message, and serves later messages too.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator

from ediwire._codec.node import Node
from ediwire.ahb._plain.code_lists import editions_key
from ediwire.ahb._plain.condition_truth import Caller, Case
from ediwire.ahb._plain.rows import Row
from ediwire.ahb._plain.to_settle import request_near
from ediwire.ahb._plain.walk import TableWalk
from ediwire.ahb._plain.word_findings import Report, Worded
from ediwire.ahb._shortcuts.cache import cache
from ediwire.ahb._shortcuts.recorded_conditions import (
    JudgedCondition,
    Outcomes,
    RecordedCondition,
    Recorder,
    Test,
    free_value_at,
    getter,
    to_ask_again,
)
from ediwire.ahb._shortcuts.skeletons import Filled, FilledTransaction, Skeleton

_MOST_RECORDED = 16
"""The most checks recorded for one skeleton. Trying more would cost as much as checking."""


class Recordings:
    """Follows and records checks for the transactions of one message."""

    def __init__(self, root: Node, caller: Caller, report: Report) -> None:
        self._root = root
        self._report = report
        self._request: str | None = None
        self._checks: dict[tuple[Skeleton, str], list[_RecordedCheck]] = {}
        self._recorded: dict[tuple[Skeleton, str], int] = {}
        """How many checks were recorded in this message."""
        self._outcomes = Outcomes(caller)
        self._held: set[tuple[_RecordedCheck, Hashable]] = set()
        """The checks that have held in this message, with the values that their conditions read."""
        self._open: dict[_RecordedCheck, list[RecordedCondition]] = {}
        """The conditions of such a check that may come out differently in the next transaction."""

    def check(
        self,
        node: FilledTransaction,
        key: str,
        number: str | None,
        case_for: Callable[[str, str | None], Case],
    ) -> bool:
        """Reports a transaction's findings. Returns `False` if it is left to the plain check."""
        subject = (node.skeleton, key)
        checks = self._checks.get(subject)
        if checks is None:
            checks = self._checks[subject] = self._known(node.skeleton, case_for(key, number))
        values = node.values
        for check in checks:
            for index, test, expected in check.tests:
                if test(values[index]) is not expected:
                    break
            else:
                held = (check, check.inputs(values))
                if held in self._held or self._holds(held, node, case_for(key, number)):
                    if check.templates:
                        check.report(node, number, self._request or "", self._report)
                    return True
        self._recorded[subject] = self._recorded.get(subject, 0) + 1
        if self._recorded[subject] > _MOST_RECORDED:
            return False
        checks[:] = [*checks[1 - _MOST_RECORDED :], self._record(node, case_for(key, number))]
        cache.count(node.skeleton.size)
        return True

    def _record(self, node: FilledTransaction, case: Case) -> "_RecordedCheck":
        with Recorder(case) as judged, self._report.recording() as worded:
            TableWalk(case, self._report, incoming=case.caller.incoming).transaction(node)
        return _RecordedCheck(node, case, judged, worded.values(), self._outcomes)

    def _known(self, skeleton: Skeleton, case: Case) -> "list[_RecordedCheck]":
        """Return the recorded checks that may serve this transaction.

        The advice in a finding may cite the header's reference to a request, so that matters too.
        """
        if self._request is None:
            self._request = request.raw if (request := request_near(self._root)) else ""
        caller = case.caller
        # An answer code has a last day of use. All else changes only with the lists' editions.
        answers = case.book.root(case.use_case).has_answers
        if answers and not (caller.silent or caller.incoming):
            return []  # The caller's lists decide on a sender's code, and may change.
        time = caller.day if answers else editions_key(case.book.module, caller.day)
        side = (caller.incoming, caller.silent)
        setting = (case.book, case.use_case, side, time, bool(self._request))
        return skeleton.recorded.setdefault(setting, [])

    def _holds(
        self, held: "tuple[_RecordedCheck, Hashable]", node: FilledTransaction, case: Case
    ) -> bool:
        check, outcomes = held[0], self._outcomes
        start, again = outcomes.particular, []
        for condition in self._open.get(check, check.conditions):
            before = outcomes.particular
            if outcomes.of(condition, node, case) != condition.expected:
                return False
            if condition.numbers or outcomes.particular > before:
                again.append(condition)
        self._open[check] = again
        if outcomes.particular == start:
            self._held.add(held)
        return True


class _RecordedCheck:
    """What the check of one transaction depended on, and its findings."""

    def __init__(
        self,
        node: FilledTransaction,
        case: Case,
        judged: list[JudgedCondition],
        worded: Iterable[Worded],
        outcomes: Outcomes,
    ) -> None:
        tests = dict.fromkeys(_codes(node, case))
        self.conditions: list[RecordedCondition] = []
        """The conditions in the order of the check, so the caller is asked in the same order."""
        seen: set[Hashable] = set()
        for each in judged:
            place = each.place
            key = (place.node, place.member, place.position, place.value, each.atom)
            if key not in seen:
                seen.add(key)
                again = to_ask_again(each, node, outcomes)
                if isinstance(again, RecordedCondition):
                    self.conditions.append(again)
                elif again:
                    tests[again] = None
        self.tests = list(tests)
        self.inputs = getter({index for again in self.conditions for index in again.numbers})
        start = len(node.path)
        self.templates = []
        for template, place, segment, path, request in worded:
            assert isinstance(segment, Filled)
            index = free_value_at(place)
            cited = request.model if isinstance(request, Filled) else None
            value = place.value if index is None else None
            self.templates.append((template, segment.model, path[start:], index, value, cited))

    def report(
        self, node: FilledTransaction, number: str | None, request: str, report: Report
    ) -> None:
        """Report the recorded findings for another transaction.

        `request` is the header's reference to a request, used if the transaction has none.
        """
        path, before, values, raw_of = (
            node.path,
            node.position - 1,
            node.values,
            node.skeleton.raw_of,
        )
        for template, segment, below, index, value, cited in self.templates:
            report.fill_in(
                template,
                number,
                before + segment.position,
                raw_of(segment, values),
                path + below,
                value if index is None else values[index],
                raw_of(cited, values) if cited else request,
            )


def _codes(node: FilledTransaction, case: Case) -> Iterator[Test]:
    """Yield tests for what the check reads itself: Zeitraum-IDs, answer codes, listed values."""
    periods, root = case.book.handbook.periods, case.book.root(case.use_case)
    for segment, numbers in node.skeleton.placeholders.items():
        row, nr = _row_of(segment, root), segment.layout.opening.nr
        coded = [element for element in row.elements if element.codes] if row else []
        for at, index in numbers.items():
            value = node.values[index]
            lists = [element.codes for element in coded if at in element.places]
            answer = row and row.answer_at and (at == row.answer_at or at == row.tree_at)
            if answer or (nr, *at) in periods or any(value in codes for codes in lists):
                yield index, value.__eq__, True
            else:
                yield from ((index, codes.__contains__, False) for codes in lists)


def _row_of(model: Node, root: Row) -> Row | None:
    around = _row_of(model.parent, root) if model.parent else root
    return around.rows.get(model.layout) if around else None
