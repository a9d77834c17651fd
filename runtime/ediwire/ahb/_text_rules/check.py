"""Checks intervals, time series and decimals.

A quick look at the objects clears nearly every message. Only one that it cannot clear is turned
into a whole tree, on which the verdict is made and each finding gets its place.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from functools import cache
from itertools import islice
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire._codec.text_to_tree import title
from ediwire._codec.tree_of import tree_of
from ediwire.ahb._conditions.evaluate import Evaluator
from ediwire.ahb._conditions.paths import groups_around
from ediwire.ahb._handbooks import UseCases
from ediwire.ahb._text_rules import decimals, intervals, series
from ediwire.ahb._text_rules.columns import Column, members, values
from ediwire.ahb._use_case.condition_truth import Caller, Case, Place
from ediwire.ahb._use_case.rows import Book, Row
from ediwire.ahb._use_case.transactions import number_of, transaction_groups
from ediwire.ahb.finding import AhbFinding
from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot
from ediwire.message import Message

KeysOf = Callable[[Node], Mapping[Node, str]]
"""Gives the use case of each transaction in a tree, or of the root where there are none."""


class _Plan(NamedTuple):
    """What there is to check in one group under one use case."""

    pairs: list[intervals.Pair]
    numbers: dict[SegmentLayout, list[Slot]]
    groups: "dict[Layout, _Plan]"


def with_text_rules(
    findings: list[AhbFinding],
    caller: Caller,
    use_cases: UseCases,
    outline: Node,
    keys_of: KeysOf,
    most: int,
) -> list[AhbFinding]:
    """Adds these rules' findings in the order of the message. `outline` may have thinned lists."""
    message = caller.message
    room = most - sum(finding.severity == "error" for finding in findings)
    keys = set(keys_of(outline).values())
    if room <= 0 or all(_cleared(message, key, use_cases) for key in keys):
        return findings
    faulty = {f.segment for f in findings if f.severity == "error" and f.element}
    more = list(islice(_verdicts(caller, use_cases, keys_of, faulty), room))
    findings = sorted((*findings, *more), key=lambda finding: finding.segment or 0)
    if len(more) == room:
        text = f"the check was stopped after {len(findings)} findings"
        findings.append(
            AhbFinding(code="too-many-findings", text=text, reference=message.reference)
        )
    return findings


@cache
def _plan(row: Row, book: Book) -> _Plan:
    pairs = [pair for pair in intervals.pairs_in(row.layout) if row.rows.keys() >= set(pair)]
    plan = _Plan(pairs, {}, {})
    for layout, inner in row.rows.items():
        if isinstance(layout, GroupLayout):
            if any(below := _plan(inner, book)):
                plan.groups[layout] = below
        elif slots := decimals.slots_under_default(inner, book):
            plan.numbers[layout] = slots
    return plan


def _cleared(message: Message, key: str, use_cases: UseCases) -> bool:
    book, use_case = use_cases[key]
    if use_case.outline:  # Such handbooks are older than these rules.
        return True
    layout = message.layout()
    try:
        if key in series.USE_CASES and not series.plainly_complete(layout, [message]):
            return False
        return not _suspect(layout, _plan(book.root(use_case), book), [message])
    except (AttributeError, TypeError, ValueError, ArithmeticError):
        return False  # The tree copes with values of any type.


def _suspect(group: Layout, plan: _Plan, holders: Column) -> bool:
    return bool(holders) and (
        any(intervals.any_empty(group, pair, holders) for pair in plan.pairs)
        or any(
            decimals.any_too_fine(values(group, segment, slot, holders))
            for segment, slots in plan.numbers.items()
            for slot in slots
        )
        or any(_suspect(g, inner, members(group, g, holders)) for g, inner in plan.groups.items())
    )


def _verdicts(
    caller: Caller, use_cases: UseCases, keys_of: KeysOf, faulty: set[int | None]
) -> Iterator[AhbFinding]:
    root = tree_of(caller.message)
    evaluator = Evaluator(root, caller.facts)
    transactions = transaction_groups(caller.message.layout())
    in_header: set[tuple[str, int | None, str | None]] = set()
    done: set[str] = set()
    for node, key in keys_of(root).items():
        if key not in done:
            done.add(key)
            walk = _Walk(Case(*use_cases[key], None, caller, evaluator, None), root, faulty)
            for finding in walk.group(root, without=transactions):
                if (place := (finding.code, finding.segment, finding.path)) not in in_header:
                    in_header.add(place)
                    yield finding
        if node is not root:
            walk = _Walk(
                Case(*use_cases[key], number_of(node), caller, evaluator, None), root, faulty
            )
            if walk.heeds(node):
                yield from walk.group(node)


