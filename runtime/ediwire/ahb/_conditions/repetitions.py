"""Evaluates repeatabilities: how often a row's segment or group occurs, and how often it should."""

from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire.ahb import predicates as p
from ediwire.ahb._conditions.evaluate import Evaluator
from ediwire.ahb._conditions.paths import groups_around, named_scope, scope_of, segments_in


class Count(NamedTuple):
    """How often a row's segment or group occurs in `scope`, and how often it should."""

    found: int
    least: int
    most: int | None
    scope: Node

    @property
    def ok(self) -> bool:
        return self.least <= self.found and (self.most is None or self.found <= self.most)


def count_of(evaluator: Evaluator, repeat: p.Repeat, parent: Node, nr: int) -> Count | None:
    """Counts the segment with this Nr in `parent`, or its group; `None` if undecided."""
    applies = True if repeat.when is None else evaluator.truth(repeat.when, parent)
    scope, times = _counted_in(evaluator, repeat, parent)
    if applies is None or scope is None:
        return None
    found = evaluator.kept((nr, scope), lambda: sum(1 for _ in segments_in(scope, (nr,))))
    if not applies or not times:
        return Count(found, 0, None, scope)
    most = None if repeat.most is None else repeat.most * times
    return Count(found, repeat.least * times, most, scope)


def _counted_in(evaluator: Evaluator, repeat: p.Repeat, parent: Node) -> tuple[Node | None, int]:
    """The scope of a repeatability, and how many times its bounds apply there."""
    path = repeat.per
    if path is None:
        return named_scope(parent, repeat.within), 1
    for group in groups_around(parent):
        if group.layout.opening.nr in path.steps[0].nrs:
            return group, 1
    matches = evaluator.find(path, parent)
    if matches is None or evaluator.kept(("unsure", id(matches)), lambda: None in matches.values()):
        return None, 0
    return scope_of(parent, path), len(matches)
