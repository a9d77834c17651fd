"""Which answer codes a use case may carry, and the check of a code that no condition has judged.

Most handbooks only name the tree. A receiver then takes any code. A sender is held to the tree, and
to the answer that the use case's name gives: a "Bestätigung" carries no rejection.
"""

import re
from collections.abc import Collection, Iterator, Mapping

from ediwire._codec.node import Node
from ediwire.ahb import predicates as p
from ediwire.ahb._plain.code_lists import (
    PackagesLists,
    in_cluster,
    lookups_in,
    member,
    with_rule,
    would_do,
)
from ediwire.ahb._plain.condition_truth import Case, Place
from ediwire.ahb._plain.conditions.value_tests import check_for
from ediwire.ahb._plain.rows import Row
from ediwire.ahb._plain.word_findings import Report
from ediwire.ahb.logic import Atom, Truth, all_of, any_of, atoms, satisfied
from ediwire.ahb.rules import Cell, Element, Handbook, Segment, UseCase, segment_rows
from ediwire.code_lists.at_hand import Tree
from ediwire.code_lists.places import CODE_ELEMENTS, TREE_NAME

_YES, _NO = ("Zustimmung",), ("Ablehnung", "Abweisung")
_RULED_OUT = {r"Bestätigung|Zustimmung": _NO, r"Ablehnung|Abweisung": _YES}
"""The clusters that a use case cannot carry, by the first word of its name."""


def says_yes(words: str) -> bool | None:
    """Whether the name of a use case or a cluster accepts or rejects; `None` if it does neither."""
    words = re.sub(r"^(?:Strom|Gas) ", "", words)
    ruled_out = next((some for word, some in _RULED_OUT.items() if re.match(word, words)), None)
    return None if ruled_out is None else ruled_out == _NO


def trees_of(use_case: UseCase) -> list[str]:
    """The decision trees and flat lists that the use case names."""
    return list(
        dict.fromkeys(tree for each in segment_rows(use_case.children) for tree in _trees(each))
    )


def codes_for(
    handbook: Handbook, use_case: UseCase, tree: str, clusters: Mapping[str, Collection[str]]
) -> list[str]:
    """Return those of a tree's codes that a sender may use in the use case.

    `clusters` gives the tree's codes, each with its clusters.
    """
    elements = [
        next((each for each in segment.elements if each.id in CODE_ELEMENTS), None)
        for segment in segment_rows(use_case.children)
        if tree in _trees(segment)
    ]
    return [
        code
        for code in clusters
        if any(_may_carry(handbook, use_case, each, tree, code, clusters) for each in elements)
    ]


def check_answer(case: Case, report: Report, segment: Node, row: Row) -> None:
    """Reports a sender's code that the use case may not carry, and anyone's that has expired."""
    assert row.answer_at and row.tree_at
    value, name = segment.value(*row.answer_at), segment.value(*row.tree_at)
    tree = PackagesLists(case).tree(name) if value and TREE_NAME.fullmatch(name) else None
    if case.observer and value and name:
        case.observer.relies_on(segment)
    if tree is None:
        return
    place, code = Place(case, segment, None, row.answer_at, value), tree.get(value)
    where = f"{name} in {tree.source}"
    held_to_tree = not case.caller.incoming and not _is_listed_elsewhere(case, row, name, value)
    if held_to_tree and (objection := _objection(case, row, tree, value)):
        text, right = objection
        report.answer_code(place, f"{where} {text}", right)
        if code is not None:
            return
    if code is not None and _has_expired(tree, value, case):
        report.expired_code(place, f"{where} gives {code.until} as its last day of use")


def _objection(case: Case, row: Row, tree: Tree, value: str) -> tuple[str, Truth] | None:
    """Say why a sender may not use this code, with `False`, or `None` if that is not certain."""
    code, fitting = tree.get(value), _fitting(case, tree)
    current = [each for each in fitting if not _has_expired(tree, each, case)]
    if code is None and (tree.in_force or not _cites_tree(case, row)):
        return f"has no such code{would_do(current)}", False if tree.in_force else None
    if code is not None and fitting and value not in fitting and not _cites_tree(case, row):
        clusters = " or ".join(code.clusters)
        return f"has the code in the cluster {clusters}{would_do(current)}", False
    return None


