"""Finds the segments and elements of a MIG that a step of a condition names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from miggen.ahb.conditions import model as m
from miggen.mig.model import Element, Group, Guide, Segment

Position = tuple[int, int]


class Misfit(Exception):
    """The MIG does not have what the condition names. The text says what."""


@dataclass(frozen=True, eq=False)
class Site:
    """A segment of the MIG with the groups around it, from the outside in."""

    segment: Segment
    groups: tuple[Group, ...]

    @property
    def group(self) -> str:
        return self.groups[-1].tag if self.groups else ""

    @property
    def opens(self) -> bool:
        return bool(self.groups) and self.groups[-1].opening is self.segment

    def beside_or_below(self, other: "Site") -> bool:
        """Tells whether it lies in the group that holds `other`."""
        depth = len(other.groups)
        inside = len(self.groups) >= depth and (
            not depth or self.groups[depth - 1] is other.groups[-1]
        )
        return inside and self is not other

    def elements(self, field: m.Field) -> dict[Position, Element]:
        """Returns the used elements that a field names."""
        named = [
            ((at, component), element)
            for at, component, _, element in self.segment.positions()
            if (at, component) == field.position
            or element.id == field.element
            or (field.name and _is_called(element, field.name))
        ]
        if field.occurrence:
            named = named[field.occurrence - 1 : field.occurrence]
        return {position: element for position, element in named if element.status != "N"}

    def admits(self, test: m.Value) -> bool:
        return any(
            test.op != "in" or test.field.part or _lists(e, test) or _has_room(e, test)
            for e in self.elements(test.field).values()
        )


def _is_called(element: Element, name: str) -> bool:
    return not element.codes and any(text.endswith(name) for text in (element.name, element.label))


def _lists(element: Element, test: m.Value) -> bool:
    return any(code.value in test.values for code in element.codes)


def _has_room(element: Element, test: m.Value) -> bool:
    """Tells whether the element takes unlisted codes, and a tested one is short enough for it."""
    longest = re.search(r"\d+$", element.format)
    fits = not longest or any(len(value) <= int(longest[0]) for value in test.values)
    return fits and (not element.codes or element.open_codes)


def sites_of(guide: Guide) -> list[Site]:
    def walk(entries: Sequence[Segment | Group], groups: tuple[Group, ...]) -> Iterator[Site]:
        for entry in entries:
            if isinstance(entry, Group):
                yield from walk(entry.children, (*groups, entry))
            else:
                yield Site(entry, groups)

    return list(walk(guide.children, ()))


def locate(step: m.Step, sites: Sequence[Site]) -> tuple[m.Step, list[Site]]:
    """Returns the sites that a step can match, and the step with its codes in the right places."""
    named = _with_tag_and_group(step, sites)
    for attempt in (step, *_shifted(step, named)):
        fitting = [site for site in named if all(map(site.admits, attempt.values))]
        if fitting:
            # A segment of the group itself comes before one of a group inside it.
            if step.group:
                fitting = [site for site in fitting if site.group == step.group] or fitting
            if step.name:
                attempt, fitting = _by_name(attempt, fitting)
            if len({site.segment.tag for site in fitting}) > 1:
                raise Misfit(f"several segments have {_written(step)}")
            return _either_position(attempt, fitting, named), fitting
    raise Misfit(f"the MIG has no {_written(step)} there")


def _with_tag_and_group(step: m.Step, sites: Sequence[Site]) -> list[Site]:
    """Returns the sites that have the step's tag and lie in its group, whatever their codes."""
    named = [site for site in sites if site.segment.tag == step.tag or not step.tag]
    if step.group and not step.tag and not step.values:
        named = [site for site in named if site.opens]
    if step.group:
        named = [site for site in named if any(g.tag == step.group for g in site.groups)]
    return named


