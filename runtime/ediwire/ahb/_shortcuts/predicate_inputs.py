"""What a predicate looks at, so that a check can tell which groups must give the same result."""

from dataclasses import dataclass, field
from functools import lru_cache

from ediwire.ahb import predicates as p

Position = tuple[int, int]


@dataclass(slots=True)
class Reads:
    """The parts of a message that a predicate looks at."""

    value: bool = False
    """The value being checked."""
    own: set[Position] = field(default_factory=set)
    """Positions in the segment at the place."""
    segments: dict[int, set[Position]] = field(default_factory=dict)
    """The Nrs of the segments that paths lead to, which may be the place's, and their positions."""
    alone: bool = False
    """The result may differ between two segments with equal values in equal surroundings."""
    around: bool = False
    """The groups around the place or in it, whichever segments they hold."""
    sought: set[tuple[int, ...]] = field(default_factory=set)
    """The Nrs of each path that starts in the nearest group which can hold one of them."""
    wide: set[int] = field(default_factory=set)
    """The Nrs that are looked for beyond the group that they open."""
    outside: bool = False
    """The whole message whatever the Nrs, its recipient, the caller's facts or the clock."""


@lru_cache(maxsize=4096)
def reads(predicate: p.Predicate | p.Repeat) -> Reads:
    found = Reads()
    _collect(predicate, None, found)
    return found


def _collect(item: object, nrs: tuple[int, ...] | None, found: Reads) -> None:
    """Adds what `item` looks at to `found`.

    `nrs` names the segments at which `item` is evaluated; `None` means the one being checked.
    """
    inner: tuple[object, ...] = ()
    found.outside |= _looks_outside(item)
    found.wide.update(_searched_widely(item))
    match item:
        case p.Field(positions=()) | p.Past() | p.DayStart():
            found.value = True
        case p.Field(positions=positions):
            for target in [found.own] if nrs is None else [found.segments[nr] for nr in nrs]:
                target.update(positions)
        case p.Path(steps):
            found.around |= item.within not in ("", "message")
            if not item.within:
                found.sought.add(steps[0].nrs)
            for step in steps:
                found.alone |= not step.nrs
                for nr in step.nrs:
                    found.segments.setdefault(nr, set())
                for test in step.where:
                    _collect(test, step.nrs or nrs, found)
        case p.Holds():
            found.around = True
        case p.Read(value, path):
            _collect(path, nrs, found)
            _collect(value, (path and path.steps[-1].nrs) or nrs, found)
        case p.Present(path=path, links=links) | p.Extreme(
            among=p.Read(path=p.Path() as path), links=links
        ):
            _collect(path, nrs, found)
            for link in links:
                _collect(link.here, nrs, found)
                _collect(link.there, path.steps[0].nrs or nrs, found)
            found.alone |= isinstance(item, p.Extreme) or item.other or item.least > 1
            inner = (item.own, item.among) if isinstance(item, p.Extreme) else ()
        case p.Ordinal(among):
            found.value = found.alone = True
            inner = (among,)
        case p.Uniform(read):
            found.value = True
            inner = (read,)
        case p.Value(field=one) | p.Not(one) | p.Party(one):
            inner = (one,)
        case p.All(several) | p.Any(several) | p.Span(several):
            inner = several
        case p.Compare(left, _, right) | p.If(left, right):
            inner = (left, right)
        case p.Repeat():
            only = item.only and p.Path((item.only,), "group")
            inner = (item.per, item.each, item.when, only, *item.also)
    for part in inner:
        _collect(part, nrs, found)


def _looks_outside(item: object) -> bool:
    if isinstance(item, p.Path | p.Repeat):
        return item.within == "message"
    return isinstance(item, p.Party | p.Past) or (isinstance(item, p.DayStart) and not item.sector)


def _searched_widely(item: object) -> tuple[int, ...]:
    path = None
    if isinstance(item, p.Present) and (item.other or item.least > 1 or item.links):
        path = item.path
    elif isinstance(item, p.Extreme):
        path = item.among.path
    elif isinstance(item, p.Ordinal):
        path = item.among
    return path.steps[0].nrs if path else ()
