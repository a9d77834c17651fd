"""Evaluates one cell of a handbook, such as `Muss [1] ∧ [931]`, given the truth of its conditions.

A requirement says whether something is to be sent. A demand, such as a format, says how.
"""

from collections.abc import Callable, Iterator
from functools import partial

from ediwire.ahb.logic import (
    Atom,
    Clause,
    Judge,
    One,
    Operation,
    Or,
    Package,
    Term,
    Truth,
    any_of,
    applies,
    atoms,
    is_demand,
    requirement_of,
    satisfied,
    settled,
    to_blame,
)
from ediwire.ahb.rules import Cell

_ENFORCEABLE = frozenset({"Muss", "X", "O", "U"})
_BINDING = _ENFORCEABLE | {"Soll"}
_SENDERS_CHOICE = frozenset({"Soll", "Kann"})
_ANY = _BINDING | _SENDERS_CHOICE


def is_always_due(cell: Cell, demand: Callable[[Atom], bool]) -> bool:
    """Whether the cell opens with a Muss or an X that is in force whatever the message holds.

    So is `Muss [131] ⊻ [401]` if both conditions only say which value to send. The generator makes
    a required field of such a row, so the check must insist on it.
    """
    return any(
        clause.status in ("Muss", "X") and requirement_of(clause.term, demand) is None
        for clause in cell[:1]
    )


def in_every_alternative(term: Term | None, holds: Callable[[Atom], bool]) -> bool:
    """Whether every alternative of the term has an atom that `holds`."""
    if not isinstance(term, Operation):
        return term is not None and holds(term)
    parts = (in_every_alternative(part, holds) for part in term.terms)
    return all(parts) if isinstance(term, Or | One) else any(parts)


class Ruling:
    """One cell, prepared to answer: must its row be sent, may it be, and was it sent rightly?"""

    __slots__ = (
        "_asked",
        "_cited_twice",
        "_clauses",
        "_demand",
        "_only_demands",
        "_pruned",
        "_terms",
        "always_due",
        "cell",
        "demands",
        "free",
        "optional",
        "packages",
    )

    def __init__(
        self, cell: Cell, demand: Callable[[Atom], bool] = is_demand, *, always_due: bool = False
    ) -> None:
        self.cell = cell
        self.always_due = always_due
        """Whether the row must always be sent, unless a rule on repetitions excuses it."""
        self._demand = demand
        self._pruned: dict[frozenset[Atom], Ruling] = {}
        self._clauses = [(clause, requirement_of(clause.term, demand)) for clause in cell]
        self._terms = {
            statuses: [term for clause, term in self._clauses if clause.status in statuses]
            for statuses in (_ENFORCEABLE, _BINDING, _SENDERS_CHOICE, _ANY)
        }
        each = [list(atoms(clause.term)) for clause in cell]
        self._asked = [tuple(filter(demand, some)) for some in each]
        cited = dict.fromkeys(atom for some in each for atom in some)
        self._cited_twice = len(cited) < sum(map(len, each))
        self.demands = tuple(atom for atom in cited if demand(atom))
        self._only_demands = len(cell) == 1 and len(self.demands) == len(cited)
        self.packages = tuple(atom for atom in cited if isinstance(atom, Package))
        self.free = not cited
        """Whether anything that is sent here is right."""
        self.optional = all(clause.status not in _BINDING for clause in cell)
        """Whether the row may always be left out."""

    def __str__(self) -> str:
        return " ".join(map(str, self.cell))

    def without_alternatives(self, inapplicable: Callable[[Atom], bool]) -> "Ruling":
        """The cell without the alternatives that are `inapplicable`.

        A demand "if A, then B" is true wherever A is false, and would satisfy any "or" that it is
        in.
        """
        dropped = frozenset(filter(inapplicable, self.demands))
        if not dropped:
            return self
        if dropped not in self._pruned:
            cell = tuple(Clause(c.status, _pruned(c.term, dropped)) for c in self.cell)
            self._pruned[dropped] = Ruling(cell, self._demand, always_due=self.always_due)
        return self._pruned[dropped]

    def due(self, judge: Judge, *, incoming: bool) -> Truth:
        """Whether it must be sent. A receiver cannot insist on a Soll."""
        return self.always_due or self._in_force(_ENFORCEABLE if incoming else _BINDING, judge)

    def allowed(self, judge: Judge) -> Truth:
        """Whether it may be sent, which it may not if none of the statuses is in force."""
        return self.free or self._in_force(_ANY, judge)

    def left_to_sender(self, judge: Judge) -> Truth:
        """Whether a Soll or a Kann is in force."""
        return self._in_force(_SENDERS_CHOICE, judge)

    def _in_force(self, statuses: frozenset[str], judge: Judge) -> Truth:
        terms = self._terms[statuses]
        if not terms or terms[0] is None:
            return bool(terms)
        question = partial(applies, terms[0]) if len(terms) == 1 else partial(_any_applies, terms)
        # Supposing an open condition true and then false tells more only if it is cited twice.
        return settled(question, judge) if self._cited_twice else question(judge)

    def met(self, judge: Judge) -> Truth:
        """Whether what was sent meets the demands of the first status that is in force."""
        if not self.demands or (self._only_demands and all(map(judge, self.demands))):
            return True
        return settled(self._met, judge)

    def _met(self, judge: Judge) -> Truth:
        outcomes: set[Truth] = set()
        for (clause, requirement), demands in zip(self._clauses, self._asked, strict=True):
            in_force = applies(requirement, judge)
            if in_force is False:
                continue
            outcomes.add(all(map(judge, demands)) or satisfied(clause.term, judge))
            if in_force:
                break
        if len(outcomes) > 1:
            return None
        return outcomes.pop() if outcomes else True

    def blamed(self, judge: Judge, outcome: Truth) -> list[Atom]:
        """The conditions that cause this outcome of the cell, for a finding to cite."""
        found = (a for clause in self.cell for a in to_blame(clause.term, judge, outcome))
        return list(dict.fromkeys(found))

    def broken(self, judge: Judge) -> list[Atom]:
        """The demands that are not met, in the alternatives that may be in force."""

        def demands(term: Term | None) -> Iterator[Atom]:
            if applies(requirement_of(term, self._demand), judge) is False:
                return
            if not isinstance(term, Operation):
                yield from (atom for atom in atoms(term) if judge(atom) is False)
            elif satisfied(term, judge) is False:
                for part in term.terms:
                    yield from demands(part)

        return list(dict.fromkeys(atom for clause in self.cell for atom in demands(clause.term)))

    def reasons(self, judge: Judge, outcome: Truth) -> list[Atom]:
        """Return the conditions that `blamed` would, but only those that are requirements."""
        found = (a for _, term in self._clauses for a in to_blame(term, judge, outcome))
        return list(dict.fromkeys(found))


def _any_applies(terms: list[Term | None], judge: Judge) -> Truth:
    return any_of(applies(term, judge) for term in terms)


def _pruned(term: Term | None, dropped: frozenset[Atom]) -> Term | None:
    if not isinstance(term, Operation):
        return term
    parts = [_pruned(part, dropped) or part for part in term.terms]
    kept = [part for part in parts if part not in dropped] if isinstance(term, Or | One) else parts
    return kept[0] if len(kept) == 1 else type(term)(*(kept or parts))