class _Walk:
    """Goes through what one use case has a status for. A receiver must ignore the rest.

    Segments with a `faulty` value are passed over too, so that one mistake gives one error.
    """

    def __init__(self, case: Case, root: Node, faulty: set[int | None]) -> None:
        self._faulty = faulty
        self._case = case
        self._open: dict[Node, Row] = {}
        """What the use case may or may not allow, depending on open conditions."""
        self._rows = {root.layout: case.book.root(case.use_case)}
        # The AHB 2.3k exempts the Stammdatensynchronisation with the ÜNB from Z34.
        self._any_interval_goes = case.caller.message.message_type == "UTILMD" and any(
            child.layout.tag == "BGM" and child.value(1) == "Z38" for child in root.children[:2]
        )

    def heeds(self, node: Node) -> bool:
        assert node.parent is not None
        row = self._rows[node.parent.layout].rows.get(node.layout)
        if row is None or (not node.children and node.position in self._faulty):
            return False
        self._rows[node.layout] = row
        if row.ruling.free or node.layout is node.parent.layout.opening:
            return True
        place = Place(self._case, node.parent, node.layout)
        allowed = row.ruling.allowed(place)
        if allowed is None and not row.ruling.left_to_sender(place.on_trust):
            self._open[node] = row
        return allowed is not False

    def heeded(self, group: Node) -> list[Node]:
        return list(filter(self.heeds, group.children))

    def group(self, node: Node, without: frozenset[Layout] = frozenset()) -> Iterator[AhbFinding]:
        plan = _plan(self._rows[node.layout], self._case.book)
        inside = [c for c in node.children if c.layout not in without and self.heeds(c)]
        if not self._any_interval_goes:
            yield from (self._empty(*ends) for ends in intervals.empty_intervals(node, inside))
        key = self._case.use_case.key
        if key in series.USE_CASES and node.layout.opening.tag == "LOC":
            yield from map(self._incomplete, series.flawed_series(node, key, self.heeded))
        for member in inside:
            if isinstance(member.layout, SegmentLayout):
                yield from self._numbers(member, plan.numbers.get(member.layout, []))
            elif member.layout in plan.groups:
                yield from self.group(member)

    def _numbers(self, segment: Node, slots: list[Slot]) -> Iterator[AhbFinding]:
        for slot in slots:
            value = segment.value(slot.element, slot.component)
            if decimals.TOO_MANY.fullmatch(value):
                text = (
                    f"DE{slot.id} ({slot.name}) is {value!r}, but has at most {decimals.MOST}"
                    " decimals where the AHB sets no other number"
                )
                yield self._unless_open(self._finding("ahb-format", text, segment, slot), segment)

    def _empty(self, start: Node, end: Node) -> AhbFinding:
        text = (
            f"expected {end.layout.opening.label} to lie after {start.layout.opening.label},"
            f" found an interval from {start.value(1, 2)} to {end.value(1, 2)}"
        )
        finding = self._finding("ahb-interval", text, start, start.layout.opening.slot_at[1, 2])
        return self._unless_open(replace(finding, start=start.raw, end=end.raw), start, end)

    def _incomplete(self, flaws: list[series.Flaw]) -> AhbFinding:
        text = f"the time series has {flaws[0].text}"
        if len(flaws) > 1:
            text += f"; it has {len(flaws)} gaps and overlaps in all"
        severity = series.severity_of(self._case.use_case.key, self._case.caller.message.version)
        finding = replace(self._finding("ahb-series", text, flaws[0].value), severity=severity)
        return self._unless_open(finding, flaws[0].value)

    def _unless_open(self, finding: AhbFinding, *nodes: Node) -> AhbFinding:
        """A fault in what the receiver might have to ignore is undecided."""
        around = (each for node in nodes for each in (node, *groups_around(node)))
        node = next(filter(self._open.__contains__, around), None)
        if node is None or node.parent is None:
            return finding
        ruling, place = self._open[node].ruling, Place(self._case, node.parent, node.layout)
        return replace(
            finding,
            severity="undecided",
            code="ahb-undecided",
            text=f"{finding.text}; cannot tell whether {title(node.layout)} counts: {ruling}",
            conditions=tuple(a for a in ruling.reasons(place, None) if isinstance(a, int)),
        )

    def _finding(self, code: str, text: str, node: Node, slot: Slot | None = None) -> AhbFinding:
        key = self._case.use_case.key
        position = (slot.element, slot.component) if slot else (None, None)
        placed = node.finding(code, f"{text} (use case {key})", *position)
        placed = replace(placed, reference=self._case.caller.message.reference)
        return AhbFinding(
            **{field.name: getattr(placed, field.name) for field in fields(placed)},
            use_case=key,
            transaction=self._case.transaction,
            name=node.layout.opening.name,
        )
