"""What the cells of a handbook mean, whichever numbers their conditions have."""

import re
from collections.abc import Hashable, Iterator, Mapping
from itertools import product

from msgspec import json, to_builtins

from ediwire.ahb._plain.conditions.in_english import NEEDS, describe
from ediwire.ahb.logic import (
    HINTS,
    And,
    Atom,
    Clause,
    Operation,
    Package,
    Term,
    Then,
    applies,
    atoms,
    is_demand,
    requirement_of,
    satisfied,
)
from miggen.ahb.binding.conditions import Misfit, bind_rule
from miggen.ahb.cell_expression import ExpressionError, parse_cell, parse_expression, without_hints
from miggen.ahb.model import Part
from miggen.mig.model import Guide

_MOST_CONDITIONS = 12
"""Each doubles the work. Beyond that, a changed cell counts as narrower."""


class Vocabulary:
    """The conditions and packages of one handbook, as they can be compared with another's."""

    def __init__(self, part: Part, other: Part, guide: Guide | None = None) -> None:
        self._conditions = {each.number: each for each in part.conditions}
        self._guide = guide
        self._by_wording = all(any(c.wording for c in each.conditions) for each in (part, other))
        # Not every form of a handbook prints the time conditions.
        times = {each.name for each in other.time_conditions if each.expression}
        defined = (*part.packages, *(each for each in part.time_conditions if each.name in times))
        self._defined = {each.name: each.expression for each in defined}
        self._senses: dict[Atom, Hashable] = {}

    def sense(self, atom: Atom) -> Hashable:
        """Returns a key that is equal for atoms with the same meaning, or else the same number."""
        if atom not in self._senses:
            self._senses[atom] = atom  # Ends a definition that cites itself.
            self._senses[atom] = self._sense(atom)
        return self._senses[atom]

    def _sense(self, atom: Atom) -> Hashable:
        if isinstance(atom, Package):
            return self._shape(self.definition(atom)), atom.least, atom.most
        if isinstance(atom, str):
            return atom, self._shape(self.definition(atom))
        if (condition := self._conditions.get(atom)) is None:
            return atom, b""
        meaning = _as_json(condition.meaning)
        if self._is_compiled(atom):
            return meaning
        if self._by_wording and condition.wording:
            return re.sub(r"[^\w<>=≤≥≠]", "", condition.wording).casefold()
        return atom, b"" if atom in HINTS else meaning

    def _is_compiled(self, number: int) -> bool:
        condition = self._conditions.get(number)
        rule = condition and condition.meaning and condition.meaning.rule
        return bool(rule) and not re.search(rb'"needs":', json.encode(rule))

    def is_comparable(self, number: int) -> bool:
        """Tells whether a rule or a wording holds all that the condition says."""
        condition = self._conditions.get(number)
        worded = bool(self._by_wording and condition and condition.wording)
        return worded or self._is_compiled(number)

    def definition(self, atom: Package | str) -> Term | None:
        """Returns a package's precondition, or what a time condition stands for."""
        text = self._defined.get(atom if isinstance(atom, str) else f"{atom.number}P")
        try:
            return parse_expression(text) if text else None
        except ExpressionError:
            return text

    def cited(self, cell: str) -> dict[str, Atom]:
        """Returns the atoms of a cell and of their definitions, by names like `[12]` or `[2P]`."""
        found: dict[str, Atom] = {}
        pending = [atom for clause in _clauses(cell) for atom in atoms(clause.term)]
        for atom in pending:
            name = f"[{atom.number}P]" if isinstance(atom, Package) else f"[{atom}]"
            if name not in found:
                found[name] = Package(atom.number) if isinstance(atom, Package) else atom
                pending += () if isinstance(atom, int) else atoms(self.definition(atom))
        return found

    def in_words(self, atom: Atom) -> str:
        if not isinstance(atom, int):
            name = atom if isinstance(atom, str) else f"{atom.number}P"
            return self._defined.get(name) or "always"
        condition = self._conditions.get(atom)
        if condition is None or (meaning := condition.meaning) is None:
            return "not worded"
        if self._by_wording and condition.wording:
            return condition.wording
        if meaning.rule is None:
            needs = meaning.source or NEEDS.get(meaning.needs or "")
            if needs and meaning.code_list:
                return f"needs {needs}; the value is in the list {meaning.code_list}"
            return f"needs {needs}" if needs else "a hint" if atom in HINTS else "not compiled"
        try:
            if self._guide:
                return describe(bind_rule(meaning.rule, self._guide))
        except Misfit:
            pass
        return condition.wording or _as_json(meaning.rule).decode()

    def meaning(self, cell: str) -> Hashable:
        """Returns a key that is equal for cells which mean the same.

        Spelling, brackets, the order of terms and the numbers of conditions make no difference.
        """
        return tuple((clause.status, self._shape(clause.term)) for clause in _clauses(cell))

    def _shape(self, term: Term | None) -> Hashable:
        if not isinstance(term, Operation):
            return None if term is None else self.sense(term)
        return _sign(term), frozenset(map(self._shape, _operands(term)))

    def is_demand(self, atom: Atom) -> bool:
        condition = self._conditions.get(atom) if isinstance(atom, int) else None
        return is_demand(atom) or bool(condition and condition.meaning and condition.meaning.demand)


