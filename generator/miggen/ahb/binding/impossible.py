"""Finds the cells that no message could obey, and leaves them undecided.

Such a cell is misprinted, or we have misread one of its conditions. Either way it must not turn
a message away.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from functools import cache
from math import prod

from ediwire.ahb import predicates as p
from ediwire.ahb import rules
from ediwire.ahb.logic import (
    And,
    Atom,
    Clause,
    One,
    Operation,
    Or,
    Package,
    Term,
    Then,
    Truth,
    all_of,
    any_of,
    applies,
    atoms,
    requirement_of,
)
from ediwire.ahb.rules import UNREADABLE, Cell
from miggen.ahb.binding.condition_sites import Site, sites_of
from miggen.mig.model import Guide

Row = rules.Segment | rules.Group


def without_impossible(handbook: rules.Handbook, guide: Guide) -> tuple[rules.Handbook, list[str]]:
    """Returns the handbook with its impossible cells made undecided, and a warning for each."""
    search = _Search(handbook, guide)
    use_cases = tuple(map(search.use_case, handbook.use_cases))
    warnings = [
        f"use case {', '.join(keys)}: {text}; it will be undecided"
        for text, keys in search.found.items()
    ]
    return replace(handbook, use_cases=use_cases), warnings


class _Search:
    def __init__(self, handbook: rules.Handbook, guide: Guide) -> None:
        self.found: dict[str, dict[str, None]] = {}
        """The use cases by fault."""
        self._handbook = handbook
        self._sites = {site.segment.nr: site for site in sites_of(guide)}
        self._key = ""
        self._listed: dict[int, rules.Segment] | None = None

    def use_case(self, case: rules.UseCase) -> rules.UseCase:
        self._key = case.key
        complete = not (case.outline or case.unbound)
        self._listed = {row.nr: row for row in _segments(case.children)} if complete else None
        children = tuple(map(self._row, case.children))
        return rules.UseCase(case.key, case.name, children, case.unb, case.outline, case.unbound)

    def _row(self, row: Row) -> Row:
        site = self._sites[row.nr]
        cell = self._checked(row.cell, site, self._row_fault(row, site))
        if isinstance(row, rules.Group):
            return rules.Group(row.nr, cell, tuple(map(self._row, row.children)))
        return rules.Segment(row.nr, cell, tuple(self._element(e, site) for e in row.elements))

    def _checked(self, cell: Cell, site: Site, fault: str) -> Cell:
        if not fault:
            return cell
        segment = site.segment
        text = f"no message can obey {segment.tag} (Nr {segment.nr}): {fault}"
        self.found.setdefault(text, {})[self._key] = None
        return tuple(Clause(clause.status, UNREADABLE) for clause in cell)

    def _rule(self, atom: Term | None) -> p.Predicate | p.Repeat | None:
        condition = self._handbook.conditions.get(atom) if isinstance(atom, int) else None
        return condition.rule if condition else None

    # Groups and segments

    def _row_fault(self, row: Row, site: Site) -> str:
        for clause in row.cell:
            for together in _ways(clause.term):
                if fault := self._count_fault(together, site):
                    return f"in {clause}, {fault}"
            if clause.status == "Muss" and len(row.cell) == 1 and self._forbids(clause.term, site):
                return f"{clause} asks for it only as long as it is absent"
        return ""

    def _count_fault(self, together: Sequence[Atom], site: Site) -> str:
        bounds: dict[int, list[p.Repeat]] = {}
        for rule in map(self._rule, together):
            if isinstance(rule, p.Repeat) and (depth := _depth(rule, site)) is not None:
                if rule.least > (room := _room(site, depth)):
                    return f"it occurs at least {rule.least} times and the MIG allows {room}"
                if not (rule.when or rule.only):
                    bounds.setdefault(depth, []).append(rule)
        for same in bounds.values():
            least = max(rule.least for rule in same)
            if any(rule.most is not None and rule.most < least for rule in same):
                return "the repeatabilities contradict each other"
        return ""

    def _forbids(self, term: Term | None, site: Site) -> bool:
        """Tells whether the requirement is false as soon as the row's own segment is there."""

        def once_sent(atom: Atom) -> Truth:
            match self._rule(atom):
                case p.Not(p.Present(p.Path((step,), within), 1, False, ())):
                    own = step.nrs == (site.segment.nr,) and within not in ("segment", "own")
                    return False if own and _always(step, site) else None
            return None

        return applies(requirement_of(term), once_sent) is False

    # Elements

    def _element(self, element: rules.Element, site: Site) -> rules.Element:
        if not any(c.term for cell in (element.cell, *element.codes.values()) for c in cell):
            return element
        name = f"DE{element.id}"
        cell = self._checked(element.cell, site, self._value_fault(element.cell, name))
        fault = self._package_fault(element, site) or self._code_fault(element, site)
        codes = {
            code: self._checked(each, site, fault and f"in {name}, {fault}")
            for code, each in element.codes.items()
        }
        return rules.Element(element.id, element.places, cell, codes)

    def _value_fault(self, cell: Cell, name: str) -> str:
        for clause in cell:
            ways = [[self._rule(atom) for atom in way] for way in _ways(clause.term)]
            if all(_no_value(list(_value_tests(way))) for way in ways):
                return f"no value of {name} meets {clause}"
        return ""

    def _package_fault(self, element: rules.Element, site: Site) -> str:
        asked: Counter[int] = Counter()
        for cell in element.codes.values():
            cited = {atom for clause in cell for atom in atoms(clause.term)}
            asked.update({atom.number: atom.least for atom in cited if isinstance(atom, Package)})
        # As at run time, the widest scope is the outermost group around the row.
        depth = min(1, len(site.groups) - site.opens)
        room = _room(site, depth) * len(element.places)
        for number, least in asked.items():
            if least > room:
                return f"package {number}P asks for {least} codes and the MIG has room for {room}"
        return ""

    def _code_fault(self, element: rules.Element, site: Site) -> str:
        required = any(
            (at, component) == element.places[0]
            and each.status in "MR"
            and (composite is None or composite.status in "MR")
            for at, component, composite, each in site.segment.positions()
        )
        terms = (requirement_of(c.term) for cell in element.codes.values() for c in cell)
        if required and element.codes and all(applies(t, self._fixed) is False for t in terms):
            return "the conditions of all codes need what the use case does not have"
        return ""

    def _fixed(self, atom: Atom) -> Truth:
        """Returns the truth that a condition has in every message, or `None` if it can vary."""
        if isinstance(atom, Package):
            packages = self._handbook.packages
            known = atom.number in packages
            return applies(requirement_of(packages[atom.number]), self._fixed) if known else None
        return self._constant(self._rule(atom))

    def _constant(self, rule: p.Predicate | p.Repeat | None) -> Truth:
        match rule:
            case p.Present(path):
                return None if all(map(self._sendable, path.steps)) else False
            case p.Not(inner):
                return None if (truth := self._constant(inner)) is None else not truth
            case p.All(parts):
                return all_of(map(self._constant, parts))
            case p.Any(parts):
                return any_of(map(self._constant, parts))
        return None

    def _sendable(self, step: p.Step) -> bool:
        if self._listed is None or not step.nrs:
            return True
        return any(
            all(_admits(element, test) for element in row.elements for test in step.where)
            for nr in step.nrs
            if (row := self._listed.get(nr))
        )


