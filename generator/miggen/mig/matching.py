"""Finds each group or segment of one guide again in another, by its meaning and not by its Nr."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any, TypeVar

from miggen.mig.model import Element, Group, Segment, segments_in

T = TypeVar("T")
SegmentOrGroup = Segment | Group
Position = tuple[int, int]

# Date formats and code list agencies say how a value is written, not what it means.
NOTATION = frozenset({"2379", "3055"})
_SAME_NAME = 0.85
_CHAIN_OF_TAGS = re.compile(r"[A-Z]{3}(-\s*([A-Z]{3}|SG\d+))+")


def opening(entry: SegmentOrGroup) -> Segment:
    return entry.opening if isinstance(entry, Group) else entry


def name_of(entry: SegmentOrGroup) -> str:
    """Returns the entry's name.

    A group whose name only lists tags takes that of its first segment.
    """
    return opening(entry).name if _CHAIN_OF_TAGS.match(entry.name) else entry.name


def used_elements(segment: Segment) -> dict[Position, Element]:
    return {
        (position, component): element
        for position, component, composite, element in segment.positions()
        if element.status != "N" and (composite is None or composite.status != "N")
    }


def telling_codes(segment: Segment) -> dict[Position, tuple[str, ...]]:
    """Returns the code lists that say what the segment is about. The first is its qualifier."""
    return {
        position: tuple(code.value for code in element.codes)
        for position, element in used_elements(segment).items()
        if element.codes and element.id not in NOTATION
    }


def squeezed(text: str) -> str:
    """Returns the text without what differs between the forms of one guide: case, spaces and
    dashes.
    """
    return re.sub(r"[\s\-‐‑–­\"'„“”‚‘’]", "", text).casefold()


@dataclass(frozen=True)
class Traits:
    """What a group or segment is recognised by among its siblings."""

    kind: tuple[bool, str]
    counter: str
    name: str
    lists: Mapping[Any, tuple[str, ...]]
    """The telling codes by their place."""
    content: frozenset[Hashable]

    @classmethod
    def of(cls, entry: SegmentOrGroup) -> "Traits":
        content = frozenset(
            (segment.tag, position, code.value)
            for segment in segments_in((entry,))
            for position, element in used_elements(segment).items()
            for code in element.codes
        )
        first = opening(entry)
        kind = isinstance(entry, Group), first.tag
        return cls(kind, entry.counter, squeezed(name_of(entry)), telling_codes(first), content)


def pair(
    old: Sequence[T], new: Sequence[T], traits: Callable[[T], Traits]
) -> Iterator[tuple[T, T] | tuple[T, None] | tuple[None, T]]:
    """Pairs the siblings of two guides, in the order of the new guide.

    An added or removed entry is paired with `None`. A removed one stays behind the entry that it
    used to follow.
    """
    partner = _partners(list(map(traits, old)), list(map(traits, new)))
    kept = set(partner.values())

    def removed_from(index: int) -> Iterator[tuple[T, None]]:
        while index < len(old) and index not in kept:
            yield old[index], None
            index += 1

    yield from removed_from(0)
    for index, entry in enumerate(new):
        if index in partner:
            yield old[partner[index]], entry
            yield from removed_from(partner[index] + 1)
        else:
            yield None, entry


def _partners(old: list[Traits], new: list[Traits]) -> dict[int, int]:
    """Maps the index of each new sibling to that of its old one.

    The best matches are made first.
    """
    old_variants = Counter((traits.kind, traits.counter) for traits in old)
    new_variants = Counter((traits.kind, traits.counter) for traits in new)
    candidates = []
    for i, before in enumerate(old):
        for j, after in enumerate(new):
            if before.kind == after.kind:
                slot = before.kind, before.counter
                alone = old_variants[slot] == new_variants[slot] == 1
                if (score := _likeness(before, after, alone)) is not None:
                    candidates.append((-score, i, j))
    partner: dict[int, int] = {}
    taken: set[int] = set()
    for _, i, j in sorted(candidates):
        if i not in taken and j not in partner:
            partner[j] = i
            taken.add(i)
    return partner


def _likeness(old: Traits, new: Traits, alone: bool) -> float | None:
    """Rates how alike two entries are. Entries with other codes and another name give `None`."""
    overlaps = [
        _overlap(frozenset(codes), frozenset(new.lists[position]))
        for position, codes in old.lists.items()
        if position in new.lists
    ]
    same_qualifier = overlaps[0] > 0 if overlaps else not (old.lists and new.lists)
    if not same_qualifier and old.name != new.name:
        return None
    name = 1.0 if old.name == new.name else SequenceMatcher(None, old.name, new.name).ratio()
    if not (all(overlaps) or alone or name >= _SAME_NAME):
        return None
    codes = sum(overlaps) / len(overlaps) if overlaps else same_qualifier
    place = old.counter == new.counter
    return 2 * same_qualifier + 2 * codes + 2 * name + _overlap(old.content, new.content) + place


def _overlap(old: frozenset[object], new: frozenset[object]) -> float:
    return len(old & new) / len(old | new) if old or new else 1.0
