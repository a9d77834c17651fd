"""A handbook's tables as data, fitted to one MIG. Generated rules modules build them.

A use case is the part of the MIG's tree that its column fills in. Equal rules are one object,
shared by all the use cases that have them.

A rules module holds each use case as a table, which is read when the use case is first needed:

    SG1 6 RFF+Z13 Prüfidentifikator | Muss
     RFF 6 | Muss
      DE1154 1:2 | X [1] ∧ ([2] ∨ [3])
       13025 13026 | X

A row is indented by one space below the one that it belongs to, and its cell follows ` | `. A
group or segment gives its tag and its Nr in the MIG; the words after that are for the reader. A
data element gives its places, each as element and component. Below it stand its codes, in which
a character that would be taken for layout is percent-encoded.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import TypeAlias, get_args

from ediwire.ahb.logic import And, Atom, Clause, One, Operation, Or, Package, Status, Term, Then
from ediwire.ahb.predicates import Carriers, InRequest, Predicate, Repeat

Cell: TypeAlias = tuple[Clause, ...]
"""Without hints. An element's is empty where its codes carry the cells."""

SUFFIX = "_ahb"
"""What the name of a rules module adds to that of its message module."""

UNREADABLE = 0
"""The number that stands for the conditions of a cell that is no valid expression."""


@dataclass(frozen=True, slots=True, eq=False)
class Condition:
    """What a number in a cell, such as `[92]`, stands for."""

    rule: Predicate | Repeat | None = None
    """`None` where only the caller can answer."""
    needs: str = ""
    """The kind of outside knowledge that it takes, if any."""
    demand: bool = False
    """It restricts the value, like a format, and does not say whether one is due."""
    page: int | None = None
    wording: str = ""
    """The handbook's sentence, in a build with `--prose`."""
    source: str = ""
    """What exactly would settle it, where that is known: a code list, an earlier message."""
    code_list: str = ""
    """The list of `all_codes_of`. Earlier releases also gave it in place of a `Listed` rule."""
    all_codes_of: str = ""
    """The object for which all codes are due besides, such as `Marktlokation`."""
    request: InRequest | None = None
    """What decides it if the caller gives the request."""
    english: str = ""
    """Its sense in our words (model-labelled), where no rule says all of it."""


@dataclass(frozen=True, slots=True, eq=False)
class Element:
    """What a use case says about one data element and its codes."""

    id: str
    places: tuple[tuple[int, int], ...]
    """Element and component. Of several, the cell asks for the first and allows the others."""
    cell: Cell = ()
    codes: Mapping[str, Cell] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, eq=False)
