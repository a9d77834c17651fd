"""Numbers the conditions of a handbook that counts them from [1] again in each row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from miggen.ahb.draft import Wording
from miggen.errors import GuideError

_FIRST_REQUIREMENT, _FIRST_HINT = 401, 801
_FEWEST_WORDINGS = 3
"""A handbook that counts through may word one number in two ways by mistake."""


@dataclass(slots=True)
class Beside:
    """The wordings beside a row, and the lines of that row's cells."""

    wordings: list[Wording]
    cells: list[list[str]]


def counts_in_each_row(rows: Sequence[Beside]) -> bool:
    numbers = [[wording.number for wording in row.wordings] for row in rows]
    firsts = {row.wordings[0].text for row in rows}
    return len(firsts) >= _FEWEST_WORDINGS and all(n == [*range(1, len(n) + 1)] for n in numbers)


def renumber(rows: Sequence[Beside]) -> None:
    """Gives each wording a number of its own, in the range of the unnumbered conditions."""
    numbers: dict[str, int] = {}
    for row in rows:
        ours = {f"[{wording.number}]": _number(wording, numbers) for wording in row.wordings}
        row.wordings = [
            replace(wording, number=ours[f"[{wording.number}]"], unnumbered=True)
            for wording in row.wordings
        ]
        for lines in row.cells:
            parts = re.split(r"(\[\d+\])", re.sub(r"(?<=\[) | (?=\])", "", " ".join(lines)))
            lines[:] = ["".join(f"[{ours[part]}]" if part in ours else part for part in parts)]


def _number(wording: Wording, numbers: dict[str, int]) -> int:
    if wording.text not in numbers:
        first = _FIRST_HINT if wording.text.startswith("Hinweis") else _FIRST_REQUIREMENT
        free = set(range(first, first + 99)) - set(numbers.values())
        if not free:
            raise GuideError(f"page {wording.page}: more than 99 conditions are counted row by row")
        numbers[wording.text] = min(free)
    return numbers[wording.text]
