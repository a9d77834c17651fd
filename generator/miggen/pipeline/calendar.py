"""Checks the calendar against the models, and enters documents into it for `--in-force`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from miggen.ahb.binding import guide_for
from miggen.ahb.model import Handbook
from miggen.base import calendar as calendars
from miggen.base.calendar import FILE_NAME, Calendar, FormatVersion, Listed
from miggen.base.kinds import KINDS, Model, handler_of
from miggen.base.versions import may_follow, version_order
from miggen.errors import MiggenError
from miggen.mig.model import Guide
from miggen.pipeline.request import Request
from miggen.pipeline.stored import stored_models, with_shipped_models

_CONFIRM = (
    'If its guides are still to be built, give the format version "announced": true.'
    ' If the entries are right in spite of all this, give it "confirmed": true.'
)


def entries_of(model: Model) -> list[Listed]:
    """Returns the calendar entries that stand for a model.

    They lack the subject, such as MaBiS, by which the calendar tells several AHBs of one type
    apart.
    """
    kind, version = KINDS[model.kind].name, model.source.version
    return [
        Listed(
            type=message_type,
            part=calendars.sector_of(mig_version),
            kind=kind,
            version=version if isinstance(model, Guide) else version.lstrip("SG"),
        )
        for message_type, mig_version in handler_of(model).migs_of(model)
    ] or [Listed(kind=kind, version=version)]


class ModelsAtHand:
    """Finds the models for the calendar's entries."""

    def __init__(self, models: Iterable[Model]) -> None:
        self._models: dict[object, list[tuple[Listed, Model]]] = defaultdict(list)
        for model in models:
            for entry in entries_of(model):
                self._models[entry.line].append((entry, model))

    def of(self, entry: Listed) -> list[Model]:
        return [model for own, model in self._models[entry.line] if entry.has_version(own.version)]

    def lacking(self, version: FormatVersion) -> list[Listed]:
        return [entry for entry in version.guides if not self.of(entry)]

    def unlisted(self, entry: Listed, calendar: Calendar, since: date) -> list[Listed]:
        """Returns the entries of recent models that no format version lists and that could replace
        `entry`.
        """
        return [
            own
            for own, model in self._models[entry.line]
            if not calendar.lists(own) and model.source.edition >= since.isoformat()
        ]

    def pending(self, calendar: Calendar) -> Sequence[FormatVersion]:
        """Returns the format versions after the last one whose MIGs and AHBs all have a model."""
        versions = calendar.format_versions
        whole = [i for i, fv in enumerate(versions) if not any(e.type for e in self.lacking(fv))]
        return versions[whole[-1] + 1 :] if whole else ()


def checked_calendar(request: Request) -> Calendar:
    """Returns the calendar of the folder of models, for the commands that build nothing."""
    calendar = calendars.calendar_for(request.extracted)
    if (request.extracted / FILE_NAME).exists():
        models = with_shipped_models(request, stored_models(request.extracted))
        check(request, calendar, ModelsAtHand(models.values()))
    return calendar


def check(
    request: Request, calendar: Calendar, held: ModelsAtHand, *, all_read: bool = True
) -> None:
    """Raises an error for mistakes in the calendar that only a look at the models reveals.

    `all_read` is false if a guide has failed. That may be why an entry has no model, so such
    entries are then accepted.
    """
    problems: list[str] = []
    before: FormatVersion | None = None
    pending = held.pending(calendar)
    for fv in calendar.format_versions:
        if not fv.confirmed:
            if before and all_read:
                problems += _mistyped(fv, before, held, calendar, fv in pending)
                problems += _returning(fv, before, held, calendar)
            problems += _losses(request, fv, held)
            problems += misfits(fv, held)
        before = fv
    if problems:
        advice = "Give a new MIG and its AHB in one call." if request.in_force else _CONFIRM
        lines = [f"{request.extracted / FILE_NAME}: the calendar does not fit the models."]
        raise MiggenError("\n".join([*lines, *(f"  {line}" for line in problems), advice]))


def _mistyped(
    fv: FormatVersion,
    before: FormatVersion,
    held: ModelsAtHand,
    calendar: Calendar,
    is_pending: bool,
) -> Iterator[str]:
    earlier = {entry.place: entry for entry in before.guides}
    for entry in held.lacking(fv):
        start = f"{fv.name} lists {entry}, of which there is no model"
        if (old := earlier.get(entry.place)) == entry:
            continue
        if is_pending and (others := held.unlisted(entry, calendar, before.start)):
            yield f"{start}, while {others[0]} has one and is in no format version"
        elif old and not may_follow(entry.version, old.version):
            yield f"{start}, and which cannot be the version after {old.version} of {before.name}"
        elif old and (ahb := _unchanged_handbook(entry, fv, before)):
            yield f"{start}, beside {ahb}, which {before.name} has for the MIG {old.version}"
        elif is_pending and entry.type and not fv.announced:
            yield f"{start}; correct the version, or build that guide"


