"""Splits the column Bedingung into the wordings of its numbered conditions."""

import re
from collections.abc import Iterable

from miggen.ahb.draft import Wording
from miggen.documents.unwrap import Joiner

_NUMBER = re.compile(r"\[ ?(\d{1,4}) ?\]")


def cited(*expressions: str) -> set[int]:
    return {int(number) for text in expressions for number in _NUMBER.findall(text)}


def wordings(
    lines: Iterable[tuple[str, int | None]], numbers: set[int], joiner: Joiner
) -> list[Wording]:
    """Returns the wordings beside one row, given as lines with their pages.

    A wording starts with its number, at the start of a line or, if the row cites that number,
    anywhere. Text before the first is the explanation of a package, and no condition.
    """
    found: list[tuple[int, int | None, list[str]]] = []
    for line, page in lines:
        done = 0
        for mark in _NUMBER.finditer(line):
            number = int(mark[1])
            is_new = all(number != other for other, _, _ in found)
            if mark.start() == 0 or (number in numbers and is_new):
                if found:
                    found[-1][2].append(line[done : mark.start()].strip())
                found.append((number, page, []))
                done = mark.end()
        if found:
            found[-1][2].append(line[done:].strip())
    return [
        Wording(number, text, page) for number, page, parts in found if (text := joiner.join(parts))
    ]
