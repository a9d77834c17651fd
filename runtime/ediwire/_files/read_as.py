"""The option `read_as`: which module stands in for a version that has none."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

from ediwire.catalog import Catalog

ReadAs: TypeAlias = Literal["nearest"] | Mapping[str, str]

NEAREST: Literal["nearest"] = "nearest"

# UNH has room for six characters.
_VERSION = r"(?=.{1,6}$)([A-Z]?)([0-9]+(?:\.[0-9]+)+)([a-z]?)"


class StandIns:
    """Holds the argument `read_as`. Raises `TypeError` or `ValueError` if it makes no sense."""

    def __init__(self, catalog: Catalog, read_as: object, *, command: bool = False) -> None:
        self._command = command
        self._name = "--read-as" if command else "read_as"
        self._installed_command = command and catalog.package == "edi_energy"
        self._anything = False
        self._chosen: dict[tuple[str, str], str] = {}
        if isinstance(read_as, Mapping):
            for found, wanted in read_as.items():
                self._add(catalog, found, wanted)
        elif read_as == NEAREST:
            self._anything = True
        elif read_as is not None:
            raise (ValueError if isinstance(read_as, str) else TypeError)(
                f'{self._name}: expected "nearest" or a mapping such as'
                f' {{"MSCONS 2.3c": "2.4a"}}, found {read_as!r}'
            )

    def version_for(self, message_type: str, version: str, among: Iterable[str]) -> str | None:
        """The version that is to read this one, if the caller has allowed any."""
        wanted = NEAREST if self._anything else self._chosen.get((message_type, version))
        return nearest(version, among) if wanted == NEAREST else wanted

    def advice(self, message_type: str, version: str, among: list[str]) -> str:
        """Say how to use a newly built module, and how to read the message without one."""
        # The installed command does not look in the current folder.
        then = " and run `python -m edi_energy` there" if self._installed_command else ""
        return then + self._instead(message_type, version, among)

    def _instead(self, message_type: str, version: str, among: list[str]) -> str:
        if not among or _order(version) is None:
            return ""
        if near := nearest(version, among):
            option = "--read-as nearest" if self._command else 'read_as="nearest"'
            return f", or read it as {near} with `{option}`"
        option = (
            f'--read-as "{message_type} {version}=VERSION"'
            if self._command
            else f'read_as={{"{message_type} {version}": VERSION}}'
        )
        return f", or read it as one of these with `{option}`"

    def _add(self, catalog: Catalog, found: object, wanted: object) -> None:
        if not isinstance(found, str) or not isinstance(wanted, str):
            raise TypeError(
                f'{self._name}: expected strings such as "MSCONS 2.3c": "2.4a",'
                f" found {found!r}: {wanted!r}"
            )
        message_type, _, version = " ".join(found.split()).partition(" ")
        if _order(version) is None:
            raise ValueError(
                f"{self._name}: expected a type and version such as 'MSCONS 2.3c', found {found!r}"
            )
        message_type = message_type.upper()
        wanted = wanted.strip().removeprefix(f"{message_type} ")
        versions = [entry.version for entry in catalog.versions(message_type)]
        if not versions or wanted not in (*versions, NEAREST):
            known = versions or sorted({entry.message_type for entry in catalog.entries})
            raise ValueError(
                f"{self._name}: {found} cannot be read as {wanted!r}; {catalog.package} has"
                f" modules for {', '.join(known) or 'nothing'}"
            )
        self._chosen[message_type, version] = wanted


def nearest(version: str, among: Iterable[str]) -> str | None:
    """The next later version, or else the last before: of the same series, or else of the line.

    A series is the number without its last letter: 2.2g is nearer to 2.2h than 2.4a is.
    A line is the leading letter: UTILMD's 5.2, G1.0 and S2.1 give the same codes other meanings.
    """
    if (own := _order(version)) is None:
        return None
    line = sorted((key, other) for other in among if (key := _order(other)) and key[0] == own[0])
    line = [(key, other) for key, other in line if key[1] == own[1]] or line
    return next((other for key, other in line if key >= own), line[-1][1] if line else None)


def _order(version: str) -> tuple[str, list[int], str] | None:
    match = re.fullmatch(_VERSION, version)
    return (match[1], list(map(int, match[2].split("."))), match[3]) if match else None
