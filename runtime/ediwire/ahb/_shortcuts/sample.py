"""A message's tree in which long lists, such as a load profile, keep only a few items.

Items are of one kind if they differ only in values that are no codes. The tree keeps one item of
each kind. Checking it answers for the others as long as every condition comes out the same for
their values. `Sample` observes the check and verifies that, a column of values at a time.

Where items turn out to differ, or each needs a finding of its own, their kind is split and the
sample becomes `stale`: the check is repeated on the `refined` one. If columns cannot settle a
condition, `CannotShortcut` is raised and all items have to be checked.

Transactions are never left out, as each has findings of its own. They share skeletons instead.
"""

from collections.abc import Hashable, Iterable, Sequence

from ediwire._codec.find_transactions import transaction_groups
from ediwire._codec.node import Node
from ediwire._codec.written_tree import WrittenTree
from ediwire.ahb._plain.condition_truth import Place
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.conditions.paths import groups_around, scope_of, segments_in
from ediwire.ahb._plain.observer import Observer
from ediwire.ahb._shortcuts.give_up import IRREGULAR, CannotShortcut
from ediwire.ahb._shortcuts.long_lists import ListColumns
from ediwire.ahb._shortcuts.predicate_inputs import Position, Reads, reads
from ediwire.ahb._shortcuts.skeletons import Skeletons
from ediwire.ahb.logic import Truth
from ediwire.ahb.predicates import (
    Compare,
    If,
    Past,
    Predicate,
    Present,
    Read,
    Repeat,
    Span,
    Value,
)
from ediwire.layout import GroupLayout, Layout, SegmentLayout
from ediwire.message import Message
from ediwire.syntax import Syntax

LONG = 12
"""A list of at least this length is thinned out, unless it holds another such list."""

_Lists = dict[tuple[Layout, tuple[int, ...]], ListColumns | None]
"""The thinned lists, by their layout and the indices of the groups around them."""


