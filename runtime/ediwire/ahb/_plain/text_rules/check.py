"""Checks intervals, time series and decimals."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ediwire._codec.find_transactions import transaction_groups
from ediwire._codec.node import Node
from ediwire._codec.text_to_tree import title
from ediwire._codec.traits import traits_of
from ediwire.ahb._plain.condition_truth import Case, Place
from ediwire.ahb._plain.conditions.paths import groups_around
from ediwire.ahb._plain.placed import ahb_finding
from ediwire.ahb._plain.rows import PreparedHandbook, Row
from ediwire.ahb._plain.text_rules import decimals, intervals, series
from ediwire.ahb._plain.transactions import number_of
from ediwire.ahb.finding import AhbFinding
from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot


class Plan(NamedTuple):
    """What there is to check in one group under one use case."""

    pairs: list[intervals.Pair]
    numbers: dict[SegmentLayout, list[Slot]]
    groups: "dict[Layout, Plan]"


@cache
def plan_for(row: Row, book: PreparedHandbook) -> Plan:
    pairs = [pair for pair in intervals.pairs_in(row.layout) if row.rows.keys() >= set(pair)]
    plan = Plan(pairs, {}, {})
    for layout, inner in row.rows.items():
        if isinstance(layout, GroupLayout):
            if any(below := plan_for(inner, book)):
                plan.groups[layout] = below
        elif slots := decimals.slots_under_default(inner, book):
            plan.numbers[layout] = slots
    return plan


class TextRules:
    """Checks the intervals, time series and decimals in the tree of one message."""

    def __init__(
        self, root: Node, case_for: Callable[[str, str | None], Case], faulty: set[int | None]
    ) -> None:
        self._root = root
        self._case_for = case_for
        self._faulty = faulty

    def findings(self, keys: Mapping[Node, str]) -> Iterator[AhbFinding]:
        """`keys` gives the use case of each transaction, or of the root where there are none."""
        root = self._root
        in_header: set[tuple[str, int | None, str | None]] = set()
        headers: dict[str, Case] = {}
        for node, key in keys.items():
            if key not in headers:
                case = headers[key] = self._case_for(key, None)
                for finding in self._header(case):
                    if (place := (finding.code, finding.segment, finding.path)) not in in_header:
                        in_header.add(place)
                        yield finding
            if node is not root and not headers[key].use_case.outline and self._may_fail(node):
                walk = self._walk(self._case_for(key, number_of(node)))
                if walk.heeds(node):
                    yield from walk.group(node)

    def _header(self, case: Case) -> Iterator[AhbFinding]:
        if not case.use_case.outline:  # Such handbooks are older than these rules.
            transactions = transaction_groups(case.caller.message.layout())
            yield from self._walk(case).group(self._root, without=transactions)

    # The shortcuts have quicker ways for these two steps.

    def _may_fail(self, transaction: Node) -> bool:
        return True

    def _walk(self, case: Case) -> "Walk":
        return Walk(case, self._root, self._faulty)


class Walk:
    """Goes through what one use case has a status for. A receiver must ignore the rest.

    Segments with a `faulty` value are passed over too, so that one mistake gives one error.
    """

    def __init__(self, case: Case, root: Node, faulty: set[int | None]) -> None:
        self._faulty = faulty
        self._case = case
        self._traits = traits_of(type(case.caller.message), case.use_case.key)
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
        if row.ruling.always_due and self._case.caller.incoming:
            return True
        place = Place(self._case, node.parent, node.layout)
        allowed = row.ruling.allowed(place)
        if allowed is None and not row.ruling.left_to_sender(place.on_trust):
            self._open[node] = row
        return allowed is not False

    def heeded(self, group: Node) -> list[Node]:
        return list(filter(self.heeds, group.children))

    def group(self, node: Node, without: frozenset[Layout] = frozenset()) -> Iterator[AhbFinding]:
        plan = plan_for(self._rows[node.layout], self._case.book)
        inside = [c for c in node.children if c.layout not in without and self.heeds(c)]
        if not self._any_interval_goes:
            yield from (self._empty(*ends) for ends in intervals.empty_intervals(node, inside))
        if self._traits.series and node.layout.opening.tag == "LOC":
            flawed = series.flawed_series(
                node, self._traits.series_except, self.heeded, self._timed
            )
            yield from map(self._incomplete, flawed)
        for member in inside:
            if isinstance(member.layout, SegmentLayout):
                yield from self._numbers(member, plan.numbers.get(member.layout, []))
            elif member.layout in plan.groups:
                yield from self._subgroup(member, plan.groups[member.layout])

    def _subgroup(self, node: Node, plan: Plan) -> Iterator[AhbFinding]:
        return self.group(node)

    def _timed(self, nodes: list[Node], heeded: series.Heeded) -> list[series.Value]:
        return series.timed(nodes, heeded)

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
        node = flaws[0].value[1]
        finding = replace(self._finding("ahb-series", text, node), severity=severity)
        return self._unless_open(finding, node)

    def _unless_open(self, finding: AhbFinding, *nodes: Node) -> AhbFinding:
        """Mark a finding as undecided if the recipient might have to ignore its data."""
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
        return ahb_finding(
            placed,
            reference=self._case.caller.message.reference,
            use_case=key,
            transaction=self._case.transaction,
            name=node.layout.opening.name,
        )
