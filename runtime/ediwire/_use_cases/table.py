"""The table in which the module of a use case says where its fields stand in the MIG.

It has a row for each entry of the MIG that the use case keeps, indented by one space a level:

    TAG NR HOW ATTRIBUTE COUNT | VALUES

NR is that of the segment, or of a group's first. HOW is the name of a class, `value` for an entry
that is its only field, `flag` for a `bool`, or `inline` for one that is written once and whose
fields are those of the enclosing object. COUNT is `1`, `?`, `+` or `*`; `~` is a party, always
written but `None` unless it holds more than its ID. VALUES are fields of the MIG's segment: `name`
is a field here too, `name=CODE` is fixed, and `name@role` is filled in by `message`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Generic, TypeVar
from urllib.parse import unquote

from ediwire._codec.find_transactions import identifying
from ediwire._german_time import Hour
from ediwire.layout import GroupLayout, Layout, SegmentLayout
from ediwire.message import Message

M = TypeVar("M", bound=Message)
V = TypeVar("V")


@dataclass(slots=True, eq=False)
class MappingRow:
    """One row of the table, which says how the use case holds one segment or group of the MIG."""

    layout: Layout
    how: str
    attribute: str = ""
    count: str = "1"
    cls: type | None = None
    own: list[str] = field(default_factory=list)
    """The segment's fields that are fields of the use case."""
    fixed: dict[str, str] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    children: dict[Layout, MappingRow] = field(default_factory=dict)

    @property
    def listed(self) -> bool:
        return self.count in "+*"

    def fields(self) -> Iterator[tuple[str, MappingRow]]:
        """The fields of one occurrence, each with the row that gives it its value."""
        yield from ((name, self) for name in self.own)
        for child in self.children.values():
            if child.how == "inline":
                yield from child.fields()
            else:
                yield child.attribute, child


class Table(Generic[M, V]):
    """The declaration of a use case, with its rows bound to the MIG's layout."""

    def __init__(
        self,
        key: str,
        message_class: type[M],
        vorgang: type[V],
        names: Mapping[str, object],
        text: str,
        days: Mapping[str, Hour],
        on: date | None,
    ) -> None:
        self.key = key
        self.message_class = message_class
        self.vorgang = vorgang
        self.days = days
        self.on = on
        self.root = MappingRow(message_class.layout(), "inline")
        stated = key.isdigit() and identifying(message_class.layout())
        self.named = None if stated else key
        """What `check_ahb` needs as `use_case`, if no Prüfidentifikator in the message tells it."""
        above = [self.root]
        for line in filter(str.strip, text.splitlines()):
            del above[len(line) - len(line.lstrip()) + 1 :]
            row = _row(line, above[-1].layout, names)
            above[-1].children[row.layout] = row
            above.append(row)
        rows = self.root.children.values()
        self.transaction = next((row for row in rows if row.cls is vorgang), None)
        """The row of `Vorgang`; `None` where that is the whole message."""
        if self.transaction is None:
            self.root.cls = vorgang
            _keep_number_and_date(self.root)


def _row(line: str, parent: Layout, names: Mapping[str, object]) -> MappingRow:
    words, _, values = line.partition("|")
    tag, nr, how, attribute, count = words.split()
    assert isinstance(parent, GroupLayout)
    kind = GroupLayout if tag.startswith("SG") and tag[2:].isdigit() else SegmentLayout
    layout = next(c for c in parent.children if isinstance(c, kind) and c.opening.nr == int(nr))
    row = MappingRow(layout, how, attribute, count)
    if how not in ("inline", "value", "flag"):
        cls = names[how]
        assert isinstance(cls, type)
        row.cls = cls
    for word in values.split():
        if "=" in word:
            name, _, code = word.partition("=")
            row.fixed[name] = unquote(code)
        elif "@" in word:
            name, _, role = word.partition("@")
            row.roles[name] = role
        else:
            row.own.append(word)
    return row


def _keep_number_and_date(root: MappingRow) -> None:
    """Where `Vorgang` is the whole message, they are its fields as well."""
    for row in root.children.values():
        row.own += [name for name, role in row.roles.items() if role in ("number", "created")]
