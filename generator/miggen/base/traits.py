"""Facts about use cases that stand in no table of their handbook: `traits.json`.

Each entry names its source. A Prüfidentifikator keeps its entries from one version to the next.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from miggen.base import jsonfile
from miggen.base.jsonfile import Record

FILE_NAME = "traits.json"
FORMAT = 1


class Statement(Record, frozen=True, kw_only=True):
    """What one source says about some use cases of one message type.

    All fields after `until` are those of `ediwire._codec.traits.Traits`. Such a field is `None` if
    the source says nothing about it.
    """

    source: str
    message_type: str
    use_cases: tuple[str, ...]
    until: str | None = None
    """The last version of the MIG for which this holds."""
    application: str | None = None
    """Like `sector`, it counts only where the package has no handbook with the use case."""
    sector: Literal["Strom", "Gas"] | None = None
    series: Literal["error", "warning", "unchecked"] | None = None
    series_except: str | None = None
    kinds_of_values: tuple[str, ...] | None = None
    minutes: Literal[1, 5, 15, 30, 60] | None = None
    daily_types: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        try:
            re.compile(self.series_except or "")
        except re.error as error:
            raise ValueError(f"series_except is no regular expression: {error}") from error

    def facts(self) -> dict[str, object]:
        """Returns the traits that it states, by name."""
        names = self.__struct_fields__[self.__struct_fields__.index("until") + 1 :]
        return {name: value for name in names if (value := getattr(self, name)) is not None}


class TraitsFile(Record, frozen=True, kw_only=True):
    """The content of `traits.json`. Where two statements disagree, the later one counts."""

    format: int
    statements: tuple[Statement, ...]


def statements_in(lookup: Sequence[Path]) -> tuple[Statement, ...]:
    """Loads the facts about use cases from the `traits.json` of each folder in `lookup`.

    The statements that ship with miggen come first, and the user's own follow.
    """
    files = jsonfile.load_each(lookup, FILE_NAME, TraitsFile, FORMAT, "a file of traits")
    return tuple(statement for file in files for statement in file.statements)
