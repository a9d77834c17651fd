"""Finds a MIG's predecessor, and the places of its corrections in the new MIG's draft."""

import re
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from miggen.base.versions import version_order
from miggen.documents.carrying import Earlier, Found
from miggen.documents.corrections import Correction
from miggen.documents.identify import Identity, rank_of
from miggen.mig.correct import correct_draft, says_new
from miggen.mig.draft import Draft
from miggen.mig.matching import SegmentOrGroup, Traits, opening, pair
from miggen.mig.model import Group, Guide, Segment
from miggen.mig.normalize import unchecked_tree

_SEGMENT = re.compile(r"Nr (\d+)( SG\d+)?(?= )")


def latest_before(new: Identity, earlier: Sequence[Earlier]) -> list[Earlier]:
    """Picks the edition or version before the new MIG.

    UTILMD for gas and for electricity are kept apart.
    """

    def age(each: Earlier) -> tuple[object, ...]:
        return version_order(each.source.version), rank_of(each.source)

    own = version_order(new.version)
    before = [
        each
        for each in earlier
        if version_order(each.source.version)[0] == own[0] and age(each) <= (own, rank_of(new))
    ]
    return [max(before, key=age)] if before else []


class MigPlaces:
    """Knows each segment of the old MIG by its groups and codes, whatever its Nr is now."""

    def __init__(self, old: Guide, draft: Draft) -> None:
        self._draft = draft
        self._old = {segment.nr: segment for segment in old.segments()}
        self._segments: dict[int, Segment] = {}
        self._groups: dict[int, Group] = {}
        """Both by the old Nr; a group goes by the segment that opens it."""
        self._pair((*old.envelope, *old.children), unchecked_tree(draft))

    def _pair(self, old: Sequence[SegmentOrGroup], new: Sequence[SegmentOrGroup]) -> None:
        for was, now in pair(old, new, Traits.of):
            if isinstance(was, Group) and isinstance(now, Group):
                self._groups[opening(was).nr] = now
                self._segments[opening(was).nr] = opening(now)
                self._pair(was.children[1:], now.children[1:])
            elif isinstance(was, Segment) and isinstance(now, Segment):
                self._segments[was.nr] = now

    def find(self, correction: Correction) -> Iterator[Found]:
        named = _SEGMENT.match(correction.place)
        if not named or (nr := int(named[1])) not in self._old:
            yield Found(correction, "the old guide has no such place")
        elif nr not in self._segments or (named[2] and nr not in self._groups):
            yield Found(correction, f"{self._old[nr].tag} {self._old[nr].name!r} is gone")
        else:
            segment = self._segments[nr]
            group = f" {self._groups[nr].tag}" if named[2] else ""
            place = f"Nr {segment.nr}{group}{correction.place[named.end():]}"
            yield Found(replace(correction, place=place, page=segment.page))

    def says_new(self, correction: Correction) -> bool:
        return says_new(self._draft, correction)

    def apply(self, correction: Correction) -> None:
        correct_draft(self._draft, [correction], has_lines=False)
