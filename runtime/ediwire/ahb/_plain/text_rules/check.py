"""Checks intervals, time series and decimals.

A quick look at the objects clears nearly every message. The transactions and items that it
cannot clear are set apart in the sample, where the verdict is made and each finding gets its place.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from functools import cache
from itertools import islice
from typing import NamedTuple

from ediwire._codec.find_transactions import transaction_groups
from ediwire._codec.node import Node
from ediwire._codec.text_to_tree import title
from ediwire._codec.traits import traits_of
from ediwire._codec.tree_of import tree_of
from ediwire.ahb._plain.condition_truth import Caller, Case, Place
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.conditions.paths import groups_around
from ediwire.ahb._plain.handbooks import UseCases
from ediwire.ahb._plain.rows import Book, Row
from ediwire.ahb._plain.text_rules import decimals, intervals, series
from ediwire.ahb._plain.text_rules.columns import Column, members, values
from ediwire.ahb._plain.transactions import number_of
from ediwire.ahb._shortcuts.forms import IRREGULAR
from ediwire.ahb._shortcuts.received import as_received
from ediwire.ahb._shortcuts.sample import Sample
from ediwire.ahb._shortcuts.shapes import Table, Unrepresentative
from ediwire.ahb.finding import AhbFinding
from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot
from ediwire.message import Message

KeysOf = Callable[[Node], Mapping[Node, str]]
"""Gives the use case of each transaction in a tree, or of the root where there are none."""
_Suspects = set[tuple[Layout, int]]
"""Transactions by layout and index. The message's own layout stands for the rest."""


class _Plan(NamedTuple):
    """What there is to check in one group under one use case."""

    pairs: list[intervals.Pair]
    numbers: dict[SegmentLayout, list[Slot]]
    groups: "dict[Layout, _Plan]"


def with_text_rules(
    findings: list[AhbFinding],
    caller: Caller,
    use_cases: UseCases,
    sample: Sample,
    tree: Node | None,
    keys_of: KeysOf,
    most: int,
) -> list[AhbFinding]:
    """Adds these rules' findings in the order of the message. `tree` is what the others cite."""
    message = caller.message
    room = most - sum(finding.severity == "error" for finding in findings)
    suspects = _suspects(message, keys_of(sample.root), use_cases) if room > 0 else None
    if not suspects:
        return findings
    faulty = {f.segment for f in findings if f.severity == "error" and f.element}

    def verdicts(root: Node, sample: Sample | None, among: _Suspects | None) -> list[AhbFinding]:
        found = _verdicts(root, sample, among, caller, use_cases, keys_of(root), faulty)
        return list(islice(found, room))

    more = None
    with suppress(Unrepresentative):
        while tree is None and more is None:
            found = verdicts(sample.root, sample or None, suspects)
            more, sample = (None, sample.refined()) if sample.stale else (found, sample)
    if more is None or not as_received(message, [(f.segment, f.raw) for f in more]):
        more = verdicts(tree or tree_of(message), None, None)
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


def _suspects(message: Message, keys: Mapping[Node, str], use_cases: UseCases) -> _Suspects:
    layout = message.layout()
    transactions = transaction_groups(layout)
    indices: dict[tuple[str, Layout], list[int]] = {}
    for node, key in keys.items():
        indices.setdefault((key, node.layout), []).append(node.index)
    suspects: _Suspects = set()
    items = cache(lambda group: members(layout, group, [message]))
    for (key, group), some in indices.items():
        book, use_case = use_cases[key]
        if use_case.outline:  # Such handbooks are older than these rules.
            continue
        plan = _plan(book.root(use_case), book)
        header = {g: inner for g, inner in plan.groups.items() if g not in transactions}
        try:
            if _suspect(layout, plan._replace(groups=header), [message]) or (
                traits_of(type(message), key).series
                and not series.plainly_complete(layout, [message])
            ):
                suspects.add((layout, 0))
        except IRREGULAR:  # The tree copes with values of any type.
            suspects.add((layout, 0))
        if group in plan.groups:
            suspects.update(
                (group, at) for at in _among(group, plan.groups[group], items(group), some)
            )
    return suspects


def _among(group: Layout, plan: _Plan, items: Column, indices: Sequence[int]) -> Iterator[int]:
    """The indices of the items that cannot be cleared, found by halving."""
    with suppress(*IRREGULAR, IndexError):
        if not _suspect(group, plan, [items[index] for index in indices]):
            return
    if len(indices) == 1:
        yield indices[0]
    else:
        half = len(indices) // 2
        yield from _among(group, plan, items, indices[:half])
        yield from _among(group, plan, items, indices[half:])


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
    root: Node,
    sample: Sample | None,
    among: _Suspects | None,
    caller: Caller,
    use_cases: UseCases,
    keys: Mapping[Node, str],
    faulty: set[int | None],
) -> Iterator[AhbFinding]:
    evaluator = Evaluator(root, caller.facts)
    transactions = transaction_groups(caller.message.layout())
    in_header: set[tuple[str, int | None, str | None]] = set()
    done: set[str] = set()
    for node, key in keys.items():
        if key not in done:
            done.add(key)
            walk = _Walk(Case(*use_cases[key], None, caller, evaluator, sample), root, faulty)
            for finding in walk.group(root, without=transactions):
                if (place := (finding.code, finding.segment, finding.path)) not in in_header:
                    in_header.add(place)
                    yield finding
        if node is not root and (among is None or (node.layout, node.index) in among):
            walk = _Walk(
                Case(*use_cases[key], number_of(node), caller, evaluator, sample), root, faulty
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
        self._traits = traits_of(type(case.caller.message), case.use_case.key)
        self._searched: set[Table] = set()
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
        if self._traits.series and node.layout.opening.tag == "LOC":
            flawed = series.flawed_series(
                node, self._traits.series_except, self.heeded, self._case.sample
            )
            yield from map(self._incomplete, flawed)
        for member in inside:
            if isinstance(member.layout, SegmentLayout):
                yield from self._numbers(member, plan.numbers.get(member.layout, []))
            elif member.layout in plan.groups:
                self._set_suspects_apart(member, plan.groups[member.layout])
                yield from self.group(member)

    def _set_suspects_apart(self, item: Node, plan: _Plan) -> None:
        sample, layout = self._case.sample, item.layout
        table = sample.table_of(item) if sample else None
        if sample and table and table not in self._searched:
            self._searched.add(table)
            whole = self._traits.series and layout.opening.tag != "QTY"
            every = range(len(table.items))
            sample.set_apart(table, every if whole else _among(layout, plan, table.items, every))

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
        severity = self._traits.series or "error"
        _, node, index = flaws[0].value
        if (sample := self._case.sample) and (table := sample.table_of(node)):
            sample.set_apart(table, [index])
        finding = replace(self._finding("ahb-series", text, node), severity=severity)
        return self._unless_open(finding, node)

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
