"""The conditions of an AHB as data, fitted to one MIG. Generated rules modules build them.

Each class means what its stored counterpart in `miggen.ahb.conditions.model` does.

A predicate is evaluated at a *place*: the segment whose element is being checked, or else the
group whose member is. Predicates compare by identity, which makes them cheap keys for caches.
"""

from dataclasses import dataclass
from typing import Literal

Relation = Literal["<", "<=", "=", "!=", ">=", ">"]
Operator = (
    Relation
    | Literal[
        "filled", "in", "not-in", "starts", "contains", "obis", "shape", "length", "max-length"
    ]
    | Literal["max-decimals", "max-integer-digits", "is"]
)
Part = (
    Literal["", "CCYY", "CCYYMMDD", "CCYYMMDDHHMM", "MMDDHHMM", "HHMM", "ZZZ"]
    | Literal["fourth", "last", "last-two", "suffix", "tariff", "prefix", "but-last"]
)
RowTest = Literal["listed", "is", "filled", "use-case", "has-value", "asks-value", "admits-value"]
RequestTest = Literal["exists", "has-row", "has", "has-product", "has-value", "each", "once-each"]


@dataclass(frozen=True, slots=True, eq=False)
class Field:
    """A value in a segment. Without positions, the one being checked."""

    id: str = ""
    positions: tuple[tuple[int, int], ...] = ()
    """Element and component; several where the segment repeats the data element."""
    part: Part = ""


CHECKED = Field()


@dataclass(frozen=True, slots=True, eq=False)
class Value:
    """A test on a value of the segment at the place."""

    op: Operator
    values: tuple[str, ...] = ()
    field: Field = CHECKED


@dataclass(frozen=True, slots=True, eq=False)
class Step:
    """The segments with one of these Nrs of the MIG at which all of `where` holds.

    Without Nrs, the repetitions of the segment at the place.
    """

    tag: str
    nrs: tuple[int, ...]
    where: "tuple[Predicate, ...]" = ()


@dataclass(frozen=True, slots=True, eq=False)
class Path:
    """Segments; each step lies inside the group that holds the step before."""

    steps: tuple[Step, ...]
    within: str = ""
    """`group`, `message` or a group such as `SG8`, seen from the place; `own`, the segment at the
    place; `segment`, that or the opening one around it. Empty: the nearest group that can hold
    the first step."""


@dataclass(frozen=True, slots=True, eq=False)
class Read:
    """The values at the end of a path; without a path, of the segment at the place."""

    field: Field = CHECKED
    path: Path | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    """A join: `here` is read at the place, `there` at each candidate, and they must be equal."""

    here: Read
    there: Read
    plus: int = 0


@dataclass(frozen=True, slots=True, eq=False)
class Present:
    """At least `least` segments lie on the path; with `other`, besides the place's own."""

    path: Path
    least: int = 1
    other: bool = False
    links: tuple[Link, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Holds:
    """Besides its opening segment, the row's group holds a group, or else a segment."""

    group: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Compare:
    """A relation between two values of the message, the right one `times` and `plus`."""

    left: Read
    op: Relation
    right: Read
    times: int = 1
    plus: int = 0


@dataclass(frozen=True, slots=True, eq=False)
class Uniform:
    """Holds if all the values are the same."""

    read: Read


@dataclass(frozen=True, slots=True, eq=False)
class Extreme:
    """The place's `own` value is the least or greatest `among` those of linked segments."""

    end: Literal["least", "greatest"]
    own: Read
    among: Read
    links: tuple[Link, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Ordinal:
    """The value numbers its segment's repetitions, from 1."""

    among: Path | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Span:
    """A bound on the distance between the earliest and the latest of some times."""

    times: tuple[Read, ...]
    op: Relation
    amount: int
    unit: Literal["hours", "days", "months"]


@dataclass(frozen=True, slots=True, eq=False)
class Party:
    """The market partner with this MP-ID has one of the roles, or the sector."""

    id: Read
    roles: tuple[str, ...] = ()
    sector: Literal["", "Strom", "Gas"] = ""


@dataclass(frozen=True, slots=True, eq=False)
class Past:
    """Holds if the time is not in the future."""


@dataclass(frozen=True, slots=True, eq=False)
class DayStart:
    """The time is the start of a day in UTC. Without a sector, in that of the recipient."""

    sector: Literal["", "Strom", "Gas"] = ""


@dataclass(frozen=True, slots=True, eq=False)
class Listed:
    """A code has a row in one of BDEW's lists that passes a test."""

    list: str
    op: RowTest = "listed"
    code: Read = Read()
    chapter: str = ""
    column: str = ""
    values: tuple[str, ...] = ()
    beside: Read | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Unknown:
    """The part of a condition that only the caller can answer."""

    needs: str
    source: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class If:
    """A demand that applies in one case only. In all other cases it counts as met."""

    case: "Predicate"
    then: "Predicate"


@dataclass(frozen=True, slots=True, eq=False)
class Not:
    """The predicate is false."""

    of: "Predicate"


@dataclass(frozen=True, slots=True, eq=False)
class All:
    """Each of the predicates is true."""

    of: "tuple[Predicate, ...]"


@dataclass(frozen=True, slots=True, eq=False)
class Any:
    """At least one of the predicates is true."""

    of: "tuple[Predicate, ...]"


Predicate = (
    (Value | Present | Holds | Compare | Uniform | Extreme | Ordinal | Span)
    | (Party | Past | DayStart | Listed | Unknown)
    | (If | Not | All | Any)
)


Carriers = tuple[tuple[int, int, int], ...]
"""The places that hold one kind of ID, each as a segment's Nr, an element and a component."""


@dataclass(frozen=True, slots=True, eq=False)
class Repeat:
    """How often the segment or group of a row occurs."""

    least: int = 0
    most: int | None = None
    per: Path | None = None
    within: str = "group"
    when: Predicate | None = None
    each: Read | None = None
    carriers: Carriers = ()
    """Where the row repeats a value of `each`."""
    only: Step | None = None
    also: "tuple[Repeat, ...]" = ()
    share: bool = False
    of_code: bool = False
    needs: str = ""
    meets: tuple[int, ...] = ()
    """The conditions, by number, that hold at each segment of `per`."""


@dataclass(frozen=True, slots=True, eq=False)
class InRequest:
    """A test on the request that the message answers. It is not fitted to any MIG."""

    op: RequestTest
    message_type: str = ""
    document: str = ""
    tag: str = ""
    where: tuple[Value, ...] = ()
    name: str = ""
    element: str = ""
    codes: tuple[str, ...] = ()
    listed: Listed | None = None


TIME_CONDITIONS = {"UB1": DayStart("Strom"), "UB2": DayStart("Gas"), "UB3": DayStart()}
"""Allgemeine Festlegungen 6.0a, chapter 3.8."""
