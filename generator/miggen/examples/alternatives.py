"""Suggests other trials where a fault has no obvious repair, guided by the fault's conditions."""

from collections.abc import Iterator

from ediwire.ahb import predicates as p
from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb._plain.conditions.paths import nrs_in
from ediwire.layout import GroupLayout, Layout
from miggen.examples.choose import candidates, fits
from miggen.examples.faults import Fault
from miggen.examples.mentions import meeting, mentioned, pieces
from miggen.examples.repair import TrialEditor
from miggen.examples.trial import Part, Position

_MOST_VALUES = 4


def alternatives(fault: Fault, editor: TrialEditor) -> Iterator[Part]:
    """Yields copies of the trial in which one choice is changed and pinned against repairs."""
    root = fault.part.root()
    around = list(_around(fault.part))
    element = fault.part.element_at(fault.position)
    own = [fault.ruling, *([element.ruling, *element.codes.values()] if element else [])]
    for rulings in (own, [part.row.ruling for part in around if part.row]):
        for path in _paths(rulings, editor):
            yield from _with_segments_of(path, around, editor)
            for step in path.steps:
                for part in [each for each in root.walk() if _is_one_of(each, step.nrs)]:
                    yield from _with_other_value(part, step, editor)
                    yield from _without(part.holder if part is part.holder.parts[0] else part)
        if rulings is own:
            for part in around:
                yield from _with_other_value(part.parts[0] if part.parts else part, None, editor)
                yield from _without(part)


def _around(part: Part) -> Iterator[Part]:
    yield part
    if part.parent:
        yield from _around(part.holder)


def _is_one_of(part: Part, nrs: tuple[int, ...]) -> bool:
    return not part.parts and part.layout.opening.nr in nrs


def _paths(rulings: "list[Ruling | None] | list[Ruling]", editor: TrialEditor) -> list[p.Path]:
    found = (each for ruling in rulings if ruling for each in mentioned(ruling, editor.check.book))
    return list(dict.fromkeys(each for each in found if isinstance(each, p.Path)))


def _without(part: Part) -> Iterator[Part]:
    if part.parent and len(part.holder.members(part.layout)) > part.layout.required:
        copied = part.counterpart_in(root := part.root().copy())
        copied.holder.pinned |= {part.layout}
        copied.remove()
        yield root


def _with_other_value(segment: Part, step: p.Step | None, editor: TrialEditor) -> Iterator[Part]:
    """Yields copies of the trial with another value in the segment.

    The value is one that the step tests or, without a step, a code.
    """
    tested = {at for test in _tests(step) for at in test.field.positions} if step else set()
    for position, slot in segment.layout.opening.slot_at.items():
        element = segment.element_at(position)
        coded = slot.codes or (element and element.codes)
        if position in segment.pinned or not (position in tested if step else coded):
            continue
        values = candidates(segment, position, editor.check, editor.assumed)[:_MOST_VALUES]
        for value in values + ([""] if slot.need == "optional" else []):
            if value != segment.value(*position) and (element or slot.need == "always"):
                copied = segment.counterpart_in(root := segment.root().copy())
                _pin(copied, position, value, editor)
                yield root


def _with_segments_of(path: p.Path, around: list[Part], editor: TrialEditor) -> Iterator[Part]:
    """Yields copies of the trial that have the segments that a path looks for.

    It first adapts the segments that are there, and then adds new ones.
    """
    for nr in path.steps[0].nrs:
        scope = next((g for g in around if g.parts and nr in nrs_in(g.layout)), None)
        for anew in (False, True) if scope else ():
            assert scope is not None
            group = scope.counterpart_in(root := scope.root().copy())
            if anew and group.parent and group.layout.opening.nr == nr:
                group = group.holder
            for step in path.steps:
                first = step is path.steps[0]
                reached = (
                    _reach(group, each, anew and first, editor)
                    for each in ((nr,) if first else step.nrs)
                )
                segment = next(filter(None, reached), None)
                if segment is None:
                    break
                _satisfy(segment, step, editor)
                group = segment.holder
            else:
                yield root


def _reach(group: Part, nr: int, anew: bool, editor: TrialEditor) -> Part | None:
    """Finds or adds the segment with this Nr below the group.

    Returns `None` if there is no room.
    """
    rows = group.row.rows if group.row else {}
    layout: Layout | None = next((each for each in rows if nr in nrs_in(each)), None)
    if layout is None:
        return None
    members = group.members(layout)
    if not members or (anew and layout.opening.nr == nr and group.has_room(layout)):
        if not group.has_room(layout):
            return None
        members = [editor.add(group, layout)]
    group.pinned |= {layout}
    return _reach(members[0], nr, anew, editor) if isinstance(layout, GroupLayout) else members[0]


def _satisfy(segment: Part, step: p.Step, editor: TrialEditor) -> None:
    for test in _tests(step):
        position = test.field.positions[0]
        slot, element = segment.layout.opening.slot_at.get(position), segment.element_at(position)
        if slot is None:
            continue
        options = candidates(segment, position, editor.check, editor.assumed)
        closed = element and element.codes and not element.open_ended
        values = options if test.op == "filled" else meeting(test)
        usable = (v for v in values if fits(segment, slot, v) and (v in options or not closed))
        if value := next(usable, None):
            _pin(segment, position, value, editor)


def _tests(step: p.Step | None) -> list[p.Value]:
    found = pieces(step.where if step else ())
    return [each for each in found if isinstance(each, p.Value) and each.field.positions]


def _pin(segment: Part, position: Position, value: str, editor: TrialEditor) -> None:
    segment.put(position, value)
    segment.pinned |= {position}
    editor.after_change(segment, segment.layout.opening.slot_at[position])
