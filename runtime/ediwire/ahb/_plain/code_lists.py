"""Looks up the codes that a condition speaks of: in the caller's lists, or in the package's.

What the package's lists can tell depends on their edition. One that is in force decides. Another
one decides by the rows that it has, and leaves a code open that it lacks.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import cache, lru_cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from ediwire._codec.node import Node
from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.evaluate import CodeToLookUp
from ediwire.ahb._plain.list_rows import row_truth, wrong_value
from ediwire.ahb.logic import Truth, any_of
from ediwire.ahb.rules import Condition
from ediwire.code_lists.at_hand import (
    EBD,
    CodeList,
    Tree,
    list_at_hand,
    package_of,
    stages_of,
    tree_at_hand,
)
from ediwire.code_lists.places import TREE_NAME

if TYPE_CHECKING:
    from ediwire.ahb._plain.condition_truth import Case, Place

MORE = "..."
"""A caller puts this into a list to say that the list has further codes."""

_OBIS = re.compile(r"([17])-(0|[1-9]\d?):(\d+\.\d+)\.(0|[1-9]\d?)")
_PLACEHOLDER = re.compile(r"-b:|\.e$")
_LAST_CHANNEL = {"1": 65, "7": 64}
_LAST_TARIFF = 62


def tree_in(segment: Node) -> str | None:
    """The decision tree or list of answers that a segment names beside its code."""
    values = (value for element in segment.elements for value in element)
    return next(filter(TREE_NAME.fullmatch, values), None)


def with_rule(condition: Condition) -> Condition:
    """Earlier releases gave a condition the name of its list in place of a rule."""
    if condition.rule is not None or not condition.code_list or condition.all_codes_of:
        return condition
    name, _, part = condition.code_list.partition(" ")
    if name == EBD:
        return replace(condition, rule=p.Listed(EBD, "is", column="Cluster", values=(part,)))
    return replace(condition, rule=p.Listed(name, chapter=part))


@lru_cache(maxsize=4096)
def lookups_in(rule: p.Predicate | p.Repeat | None) -> tuple[p.Listed, ...]:
    """The parts of a rule that need a code list. None stands inside a path."""
    match rule:
        case p.Listed():
            return (rule,)
        case p.All(parts) | p.Any(parts):
            return tuple(each for part in parts for each in lookups_in(part))
        case p.If(_, inner) | p.Not(inner):
            return lookups_in(inner)
    return ()


def name_of(rule: p.Listed, segment: Node) -> str:
    """What `Facts.code_lists` calls the codes that meet the rule; empty if it has no such name."""
    if rule.list == EBD:
        return " ".join((tree, *rule.values)) if (tree := tree_in(segment)) else ""
    return f"{rule.list} {rule.chapter}" if rule.op == "listed" and rule.chapter else ""


def list_name(condition: Condition, segment: Node) -> str:
    """The name of the list that the checked value must be in, such as `E_0622 Ablehnung`."""
    if condition.all_codes_of:
        return condition.code_list
    rules = lookups_in(condition.rule)
    whole_value = len(rules) == 1 and not (rules[0].code.path or rules[0].code.field.part)
    return name_of(rules[0], segment) if whole_value else ""


def member(value: str, codes: Collection[str]) -> Truth:
    """Tell whether the value is in the list. If a list with `MORE` lacks it, that is unknown."""
    if any(spelling in codes for spelling in spellings(value)):
        return True
    return None if MORE in codes else False


def spellings(value: str) -> Iterable[str]:
    """The value, and for an OBIS code the same with `b` for the channel and `e` for the tariff."""
    found = _OBIS.fullmatch(value)
    if found is None:  # A list's placeholders are no values.
        return () if value == MORE or _PLACEHOLDER.search(value) else (value,)
    medium, channel, quantity, tariff = found.groups()
    channels = [channel, "b"] if int(channel) <= _LAST_CHANNEL[medium] else [channel]
    tariffs = [tariff, "e"] if int(tariff) <= _LAST_TARIFF else [tariff]
    return [f"{medium}-{b}:{quantity}.{e}" for b in channels for e in tariffs]


def in_cluster(clusters: Iterable[str], wanted: str) -> bool:
    """`Ablehnung auf Kopfebene` is also in the cluster `Ablehnung`."""
    return any(f"{each} ".casefold().startswith(f"{wanted} ".casefold()) for each in clusters)


class CallersLists:
    """Looks codes up in the lists that the caller gave in `Facts.code_lists`."""

    def __init__(self, case: "Case") -> None:
        self._facts = case.caller.facts

    def __call__(self, rule: p.Listed, sought: CodeToLookUp) -> Truth:
        name = name_of(rule, sought.segment)
        codes = self._facts.codes_of(name) if name else None
        return None if codes is None else member(sought.code, codes)


class PackagesLists:
    """Looks codes up in the lists that the generated package has for the day of the check."""

    def __init__(self, case: "Case") -> None:
        self._case = case
        self.in_force = True
        """Whether all lookups so far have used the edition that is in force."""
        self.remark = ""
        """What the list says about the last code that was looked up, for a finding."""

    def __call__(self, rule: p.Listed, sought: CodeToLookUp) -> Truth:
        truth = self._in_tree(rule, sought) if rule.list == EBD else self._in_list(rule, sought)
        if truth is None and (name := name_of(rule, sought.segment)):
            return member(sought.code, extract(self._case.book.module, name)) or None
        return truth

    def codes(self, rule: p.Listed, segment: Node) -> Iterator[str]:
        """The codes of the tree or list that a rule looks in, without those past their last day."""
        if rule.list != EBD:
            found = self.list(rule.list)
            yield from (row.code for row in (found.rows if found else ()) if row.code)
        elif tree := self.tree(tree_in(segment)):
            day = self._case.caller.day
            yield from (code.value for code in tree.codes if (code.until or day) >= day)
        yield from sorted(extract(self._case.book.module, name_of(rule, segment)) - {MORE})

    def tree(self, name: str | None) -> Tree | None:
        return _tree(self._case.book.module, name, self._case.caller.day) if name else None

    def list(self, name: str) -> CodeList | None:
        return _list(self._case.book.module, name, self._case.caller.day)

    def _in_tree(self, rule: p.Listed, sought: CodeToLookUp) -> Truth:
        tree = self.tree(tree_in(sought.segment))
        if tree is None:
            return None
        self.in_force &= tree.in_force
        code, where = tree.get(sought.code), f"{tree.name} in {tree.source}"
        if code is None:
            self.remark = f"{where} has no such code"
            unsure = tree.borrowed and self._case.caller.incoming
            return False if tree.in_force and not unsure else None
        if not rule.values or in_cluster(code.clusters, rule.values[0]):
            return True
        if code.clusters and all(code.clusters):
            self.remark = f"{where} has the code in the cluster {' or '.join(code.clusters)}"
            return False
        self.remark = f"{where} gives the code no cluster"
        # A flat list has no clusters. The handbook names one list for yes and another for no.
        return (rule.code.path is None and not tree.name.startswith("E_")) or None

    def _in_list(self, rule: p.Listed, sought: CodeToLookUp) -> Truth:
        found = self.list(rule.list)
        if found is None:
            return None
        self.in_force &= found.in_force
        rows = found.rows_of(sought.code)
        if not rows:
            self.remark = f"{found.source} has no such code"
            foreign = not sought.code.isdigit() and _only_digits(found)
            return False if found.in_force or foreign else None
        key, incoming = self._case.use_case.key, self._case.caller.incoming
        truth = any_of(row_truth(rule, found, row, sought, key, incoming) for row in rows)
        self.remark = f"{found.source} has {rows[0].code} ({rows[0].label}) in chapter"
        self.remark += f" {', '.join(dict.fromkeys(row.chapter for row in rows))}"
        if truth is False and rule.op == "admits-value":
            self.remark += f", and asks for {wrong_value(rule, rows, sought)}"
        return truth


def candidates(place: "Place", number: int) -> list[str]:
    """The package's codes that meet a condition as the value at this place."""
    case, condition = place.case, place.case.book.condition(number)
    rule = condition.rule
    if condition.all_codes_of:
        name, _, chapter = condition.code_list.partition(" ")
        found = PackagesLists(case).list(name)
        own = [row.code for row in (found.rows if found else ()) if row.is_in(chapter)]
        return [*filter(None, own), *sorted(extract(case.book.module, condition.code_list))]
    if rule is None or isinstance(rule, p.Repeat):
        return []
    lists = PackagesLists(case)
    listed = [each for each in lookups_in(rule) if each.op == "has-value" or not each.code.path]
    codes = dict.fromkeys(code for each in listed for code in lists.codes(each, place.node))
    with case.evaluator.looking_up(lists):
        return list(filter(case.evaluator.test(rule, place.node, place.position), codes))


