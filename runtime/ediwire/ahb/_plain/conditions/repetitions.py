"""Evaluates repeatabilities: how often a row's segment or group occurs, and how often it should."""

from collections import Counter
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.conditions.paths import groups_around, named_scope, scope_of, segments_in


class Count(NamedTuple):
    """How often a row's segment or group occurs in `scope`, and how often it should."""

    found: int
    least: int
    most: int | None
    scope: Node
    idle: bool = False
    """Whether the rule does not apply, as its case does not hold or it has nothing to count by."""
    key: str = ""
    """The value, such as a Zeitraum-ID, for which these are the numbers."""

    @property
    def ok(self) -> bool:
        return self.least <= self.found and (self.most is None or self.found <= self.most)


def count_of(evaluator: Evaluator, repeat: p.Repeat, parent: Node, nr: int) -> Count | None:
    """Counts the segment with this Nr in `parent`, or its group; `None` if undecided.

    Of a rule with several bounds, the result is the first that is broken.
    """
    counts = [_count(evaluator, part, parent, nr) for part in (repeat, *repeat.also)]
    broken = next((count for count in counts if count and not count.ok), None)
    return broken or (None if None in counts else counts[0])


def code_in_bounds(
    evaluator: Evaluator, repeat: p.Repeat, segment: Node, position: tuple[int, int]
) -> bool | None:
    """For a repeatability on a code: whether this use of it is within the upper bound."""
    scope, *_ = _counted_in(evaluator, repeat, segment)
    if scope is None or repeat.most is None or not repeat.of_code:
        return None
    nr, code = segment.layout.opening.nr, segment.value(*position)
    evaluator.particular |= scope.parent is None

    def beyond() -> set[Node]:
        uses = [each for each in segments_in(scope, (nr,)) if each.value(*position) == code]
        return set(uses[repeat.most :])

    return segment not in evaluator.kept((repeat, nr, position, code, scope), beyond)


def key_of(node: Node, carriers: p.Carriers) -> str:
    """The value by which a segment or group says what it belongs to; empty if it does not."""
    positions = {nr: (element, component) for nr, element, component in carriers}
    values = (s.value(*positions[s.layout.opening.nr]) for s in segments_in(node, positions))
    return _levelled(next(filter(None, values), ""))


def _levelled(value: str) -> str:
    return value.lstrip("0") or value if value.isdigit() else value


def _count(evaluator: Evaluator, repeat: p.Repeat, parent: Node, nr: int) -> Count | None:
    applies = True if repeat.when is None else evaluator.truth(repeat.when, parent)
    scope, fewest, most = _counted_in(evaluator, repeat, parent)
    if applies is None or scope is None or repeat.of_code:
        return None

    def counted() -> list[Node]:
        tests = repeat.only.where if repeat.only else ()
        segments = segments_in(scope, (nr,))
        return [s for s in segments if all(evaluator.truth(test, s) for test in tests)]

    segments = evaluator.kept((repeat.only, nr, scope), counted)
    if not applies or fewest == 0:
        return Count(len(segments), 0, None, scope, idle=True)
    if fewest is None:
        return Count(len(segments), 0, None, scope)
    limit = None if repeat.most is None else repeat.most * most
    total = Count(len(segments), repeat.least * fewest, limit, scope)
    if not (repeat.carriers and repeat.each):
        return total
    keys = evaluator.values(repeat.each, parent) or {}
    return evaluator.kept((repeat, nr, scope), lambda: _by_key(repeat, segments, keys, total))


def _by_key(repeat: p.Repeat, segments: list[Node], keys: dict[str, None], total: Count) -> Count:
    """Holds the bounds against each key. One that names no key may stand for any that lacks one."""
    rows = (s.parent if s.parent and s.parent.children[0] is s else s for s in segments)
    found = Counter(key_of(row, repeat.carriers) for row in rows)
    spare = found.pop("", 0)
    if not found:
        return total
    for key in dict.fromkeys(map(_levelled, keys)):
        lent = min(spare, max(0, repeat.least - found[key]))
        spare -= lent
        count = Count(found[key] + lent, repeat.least, repeat.most, total.scope, key=key)
        if not count.ok:
            return count
    return total._replace(most=None)


def _counted_in(
    evaluator: Evaluator, repeat: p.Repeat, parent: Node
) -> tuple[Node | None, int | None, int]:
    """The scope of a repeatability, and how many times its lower and its upper bound apply there.

    The first number is `None` in a group of the kind named that has another qualifier.
    """
    path = repeat.per
    if path is None:
        return named_scope(parent, repeat.within), 1, 1
    first = path.steps[0]
    for group in groups_around(parent):
        if group.layout.opening.nr in first.nrs and len(path.steps) == 1:
            meant = all(evaluator.truth(test, group.children[0]) for test in first.where)
            return group, 1 if meant else None, 1
    matches = evaluator.find(path, parent)
    if matches is None or evaluator.kept(("unsure", id(matches)), lambda: None in matches.values()):
        return None, 0, 0
    # An ID that is given twice may count once or twice.
    distinct = len(evaluator.values(repeat.each, parent) or ()) if repeat.each else len(matches)
    return scope_of(parent, path), distinct, max(distinct, len(matches))
