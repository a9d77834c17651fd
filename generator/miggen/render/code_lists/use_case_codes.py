"""The answer codes that a use case may carry, and the words on where a field's codes are."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ediwire.ahb._plain.answer_codes import codes_for, trees_of
from ediwire.ahb._plain.code_lists import lookups_in
from ediwire.ahb.logic import atoms
from ediwire.ahb.rules import Cell
from ediwire.code_lists.at_hand import EBD, in_words
from ediwire.code_lists.places import CODE_ELEMENTS, LISTS_BY_ELEMENT, STATUS_ELEMENT
from miggen.base.kinds import KINDS
from miggen.ebd.model import Ebd
from miggen.plan.structure import part_of, slots_of
from miggen.render.code_lists.list_module import class_of
from miggen.render.code_lists.stages import Stage, stages_in
from miggen.render.code_lists.tree_module import classes_of
from miggen.render.package import Package
from miggen.use_cases.model import UseCaseModule, Value

_MOST_NAMED = 4
"""A field's docstring names up to this many trees."""

_LABELS = {
    "Artikel": "Artikel",
    "Konfigurationen": "[Pp]rodukt-Code|Produkteigenschaft",
    "Ländercodes": "Länder",
    "OBIS": "OBIS",
}
"""How a MIG labels an element that takes the codes of a list that no condition cites."""


class Answers(NamedTuple):
    """What `CODES` of one use case is made of."""

    module: str
    """The EBD's module in `code_lists`."""
    codes: dict[str, str]
    """By their tree, with spaces between."""
    doc: str


class HandbookCodes:
    """The trees and lists that go with one handbook: those of the last format version it is in."""

    def __init__(self, plan: UseCaseModule, package: Package) -> None:
        self._rules = plan.book.rules
        own = dict(_own_stages(plan, package))
        self._stages = {name: stages[-1] for name, stages in own.items()}
        self._editions = {
            stage.module: set(classes_of(stage.model))
            for stage in own.get(EBD, ())
            if isinstance(stage.model, Ebd)
        }
        ebd = self._stages.get(EBD)
        self._trees = classes_of(ebd.model) if ebd and isinstance(ebd.model, Ebd) else {}

    def answers(self, plan: UseCaseModule) -> Answers | None:
        """`None` if the use case names no tree, or no EBD is at hand."""
        case = next(each for each in self._rules.use_cases if each.key == plan.key)
        cited = trees_of(case)
        if not cited or EBD not in self._stages:
            return None
        codes = {}
        for name in filter(self._trees.__contains__, cited):
            clusters = {each.code: each.clusters for each in self._trees[name].members}
            codes[name] = " ".join(codes_for(self._rules, case, name, clusters))
        stage = self._stages[EBD]
        doc = f"The answer codes that this use case may carry, by the {_edition(stage)}."
        if lacking := [name for name in cited if name not in codes]:
            doc += f" That gives no codes for {', '.join(lacking)}."
        return Answers(stage.module, {name: text for name, text in codes.items() if text}, doc)

    def editions_with(self, trees: Sequence[str]) -> dict[str, list[str]]:
        """Those of the trees that have a class, by the module of each EBD in force with it."""
        found = {name: [t for t in trees if t in held] for name, held in self._editions.items()}
        return {name: own for name, own in found.items() if own}

    def where(self, value: Value) -> list[str]:
        """Sentences on where the codes for a field are."""
        slot = next(slots_of(part_of(value.source)))
        element = slot.source
        is_open_status = element.id == STATUS_ELEMENT and not slot.codes
        if element.id in CODE_ELEMENTS or is_open_status:
            names = [f"`ebd.{name}`" for name in value.trees if name in self._trees]
            if len(names) > _MOST_NAMED:
                return ["Its codes are in `CODES`; `ebd` has each of their trees."]
            return [f"Its codes are in `CODES`, from {' or '.join(names)}."] if names else []
        possible = () if value.local else LISTS_BY_ELEMENT.get(element.id, ())
        by_label = (
            name for name in possible if re.search(_LABELS[name], element.label or element.name)
        )
        stages = map(self._stages.get, dict.fromkeys((*self._lists(value.cell), *by_label)))
        return [
            f"Its codes are in `{stage.model.kind}.{class_of(stage.model.kind)}`,"
            f" by {_edition(stage)}."
            for stage in stages
            if stage and not isinstance(stage.model, Ebd)
        ]

    def _lists(self, cell: Cell) -> Iterator[str]:
        """The lists in which the cell's conditions look up the value itself."""
        numbers = (a for clause in cell for a in atoms(clause.term) if isinstance(a, int))
        for condition in filter(None, map(self._rules.conditions.get, numbers)):
            if condition.all_codes_of:
                yield condition.code_list.partition(" ")[0]
            for each in lookups_in(condition.rule):
                if each.op == "has-value" or not each.code.path:
                    yield each.list


def _own_stages(plan: UseCaseModule, package: Package) -> Iterator[tuple[str, list[Stage]]]:
    """A handbook that the calendar lacks is taken to be the newest."""
    key, version = (plan.module.message_type, plan.module.version), plan.book.binding.source.version
    in_force = [
        fv
        for fv in package.calendar.format_versions
        if any(ahb.has_version(version) for ahb in fv.handbooks_for(*key))
    ]
    for name, stages in stages_in(package).items():
        if own := [each for each in stages if each.format_version in in_force or not in_force]:
            yield name, own


def _edition(stage: Stage) -> str:
    """Such as `OBIS 2.5b (2.5c is in force)`."""
    source = stage.model.source
    by = source.transcribed.by if source.transcribed else ""
    return in_words(KINDS[stage.model.kind].name, source.version, stage.version_in_force, by)
