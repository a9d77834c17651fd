"""A tree in which one item stands for all of its shape in a long list, such as a load profile.

Items have the same shape if the same segments and elements are there, with the same codes. They
differ in plain values only, so the check of one holds for the others wherever each condition that
it consulted comes out the same for their values. `Sample` makes sure of that as the check goes,
column by column on the objects, and raises `Unrepresentative` otherwise.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from types import NoneType
from typing import Any

from ediwire.ahb.evaluation import Evaluator
from ediwire.ahb.logic import Truth
from ediwire.ahb.predicates import Compare, Past, Predicate, Read, Repeat, Value
from ediwire.ahb.reads import reads
from ediwire.compose import Composition
from ediwire.dates import write_date
from ediwire.layout import Bundle, GroupLayout, Layout, Moment, Part, SegmentLayout, Slot
from ediwire.message import Message
from ediwire.node import Node
from ediwire.numbers import plain
from ediwire.syntax import Syntax

LONG = 12
"""Lists from this length on are skimmed, and one that holds such a list is not."""

_Column = list[Any]
"""One attribute of every item of a list, with `None` where it or its holder is absent."""
_Key = tuple[Layout, tuple[int, int]]


class Unrepresentative(Exception):
    """The sample cannot speak for the items that were left out."""


class _Table:
    """A list of groups, turned into columns."""

    def __init__(self, layout: Layout, items: _Column, mark: str) -> None:
        self._texts: dict[_Key, list[_Column]] = {}
        """The values that are no part of the shape, as they are written."""
        self._values: dict[tuple[_Key, Hashable], set[str]] = {}
        self._mark = mark
        self._traits: list[_Column] = []
        self._dates: dict[tuple[tuple[str, ...], bool], dict[int, tuple[str, str]]] = {}
        self._entry(layout, items)
        self.shapes: Sequence[Hashable] = list(zip(*self._traits, strict=True)) or [()] * len(items)

    def values(self, key: _Key, index: int) -> set[str]:
        """The distinct values at a place, among the items that have the shape of one."""
        shape = self.shapes[index]
        if (key, shape) not in self._values:
            columns = self._texts.get(key, ())
            if self._traits:
                found = {column[at] for column in columns for at in self._indices[shape]}
            else:
                found = set().union(*columns)
            self._values[key, shape] = found - {"", None}
        return self._values[key, shape]

    @cached_property
    def _indices(self) -> dict[Hashable, list[int]]:
        indices: dict[Hashable, list[int]] = {}
        for index, shape in enumerate(self.shapes):
            indices.setdefault(shape, []).append(index)
        return indices

    def _trait(self, column: _Column) -> None:
        if column.count(column[0]) < len(column):
            self._traits.append(column)

    def _entry(self, layout: Layout, column: _Column) -> None:
        if isinstance(layout, SegmentLayout):
            self._segment(layout, layout.cls, column)
            return
        for child in layout.children:
            if isinstance(child, SegmentLayout) and child.inline:
                self._segment(child, layout.cls, column)
            elif child.attribute is not None:
                self._member(child, _get(column, child.attribute) if layout.cls else column)

    def _member(self, layout: Layout, column: _Column) -> None:
        if layout.is_flag:
            self._trait(column)
        elif not layout.listed:
            if self._present(column) or layout.may_be_empty:
                self._entry(layout, column)
        elif any(column):
            lengths = [len(items) if items else 0 for items in column]
            if max(lengths) >= LONG:
                raise Unrepresentative
            self._trait(lengths)
            for at in range(max(lengths)):
                pairs = zip(column, lengths, strict=True)
                self._entry(layout, [items[at] if at < size else None for items, size in pairs])

    def _present(self, column: _Column) -> bool:
        there = [value is not None for value in column]
        self._trait(there)
        return any(there)

    def _segment(self, layout: SegmentLayout, cls: type | None, holders: _Column) -> None:
        for name, part in layout.fields.items():
            self._part(layout, part, _get(holders, name) if cls else holders)

    def _part(self, layout: SegmentLayout, part: Part, column: _Column) -> None:
        if isinstance(part, Slot):
            kinds = (Decimal, int) if part.type in (Decimal, int) else str
            if not all(issubclass(kind, (kinds, NoneType)) for kind in set(map(type, column))):
                raise Unrepresentative
            if part.codes:
                self._trait(column)
            else:
                self._keep(layout, part, self._written(part, column))
        elif isinstance(part, Moment):
            if part.format.type is not str and len(part.format.codes) > 1:
                raise Unrepresentative  # The format is a field of its own.
            dates = self._written_dates(part, column)
            self._trait([code for _, code in dates])
            self._keep(layout, part.value, [text for text, _ in dates])
        elif isinstance(part, Bundle):
            for name, inner in part.fields.items():
                self._part(layout, inner, _get(column, name))
        else:
            for at, inner in enumerate(part.items):
                self._part(layout, inner, [v[at] if v and at < len(v) else None for v in column])

    def _keep(self, layout: SegmentLayout, slot: Slot, texts: _Column) -> None:
        if not all(texts):
            self._trait(list(map(bool, texts)))
        self._texts.setdefault((layout, (slot.element, slot.component or 1)), []).append(texts)

    def _written(self, slot: Slot, column: _Column) -> _Column:
        if slot.type is not Decimal and slot.type is not int:
            return column
        texts = ["" if value is None else plain(value) for value in column]
        return texts if self._mark == "." else [text.replace(".", self._mark) for text in texts]

    def _written_dates(self, moment: Moment, column: _Column) -> list[tuple[str, str]]:
        # By identity: the reader makes one object of each time, and equal times may differ in zone.
        codes = moment.format.codes
        known = self._dates.setdefault((codes, moment.utc), {id(None): ("", "")})
        for key, value in dict(zip(map(id, column), column, strict=True)).items():
            if key not in known:
                known[key] = _, code = write_date(value, codes, moment.utc)
                if code != codes[0]:
                    codes = (code, *codes)
        return list(map(known.__getitem__, map(id, column)))


def _get(column: _Column, name: str) -> _Column:
    try:
        return list(map(attrgetter(name), column))
    except AttributeError:
        return [None if holder is None else getattr(holder, name) for holder in column]


class Sample(Composition):
    """The tree of a message with its long lists thinned out. Indices and positions stay true."""

    def __init__(self, message: Message, syntax: Syntax, whole: Callable[[Layout], bool]) -> None:
        self._whole = whole
        self._mark = syntax.decimal
        self._tables: dict[Node, _Table] = {}
        self._tested: dict[Hashable, set[str]] = {}
        self._thinned: dict[int, SegmentLayout] = {}
        """The segments inside thinned lists, by Nr."""
        super().__init__(message.layout(), message, message.reference or "1", syntax)

    def __bool__(self) -> bool:
        """Whether anything was left out."""
        return bool(self._tables)

    def single_out(self, node: Node) -> None:
        """Something is about to be said, or asked, about this node and not its like."""
        if self._item_of(node) is not None:
            raise Unrepresentative

    def single_out_all(self, layout: Layout) -> None:
        """The items of a list are about to be counted."""
        if any(item.layout is layout for item in self._tables):
            raise Unrepresentative

    def vouch(
        self,
        predicate: Predicate,
        truth: Truth,
        node: Node,
        position: tuple[int, int] | None,
        evaluator: Evaluator,
    ) -> None:
        """Makes sure that the whole tree gives this truth too, here and for the node's like."""
        read = reads(predicate)
        item = self._item_of(node)
        for nr, positions in read.segments.items():
            layout = self._thinned.get(nr)
            if layout is not None and (read.alone or read.value or not _coded(layout, positions)):
                raise Unrepresentative
        if item is None:
            return
        if read.alone or not _coded(node.layout.opening, read.own):
            raise Unrepresentative
        if not read.value or position is None:
            return
        table = self._tables[item]
        values = table.values((node.layout, position), item.index)
        # Each interval's end is the next one's start, and needs no second test.
        local = bool(read.own or self._thinned.keys() & read.segments.keys())
        where = (node.layout, table.shapes[item.index]) if local else None
        tested = self._tested.setdefault((table, predicate, position, truth, where), set())
        if _is_bound(predicate):
            values = _extremes(values, node.layout.opening.slot_at[position])
        fresh = values - tested
        if fresh and set(map(evaluator.test(predicate, node, position), fresh)) != {truth}:
            raise Unrepresentative
        tested |= fresh

    def vouch_count(self, rule: Repeat, group: Node, member: Layout, scope: Node | None) -> None:
        """Makes sure that a count involves nothing that was left out."""
        inside = scope is not None and self._item_of(scope) is not None
        if member.opening.nr in self._thinned and not inside:
            raise Unrepresentative
        if (rule.per or rule.when) and self._thinned.keys() & reads(rule).segments.keys():
            raise Unrepresentative

    def _item_of(self, node: Node | None) -> Node | None:
        while node is not None and node not in self._tables:
            node = node.parent
        return node

    def _add(self, group: Node, entry: Layout, items: list[object]) -> None:
        table = self._table(entry, items)
        if table is None or not isinstance(entry, GroupLayout):
            return super()._add(group, entry, items)
        self._thinned.update((segment.nr, segment) for segment in entry.segments())
        sizes: dict[Hashable, int] = {}
        done = 0
        for index in _representatives(table.shapes):
            self._count += sum(map(sizes.__getitem__, table.shapes[done:index]))
            start, node = self._count, Node(entry, group, index)
            self._fill(node, items[index])
            self._tables[node] = table
            sizes[table.shapes[index]] = self._count - start
            done = index + 1

    def _table(self, entry: Layout, items: list[object]) -> _Table | None:
        if len(items) < LONG or isinstance(entry, SegmentLayout) or self._whole(entry):
            return None
        try:
            return _Table(entry, items, self._mark)
        except (Unrepresentative, AttributeError, TypeError, ValueError, IndexError):
            return None  # An object that cannot be written is left to the slow path.