def _has_expired(tree: Tree, value: str, case: Case) -> bool:
    code = tree.get(value)
    return code is not None and code.until is not None and code.until < case.caller.day


def _fitting(case: Case, tree: Tree) -> list[str]:
    handbook, use_case = case.book.handbook, case.use_case
    key = (use_case, tree)
    if key not in case.book.answer_codes:
        clusters = {code.value: code.clusters for code in tree.codes}
        case.book.answer_codes[key] = codes_for(handbook, use_case, tree.name, clusters)
    return case.book.answer_codes[key]


def _is_listed_elsewhere(case: Case, row: Row, tree: str, value: str) -> bool:
    """Tell whether the handbook itself lists the code, or the caller's list for the tree does."""
    if any(row.answer_at in each.places and value in each.codes for each in row.elements):
        return True
    names = () if case.caller.silent else (tree, *(f"{tree} {each}" for each in _YES + _NO))
    return any(member(value, case.caller.facts.codes_of(name) or ()) for name in names)


def _cites_tree(case: Case, row: Row) -> bool:
    cells = (e.ruling.cell for e in row.elements if e.ruling and row.answer_at in e.places)
    return any(lookups_in(rule) for cell in cells for rule in _rules(case.book.handbook, cell))


def _rules(handbook: Handbook, cell: Cell) -> Iterator[p.Predicate | p.Repeat | None]:
    return (_rule(handbook, atom) for clause in cell for atom in atoms(clause.term))


def _rule(handbook: Handbook, atom: Atom) -> p.Predicate | p.Repeat | None:
    condition = handbook.conditions.get(atom) if isinstance(atom, int) else None
    return with_rule(condition).rule if condition else None


def _trees(segment: Segment) -> list[str]:
    return [code for each in segment.elements for code in each.codes if TREE_NAME.fullmatch(code)]


def _may_carry(
    handbook: Handbook,
    use_case: UseCase,
    element: Element | None,
    tree: str,
    code: str,
    clusters: Mapping[str, Collection[str]],
) -> bool:
    cell = element.cell if element else ()
    if element and code in element.codes:
        return True
    if element and element.codes and not any(clause.term for clause in cell):
        return False

    def judge(atom: Atom) -> Truth:
        return _truth(_rule(handbook, atom), tree, code, clusters[code])

    if cell and any_of(satisfied(clause.term, judge) for clause in cell) is False:
        return False
    if any(map(lookups_in, _rules(handbook, cell))):
        return True
    ruled_out = [
        each for word, some in _RULED_OUT.items() if re.match(word, use_case.name) for each in some
    ]

    def is_ruled_out(some: Collection[str]) -> bool:
        return bool(some) and all(any(in_cluster([c], each) for each in ruled_out) for c in some)

    return not is_ruled_out(clusters[code]) or all(map(is_ruled_out, clusters.values()))


def _truth(
    rule: p.Predicate | p.Repeat | None, tree: str, code: str, cluster: Collection[str]
) -> Truth:
    """What follows from the code and its tree alone. A demand for another case is not met."""
    match rule:
        case p.Listed(code=p.Read(path=None), values=values):
            is_in = all(in_cluster(cluster, each) for each in values)
            return is_in if cluster and (is_in or all(cluster)) else None
        case p.Value(field=p.Field(positions=())):
            return check_for(rule)(code)
        case p.Value("in", values) if all(map(TREE_NAME.fullmatch, values)):
            return tree in values
        case p.Present(p.Path((step,), "segment" | "own")):
            tests = (test for test in step.where if isinstance(test, p.Value))
            return all_of(_truth(test, tree, code, cluster) for test in tests) and None
        case p.All(parts):
            return all_of(_truth(part, tree, code, cluster) for part in parts)
        case p.Any(parts):
            return any_of(_truth(part, tree, code, cluster) for part in parts)
        case p.If(case, then):
            return all_of(_truth(part, tree, code, cluster) for part in (case, then))
    return None
