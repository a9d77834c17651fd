"""Fits a stored rule to one MIG: tags and data elements become its Nrs and positions."""

from collections.abc import Sequence

from msgspec.structs import asdict, replace

from ediwire.ahb import predicates as p
from miggen.ahb.binding.condition_sites import Misfit, Site, locate, sites_of
from miggen.ahb.binding.repeats import bind_repeat
from miggen.ahb.conditions import model as m
from miggen.mig.model import Guide

__all__ = ["Misfit", "bind_request", "bind_rule", "without_its_key"]

Sites = Sequence[Site]


def bind_rule(rule: m.Test | m.Repeat, guide: Guide) -> p.Predicate | p.Repeat:
    """Fits a rule to the MIG.

    It raises `Misfit` if the rule names a group, segment, element or code that the MIG lacks.
    """
    binder = _Binder(sites_of(guide))
    if not isinstance(rule, m.Repeat):
        return binder.test(rule, ())
    return bind_repeat(rule, binder)


def bind_request(rule: m.InRequest) -> p.InRequest:
    """Converts a test on the request. It uses no MIG, because the request may follow any."""
    where = tuple(
        p.Value(test.op, test.values, p.Field("", (test.field.position,)))
        for test in rule.where
        if test.field.position
    )
    fields = asdict(rule)
    fields.update(where=where, listed=rule.listed and _Binder(()).test(rule.listed, ()))
    return p.InRequest(**fields)


def without_its_key(rule: m.Test | m.Repeat, guide: Guide) -> p.Predicate | None:
    """Binds a join whose key the MIG lacks, as far as that is possible.

    If the message has no segment to join, the key does not matter. Otherwise the result is
    undecided.
    """
    join = rule.of if isinstance(rule, m.Not) else rule
    if not (isinstance(join, m.Present) and join.links):
        return None
    loose = m.All(of=(replace(join, links=()), m.Unknown(needs="wording")))
    try:
        return _Binder(sites_of(guide)).test(loose if join is rule else m.Not(of=loose), ())
    except Misfit:
        return None