def _representatives(shapes: Sequence[Hashable]) -> Iterator[int]:
    """The first index of each shape, and the last of all, which precedes whatever follows."""
    last = len(shapes) - 1
    firsts = dict(zip(reversed(shapes), range(last, -1, -1), strict=True))
    return iter(sorted({*firsts.values(), last}))


def _is_bound(predicate: Predicate) -> bool:
    """Whether it puts a lower or an upper bound on the whole value being checked."""
    match predicate:
        case Value(op, (_,), field) | Compare(Read(field, None), op):
            return op in ("<", "<=", ">=", ">") and not field.positions and not field.part
    return isinstance(predicate, Past)


def _extremes(values: set[str], slot: Slot) -> set[str]:
    """The least and the greatest, if the values are numbers or times in UTC; else all."""
    if values and slot.type in (Decimal, int):
        texts = list(values)
        numbers = [Decimal(text.replace(",", ".")) for text in texts]
        return {texts[numbers.index(end(numbers))] for end in (min, max)}
    if slot.id == "2380" and {value[12:] for value in values} == {"+00"}:
        return {min(values), max(values)}
    return values


def _coded(layout: SegmentLayout, positions: set[tuple[int, int]]) -> bool:
    return all(p not in layout.slot_at or layout.slot_at[p].codes for p in positions)
