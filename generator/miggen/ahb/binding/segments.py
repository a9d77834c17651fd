"""Matches each segment of a handbook's table to a segment of the MIG.

Most handbooks print no Nr, and a Nr changes between editions. So the tag, the group, the codes
and the name choose the candidates, and the best path through the MIG's tree settles the rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from msgspec.structs import replace

from miggen.ahb.binding.blocks import Block, likeness
from miggen.ahb.binding.elements import Slot, has_qualifier, place_listings, slots_of
from miggen.mig.model import Group, Guide, Segment

_PLACED = 20.0
_SAME_NR = 6.0
_SAME_NAME = 4.0
_MISFIT = 3.0
"""For an element that the segment lacks, or one whose codes it lacks."""
_BACKWARDS = 2.0
_OTHER_GROUP = 8.0
_GROUP_NOT_OPEN = 15.0


@dataclass(frozen=True, slots=True, eq=False)
class Site:
    """A segment with the groups around it, from the outermost."""

    segment: Segment
    groups: tuple[Group, ...]
    slots: list[Slot]
    path: tuple[int, ...]
    """The Nr that opens each of those groups."""
    needs_open: tuple[int, ...]
    """The path without the group that the segment opens itself."""

    @property
    def opens(self) -> bool:
        return self.path[-1:] == (self.segment.nr,)


_Path = tuple[float, tuple[Site | None, ...]]
"""A score, and the site of each block so far."""


class Sites:
    """All sites of a MIG. It remembers which blocks fit them, since tables repeat their blocks."""

    def __init__(self, guide: Guide) -> None:
        self._sites = list(_sites((*guide.envelope, *guide.children), ()))
        self._fits: dict[object, list[tuple[Site, float]]] = {}
        self.tags = {site.segment.nr: site.segment.tag for site in self._sites}

    def candidates(self, block: Block, outline: bool) -> list[tuple[Site, float]]:
        rows = block.rows[len(block.groups) :]
        key = (outline, block.name, *[replace(row, page=None, cells=()) for row in rows])
        if key not in self._fits:
            same_tag = [site for site in self._sites if site.segment.tag == block.segment.tag]
            fits = [(site, _fit(block, site, outline)) for site in same_tag]
            self._fits[key] = [(site, fit) for site, fit in fits if fit is not None]
        return self._fits[key]


def _sites(entries: tuple[Segment | Group, ...], groups: tuple[Group, ...]) -> Iterator[Site]:
    for entry in entries:
        if isinstance(entry, Group):
            yield from _sites(entry.children, (*groups, entry))
        else:
            path = tuple(group.opening.nr for group in groups)
            needs_open = tuple(nr for nr in path if nr != entry.nr)
            yield Site(entry, groups, slots_of(entry), path, needs_open)


def place_blocks(blocks: list[Block], sites: Sites, *, outline: bool) -> list[Site | str]:
    """Returns the site for each block, or the reason why it has none."""
    # Some handbooks just number their own rows.
    agreeing = sum(sites.tags.get(block.segment.nr or 0) == block.segment.tag for block in blocks)
    has_true_numbers = agreeing >= 0.9 * len(blocks)
    # The best path through the blocks so far, by the site of the last one that was placed.
    paths: dict[Site | None, _Path] = {None: (0.0, ())}
    for block in blocks:
        longer = {last: (score, (*placed, None)) for last, (score, placed) in paths.items()}
        for site, fit in sites.candidates(block, outline):
            fit += _SAME_NR * (has_true_numbers and block.segment.nr == site.segment.nr)
            score, placed = _best_step(paths, site, fit)
            if site not in longer or score > longer[site][0]:
                longer[site] = (score, (*placed, site))
        best = max(score for score, _ in longer.values())
        paths = {last: path for last, path in longer.items() if path[0] > best - 3 * _PLACED}
    _, placed = max(paths.values(), key=lambda path: path[0])
    return _checked(blocks, placed)


def _best_step(paths: dict[Site | None, _Path], site: Site, fit: float) -> _Path:
    """Returns the path that scores best when it goes on to the site, with that score."""
    best: _Path = (-inf, ())
    for last, (score, placed) in paths.items():
        # No cost is negative, so most paths need none worked out.
        if score + fit > best[0] and (total := score + fit - _cost(last, site)) > best[0]:
            best = total, placed
    return best


def _fit(block: Block, site: Site, outline: bool) -> float | None:
    row, segment = block.segment, site.segment
    in_group = row.group == (site.groups[-1].tag if site.groups else "")
    # The older tables were typed, not generated, and a qualifier outweighs a wrong group.
    if not in_group and not (outline and row.qualifier):
        return None
    if not has_qualifier(site.slots, row.qualifier):
        return None
    names = [segment.name, *([site.groups[-1].name] if site.opens else [])]
    named = max(likeness(block.name, name) for name in names)
    if outline and not row.qualifier and not named and _has_variants(site):
        return None
    fit = _PLACED + _SAME_NAME * named
    is_qualifier = not outline and named < 1
    for listing, slot in place_listings(block, site.slots, outline=outline):
        codes = listing.codes
        share = float(slot is not None)
        if slot and codes:
            share = sum(map(slot.allows, codes)) / len(codes)
        if codes and is_qualifier and not share and segment.tag not in ("UNB", "UNH", "BGM"):
            return None
        is_qualifier &= not codes
        fit -= _MISFIT * (1 - share)
    return fit - _OTHER_GROUP * (not in_group)


def _has_variants(site: Site) -> bool:
    siblings = site.groups[-1].children if site.groups else ()
    return sum(sibling.tag == site.segment.tag for sibling in siblings) > 1


def _cost(last: Site | None, site: Site) -> float:
    needed = site.needs_open
    is_open = (last.path if last else ())[: len(needed)] == needed
    is_back = last is not None and site.segment.nr <= last.segment.nr
    return _GROUP_NOT_OPEN * (not is_open) + _BACKWARDS * is_back + _BACKWARDS * (last is site)


def _checked(blocks: list[Block], placed: tuple[Site | None, ...]) -> list[Site | str]:
    """Replaces the placements that cannot be right with the reason why not."""
    results: list[Site | str] = []
    latest: dict[tuple[str, str], Site | str] = {}
    users: dict[Site, set[int]] = {}
    for block, site in zip(blocks, placed, strict=True):
        using = {index for index, cell in enumerate(block.segment.cells) if cell}
        result: Site | str
        if site is None:
            result = "the MIG has no such segment"
        elif any(
            isinstance(latest.get((group.tag, group.opening.tag)), str)
            for group in site.groups[: len(site.needs_open)]
        ):
            result = "the segment that opens its group has no place"
        elif using & users.setdefault(site, set()):
            result = f"it fits only Nr {site.segment.nr}, which an earlier row has taken"
        else:
            result = site
            users[site] |= using
        latest[block.segment.group, block.segment.tag] = result
        results.append(result)
    return results
