"""The plan of a module: which groups, segments and values become which fields and classes.

The passes of `miggen.plan` fill it in, in order: first the structure, then the names.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, Self

from ediwire.layout import Need
from miggen.mig import model
from miggen.plan.ledger import Place

Kind = Literal["text", "code", "decimal", "int", "fixed", "format"]
"""`fixed` is pure syntax; `format` is a DE2379 that the date's type picks."""


@dataclass(eq=False)
class Type:
    """A generated class or enum. Places with the same name and the same content share one."""

    name: str = ""


@dataclass(eq=False)
class Enum(Type):
    """A generated enum: one code list, and the places that use it."""

    codes: tuple[model.Code, ...] = ()
    members: dict[str, str] = field(default_factory=dict)
    """The member for each code."""
    uses: list[tuple["Node", "Slot"]] = field(default_factory=list)
    is_open: bool = False
    """One of its places takes other codes too. That place has the enum but no `codes`."""


@dataclass(eq=False)
class Class(Type):
    """A generated class: its fields, and the groups or segments that it stands for."""

    fields: list["Field"] = field(default_factory=list)
    uses: list["Node"] = field(default_factory=list)
    is_bundle: bool = False
    """It stands for a repeated composite, not for a group or segment."""


@dataclass(eq=False)
class Slot:
    """A used element or component."""

    element: int
    component: int | None
    source: model.Element
    composite: model.Composite | None
    need: Need
    kind: Kind
    codes: tuple[model.Code, ...]
    """The closed list of its values, if it has one."""
    enum: Enum | None = None

    @property
    def place(self) -> tuple[int, int]:
        return self.element, self.component or 1

    @property
    def key(self) -> str:
        return f"{self.source.id}@{self.element}" + (f":{self.component}" if self.component else "")

    @property
    def values(self) -> tuple[str, ...]:
        return tuple(code.value for code in self.codes)


@dataclass(eq=False)
class Moment:
    """A date or time, together with the element that states its format."""

    value: Slot
    format: Slot
    utc: bool


@dataclass(eq=False)
class Bundle:
    """The components of a composite that become one object, such as a name."""

    fields: list["Field"]
    cls: Class | None = None
    shared: str = ""
    """The runtime's class, in place of a generated one."""
    unused: tuple[str, ...] = ()


@dataclass(eq=False)
class Repeat:
    """An element or composite that a segment has several times. It becomes a tuple."""

    items: list["Part"]


Part = Slot | Moment | Bundle | Repeat


@dataclass(eq=False)
class Field:
    """One attribute of a generated class."""

    content: "Part | Node"
    node: "Node"
    """The segment that holds the value, or the entry that is the value."""
    memory: Place | None = None
    default: str = ""
    """The code that the field has unless a program gives another."""
    name: str = ""


class Tree:
    """The base of what has `children` of its own class."""

    children: list[Self]

    def walk(self) -> Iterator[Self]:
        """Yields all nodes of the tree, children before their parent."""
        for child in self.children:
            yield from child.walk()
        yield self


@dataclass(eq=False)
class Node(Tree):
    """A segment, a group, or the message."""

    source: model.Segment | model.Group
    parent: "Node | None"
    children: list["Node"] = field(default_factory=list)
    slots: list[Slot] = field(default_factory=list)
    filled: tuple[int, ...] = ()
    key: str = ""
    memory: Place | None = None
    fields: list[Field] = field(default_factory=list)
    """A group's fields include those of its inline segments."""
    holder: Field | None = None
    """Its field in its group; none for pure syntax and inline segments."""
    inline: bool = False
    listed: bool = False
    has_class: bool = False
    cls: Class | None = None
    total: int | None = None

    @property
    def is_group(self) -> bool:
        return isinstance(self.source, model.Group)

    @property
    def opening(self) -> "Node":
        return self.children[0].opening if self.children else self

    @property
    def segment(self) -> model.Segment:
        """The segment itself or, for a group, the segment that opens it."""
        source = self.opening.source
        assert isinstance(source, model.Segment)
        return source

    @property
    def required(self) -> bool:
        return self.inline or self.source.status in "MR"

    @property
    def is_flag(self) -> bool:
        return self.holder is not None and not self.fields and not self.has_class

    @property
    def qualifier(self) -> Slot | None:
        slots = self.opening.slots
        coded = (s for s in slots if s.codes and s.need == "always" and s.source.id != "2379")
        return next(coded, None)

    @property
    def label(self) -> str:
        """The tag with its qualifier, such as `DTM+137`."""
        return self.label_for(self.qualifier.values if self.qualifier else ())

    def label_for(self, codes: Sequence[str]) -> str:
        """Returns the label that the node has if its qualifier allows just these codes."""
        slot, tag = self.qualifier, self.segment.tag
        if slot is None or len(codes) > 3 or tag.startswith("UN"):
            return tag
        gap = "+" * slot.element + ":" * (slot.place[1] - 1)
        return tag + gap + "/".join(codes)

    def runs(self) -> list[list["Node"]]:
        """Groups the children after the opening segment into runs that share a counter (Zähler)."""
        runs: list[list[Node]] = []
        for child in self.children[1:]:
            if runs and runs[-1][0].source.counter == child.source.counter:
                runs[-1].append(child)
            else:
                runs.append([child])
        return runs


def slots_of(part: Part) -> Iterator[Slot]:
    if isinstance(part, Slot):
        yield part
    elif isinstance(part, Moment):
        yield part.value
    elif isinstance(part, Repeat):
        for item in part.items:
            yield from slots_of(item)
    else:
        for inner in part.fields:
            yield from slots_of(part_of(inner))


def part_of(value: Field) -> Part:
    """Returns the content of a segment's field."""
    assert not isinstance(value.content, Node)
    return value.content


def bundles_of(part: Part) -> list[Bundle]:
    """Returns the bundles of a part that need a generated class."""
    items = part.items if isinstance(part, Repeat) else [part]
    return [item for item in items if isinstance(item, Bundle) and not item.shared]


def is_present(value: Field, within: Need = "always") -> bool:
    """Tells whether the field always holds a value. Lists, flags and optional fields do not."""
    content = value.content
    if not isinstance(content, Node):
        return any(slot.need in ("always", within) for slot in slots_of(content))
    if content.listed or not content.required:
        return False
    return content.has_class or is_present(content.fields[0])
