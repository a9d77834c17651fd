"""The table in which a generated module describes its guide and its own classes.

An *entry* is a segment or a segment group of the guide. A *variant* is one of several entries at
the same position, such as DTM+137 and DTM+163. A *slot* is the place of one value in a segment.

Everything but the fast reader and writer is driven by this table: explaining a fault, validation,
dictionaries, trees. A module builds it on first use.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import groupby
from typing import Literal, NamedTuple, TypeAlias

from ediwire.codes import Code, OpenCode

Need = Literal["always", "with composite", "optional"]
"""`with composite`: required as soon as anything else in its optional composite is there."""


class Slot:
    """One used element or component of a segment."""

    __slots__ = (
        "characters",
        "codes",
        "component",
        "element",
        "format",
        "id",
        "longest",
        "name",
        "need",
        "shortest",
        "type",
    )

    def __init__(
        self,
        element: int,
        component: int | None,
        id: str,
        name: str,
        format: str,
        need: Need,
        type: type = str,
        codes: tuple[str, ...] = (),
    ) -> None:
        self.element = element
        self.component = component
        """The component's position from 1, or `None` if the element has no components."""
        self.id = id
        self.name = name
        self.format = format
        self.need = need
        self.type = type
        """The value's Python type: `str`, `int`, `Decimal` or a subclass of `Code`."""
        self.codes = codes or closed_list(type)
        """The allowed values. If there are none, any value is allowed."""
        self.characters, self.shortest, self.longest = split_format(format)

    def __repr__(self) -> str:
        return f"<Slot DE{self.id} at {self.element}:{self.component or 1}>"


def closed_list(kind: type) -> tuple[str, ...]:
    """The codes to which a field's type limits its values, if it does."""
    if not issubclass(kind, Code) or issubclass(kind, OpenCode):
        return ()
    return tuple(map(str.__str__, kind.__members__.values()))


@cache
def split_format(format: str) -> tuple[str, int, int]:
    """`an..35` gives `("an", 1, 35)`, and `n5` gives `("n", 5, 5)`."""
    characters = format.rstrip(".0123456789")
    longest = int(format[len(characters) :].lstrip("."))
    return characters, 1 if ".." in format else longest, longest


class Moment(NamedTuple):
    """A date or time (DE2380) and its format code (DE2379), which together make one value."""

    value: Slot
    format: Slot
    """The slot of the format code. If its type is a `Code` list, it also has a field of its own."""
    utc: bool = False
    """Whether a time is written in UTC, unless its offset came from a file."""


class Bundle(NamedTuple):
    """Several values of a segment in a class of their own, such as `Strasse`."""

    cls: type
    fields: "Mapping[str, Part]"
    unused: tuple[str, ...] = ()
    """Fields of a shared class for which this guide has no slot."""


class Repeat(NamedTuple):
    """An element or composite that the segment repeats, as a tuple."""

    items: "tuple[Part, ...]"

    @property
    def gap(self) -> str | None:
        """Return what is written in an empty repetition that comes before a filled one."""
        first = self.items[0]
        return "" if isinstance(first, Slot) and first.type is str else None


Part: TypeAlias = Slot | Moment | Bundle | Repeat


def slots_of(part: Part, path: str = "") -> Iterator[tuple[Slot, str]]:
    """The slots of a part, each with the attribute path that leads to it."""
    if isinstance(part, Slot):
        yield part, path
    elif isinstance(part, Moment):
        yield part.value, path
        if part.format.type is str:
            yield part.format, path
    elif isinstance(part, Bundle):
        for name, inner in part.fields.items():
            yield from slots_of(inner, f"{path}.{name}")
    else:
        for index, inner in enumerate(part.items):
            yield from slots_of(inner, f"{path}[{index}]")


@dataclass(kw_only=True, eq=False, repr=False)
class _SegmentOrGroup:
    """What the layouts of segments and groups have in common.

    In a message object, an entry's value is an instance of `cls` in the attribute `attribute`. If
    there is no `cls`, the attribute holds the entry's only value, or `True` if it has no values. If
    there is no `attribute`, the entry holds only fixed codes, or it is `inline`.
    """

    tag: str
    name: str
    counter: str = ""
    required: bool = False
    max: int = 1
    total: int | None = None
    """The limit for all variants of this counter together, where it is less than their sum."""
    attribute: str | None = None
    cls: type | None = None
    listed: bool = False
    """Whether the attribute is a list."""
    is_flag: bool = False
    """Whether the attribute is a `bool`, because the entry holds only fixed codes."""
    may_be_empty: bool = False
    """The entry is required but its only value is not, so `None` does not mean absent."""

    def __repr__(self) -> str:
        return f"<{self.tag} {self.name}>"


