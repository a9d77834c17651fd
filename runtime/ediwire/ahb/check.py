"""Checks a message against the handbook: the header, then each transaction by its use case."""

from collections.abc import Mapping
from contextlib import nullcontext
from datetime import date

from ediwire._codec.collector import collector_paused
from ediwire._codec.find_transactions import transaction_groups
from ediwire._codec.node import Node
from ediwire._codec.tree_of import tree_of
from ediwire.ahb._plain.condition_truth import Caller, Case
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.handbooks import (
    UseCases,
    changes_over_time,
    use_cases_for,
    use_cases_over_time,
)
from ediwire.ahb._plain.implied import implied_use_case
from ediwire.ahb._plain.outer_spaces import outer_spaces
from ediwire.ahb._plain.rows import ElementPlan, Row
from ediwire.ahb._plain.stand_in import without_false_errors
from ediwire.ahb._plain.text_rules.check import with_text_rules
from ediwire.ahb._plain.text_rules.identifiers import (
    missing_identifier,
    unidentified,
    unknown_identifier,
)
from ediwire.ahb._plain.transactions import identifier_in, number_of
from ediwire.ahb._plain.walk import Inspection
from ediwire.ahb._plain.word_findings import Full, Report
from ediwire.ahb._shortcuts.precedents import Precedents
from ediwire.ahb._shortcuts.received import Cited, as_received, graft, syntax_of
from ediwire.ahb._shortcuts.sample import Sample
from ediwire.ahb._shortcuts.shapes import Unrepresentative
from ediwire.ahb.facts import Facts
from ediwire.ahb.finding import AhbFinding
from ediwire.ahb.rules import UseCase
from ediwire.envelope import unb_of
from ediwire.findings import Severity
from ediwire.layout import SegmentLayout
from ediwire.limits import DEFAULT_LIMITS
from ediwire.message import Message

_UNB = SegmentLayout(tag="UNB", name="Nutzdaten-Kopfsegment", nr=0, widths=())
_SHOWN = 25


def check_message(
    message: Message,
    *,
    incoming: bool = True,
    facts: Facts | Mapping[int, bool] | None = None,
    use_case: str | None = None,
    on: date | None = None,
    most: int = DEFAULT_LIMITS.findings,
) -> list[AhbFinding]:
    """See `Message.check_ahb`. The check stops at `most` errors."""
    caller = Caller(_as_facts(facts, message), message, incoming=incoming)
    use_cases = use_cases_for(message, on)
    spaces = [] if incoming else outer_spaces(message)
    if not use_cases:
        text = (
            f"no AHB is bound to {message.message_type} {message.version}, so nothing was checked;"
            " `miggen build` generates the rules from a handbook"
        )
        return [_note(message, "undecided", "no-ahb", text), *spaces]
    named = None if use_case is None else _key_for(str(use_case), use_cases, message)
    # The collector would walk all that was read again and again. What `ask` does may need it.
    with nullcontext() if caller.facts.ask else collector_paused():
        findings = _findings(caller, use_cases, named, most)
    return without_false_errors(message, findings) + spaces


def _findings(
    caller: Caller, use_cases: UseCases, named: str | None, most: int
) -> list[AhbFinding]:
    message, check = caller.message, _Check(caller, use_cases, named, most)
    syntax = syntax_of(message)
    sample = Sample(message, syntax)
    try:
        findings, cited = check.run(sample.root, sample or None)
        while sample.stale:
            sample = sample.refined()
            findings, cited = check.run(sample.root, sample)
    except Unrepresentative:
        sample = Sample(message, syntax, thin=False)
        findings, cited = check.run(sample.root, None)
    true_to_file = as_received(message, cited)
    if not true_to_file and not sample and graft(message, sample.root, cited):
        findings, cited = check.run(sample.root, None)
        true_to_file = as_received(message, cited)
    tree = None if true_to_file else tree_of(message)
    if tree is not None:
        findings = check.run(tree, None)[0]
    findings = with_text_rules(findings, caller, use_cases, sample, tree, check.keys_in, most)
    sample.root.children.clear()  # Frees the transactions, which the collector would have to find.
    return findings


