"""From a bound handbook to the rules that the runtime checks: cells parsed, conditions fitted."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ediwire.ahb import rules
from ediwire.ahb.logic import (
    REPEATS,
    And,
    Atom,
    Clause,
    One,
    Or,
    Package,
    Status,
    Term,
    Then,
    atoms,
)
from ediwire.ahb.predicates import TIME_CONDITIONS
from ediwire.ahb.rules import UNREADABLE, Cell
from ediwire.code_lists.places import TREE_NAME
from miggen.ahb.binding.condition_sites import sites_of
from miggen.ahb.binding.conditions import Misfit, bind_request, bind_rule, without_its_key
from miggen.ahb.binding.impossible import without_impossible
from miggen.ahb.binding.model import Binding, BoundElement, BoundGroup, BoundSegment, BoundUseCase
from miggen.ahb.binding.repeats import PERIOD, carriers_of
from miggen.ahb.cell_expression import ExpressionError, parse_cell, parse_expression, without_hints
from miggen.ahb.model import Condition
from miggen.mig.model import Segment

_PLAIN: Cell = (Clause("X"),)
_REQUIRED = ("M", "R")


@dataclass(frozen=True, slots=True)
class BoundHandbook:
    """All that is settled about one handbook for one MIG."""

    binding: Binding
    """Every row, with its cell as the handbook prints it."""
    rules: rules.Handbook
    """What the check needs: no hints, and no element that only repeats the MIG."""
    warnings: tuple[str, ...]
    """The cells, packages and conditions that will be undecided, each with its cause."""


def with_rules(binding: Binding) -> BoundHandbook:
    builder = _Builder(binding)
    handbook, impossible = without_impossible(builder.handbook(), binding.guide)
    builder.warnings.update(dict.fromkeys(impossible))
    warnings = tuple(f"{handbook.name}: {warning}" for warning in builder.warnings)
    return BoundHandbook(binding, handbook, warnings)


class _Builder:
    def __init__(self, binding: Binding) -> None:
        self.warnings: dict[str, None] = {}
        self._binding = binding
        self._demands = {
            c.number
            for c in binding.part.conditions
            if c.meaning and c.meaning.demand and c.number not in REPEATS
        }
        self._cited: set[Atom] = set()

    def handbook(self) -> rules.Handbook:
        part, source = self._binding.part, self._binding.source
        name = f"{part.message_type} AHB {source.version} of {source.edition}"
        # In this order: use cases cite packages, and both cite conditions.
        use_cases = tuple(map(self._use_case, self._binding.use_cases))
        packages = self._packages()
        periods = carriers_of(PERIOD, sites_of(self._binding.guide)) if packages else ()
        return rules.Handbook(name, self._conditions(), packages, use_cases, periods)

    def _warn(self, page: int | None, text: str) -> None:
        self.warnings[f"page {page}: {text}" if page else text] = None

    def _use_case(self, bound: BoundUseCase) -> rules.UseCase:
        key = bound.use_case.key
        children = tuple(map(self._entry, bound.children))
        unb = next((self._elements(s) for s in bound.envelope if s.segment.tag == "UNB"), ())
        rows = dict.fromkeys(row.row for row in self._binding.unbound if key in row.use_cases)
        return rules.UseCase(key, bound.use_case.name, children, unb, bound.outline, tuple(rows))

    def _entry(self, bound: BoundSegment | BoundGroup) -> rules.Segment | rules.Group:
        if isinstance(bound, BoundGroup):
            cell = self._cell(bound.expression, bound.page)
            return rules.Group(
                bound.group.opening.nr, cell, tuple(map(self._entry, bound.children))
            )
        segment = bound.segment
        # Where only the elements of a segment have cells, the MIG says whether it is due.
        status = bound.expression or ("Muss" if segment.status in _REQUIRED else "Kann")
        cell, on_time = self._split_time_demands(self._cell(status, bound.page), segment)
        return rules.Segment(segment.nr, cell, self._elements(bound) + on_time)

    def _split_time_demands(
        self, cell: Cell, segment: Segment
    ) -> tuple[Cell, tuple[rules.Element, ...]]:
        """Moves a demand in a DTM's own row, as in `Muss [495]`, to the element with its time."""
        times = [(at, part) for at, part, _, element in segment.positions() if element.id == "2380"]
        if not times or len(cell) != 1:
            return cell, ()
        status, term = cell[0].status, cell[0].term
        parts = term.terms if isinstance(term, And | Then) else () if term is None else (term,)
        demands = [part for part in parts if part in self._demands]
        if not demands:
            return cell, ()
        rest = _all([part for part in parts if part not in demands])
        element = rules.Element("2380", tuple(times), (Clause("Kann", _all(demands)),))
        return (Clause(status, rest),), (element,)

    def _elements(self, bound: BoundSegment) -> tuple[rules.Element, ...]:
        return tuple(filter(None, (self._element(each, bound.segment) for each in bound.elements)))

    def _element(self, bound: BoundElement, segment: Segment) -> rules.Element | None:
        """Returns an element's rules, or `None` if they only repeat the MIG and name no tree."""
        cell = self._cell(bound.expression, bound.page)
        mandatory = all(_always_there(segment, place) for place in bound.places)
        if mandatory and _offers_hint(bound.expression):
            # In `X [501] ⊻ [108]` the hint is all that is said of the values for which [108] is
            # false, and the MIG leaves no way to omit them.
            cell = (*cell, Clause("Kann"))
        codes = {
            code.value: self._cell(code.expression, code.page) or _PLAIN for code in bound.codes
        }
        listed = {code.value for code in bound.element.codes}
        if (
            all(clause.term is None for clause in cell)
            and all(each == _PLAIN for each in codes.values())
            and (not codes or (codes.keys() == listed and not bound.element.open_codes))
            and mandatory
            and not any(map(TREE_NAME.fullmatch, codes))
        ):
            return None
        return rules.Element(bound.element.id, bound.places, cell, codes)

    def _cell(self, text: str, page: int | None) -> Cell:
        if not text:
            return ()
        try:
            clauses = parse_cell(text)
        except ExpressionError as error:
            self._warn(page, f"{error}; the row will be undecided")
            return (Clause(_strictest(text), UNREADABLE),)
        cell = tuple(map(_evaluable, clauses))
        self._cited.update(atom for clause in cell for atom in atoms(clause.term))
        return cell

    def _packages(self) -> dict[int, Term | None]:
        defined = {package.name: package for package in self._binding.part.packages}
        found = {}
        for number in sorted({a.number for a in self._cited if isinstance(a, Package)}):
            package = defined.get(f"{number}P")
            # 1P is the standard package, which has no precondition in any handbook.
            if package is None and number != 1:
                self._warn(None, f"package {number}P is cited and not defined")
                continue
            term = self._precondition(package.expression, package.page) if package else None
            self._cited.update(atoms(term))
            found[number] = term
        return found

    def _precondition(self, text: str, page: int | None) -> Term | None:
        try:
            term = without_hints(parse_expression(text)) if text else None
            if any(isinstance(atom, Package) for atom in atoms(term)):
                raise ExpressionError(f"the precondition {text!r} cites a package")
        except ExpressionError as error:
            self._warn(page, f"{error}; the package will be undecided")
            return UNREADABLE
        return term

    def _conditions(self) -> dict[int, rules.Condition]:
        for name in sorted(a for a in self._cited if isinstance(a, str)):
            if name not in TIME_CONDITIONS:
                self._warn(None, f"the time condition [{name}] is unknown and will be undecided")
        conditions = sorted(self._binding.part.conditions, key=lambda each: each.number)
        return {c.number: self._condition(c) for c in conditions if c.number in self._cited}

    def _condition(self, condition: Condition) -> rules.Condition:
        meaning, rule = condition.meaning, None
        if meaning is not None and meaning.rule is not None:
            try:
                rule = bind_rule(meaning.rule, self._binding.guide)
            except Misfit as misfit:
                rule = without_its_key(meaning.rule, self._binding.guide)
                verb = "may" if rule else "will"
                self._warn(condition.page, f"[{condition.number}] {verb} be undecided: {misfit}")
        return rules.Condition(
            rule,
            needs=(meaning.needs or "") if meaning else "",
            demand=bool(meaning and meaning.demand),
            page=condition.page if rule is None else None,
            wording=condition.wording,
            source=meaning.source if meaning else "",
            code_list=meaning.code_list if meaning else "",
            all_codes_of=meaning.all_codes_of if meaning else "",
            request=bind_request(meaning.request) if meaning and meaning.request else None,
            english=condition.english,
        )


def _always_there(segment: Segment, place: tuple[int, int]) -> bool:
    for position, component, composite, element in segment.positions():
        if (position, component) == place:
            return element.status in _REQUIRED and (not composite or composite.status in _REQUIRED)
    return False


def _all(terms: Sequence[Term]) -> Term | None:
    return And(*terms) if len(terms) > 1 else next(iter(terms), None)


def _evaluable(clause: Clause) -> Clause:
    """Removes a clause's hints.

    A Soll that has only hints becomes a Kann, since nothing then says when it is due.
    """
    term = without_hints(clause.term)
    only_hinted = clause.status == "Soll" and clause.term is not None and term is None
    return Clause("Kann" if only_hinted else clause.status, term)


def _offers_hint(text: str) -> bool:
    """Tells whether one of the cell's alternatives is nothing but hints."""
    try:
        terms = [clause.term for clause in parse_cell(text)]
    except ExpressionError:
        return False
    choices = (term for term in terms if isinstance(term, Or | One))
    return any(without_hints(part) is None for choice in choices for part in choice.terms)


def _strictest(text: str) -> Status:
    if re.search(r"\b(Muss|M|X)\b", text):
        return "Muss"
    return "Soll" if re.search(r"\b(Soll|S)\b", text) else "Kann"