@dataclass(kw_only=True, eq=False, repr=False)
class SegmentLayout(_SegmentOrGroup):
    """One segment variant of the guide: its elements, and the fields that hold them."""

    nr: int
    page: int | None = None
    inline: bool = False
    """Whether its fields belong to the class of its group, as for an opening segment, UNH or BGM.
    """
    widths: tuple[int, ...]
    """The number of components that the guide lists for each element, unused ones included."""
    fields: Mapping[str, Part] = field(default_factory=dict)
    fixed: tuple[Slot, ...] = ()
    """Slots without a field. The writer fills in their only code, or UNT's values."""
    filled: tuple[int, ...] = ()
    """Required composites of which no single component is required."""

    @property
    def opening(self) -> "SegmentLayout":
        return self

    @cached_property
    def paths(self) -> dict[Slot, str]:
        """The path from the segment's own path to each slot's value, such as `.name.titel`."""
        named = self.inline or self.cls is not None
        return {
            slot: path
            for name, part in self.fields.items()
            for slot, path in slots_of(part, f".{name}" if named else "")
        }

    def path_in(self, holder: "Layout", slot: Slot) -> str:
        """The path to a slot's value from the value of `holder`, the entry that has its field.

        A group without a class is its only value, so the name of that field drops out.
        """
        path = self.paths.get(slot, "")
        if self.inline and holder.cls is None:
            return path.removeprefix("." + next(iter(self.fields), ""))
        return path

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        """All used elements, in their order."""
        return tuple(
            sorted((*self.fixed, *self.paths), key=lambda s: (s.element, s.component or 1))
        )

    @cached_property
    def slot_at(self) -> dict[tuple[int, int], Slot]:
        """The slots by element and component; a simple element is component 1 here."""
        return {(slot.element, slot.component or 1): slot for slot in self.slots}

    @cached_property
    def moments(self) -> dict[Slot, Moment]:
        return {part.value: part for part in self.fields.values() if isinstance(part, Moment)}

    @cached_property
    def qualifier(self) -> Slot | None:
        """The first required code, by which a reader usually knows the variant."""
        coded = (s for s in self.slots if s.codes and s.need == "always" and s.id != "2379")
        return next(coded, None)

    @cached_property
    def label(self) -> str:
        """The tag and qualifier, such as `DTM+137`, or the tag alone if no single code marks it."""
        slot = self.qualifier
        if slot is None or len(slot.codes) > 1 or self.tag.startswith("UN"):
            return self.tag
        return f"{self.tag}{'+' * slot.element}{':' * ((slot.component or 1) - 1)}{slot.codes[0]}"


@dataclass(kw_only=True, eq=False, repr=False)
class GroupLayout(_SegmentOrGroup):
    """A segment group, or the whole message."""

    children: "tuple[SegmentLayout | GroupLayout, ...]"

    @cached_property
    def opening(self) -> SegmentLayout:
        return self.children[0].opening

    @cached_property
    def runs(self) -> "tuple[tuple[SegmentLayout | GroupLayout, ...], ...]":
        """The children, grouped by their position counter (Zähler).

        The variants of one run may come in any order. The first run is the opening segment.
        """
        rest = groupby(self.children[1:], lambda child: child.counter)
        return ((self.children[0],), *(tuple(run) for _, run in rest))

    @cached_property
    def by_tag(self) -> dict[str, list[SegmentLayout]]:
        """The segments at every depth, by their tag and in the guide's order."""
        layouts: dict[str, list[SegmentLayout]] = {}
        for layout in self.segments():
            layouts.setdefault(layout.tag, []).append(layout)
        return layouts

    def segments(self) -> Iterator[SegmentLayout]:
        """The segments at every depth, in the guide's order."""
        for child in self.children:
            if isinstance(child, GroupLayout):
                yield from child.segments()
            else:
                yield child


Layout: TypeAlias = SegmentLayout | GroupLayout
