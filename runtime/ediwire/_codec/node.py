"""A message as a tree of its groups and segments, each beside its layout."""

from collections.abc import Iterator

from ediwire.findings import Finding, Severity
from ediwire.layout import GroupLayout, Layout, SegmentLayout, Slot


class Node:
    """A group with its `children`, or a segment with its `elements`."""

    __slots__ = ("children", "elements", "index", "layout", "parent", "position", "raw")

    def __init__(self, layout: Layout, parent: "Node | None" = None, index: int = 0) -> None:
        self.layout = layout
        self.parent = parent
        self.index = index
        """How many of the same variant stand before it in its group."""
        self.children: list[Node] = []
        self.elements: list[list[str]] = []
        """The unescaped components of each element; `elements[0]` is `[tag]`."""
        self.raw = ""
        self.position = 0
        """The segment's number, UNH being 1; for a group, that of its first segment."""
        if parent is not None:
            parent.children.append(self)

    def __repr__(self) -> str:
        return f"<Node {self.raw or self.layout.tag} at {self.position}>"

    def value(self, element: int, component: int | None = 1) -> str:
        """Return the text at an element and component, both counted from 1, or an empty string."""
        return value_at(self.elements, element, component)

    def segments(self) -> "Iterator[Node]":
        """The segments at every depth, in order."""
        if isinstance(self.layout, GroupLayout):
            for child in self.children:
                yield from child.segments()
        else:
            yield self

    @property
    def path(self) -> str:
        """The attribute path from the message, such as `rueckmeldung[3].rechnungsdatum`."""
        if self.parent is None:
            return ""
        path = self.parent.path_to(self.layout)
        return f"{path}[{self.index}]" if self.layout.listed else path

    def path_to(self, child: Layout) -> str:
        """The path of the attribute that holds, or would hold, a child of this group."""
        if child.attribute is None or self.layout.cls is None:
            return self.path
        return f"{self.path}.{child.attribute}".lstrip(".")

    def path_of(self, slot: Slot | None) -> str:
        """The path of a value of this segment."""
        layout = self.layout
        if slot is None or not isinstance(layout, SegmentLayout):
            return self.path
        holder = self.parent.layout if layout.inline and self.parent else layout
        return (self.path + layout.path_in(holder, slot)).lstrip(".")

    def finding(
        self,
        code: str,
        text: str,
        element: int | None = None,
        component: int | None = None,
        severity: Severity = "error",
    ) -> Finding:
        """A finding at this segment, or at the first segment of this group."""
        segment = next(self.segments(), self)
        layout = segment.layout.opening
        slot = None if element is None else layout.slot_at.get((element, component or 1))
        root = self
        while root.parent is not None:
            root = root.parent
        return Finding(
            severity=severity,
            code=code,
            text=text,
            reference=(root.children and root.children[0].value(1)) or None,
            segment=segment.position,
            tag=layout.tag,
            element=element,
            component=component,
            raw=segment.raw,
            path=(segment.path_of(slot) if slot else self.path) or None,
        )


class Skipped(Node):
    """Valid repetitions of a group that the generated code has taken, without nodes of their own.

    Reading gives their `values`, writing their text as `raw`.
    """

    __slots__ = ("values",)

    values: list[object]

    def segments(self) -> Iterator[Node]:
        yield self


def value_at(elements: list[list[str]], element: int, component: int | None) -> str:
    if element < len(elements):
        components = elements[element]
        index = component - 1 if component else 0
        if index < len(components):
            return components[index]
    return ""
