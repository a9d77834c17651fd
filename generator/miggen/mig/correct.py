"""Applies corrections to the entries, elements, codes and examples of a MIG's draft."""

import re
from collections.abc import Sequence

from miggen.documents.corrections import Correction, MisfitError, is_applied_before_reading
from miggen.mig.draft import Draft, DraftCode, DraftElement, DraftEntry, DraftLayout

_ENTRY = re.compile(
    r"Nr (\d+)(?: (SG\d+))? (name|tag|counter|level|(?:standard_)?(?:status|max))",
)
_EXAMPLE = re.compile(r"Nr (\d+) example")
_ELEMENT = re.compile(
    r"Nr (\d+) (\d+)(?:\.(\d+))? "
    r"(?:(id|name|label|open_codes|code|(?:standard_)?(?:status|format))|code (\S+) label)"
)


class _Misfit(Exception):
    """Why a correction does not apply."""


def correct_draft(draft: Draft, corrections: Sequence[Correction], *, has_lines: bool) -> None:
    problems = []
    for correction in corrections:
        if is_applied_before_reading(correction, has_lines=has_lines):
            continue
        try:
            _apply(draft, correction)
        except _Misfit as misfit:
            problems.append((correction, str(misfit)))
    if problems:
        raise MisfitError(problems)


def _apply(draft: Draft, correction: Correction) -> None:
    if match := _ENTRY.fullmatch(correction.place):
        nr, group, attribute = match.groups()
        _set(_entries(draft, int(nr), group), attribute, correction)
    elif match := _EXAMPLE.fullmatch(correction.place):
        examples = _layout(draft, int(match[1])).examples
        if correction.old not in examples:
            raise _Misfit(f"the guide has {examples}")
        index = examples.index(correction.old)
        examples[index : index + 1] = [correction.new] if correction.new else []
    elif match := _ELEMENT.fullmatch(correction.place):
        nr, position, component, attribute, code = match.groups()
        element = _element(_layout(draft, int(nr)), int(position), component)
        if code:
            _set([_code(element, code)], "label", correction)
        elif attribute == "code":
            _change_code(element, correction)
        elif attribute == "open_codes":
            if (correction.old, correction.new) != _flip(element.open_codes):
                raise _Misfit(
                    "old and new must be {!r} and {!r}".format(*_flip(element.open_codes))
                )
            element.open_codes = not element.open_codes
        else:
            _set([element], attribute, correction)
    else:
        raise _Misfit("this is no place in a guide of this form")


def says_new(draft: Draft, correction: Correction) -> bool:
    """Tells whether the place has the correction's `new`, and not its `old`."""
    try:
        found = _texts_at(draft, correction.place)
    except _Misfit:
        return False
    old, new = correction.old, correction.new
    if correction.place.endswith((" code", " example")):  # One of several is added or removed.
        new = new.partition(" ")[0] if not old else new
        return old not in found and (not new or new in found)
    return old not in found and new in found


def _texts_at(draft: Draft, place: str) -> list[str]:
    if match := _ENTRY.fullmatch(place):
        return [getattr(entry, match[3]) for entry in _entries(draft, int(match[1]), match[2])]
    if match := _EXAMPLE.fullmatch(place):
        return _layout(draft, int(match[1])).examples
    if not (match := _ELEMENT.fullmatch(place)):
        return []
    nr, position, component, attribute, code = match.groups()
    element = _element(_layout(draft, int(nr)), int(position), component)
    if code:
        return [_code(element, code).label]
    if attribute == "code":
        return [each.value for each in element.codes]
    return [
        _flip(element.open_codes)[0] if attribute == "open_codes" else getattr(element, attribute)
    ]


def _flip(flag: bool) -> tuple[str, str]:
    return ("true", "false") if flag else ("false", "true")


def _set(records: Sequence[object], attribute: str, correction: Correction) -> None:
    """Changes each of the records that has the old value; one of them must."""
    matching = [record for record in records if getattr(record, attribute) == correction.old]
    if not matching:
        raise _Misfit(f"the guide has {getattr(records[0], attribute)!r}")
    for record in matching:
        setattr(record, attribute, correction.new)


def _entries(draft: Draft, nr: int, group: str | None) -> list[DraftEntry]:
    """Returns an entry of the Nachrichtenstruktur, and then its repetitions in the layouts."""
    index = next((i for i, entry in enumerate(draft.structure) if entry.number == nr), None)
    if index is None:
        raise _Misfit(f"the Nachrichtenstruktur has no Nr {nr}")
    if group is None:
        return [draft.structure[index], *(x.head for x in draft.layouts if x.head.number == nr)]
    entry = draft.structure[index - 1]
    if not index or entry.tag != group:
        raise _Misfit(f"Nr {nr} does not open {group}")
    members = {nr}
    for later in draft.structure[index + 1 :]:
        if later.level.zfill(2) <= entry.level.zfill(2):
            break
        members.add(later.number or nr)
    layouts = [layout for layout in draft.layouts if layout.head.number in members]
    return [entry, *(head for layout in layouts for head in layout.groups if head.tag == group)]


def _layout(draft: Draft, nr: int) -> DraftLayout:
    for layout in draft.layouts:
        if layout.head.number == nr:
            return layout
    raise _Misfit(f"Nr {nr} has no layout")


def _element(layout: DraftLayout, position: int, component: str | None) -> DraftElement:
    if not 1 <= position <= len(layout.elements):
        raise _Misfit(f"the segment has {len(layout.elements)} elements")
    item = layout.elements[position - 1]
    if component is None:
        return item
    components = item.components if item.is_composite else [item]
    if not 1 <= int(component) <= len(components):
        raise _Misfit(f"{item.id} has {len(components)} components")
    return components[int(component) - 1]


def _code(element: DraftElement, value: str) -> DraftCode:
    for code in element.codes:
        if code.value == value:
            return code
    raise _Misfit(f"DE{element.id} has the codes {[code.value for code in element.codes]}")


def _change_code(element: DraftElement, correction: Correction) -> None:
    if not correction.old:
        value, _, label = correction.new.partition(" ")
        if not value or any(code.value == value for code in element.codes):
            raise _Misfit(f"{value!r} is no new code of DE{element.id}")
        element.codes.append(DraftCode(value=value, label=label, page=correction.page))
    elif correction.new:
        _code(element, correction.old).value = correction.new
    else:
        element.codes.remove(_code(element, correction.old))
