"""Lists the groups, segments, elements and codes that two guides differ in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from miggen.mig.matching import (
    SegmentOrGroup,
    Traits,
    name_of,
    opening,
    pair,
    squeezed,
    telling_codes,
    used_elements,
)
from miggen.mig.model import Composite, Element, Group, Guide, Segment

Action = Literal["added", "removed", "changed"]
Level = Literal["group", "segment", "element", "code"]

BY_CORRECTION = " (made by a correction, not by the publisher)"


@dataclass(frozen=True)
class Spot:
    """A place in one guide. A group goes by the Nr of the segment that opens it."""

    nr: int
    page: int | None
    group: bool = False
    element: int | None = None
    component: int | None = None
    code: str | None = None


@dataclass(frozen=True)
class Difference:
    """One thing that was added, removed or changed between two guides."""

    action: Action
    level: Level
    within: tuple[str, ...]
    """The groups around it, and for an element or code the segment, by their titles."""
    subject: str
    """Such as `DTM+76 Lieferbeginn`, `DE2379` or `DE1001 Z48`."""
    aspect: str = ""
    """What changed about it: `status`, `max`, `format`, `name`, `label` and so on."""
    old: str = ""
    new: str = ""
    old_spot: Spot | None = None
    new_spot: Spot | None = None


def title(entry: SegmentOrGroup) -> str:
    """Returns an entry's title, such as `SG4 Vorgang` or `DTM+137 Nachrichtendatum`."""
    return f"{entry.tag if isinstance(entry, Group) else signature(entry)} {name_of(entry)}"


def signature(segment: Segment) -> str:
    """Returns the tag with the codes that tell a segment from its siblings: `CCI+Z30++Z07`."""
    if segment.tag.startswith("UN"):
        return segment.tag
    lists = telling_codes(segment)
    text, at = segment.tag, (0, 1)
    for position, codes in list(lists.items())[:2]:
        if len(codes) > 1:
            break
        element, component = position
        text += "+" * (element - at[0]) + ":" * (component - (at[1] if element == at[0] else 1))
        text, at = text + codes[0], position
    return text


def differences(old: Guide, new: Guide) -> list[Difference]:
    found = list(_siblings(old.children, new.children, ()))
    # BDEW's XML leaves the envelope out, which says nothing about it.
    if old.envelope and new.envelope:
        found += _siblings(old.envelope, new.envelope, ())
    return found


def _siblings(
    old: Sequence[SegmentOrGroup], new: Sequence[SegmentOrGroup], within: tuple[str, ...]
) -> Iterator[Difference]:
    for match in pair(old, new, Traits.of):
        if match[0] is None:
            entry = match[1]
            yield Difference(
                "added", _level(entry), within, _full(entry), new=_use(entry), new_spot=_spot(entry)
            )
        elif match[1] is None:
            gone = match[0]
            yield Difference(
                "removed", _level(gone), within, _full(gone), old=_use(gone), old_spot=_spot(gone)
            )
        else:
            yield from _entry(match[0], match[1], within)


def _entry(
    old: SegmentOrGroup, new: SegmentOrGroup, within: tuple[str, ...]
) -> Iterator[Difference]:
    changed = Difference(
        "changed", _level(new), within, title(new), old_spot=_spot(old), new_spot=_spot(new)
    )
    if squeezed(name_of(old)) != squeezed(name_of(new)):
        yield replace(changed, aspect="name", old=name_of(old), new=name_of(new))
    yield from _aspects(changed, old, new, "tag", "counter", "status", "max")
    inside = (*within, title(new))
    if isinstance(old, Group) and isinstance(new, Group):
        yield from _entry(old.children[0], new.children[0], inside)
        yield from _siblings(old.children[1:], new.children[1:], inside)
    elif isinstance(old, Segment) and isinstance(new, Segment):
        yield from _elements(old, new, inside)


def _elements(old: Segment, new: Segment, within: tuple[str, ...]) -> Iterator[Difference]:
    before, after = used_elements(old), used_elements(new)
    composites_seen = set()
    for position in sorted(before.keys() | after.keys()):
        was, now = before.get(position), after.get(position)
        old_spot = replace(_spot(old), element=position[0], component=position[1])
        new_spot = replace(_spot(new), element=position[0], component=position[1])
        if was and now and was.id == now.id:
            changed = Difference(
                "changed", "element", within, _named(now, new), old_spot=old_spot, new_spot=new_spot
            )
            outer_was, outer = old.elements[position[0] - 1], new.elements[position[0] - 1]
            if isinstance(outer, Composite) and position[0] not in composites_seen:
                composites_seen.add(position[0])
                whole = replace(changed, subject=f"{outer.id} {outer.name}")
                yield from _aspects(whole, outer_was, outer, "status")
            yield from _aspects(changed, was, now, "status", "format", "open_codes")
            yield from _codes(was, now, _id(now, new), within, old_spot, new_spot)
            continue
        if was:
            yield Difference(
                "removed", "element", within, _named(was, old), old=_use(was), old_spot=old_spot
            )
        if now:
            yield Difference(
                "added", "element", within, _named(now, new), new=_use(now), new_spot=new_spot
            )


def _codes(
    old: Element, new: Element, name: str, within: tuple[str, ...], old_spot: Spot, new_spot: Spot
) -> Iterator[Difference]:
    before = {code.value: code for code in old.codes}
    after = {code.value: code for code in new.codes}
    if len(before) == len(after) == 1 and before.keys() != after.keys():
        (was_code,), (code,) = before, after
        spots = replace(old_spot, code=was_code), replace(new_spot, code=code)
        yield Difference("changed", "code", within, name, "code", was_code, code, *spots)
        return
    for value in before | after:
        subject = f"{name} {value}"
        was, now = replace(old_spot, code=value), replace(new_spot, code=value)
        change = Difference("changed", "code", within, subject, old_spot=was, new_spot=now)
        if value not in after:
            yield replace(change, action="removed", old=before[value].label, new_spot=new_spot)
        elif value not in before:
            yield replace(change, action="added", new=after[value].label, old_spot=old_spot)
        else:
            yield from _aspects(change, before[value], after[value], "label")


def _aspects(changed: Difference, old: object, new: object, *names: str) -> Iterator[Difference]:
    for name in names:
        was, now = str(getattr(old, name)), str(getattr(new, name))
        if squeezed(was) != squeezed(now):
            yield replace(changed, aspect=name, old=was, new=now)


def _level(entry: SegmentOrGroup) -> Level:
    return "group" if isinstance(entry, Group) else "segment"


def _spot(entry: SegmentOrGroup) -> Spot:
    first = opening(entry)
    return Spot(first.nr, first.page, group=isinstance(entry, Group))


def _full(entry: SegmentOrGroup) -> str:
    if isinstance(entry, Group):
        return f"{entry.tag} {signature(entry.opening)} {name_of(entry)}"
    return title(entry)


def _named(element: Element, segment: Segment) -> str:
    return f"{_id(element, segment)} {element.label or element.name}"


def _id(element: Element, segment: Segment) -> str:
    alike = [other for *_, other in segment.positions() if other.id == element.id]
    number = next(number for number, other in enumerate(alike, 1) if other is element)
    which = f" ({number} of {len(alike)})" if len(alike) > 1 else ""
    return f"DE{element.id}{which}"


def _use(item: SegmentOrGroup | Element) -> str:
    if isinstance(item, Element):
        codes = ", ".join(code.value for code in item.codes)
        return f"{item.status} {item.format}" + (f", codes {codes}" if codes else "")
    return f"{item.status}, max {item.max}"
