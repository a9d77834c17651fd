"""The plain check of a message: its header, each transaction, and the rules beyond the tables."""

from collections.abc import Iterable
from functools import cache
from itertools import islice
from typing import NamedTuple

from ediwire._codec.find_transactions import transaction_groups
from ediwire._codec.node import Node
from ediwire._codec.tree_of import tree_of
from ediwire._codec.written_tree import WrittenSegment, WrittenTree
from ediwire.ahb._plain.condition_truth import Caller, Case
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.handbooks import UseCases, changes_over_time, use_cases_over_time
from ediwire.ahb._plain.implied import implied_use_case
from ediwire.ahb._plain.observer import Observer
from ediwire.ahb._plain.received import Cited, as_received, syntax_of
from ediwire.ahb._plain.rows import ElementPlan, PreparedHandbook, Row
from ediwire.ahb._plain.text_rules.check import TextRules
from ediwire.ahb._plain.text_rules.identifiers import (
    missing_identifier,
    unidentified,
    unknown_identifier,
)
from ediwire.ahb._plain.transactions import identifier_in, number_of
from ediwire.ahb._plain.walk import TableWalk
from ediwire.ahb._plain.word_findings import Full, Report
from ediwire.ahb.finding import AhbFinding
from ediwire.ahb.rules import UseCase
from ediwire.envelope import unb_of
from ediwire.findings import Severity
from ediwire.layout import SegmentLayout
from ediwire.message import Message

_UNB = SegmentLayout(tag="UNB", name="Nutzdaten-Kopfsegment", nr=0, widths=())
_SHOWN = 25


class CheckJob(NamedTuple):
    """A message to check, with all that its findings depend on."""

    caller: Caller
    use_cases: UseCases
    named: str | None
    """The use case that the caller has named for all transactions."""
    most: int
    """The check stops after this many errors."""


def plain_findings(job: CheckJob) -> list[AhbFinding]:
    """Checks the message as it would be written.

    A sender may order segments otherwise than we do. If a finding cites such a segment, the message
    is checked again as it was received, which takes longer.
    """
    message = job.caller.message
    tree = WrittenTree(message.layout(), message, message.reference or "1", syntax_of(message))
    findings, cited = TreeCheck(job, tree.root).run()
    return findings if as_received(message, cited) else TreeCheck(job, tree_of(message)).run()[0]