class Rule:
    """A cell without its hints, to be judged for each way that its conditions can turn out."""

    def __init__(self, cell: str, words: Vocabulary) -> None:
        self._words = words
        self._clauses = [(each.status, without_hints(each.term)) for each in _clauses(cell)]
        self.accepts_any = bool(cell)
        used = [atom for _, term in self._clauses for atom in atoms(term)]
        self._senses = {atom: self._sense(atom) for atom in used}
        self.unknowns = set(self._senses.values()) - {None}
        self.counts = {
            self._senses[atom]: (atom.least, atom.most)
            for atom in used
            if isinstance(atom, Package)
        }
        """How often a code occurs, by the precondition of its package."""

    def _sense(self, atom: Atom) -> Hashable:
        """Returns the key for an atom's meaning, or `None` if the atom is always true."""
        if not isinstance(atom, Package):
            return self._words.sense(atom)
        return self._words.sense(Package(atom.number)) if self._words.definition(atom) else None

    def outcome(self, truth: Mapping[Hashable, bool]) -> tuple[bool, bool]:
        """Tells whether the row is demanded, and whether it is accepted."""

        def judge(atom: Atom) -> bool:
            return truth.get(self._senses[atom], True)

        demanded = any(
            status in ("Muss", "X") and applies(requirement_of(term, self._words.is_demand), judge)
            for status, term in self._clauses
        )
        return demanded, any(satisfied(term, judge) for _, term in self._clauses)


def narrowing(old: Rule, new: Rule, *, of_code: bool = False) -> str:
    """Says how the new cell is stricter, or returns "". Conditions are taken to be independent."""
    # A package whose precondition has changed is held against the first that the cell had.
    otherwise = next(iter(old.counts.values()), (0, None))
    for package, (least, most) in new.counts.items():
        old_least, old_most = old.counts.get(package, otherwise)
        if least > old_least:
            return "required more often"
        if most is not None and old.accepts_any and (old_most is None or most < old_most):
            return "allowed less often"
    unknowns = list(old.unknowns | new.unknowns)
    if len(unknowns) > _MOST_CONDITIONS:
        return "stricter, for all that can be told"
    demands = refuses = False
    for values in product((True, False), repeat=len(unknowns)):
        truth = dict(zip(unknowns, values, strict=True))
        (was_due, was_accepted), (due, accepted) = old.outcome(truth), new.outcome(truth)
        demands |= due and not was_due and not of_code
        refuses |= was_accepted and not accepted
    found = ["required in more cases"] * demands + ["accepted in fewer cases"] * refuses
    return " and ".join(found)


def atoms_in(cell: str) -> set[Atom]:
    return {atom for clause in _clauses(cell) for atom in atoms(clause.term)}


def _clauses(cell: str) -> tuple[Clause, ...]:
    """Parses a cell. One that cannot be read becomes one unknown condition, named by its text."""
    try:
        return parse_cell(cell) if cell else ()
    except ExpressionError:
        return (Clause("Muss", "".join(cell.split())),)


def _sign(term: Operation) -> str:
    return And.sign if isinstance(term, Then) else term.sign


def _operands(term: Operation) -> Iterator[Term]:
    for part in term.terms:
        if isinstance(part, Operation) and _sign(part) == _sign(term):
            yield from _operands(part)
        else:
            yield part


def _as_json(record: object) -> bytes:
    """Encodes equal records as equal JSON. msgspec alone would leave out a default record, but not
    a copy of it.
    """
    return json.encode(_without_empty_records(to_builtins(record)))


def _without_empty_records(data: object) -> object:
    if isinstance(data, list | tuple):
        return [_without_empty_records(item) for item in data]
    if not isinstance(data, dict):
        return data
    kept = {key: _without_empty_records(value) for key, value in data.items()}
    return {key: value for key, value in kept.items() if value != {}}
