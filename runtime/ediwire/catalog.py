"""The message modules of one generated package, each imported when first needed."""

from __future__ import annotations

import re
from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from ediwire.findings import EdifactError, Finding

if TYPE_CHECKING:
    from ediwire.message import Message


class CatalogEntry(NamedTuple):
    """One message module, and where its message class is found."""

    message_type: str
    version: str
    announces: tuple[str, str, str, str, str]
    """What UNH says: type, directory version and release, agency, and the guide's version."""
    module: str
    """Relative to the package."""
    root: str


class Catalog:
    """Finds the message class for a type and version. A package builds its catalog on import."""

    RUNTIME_FORMAT: ClassVar[int] = 2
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

    def __reduce__(self) -> tuple[type[Catalog], tuple[str, tuple[CatalogEntry, ...], int]]:
        return Catalog, (self.package, self.entries, self.runtime_format)

    def load(self, entry: CatalogEntry) -> type[Message]:
        root: type[Message] = getattr(import_module(f"{self.package}.{entry.module}"), entry.root)
        return root

    def versions(self, message_type: str) -> list[CatalogEntry]:
        """The entries of one message type, oldest first."""
        entries = (entry for entry in self.entries if entry.message_type == message_type)
        return sorted(entries, key=_age)

    def newest(self, message_type: str) -> type[Message]:
        """The class of a type's newest version, or an `EdifactError` that says how to get one."""
        if versions := self.versions(message_type):
            return self.load(versions[-1])
        raise EdifactError([Finding(code="missing-module", text=self.lacks(message_type))])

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
        """Says that a module is missing, what there is instead, and how to get it."""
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
    """Sorts 2.9 before 2.9a before 2.10."""
    return [(text, int(number or 0)) for text, number in re.findall(r"(\D*)(\d*)", entry.version)]
