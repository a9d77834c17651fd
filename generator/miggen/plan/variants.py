"""Proves how a reader can tell each segment from all others that may stand in its place."""

from collections.abc import Iterator
from typing import NamedTuple

from ediwire.fast import put_text
from miggen.plan.structure import Node, Slot

_MOST_PREFIXES = 24


class Recognition(NamedTuple):
    """How a reader knows that a segment is this variant and none of its rivals."""

    prefixes: tuple[str, ...]
    """Every valid segment of the variant starts with one of them."""
    by_pattern: bool
    """A rival may start alike, so the whole segment must match."""
    lookalikes: tuple[Node, ...]
    """Later groups of the same counter that can open with the very same segment."""


def recognize(node: Node) -> Recognition:
    rivals = list(_rivals(node))
    taken = [prefix for rival in rivals for prefix in _prefixes(rival, 9, 2000)]
    qualifier = node.qualifier
    depths = (1, 2, 3) if rivals or (qualifier and len(qualifier.codes) == 1) else (0,)
    for depth in depths:
        own = _prefixes(node, depth, _MOST_PREFIXES)
        if not any(a.startswith(b) or b.startswith(a) for a in own for b in taken):
            return Recognition(own, False, ())
    lookalikes = tuple(
        lookalike
        for lookalike in _later_variants(node)
        if node.is_group and _overlap(node, lookalike)
    )
    return Recognition(_prefixes(node, 1, _MOST_PREFIXES), True, lookalikes)


def ambiguities(root: Node) -> Iterator[str]:
    """Warns of each pair of variants that a reader cannot tell apart by any of their segments."""
    for node in root.walk():
        if node.parent is None or node is node.parent.children[0]:
            continue
        run = _run_of(node)
        for rival in _rivals(node):
            if rival in run[: run.index(node)] or not _overlap(node, rival):
                continue
            if rival not in run and node.required and not node.listed:
                continue
            if not (_demands_more(node, rival) or _demands_more(rival, node)):
                page = f"page {node.segment.page}: " if node.segment.page else ""
                yield (
                    f"{page}Nr {node.segment.nr} {node.label} ({node.source.name}) cannot always "
                    f"be told from Nr {rival.segment.nr} ({rival.source.name}); "
                    "a segment that fits both is read as the first that has room"
                )


def _run_of(node: Node) -> list[Node]:
    assert node.parent is not None
    return next(run for run in node.parent.runs() if node in run)


def _later_variants(node: Node) -> list[Node]:
    run = _run_of(node)
    return [other for other in run[run.index(node) + 1 :] if other.is_group]


def _rivals(node: Node) -> Iterator[Node]:
    """Returns the other entries with the same tag that may come where `node` may."""
    return (other for other in _alternatives(node) if other.segment.tag == node.segment.tag)


def _alternatives(node: Node) -> Iterator[Node]:
    """Yields the other entries that may come where `node` may, or next after it."""
    inner = node
    while inner.parent is not None:
        own = _run_of(inner)
        runs = inner.parent.runs()
        for run in runs[runs.index(own) :]:
            for other in run:
                exhausted = other is inner and (inner is node or inner.source.max == 1)
                if not exhausted:
                    yield other
            if run != own and any(other.required for other in run):
                return
        inner = inner.parent


def _prefixes(node: Node, depth: int, most: int) -> tuple[str, ...]:
    """Returns the possible beginnings of the opening segment, through `depth` coded elements."""
    prefixes = [node.segment.tag]
    element, component = 0, 1
    for slot in node.opening.slots:
        if slot.need != "always":
            break
        if slot.element > element:
            gap = "+" * (slot.element - element) + ":" * (slot.place[1] - 1)
        else:
            gap = ":" * (slot.place[1] - component)
        prefixes = [prefix + gap for prefix in prefixes]
        if not slot.codes or not depth or len(prefixes) * len(slot.codes) > most:
            break
        prefixes = [prefix + put_text(code) for prefix in prefixes for code in slot.values]
        element, component, depth = *slot.place, depth - 1
    return tuple(prefixes)


def _overlap(one: Node, other: Node) -> bool:
    """Tells whether one segment could be a valid opening of both nodes."""
    if one.segment.tag != other.segment.tag:
        return False
    slots = [{slot.place: slot for slot in node.opening.slots} for node in (one, other)]
    return not (_excludes(*slots) or _excludes(*reversed(slots)))


def _excludes(own: dict[tuple[int, int], Slot], other: dict[tuple[int, int], Slot]) -> bool:
    for place, slot in own.items():
        if slot.need == "always":
            rival = other.get(place)
            if rival is None or (
                slot.codes and rival.codes and {*slot.values}.isdisjoint(rival.values)
            ):
                return True
    return False


def _demands_more(group: Node, other: Node) -> bool:
    """Tells whether `group` requires a segment that fits neither in `other` nor right after it."""
    places = [*other.children[1:], *_alternatives(other)]
    return any(
        child.required and not any(_overlap(child, place) for place in places)
        for child in group.children[1:]
    )
