"""The expressions in a handbook's cells, and their evaluation with three values.

A term is judged twice. `applies` looks at requirements alone, and says whether the status in
front of the term is in force. `satisfied` adds the demands on what was sent: formats, time
conditions, repeatability and the counts of packages (Allgemeine Festlegungen, chapter 6.4).
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

Truth: TypeAlias = bool | None
"""A condition is true, false, or `None` if its truth is not known."""

Status: TypeAlias = Literal["Muss", "Soll", "Kann", "X", "O", "U"]

HINTS = range(500, 901)
FORMATS = range(901, 1000)
REPEATS = range(2000, 2500)

_MOST_SUPPOSED = 8
"""At most this many open conditions are tried both ways, as each one doubles the work."""


@dataclass(frozen=True, slots=True)
class Package:
    """`[2P1..3]`: if package 2's precondition holds, the code occurs one to three times."""

    number: int
    least: int = 0
    most: int | None = None

    def __repr__(self) -> str:
        return f"Package({self.number}, {self.least}, {self.most})"

    def __str__(self) -> str:
        return f"{self.number}P{self.least}..{'n' if self.most is None else self.most}"


class Operation:
    """Terms joined by one operator; the base of `And`, `Or`, `One` and `Then`."""

    __slots__ = ("terms",)
    sign: ClassVar[str]

    def __init__(self, *terms: "Term") -> None:
        self.terms = terms

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and other.terms == self.terms

    def __hash__(self) -> int:
        return hash((self.sign, self.terms))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.terms))})"


class And(Operation):
    """All of the terms."""

    __slots__ = ()
    sign = " ∧ "


class Or(Operation):
    """At least one of the terms."""

    __slots__ = ()
    sign = " ∨ "


class One(Operation):
    """Exactly one of the terms, however many there are."""

    __slots__ = ()
    sign = " ⊻ "


class Then(Operation):
    """Terms side by side: a format, and the requirement under which it is demanded."""

    __slots__ = ()
    sign = " "


Atom: TypeAlias = int | str | Package
"""A condition's number, a time condition such as `UB1`, or a package."""
Term: TypeAlias = Atom | Operation
Judge: TypeAlias = Callable[[Atom], Truth]


@dataclass(frozen=True, slots=True)
class Clause:
    """One status with its conditions. A cell holds one or more."""

    status: Status
    term: Term | None = None

    def __str__(self) -> str:
        return self.status if self.term is None else f"{self.status} {spell(self.term)}"


def spell(term: Term) -> str:
    """Write the term in the notation of the handbooks."""
    if not isinstance(term, Operation):
        return f"[{term}]"
    return term.sign.join(
        f"({spell(part)})" if isinstance(part, Operation) else spell(part) for part in term.terms
    )


def atoms(term: Term | None) -> Iterator[Atom]:
    if isinstance(term, Operation):
        for part in term.terms:
            yield from atoms(part)
    elif term is not None:
        yield term


def is_demand(atom: Atom) -> bool:
    """Tell whether the atom says how something must be sent, rather than whether to send it."""
    return isinstance(atom, str) or (isinstance(atom, int) and (atom in FORMATS or atom in REPEATS))


def requirement_of(term: Term | None, demand: Callable[[Atom], bool] = is_demand) -> Term | None:
    """Return the term without its demands, or `None` if what remains always holds."""
    if not isinstance(term, Operation):
        return None if term is None or demand(term) else term
    parts = [requirement_of(part, demand) for part in term.terms]
    kept = [part for part in parts if part is not None]
    # An alternative that is a bare format can always be chosen.
    if not kept or (len(kept) < len(parts) and isinstance(term, Or | One)):
        return None
    if len(kept) == 1:
        return kept[0]
    # Between alternatives with formats, ⊻ says that the formats exclude each other (6.4.6).
    if isinstance(term, One) and sum(any(map(demand, atoms(part))) for part in term.terms) > 1:
        return Or(*kept)
    return type(term)(*kept)


def applies(requirement: Term | None, judge: Judge) -> Truth:
    """Evaluate the result of `requirement_of`, asking for no more atoms than needed."""
    if requirement is None:
        return True
    if not isinstance(requirement, Operation):
        return judge(requirement)
    kind = type(requirement)
    if kind is One:
        return exactly_one([applies(part, judge) for part in requirement.terms])
    # This is `any_of` or `all_of`, written out because it is the check's innermost loop.
    deciding = kind is Or
    result: Truth = not deciding
    for part in requirement.terms:
        value = applies(part, judge) if isinstance(part, Operation) else judge(part)
        if value is None:
            result = None
        elif bool(value) is deciding:
            return deciding
    return result


def satisfied(term: Term | None, judge: Judge) -> Truth:
    """Whether some alternative has both its requirements and its demands met.

    ⊻ counts as ∨ here: a value that fits two of the formats on offer is no mistake.
    """
    if term is None:
        return True
    if not isinstance(term, Operation):
        return judge(term)
    values = (satisfied(part, judge) for part in term.terms)
    return any_of(values) if isinstance(term, Or | One) else all_of(values)


def settled(question: Callable[[Judge], Truth], judge: Judge) -> Truth:
    """The answer to a question on conditions, also where it is the same whatever the open ones are.

    Operator by operator, `[1] ⊻ ([1] ∧ [2])` is unknown if [1] is, even where [2] holds and the
    term is false both ways. So each open condition is supposed true and then false.
    """
    answer = question(judge)
    return _supposing({}, question, judge) if answer is None else answer


def _supposing(
    supposed: dict[Atom, bool], question: Callable[[Judge], Truth], judge: Judge
) -> Truth:
    still_open: list[Atom] = []

    def truth(atom: Atom) -> Truth:
        value = supposed[atom] if atom in supposed else judge(atom)
        if value is None:
            still_open.append(atom)
        return value

    answer = question(truth)
    if answer is not None or not still_open or len(supposed) == _MOST_SUPPOSED:
        return answer
    answer = _supposing({**supposed, still_open[0]: True}, question, judge)
    if answer is None or answer is _supposing({**supposed, still_open[0]: False}, question, judge):
        return answer
    return None


def to_blame(term: Term | None, judge: Judge, outcome: Truth) -> Iterator[Atom]:
    """The atoms that make a term true, false or unknown, as `outcome` says."""
    if isinstance(term, Operation):
        for part in term.terms:
            if satisfied(part, judge) is outcome or applies(part, judge) is outcome:
                yield from to_blame(part, judge, outcome)
    elif term is not None and judge(term) is outcome:
        yield term


def all_of(values: Iterable[Truth]) -> Truth:
    result: Truth = True
    for value in values:
        if value is None:
            result = None
        elif not value:
            return False
    return result


def any_of(values: Iterable[Truth]) -> Truth:
    result: Truth = False
    for value in values:
        if value:
            return True
        if value is None:
            result = None
    return result


def exactly_one(values: Iterable[Truth]) -> Truth:
    found = list(values)
    true = found.count(True)
    if true > 1:
        return False
    return None if None in found else true == 1