class _Check:
    def __init__(self, caller: Caller, use_cases: UseCases, named: str | None, most: int) -> None:
        self.transactions = transaction_groups(caller.message.layout())
        self._caller = caller
        self._message = caller.message
        self._use_cases = use_cases
        self._named = named
        self._incoming = caller.incoming
        self._most = most
        self._keyed: tuple[list[Node], dict[Node, str | None], set[Node]] = ([], {}, set())

    def run(self, root: Node, sample: Sample | None) -> tuple[list[AhbFinding], list[Cited]]:
        """The findings in the order of the message, and the segments that they cite."""
        report = Report(self._message.reference, self._most)
        evaluator = Evaluator(root, self._caller.facts)
        notes: list[AhbFinding] = []
        keys: set[str | None] = set()
        nodes: list[Node] = []

        def case_for(key: str, transaction: str | None) -> Case:
            return Case(*self._use_cases[key], transaction, self._caller, evaluator, sample)

        precedents = Precedents(root, self._caller, report, case_for)
        keyed, lacking = self._keys(root)
        walked: set[Row] = set()
        try:
            for node, key in keyed.items():
                number = None if node is root else number_of(node)
                if node in lacking:
                    notes.append(missing_identifier(node, self._message.reference))
                    nodes += node.segments()
                elif key is None or key not in self._use_cases:
                    if key is not None or key not in keys:
                        notes.append(self._unknown(key, node, number))
                        notes += self._unlisted(key, node)
                        nodes += node.segments() if key else [next(node.segments(), node)]
                else:
                    if key not in keys:
                        notes += self._unbound(self._use_cases[key][1])
                        header = Inspection(case_for(key, None), report, incoming=self._incoming)
                        self._envelope(header, key)
                        header.header(root, self.transactions, walked)
                    if node is not root:
                        precedents.check(node, key, number)
                keys.add(key)
            stop = []
        except Full:
            text = f"the check was stopped after {len(report.findings)} findings"
            stop = [_note(self._message, "error", "too-many-findings", text)]
        findings = sorted((*notes, *report.findings), key=lambda finding: finding.segment or 0)
        cited = [(finding.segment, finding.raw) for finding in report.findings]
        return findings + stop, cited + [(node.position, node.raw) for node in nodes]

    def keys_in(self, root: Node) -> dict[Node, str]:
        """The transactions that can be checked, or else the root, each with its use case."""
        keys = self._keys(root)[0].items()
        return {node: key for node, key in keys if key is not None and key in self._use_cases}

    def _keys(self, root: Node) -> tuple[dict[Node, str | None], set[Node]]:
        """The use case of each transaction or of the root, and those that lack their identifier."""
        if self._keyed[0] != root.children or not root.children:
            general = identifier_in(root) or implied_use_case(root, self._use_cases)
            nodes = [node for node in root.children if node.layout in self.transactions] or [root]
            own = [self._named or identifier_in(node) for node in nodes]
            keys = {node: key or general for node, key in zip(nodes, own, strict=True)}
            lacking = set() if all(own) else self._lacking(root)
            self._keyed = list(root.children), keys | dict.fromkeys(lacking), lacking
        return self._keyed[1:]

    def _lacking(self, root: Node) -> set[Node]:
        """What needs a Prüfidentifikator and has none. Older handbooks know use cases by name."""
        if self._named or not any(map(str.isdigit, self._use_cases)):
            return set()
        return set(unidentified(root))

    def _envelope(self, inspection: Inspection, key: str) -> None:
        envelope = self._message.envelope
        book, use_case = self._use_cases[key]
        if envelope is not None and use_case.unb:
            node = Node(_UNB)
            node.raw = unb_of(envelope)
            node.elements = envelope.syntax.elements(node.raw)
            inspection.elements(node, [ElementPlan(element, book) for element in use_case.unb])

    def _unknown(self, key: str | None, node: Node, transaction: str | None) -> AhbFinding:
        message = self._message
        if key is None:
            text = (
                "the message has no Prüfidentifikator, so nothing was checked;"
                f" name its use case, one of {_names(self._use_cases)}"
            )
            return _note(message, "undecided", "no-use-case", text)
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
        return [_note(message, "warning", "ahb-unbound-rows", text, use_case.key)]


def _key_for(name: str, use_cases: UseCases, message: Message) -> str:
    """Handbooks break a name's words in different places, so only its letters and digits count.

    A name that only the AHB of another time has is no mistake: the check reports it as unchecked.
    """
    if name in use_cases:
        return name
    letters = _letters(name)
    if alike := [key for key in use_cases if _letters(key) == letters]:
        return alike[0]
    if any(name in each for each in use_cases_over_time(type(message))):
        return name
    raise ValueError(f"use_case: expected one of {_names(use_cases)}, found {name!r}")


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name))


def _as_facts(facts: Facts | Mapping[int, bool] | None, message: Message) -> Facts:
    if isinstance(facts, Facts):
        return facts
    if facts is None or isinstance(facts, Mapping):
        return Facts(conditions={message.message_type: facts or {}})
    raise TypeError(f"facts: expected Facts or answers by number, found {type(facts).__name__}")


def _names(use_cases: UseCases) -> str:
    keys = list(use_cases)
    return ", ".join(map(repr, keys[:_SHOWN])) + (", …" if len(keys) > _SHOWN else "")


def _note(
    message: Message, severity: Severity, code: str, text: str, use_case: str | None = None
) -> AhbFinding:
    return AhbFinding(
        severity=severity, code=code, text=text, reference=message.reference, use_case=use_case
    )
