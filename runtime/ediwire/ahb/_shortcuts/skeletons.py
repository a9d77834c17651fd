"""Transactions as a shared skeleton and their own free values.

A skeleton is what transactions have in common that differ only in values that are no codes, such as
IDs and times. A transaction's nodes are made from its skeleton only where the check enters them.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

from ediwire._codec.node import Node
from ediwire._codec.written_tree import WrittenTree
from ediwire.ahb._shortcuts.cache import cache
from ediwire.ahb._shortcuts.give_up import IRREGULAR
from ediwire.ahb._shortcuts.predicate_inputs import Position
from ediwire.ahb._shortcuts.splitting import Free, Marks, Splitter, splitter
from ediwire.layout import GroupLayout, Layout, SegmentLayout
from ediwire.syntax import Syntax

_MARK = "\ufffe"
_LONGEST_VALUE = 1000
"""More than any guide allows. Lenient reading keeps longer ones, which must not be remembered."""


class Placeholder(str):
    """Stands for a free value in the model of a skeleton."""

    number: int

    @classmethod
    def of(cls, number: int) -> "Placeholder":
        placeholder = cls(_MARK)
        placeholder.number = number
        return placeholder


class Skeleton:
    """What transactions share that differ only in values that are no codes."""

    def __init__(self, group: GroupLayout, item: object, marks: Marks, syntax: Syntax) -> None:
        self.syntax = syntax
        self.model = WrittenTree(group, item, "", syntax).root
        """The transactions' tree, with a `Placeholder` for each free value and positions from 1."""
        self.placeholders: dict[Node, dict[Position, int]] = {}
        """The numbers of the free values in each segment of the model that has any."""
        self.by_nr: dict[int, list[Node]] = {}
        """The segments that have free values, by their Nr in the MIG."""
        self.found: dict[Callable[[Node], str | None], str | None] = {}
        self.recorded: dict[Hashable, list[Any]] = {}
        """The checks that were recorded for it, by use case and setting."""
        self._pieces: dict[Node, tuple[str, list[tuple[int, str]]]] = {}

        segments = list(self.model.segments())
        self.size = len(segments)
        waiting: dict[Layout, dict[Position, list[int]]] = {}
        for number, free in enumerate(mark for mark in marks if type(mark) is Free):
            at = (free.slot.element, free.slot.component or 1)
            waiting.setdefault(free.segment, {}).setdefault(at, []).append(number)
        for node in segments:
            for at, numbers in waiting.get(node.layout, {}).items():
                if node.value(*at):
                    number = self.placeholders.setdefault(node, {})[at] = numbers.pop(0)
                    node.elements[at[0]][at[1] - 1] = Placeholder.of(number)
            if node in self.placeholders:
                self.by_nr.setdefault(node.layout.opening.nr, []).append(node)

    def raw_of(self, segment: Node, values: list[str]) -> str:
        """The text that a segment of the model has with these free values."""
        if segment not in self._pieces:
            numbers = [number for _, number in sorted(self.placeholders.get(segment, {}).items())]
            first, *rest = self.syntax.join(segment.elements).split(_MARK, len(numbers))
            self._pieces[segment] = first, list(zip(numbers, rest, strict=True))
        text, pieces = self._pieces[segment]
        for number, following in pieces:
            text += self.syntax.escape(values[number]) + following
        return text


class Filled(Node):
    """A node of a skeleton's model, in one transaction."""

    __slots__ = ("model", "skeleton", "values")

    skeleton: Skeleton
    model: Node
    values: list[str]


class _Segment(Filled):
    """A segment whose text is put together only if a finding quotes it."""

    __slots__ = ()

    def __init__(self, model: Node, parent: Filled, position: int) -> None:
        self.layout, self.index, self.children = model.layout, model.index, model.children
        self.model, self.parent, self.position = model, parent, position
        self.skeleton, self.values, self.elements = parent.skeleton, parent.values, model.elements
        if placeholders := self.skeleton.placeholders.get(model):
            self.elements = list(map(list, model.elements))
            for (element, component), number in placeholders.items():
                self.elements[element][component - 1] = self.values[number]

    @property
    def raw(self) -> str:  # type: ignore[override]
        return self.skeleton.raw_of(self.model, self.values)


