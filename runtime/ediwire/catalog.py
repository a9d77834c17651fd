"""The message modules of one generated package, each imported when first needed."""

from __future__ import annotations

import re
from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from ediwire.findings import EdifactError, Finding

if TYPE_CHECKING:
    from datetime import date

    from ediwire.format_versions import FormatVersion
    from ediwire.message import Message

SECTORS = ("Strom", "Gas")


class CatalogEntry(NamedTuple):
    """One message module, and where its message class is found."""

    message_type: str
    version: str
    announces: tuple[str, str, str, str, str]
    """The identifier in UNH: type, directory version, release, agency and the guide's version."""
    module: str
    """The name of the module, relative to the package."""
    root: str


class Catalog:
    """Finds the message class for a type and version. A package builds its catalog on import."""

    RUNTIME_FORMAT: ClassVar[int] = 3
    """This runtime runs the packages of this format and of all earlier ones.

    It rises in each release whose generated code needs something that the last runtime lacks.
    """

    def __init__(
        self, package: str, entries: Iterable[CatalogEntry], runtime_format: int = 1
    ) -> None:
        if runtime_format > self.RUNTIME_FORMAT:
            raise ImportError(
                f"{package} needs runtime format {runtime_format}, but the installed ediwire has"
                f" format {self.RUNTIME_FORMAT}; upgrade miggen, or generate {package} again with"
                " the installed one",
                name=package,
            )
        self.runtime_format = runtime_format
        self.package = package
        self.entries = tuple(entries)
        self._announced: dict[tuple[str, str], tuple[type[Message], ...]] = {}
        self._calendar: tuple[FormatVersion, ...] | None = None

    def __reduce__(self) -> tuple[type[Catalog], tuple[str, tuple[CatalogEntry, ...], int]]:
        return Catalog, (self.package, self.entries, self.runtime_format)

    def load(self, entry: CatalogEntry) -> type[Message]:
        root: type[Message] = getattr(import_module(f"{self.package}.{entry.module}"), entry.root)
        return root

    def versions(self, message_type: str) -> list[CatalogEntry]:
        """Return the entries of one message type, oldest first."""
        entries = (entry for entry in self.entries if entry.message_type == message_type)
        return sorted(entries, key=_age)

    def newest(self, message_type: str) -> type[Message]:
        """Return the class of a type's newest version, or raise an error on how to build one."""
        if versions := self.versions(message_type):
            return self.load(versions[-1])
        raise EdifactError([Finding(code="missing-module", text=self.lacks(message_type))])

    def calendar(self) -> tuple[FormatVersion, ...]:
        """The format versions, oldest first. A package of runtime format 1 has none."""
        if self._calendar is None:
            self._calendar = ()
            if self.runtime_format > 1:
                self._calendar = import_module(f"{self.package}._calendar").FORMAT_VERSIONS
        return self._calendar

    def format_version(self, day: date) -> FormatVersion:
        """Return the format version of a day. Raise `ValueError` if the calendar starts later."""
        from ediwire.format_versions import in_force

        calendar = self.calendar()
        if found := in_force(calendar, day):
            return found
        if not calendar:
            raise ValueError(f"{self.package} has no calendar; `miggen generate` gives it one")
        first = calendar[0]
        raise ValueError(f"the calendar starts with {first.name} on {first.start}, after {day}")

    def in_force(self, message_type: str, day: date, sector: str | None = None) -> type[Message]:
        """Return the class of the version in force on a day, or raise an error that names it."""
        fv = self.format_version(day)
        version = fv.versions.get(f"{message_type} {sector}") or fv.versions.get(message_type)
        if version is None:
            if sector is None and any(f"{message_type} {each}" in fv.versions for each in SECTORS):
                raise ValueError(
                    f"sector: {message_type} has a version for each sector on {day};"
                    " expected 'Strom' or 'Gas'"
                )
            text = f"{fv.name}, in force on {day}, has no {message_type} {sector or ''}".strip()
        elif any(entry.version == version for entry in self.versions(message_type)):
            return self.exactly(message_type, version)
        else:
            lacking = self.lacks(message_type, version)
            text = f"{message_type} {version} is in force on {day} ({fv.name}), but {lacking}"
        raise EdifactError([Finding(code="missing-module", text=text)])

    def current(self, message_type: str, day: date) -> type[Message]:
        """The class of the newest version that is not ahead of the calendar on a German day.

        A version that is later than the one in force is taken only if there is no other.
        """
        from ediwire.format_versions import in_force

        entries, calendar = self.versions(message_type), self.calendar()
        if not entries or not calendar:
            return self.newest(message_type)
        listed = (in_force(calendar, day) or calendar[0]).versions
        due = [
            version_order(v)
            for title, v in listed.items()
            if title.partition(" ")[0] == message_type
        ]
        if not due:
            return self.newest(message_type)

        def is_ahead(entry: CatalogEntry) -> bool:
            own = _age(entry)
            same_line = [version for version in due if version[0][0] == own[0][0]]
            return own > max(same_line or due)

        arrived = [entry for entry in entries if not is_ahead(entry)]
        return self.load(arrived[-1] if arrived else entries[0])

    def exactly(self, message_type: str, version: str) -> type[Message]:
        for entry in self.versions(message_type):
            if entry.version == version:
                return self.load(entry)
        text = self.lacks(message_type, version)
        raise EdifactError([Finding(code="missing-module", text=text)])

    def announced(self, message_type: str, version: str) -> tuple[type[Message], ...]:
        """The classes whose messages carry this type and version in UNH."""
        key = (message_type, version)
        classes = self._announced.get(key)
        if classes is None:
            classes = tuple(self.load(e) for e in self.entries if e.announces[::4] == key)
            if classes:
                self._announced[key] = classes
        return classes

    def lacks(self, message_type: str, version: str = "") -> str:
        """Return a sentence on which module is missing, which exist, and how to build it."""
        versions = [entry.version for entry in self.versions(message_type)]
        known = versions or sorted({entry.message_type for entry in self.entries})
        wanted = f"{message_type} {version}".strip()
        # Python looks in the program's folder first, so the new package is the one it finds.
        option = " --with-shipped --out ."
        if self.package != "edi_energy":
            option = f" --package {self.package}"
        return (
            f"{self.package} has no module for {wanted}, only for {', '.join(known) or 'nothing'};"
            f" generate it from its guide with `miggen build GUIDE{option}`"
        )


def _age(entry: CatalogEntry) -> list[tuple[str, int]]:
    return version_order(entry.version)


def version_order(version: str) -> list[tuple[str, int]]:
    """Return a sort key that puts 2.9 before 2.9a, and that before 2.10."""
    return [(text, int(number or 0)) for text, number in re.findall(r"(\D*)(\d*)", version)]
