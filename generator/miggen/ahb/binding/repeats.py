"""Fits a repeatability to one MIG."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ediwire.ahb import predicates as p
from miggen.ahb.binding.condition_sites import Misfit, Site
from miggen.ahb.conditions import model as m

if TYPE_CHECKING:
    from miggen.ahb.binding.conditions import _Binder

PERIOD = "Zeitraum-ID"


def bind_repeat(rule: m.Repeat, binder: "_Binder") -> p.Repeat:
    per = each = only = None
    if rule.per and rule.per_name:
        per = p.Path((_group_called(rule.per.steps[0].group, rule.per_name, binder.sites),))
    elif rule.per:
        per = binder.path(rule.per, ())[0]
    if rule.each:
        each = binder.read(m.Read(path=rule.per, field=rule.each), ())
    if rule.only:
        only = binder.path(m.Path(steps=(rule.only,)), ())[0].steps[0]
    elif rule.only_label:
        only = _code_called(rule.only_label, binder.sites)
    return p.Repeat(
        rule.least,
        rule.most,
        per,
        binder.within(rule.within),
        binder.test(rule.when, ()) if rule.when else None,
        each=each,
        carriers=_carriers(rule.key, binder) if rule.key else (),
        only=only,
        also=tuple(bind_repeat(part, binder) for part in rule.also),
        share=rule.share,
        of_code=rule.of_code,
        needs=rule.needs or "",
        meets=rule.meets,
    )


def carriers_of(name: str, sites: Sequence[Site]) -> p.Carriers:
    """Returns the elements that the MIG labels as this ID, or as a reference to it."""
    label = re.compile(rf"(?:Referenz auf (?:die )?)?{re.escape(name)}\b[^/]*")
    return tuple(
        (site.segment.nr, at, component)
        for site in sites
        for at, component, _, element in site.segment.positions()
        if element.status != "N" and label.fullmatch(element.label)
    )


def _carriers(key: m.Read, binder: "_Binder") -> p.Carriers:
    if key.path is None:
        return carriers_of(key.field.name, binder.sites)
    read = binder.read(key, ())
    nrs = read.path.steps[-1].nrs if read.path else ()
    return tuple((nr, *read.field.positions[0]) for nr in nrs)


def _stems(name: str) -> list[str]:
    """Returns the capitalised words of a name, without their inflection."""
    words = re.findall(r"\b[A-ZÄÖÜ][\w-]*", name)
    return [re.sub("e[mnrs]?$", "", word) for word in words if word != "ID"]


def _group_called(group: str, name: str, sites: Sequence[Site]) -> p.Step:
    openings = (site for site in sites if site.opens and site.group == group)
    found = [site.segment for site in openings if _stems(site.groups[-1].name) == _stems(name)]
    if len(found) != 1:
        raise Misfit(f"the MIG has no one {group} called {name}")
    (segment,) = found
    at, component, _, first = next(iter(segment.positions()))
    codes = tuple(code.value for code in first.codes)
    listed = codes and not first.open_codes
    where = (p.Value("in", codes, p.Field("", ((at, component),))),) if listed else ()
    return p.Step(segment.tag, (segment.nr,), where)


def _code_called(label: str, sites: Sequence[Site]) -> p.Step:
    wanted = _stems(label)
    found = [
        (site.segment, (at, component), code.value)
        for site in sites
        if site.opens
        for at, component, _, element in site.segment.positions()
        for code in element.codes
        if _stems(code.label) == wanted
    ]
    if len({(segment.tag, position, code) for segment, position, code in found}) != 1:
        raise Misfit(f"the MIG has no one code called {label}")
    segment, position, code = found[0]
    test = p.Value("in", (code,), p.Field("", (position,)))
    return p.Step(segment.tag, tuple(each.nr for each, _, _ in found), (test,))
