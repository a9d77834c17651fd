"""Finds the decision tree or code list that a generated package has for a day.

The package's `code_lists.AT_HAND` says from which day each module applies. A package of an earlier
release has no such module, and so has no trees or lists.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from ediwire.code_lists.editions import Edition, ListEdition, TreeEdition
from ediwire.code_lists.members import AnswerCode, ListedCode, ListRow

EBD = "EBD"


class Stage(NamedTuple):
    """Which module applies from one day on."""

    start: date
    module: str
    version_in_force: str
    """The version that is in force from that day on, or empty if the calendar does not say."""


@dataclass(frozen=True)
class AtHand:
    """An edition of the EBD or of a code list, as it applies on one day."""

    name: str
    """The name of the list or tree, such as `OBIS`."""
    _source: Edition = field(repr=False)
    edition_in_force: str
    """The version that is in force on the day. Empty if the calendar does not say."""

    @property
    def edition(self) -> str:
        """The version that the codes are from, such as `2.5b`."""
        return self._source.version

    @property
    def in_force(self) -> bool:
        """Whether this is the edition in force. An earlier one may lack some of today's codes."""
        return self.edition == self.edition_in_force

    @property
    def source(self) -> str:
        """The document in words, such as `OBIS 2.5b (2.5c is in force)`."""
        source = self._source
        return in_words(source.name, source.version, self.edition_in_force, source.transcribed_by)


def in_words(name: str, version: str, version_in_force: str, transcribed_by: str) -> str:
    remarks = [f"as transcribed by {transcribed_by}"] if transcribed_by else []
    if version != version_in_force:
        due = version_in_force
        remarks.append(f"{due} is in force" if due else "another one may be in force")
    return f"{name} {version}" + f" ({'; '.join(remarks)})" * bool(remarks)


@dataclass(frozen=True)
class Tree(AtHand):
    """A decision tree or a flat list of answer codes, as it applies on one day."""

    _source: TreeEdition = field(repr=False)

    @property
    def codes(self) -> type[AnswerCode]:
        return self._source.codes(self.name)

    @property
    def borrowed(self) -> bool:
        """Whether this is a flat list that the edition takes over from an earlier one."""
        return bool(self._source.lists_from) and not self.name.startswith("E_")

    @property
    def source(self) -> str:
        if self.borrowed:
            return f"{EBD} {self.edition} (with the flat lists of {self._source.lists_from})"
        return super().source

    def get(self, code: str) -> AnswerCode | None:
        found = self.codes._value2member_map_.get(code)
        return found if isinstance(found, AnswerCode) else None


@dataclass(frozen=True)
class CodeList(AtHand):
    """One of BDEW's code lists as it applies on one day, as `code_list` returns it.

    `value in codes` and `codes[value]` take a value as a message has it, so `1-1:1.8.0` is found
    under a pattern such as `1-b:1.8.e`. Iterating over the list gives each `ListedCode` once.
    """

    _source: ListEdition = field(repr=False)

    @property
    def rows(self) -> tuple[ListRow, ...]:
        """All rows, in the document's order."""
        return self._source.rows

    def rows_of(self, value: str) -> list[ListRow]:
        """Return the rows whose code or pattern matches `value`, as a message would have it."""
        return self._source.rows_of(value)

    def __contains__(self, code: object) -> bool:
        return isinstance(code, str) and (code in self._source.by_code or bool(self.rows_of(code)))

    def __getitem__(self, code: str) -> ListedCode:
        if code not in self:
            raise KeyError(f"{code!r} is not in {self.source}")
        listed = code if code in self._source.by_code else self.rows_of(code)[0].code
        return self._codes(listed)

    def __iter__(self) -> Iterator[ListedCode]:
        return iter(self._codes)

    def __len__(self) -> int:
        return len(self._source.by_code)

    @property
    def _codes(self) -> type[ListedCode]:
        found: type[ListedCode] = getattr(
            import_module(self._source.module), self._source.class_name
        )
        return found


def package_of(module: str) -> str:
    """The package of a message module or a rules module, such as `edi_energy.mscons.v2_5`."""
    return module.rsplit(".", 2)[0]


def edition_at_hand(package: str, name: str, day: date) -> AtHand | None:
    stage = stage_on(package, name, day)
    return stage and AtHand(name, _module(package, stage).EDITION, stage.version_in_force)


def tree_at_hand(package: str, name: str, day: date) -> Tree | None:
    """Return the named tree, or `None` if the package's EBD for that day has no codes for it."""
    stage = stage_on(package, EBD, day)
    if stage is None:
        return None
    edition: TreeEdition = _module(package, stage).EDITION
    return Tree(name, edition, stage.version_in_force) if name in edition.trees else None


def list_at_hand(package: str, name: str, day: date) -> CodeList | None:
    """Return the list that the calendar calls `name`, or `None` if there is none for the day."""
    stage = stage_on(package, name, day) if name != EBD else None
    return stage and CodeList(name, _module(package, stage).EDITION, stage.version_in_force)


def stage_on(package: str, name: str, day: date) -> Stage | None:
    """Find which module applies on a day, without loading it."""
    stages = stages_of(package).get(name, ())
    return next((stage for stage in reversed(stages) if stage.start <= day), None)


@cache
def stages_of(package: str) -> Mapping[str, Sequence[Stage]]:
    """Return the stages of each document by its name, oldest first."""
    name = f"{package}.code_lists"
    try:
        table = import_module(name).AT_HAND
    except ModuleNotFoundError as error:
        if error.name not in (name, package):
            raise
        return {}
    return {key: [Stage(*each) for each in stages] for key, stages in table.items()}


def _module(package: str, stage: Stage) -> ModuleType:
    return import_module(f"{package}.code_lists.{stage.module}")
