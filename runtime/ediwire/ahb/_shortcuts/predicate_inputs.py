"""What a predicate looks at, so that a check can tell which groups must give the same result."""

from dataclasses import dataclass, field
from typing import Never, NoReturn

from ediwire.ahb import predicates as p
from ediwire.ahb._shortcuts.cache import cache
from ediwire.ahb._shortcuts.give_up import CannotShortcut

Position = tuple[int, int]
_Item = p.Predicate | p.Repeat | p.Field | p.Path | p.Read | None


@dataclass(slots=True)
class Reads:
    """The parts of a message that a predicate looks at."""

    value: bool = False
    """Whether it reads the value that is being checked."""
    own: set[Position] = field(default_factory=set)
    """The positions that it reads in the segment where it is evaluated."""
    segments: dict[int, set[Position]] = field(default_factory=dict)
    """The Nrs of the segments that paths lead to, which may be the place's, and their positions."""
    alone: bool = False
    """Whether two segments with equal values and equal surroundings may get different results."""
    around: bool = False
    """Whether it depends on the groups around the place or in it, whatever segments they hold."""
    sought: set[tuple[int, ...]] = field(default_factory=set)
    """The Nrs of each path that starts in the nearest group which can hold one of them."""
    wide: set[int] = field(default_factory=set)
    """The Nrs that are looked for beyond the group that they open."""
    outside: bool = False
    """Whether it reads the whole message, its recipient, the caller's facts or the clock."""


@cache.remembering(4096)
def reads(predicate: p.Predicate | p.Repeat) -> Reads:
    """Work out what a predicate reads. Raise `CannotShortcut` for an unknown predicate."""
    found = Reads()
    _collect(predicate, None, found)
    return found


def _collect(item: _Item, nrs: tuple[int, ...] | None, found: Reads) -> None:
    """Adds what `item` looks at to `found`.

    `nrs` names the segments at which `item` is evaluated; `None` means the one being checked.
    """
    inner: tuple[_Item, ...] = ()
    found.outside |= _looks_outside(item)
    found.wide.update(_searched_widely(item))
    match item:
        case None | p.Unknown():
            pass
        case p.Past() | p.DayStart():
            found.value = True
        case p.Field(positions=positions):
            found.value |= not positions
            for target in [found.own] if nrs is None else [found.segments[nr] for nr in nrs]:
                target.update(positions)
        case p.Path():
            _collect_path(item, nrs, found)
        case p.Holds():
            found.around = True
        case p.Read(value, path):
            _collect(path, nrs, found)
            _collect(value, (path and path.steps[-1].nrs) or nrs, found)
        case p.Present(path, least, other, links):
            _collect_linked(path, links, nrs, found)
            found.alone |= other or least > 1
        case p.Extreme(_, own, among, links):
            _collect_linked(among.path, links, nrs, found)
            found.alone = True
            inner = (own, among)
        case p.Ordinal():
            found.value = found.alone = True
            inner = (item.among,)
        case p.Uniform(read):
            found.value = True
            inner = (read,)
        case p.Value():
            inner = (item.field,)
        case p.Listed():
            found.value |= item.op in ("has-value", "admits-value")
            inner = (item.code, item.beside)
        case p.Party():
            inner = (item.id,)
        case p.Not():
            inner = (item.of,)
        case p.All() | p.Any():
            inner = item.of
        case p.Span():
            inner = item.times
        case p.Compare():
            inner = (item.left, item.right)
        case p.If():
            inner = (item.case, item.then)
        case p.Repeat():
            only = p.Path((item.only,), "group") if item.only else None
            inner = (item.per, item.each, item.when, only, *item.also)
        case _:
            _not_known(item)
    for part in inner:
        _collect(part, nrs, found)


def _not_known(item: Never) -> NoReturn:
    """mypy rejects this call as soon as there is a predicate without a case in `_collect`."""
    raise CannotShortcut


def _collect_path(path: p.Path, nrs: tuple[int, ...] | None, found: Reads) -> None:
    found.around |= path.within not in ("", "message")
    if not path.within:
        found.sought.add(path.steps[0].nrs)
    for step in path.steps:
        found.alone |= not step.nrs
        for nr in step.nrs:
            found.segments.setdefault(nr, set())
        for test in step.where:
            _collect(test, step.nrs or nrs, found)


def _collect_linked(
    path: p.Path | None, links: tuple[p.Link, ...], nrs: tuple[int, ...] | None, found: Reads
) -> None:
    _collect(path, nrs, found)
    for link in links:
        _collect(link.here, nrs, found)
        _collect(link.there, (path and path.steps[0].nrs) or nrs, found)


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