class _Binder:
    """Fits predicates to one MIG.

    In its methods, `at` holds the sites at which a rule is evaluated. It is empty for a whole rule,
    which may be evaluated anywhere.
    """

    def __init__(self, sites: Sites) -> None:
        self.sites = sites

    def test(self, test: m.Test, at: Sites) -> p.Predicate:
        """Converts a predicate to the runtime's class of the same name, fitted to the MIG.

        Only a predicate with links needs a case here, to say which segments they are read at.
        """
        match test:
            case m.Present(
                path=m.Path(steps=(m.Step(group="", tag="") as step,), within="segment")
            ):
                return self.own_segment(step)
            case m.Present(
                path=m.Path(steps=(m.Step(group="", tag=""),), within="") as path,
                least=1,
                other=False,
                links=(),
            ):
                # "Wenn DE2379 = 303" names no other segment, so it speaks of this one.
                return p.Present(self.path(replace(path, within="segment"), ())[0])
            case m.Present(path=path) | m.Extreme(among=m.Read(path=m.Path() as path)):
                linked = self.path(path, at)[1] if test.links else at
            case _:
                linked = at
        fields = {name: self.fitted(value, at, linked) for name, value in asdict(test).items()}
        bound: p.Predicate = getattr(p, type(test).__name__)(**fields)
        return bound

    def fitted(self, value: object, at: Sites, linked: Sites) -> object:
        """Fits one field of a predicate. What does not refer to the message stays as it is."""
        match value:
            case tuple():
                return tuple(self.fitted(item, at, linked) for item in value)
            case m.Field():
                return self.field(value, at)
            case m.Path():
                return self.path(value, at)[0]
            case m.Read():
                return self.read(value, at)
            case m.Link():
                return self.link(value, at, linked)
        return self.test(value, at) if isinstance(value, m.Test) else value

    def own_segment(self, step: m.Step) -> p.Predicate:
        """Binds a test on "this segment", as in "in diesem Segment DE6411 = DAY". That may be a QTY
        in one row, and a PRI in another.
        """
        tags = (site.segment.tag for site in self.sites if all(map(site.admits, step.values)))
        paths = [
            m.Path(steps=(replace(step, tag=tag),), within="segment") for tag in dict.fromkeys(tags)
        ]
        if len(paths) < 2:
            return p.Present(self.path(m.Path(steps=(step,), within="segment"), ())[0])
        return p.Any(
            tuple(p.Present(p.Path(self.path(path, ())[0].steps, "own")) for path in paths)
        )

    def field(self, field: m.Field, at: Sites) -> p.Field:
        if not (field.element or field.position or field.name):
            return p.Field(part=field.part)
        found = {k: e for site in at or self.sites for k, e in site.elements(field).items()}
        name = field.name or f"DE{field.element}"
        if not found:
            raise Misfit(f"the MIG has no {name} there")
        if not at and len({site.segment.tag for site in self.sites if site.elements(field)}) > 1:
            raise Misfit(f"several segments have {name}")
        id = "" if field.position else next(iter(found.values())).id
        return p.Field(id, tuple(sorted(found)), field.part)

    def within(self, within: str) -> str:
        groups = {site.group: site.segment.tag for site in self.sites if site.opens}
        if within == "transaction":
            within = next((group for group, tag in groups.items() if tag == "IDE"), within)
        if within not in ("", "segment", "group", "message", *groups):
            raise Misfit(f"the MIG has no {within}")
        return within

    def path(self, path: m.Path, at: Sites) -> tuple[p.Path, Sites, Sites]:
        """Returns the bound path, and the sites of its first and its last step."""
        within = self.within(path.within)
        if path.steps == (m.Step(),):
            return p.Path((p.Step("", ()),), within), (), ()
        pool = self.sites_within(within, at)
        found: list[tuple[m.Step, Sites]] = []
        for step in path.steps:
            if found:
                pool = [site for site in self.sites if any(map(site.beside_or_below, found[-1][1]))]
            step, sites = locate(step, pool)
            if not (found or within or step.group):
                # Handbooks name a segment's group, so one without a group is the header's.
                sites = [site for site in sites if not site.groups] or sites
            found.append((step, sites))

        if len(found) > 1 and _only_names(within, *found[0]):
            del found[0]
        steps = tuple(
            p.Step(
                sites[0].segment.tag,
                tuple(site.segment.nr for site in sites),
                tuple(self.test(test, sites) for test in (*step.values, *step.having)),
            )
            for step, sites in found
        )
        return p.Path(steps, within), found[0][1], found[-1][1]

    def sites_within(self, within: str, at: Sites) -> Sites:
        """Returns the sites at which a path with this scope can start."""
        if within.startswith("SG"):
            return [s for s in self.sites if any(group.tag == within for group in s.groups)]
        if within == "group" and at:
            return [s for s in self.sites if s in at or any(map(s.beside_or_below, at))]
        return self.sites

    def read(self, read: m.Read, at: Sites) -> p.Read:
        if read.path is None:
            return p.Read(self.field(read.field, at))
        path, _, last = self.path(read.path, at)
        return p.Read(self.field(read.field, last), path)

    def link(self, link: m.Link, at: Sites, there: Sites) -> p.Link:
        if link.there.field.name and link.here == link.there:
            return self.named_link(link.there.field, there)
        return p.Link(self.read(link.here, at), self.read(link.there, there), link.plus)

    def named_link(self, field: m.Field, there: Sites) -> p.Link:
        """Links two groups by the value of this name, preferably in their opening segment."""
        group = there[0].group if there else ""
        sites = [site for site in self.sites if site.group == group and site.elements(field)]
        sites = [site for site in sites if site.opens] or sites
        if not group or len({site.segment.tag for site in sites}) != 1:
            raise Misfit(f"the MIG has no one segment with a {field.name} there")
        step = p.Step(sites[0].segment.tag, tuple(site.segment.nr for site in sites))
        read = p.Read(self.field(field, sites), p.Path((step,), group))
        return p.Link(read, read)


def _only_names(within: str, step: m.Step, sites: Sites) -> bool:
    """Tells whether a step adds nothing to its scope, like LIN in "in derselben SG9 LIN"."""
    return not (step.values or step.having or step.name) and all(
        s.opens and s.group == within for s in sites
    )
