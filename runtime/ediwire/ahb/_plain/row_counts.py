"""Judges the repeatabilities in the cell of a group or segment.

In an expression such as `([2287] ∧ [121]) ∨ [2350]`, an alternative is in force if its
requirements hold and one of its repeatabilities has something to count. The number is right if it
suits any alternative in force, or if none is.
"""

from collections.abc import Iterable, Iterator

from ediwire._codec.node import Node
from ediwire.ahb._plain.cell import Ruling, in_every_alternative
from ediwire.ahb._plain.condition_truth import Place
from ediwire.ahb._plain.word_findings import Report
from ediwire.ahb.logic import (
    REPEATS,
    Atom,
    Judge,
    One,
    Operation,
    Or,
    Term,
    Truth,
    all_of,
    any_of,
    applies,
    atoms,
    requirement_of,
)
from ediwire.ahb.predicates import Repeat


def repeats_in(ruling: Ruling) -> list[Atom]:
    return [atom for atom in ruling.demands if atom in REPEATS]


def check_repetitions(
    place: Place, report: Report, ruling: Ruling, nodes: list[Node], *, incoming: bool
) -> None:
    """Reports if the number of `nodes`, the row's members of one group, is wrong or in doubt."""
    met, why = _choice([clause.term for clause in ruling.cell], place)
    # How often a Soll or Kann is due by the sender's own facts, no receiver can say.
    senders = incoming and all(clause.status != "Muss" for clause in ruling.cell)
    if met is None and senders and _of_business(why, place):
        # But a row that is there is taken to be in force, so its upper bound holds.
        why = _exceeded(ruling, place)
        met = not why
    if not met:
        if place.case.observer:
            place.case.observer.relies_on_all(nodes[0].layout)
        report.repetitions(place, nodes, ruling, met, list(dict.fromkeys(why)))


def wanted(place: Place, ruling: Ruling, *, incoming: bool) -> Truth:
    """Whether the repeatabilities of a row that is absent ask for it in this group.

    They do not if it is due once for each of something that does not occur, or if it is counted in
    a wider group that has it elsewhere, where the number is then checked.
    """

    def asks(atom: Atom) -> Truth:
        place(atom)
        rule, count = _rule(atom, place), place.counts.get(atom)
        if rule is None or count is None:
            return None
        return not (count.idle or (rule.least and (count.found or count.key)))

    binding = ("Muss", "X") if incoming else ("Muss", "X", "Soll")
    terms = (clause.term for clause in ruling.cell if clause.status in binding)
    return any_of(_in_force(term, place, asks, judge_of_absent(place, ruling)) for term in terms)


def judge_of_absent(place: Place, ruling: Ruling) -> Judge:
    """Make the function that decides conditions on "this SG8" when that row is absent.

    The condition holds if the row is due for each segment that meets it, and there is one.
    """
    met: set[Atom] = set()
    for atom in repeats_in(ruling):
        rule = _rule(atom, place)
        if rule and rule.meets and place(atom) is False:
            met.update(rule.meets)
    return (lambda atom: atom in met or place(atom)) if met else place


def _rule(atom: Term | None, place: Place) -> Repeat | None:
    rule = place.case.book.condition(atom).rule if isinstance(atom, int) else None
    return rule if isinstance(rule, Repeat) else None


def _of_business(why: Iterable[Atom], place: Place) -> bool:
    return all(isinstance(a, int) and place.case.book.condition(a).needs == "business" for a in why)


def _exceeded(ruling: Ruling, place: Place) -> list[Atom]:
    """The repeatabilities whose upper bound is passed, if each alternative has such a one."""
    passed = [
        atom
        for atom, count in place.counts.items()
        if count.most is not None and count.found > count.most
    ]
    everywhere = all(in_every_alternative(c.term, passed.__contains__) for c in ruling.cell)
    return passed if everywhere else []


def _counts(term: Term | None, place: Place) -> bool:
    return any(atom in REPEATS or _rule(atom, place) for atom in atoms(term))


def _in_force(term: Term | None, place: Place, active: Judge, judge: Judge) -> Truth:
    """`active` says whether a repeatability has something to count, `judge` all else."""

    def each(terms: Iterable[Term]) -> Iterator[Truth]:
        return (_in_force(part, place, active, judge) for part in terms)

    if term is None or not _counts(term, place):
        return applies(requirement_of(term, place.case.book.is_demand), judge)
    if not isinstance(term, Operation):
        return active(term)
    if isinstance(term, Or | One):
        return any_of(each(term.terms))
    required = all_of(each(part for part in term.terms if not _counts(part, place)))
    if required is False:
        return False
    counting = any_of(each(part for part in term.terms if _counts(part, place)))
    return all_of((required, counting))


def _choice(terms: Iterable[Term | None], place: Place) -> tuple[Truth, list[Atom]]:
    """Whether the number suits an alternative in force, and the conditions to cite if not."""

    def active(atom: Atom) -> bool:
        place(atom)
        return not (atom in place.counts and place.counts[atom].idle)

    outcomes: list[tuple[Truth, Truth]] = []
    why: list[Atom] = []
    unsure: list[Atom] = []
    for term in terms:
        in_force = _in_force(term, place, active, place)
        if in_force is False:
            continue
        met, blamed = _met(term, place)
        if in_force and met:
            return True, []
        judge = _for_any_repetition(term, place)
        in_force = in_force and _in_force(term, place, active, judge)
        outcomes.append((in_force, met))
        why += blamed
        if in_force is None:
            unsure += (atom for atom in atoms(requirement_of(term)) if judge(atom) is None)
    if all(met for _, met in outcomes):
        return True, []
    if all(met is False for _, met in outcomes) and any(in_force for in_force, _ in outcomes):
        return False, why
    return None, [atom for atom in why if place(atom) is None] + unsure


def _for_any_repetition(term: Term | None, place: Place) -> Judge:
    """A condition on "this SG8" may hold for each that was sent, and not for those that were not.

    It then cannot put a count in force, unless the count is of the segments that meet it.
    """
    meant = {n for atom in atoms(term) if (rule := _rule(atom, place)) for n in rule.meets}

    def judge(atom: Atom) -> Truth:
        return None if atom not in meant and place.rests_on_repetitions(atom) else place(atom)

    return judge


def _met(term: Term | None, place: Place) -> tuple[Truth, list[Atom]]:
    if term is None or not _counts(term, place):
        return True, []
    if not isinstance(term, Operation):
        return (True, []) if place(term) else (place(term), [term])
    if isinstance(term, Or | One):
        return _choice(term.terms, place)
    parts = [*(_met(part, place) for part in term.terms), _shares(term, place)]
    met = all_of(truth for truth, _ in parts)
    return met, [atom for truth, blamed in parts if truth is met for atom in blamed]


def _shares(term: Operation, place: Place) -> tuple[Truth, list[Atom]]:
    """Add up the lower bounds, so that "once for this ID ∧ once for that ID" asks for two."""
    rules = {atom: _rule(atom, place) for atom in place.counts if atom in term.terms}
    shares = {atom: rule.least for atom, rule in rules.items() if rule and rule.share}
    least = sum(shares.values())
    if len(shares) < 2 or any(place.counts[atom].found >= least for atom in shares):
        return True, []
    for atom in shares:
        place.counts[atom] = place.counts[atom]._replace(least=least)
    return False, list(shares)
