"""A handbook's tables as data, fitted to one MIG. Generated rules modules build them.

A use case is the part of the MIG's tree that its column fills in. Equal rules are one object,
shared by all the use cases that have them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from ediwire.ahb.logic import Clause, Term
from ediwire.ahb.predicates import Predicate, Repeat

Cell: TypeAlias = tuple[Clause, ...]
"""Without hints. An element's is empty where its codes carry the cells."""

SUFFIX = "_ahb"
"""What the name of a rules module adds to that of its message module."""

UNREADABLE = 0
"""The number that stands for the conditions of a cell that is no valid expression."""


@dataclass(frozen=True, slots=True, eq=False)
class Condition:
    rule: Predicate | Repeat | None = None
    """`None` where only the caller can answer."""
    needs: str = ""
    """The kind of outside knowledge that it takes, if any."""
    demand: bool = False
    """It restricts the value, like a format, and does not say whether one is due."""
    page: int | None = None
    wording: str = ""
    """The handbook's sentence, in a build with `--prose`."""


@dataclass(frozen=True, slots=True, eq=False)
class Element:
    id: str
    places: tuple[tuple[int, int], ...]
    """Element and component. Of several, the cell asks for the first and allows the others."""
    cell: Cell = ()
    codes: Mapping[str, Cell] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, eq=False)
class Segment:
    nr: int
    cell: Cell
    elements: tuple[Element, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    nr: int
    """That of the opening segment."""
    cell: Cell
    children: "tuple[Segment | Group, ...]"


@dataclass(frozen=True, slots=True, eq=False)
class UseCase:
    key: str
    """The Prüfidentifikator, or else the name."""
    name: str
    children: tuple[Segment | Group, ...]
    unb: tuple[Element, ...] = ()
    outline: bool = False
    """The older table form, which leaves the elements that it does not list to the MIG."""
    unbound: tuple[str, ...] = ()
    """The rows for which the MIG has no place."""


@dataclass(frozen=True, slots=True, eq=False)
class Handbook:
    name: str
    conditions: Mapping[int, Condition]
    packages: Mapping[int, Term | None]
    """The precondition of each package."""
    use_cases: tuple[UseCase, ...]
