"""The docstrings of a use case's module: where a value stands, its format, and when it is due."""

import re

from ediwire.ahb._plain.conditions.in_english import NEEDS, describe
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
    atoms,
    requirement_of,
    spell,
)
from ediwire.ahb.predicates import TIME_CONDITIONS
from ediwire.ahb.rules import Cell
from miggen.plan.structure import Bundle, Moment, Repeat, Slot, part_of, slots_of
from miggen.plan.values import format_of
from miggen.render.code_lists.use_case_codes import HandbookCodes
from miggen.use_cases.annotations import chain, day_starts
from miggen.use_cases.cells import Cells
from miggen.use_cases.model import Attribute, Entry, Value

_LONGEST = 300
"""An expression whose English is longer is given by its numbers, which are explained after it."""
_MANY = 999
"""A limit from here on means "any number"."""
_STATUSES = {"Muss": "Required", "X": "Required", "Soll": "Expected"}
_DAYS = {
    0: "A date stands for midnight German time, and `edi_energy.german_day` gives it back.",
    6: "A date stands for 06:00 German time, and `edi_energy.gas_day` gives it back.",
    "recipient": (
        "A date stays a date until `message` knows the recipient's sector."
        " `edi_energy.german_day` or `gas_day` gives the day of a time."
    ),
}
_FILLED = {"number": "A new number by default.", "created": "The present time by default."}
_ITEMS = re.compile(r"(?i)nummer|position|\bid\b|adresse|code")


def place_of(entry: Entry) -> str:
    """Describes an entry's place, as in `Kunde des Lieferanten: SG12 NAD+Z09, Nr 455.`"""
    node = entry.node
    group = f"{node.source.tag} " if node.is_group else ""
    return f"{node.source.name}: {group}{entry.label}, Nr {node.segment.nr}."


class Docs:
    """Words the attributes of one handbook's modules."""

    def __init__(self, cells: Cells, codes: HandbookCodes) -> None:
        self.codes = codes
        self._cells = cells
        self._worded: dict[tuple[Cell, bool], list[str]] = {}

    def of(self, attribute: Attribute) -> str:
        steps = chain(attribute)
        last = steps[-1]
        sentences = _what_it_is(steps)
        if isinstance(last, Value) and last.role:
            return " ".join([*sentences, _FILLED[last.role]])
        due = next((each for each in steps if not each.required), None)
        if isinstance(attribute, Entry) and attribute.implied:
            sentences.append("Optional: `message` fills in the ID and its agency.")
        elif due is None:
            sentences.append("Required.")
        for each in steps:
            sentences += self._cell(each.cell, each is due)
            if isinstance(each, Entry) and each.listed and each.node.source.max < _MANY:
                sentences.append(f"At most {each.node.source.max}.")
        if isinstance(last, Value):
            sentences += self.codes.where(last)
        if (hour := day_starts(attribute)) is not None:
            sentences.append(_DAYS[hour])
        return " ".join(dict.fromkeys(sentences))

    def _cell(self, cell: Cell, says_when: bool) -> list[str]:
        if (cell, says_when) not in self._worded:
            when = ([*map(self._when, cell)] or ["Optional."]) if says_when else []
            how = [self._rule(atom) for clause in cell[:1] for atom in self._demands(clause.term)]
            self._worded[cell, says_when] = [*when, *filter(None, how)]
        return self._worded[cell, says_when]

    def _when(self, clause: Clause) -> str:
        term = requirement_of(clause.term, self._cells.is_demand)
        status = _STATUSES.get(clause.status, "Optional" if term is None else "Allowed")
        if term is None:
            counted = status == "Required" and clause.term is not None
            return "Required as often as its count comes to." if counted else f"{status}."
        words = self._term(term, nested=False)
        if len(words) > _LONGEST and isinstance(term, Operation):
            meanings = "; ".join(map(self._atom, dict.fromkeys(atoms(term))))
            return f"{status} if the AHB's conditions {spell(term)} hold. They are: {meanings}."
        return f"{status} if {words}."

    def _term(self, term: Term, *, nested: bool) -> str:
        if not isinstance(term, Operation):
            return self._atom(term)
        word = " or " if isinstance(term, Or | One) else " and "
        text = word.join(self._term(part, nested=True) for part in term.terms)
        text = f"either {text}" if isinstance(term, One) else text
        return f"({text})" if nested else text

    def _atom(self, atom: Atom) -> str:
        if isinstance(atom, Package):
            term = requirement_of(self._cells.handbook.packages.get(atom.number))
            return self._term(term, nested=True) if term else f"package [{atom}] applies"
        if isinstance(atom, str):
            rule = TIME_CONDITIONS.get(atom)
            return describe(rule) if rule else f"[{atom}] holds"
        condition = self._cells.handbook.conditions.get(atom)
        if condition and condition.english:
            return f"{condition.english} [{atom}]"
        if condition and condition.rule is not None:
            return f"{describe(condition.rule)} [{atom}]"
        needs = condition and (condition.source or NEEDS.get(condition.needs))
        return f"[{atom}] holds" + (f" (it takes {needs} to know)" if needs else "")

    def _demands(self, term: Term | None) -> list[Atom]:
        """Returns the demands that hold in every alternative of a term."""
        if isinstance(term, And | Then):
            conditional = isinstance(term, Then) and requirement_of(term, self._cells.is_demand)
            return [] if conditional else [a for part in term.terms for a in self._demands(part)]
        if term is None or isinstance(term, Operation):
            return []
        return [term] if self._cells.is_demand(term) else []

    def _rule(self, atom: Atom) -> str:
        condition = self._cells.handbook.conditions.get(atom) if isinstance(atom, int) else None
        if self._cells.rule_of(atom) is None and not (condition and condition.english):
            return f"See the AHB's [{atom}]."
        words = self._atom(atom)
        return f"{words[0].upper()}{words[1:]}."


def _what_it_is(steps: list[Attribute]) -> list[str]:
    """Where groups hold only one thing, that thing comes first and the outermost group last."""
    entries = [each for each in steps if isinstance(each, Entry)]
    sentences = [place_of(entries[-1])] if entries else []
    if isinstance(last := steps[-1], Value):
        sentences += [_element(last, named=not entries), *_form(last)]
    if len(entries) > 1:
        sentences.append(f"It is the only content of {place_of(entries[0])}")
    return sentences


def _element(value: Value, *, named: bool) -> str:
    element = next(slots_of(part_of(value.source))).source
    where = f"{value.label} " if named else ""
    if element.id == "2380":
        return f"{where}DE2380."
    return f"{where}DE{element.id} {element.label or element.name}."


def _form(value: Value) -> list[str]:
    part = part_of(value.source)
    if isinstance(part, Moment):
        return [f"Format {' or '.join(value.formats)}."]
    first = next(slots_of(part))
    sentences = [] if value.local else [f"Format {format_of(first.source)}."]
    if isinstance(part, Repeat):
        relation = "continue one another" if _continues(part.items[0]) else "each stand alone"
        sentences.append(f"Up to {len(part.items)} values, which {relation}.")
    return sentences


def _continues(item: Slot | Moment | Bundle | Repeat) -> bool:
    """Tells whether repeated values are one running text.

    They are not if the guide calls them numbers, IDs or the like.
    """
    return isinstance(item, Slot) and item.kind == "text" and not _ITEMS.search(item.source.label)
