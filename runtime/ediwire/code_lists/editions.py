"""One edition of the EBD or of a code list. Each generated module in `code_lists` holds one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from types import MappingProxyType, new_class
from typing import Any, TypeVar

from ediwire.code_lists.members import AnswerCode, ListedCode, ListRow
from ediwire.codes import Code

C = TypeVar("C", bound=Code)

StoredCode = tuple[str, str, tuple[str, ...], str, str, str]
"""Member name, code, clusters, label, the steps with spaces between, and the last day if any."""

StoredRow = tuple[str, str, str, tuple[str, ...], str]
"""Chapter, code, label, heading and cell by turns, and the regular expression of a pattern."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Edition:
    """Says which document the codes come from."""

    module: str
    name: str
    """What the calendar calls the document, such as `EBD` or `OBIS`."""
    version: str
    transcribed_by: str = ""
    """Who read the tables, if they are not taken from BDEW's own file."""


@dataclass(frozen=True, kw_only=True, eq=False)
class TreeEdition(Edition):
    """The decision trees and flat lists of one EBD."""

    trees: Mapping[str, tuple[str, Sequence[StoredCode]]] = field(repr=False)
    """The title and the codes of each tree, by its name."""
    lists_from: str = ""
    """The earlier version that the flat lists are taken from, if they are not its own."""
    _made: dict[str, type[AnswerCode]] = field(default_factory=dict, repr=False)

    def codes(self, tree: str) -> type[AnswerCode]:
        """The class of one tree. It is made when it is first asked for."""
        if tree not in self._made:
            title, rows = self.trees[tree]
            members = {name: (code, label) for name, code, _, label, _, _ in rows}
            made = _enum(AnswerCode, tree, self.module, title, members)
            for name, _, clusters, _, steps, until in rows:
                member = made[name]
                member._clusters = clusters if any(clusters) else ()
                member._steps = tuple(steps.split())
                member._until = date.fromisoformat(until) if until else None
            self._made.setdefault(tree, made)
        return self._made[tree]

    def attribute(self, name: str) -> type[AnswerCode]:
        """Serves as the module's `__getattr__`."""
        if name not in self.trees:
            raise AttributeError(f"the EBD {self.version} has no tree or list {name!r} with codes")
        return self.codes(name)


@dataclass(frozen=True, kw_only=True, eq=False)
class ListEdition(Edition):
    """The rows of one code list."""

    class_name: str
    title: str
    stored: Sequence[StoredRow] = field(repr=False)
    names: Mapping[str, str] = field(repr=False)
    """The code that each member's name stands for."""
    attributes: Mapping[str, Sequence[str]] = field(repr=False)
    """The heading of the column that each attribute stands for, in each of its spellings."""

    @cached_property
    def rows(self) -> tuple[ListRow, ...]:
        return tuple(
            ListRow(chapter, code, label, dict(zip(cells[::2], cells[1::2], strict=True)))
            for chapter, code, label, cells, _ in self.stored
        )

    @cached_property
    def by_code(self) -> Mapping[str, tuple[ListRow, ...]]:
        found: dict[str, tuple[ListRow, ...]] = {}
        for row in self.rows:
            if row.code:
                found[row.code] = (*found.get(row.code, ()), row)
        return MappingProxyType(found)

    @cached_property
    def _by_pattern(self) -> list[tuple[re.Pattern[str], list[int]]]:
        """Each pattern, with the indices of its rows."""
        found: dict[str, list[int]] = {}
        for index, (*_, pattern) in enumerate(self.stored):
            if pattern:
                found.setdefault(pattern, []).append(index)
        return [(re.compile(pattern), indices) for pattern, indices in found.items()]

    @cached_property
    def _placeholders(self) -> frozenset[str]:
        return frozenset(code for _, code, _, _, pattern in self.stored if pattern)

    def rows_of(self, value: str) -> list[ListRow]:
        """The rows that have this very code, and then those whose pattern it matches."""
        exact = () if value in self._placeholders else self.by_code.get(value, ())
        matching = (
            each for regex, own in self._by_pattern if regex.fullmatch(value) for each in own
        )
        return [*exact, *(self.rows[index] for index in sorted(matching))]

    def codes(self) -> type[ListedCode]:
        """The enum class of the codes. It is cached, since building it again would give another."""
        members = {
            name: (code, next((row.label for row in self.by_code[code] if row.label), ""))
            for name, code in self.names.items()
        }
        columns = {name: _column(headings) for name, headings in self.attributes.items()}
        made = _enum(ListedCode, self.class_name, self.module, self.title, members | columns)
        for member in made:
            member._rows = self.by_code[member.value]
        return made


def _column(headings: Sequence[str]) -> property:
    def cell(code: ListedCode) -> str:
        return next((text for heading, text in code.columns.items() if heading in headings), "")

    return property(cell, doc=f"The column {headings[0]}.")


def _enum(base: type[C], name: str, module: str, doc: str, body: Mapping[str, object]) -> type[C]:
    def fill(namespace: dict[str, Any]) -> None:
        for key, value in {"__module__": module, "__doc__": doc, **body}.items():
            namespace[key] = value

    return new_class(name, (base,), exec_body=fill)