class TreeCheck:
    """Checks one tree of a message, and collects the findings."""

    def __init__(self, job: CheckJob, root: Node, observer: Observer | None = None) -> None:
        self._job = job
        self._message = job.caller.message
        self._use_cases = job.use_cases
        self._root = root
        self._observer = observer
        self._transactions = transaction_groups(self._message.layout())
        self._evaluator = Evaluator(root, job.caller.facts)
        self._report = Report(self._message.reference, job.most)
        self._notes: list[AhbFinding] = []
        """The findings that come from no table, such as an unknown use case."""
        self._cited: list[Node] = []
        """The segments on which the notes rest."""

    def run(self) -> tuple[list[AhbFinding], list[Cited]]:
        """The findings in the order of the message, and the segments that they cite."""
        keys, lacking = self._keys()
        try:
            self._tables(keys, lacking)
            stopped_after = None
        except Full:
            stopped_after = len(self._report.findings)
        findings = [*self._notes, *self._report.findings]
        errors = [finding for finding in findings if finding.severity == "error"]
        more, room = [], self._job.most - len(errors)
        if room > 0:
            known = {node: key for node, key in keys.items() if key and key in self._use_cases}
            faulty = {error.segment for error in errors if error.element}
            more = list(islice(self._text_rules(known, faulty), room))
            stopped_after = len(findings) + room if len(more) == room else None
        findings = sorted(findings + more, key=lambda finding: finding.segment or 0)
        if stopped_after is not None:
            text = f"the check was stopped after {stopped_after} findings"
            findings.append(note(self._message, "error", "too-many-findings", text))
        cited = [(finding.segment, finding.raw) for finding in self._report.findings + more]
        return findings, cited + [(node.position, node.raw) for node in self._cited]

    def case(self, key: str, transaction: str | None) -> Case:
        book, use_case = self._use_cases[key]
        return Case(book, use_case, transaction, self._job.caller, self._evaluator, self._observer)

    # The shortcuts have quicker ways for these four steps.

    def _identifier(self, node: Node) -> str | None:
        return identifier_in(node)

    def _number(self, transaction: Node) -> str | None:
        return number_of(transaction)

    def _transaction(self, node: Node, key: str, number: str | None) -> None:
        incoming = self._job.caller.incoming
        TableWalk(self.case(key, number), self._report, incoming=incoming).transaction(node)

    def _text_rules(self, keys: dict[Node, str], faulty: set[int | None]) -> Iterable[AhbFinding]:
        return TextRules(self._root, self.case, faulty).findings(keys)

    def _keys(self) -> tuple[dict[Node, str | None], set[Node]]:
        """The use case of each transaction or of the root, and those that lack their identifier."""
        root, named = self._root, self._job.named
        nodes = [node for node in root.children if node.layout in self._transactions] or [root]
        keys = {node: named or self._identifier(node) for node in nodes}
        if all(keys.values()):
            return keys, set()
        general = identifier_in(root) or implied_use_case(root, self._use_cases)
        # Older handbooks know use cases by name, and so ask for no Prüfidentifikator.
        lacking = set(unidentified(root) if any(map(str.isdigit, self._use_cases)) else ())
        keys = {node: key or general for node, key in keys.items()}
        return keys | dict.fromkeys(lacking), lacking

    def _tables(self, keys: dict[Node, str | None], lacking: set[Node]) -> None:
        done: set[str | None] = set()
        walked: set[Row] = set()
        for node, key in keys.items():
            number = None if node is self._root else self._number(node)
            if node in lacking:
                self._notes.append(missing_identifier(node, self._message.reference))
                self._cited += node.segments()
            elif key is None or key not in self._use_cases:
                if key is not None or key not in done:
                    self._notes += [self._unknown(key, node, number), *self._unlisted(key, node)]
                    self._cited += node.segments() if key else [next(node.segments(), node)]
            else:
                if key not in done:
                    self._header(key, walked)
                if node is not self._root:
                    self._transaction(node, key, number)
            done.add(key)

    def _header(self, key: str, walked: set[Row]) -> None:
        case, envelope = self.case(key, None), self._message.envelope
        self._notes += self._unbound(case.use_case)
        inspection = TableWalk(case, self._report, incoming=case.caller.incoming)
        if envelope is not None and (rules := _unb_rules(case.book, case.use_case)):
            unb = WrittenSegment(_UNB, envelope.syntax.elements(unb_of(envelope)), envelope.syntax)
            inspection.elements(unb, rules)
        inspection.header(self._root, self._transactions, walked)

    def _unknown(self, key: str | None, node: Node, transaction: str | None) -> AhbFinding:
        message = self._message
        if key is None:
            text = (
                "the message has no Prüfidentifikator, so nothing was checked;"
                f" name its use case, one of {names_of(self._use_cases)}"
            )
            return note(message, "undecided", "no-use-case", text)
        which = f"is bound to {message.message_type} {message.version}"
        if changes_over_time(type(message)):
            names = dict.fromkeys(book.handbook.name for book, _ in self._use_cases.values())
            which = f"applies on that day ({', '.join(names)})"
        return AhbFinding(
            severity="undecided",
            code="no-ahb",
            text=f"no AHB that {which} has the use case {key}, so it was not checked",
            reference=message.reference,
            segment=node.position if node.parent else None,
            tag=node.layout.opening.tag if node.parent else None,
            path=node.path or None,
            use_case=key,
            transaction=transaction,
        )

    def _unlisted(self, key: str | None, node: Node) -> list[AhbFinding]:
        """The error for a Prüfidentifikator that neither the MIG nor any of its handbooks has."""
        message = self._message
        error = unknown_identifier(node, key, message.reference) if key else None
        if error is None or any(key in each for each in use_cases_over_time(type(message))):
            return []
        return [error]

    def _unbound(self, use_case: UseCase) -> list[AhbFinding]:
        if not use_case.unbound:
            return []
        message = self._message
        text = (
            f"{message.message_type} {message.version} has no place for these rows of use case"
            f" {use_case.key}, so they were not checked: {'; '.join(use_case.unbound)}"
        )
        return [note(message, "warning", "ahb-unbound-rows", text, use_case.key)]


@cache
def _unb_rules(book: PreparedHandbook, use_case: UseCase) -> list[ElementPlan]:
    return [ElementPlan(element, book) for element in use_case.unb]


def names_of(use_cases: UseCases) -> str:
    keys = list(use_cases)
    return ", ".join(map(repr, keys[:_SHOWN])) + (", …" if len(keys) > _SHOWN else "")


def note(
    message: Message, severity: Severity, code: str, text: str, use_case: str | None = None
) -> AhbFinding:
    """A finding about the message as a whole."""
    return AhbFinding(
        severity=severity, code=code, text=text, reference=message.reference, use_case=use_case
    )
