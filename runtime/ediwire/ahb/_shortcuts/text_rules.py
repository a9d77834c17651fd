"""Finds the transactions that could break a rule on intervals, time series or decimals.

A quick look at the objects shows that nearly every message is fine. The rules then visit only the
remaining transactions, the *suspects*. Suspect items of a long list are first set apart in the
sample.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, groupby, repeat
from operator import itemgetter, lt

from ediwire._codec.find_transactions import transaction_groups
from ediwire._codec.node import Node
from ediwire._codec.traits import traits_of
from ediwire._codec.values_by_position import Column, held, members, subgroups, values
from ediwire.ahb._plain.condition_truth import Case
from ediwire.ahb._plain.handbooks import UseCases
from ediwire.ahb._plain.rows import PreparedHandbook
from ediwire.ahb._plain.text_rules import decimals, series
from ediwire.ahb._plain.text_rules.check import Plan, TextRules, Walk, plan_for
from ediwire.ahb._plain.text_rules.intervals import Pair, dates_in, is_empty, time_of
from ediwire.ahb._shortcuts.cache import cache
from ediwire.ahb._shortcuts.give_up import IRREGULAR, CannotShortcut
from ediwire.ahb._shortcuts.long_lists import ListColumns
from ediwire.ahb._shortcuts.sample import Sample
from ediwire.ahb.finding import AhbFinding
from ediwire.ahb.rules import UseCase
from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot
from ediwire.message import Message

Suspects = set[tuple[Layout, int]]
"""Transactions by layout and index. The message's own layout stands for the rest."""


def suspects_in(message: Message, keys: Mapping[Node, str], use_cases: UseCases) -> Suspects:
    """Return the transactions that a quick look at the objects cannot show to be fine."""
    layout = message.layout()
    indices: dict[tuple[str, Layout], list[int]] = {}
    for node, key in keys.items():
        indices.setdefault((key, node.layout), []).append(node.index)
    suspects: Suspects = set()
    items: dict[Layout, Column] = {}
    for (key, group), some in indices.items():
        book, use_case = use_cases[key]
        if use_case.outline:
            continue
        header, groups = _plans(book, use_case, layout)
        try:
            if (any(header) and _suspect(layout, header, [message])) or (
                traits_of(type(message), key).series and not _plainly_complete(layout, [message])
            ):
                suspects.add((layout, 0))
        except IRREGULAR:  # The tree copes with values of any type.
            suspects.add((layout, 0))
        if group in groups:
            if group not in items:
                items[group] = members(layout, group, [message])
            for at in _among(group, groups[group], items[group], some):
                suspects.add((group, at))
    return suspects


@cache.remembering(1024)
def _plans(
    book: PreparedHandbook, use_case: UseCase, layout: GroupLayout
) -> tuple[Plan, dict[Layout, Plan]]:
    """The plan for the header, and that for each group of the message."""
    plan, transactions = plan_for(book.root(use_case), book), transaction_groups(layout)
    header = {group: inner for group, inner in plan.groups.items() if group not in transactions}
    return plan._replace(groups=header), plan.groups


def _among(group: Layout, plan: Plan, items: Sequence[object], at: Sequence[int]) -> list[int]:
    """Find the suspect items among the indices `at`, by halving the list again and again."""
    try:
        if not _suspect(group, plan, [items[index] for index in at]):
            return []
    except (*IRREGULAR, IndexError):
        pass
    if len(at) == 1:
        return list(at)
    half = len(at) // 2
    return _among(group, plan, items, at[:half]) + _among(group, plan, items, at[half:])


def _suspect(group: Layout, plan: Plan, objects: Column) -> bool:
    assert isinstance(group, GroupLayout)
    for pair in plan.pairs:
        if _any_empty(group, pair, objects):
            return True
    for segment, slots in plan.numbers.items():
        if any(_any_too_fine(_column(group, segment, slot, objects)) for slot in slots):
            return True
    for child, inner in plan.groups.items():
        if (found := members(group, child, objects)) and _suspect(child, inner, found):
            return True
    return False


def _any_empty(group: GroupLayout, pair: Pair, objects: Column) -> bool:
    starts, ends = _times(group, pair[0], objects), _times(group, pair[1], objects)
    try:
        return not all(map(lt, starts, ends))
    except TypeError:
        return any(map(is_empty, starts, ends))


def _any_too_fine(numbers: Column) -> bool:
    least = -decimals.MOST
    return any(n is not None and int(Decimal(n).as_tuple().exponent) < least for n in numbers)