def _returning(
    fv: FormatVersion, before: FormatVersion, held: ModelsAtHand, calendar: Calendar
) -> Iterator[str]:
    """Reports each document that a format version lists although it was replaced earlier."""
    replacing = {entry.place: entry for entry in before.guides}
    earlier = {g for each in calendar.format_versions if each.start < fv.start for g in each.guides}
    for entry in fv.guides:
        newer = replacing.get(entry.place, entry)
        if newer != entry and entry in earlier:
            # The numbers of AHBs can start anew, so a new document may have an old number.
            editions = [model.source.edition for model in held.of(entry)]
            if editions and max(editions) < before.start.isoformat():
                yield f"{fv.name} lists {entry}, which is older than {newer} of {before.name}"


def _unchanged_handbook(entry: Listed, fv: FormatVersion, before: FormatVersion) -> Listed | None:
    """Returns an AHB that stays in force although its MIG is new, if there is one.

    That is a mistake, because each AHB is written for one version of the MIG.
    """
    books = fv.handbooks_for(entry.type, entry.version) if entry.kind == "MIG" else ()
    return next((book for book in books if book in before.guides), None)


def _losses(request: Request, fv: FormatVersion, held: ModelsAtHand) -> Iterator[str]:
    """Reports each MIG that has no model, although the package has had a module for it."""
    if request.package and not request.allow_breaking:
        folder = request.package / fv.name.lower()
        for mig in fv.of_kind("MIG"):
            if not held.of(mig) and (folder / f"{mig.module_name}.py").exists():
                yield f"{fv.name} lists {mig}, which has no model, so {folder} would be lost"


def misfits(fv: FormatVersion, held: ModelsAtHand) -> Iterator[str]:
    """Reports each AHB that is listed beside the wrong MIG.

    It reports nothing unless all MIGs of the format version have a model.
    """
    if not all(map(held.of, fv.of_kind("MIG"))):
        return
    for mig in fv.of_kind("MIG"):
        guides = [model for model in held.of(mig) if isinstance(model, Guide)]
        for ahb in fv.handbooks_for(mig.type, mig.version):
            books = [model for model in held.of(ahb) if isinstance(model, Handbook)]
            parts = [part for book in books for part in book.parts if part.message_type == mig.type]
            if parts and not any(guide_for(part, guides) for part in parts):
                own = parts[0].mig_version
                yield f"{fv.name} lists {mig} beside {ahb}, which is written for the MIG {own}"


def with_in_force(calendar: Calendar, day: date, models: Iterable[Model]) -> Calendar:
    """Returns the calendar in which these documents replace their predecessors from that day on."""
    earlier = [fv for fv in calendar.format_versions if fv.start < day]
    later = [fv for fv in calendar.format_versions if fv.start >= day]
    if not later or later[0].start != day:
        later.insert(0, _started(day, earlier, later))
    replaced = {entry.place: entry for entry in later[0].guides}
    new: dict[object, Listed] = {}
    for model in models:
        for entry in (_placed(each, later[0]) for each in entries_of(model)):
            _refuse_superseded(entry, model, earlier)
            if (other := new.setdefault(entry.place, entry)) != entry:
                raise MiggenError(f"{other} and {entry} cannot both be in force from {day}")
    for index, fv in enumerate(later):
        # A later format version changes too, where it has only kept what is now replaced.
        guides = {entry.place: entry for entry in fv.guides}
        for entry in new.values():
            if guides.get(entry.place) == replaced.get(entry.place):
                guides[entry.place] = entry
        later[index] = replace(fv, guides=tuple(guides[place] for place in sorted(guides)))
    return replace(calendar, format_versions=(*earlier, *later))


def _started(
    day: date, earlier: Sequence[FormatVersion], later: Sequence[FormatVersion]
) -> FormatVersion:
    """Returns a new format version with the documents of the one before."""
    if not earlier:
        first = later[0]
        raise MiggenError(f"{day} is before {first.name}, with which the calendar starts")
    name = calendars.name_for(day, earlier[-1])
    if name <= earlier[-1].name or (later and name >= later[0].name):
        taken = earlier[-1] if name <= earlier[-1].name else later[0]
        raise MiggenError(
            f"{taken.name} starts on {taken.start}, not on {day}; give that day, or change its"
            f' "start" in {FILE_NAME} if it was moved'
        )
    return FormatVersion(name=name, start=day, guides=earlier[-1].guides)


def _placed(entry: Listed, fv: FormatVersion) -> Listed:
    """Completes a new entry with the subject, such as MaBiS, of the entry that it replaces."""
    rivals = [each for each in fv.guides if each.line == entry.line]
    if same := [each for each in rivals if each.has_version(entry.version)]:
        return same[0]
    if len(rivals) > 1:
        raise MiggenError(
            f"{entry} could replace {' or '.join(map(str, rivals))}; enter it in {FILE_NAME}"
        )
    return replace(entry, part=rivals[0].part) if rivals else entry


def _refuse_superseded(entry: Listed, model: Model, earlier: Sequence[FormatVersion]) -> None:
    """Raises an error if the document is older than the one that it would replace.

    The numbers of AHBs can start anew, so the edition's date must be older as well.
    """
    for last in earlier[-1:]:
        for newer in (each for each in last.guides if each.place == entry.place and each != entry):
            is_lower = version_order(entry.version) < version_order(newer.version)
            was_listed = any(entry in fv.guides for fv in earlier)
            if (is_lower or was_listed) and model.source.edition < last.start.isoformat():
                raise MiggenError(f"{entry} is older than {newer} of {last.name}; leave it out")
