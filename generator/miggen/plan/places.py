"""Where each group, segment and element of a guide is found in the generated objects."""

from collections.abc import Iterator
from typing import NamedTuple

from miggen.plan.annotations import annotation, part_type
from miggen.plan.structure import Bundle, Field, Moment, Node, Part, Repeat, Slot, part_of


class Attribute(NamedTuple):
    """Where a program finds one group, segment or element in a message object."""

    path: str
    """From the message, such as `rueckmeldung[].rechnungsdatum`."""
    type: str
    owner: str
    """`Class.field`, as `Change.path` has it."""
    members: dict[str, str]
    """For a code list: `Enum.MEMBER` by code."""


class Places:
    """Finds the attribute for a group, segment or element by its Nr.

    Pure syntax has no attribute.
    """

    def __init__(self, root: Node) -> None:
        self._groups: dict[int, Attribute] = {}
        self._segments: dict[int, Attribute] = {}
        self._elements: dict[tuple[int, int, int], Attribute] = {}
        self._add(root, Attribute("", root.cls.name if root.cls else "", "", {}))

    def group(self, nr: int) -> Attribute | None:
        """Returns the attribute for the group that segment `nr` opens."""
        return self._groups.get(nr)

    def segment(self, nr: int) -> Attribute | None:
        return self._segments.get(nr)

    def element(self, nr: int, element: int, component: int) -> Attribute | None:
        """Returns the attribute for an element. A simple element counts as component 1."""
        return self._elements.get((nr, element, component))

    def _add(self, node: Node, own: Attribute) -> None:
        if node.parent is not None and node.is_group:
            self._groups[node.segment.nr] = own
        self._segments[node.segment.nr] = own
        item = own.path + "[]" * node.listed
        for value in node.fields:
            attribute = own._replace(path=item)
            if node.cls is not None:
                path = f"{item}.{value.name}".lstrip(".")
                attribute = Attribute(path, annotation(value), f"{node.cls.name}.{value.name}", {})
            if isinstance(value.content, Node):
                self._add(value.content, attribute)
            else:
                self._add_value(value, attribute)

    def _add_value(self, value: Field, attribute: Attribute) -> None:
        for slot, rest, kind in leaves(part_of(value), "", attribute.type):
            enum = slot.enum
            members = {c: f"{enum.name}.{name}" for c, name in enum.members.items()} if enum else {}
            found = Attribute(attribute.path + rest, kind, attribute.owner, members)
            self._elements[value.node.segment.nr, *slot.place] = found


def leaves(part: Part, path: str, kind: str) -> Iterator[tuple[Slot, str, str]]:
    if isinstance(part, Moment):
        yield part.value, path, kind
    elif isinstance(part, Bundle):
        for inner in part.fields:
            yield from leaves(part_of(inner), f"{path}.{inner.name}", annotation(inner, True))
    elif isinstance(part, Repeat):
        for index, item in enumerate(part.items):
            yield from leaves(item, f"{path}[{index}]", part_type(item))
    else:
        yield part, path, kind
