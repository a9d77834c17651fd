"""Judges a condition that stands in the cell of the very group or segment that it speaks of.

A row's cell is judged in the group around the row, where "this SG8" of an SG8 row is nowhere. Such
a condition is asked at each of the row's repetitions, and is decided if they agree.
"""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import lru_cache

from ediwire._codec.node import Node
from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb.logic import Truth
from ediwire.layout import GroupLayout, Layout


def row_truth(evaluator: Evaluator, rule: p.Predicate, group: Node, row: Layout) -> Truth:
    """The truth of a condition in the cell of `row`, a member of `group`."""
    if isinstance(rule, p.Holds) and isinstance(row, GroupLayout):
        truths = _at_each(evaluator, rule, group, row)
        # A group of one segment may or may not count as having something in it.
        return None if False in truths else bool(truths)
    truth = evaluator.truth(rule, group)
    if truth is not None or not _speaks_of(rule, row):
        return truth
    truths = _at_each(evaluator, rule, group, row)
    return next(iter(truths)) if len(truths) == 1 else None


def rests_on_repetitions(evaluator: Evaluator, rule: p.Predicate, group: Node, row: Layout) -> bool:
    """Whether `row_truth` holds just for the repetitions that are there, not for missing ones."""
    open_in_group = _speaks_of(rule, row) and evaluator.truth(rule, group) is None
    return open_in_group and row_truth(evaluator, rule, group, row) is not None


def _at_each(evaluator: Evaluator, rule: p.Predicate, group: Node, row: Layout) -> set[Truth]:
    def truths() -> set[Truth]:
        return {evaluator.truth(rule, each) for each in group.children if each.layout is row}

    return evaluator.kept((rule, group, row), truths)


@lru_cache(maxsize=4096)
def _speaks_of(rule: p.Predicate, row: Layout) -> bool:
    """Whether the rule reads a value of the row, or tests its opening segment.

    "In derselben SG8" before a whole segment does not count: in the cell of an SG8, handbooks also
    say that of a neighbouring one.
    """
    found = list(_paths(rule))
    if any(path.within == row.tag and not read for path, read in found):
        return False
    return any(
        path.within == row.tag
        or (path.within in ("segment", "own") and path.steps[0].tag == row.opening.tag)
        for path, _ in found
    )


def _paths(item: object, read: bool = False) -> Iterator[tuple[p.Path, bool]]:
    """A rule's paths, each with whether a value is read there. Those inside a path are left out."""
    if isinstance(item, p.Path):
        yield item, read
    elif isinstance(item, tuple):
        for each in item:
            yield from _paths(each)
    elif is_dataclass(item):
        for field in fields(item):
            yield from _paths(getattr(item, field.name), isinstance(item, p.Read))
