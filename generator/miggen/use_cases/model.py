"""The plan of a use case's module: the part of a MIG's plan that one column of an AHB keeps."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ediwire._german_time import Hour
from ediwire._use_cases.answering import Copy, Form
from ediwire.ahb.rules import Cell
from miggen.ahb.binding.rules import BoundHandbook
from miggen.ahb.model import UseCase
from miggen.mig.model import Code
from miggen.plan import Module
from miggen.plan.structure import Field, Node, Tree

VORGANG = "Vorgang"

Role = Literal["", "sender", "recipient", "agency", "number", "created"]
"""What `message()` fills a value with."""

How = Literal["inline", "value", "flag", "class"]
"""An entry gives its attributes to the enclosing object, is its only one, is a `bool`, or has a
class."""


@dataclass(eq=False, kw_only=True)
class LocalType:
    """A class or enum of the module."""

    place: str
    """The path of attributes in the MIG's message, by which the ledger knows it."""
    origin: str
    """The name of the MIG's class or enum."""
    name: str = ""


@dataclass(eq=False, kw_only=True)
class LocalEnum(LocalType):
    """The codes that the column allows in one element."""

    title: str
    members: dict[str, Code]
    is_open: bool = False
    """The column allows other codes too."""


@dataclass(eq=False, kw_only=True)
class LocalClass(LocalType):
    """What the column keeps of a group, a segment or a repeated composite."""

    node: Node
    attributes: "list[Attribute]"


@dataclass(eq=False, kw_only=True)
class Value:
    """One field of a MIG's segment, as the column has it."""

    source: Field
    label: str
    """Its segment's, with the column's qualifiers."""
    required: bool
    cell: Cell = ()
    fixed: str = ""
    """The only code of a required element."""
    default: str = ""
    """The only member of an open enum, for a required element."""
    role: Role = ""
    local: LocalEnum | LocalClass | None = None
    """Its type, or that of its tuple's items."""
    formats: tuple[str, ...] = ()
    """The format codes of a date."""
    trees: tuple[str, ...] = ()
    """The decision trees and flat lists that the column allows its segment to name."""
    day_starts: Hour | None = None
    """The German hour that a plain date stands for, where the column demands the start of a day."""

    @property
    def name(self) -> str:
        return self.source.name


@dataclass(eq=False, kw_only=True)
class Entry(Tree):
    """A segment, a group or the message, as the column has it."""

    node: Node
    label: str
    """Its first segment's, with the column's qualifiers, such as `NAD+Z09`."""
    cell: Cell = ()
    required: bool = True
    listed: bool = False
    implied: bool = False
    """A party that is always written, and is `None` where it has nothing but its ID."""
    how: How = "inline"
    cls: LocalClass | None = None
    children: "list[Entry]" = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    attributes: "list[Attribute]" = field(default_factory=list)
    """What a program gives and gets. They include those of inline children."""
    value_name: str = ""
    """The name of the only thing that the group holds, if the attribute is named after that."""

    @property
    def name(self) -> str:
        """Its attribute in the enclosing object, unless it is inline."""
        return self.value_name or self.mig_name

    @property
    def mig_name(self) -> str:
        """Its attribute in the MIG's message."""
        return self.node.holder.name if self.node.holder else ""


Attribute = Value | Entry


class Argument(NamedTuple):
    """A keyword argument of `answer`."""

    name: str
    attribute: Attribute
    filled: str
    """What stands in if it is not given: `number`, `first`, `reference`, `copied`, `copied if
    there`, or nothing. One that is due `by status` is needed only with some codes."""


@dataclass(eq=False, kw_only=True)
class AnswerPlan:
    """All that is settled about the `answer` of one use case."""

    requests: "list[UseCaseModule]"
    form: Form
    copies: list[dict[str, Copy]]
    """For each of the requests."""
    arguments: list[Argument]
    trees: tuple[str, ...]
    """Those that `code` may come from. Without any, there is no such argument."""
    several_codes: bool
    status: LocalClass | None
    """The class that holds each of several codes."""
    key: Value | None
    """It names the position or the period that a code is for."""
    needs_key: bool
    """The request does not tell for which ones a code is due."""
    from_reply: dict[str, str]
    """The arguments of `message` that `reply_to` fills, each with the attribute that it takes."""
    several_requests: bool


@dataclass(eq=False, kw_only=True)
class UseCaseModule:
    """All that is settled about the module of one use case."""

    folder: str
    """The handbook's package, such as `utilmd.ahb_s2_2`."""
    name: str
    """Such as `p55001`."""
    use_case: UseCase
    module: Module
    book: BoundHandbook
    root: Entry
    vorgang: Entry
    """The transaction's group, or else the root."""
    types: list[LocalEnum | LocalClass]
    """Each comes after those that it uses."""
    example: str = ""
    """The body of `example()`, as indented source."""
    answers: list[str] = field(default_factory=list)
    """The keys of the use cases that answer it."""
    requests: list[str] = field(default_factory=list)
    """The keys of the use cases that it answers."""
    answer: AnswerPlan | None = None
    """`None` if the package has the module of none of its requests."""

    @property
    def key(self) -> str:
        return self.use_case.key

    @property
    def header(self) -> list[Attribute]:
        """The values outside the transactions, which are arguments of `message()`."""
        if self.vorgang is self.root:
            return []
        return [each for each in self.root.attributes if each is not self.vorgang]
