"""The calendar of format versions, `calendar.json`: which guides are in force from which day."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path

from msgspec.structs import replace

from miggen.base import jsonfile
from miggen.base.jsonfile import Record
from miggen.base.kinds import KINDS, kind_named
from miggen.base.resources import data_folder
from miggen.base.versions import VERSION
from miggen.errors import MiggenError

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
        """The message type with its sector, such as `MSCONS` or `UTILMD Strom`."""
        return f"{self.type} {self.part}".strip()

    @property
    def module_name(self) -> str:
        """The name of a MIG's module in the package of its format version, as in `utilmd_strom`."""
        return self.title.lower().replace(" ", "_")

    @property
    def place(self) -> tuple[str, int, str]:
        """A key that all versions of one document share. A format version is sorted by it."""
        return self.type, list(KINDS.values()).index(kind_named(self.kind)), self.part

    @property
    def line(self) -> tuple[str, str, bool]:
        """A key like `place` that ignores the subject of an AHB, which a model does not state."""
        return self.type, self.kind, self.part == "Gas"

    @property
    def label(self) -> str:
        """The document's name without its version, such as `UTILMD Strom MIG`."""
        return f"{self.title} {self.kind}".strip()

    def __str__(self) -> str:
        return f"{self.label} {self.version}"

    def has_version(self, on_cover: str) -> bool:
        """Tells whether a cover's version is this one. The sector's letter, S or G, is ignored."""
        return self.version.lstrip("SG") == on_cover.lstrip("SG")


class FormatVersion(Record, frozen=True, kw_only=True):
    """The guides that are in force from one day until the next format version starts."""

    name: str
    start: date
    guides: tuple[Listed, ...]
    ended: tuple[str, ...] = ()
    """The labels of the documents of the format version before that have no successor."""
    confirmed: bool = False
    """The entries come from the portal or were checked, and are not held against the models."""
    announced: bool = False
    """Its new MIGs and AHBs are still to be built, so it is no slip that they have no model."""

    def __post_init__(self) -> None:
        if not re.fullmatch("FV[0-9]{4}", self.name):
            raise ValueError(f"expected a name like FV2610, found {self.name!r}")
        for title, count in Counter(guide.label for guide in self.guides).items():
            if count > 1:
                raise ValueError(f"{self.name} lists {count} versions of the {title}")

    def of_kind(self, kind: str) -> list[Listed]:
        return [guide for guide in self.guides if guide.kind == kind]

    def without_successor(self, following: Iterable[Listed]) -> tuple[str, ...]:
        """Returns the labels of its documents that have no successor among `following`.

        Several AHBs on subjects may have one successor together.
        """
        lines = {guide.line for guide in following}
        return tuple(guide.label for guide in self.guides if guide.line not in lines)

    def handbooks_for(self, message_type: str, mig_version: str) -> list[Listed]:
        """Returns the AHBs that go with this MIG, or none if the MIG is not in force.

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

    def lists(self, entry: Listed) -> bool:
        """Tells whether any format version has this document, under whichever subject."""
        guides = (guide for fv in self.format_versions for guide in fv.guides)
        return any(each.line == entry.line and each.has_version(entry.version) for each in guides)


EMPTY = Calendar(format=FORMAT, format_versions=())


def load(path: Path) -> Calendar:
    return jsonfile.load(path, Calendar, FORMAT, "a calendar of format versions")


def dump(calendar: Calendar) -> bytes:
    return jsonfile.compact_json(calendar).encode()


def load_shipped() -> Calendar:
    return load(data_folder("extracted") / FILE_NAME)


def calendar_for(extracted: Path) -> Calendar:
    """Returns the folder's own calendar, extended by the shipped one where that goes further."""
    shipped = load_shipped()
    path = extracted / FILE_NAME
    if not path.exists() or not (own := load(path).format_versions):
        return shipped
    if all(guide.type for fv in own for guide in fv.guides):
        own = _migrated(own, shipped.format_versions)
    first, last = own[0], own[-1]
    earlier = [fv for fv in shipped.format_versions if _precedes(fv, first)]
    later = [fv for fv in shipped.format_versions if _precedes(last, fv)]
    # A calendar that starts among the shipped format versions may be meant for fewer types.
    follows_all = len(earlier) == len(shipped.format_versions)
    _refuse_gaps(path, (earlier[-1], *own) if follows_all else own)
    return Calendar(format=FORMAT, format_versions=_joined(_joined(earlier, own), later))


def _migrated(
    own: Sequence[FormatVersion], shipped: Sequence[FormatVersion]
) -> tuple[FormatVersion, ...]:
    """Completes a calendar that lists only MIGs and AHBs, as those of release 0.2.0 do.

    Each format version gets the EBD and the code lists that the shipped calendar has for its time.
    One after the shipped ones may come from `sync`, which entered guides before they were built.
    """
    versions = []
    for fv in own:
        known = next((each.guides for each in reversed(shipped) if each.name <= fv.name), ())
        if {each.type for each in known}.isdisjoint(each.type for each in fv.guides):
            known = ()  # It is a calendar for message types that are not BDEW's.
        lists = (each for each in known if not each.type and each.label not in fv.ended)
        announced = fv.announced or (not fv.confirmed and fv.name > shipped[-1].name)
        versions.append(replace(fv, guides=(*lists, *fv.guides), announced=announced))
    return tuple(versions)


def _joined(
    earlier: Sequence[FormatVersion], later: Sequence[FormatVersion]
) -> tuple[FormatVersion, ...]:
    """Joins two runs of format versions.

    Documents that only the earlier run has are marked as ended, so that the result is a valid
    calendar.
    """
    if not (earlier and later):
        return *earlier, *later
    first, *rest = later
    return *earlier, replace(first, ended=earlier[-1].without_successor(first.guides)), *rest


def _precedes(one: FormatVersion, other: FormatVersion) -> bool:
    return one.start < other.start and one.name < other.name


def _refuse_gaps(path: Path, versions: Iterable[FormatVersion]) -> None:
    for before, fv in pairwise(versions):
        gone = before.without_successor(fv.guides)
        if lacking := [label for label in gone if label not in fv.ended]:
            raise MiggenError(
                f"{path}: {fv.name} lacks the {', '.join(lacking)} of {before.name}. A format"
                " version lists all that is in force, not only what has changed. If a document"
                f' has no successor, say so: "ended": ["{lacking[0]}"]'
            )


def sector_of(mig_version: str) -> str:
    """Returns the sector of a MIG, such as `Strom` for `S2.1`.

    It is empty if the MIG serves both.
    """
    return next((sector for sector in SECTORS if mig_version.startswith(sector[0])), "")


def name_for(day: date, last: FormatVersion) -> str:
    """Names the format version that starts on a day.

    It is named after the last April or October, or after its own month if that name is taken.
    """
    year, month = (day.year - 1, 10) if day.month < 4 else (day.year, 4 if day.month < 10 else 10)
    planned = f"FV{year % 100:02}{month:02}"
    return planned if planned > last.name else f"FV{day:%y%m}"
