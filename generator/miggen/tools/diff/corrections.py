"""Marks the changes that corrections made, so that they are not taken for the publisher's.

Each side gets the corrections of the other as well, and the two are compared again. A change that
is gone then was made by a correction.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from msgspec import structs

from miggen.ahb.correct.carry import HandbookPlaces
from miggen.ahb.correct.places import IN_USE_CASES
from miggen.ahb.draft import Draft, DraftTable
from miggen.base.source import Source
from miggen.documents.carrying import apply_fitting
from miggen.documents.corrections import Correction
from miggen.mig.carry import MigPlaces
from miggen.mig.model import Guide, Segment
from miggen.mig.normalize import unchecked_tree
from miggen.mig.redraft import draft_of
from miggen.pipeline.carrying import Corrected
from miggen.tools.diff.compare import Difference, differences
from miggen.tools.diff.effects import Comparison
from miggen.tools.diff.handbooks import HandbookComparison, Side, UseCaseComparison, compare_sides
from miggen.tools.diff.result import Diff
from miggen.tools.diff.rows import RowChange

_MODULES = (
    "A change of a module may also come from a correction to one of the MIGs;"
    " the diff of those says which."
)


def mark_corrected(diff: Diff, old: Corrected, new: Corrected) -> Diff:
    """Marks the changes that corrections made. `old` and `new` have those of the two sides."""
    diff.comparisons[:] = [_marked_mig(each, old, new) for each in diff.comparisons]
    for comparison in diff.handbooks:
        _mark_handbooks(comparison, old, new)
    return diff


def _applied(source: Source, corrected: Corrected) -> tuple[Correction, ...]:
    found = corrected.file_for(source) if source.corrections else None
    return found[1].corrections if found else ()


def _is_one_file(old: Source, new: Source) -> bool:
    """Tells whether both sides were read from one file, with corrections.

    If so, the publisher has changed nothing, even if the corrections are no longer at hand.
    """
    return old.sha256 == new.sha256 and bool(old.corrections or new.corrections)


def _marked_mig(comparison: Comparison, old: Corrected, new: Corrected) -> Comparison:
    ours = _made_by_corrections(comparison.old, comparison.new, old, new)
    is_all = bool(ours) and all(each.difference in (None, *ours) for each in comparison.changes)
    changes = [
        replace(each, by_correction=is_all or each.difference in ours)
        for each in comparison.changes
    ]
    return replace(comparison, changes=changes)


def _made_by_corrections(
    before: Guide, after: Guide, old: Corrected, new: Corrected
) -> list[Difference]:
    def subject(each: Difference) -> tuple[object, ...]:
        return each.action, each.level, each.aspect, each.old_spot, each.new_spot

    if _is_one_file(before.source, after.source):
        return differences(before, after)
    was, now = _applied(before.source, old), _applied(after.source, new)
    if not (was or now):
        return []
    left = set(
        map(subject, differences(_mig_with(before, after, now), _mig_with(after, before, was)))
    )
    return [each for each in differences(before, after) if subject(each) not in left]


def _mig_with(guide: Guide, other: Guide, corrections: Sequence[Correction]) -> Guide:
    draft = draft_of((*guide.envelope, *guide.children))
    apply_fitting(corrections, MigPlaces(other, draft))
    tree, count = unchecked_tree(draft), len(guide.envelope)
    envelope = tuple(each for each in tree[:count] if isinstance(each, Segment))
    return structs.replace(guide, envelope=envelope, children=tuple(tree[count:]))


def _mark_handbooks(comparison: HandbookComparison, old: Corrected, new: Corrected) -> None:
    before, after = comparison.old, comparison.new
    if not comparison.changed:
        return
    has_effects = any(each.effects for each in comparison.changed)
    migs = (before.guide, after.guide)
    if has_effects and migs[0] and migs[1] and _made_by_corrections(migs[0], migs[1], old, new):
        comparison.notes.append(_MODULES)
    sources = [[source for source, _ in side.books] for side in (before, after)]
    was = [one for source in sources[0] for one in _applied(source, old)]
    now = [one for source in sources[1] for one in _applied(source, new)]
    if list(map(len, sources)) == [1, 1] and _is_one_file(sources[0][0], sources[1][0]):
        left = []
    elif was or now:
        sides = _side_with(before, after, now), _side_with(after, before, was)
        keys = [each.use_case.key for each in comparison.changed]
        left = compare_sides(comparison.message_type, *sides, keys).changed
    else:
        return
    reworded = {name for name, *_ in _rewordings(was) ^ _rewordings(now)}
    _mark_use_cases(comparison.changed, left, reworded)


def _mark_use_cases(
    changed: Sequence[UseCaseComparison], left: Sequence[UseCaseComparison], reworded: set[str]
) -> None:
    """Marks each change that is not `left` once both sides have the same corrections.

    Changes of the `reworded` conditions are marked too.
    """
    by_key = {each.use_case.key: each for each in left}
    for case in changed:
        again = by_key.get(case.use_case.key)
        published = {_subject(each) for each in (again.changes if again else ())}
        case.changes = [
            replace(each, by_correction=_subject(each) not in published or each.subject in reworded)
            for each in case.changes
        ]
        if case.action == "changed":
            case.by_correction = bool(case.changes) and all(c.by_correction for c in case.changes)
        else:
            case.by_correction = again is None or again.action != case.action


def _subject(change: RowChange) -> tuple[object, ...]:
    return change.action, change.level, change.within, change.subject


def _side_with(side: Side, other: Side, corrections: Sequence[Correction]) -> Side:
    """Applies the other side's corrections to this side.

    Only those to use cases can be applied, because a model has no wordings.
    """
    books = []
    for source, part in side.books:
        draft = Draft([DraftTable(table, []) for table in part.tables])
        places = HandbookPlaces([each for _, each in other.books], draft)
        apply_fitting([one for one in corrections if IN_USE_CASES.fullmatch(one.place)], places)
        tables = tuple(holder.table for holder in draft.tables)
        books.append((source, structs.replace(part, tables=tables)))
    return Side(books, side.guide)


def _rewordings(corrections: Sequence[Correction]) -> set[tuple[str, str, str]]:
    """Returns each corrected condition or package, named like `[12]`, with `old` and `new`."""
    return {
        (f"[{named[1]}]", one.old, one.new)
        for one in corrections
        if (named := re.match(r"(?:[A-Z]{6} )?(?:condition|package) (\w+)", one.place))
    }
