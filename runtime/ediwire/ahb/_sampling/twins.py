"""Transactions as a shared form and their own free values. A tree grows only when it is entered."""

from collections.abc import Callable, Hashable, Iterable
from typing import cast

from ediwire._codec.node import Node
from ediwire.ahb._sampling.forms import IRREGULAR, Marks, splitter
from ediwire.layout import GroupLayout, SegmentLayout, Slot
from ediwire.syntax import Syntax

_HOLE = "\ufffe"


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

    def __init__(self, marks: tuple[Hashable, ...], values: int, syntax: Syntax) -> None:
        self.marks = marks
        self.syntax = syntax
        self.twins = 0
        """How many transactions of the message have this form."""
        self.model = _grow(Node(cast(GroupLayout, marks[0])), self, map(Hole.of, range(values)))
        """The nodes in their order, with a `Hole` for each free value and positions from 0."""
        self.size = sum(isinstance(node.layout, SegmentLayout) for node in self.model)
        self.found: dict[Callable[[Node], str | None], str | None] = {}
        self._pieces: dict[Node, tuple[str, list[tuple[int, str]]]] = {}

    def pieces(self, segment: Node) -> tuple[str, list[tuple[int, str]]]:
        """A model segment's text up to its first hole, and each hole's number with what follows."""
        if segment not in self._pieces:
            holes = (v.number for each in segment.elements for v in each if isinstance(v, Hole))
            first, *rest = segment.raw.split(_HOLE)
            self._pieces[segment] = first, list(zip(holes, rest, strict=False))
        return self._pieces[segment]


class Twin(Node):
    """A transaction's node, which builds what is inside when that is first asked for."""

    __slots__ = ("_children", "_nodes", "form", "values")

    def __init__(self, form: Form, values: list[str], parent: Node, index: int, position: int):
        super().__init__(form.model[0].layout, parent, index)
        self.position = position
        self.form = form
        self.values = values
        self._nodes: list[Node] | None = None
        form.twins += 1

    @property
    def children(self) -> list[Node]:
        if self._nodes is None:
            self.nodes()
        return self._children

    @children.setter
    def children(self, children: list[Node]) -> None:
        self._children = children

    def nodes(self) -> list[Node]:
        """Itself and all that is in it, in the order of the form's model."""
        if self._nodes is None:
            self._nodes = []
            self._nodes = _grow(self, self.form, self.values)
        return self._nodes

    def find(self, read: Callable[[Node], str | None]) -> str | None:
        """What `read` gives, which must pick one value of the tree by the form alone."""
        found = self.form.found
        if read not in found:
            found[read] = read(self.form.model[0])
        value = found[read]
        return self.values[value.number] if isinstance(value, Hole) else value

    def raw_of(self, model: Node) -> str:
        """The text that a segment of the form's model has in this transaction."""
        text, pieces = self.form.pieces(model)
        for number, following in pieces:
            text += self.form.syntax.escape(self.values[number]) + following
        return text


class Twins:
    """Makes the nodes of one list of transactions."""

    def __init__(self, group: GroupLayout, syntax: Syntax, long: int) -> None:
        self._split = splitter(group, syntax.decimal, long)
        self._syntax = syntax
        self._forms: dict[tuple[Hashable, ...], Form] = {}

    def add(self, item: object, parent: Node, index: int, position: int) -> Twin | None:
        """`None`, and no node, for an object that cannot be written or holds a long list."""
        marks: Marks = []
        values: list[str] = []
        try:
            self._split(item, marks, values)
        except IRREGULAR:
            return None
        key = tuple(marks)
        form = self._forms.get(key)
        if form is None:
            form = self._forms[key] = Form(key, len(values), self._syntax)
        return Twin(form, values, parent, index, position)


class _Segment(Node):
    """A segment whose text is put together only if a finding quotes it."""

    __slots__ = ("syntax",)
    syntax: Syntax

    @property
    def raw(self) -> str:
        return self.syntax.join(self.elements)

    @raw.setter
    def raw(self, _: str) -> None:
        pass


def _grow(top: Node, form: Form, free: Iterable[str]) -> list[Node]:
    nodes, group, position = [top], top, top.position
    marks, values = iter(form.marks[1:-1]), iter(free)
    for mark in marks:
        if isinstance(mark, Slot):
            text = cast(str, next(marks)) if mark.codes else next(values)
            nodes[-1].elements[mark.element][(mark.component or 1) - 1] = text
        elif isinstance(mark, GroupLayout | SegmentLayout):
            siblings = group.children
            index = siblings[-1].index + 1 if siblings and siblings[-1].layout is mark else 0
            if isinstance(mark, GroupLayout):
                node = group = Node(mark, group, index)
            else:
                node = segment = _Segment(mark, group, index)
                segment.syntax = form.syntax
                segment.elements = [[mark.tag], *[[""] * width for width in mark.widths]]
            node.position = position
            position += node is not group
            nodes.append(node)
        else:
            group = group.parent or top
    for node in nodes:
        for slot in node.layout.fixed if isinstance(node.layout, SegmentLayout) else ():
            element = node.elements[slot.element]
            if slot.codes and (slot.need == "always" or any(element)):
                element[(slot.component or 1) - 1] = slot.codes[0]
    return nodes
