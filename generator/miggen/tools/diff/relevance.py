"""Narrows the changes of a MIG to those that some use cases meet."""

from collections.abc import Collection
from dataclasses import replace

from miggen.ahb.binding.model import BoundSegment, bound_segments
from miggen.mig.matching import squeezed
from miggen.tools.diff.compare import Spot
from miggen.tools.diff.effects import Change, Comparison
from miggen.tools.diff.handbooks import Side
from miggen.tools.diff.use_case_modules import bound

_Used = list[tuple[BoundSegment, bool]]
"""Each segment, and whether its handbook leaves elements without a row to the MIG."""


def keys_of(side: Side) -> set[str]:
    return {squeezed(each.key) for _, part in side.books for each in part.use_cases()}


def narrowed(comparison: Comparison, old: Side, new: Side, only: Collection[str]) -> Comparison:
    """Keeps a change if one of the use cases has a cell for it, before or after.

    Where only one side has the use cases, what the other adds or removes cannot be judged by it,
    and is kept.
    """
    before, after = _used(old, only), _used(new, only)

    def is_met(change: Change) -> bool:
        if (found := change.difference) is None:
            return True
        if found.action == "removed":
            return not before or _has(before, found.old_spot)
        if found.action == "added":
            return not after or _has(after, found.new_spot)
        return _has(before, found.old_spot) or _has(after, found.new_spot)

    def has_segment(change: Change) -> bool:
        """Tells whether the use cases have the change's segment.

        A change of the MIG's classes affects them even if they use only its other parts.
        """
        found = change.difference
        if not (found and found.old_spot and found.old_spot.element):
            return False
        return _has(before, replace(found.old_spot, element=None, code=None))

    kept = [c for c in comparison.changes if is_met(c) or (_changes_classes(c) and has_segment(c))]
    return replace(comparison, changes=kept)


def _changes_classes(change: Change) -> bool:
    return any(each.breaking and "becomes" in each.text for each in change.effects)


def _used(side: Side, only: Collection[str]) -> _Used:
    wanted = set(map(squeezed, only))
    return [
        (segment, case.outline)
        for book in (bound(side, only) if keys_of(side) & wanted else ())
        for case in book.binding.use_cases
        if squeezed(case.use_case.key) in wanted
        for segment in bound_segments((*case.envelope, *case.children))
    ]


def _has(used: _Used, spot: Spot | None) -> bool:
    for segment, outline in used:
        if spot is None or segment.segment.nr != spot.nr:
            continue
        rows = [each for each in segment.elements if (spot.element, spot.component) in each.places]
        if spot.element is None or (outline and not rows):
            return True
        for row in rows:
            if not (spot.code and row.codes) or any(c.value == spot.code for c in row.codes):
                return True
    return False