class Sample(WrittenTree, Observer):
    """The tree of a message with its long lists thinned out. Indices and positions stay true."""

    def __init__(
        self,
        message: Message,
        syntax: Syntax,
        thin: bool = True,
        lists: _Lists | None = None,
    ) -> None:
        self.stale = False
        """Whether items were left out that should have been checked."""
        self._arguments = (message, syntax, thin)
        self._thin = thin
        self._transactions = transaction_groups(message.layout())
        self._lists: _Lists = {} if lists is None else lists
        self._tables: dict[Node, ListColumns] = {}
        self._tested: dict[Hashable, set[str]] = {}
        self._in_thinned: dict[int, SegmentLayout] = {}
        """The segments inside thinned lists, by Nr."""
        super().__init__(message.layout(), message, message.reference or "1", syntax)

    @property
    def thinned(self) -> bool:
        """Whether any list was thinned."""
        return bool(self._tables)

    def refined(self) -> "Sample":
        return Sample(*self._arguments, self._lists)

    def relies_on(self, node: Node, most: int | None = None) -> None:
        """Makes the items that this node's item stands for be checked one by one.

        Call it when the node gets a finding or raises a question to the caller, since each of those
        items needs its own. With `most`, only the first so many are set apart.
        """
        item = self._item_of(node)
        if item is not None:
            ranks = range(len(self._tables[item].alike(item.index)))
            self._split(item, ranks if most is None else (min(rank, most) for rank in ranks))

    def table_of(self, item: Node) -> ListColumns | None:
        """The columns of the item's list, if that is thinned."""
        return self._tables.get(item)

    def set_apart(self, table: ListColumns, indices: Iterable[int]) -> None:
        """Makes these items of a list be checked one by one."""
        chosen = set(indices)
        for index in {table.kinds[index]: index for index in chosen}.values():
            traits = [at if at in chosen else None for at in table.alike(index)]
            self.stale |= table.split(index, traits)

    def relies_on_all(self, layout: Layout) -> None:
        """Raises `CannotShortcut` if the list of this entry, about to be counted, is thinned."""
        opening = layout.opening.nr in self._in_thinned
        if opening and any(item.layout is layout for item in self._tables):
            raise CannotShortcut

    def evaluated(self, place: Place, rule: Predicate, truth: Truth) -> None:
        position = place.position if place.value else None
        self._verify(rule, truth, place.node, position, place.case.evaluator)

    def _verify(
        self,
        predicate: Predicate,
        truth: Truth,
        node: Node,
        position: Position | None,
        evaluator: Evaluator,
    ) -> None:
        """Verifies that `truth`, found in the sample, also holds in the whole message.

        That covers the node and all items that its item stands for. Those for which the predicate
        comes out differently become a kind of their own.
        """
        read = reads(predicate)
        item = self._item_of(node)
        if self._reads_plain_values(read):
            return self._verify_across(predicate, node, position, evaluator)
        if read.alone and (item or node.layout.tag in {s.tag for s in self._in_thinned.values()}):
            raise CannotShortcut
        if item is None:
            return
        if not _coded(node.layout.opening, read.own):
            return self.relies_on(node)
        table = self._tables[item]
        if not read.value or position is None or len(table.alike(item.index)) == 1:
            return
        key = (node.layout, position)
        values = table.values(key, item.index)
        # Each interval's end is the next one's start, and needs no second test.
        local = bool(read.own or self._in_thinned.keys() & read.segments.keys())
        where = (node.layout, table.kinds[item.index]) if local else None
        asked = (predicate, type(evaluator.lookup).__name__)
        tested = self._tested.setdefault((table, asked, position, truth, where), set())
        fresh = (table.extremes(key, item.index) if _is_bound(predicate) else values) - tested
        test = evaluator.test(predicate, node, position)
        if set(map(test, fresh)) <= {truth}:
            tested |= fresh
            return
        truths = {value: test(value) for value in values}
        columns = (map(truths.get, column) for column in table.columns(key, item.index))
        self._split(item, zip(*columns, strict=True))

    def counted(self, rule: Repeat, member: Layout, scope: Node | None) -> None:
        """Raises `CannotShortcut` if a count would miss items that were left out."""
        inside = scope is not None and self._item_of(scope) is not None
        if member.opening.nr in self._in_thinned and not inside:
            raise CannotShortcut
        if member.opening.nr in self._in_thinned and (rule.carriers or rule.only or rule.also):
            raise CannotShortcut
        if (rule.per or rule.when) and self._in_thinned.keys() & reads(rule).segments.keys():
            raise CannotShortcut

    def _reads_plain_values(self, read: Reads) -> bool:
        """Whether a predicate reads values of thinned segments that may differ within a kind."""
        return any(
            read.alone or read.value or not _coded(self._in_thinned[nr], positions)
            for nr, positions in read.segments.items()
            if nr in self._in_thinned
        )

    def _verify_across(
        self, predicate: Predicate, node: Node, position: Position | None, evaluator: Evaluator
    ) -> None:
        """`_verify` for a predicate that reads such values from other thinned segments."""
        item = self._item_of(node)
        match predicate:
            case If(case, then):
                for part in (case, then):
                    value = node.value(*position) if position else None
                    truth = evaluator.truth(part, node, value, position)
                    self._verify(part, truth, node, position, evaluator)
                    if truth is False:
                        break
            case Compare(Read(field, None), _, right) if item and position and not field.positions:
                table, other = self._tables[item], self._sibling(right, node, item, evaluator)
                if len(table.alike(item.index)) == 1:
                    return
                own = table.columns((node.layout, position), item.index)
                others = table.columns((other, right.field.positions[0]), item.index)
                if len(own) != 1 or len(others) != 1:
                    return self.relies_on(node)
                self._split(item, map(evaluator.pair_test(predicate), own[0], others[0]))
            case Span(times) if item is None:
                for read in times:
                    self._keep_extremes(read)
            case _:
                raise CannotShortcut

    def _sibling(self, read: Read, node: Node, item: Node, evaluator: Evaluator) -> Layout:
        """The one segment, in the node's own item, that a value is read from."""
        path = read.path
        if path is None or len(path.steps) != 1 or len(read.field.positions) != 1:
            raise CannotShortcut
        scope = scope_of(node, path)
        if self._item_of(scope) is not item or self._reads_plain_values(reads(Present(path))):
            raise CannotShortcut
        found = segments_in(scope or item, path.steps[0].nrs)
        if len(found) != 1 or not evaluator.truth(Present(path), node):
            raise CannotShortcut
        return found[0].layout

    def _keep_extremes(self, read: Read) -> None:
        """Keeps the items with the earliest and the latest of these times in the sample."""
        path = read.path
        if path is None or read.field.part or self._reads_plain_values(reads(Present(path))):
            raise CannotShortcut
        layouts = [self._in_thinned[nr] for nr in path.steps[-1].nrs if nr in self._in_thinned]
        keys = [(layout, at) for layout in layouts for at in read.field.positions]
        for table in set(self._tables.values()):
            for key in keys:
                self.stale |= table.set_apart_extremes(key)

    def _split(self, item: Node, traits: Iterable[Hashable]) -> None:
        self.stale |= self._tables[item].split(item.index, traits)

    def _item_of(self, node: Node | None) -> Node | None:
        while node is not None and node not in self._tables:
            node = node.parent
        return node

    def _add_list(self, group: Node, entry: Layout, items: Sequence[object]) -> None:
        if not isinstance(entry, GroupLayout):
            return super()._add_list(group, entry, items)
        if entry in self._transactions:
            return self._add_transactions(group, entry, items)
        table = self._table(group, entry, items) if self._thin and len(items) >= LONG else None
        if table is None:
            return super()._add_list(group, entry, items)
        self._in_thinned.update((segment.nr, segment) for segment in entry.segments())
        sizes: dict[int, int] = {}
        done = 0
        for index in table.representatives():
            self._count += sum(map(sizes.__getitem__, table.kinds[done:index]))
            start = self._count
            self._tables[self._add(group, entry, items[index], index)] = table
            sizes[table.kinds[index]] = self._count - start
            done = index + 1

    def _add_transactions(self, root: Node, entry: GroupLayout, items: Sequence[object]) -> None:
        skeletons = Skeletons(entry, self._syntax, LONG)
        for index, item in enumerate(items):
            if node := skeletons.add(item, root, index, self._count + 1):
                self._count += node.skeleton.size
            else:
                self._add(root, entry, item, index)

    def _table(self, group: Node, entry: Layout, items: Sequence[object]) -> ListColumns | None:
        key = (entry, tuple(each.index for each in groups_around(group)))
        if key not in self._lists:
            try:
                self._lists[key] = ListColumns(entry, list(items), self._syntax.decimal, LONG)
            except (CannotShortcut, IndexError, *IRREGULAR):
                self._lists[key] = None  # An object that cannot be written is visited in full.
        return self._lists[key]


def _is_bound(predicate: Predicate) -> bool:
    """Whether it puts a lower or an upper bound on the whole value being checked."""
    match predicate:
        case Value(op, (_,), field) | Compare(Read(field, None), op):
            return op in ("<", "<=", ">=", ">") and not field.positions and not field.part
    return isinstance(predicate, Past)


def _coded(layout: SegmentLayout, positions: set[tuple[int, int]]) -> bool:
    return all(p not in layout.slot_at or layout.slot_at[p].codes for p in positions)
