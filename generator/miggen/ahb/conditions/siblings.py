"""Another segment of the place's kind, told by how its values stand to those of the place.

"... ein weiteres LIN, in dem der Teil vor dem "-" mit dem dieser SG36 identisch ist und in dem der
Wert nach dem "-" um eins größer ist": each side of a comparison may leave out what the other side,
or the comparison before, has named.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lark import Token

from ediwire.ahb.predicates import Part
from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.clauses import Section
from miggen.ahb.conditions.references import NotUnderstood, step_of

_REST: dict[Part, Part] = {"suffix": "prefix", "prefix": "suffix", "last": "but-last"}


@dataclass(frozen=True)
class Side:
    """One side of a comparison, as far as its words name it."""

    tag: str = ""
    element: str = ""
    part: Part = ""
    own: str = ""
    """What "dies" stands before: a group such as `SG36`, `segment` or `element`."""


@dataclass(frozen=True)
class Likeness:
    """The other segment's value is equal to ours, greater (`sign` 1) or less (-1)."""

    theirs: Side
    ours: Side
    sign: int = 0
    by_one: bool = False
    rest: Part = ""
    """The part in which the two differ, to which a later "dort" refers."""


def side_of(items: Sequence[Token | Section]) -> Side:
    named: dict[str, str] = {}
    part: Part = ""
    for before, item in zip((None, *items), items, strict=False):
        found: dict[str, str] = {}
        if isinstance(item, Section):
            if part:
                raise NotUnderstood("two parts of a value")
            part = item.part
        elif item.type == "ELEMENT":
            found = {"element": item[2:], "own": "element" if before == "dies" else ""}
        elif item.type == "SEGMENT":
            step = step_of(item)
            if step.values or step.name or (step.group and before != "dies"):
                raise NotUnderstood("the value of a third segment")
            found = {"tag": step.tag, "own": (step.group or "segment") if before == "dies" else ""}
        if any(value and named.setdefault(key, value) != value for key, value in found.items()):
            raise NotUnderstood("two values on one side")
    return Side(part=part, **named)


def differing_in(value: Side, section: Section) -> Likeness:
    """Reads "nur in der letzten Ziffer" and the like, which say that all else is equal."""
    if value.part or section.part not in _REST:
        raise NotUnderstood("the rest of what?")
    ours = replace(value, part=_REST[section.part])
    return Likeness(replace(ours, own=""), ours, rest=section.part)


def sibling_test(other: m.Step, within: str, likenesses: Sequence[Likeness]) -> m.Test:
    links: list[m.Link] = []
    orders: list[Likeness] = []
    before = Side()
    for each in likenesses:
        theirs = _completed(each.theirs, each.ours, before)
        ours = _completed(each.ours, theirs, before)
        if theirs.own or not (ours.own and theirs.element) or theirs.part != ours.part:
            raise NotUnderstood("which value is whose?")
        before = replace(theirs, part=each.rest)
        if each.sign and not each.by_one:
            orders.append(replace(each, theirs=theirs, ours=ours))
        else:
            there = _read(theirs, "group" if theirs.tag not in ("", other.tag) else "")
            links.append(m.Link(here=_ours(ours, other), there=there, plus=each.sign))
    if not orders:
        path = m.Path(steps=(other,), within=within)
        return m.Present(path=path, other=True, links=tuple(links))
    order, tag = orders[0], orders[0].theirs.tag or other.tag
    if len(orders) > 1 or other.tag not in ("", tag) or any(link.plus for link in links):
        raise NotUnderstood("more than one order")
    path = m.Path(steps=(m.Step(group=other.group, tag=tag, values=other.values),), within=within)
    extreme = m.Extreme(
        end="greatest" if order.sign > 0 else "least",
        own=_ours(order.ours, other),
        among=m.Read(path=path, field=_read(order.theirs, "").field),
        links=tuple(links),
    )
    return m.Not(of=extreme)


def _completed(side: Side, across: Side, before: Side) -> Side:
    """Completes a side that names no data element from the other side, or the comparison before."""
    source = side if side.element else across if across.element else before
    part = side.part or across.part or (before.part if source is before else "")
    return replace(side, tag=side.tag or source.tag, element=source.element, part=part)


def _ours(side: Side, other: m.Step) -> m.Read:
    tag = side.tag or other.tag
    if side.own != "element" and not tag:
        raise NotUnderstood("the value of which segment?")
    return _read(replace(side, tag=tag), "" if side.own == "element" else side.own)


def _read(side: Side, within: str) -> m.Read:
    path = m.Path(steps=(m.Step(tag=side.tag),), within=within) if within else None
    return m.Read(path=path, field=m.Field(element=side.element, part=side.part))
