"""Holds a value against a code list: the caller's, or the one that its package ships.

The shipped lists may be of another edition than the one in force. So they can only tell that a
value is right, and leave any other open.
"""

import re
from collections.abc import Collection, Iterable
from functools import cache
from importlib import import_module
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire.ahb.logic import Truth
from ediwire.ahb.rules import Condition

MORE = "..."
"""In a caller's list, says that there are further codes."""

_TREE = re.compile(r"[A-Z]{1,2}_\d{3,4}")
_OBIS = re.compile(r"([17])-(0|[1-9]\d?):(\d+\.\d+)\.(0|[1-9]\d?)")
_PLACEHOLDER = re.compile(r"-b:|\.e$")
_LAST_CHANNEL = {"1": 65, "7": 64}
_LAST_TARIFF = 62


class _Minimum(NamedTuple):
    list: str
    of: str
    when: str
    either: tuple[str, ...]


def tree_in(segment: Node) -> str | None:
    """The decision tree or list of answers that a segment names beside its code."""
    values = (value for element in segment.elements for value in element)
    return next(filter(_TREE.fullmatch, values), None)


def list_name(condition: Condition, segment: Node) -> str:
    """Such as `E_0622 Ablehnung`; empty if the condition has no list, or the segment no tree."""
    kind, _, cluster = condition.code_list.partition(" ")
    if kind != "EBD":
        return condition.code_list
    return f"{tree} {cluster}" if (tree := tree_in(segment)) else ""


def member(value: str, codes: Collection[str]) -> Truth:
    """Open for a value that a list with `MORE` lacks."""
    if any(spelling in codes for spelling in _spellings(value)):
        return True
    return None if MORE in codes else False


def shipped(module: str, name: str) -> frozenset[str]:
    """The list in the package that has this rules module."""
    return _data(module)[0].get(name, frozenset())


def covers_minimum(
    module: str, condition: Condition, segment: Node, position: tuple[int, int]
) -> bool:
    """Whether the object that this segment is about has the fewest codes that the list asks for.

    If the transaction does not say which minimum applies, any will do: a receiver judges by the
    transaction alone (Allgemeine Festlegungen 6.0a, chapter 6.5).
    """
    key = (condition.code_list, condition.all_codes_of)
    minimums = [each for each in _data(module)[1] if (each.list, each.of) == key]
    group = segment.parent
    if not minimums or group is None or group.parent is None:
        return False
    references = _references(group)
    sent = {
        spelling
        for other in group.parent.children
        if other.layout is group.layout and _references(other) == references
        for each in other.children
        if each.layout is segment.layout
        for spelling in _spellings(each.value(*position) or "")
    }
    stated = {
        value
        for each in group.parent.segments()
        if each.layout.opening.tag in ("CCI", "PIA")
        for element in each.elements
        for value in element
    }

    def met(minimum: _Minimum) -> bool:
        return any(sent.issuperset(codes.split()) for codes in minimum.either)

    due = [each for each in minimums if stated.intersection(each.when.split())]
    return all(map(met, due)) if due else any(map(met, minimums))


def _references(group: Node) -> list[object]:
    """What tells one object's groups from another's, such as a meter's number."""
    return [each.elements for each in group.segments() if each.layout.opening.tag == "RFF"]


def _spellings(value: str) -> Iterable[str]:
    """The value, and for an OBIS code the same with `b` for the channel and `e` for the tariff."""
    found = _OBIS.fullmatch(value)
    if found is None:  # A list's placeholders are no values.
        return () if value == MORE or _PLACEHOLDER.search(value) else (value,)
    medium, channel, quantity, tariff = found.groups()
    channels = [channel, "b"] if int(channel) <= _LAST_CHANNEL[medium] else [channel]
    tariffs = [tariff, "e"] if int(tariff) <= _LAST_TARIFF else [tariff]
    return [f"{medium}-{b}:{quantity}.{e}" for b in channels for e in tariffs]


@cache
def _data(module: str) -> tuple[dict[str, frozenset[str]], list[_Minimum]]:
    data = import_module(f"{module.rsplit('.', 2)[0]}._code_lists")
    lists = {name: frozenset(codes.split()) for name, codes in data.LISTS.items()}
    return lists, [_Minimum(*each) for each in data.MINIMUMS]
