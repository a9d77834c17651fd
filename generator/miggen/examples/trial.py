"""A trial is a message under construction, kept as the tree that the runtime's check reads."""

from collections.abc import Iterator
from typing import NamedTuple, cast

from ediwire._codec.node import Node
from ediwire.ahb._plain.rows import ElementPlan, Row
from ediwire.layout import GroupLayout, Layout
from ediwire.syntax import DEFAULT_SYNTAX

Position = tuple[int, int]


class Run(NamedTuple):
    """The length of a time series: its number of values, and the minutes that each one covers."""

    values: int
    minutes: int


class Part(Node):
    """A group or segment, with its row in the use case."""

    __slots__ = ("pinned", "row", "run")

    def __init__(self, layout: Layout, row: Row | None) -> None:
        super().__init__(layout)
        self.row = row
        self.pinned: frozenset[Position | Layout] = frozenset()
        """The values, and the members' numbers, that the search has chosen and no repair undoes."""
        self.run: Run | None = None
        """Set where this is one value that stands for a whole time series."""
        if not isinstance(layout, GroupLayout):
            self.elements = [[layout.tag], *([""] * max(width, 1) for width in layout.widths)]

    @property
    def parts(self) -> "list[Part]":
        return cast(list[Part], self.children)

    @property
    def holder(self) -> "Part":
        """The group that it stands in."""
        return cast(Part, self.parent)

    def members(self, layout: Layout) -> "list[Part]":
        return [part for part in self.parts if part.layout is layout]

    def walk(self) -> "Iterator[Part]":
        """Yields this part and all parts below it, in the order of the message."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def root(self) -> "Part":
        return self.holder.root() if self.parent else self

    def element_at(self, position: Position) -> ElementPlan | None:
        elements = self.row.elements if self.row else ()
        return next((element for element in elements if position in element.places), None)

    def put(self, position: Position, value: str) -> None:
        self.elements[position[0]][position[1] - 1] = value

    def has_room(self, layout: Layout) -> bool:
        run = sum(part.layout.counter == layout.counter for part in self.parts)
        return len(self.members(layout)) < layout.max and run < (layout.total or run + 1)

    def add(self, layout: Layout) -> "Part":
        """Adds an empty member at the place where the guide has it, and returns it."""
        assert isinstance(self.layout, GroupLayout)
        order = self.layout.children
        part = Part(layout, self.row.rows.get(layout) if self.row else None)
        part.parent, part.index = self, len(self.members(layout))
        rank = order.index(layout)
        self.children.insert(sum(order.index(p.layout) <= rank for p in self.parts), part)
        return part

    def remove(self) -> None:
        holder = self.holder
        holder.children.remove(self)
        self.parent = None
        for index, part in enumerate(holder.members(self.layout)):
            part.index = index

    def copy(self) -> "Part":
        copied = Part(self.layout, self.row)
        copied.index, copied.pinned, copied.run = self.index, self.pinned, self.run
        copied.elements = [list(components) for components in self.elements]
        for part in self.parts:
            copied.children.append(part.copy())
            copied.children[-1].parent = copied
        return copied

    def counterpart_in(self, root: "Part") -> "Part":
        """Returns the part that stands at the same place in a copy of the message."""
        if self.parent is None:
            return root
        return self.holder.counterpart_in(root).parts[self.parent.children.index(self)]

    def text(self) -> str:
        """Returns the message as EDIFACT, after filling in UNT's count and reference."""
        segments = list(self.segments())
        segments[-1].elements[1:] = [[str(len(segments))], [segments[0].value(1)]]
        return "".join(DEFAULT_SYNTAX.join(segment.elements) + "'" for segment in segments)
