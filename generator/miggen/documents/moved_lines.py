"""Finds the lines that corrections name in a text whose lines may have moved."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from miggen.documents.resaved_text import PAGE_BREAK, with_form_feeds

_LINES_PER_BREAK = range(-4, 6)
"""How many lines another kind of page mark may add to each page."""
_FARTHEST = 200
_WITNESSES = 3
"""So many different texts must stand where a shift expects them, unless page marks explain it."""


def counted_line(text: str, old: str, occurrence: tuple[int, int]) -> int | None:
    """Returns the number of the nth line that holds `old`, if as many lines hold it as were
    counted.
    """
    holding = [number for number, line in enumerate(text.split("\n"), 1) if old in line]
    nth, count = occurrence
    return holding[nth - 1] if 0 < nth <= count == len(holding) else None


def locate(text: str, wanted: Mapping[int, Sequence[str]]) -> dict[int, int]:
    """Maps old line numbers to present ones. `wanted` has the texts that identify each line.

    The shift that most lines agree on is taken first. A line for which two shifts are equally
    good is not found.
    """
    lines = text.split("\n")
    holding = {
        number: [at for at, line in enumerate(lines, 1) if any(line.count(t) == 1 for t in texts)]
        for number, texts in wanted.items()
    }
    found: dict[int, int] = {}
    shifts = list(_shifts(text, holding))
    while holding:
        rest = ({n: at for n, at in shift.items() if n in holding} for shift, _ in shifts)
        credible = [
            moved
            for moved, (_, explained) in zip(rest, shifts, strict=True)
            if moved
            and ((explained and not found) or len({wanted[n][0] for n in moved}) >= _WITNESSES)
        ]
        if not credible:
            break
        most = max(map(len, credible))
        best, *rivals = (moved for moved in credible if len(moved) == most)
        for number, at in best.items():
            del holding[number]
            if all(rival.get(number, at) == at for rival in rivals):
                found[number] = at
    return found


def _shifts(text: str, holding: Mapping[int, list[int]]) -> Iterator[tuple[dict[int, int], bool]]:
    """Yields the lines that each shift finds, and whether page marks alone explain that shift."""
    plain = with_form_feeds(text)
    for marked in dict.fromkeys((plain, with_form_feeds(text, for_rules=True))):
        breaks = [0]
        for line in marked.split("\n"):
            breaks.append(breaks[-1] + line.count(PAGE_BREAK))
        for added in _LINES_PER_BREAK if breaks[-1] else (0,):
            by_offset: dict[int, dict[int, int]] = defaultdict(dict)
            for number, places in holding.items():
                for at in places:
                    if abs(offset := at - added * breaks[at] - number) <= _FARTHEST:
                        by_offset[offset][number] = at
            yield from (
                (moved, not offset and marked == plain) for offset, moved in by_offset.items()
            )
