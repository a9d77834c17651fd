"""Puts each change of the Python API beside the difference in the guide that causes it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from miggen.mig.matching import used_elements
from miggen.mig.model import Group, Guide, Segment, segments_in
from miggen.plan import Module
from miggen.plan.places import Attribute
from miggen.plan.public_api import Change as Effect
from miggen.plan.public_api import changes as api_changes
from miggen.tools.diff.compare import BY_CORRECTION, Difference, Spot, differences
from miggen.tools.diff.narrowing import narrowing

_WORDING = ("name", "label", "counter", "tag")
_DATE_FORMAT = "2379"


@dataclass(frozen=True)
class Change:
    """A difference between two guides, with its effects on the Python API."""

    difference: Difference | None
    """None for the changes of the API that no single difference accounts for."""
    attribute: str = ""
    """The Python path from the message; empty for pure syntax."""
    effects: list[Effect] = field(default_factory=list)
    by_correction: bool = False

    @property
    def action(self) -> str:
        return self.difference.action if self.difference else "changed"

    @property
    def breaking(self) -> bool:
        return any(effect.breaking for effect in self.effects)

    @property
    def text(self) -> str:
        return self._text() + BY_CORRECTION * self.by_correction

    def _text(self) -> str:
        if (found := self.difference) is None:
            return "names and types"
        if found.action == "changed":
            return f"{found.subject}: {found.aspect} {found.old} → {found.new}"
        if found.level == "code":
            return f"{found.subject} {found.old or found.new}"
        return f"{found.subject} ({found.old or found.new})"

    @property
    def place(self) -> str:
        if self.difference is None:
            return "Elsewhere in the API"
        return " › ".join(self.difference.within) or "Message"


@dataclass(frozen=True)
class Comparison:
    """Two guides and all changes from the old to the new."""

    old: Guide
    new: Guide
    changes: list[Change]

    @property
    def heading(self) -> str:
        old, new = self.old, self.new
        if old.message_type != new.message_type:
            return f"{old.message_type} {old.version} → {new.message_type} {new.version}"
        if old.version != new.version:
            return f"{old.message_type} {old.version} → {new.version}"
        return f"{old.message_type} {old.version}, {old.source.edition} → {new.source.edition}"

    @property
    def breaking(self) -> int:
        return sum(change.breaking for change in self.changes)

    @property
    def tally(self) -> str:
        count = len(self.changes)
        if not count:
            return "no changes"
        ours = sum(change.by_correction for change in self.changes)
        share = f" ({ours} by corrections)" * bool(ours)
        return f"{count} change{'s' * (count > 1)}{share}, {self.breaking or 'none'} breaking"

    def sections(self) -> Iterator[tuple[str, list[Change]]]:
        for place, changes in groupby(self.changes, lambda change: change.place):
            yield place, list(changes)


def compare(old: Module, new: Module) -> Comparison:
    changes: list[Change] = []
    claims: dict[str, list[tuple[int, Change]]] = {}
    for difference in differences(old.guide, new.guide):
        sides = ((new, difference.new_spot), (old, difference.old_spot))
        attributes = [found for module, spot in sides if spot and (found := _at(module, spot))]
        change = Change(difference, attributes[0].path if attributes else "")
        changes.append(change)
        for module, spot in sides:
            for distance, name in _concerned(difference, module, spot) if spot else ():
                claims.setdefault(name, []).append((distance, change))
    rest = _assign_effects(api_changes(old.api, new.api), claims)
    for change in changes:
        cause = None if change.breaking else change.difference
        if cause and (text := narrowing(cause, old.guide, new.guide)):
            change.effects.insert(0, Effect(_owner(cause, old, new), text, True))
    return Comparison(old.guide, new.guide, [*changes, rest] if rest.effects else changes)


def _assign_effects(effects: list[Effect], claims: dict[str, list[tuple[int, Change]]]) -> Change:
    """Adds each effect to the changes nearest to it, and returns a change for all the others."""
    rest = Change(None)
    for effect in effects:
        is_new_type = "." not in effect.path and not effect.breaking
        if is_new_type:  # The field that has the type names it.
            continue
        claimants = claims.get(effect.path, [(0, rest)])
        nearest = min(distance for distance, _ in claimants)
        for distance, change in claimants:
            if distance == nearest and effect not in change.effects:
                change.effects.append(effect)
    return rest


def _owner(difference: Difference, old: Module, new: Module) -> str:
    """Names the field that holds what has changed or, for pure syntax, that holds its segment."""
    sides = ((old, difference.old_spot), (new, difference.new_spot))
    spots = [(module, spot) for module, spot in sides if spot]
    spots += [(module, replace(spot, element=None)) for module, spot in spots]
    found = (_at(module, spot) for module, spot in spots)
    return next((each.owner for each in found if each and each.owner), new.root)


def _at(module: Module, spot: Spot) -> Attribute | None:
    if spot.element is not None and spot.component is not None:
        return _element(module, spot.nr, spot.element, spot.component)
    return module.places.group(spot.nr) if spot.group else module.places.segment(spot.nr)


def _element(module: Module, nr: int, element: int, component: int) -> Attribute | None:
    """Returns an element's attribute. A date's format code belongs to that of its date."""
    segment = next(segment for segment in module.guide.segments() if segment.nr == nr)
    own = module.places.element(nr, element, component)
    if own is None and used_elements(segment)[element, component].id == _DATE_FORMAT:
        return module.places.element(nr, element, component - 1)
    return own


def _concerned(difference: Difference, module: Module, spot: Spot) -> Iterator[tuple[int, str]]:
    """Yields the API names that the difference may affect, each with its distance from it."""
    own = _at(module, spot)
    if difference.aspect in _WORDING:
        yield from ((5, name) for name in _names(own, module))
        return
    if own and spot.code in own.members:
        yield 0, own.members[spot.code]
    yield from ((2 if difference.level == "code" else 1, name) for name in _names(own, module))
    if spot.element is not None:
        # An element decides whether its segment is a class or a plain value. UNH is neither: its
        # attribute is the message, whose fields have other causes.
        segment = _at(module, replace(spot, element=None))
        if segment and segment.path:
            yield from ((3, name) for name in _names(segment, module))
            yield from ((4, name) for name in _names(segment, module, fields=True))
    elif difference.action != "changed":
        for inner in _inside(module, spot):
            yield from ((3, name) for name in _names(inner, module))
        # Its members decide whether a group is a flag, a plain value or a class.
        if parent := _parent(module.guide.children, spot):
            yield from (
                (4, name) for name in _names(module.places.group(parent.opening.nr), module)
            )


def _parent(entries: tuple[Segment | Group, ...], spot: Spot) -> Group | None:
    for entry in entries:
        if isinstance(entry, Group) and any(
            s.nr == spot.nr for s in segments_in(entry.children[1:])
        ):
            return _parent(entry.children, spot) or entry
    return None


def _names(attribute: Attribute | None, module: Module, fields: bool = False) -> Iterator[str]:
    if attribute is not None:
        yield attribute.owner
        yield from attribute.members.values()
        for name in re.findall(r"\w+", attribute.type):
            yield name
            if fields:
                yield from (f"{name}.{inner}" for inner in module.api.classes.get(name, ()))


def _inside(module: Module, spot: Spot) -> Iterator[Attribute | None]:
    for segment in segments_in(tuple(_entries_at(module.guide.children, spot))):
        yield module.places.segment(segment.nr)
        for element, component, *_ in segment.positions():
            yield module.places.element(segment.nr, element, component)


def _entries_at(entries: tuple[Segment | Group, ...], spot: Spot) -> Iterator[Segment | Group]:
    for entry in entries:
        if isinstance(entry, Segment):
            if entry.nr == spot.nr:
                yield entry
        elif spot.group and entry.opening.nr == spot.nr:
            yield entry
        else:
            yield from _entries_at(entry.children, spot)
