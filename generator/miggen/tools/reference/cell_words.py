"""A handbook's cells in words: when a row is due, and what is demanded of its value."""

from typing import NamedTuple

from ediwire.ahb._plain.conditions.in_english import NEEDS, describe
from ediwire.ahb.logic import (
    HINTS,
    Atom,
    Clause,
    One,
    Operation,
    Or,
    Package,
    Term,
    atoms,
    requirement_of,
    spell,
)
from ediwire.ahb.predicates import TIME_CONDITIONS
from miggen.ahb.binding.rules import BoundHandbook
from miggen.ahb.cell_expression import ExpressionError, parse_cell, without_hints
from miggen.use_cases.cells import Cells

_WORDS = {"Muss": "Required", "Soll": "Expected", "Kann": "Allowed", "X": "Required"}


class Worded(NamedTuple):
    """One status of a cell."""

    status: str
    expression: str = ""
    """Its conditions in the handbook's notation."""
    when: str = ""
    """The sentence that says when the status applies; empty if it always does."""
    notes: tuple[tuple[str, str], ...] = ()
    """Number and words of each demand on the value, and of each hint."""
    quotes: tuple[tuple[str, str], ...] = ()
    """Number and the handbook's own sentence, in a build with `--prose`."""


class CellWords:
    """Puts the cells of one handbook into English."""

    def __init__(self, book: BoundHandbook) -> None:
        self._cells = Cells(book.rules)
        self._printed = {each.number: each for each in book.binding.part.conditions}
        self._known: dict[tuple[str, bool], tuple[Worded, ...]] = {}

    def of(self, cell: str, *, code: bool = False) -> tuple[Worded, ...]:
        """A `code` is one of several choices, so its X allows it and does not require it."""
        if (cell, code) not in self._known:
            try:
                worded = (
                    tuple(self._clause(each, code) for each in parse_cell(cell)) if cell else ()
                )
            except ExpressionError:
                worded = (Worded("?", cell, "This is no valid expression; it is not checked."),)
            self._known[cell, code] = worded
        return self._known[cell, code]

    def _clause(self, clause: Clause, code: bool) -> Worded:
        term = without_hints(clause.term)
        requirement = requirement_of(term, self._is_demand)
        word = "Allowed" if code else _WORDS.get(clause.status, "Allowed")
        when = "" if requirement is None else f"{word} if {self._term(requirement)}."
        said = set(atoms(requirement))
        notes = [(f"[{a}]", self._atom(a)) for a in dict.fromkeys(atoms(term)) if a not in said]
        numbers = dict.fromkeys(a for a in atoms(clause.term) if isinstance(a, int))
        printed = [self._printed[number] for number in numbers if number in self._printed]
        notes += [(f"[{e.number}]", e.english) for e in printed if e.number in HINTS and e.english]
        quotes = {f"[{each.number}]": each.wording for each in printed if each.wording}
        expression = "" if clause.term is None else spell(clause.term)
        return Worded(clause.status, expression, when, tuple(notes), tuple(quotes.items()))

    def _is_demand(self, atom: Atom) -> bool:
        return isinstance(atom, Package) or self._cells.is_demand(atom)

    def _term(self, term: Term) -> str:
        if not isinstance(term, Operation):
            return f"{self._atom(term)} [{term}]"
        parts = (
            f"({self._term(part)})" if isinstance(part, Operation) else self._term(part)
            for part in term.terms
        )
        if isinstance(term, One):
            return f"exactly one of these holds: {'; '.join(parts)}"
        return (" or " if isinstance(term, Or) else " and ").join(parts)

    def _atom(self, atom: Atom) -> str:
        if isinstance(atom, Package):
            return self._package(atom)
        if isinstance(atom, str):
            rule = TIME_CONDITIONS.get(atom)
            return describe(rule) if rule else "the handbook's time condition holds"
        if atom in self._printed and self._printed[atom].english:
            return self._printed[atom].english
        condition = self._cells.handbook.conditions.get(atom)
        if condition and condition.rule is not None:
            return describe(condition.rule)
        if condition and condition.code_list:
            return f"the value is in the code list {condition.code_list}"
        page = self._printed[atom].page if atom in self._printed else None
        kind = "hint" if atom in HINTS else "condition"
        words = f"the handbook's {kind}{f' on page {page}' if page else ''} holds"
        needs = condition and (condition.source or NEEDS.get(condition.needs))
        return f"{words} (it takes {needs} to know)" if needs else words

    def _package(self, package: Package) -> str:
        least, most = package.least, package.most
        if most is None:
            count = f"at least {_times(least)}" if least else "any number of times"
        elif least in (0, most):
            count = f"{'exactly' if least else 'at most'} {_times(most)}"
        else:
            count = f"{least} to {most} times"
        precondition = without_hints(self._cells.handbook.packages.get(package.number))
        return count if precondition is None else f"{count}, if {self._term(precondition)}"


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"