def _either_position(step: m.Step, sites: list[Site], named: list[Site]) -> m.Step:
    """Leaves a step undecided if it may mean another position.

    `GEI+Z01` may be short for `GEI++Z01`, if each GEI has Z01 first and some have it second.
    """
    if len(step.values) != 1 or len(sites) < len(named):
        return step
    (test,) = step.values
    if test.op != "in" or test.field.position != (1, 1):
        return step
    if any(len(e.codes) != 1 for site in sites for e in site.elements(test.field).values()):
        return step
    others = [
        replace(test, field=m.Field(position=position))
        for position in sorted(_positions_listing(test, sites) - {(1, 1)})
    ]
    if not others:
        return step
    return replace(step, having=(*step.having, m.Any(of=(*others, m.Unknown(needs="wording")))))


def _positions_listing(test: m.Value, sites: Sequence[Site]) -> set[Position]:
    return {
        (at, component)
        for site in sites
        for at, component, _, element in site.segment.positions()
        if element.status != "N" and _lists(element, test)
    }


def _by_name(step: m.Step, sites: list[Site]) -> tuple[m.Step, list[Site]]:
    """Narrows the sites to those that have the step's name, or that have a code of that name."""
    wanted = _letters(step.name)
    codes = {
        (m.Field(position=(at, component)), code.value, site): _letters(code.label)
        for site in sites
        for at, component, _, element in site.segment.positions()
        for code in element.codes
    }
    if step.values:
        return step, _confirmed_by_name(step, sites, codes)

    own = [key for key, label in codes.items() if label == wanted]
    called = [site for site in sites if wanted in _names(site) or any(site in key for key in own)]
    if len(sites) == 1 or called:
        called = called or sites
    else:
        raise Misfit(f"the MIG has no {_written(step)} called {step.name!r} there")
    if len(own) == 1 and len(called) == 1:
        field, code, site = own[0]
        test: m.Test = m.Value(field=field, op="in", values=(code,))
        if len(site.elements(field)[field.position or (1, 1)].codes) == 1:
            return step, called
        if wanted in _names(site):
            # The name is that of the group and of one of its codes: do the others count?
            test = m.Any(of=(test, m.Unknown(needs="wording")))
        step = replace(step, having=(*step.having, test))
    return step, called


def _confirmed_by_name(
    step: m.Step, sites: list[Site], codes: dict[tuple[m.Field, str, Site], str]
) -> list[Site]:
    """Returns the sites where the step's name is the site's, or in the label of a tested code."""
    wanted = _letters(step.name)
    given = {value for test in step.values for value in test.values}
    labelled = {
        site for (_, code, site), label in codes.items() if code in given and wanted in label
    }
    labelled |= {site for site in sites if wanted in _names(site)}
    if not labelled:
        raise Misfit(f"the MIG does not call {_written(step)} {step.name!r}")
    return [site for site in sites if site in labelled]


def _names(site: Site) -> set[str]:
    return {_letters(site.segment.name), _letters(site.groups[-1].name) if site.opens else "-"}


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _shifted(step: m.Step, sites: Sequence[Site]) -> Iterator[m.Step]:
    """Yields the step with its codes moved to where the MIG has them.

    Handbooks miscount their plus signs, and write `IMD+Z01` for `IMD++Z01`.

    Codes are moved only if the MIG lists each at one position, and their order stays.
    """
    moved = []
    for test in step.values:
        positions = _positions_listing(test, sites)
        if test.field.position is None or test.field.position in positions:
            moved.append(test)
        elif len(positions) == 1:
            moved.append(replace(test, field=m.Field(position=positions.pop())))
        else:
            return
    order = [test.field.position for test in moved if test.field.position]
    if order == sorted(set(order)):
        yield replace(step, values=tuple(moved))


def _written(step: m.Step) -> str:
    def value(test: m.Value) -> str:
        field = test.field
        where = "{}:{}".format(*field.position) if field.position else f"DE{field.element}"
        where += f" (occurrence {field.occurrence})" if field.occurrence else ""
        return f"{'/'.join(test.values)} at {where}" if test.op == "in" else where

    name = f"{step.group} {step.tag}".strip() or "segment"
    return f"{name} with {' and '.join(map(value, step.values))}" if step.values else name