class Segment:
    """What a use case says about the segment with this Nr in the MIG."""

    nr: int
    cell: Cell
    elements: tuple[Element, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    """What a use case says about a segment group and its members."""

    nr: int
    """That of the opening segment."""
    cell: Cell
    children: "tuple[Segment | Group, ...]"


def segment_rows(rows: Iterable[Segment | Group]) -> Iterator[Segment]:
    """The rows of the segments at every depth."""
    for row in rows:
        yield from segment_rows(row.children) if isinstance(row, Group) else (row,)


_Rows: TypeAlias = tuple[tuple[Segment | Group, ...], tuple[Element, ...]]


class UseCase:
    """One column of a handbook. Its rows are given as `children` and `unb`, or as a `table`."""

    __slots__ = ("_rows", "key", "name", "outline", "unbound")

    def __init__(
        self,
        key: str,
        name: str,
        children: tuple[Segment | Group, ...] = (),
        unb: tuple[Element, ...] = (),
        outline: bool = False,
        unbound: tuple[str, ...] = (),
        *,
        table: str = "",
    ) -> None:
        self.key = key
        """The Prüfidentifikator, or else the name."""
        self.name = name
        self.outline = outline
        """The older table form, which leaves the elements that it does not list to the MIG."""
        self.unbound = unbound
        """The rows for which the MIG has no place."""
        self._rows: _Rows | str = table or (children, unb)

    @property
    def children(self) -> tuple[Segment | Group, ...]:
        """The groups and segments from UNH to UNT."""
        return self._read()[0]

    @property
    def unb(self) -> tuple[Element, ...]:
        """The rules for the elements of the interchange's header."""
        return self._read()[1]

    def _read(self) -> _Rows:
        rows = self._rows
        if isinstance(rows, str):
            rows = self._rows = _read_table(rows)
        return rows


@dataclass(frozen=True, slots=True, eq=False)
class Handbook:
    """The use cases that one AHB has for one MIG, with the conditions that they cite."""

    name: str
    conditions: Mapping[int, Condition]
    packages: Mapping[int, Term | None]
    """The precondition of each package."""
    use_cases: tuple[UseCase, ...]
    periods: Carriers = ()
    """Where segments give their Zeitraum-ID. A package's upper bound holds for each period."""


_UNINDENTED = re.compile(r"\n(?! )")


def _read_table(table: str) -> _Rows:
    blocks = _blocks(table.strip("\n"))
    unb = blocks.pop(0) if blocks and blocks[0].startswith("UNB ") else ""
    return tuple(map(_entry, blocks)), tuple(map(_element, _split(unb)[2]))


def _blocks(text: str) -> list[str]:
    """Each row that is not indented, together with the rows below it."""
    return _UNINDENTED.split(text) if text else []


def _split(block: str) -> tuple[list[str], Cell, list[str]]:
    """The words and the cell of the first row, and the blocks below it."""
    row, _, below = block.partition("\n ")
    words, _, cell = row.partition(" | ")
    return words.split(), _cell(cell), _blocks(below.replace("\n ", "\n"))


@cache
def _entry(block: str) -> Segment | Group:
    (tag, nr, *_), cell, below = _split(block)
    if tag.startswith("SG") and tag[2:].isdigit():
        return Group(int(nr), cell, tuple(map(_entry, below)))
    return Segment(int(nr), cell, tuple(map(_element, below)))


@cache
def _element(block: str) -> Element:
    (name, *positions), cell, below = _split(block)
    pairs = (position.split(":") for position in positions)
    places = tuple((int(element), int(component)) for element, component in pairs)
    codes = {_code(word): own for words, own, _ in map(_split, below) for word in words}
    return Element(name.removeprefix("DE"), places, cell, codes)


def _code(word: str) -> str:
    if "%" not in word:
        return word
    from urllib.parse import unquote

    return unquote(word)


_STATUSES: dict[str, Status] = {status: status for status in get_args(Status)}
_OPERATIONS: dict[str, type[Operation]] = {kind.sign.strip(): kind for kind in (And, Or, One)}


@cache
def _cell(text: str) -> Cell:
    """Reads what `str` makes of clauses, where brackets leave one kind of operator on a level."""
    clauses: list[tuple[Status, list[str]]] = []
    for word in text.replace("(", "( ").replace(")", " )").split():
        if word in _STATUSES:
            clauses.append((_STATUSES[word], []))
        else:
            clauses[-1][1].append(word)
    return tuple(Clause(status, _term(iter(words)) if words else None) for status, words in clauses)


def _term(words: Iterator[str]) -> Term:
    """Takes the words up to the closing bracket."""
    operation: type[Operation] = Then
    terms: list[Term] = []
    for word in words:
        if word == ")":
            break
        if word in _OPERATIONS:
            operation = _OPERATIONS[word]
        else:
            terms.append(_term(words) if word == "(" else _atom(word[1:-1]))
    return operation(*terms) if len(terms) > 1 else terms[0]


def _atom(name: str) -> Atom:
    number, is_package, counts = name.partition("P")
    if not is_package:
        return int(name) if name.isdigit() else name
    least, most = counts.split("..")
    return Package(int(number), int(least), None if most == "n" else int(most))
