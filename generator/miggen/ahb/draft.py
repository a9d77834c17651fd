"""A handbook as read, before its conditions are compiled and its tables sorted by type."""

import re
from collections.abc import Set
from dataclasses import dataclass, field

from miggen.ahb.model import Definition, Table

COVER_LINES = 40
STRAY_CELLS = "cells without a row"
"""The place of a correction that removes them."""


@dataclass(frozen=True, slots=True)
class Wording:
    """The text of one condition, as it is printed in one place."""

    number: int
    text: str
    page: int | None
    unnumbered: bool = False
    withdrawn: bool = False
    """A correction says that the text is damaged, so it is not compiled."""


@dataclass(slots=True)
class DraftTable:
    """One Anwendungsübersicht, with the wordings that stand in its column Bedingung."""

    table: Table
    wordings: list[Wording]
    chapter_follows: bool = False
    """A heading comes after it, so it is whole even if it has no UNT."""
    lost_segments: Set[tuple[int | None, str, str]] = frozenset()
    """Page, group and tag of the empty rows that stand in for segment rows that were not found."""

    def announced(self, element: str) -> str:
        """Returns the code that the table prescribes in UNH, such as the version in DE0057."""
        return next((row.code for row in self.table.rows if row.element == element), "")


@dataclass(slots=True)
class Package:
    """One row of the table of packages, with the wordings beside it."""

    definition: Definition
    wordings: list[Wording]
    heading: str = ""
    """The heading above its table, which names the message types that it is for."""

    def serves(self, message_type: str) -> bool:
        """Tells whether the package is for this message type. An empty type stands for any."""
        named = re.findall(r"\b[A-Z]{6}\b", self.heading)
        return not (named and message_type) or message_type in named


@dataclass(slots=True)
class Draft:
    """All tables, packages and time conditions that a reader found in a handbook."""

    tables: list[DraftTable] = field(default_factory=list)
    packages: list[Package] = field(default_factory=list)
    time_conditions: list[Definition] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    stray_cells: list[tuple[int | None, str]] = field(default_factory=list)
    """The lines whose cells belong to no row, each as its page and its text."""
    cover: str = ""
    """The text of the first `COVER_LINES` lines, which names the versions of the MIGs."""
    words: Set[str] = frozenset()
    """Those that a printed handbook has in one piece, in lower case."""

    def tables_of(self, message_type: str) -> list[DraftTable]:
        """Returns the tables for this message type, or all tables if the type is empty."""
        return [t for t in self.tables if not message_type or t.announced("0065") == message_type]

    def warn(self, page: int | None, text: str) -> None:
        self.warnings.append(f"page {page}: {text}" if page else text)