def _segments(rows: Sequence[Row]) -> Iterator[rules.Segment]:
    for row in rows:
        yield from _segments(row.children) if isinstance(row, rules.Group) else (row,)


def _admits(element: rules.Element, test: p.Predicate) -> bool:
    if not (isinstance(test, p.Value) and test.op == "in" and element.codes) or test.field.part:
        return True
    return test.field.positions != element.places or not element.codes.keys().isdisjoint(
        test.values
    )


def _always(step: p.Step, site: Site) -> bool:
    """Tells whether each segment that the MIG allows at the site passes the step's tests."""
    codes = {
        (at, component): {code.value for code in element.codes}
        for at, component, _, element in site.segment.positions()
        if element.codes and not element.open_codes and element.status in "MR"
    }
    return all(
        isinstance(test, p.Value)
        and test.op == "in"
        and any(at in codes and codes[at] <= set(test.values) for at in test.field.positions)
        for test in step.where
    )


@cache
def _ways(term: Term | None) -> tuple[tuple[Atom, ...], ...]:
    """Returns up to 64 alternatives of a term, each as the atoms that must hold together."""
    if not isinstance(term, Operation):
        return ((),) if term is None else ((term,),)
    if isinstance(term, Or | One):
        return tuple(way for part in term.terms for way in _ways(part))
    assert isinstance(term, And | Then)
    ways: tuple[tuple[Atom, ...], ...] = ((),)
    for part in term.terms:
        ways = tuple(way + more for way in ways for more in _ways(part))
        if len(ways) > 64:
            return ((),)
    return ways


def _depth(rule: p.Repeat, site: Site) -> int | None:
    """Counts the site's groups that lie outside the rule's scope.

    It returns `None` if the scope is not a group around the site.
    """
    around = site.groups[: len(site.groups) - site.opens]
    if rule.per is None and rule.within in ("group", "message"):
        return len(around) if rule.within == "group" else 0
    for depth, group in enumerate(around, 1):
        if group.opening.nr in rule.per.steps[0].nrs if rule.per else group.tag == rule.within:
            return depth
    return None


def _room(site: Site, depth: int) -> int:
    """Returns how often the MIG lets the segment occur within the group at this depth."""
    return site.segment.max * prod(group.max for group in site.groups[depth:])


def _value_tests(found: Sequence[p.Predicate | p.Repeat | None]) -> Iterator[p.Value]:
    for rule in found:
        if isinstance(rule, p.All):
            yield from _value_tests(rule.of)
        elif isinstance(rule, p.Value) and not (rule.field.positions or rule.field.part):
            yield rule


def _no_value(tests: Sequence[p.Value]) -> bool:
    """Tells whether no value can pass all tests.

    That is so if they ask for two kinds of ID, two constants, or a number in an empty range.
    """
    for op in ("in", "length"):
        if (sets := [set(t.values) for t in tests if t.op == op]) and not set.intersection(*sets):
            return True
    kinds = [set(t.values) for t in tests if t.op == "is" and t.values[0].endswith("-id")]
    if kinds and not set.intersection(*kinds):
        return True
    try:
        lows = [(Decimal(t.values[0]), t.op == ">") for t in tests if t.op in (">", ">=", "=")]
        highs = [(Decimal(t.values[0]), t.op == "<") for t in tests if t.op in ("<", "<=", "=")]
    except InvalidOperation:  # Times.
        return False
    return any(
        low > high or (low == high and (above or below))
        for low, above in lows
        for high, below in highs
    )
