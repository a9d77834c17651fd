"""How an AHB's conditions are stored: predicates in place of BDEW's sentences.

A predicate speaks of tags, data elements and codes, as the handbook does, and holds nothing of a
MIG: it can be stored while its MIG is missing, and binding fits it to any edition. It is
evaluated at a *place*: the segment whose element is being checked, or else the group whose member
is.

Each predicate has a class with the same name and fields in `ediwire.ahb.predicates`, which speaks
of Nrs and positions and needs no msgspec. A new one is declared in both and added to both unions;
storing, binding and rendering go by its fields. The order of the fields here is that of the
stored JSON, and there that of the arguments in generated modules, so new fields come last.
"""

from typing import Literal

from ediwire.ahb.predicates import Operator, Part, Relation, RequestTest, RowTest
from miggen.base.jsonfile import Record

Kind = Literal["requirement", "hint", "format", "repeatability"]
State = Literal["compiled", "outside", "uncompiled", "hint"]
Need = Literal[
    "role", "sector", "code-list", "calendar", "clock", "interchange", "business", "wording"
]


class Predicate(Record, frozen=True, kw_only=True, tag_field="is", tag=str.lower):
    """The settings that all rules share: each is stored with its class name under `is`."""


class Field(Record, frozen=True, kw_only=True):
    """A value in a segment, by data element, position or name. With none, the one being checked."""

    element: str = ""
    occurrence: int | None = None
    """Which of the segment's elements with that id, from 1. `None`: any of them."""
    position: tuple[int, int] | None = None
    """Element and component, counted from 1 after the tag."""
    name: str = ""
    """What the MIG calls it, where the handbook gives no data element: `Zeitraum-ID`."""
    part: Part = ""


class Value(Predicate, frozen=True, kw_only=True):
    """A test on a value of the segment at the place."""

    field: Field = Field()
    op: Operator
    values: tuple[str, ...] = ()


class Step(Record, frozen=True, kw_only=True):
    """A segment, as in `SG4 STS+7++E02`. With only a group, the one that opens it; with
    neither group nor tag, the repetitions of the segment at the place."""

    group: str = ""
    tag: str = ""
    values: tuple[Value, ...] = ()
    having: "tuple[Test, ...]" = ()
    """Further predicates, with the segment as their place."""
    name: str = ""
    """What the MIG calls the group, the segment or its code, where the handbook names it so."""


class Path(Record, frozen=True, kw_only=True):
    """Segments; each step lies inside the group that holds the step before."""

    steps: tuple[Step, ...]
    within: str = ""
    """Where the first step is looked for, seen from the place: `segment`, `group`, a group such
    as `SG8`, `transaction` or `message`. Empty: the nearest group that can hold it."""


class Read(Record, frozen=True, kw_only=True):
    """The values at the end of a path; without a path, of the segment at the place."""

    path: Path | None = None
    field: Field = Field()


class Link(Record, frozen=True, kw_only=True):
    """A join: `here` is read at the place, `there` at each candidate, and they must be equal."""

    here: Read
    there: Read
    plus: int = 0
    """Added to `here`, which must then be a whole number."""


class Present(Predicate, frozen=True, kw_only=True):
    """At least `least` segments match the path's first step and have the other steps."""

    path: Path
    least: int = 1
    other: bool = False
    """The place's own segment or group does not count."""
    links: tuple[Link, ...] = ()


class Holds(Predicate, frozen=True, kw_only=True):
    """Besides its opening segment, the row's group holds a group, or else a segment."""

    group: bool = False


class Compare(Predicate, frozen=True, kw_only=True):
    """Two values of the message. For `=`, one of the values on the right is enough."""

    left: Read = Read()
    op: Relation
    right: Read
    times: int = 1
    plus: int = 0
    """A number on the right is multiplied and added to; a time becomes the day `plus` days on."""


class Uniform(Predicate, frozen=True, kw_only=True):
    """All the values are the same."""

    read: Read


class Extreme(Predicate, frozen=True, kw_only=True):
    """No value `among` those of linked segments lies beyond the place's own."""

    end: Literal["least", "greatest"]
    own: Read = Read()
    among: Read
    links: tuple[Link, ...] = ()


class Ordinal(Predicate, frozen=True, kw_only=True):
    """The value numbers its segment's repetitions, from 1."""

    among: Path | None = None
    """The segments that are counted, if not all of its kind."""


class Span(Predicate, frozen=True, kw_only=True):
    """The distance between the earliest and the latest of some times, on the German clock."""

    times: tuple[Read, ...]
    op: Relation
    amount: int
    unit: Literal["hours", "days", "months"]


class Party(Predicate, frozen=True, kw_only=True):
    """The market partner with this MP-ID has a role or a sector, which are outside facts."""

    id: Read = Read()
    roles: tuple[str, ...] = ()
    sector: Literal["", "Strom", "Gas"] = ""


