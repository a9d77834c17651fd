"""Transactions as a shared form and their own free values. A tree grows only where it is entered.

A process remembers the forms that it has met, so that they serve all its messages.
"""

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import Any

from ediwire._codec.node import Node
from ediwire.ahb._shortcuts.bare_tree import TextlessTree
from ediwire.ahb._shortcuts.forms import IRREGULAR, Free, Marks, Splitter, splitter
from ediwire.ahb._shortcuts.predicate_inputs import Position
from ediwire.layout import GroupLayout, Layout, SegmentLayout
from ediwire.syntax import Syntax

_HOLE = "\ufffe"
_MOST_SEGMENTS = 20_000
"""In the forms and precedents that are remembered. Each takes some 1.3 kB."""
_LONGEST_VALUE = 1000
"""More than any guide allows. Lenient reading keeps longer ones, which must not be remembered."""


class Hole(str):
    """Stands for a free value in the model of a form."""

    number: int

    @classmethod
    def of(cls, number: int) -> "Hole":
        hole = cls(_HOLE)
        hole.number = number
        return hole


class Form:
    """What transactions share that differ only in values that are no codes."""

    def __init__(self, group: GroupLayout, item: object, marks: Marks, syntax: Syntax) -> None:
        self.syntax = syntax
        self.twins = 0
        """How many transactions have had this form."""
        self.model = TextlessTree(group, item, "", syntax).root
        """Their tree, with a `Hole` for each free value and positions from 1."""
        self.holes: dict[Node, dict[Position, int]] = {}
        """The numbers of the free values in each segment of the model that has any."""
        self.by_nr: dict[int, list[Node]] = {}
        """Those segments."""
        self.found: dict[Callable[[Node], str | None], str | None] = {}
        self.precedents: dict[Hashable, list[Any]] = {}
        """What the check of a use case has noted about this form."""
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
                    number = self.holes.setdefault(node, {})[at] = numbers.pop(0)
                    node.elements[at[0]][at[1] - 1] = Hole.of(number)
            if node in self.holes:
                self.by_nr.setdefault(node.layout.opening.nr, []).append(node)

    def raw_of(self, segment: Node, values: list[str]) -> str:
        """The text that a segment of the model has with these free values."""
        if segment not in self._pieces:
            numbers = [number for _, number in sorted(self.holes.get(segment, {}).items())]
            first, *rest = self.syntax.join(segment.elements).split(_HOLE, len(numbers))
            self._pieces[segment] = first, list(zip(numbers, rest, strict=True))
        text, pieces = self._pieces[segment]
        for number, following in pieces:
            text += self.syntax.escape(values[number]) + following
        return text


class Copy(Node):
    """A node of a form's model, in one transaction."""

    __slots__ = ("form", "model", "values")

    form: Form
    model: Node
    values: list[str]


class _Segment(Copy):
    """Its text is put together only if a finding quotes it."""

    __slots__ = ()

    def __init__(self, model: Node, parent: Copy, position: int) -> None:
        self.layout, self.index, self.children = model.layout, model.index, model.children
        self.model, self.parent, self.position = model, parent, position
        self.form, self.values, self.elements = parent.form, parent.values, model.elements
        if holes := self.form.holes.get(model):
            self.elements = list(map(list, model.elements))
            for (element, component), number in holes.items():
                self.elements[element][component - 1] = self.values[number]

    @property
    def raw(self) -> str:  # type: ignore[override]
        return self.form.raw_of(self.model, self.values)


class _Group(Copy):
    """Builds its children when they are first asked for."""

    __slots__ = ("_children",)

    raw = ""

    def __init__(self, model: Node, parent: Copy, position: int) -> None:
        self.layout, self.index, self.elements = model.layout, model.index, model.elements
        self.model, self.parent, self.position = model, parent, position
        self.form, self.values = parent.form, parent.values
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


class Twin(_Group):
    """A transaction's node."""

    __slots__ = ()

    def __init__(self, form: Form, values: list[str], parent: Node, index: int, position: int):
        model = self.model = form.model
        self.layout, self.index, self.elements = model.layout, index, model.elements
        self.parent, self.position = parent, position
        self.form, self.values = form, values
        self._children = None
        parent.children.append(self)
        form.twins += 1

    def find(self, read: Callable[[Node], str | None]) -> str | None:
        """What `read` gives, which must pick one value of the tree by the form alone."""
        try:
            value = self.form.found[read]
        except KeyError:
            value = self.form.found[read] = read(self.model)
        return self.values[value.number] if type(value) is Hole else value

    def node_for(self, model: Node) -> Node:
        """Its own node for one of the model."""
        if model.parent is None:
            return self
        return self.node_for(model.parent).children[model.parent.children.index(model)]


class Memory:
    """The forms that the process has met. All are forgotten when they hold too much."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self.forms: dict[tuple[Hashable, ...], Form] = {}
        self._segments = 0

    def count(self, form: Form) -> None:
        """Call it for a new form, and for each precedent that a form gets."""
        self._segments += form.size
        if self._segments > _MOST_SEGMENTS:
            self.forget()


memory = Memory()


@lru_cache(maxsize=32)
def _splitter(group: GroupLayout, syntax: Syntax, long: int) -> Splitter:
    """Each has marks of its own, so two syntaxes share no form."""
    return splitter(group, syntax.decimal, long)


class Twins:
    """Makes the nodes of one list of transactions."""

    def __init__(self, group: GroupLayout, syntax: Syntax, long: int) -> None:
        self._group = group
        self._syntax = syntax
        self._split = _splitter(group, syntax, long)
        self._forms = memory.forms
        """They last for this list, even if the process forgets them."""

    def add(self, item: object, parent: Node, index: int, position: int) -> Twin | None:
        """`None`, and no node, for an object that cannot be written or holds something long."""
        marks: Marks = []
        values: list[str] = []
        try:
            self._split(item, marks, values)
        except IRREGULAR:
            return None
        if len("".join(values)) > _LONGEST_VALUE and _any_too_long(values):
            return None
        key = tuple(marks)
        form = self._forms.get(key)
        if form is None:
            if _any_too_long(marks):
                return None
            form = self._forms[key] = Form(self._group, item, marks, self._syntax)
            memory.count(form)
        return Twin(form, values, parent, index, position)


def _any_too_long(items: Iterable[object]) -> bool:
    return any(isinstance(each, str) and len(each) > _LONGEST_VALUE for each in items)