def _plainly_complete(group: GroupLayout, objects: Column) -> bool:
    """Whether in these objects each series runs in order from its period's start to its end."""
    if group.opening.tag != "LOC":
        inner = (child for child in group.children if isinstance(child, GroupLayout))
        return all(_plainly_complete(child, members(group, child, objects)) for child in inner)
    for location in objects:
        stated = {code: _times(group, dtm, [location])[0] for code, dtm in dates_in(group).items()}
        periods = {(stated.get("163"), stated.get("164"))} - {(None, None)}
        if month := stated.get("492"):
            periods.add(series.month_span(month.year, month.month))
        for position in subgroups(group, "LIN"):
            for each in members(group, position, [location]):
                for value in subgroups(position, "QTY"):
                    dates, items = dates_in(value), members(position, value, [each])
                    if items and "163" in dates and "164" in dates:
                        starts, ends = (_times(value, dates[c], items) for c in ("163", "164"))
                        if starts[1:] != ends[:-1] or periods - {(starts[0], ends[-1])}:
                            return False
    return True


def _times(group: GroupLayout, dtm: SegmentLayout, objects: Column) -> Column:
    return _column(group, dtm, dtm.slot_at[1, 2], objects)


def _column(group: GroupLayout, segment: SegmentLayout, slot: Slot, objects: Column) -> Column:
    """One element in these objects of a group. It is `None` where a single segment is absent."""
    if segment.inline and segment is not group.opening:
        raise TypeError("only the tree has the values of BGM")
    if not segment.inline:
        objects = (members if segment.listed else held)(group, segment, objects)
    return values(group if segment.inline else segment, objects, slot.element, slot.component or 1)


class SampleTextRules(TextRules):
    """Visits only the suspects, in a tree whose long lists may be thinned."""

    def __init__(
        self,
        sample: Sample,
        case_for: Callable[[str, str | None], Case],
        faulty: set[int | None],
        suspects: Suspects,
    ) -> None:
        super().__init__(sample.root, case_for, faulty)
        self._sample = sample
        self._suspects = suspects

    def _may_fail(self, transaction: Node) -> bool:
        return (transaction.layout, transaction.index) in self._suspects

    def _walk(self, case: Case) -> Walk:
        return _SampleWalk(case, self._sample, self._faulty)


class _SampleWalk(Walk):
    """A walk that also sees the items left out of the sample, by reading their columns."""

    def __init__(self, case: Case, sample: Sample, faulty: set[int | None]) -> None:
        super().__init__(case, sample.root, faulty)
        self._sample = sample
        self._searched: set[ListColumns] = set()

    def _subgroup(self, node: Node, plan: Plan) -> Iterator[AhbFinding]:
        table, layout = self._sample.table_of(node), node.layout
        if table and table not in self._searched:
            self._searched.add(table)
            every = range(len(table.items))
            whole = self._traits.series and layout.opening.tag != "QTY"
            suspects = every if whole else _among(layout, plan, table.items, every)
            self._sample.set_apart(table, suspects)
        return self.group(node)

    def _timed(self, nodes: list[Node], heeded: series.Heeded) -> list[series.Value]:
        found: list[series.Value] = []
        for _, variant in groupby(nodes, lambda node: node.layout):
            by_kind: dict[int, list[series.Value]] = {}
            for node in variant:
                table = self._sample.table_of(node)
                if table is None:
                    found += series.timed([node], heeded)
                elif table.kinds[node.index] not in by_kind:
                    by_kind[table.kinds[node.index]] = _timed_alike(node, table, heeded)
            found += sorted(chain.from_iterable(by_kind.values()), key=itemgetter(2))
        return found

    def _incomplete(self, flaws: list[series.Flaw]) -> AhbFinding:
        _, node, index = flaws[0].value
        if table := self._sample.table_of(node):
            self._sample.set_apart(table, [index])
        return super()._incomplete(flaws)


def _timed_alike(item: Node, table: ListColumns, heeded: series.Heeded) -> list[series.Value]:
    """The values of all items that this one stands for."""
    indices, dates = table.alike(item.index), series.dates_by_code(heeded(item))
    if not all(time_of(dates.get(code)) for code in ("163", "164")):
        return [(None, item, index) for index in indices]
    starts, ends = (table.columns((dates[c].layout, (1, 2)), item.index) for c in ("163", "164"))
    if len(starts) != 1 or len(ends) != 1:
        raise CannotShortcut
    spans = map(series.sound_span, map(table.moment_of, starts[0]), map(table.moment_of, ends[0]))
    return list(zip(spans, repeat(item), indices))
