"""A handbook bound to a MIG: for each use case, the part of the MIG's tree that it uses.

Whatever has no node here has an empty cell in that use case's column. Nothing here is stored.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from miggen.ahb.model import Part, UseCase
from miggen.base.source import Source
from miggen.mig.model import Element, Group, Guide, Segment


@dataclass(frozen=True, slots=True)
class BoundCode:
    """A code that a use case allows, with its cell."""

    value: str
    expression: str
    page: int | None


@dataclass(frozen=True, slots=True)
class BoundElement:
    """An element of the MIG, with a use case's cell and codes for it."""

    element: Element
    places: tuple[tuple[int, int], ...]
    """Element and component position, as `Segment.positions` counts them.

    There are several where the MIG repeats the element and the handbook lists it once. The
    expression then asks for the first, and allows the others.
    """
    expression: str
    """Empty where the codes carry the expressions."""
    codes: tuple[BoundCode, ...]
    page: int | None


@dataclass(frozen=True, slots=True)
class BoundSegment:
    """A segment of the MIG, with a use case's cell and elements for it."""

    segment: Segment
    expression: str
    elements: tuple[BoundElement, ...]
    page: int | None


@dataclass(frozen=True, slots=True)
class BoundGroup:
    """A group of the MIG, with a use case's cell and members for it."""

    group: Group
    expression: str
    """Empty where the handbook gives the group no status of its own."""
    children: tuple["BoundSegment | BoundGroup", ...]
    """In the MIG's order."""
    page: int | None


def bound_segments(rows: Iterable[BoundSegment | BoundGroup]) -> Iterator[BoundSegment]:
    """Yields the segments at every depth, in the MIG's order."""
    for row in rows:
        yield from bound_segments(row.children) if isinstance(row, BoundGroup) else [row]


@dataclass(frozen=True, slots=True)
class BoundUseCase:
    """One column of a handbook, as the part of the MIG's tree that it fills in."""

    use_case: UseCase
    outline: bool
    """The older table form: elements without a node, and service segments, follow the MIG."""
    children: tuple[BoundSegment | BoundGroup, ...]
    envelope: tuple[BoundSegment, ...]


@dataclass(frozen=True, slots=True)
class Unbound:
    """A row that finds no place in the MIG."""

    row: str
    """Such as `SG4 STS+7 DE9013 ZC9`."""
    reason: str
    page: int | None
    use_cases: tuple[str, ...]
    """The keys of those that have an expression in the row."""

    def __str__(self) -> str:
        page = f"page {self.page}: " if self.page else ""
        return f"{page}{self.row}: {self.reason} ({', '.join(self.use_cases)})"


@dataclass(frozen=True, slots=True)
class Binding:
    """What one handbook says about one message type, placed in one MIG."""

    source: Source
    """The handbook's."""
    part: Part
    """With the conditions, packages and time conditions that the expressions cite."""
    guide: Guide
    use_cases: tuple[BoundUseCase, ...]
    unbound: tuple[Unbound, ...]
