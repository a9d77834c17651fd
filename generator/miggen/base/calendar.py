"""The calendar of format versions, `calendar.json`: which guides are in force from which day."""

import re
from collections import Counter
from datetime import date
from itertools import pairwise
from pathlib import Path

from miggen.base import jsonfile
from miggen.base.jsonfile import Record
from miggen.base.kinds import KINDS, kind_named
from miggen.base.resources import data_folder
from miggen.base.versions import VERSION

FILE_NAME = "calendar.json"
FORMAT = 1
SECTORS = ("Strom", "Gas")


class Listed(Record, frozen=True, kw_only=True):
    """One document of a format version."""

    type: str = ""
    """The message type, for the kinds that have one."""
    part: str = ""
    """What tells a type's guides of one kind apart: a sector, or a subject such as `MaBiS`."""
    kind: str
    """The name of a row of `KINDS`."""
    version: str

    def __post_init__(self) -> None:
        if not kind_named(self.kind).per_type:
            if self.title or not VERSION.fullmatch(self.version):
                raise ValueError(f"expected the like of {self.kind} 1.0, found {self}")
        elif not re.fullmatch("[A-Z]{6}", self.type) or not VERSION.fullmatch(self.version):
            raise ValueError(f"expected the like of MSCONS 2.4c, found {self.type} {self.version}")
        if self.kind == "MIG" and self.part not in ("", *SECTORS):
            raise ValueError(f"expected Strom or Gas as the part of a MIG, found {self.part!r}")

    @property
    def title(self) -> str:
        """`MSCONS` or `UTILMD Strom`."""
        return f"{self.type} {self.part}".strip()

    @property
    def place(self) -> tuple[str, int, str]:
        """What it shares with the version that replaces it, and what a format version sorts by."""
        return self.type, list(KINDS.values()).index(kind_named(self.kind)), self.part

    def __str__(self) -> str:
        return f"{self.title} {self.kind} {self.version}".strip()

    def has_version(self, on_cover: str) -> bool:
        """A handbook's cover may give the sector's letter with the version, as a MIG's does."""
        return self.version.lstrip("SG") == on_cover.lstrip("SG")


class FormatVersion(Record, frozen=True, kw_only=True):
    """The guides that are in force from one day until the next format version starts."""

    name: str
    start: date
    guides: tuple[Listed, ...]

    def __post_init__(self) -> None:
        if not re.fullmatch("FV[0-9]{4}", self.name):
            raise ValueError(f"expected a name like FV2610, found {self.name!r}")
        for title, count in Counter(f"{g.title} {g.kind}".strip() for g in self.guides).items():
            if count > 1:
                raise ValueError(f"{self.name} lists {count} versions of the {title}")

    def of_kind(self, kind: str) -> list[Listed]:
        return [guide for guide in self.guides if guide.kind == kind]

    def handbooks_for(self, message_type: str, mig_version: str) -> list[Listed]:
        """The AHBs that go with this MIG; none if the MIG is not in force.

        Where each sector has its MIG, a handbook on a subject, such as MaBiS, is one for Strom.
        """
        return [
            ahb
            for mig in self.of_kind("MIG")
            if (mig.type, mig.version) == (message_type, mig_version)
            for ahb in self.of_kind("AHB")
            if ahb.type == message_type and (ahb.part == "Gas") == (mig.part == "Gas")
        ]


class Calendar(Record, frozen=True, kw_only=True):
    """The format versions, oldest first."""

    format: int
    format_versions: tuple[FormatVersion, ...]

    def __post_init__(self) -> None:
        for earlier, later in pairwise(self.format_versions):
            if earlier.start >= later.start or earlier.name >= later.name:
                raise ValueError(f"{later.name} must follow {earlier.name} by name and by start")


EMPTY = Calendar(format=FORMAT, format_versions=())


def load(path: Path) -> Calendar:
    return jsonfile.load(path, Calendar, FORMAT, "a calendar of format versions")


def dump(calendar: Calendar) -> bytes:
    return jsonfile.compact_json(calendar).encode()


def calendar_for(extracted: Path) -> Calendar:
    """The folder's own calendar, continued by the shipped one where that reaches further."""
    shipped = load(data_folder("extracted") / FILE_NAME)
    path = extracted / FILE_NAME
    if not path.exists() or not (own := load(path).format_versions):
        return shipped
    last = own[-1]
    later = (fv for fv in shipped.format_versions if fv.start > last.start and fv.name > last.name)
    return Calendar(format=FORMAT, format_versions=(*own, *later))
