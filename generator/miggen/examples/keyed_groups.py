"""Adds the group that is due for each Zeitraum-ID, where only one without an ID stands for it.

The check lets a group that names no ID count for any, so as never to reject a valid message. But
in 55613 such a group holds the informative data, and a partner expects the valid data as well.
"""

from collections.abc import Iterator

from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.repetitions import key_of
from miggen.examples.mentions import mentioned
from miggen.examples.repair import TrialEditor
from miggen.examples.trial import Part, Position


def with_keyed_groups(trial: Part, editor: TrialEditor) -> Iterator[Part]:
    """Yields a copy of the trial with those groups, if it lacks any."""
    root = trial.copy()
    lacking = [(part, code) for part in root.walk() if (code := _code_for_keyed(part, editor))]
    for part, code in lacking:
        # The group with the ID goes first, and the one that was there moves behind it.
        kept = editor.add(part.holder, part.layout)
        for group, qualifier in ((kept, part.parts[0].value(1)), (part, code)):
            group.parts[0].put(_QUALIFIER, qualifier)
            group.parts[0].pinned |= {_QUALIFIER}
    if lacking and not editor.settle(root):
        yield root


_QUALIFIER: Position = (1, 1)


def _code_for_keyed(group: Part, editor: TrialEditor) -> str:
    """Returns the qualifier for a second group, if this one is alone and names none of the IDs."""
    if not (group.parent and group.parts and group.row and group.holder.has_room(group.layout)):
        return ""
    opening, element = group.parts[0], group.parts[0].element_at(_QUALIFIER)
    if element is None or len(group.holder.members(group.layout)) > 1:
        return ""
    repeats = [r for r in mentioned(group.row.ruling, editor.check.book) if isinstance(r, p.Repeat)]
    keyed = any(r.least and r.carriers and not key_of(group, r.carriers) for r in repeats)
    counted_apart = any(repeat.only for repeat in repeats)
    others = (code for code in element.codes if code != opening.value(1))
    return next(others, "") if keyed and counted_apart else ""
