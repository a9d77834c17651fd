"""Turns the path of a finding in the MIG's message into the attribute that the caller knows."""

import re
from typing import Any, NamedTuple

from ediwire._use_cases.table import MappingRow, Table
from ediwire.layout import SegmentLayout

KEYWORDS = {"number": "document_number"}
"""The keyword of `message` for a role, where it has another name."""


def way_to(path: str | None) -> list[str]:
    """Return a path with all of its beginnings, such as `a`, `a[0]` and `a[0].b`."""
    path = path or ""
    return [path[:at] for at, character in enumerate(f"{path}.") if character in ".["]


class _Step(NamedTuple):
    name: str
    listed: bool = False
    source: int | None = None
    """Which of the indices in the MIG's path is this list's."""


class _Place(NamedTuple):
    """One value's place in the MIG's object, and its place in the use case's object."""

    names: tuple[str, ...] = ()
    """The attributes that lead to it in the MIG's object."""
    lists: int = 0
    """How many lists lie on the way in the MIG's object."""
    steps: tuple[_Step, ...] = ()
    is_value: bool = False
    """Whether it is a segment's field, below which both objects use the same names."""


class Paths:
    """Translates paths for one use case, by looking up the MIG's attributes."""

    def __init__(self, table: Table[Any, Any]) -> None:
        self._transaction = table.transaction
        self._places: dict[tuple[str, ...], _Place] = {}
        top = _Place(steps=() if table.transaction else (_Step("vorgang"),))
        self._add(table.root, top, mig_named=True, named=True)

    def translate(self, path: str) -> str:
        """`vorgangs_identifikation[1].marktlokation[0].id` is `vorgaenge[1].marktlokation`."""
        tokens = re.findall(r"\w+|\[\d+\]", path)
        names = tuple(token for token in tokens if token[0] != "[")
        while names not in self._places:
            names = names[:-1]
        place = self._places[names]
        indices = [token for token in tokens if token[0] == "["]
        result = ""
        for name, listed, source in place.steps:
            result += f".{name}" if name else ""
            if listed and source is not None:
                if source >= len(indices):
                    return result.lstrip(".")
                result += indices[source]
        if place.is_value:
            rest = tokens[len(names) + place.lists :]
            result += "".join(token if token[0] == "[" else f".{token}" for token in rest)
        return result.lstrip(".")

    def _add(self, row: MappingRow, at: _Place, mig_named: bool, named: bool) -> None:
        """`mig_named` and `named` say whether the fields here have names, or are the only one."""
        if not at.names or row.how != "inline" or at.names not in self._places:
            self._places[at.names] = at
        party = next((r for r in row.roles.values() if r in ("sender", "recipient")), "")
        for name in (*row.roles, *row.own):
            names = at.names + (name,) * mig_named
            if name in row.own:
                steps = at.steps + (_Step(name),) * named
                self._places[names] = _Place(names, at.lists, steps, is_value=True)
            else:
                role = party if row.roles[name] == "agency" else row.roles[name]
                self._places[names] = _Place(names, steps=(_Step(KEYWORDS.get(role, role)),))
        for layout, child in row.children.items():
            if isinstance(layout, SegmentLayout) and layout.inline:
                self._add(child, at, mig_named, named)
                continue
            names, steps = at.names, at.steps
            if layout.attribute and mig_named:
                names += (layout.attribute,)
            if child.how != "inline":
                name = "vorgaenge" if child is self._transaction else child.attribute * named
                steps += (_Step(name, child.listed, at.lists if layout.listed else None),)
            self._add(
                child,
                _Place(names, at.lists + layout.listed, steps),
                layout.cls is not None,
                named if child.how == "inline" else child.cls is not None,
            )