def would_do(codes: Collection[str]) -> str:
    """Name the codes that would be right, for the end of a finding's text."""
    return f"; these would do: {', '.join(codes)}" if codes else ""


def editions_key(module: str, day: date) -> int:
    """Return a key that is equal for days with the same trees and lists, without loading any."""
    return sum(start <= day for start in _starts(module))


@cache
def _starts(module: str) -> frozenset[date]:
    stages = stages_of(package_of(module)).values() if module else ()
    return frozenset(stage.start for each in stages for stage in each)


@lru_cache(maxsize=1024)
def _tree(module: str, name: str, day: date) -> Tree | None:
    first = _first_day(module, EBD)
    found = None if first is None else tree_at_hand(package_of(module), name, max(day, first))
    return replace(found, edition_in_force="") if found and first and day < first else found


@lru_cache(maxsize=256)
def _list(module: str, name: str, day: date) -> CodeList | None:
    first = _first_day(module, name)
    found = None if first is None else list_at_hand(package_of(module), name, max(day, first))
    return replace(found, edition_in_force="") if found and first and day < first else found


def _first_day(module: str, name: str) -> date | None:
    """Before that day the first edition serves, as one that is not in force."""
    stages = stages_of(package_of(module)).get(name) if module else None
    return stages[0].start if stages else None


@lru_cache(maxsize=32)
def _only_digits(codes: CodeList) -> bool:
    """Tell whether all codes are digits, in which case later editions will have no words either."""
    return all(row.code.isdigit() for row in codes.rows if row.code)


def extract(module: str, name: str) -> frozenset[str]:
    """A list from the package's undated extract, which can only tell that a code is right.

    Packages of earlier releases have one, and so do those built with a `code_lists.json`.
    """
    data = extract_module(module)
    return frozenset(data.LISTS.get(name, "").split() if data else ())


@cache
def extract_module(module: str) -> ModuleType | None:
    name = f"{package_of(module)}._code_lists"
    try:
        return import_module(name) if module else None
    except ModuleNotFoundError as error:
        if error.name not in (name, package_of(module)):
            raise
        return None