class _Group(Filled):
    """A group that builds its children when they are first asked for."""

    __slots__ = ("_children",)

    raw = ""

    def __init__(self, model: Node, parent: Filled, position: int) -> None:
        self.layout, self.index, self.elements = model.layout, model.index, model.elements
        self.model, self.parent, self.position = model, parent, position
        self.skeleton, self.values = parent.skeleton, parent.values
        self._children: list[Node] | None = None

    @property
    def children(self) -> list[Node]:  # type: ignore[override]
        if self._children is None:
            offset = self.position - self.model.position
            self._children = [
                (_Segment if type(each.layout) is SegmentLayout else _Group)(
                    each, self, each.position + offset
                )
                for each in self.model.children
            ]
        return self._children


class FilledTransaction(_Group):
    """The node of one transaction, made from a skeleton and the transaction's free values."""

    __slots__ = ()

    def __init__(
        self, skeleton: Skeleton, values: list[str], parent: Node, index: int, position: int
    ):
        model = self.model = skeleton.model
        self.layout, self.index, self.elements = model.layout, index, model.elements
        self.parent, self.position = parent, position
        self.skeleton, self.values = skeleton, values
        self._children = None
        parent.children.append(self)

    def find(self, read: Callable[[Node], str | None]) -> str | None:
        """What `read` gives, which must pick one value of the tree by the skeleton alone."""
        try:
            value = self.skeleton.found[read]
        except KeyError:
            value = self.skeleton.found[read] = read(self.model)
        return self.values[value.number] if type(value) is Placeholder else value

    def node_for(self, model: Node) -> Node:
        """Return this transaction's node that corresponds to a node of the skeleton's model."""
        if model.parent is None:
            return self
        return self.node_for(model.parent).children[model.parent.children.index(model)]


def release(group: Node) -> None:
    """Takes a tree apart, which spares the garbage collector the search for its cycles."""
    children = group._children if isinstance(group, _Group) else group.children
    for child in children or ():
        if type(child.layout) is GroupLayout:
            release(child)
    if children:
        children.clear()


@cache.remembering(32)
def _splitter(group: GroupLayout, syntax: Syntax, long: int) -> Splitter:
    """Make the splitter for a group. Each has its own marks, so two syntaxes share no skeleton."""
    return splitter(group, syntax.decimal, long)


class Skeletons:
    """Finds the skeleton for each transaction of one list, and makes its node."""

    def __init__(self, group: GroupLayout, syntax: Syntax, long: int) -> None:
        self._group = group
        self._syntax = syntax
        self._split = _splitter(group, syntax, long)
        self._known = cache.skeletons
        """The skeletons of this list. They stay available even if the shared cache is cleared."""

    def add(
        self, item: object, parent: Node, index: int, position: int
    ) -> FilledTransaction | None:
        """Make a transaction's node, unless it cannot be written or holds something too long."""
        marks: Marks = []
        values: list[str] = []
        try:
            self._split(item, marks, values)
        except IRREGULAR:
            return None
        if len("".join(values)) > _LONGEST_VALUE and _any_too_long(values):
            return None
        key = tuple(marks)
        skeleton = self._known.get(key)
        if skeleton is None:
            if _any_too_long(marks):
                return None
            skeleton = self._known[key] = Skeleton(self._group, item, marks, self._syntax)
            cache.count(skeleton.size)
        return FilledTransaction(skeleton, values, parent, index, position)


def _any_too_long(items: Iterable[object]) -> bool:
    return any(isinstance(each, str) and len(each) > _LONGEST_VALUE for each in items)
