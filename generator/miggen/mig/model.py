"""The model of one Message Implementation Guide, in the guide's own vocabulary.

It is the contract between extraction and generation, and is stored as JSON in `extracted/`.
Fields marked as prose are BDEW's sentences; they are stored only in a build with `--prose`.
"""

from collections.abc import Iterator
from typing import Literal

from miggen.base.jsonfile import Record
from miggen.base.source import Source

FORMAT = 1

Status = Literal["M", "R", "D", "O", "C", "A", "N"]


class Code(Record, frozen=True, kw_only=True):
    """One value that the guide allows for an element."""

    value: str
    label: str
    remark: str = ""
    """Prose."""


class Element(Record, frozen=True, kw_only=True, tag="element", tag_field="kind"):
    """A simple data element, or a component of a composite."""

    id: str
    name: str
    standard_status: Status
    standard_format: str
    status: Status
    format: str = ""
    """BDEW's format, such as `an..35` or `n5`. Empty where the element is unused."""
    label: str = ""
    """The few words by which the Anwendung column calls the element (`MP-ID`), if it does."""
    codes: tuple[Code, ...] = ()
    open_codes: bool = False
    """The listed codes are not all: the guide points to an outside list or shows a placeholder."""
    remark: str = ""
    """Prose."""


class Composite(Record, frozen=True, kw_only=True, tag="composite", tag_field="kind"):
    """A composite data element, such as C507, with all its components."""

    id: str
    name: str
    standard_status: Status
    status: Status
    components: tuple[Element, ...]


class Entry(Record, frozen=True, kw_only=True):
    """One line of the Nachrichtenstruktur."""

    counter: str
    """The Zähler, such as `0030`. Variants of one segment or group share it."""
    tag: str
    """`DTM`, or `SG4` for a group."""
    name: str
    standard_status: Status
    status: Status
    standard_max: int
    max: int
    level: int


class Segment(Entry, frozen=True, kw_only=True, tag="segment", tag_field="kind"):
    """One variant of a segment, such as DTM+137, with its layout. `nr` is unique in a guide."""

    nr: int
    page: int | None = None
    elements: tuple[Element | Composite, ...]
    remark: str = ""
    """Prose."""
    examples: tuple[str, ...] = ()
    """Prose."""

    def positions(self) -> Iterator[tuple[int, int, Composite | None, Element]]:
        """Yields each element with its place, counted from 1 after the tag, and its composite."""
        for position, item in enumerate(self.elements, 1):
            if isinstance(item, Composite):
                for component, element in enumerate(item.components, 1):
                    yield position, component, item, element
            else:
                yield position, 1, None, item


class Group(Entry, frozen=True, kw_only=True, tag="group", tag_field="kind"):
    """One variant of a segment group, such as SG2 for the sender."""

    children: tuple["Segment | Group", ...]
    """The first child is the segment that opens the group."""

    @property
    def opening(self) -> Segment:
        first = self.children[0]
        return first if isinstance(first, Segment) else first.opening


class Guide(Record, frozen=True, kw_only=True):
    """One edition of a MIG: the tree of the message, and where it was read from."""

    format: int
    message_type: str
    """From the cover. UNH may announce another: TSIMSG travels as UTILMD."""
    version: str
    source: Source
    children: tuple[Segment | Group, ...]
    """UNH to UNT."""
    envelope: tuple[Segment, ...] = ()
    """UNA, UNB and UNZ, where the guide lists them."""

    @property
    def kind(self) -> str:
        return "mig"

    def segments(self) -> Iterator[Segment]:
        """Returns all segments, those of the envelope too, by Nr."""
        return iter(sorted((*self.envelope, *segments_in(self.children)), key=lambda s: s.nr))


def segments_in(entries: tuple[Segment | Group, ...]) -> Iterator[Segment]:
    for entry in entries:
        if isinstance(entry, Group):
            yield from segments_in(entry.children)
        else:
            yield entry
