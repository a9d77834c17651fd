"""EDIFACT's notation for the format of a data element, such as `an..35` or `n5`."""

import re

FORMAT = re.compile(r"(an|a|n)(\.\.)?([1-9]\d{0,4})")

_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


def fits(value: str, notation: str) -> bool:
    match = FORMAT.fullmatch(notation)
    if match is None:
        return False
    kind, up_to, limit = match.groups()
    length = len(value)
    if kind == "n":
        if not _NUMBER.fullmatch(value):
            return False
        length = sum(map(str.isdigit, value))
    elif kind == "a" and any(map(str.isdigit, value)):
        return False
    return length <= int(limit) if up_to else length == int(limit)