class Past(Predicate, frozen=True, kw_only=True):
    """The time is not in the future."""


class Listed(Predicate, frozen=True, kw_only=True):
    """A code has a row in one of BDEW's lists that passes a test. It never stands in a path."""

    list: str
    """What the calendar calls the list. `EBD` is the tree that the code's segment names."""
    op: RowTest = "listed"
    """`listed`: any row will do. `is`: the column has `values`. `filled`: it has anything.
    `use-case`: the row names the Prüfidentifikator. `has-value`: the column has the value being
    checked. `asks-value` and `admits-value`: the column, which holds a handbook's expression, asks
    for a value, or admits the one being checked."""
    code: Read = Read()
    chapter: str = ""
    column: str = ""
    values: tuple[str, ...] = ()
    beside: Read | None = None
    """The codes that the column's expression may depend on."""


class Unknown(Predicate, frozen=True, kw_only=True):
    """The part of a condition that only the caller can answer."""

    needs: Need
    source: str = ""


class If(Predicate, frozen=True, kw_only=True):
    """A demand for one case. Outside it, it is met; among alternatives, it is then no choice."""

    case: "Test"
    then: "Test"


class Not(Predicate, frozen=True, kw_only=True):
    """The test is false."""

    of: "Test"


class All(Predicate, frozen=True, kw_only=True):
    """Each of the tests is true."""

    of: "tuple[Test, ...]"


class Any(Predicate, frozen=True, kw_only=True):
    """At least one of the tests is true."""

    of: "tuple[Test, ...]"


Test = (
    (Value | Present | Holds | Compare | Uniform | Extreme | Ordinal | Span)
    | (Party | Past | Listed | Unknown)
    | (If | Not | All | Any)
)


class Repeat(Predicate, frozen=True, kw_only=True):
    """How often the segment or group of the row occurs."""

    least: int = 0
    most: int | None = None
    per: Path | None = None
    """The bounds hold inside this segment's group where the row lies in it, and are otherwise
    multiplied by the number of such segments. `None`: inside `within`."""
    within: str = "group"
    when: Test | None = None
    per_name: str = ""
    """The MIG's name for the group of `per`, where the wording gives no segment."""
    each: Field | None = None
    """The bounds are multiplied by the number of different values here, at the end of `per`."""
    key: Read | None = None
    """Where the row repeats such a value. The bounds then hold for each value on its own."""
    only: Step | None = None
    """Only the row's segments with these values are counted."""
    only_label: str = ""
    """The same, by the MIG's label for the qualifier."""
    also: "tuple[Repeat, ...]" = ()
    """Further bounds."""
    share: bool = False
    """The lower bound adds to that of another such rule, joined to it by ∧."""
    of_code: bool = False
    """It stands on a code, and counts the uses of that."""
    needs: Need | None = None
    """The bounds are only the certain part: within them, the number depends on this."""
    meets: tuple[int, ...] = ()
    """The conditions, by number, that hold at each segment of `per`."""


class InRequest(Record, frozen=True, kw_only=True):
    """A test on the request that the message answers. It never stands inside another rule."""

    op: RequestTest
    """`exists`: there is such a request. `has-row`: it has the row being checked too. `has`: it has
    the segment. `has-product`: the segment's element has one of `codes`, or a code that is
    `listed`. `has-value`: that element has the value being checked. `each` and `once-each`: the row
    is there for each Zeitraum-ID in that element, at least once or exactly once."""
    message_type: str = ""
    """A request of another type leaves the test open."""
    document: str = ""
    """The code that the request must have in BGM."""
    tag: str = ""
    where: tuple[Value, ...] = ()
    """The segment's codes, by position."""
    name: str = ""
    """What the MIG calls the segment, where the wording gives no tag."""
    element: str = ""
    codes: tuple[str, ...] = ()
    listed: Listed | None = None


class Meaning(Record, frozen=True, kw_only=True):
    """What the wording of one condition was compiled to."""

    state: State
    """`outside`: the message alone does not decide it. `uncompiled`: it would, but the grammar
    does not understand the wording."""
    needs: Need | None = None
    """What an `outside` condition needs."""
    demand: bool = False
    """Worded as a demand on the value ("must be ..."), not as the case in which a row applies."""
    rule: Test | Repeat | None = None
    """An `outside` condition may have one too, which decides the cases that it can."""
    source: str = ""
    """What exactly would settle it, in our words: which list, which earlier message."""
    code_list: str = ""
    """The list of `all_codes_of`. Earlier releases also gave it in place of a `Listed` rule."""
    all_codes_of: str = ""
    """The object for which all codes are due besides, such as `Marktlokation`."""
    request: InRequest | None = None
    """What decides it if the caller gives the request."""
