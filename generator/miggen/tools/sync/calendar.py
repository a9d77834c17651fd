"""Continues the calendar of format versions from the validity of the portal's documents.

A corrected edition has dates of its own, so a version starts with its earliest edition and lasts
as long as any. A format version starts on each day on which a new version does. A code list that
starts alone between two releases starts none, and comes in with the next.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date

from miggen.base.calendar import FORMAT, Calendar, FormatVersion, Listed, name_for, sector_of
from miggen.base.kinds import kind_named
from miggen.base.versions import version_order
from miggen.tools.sync.listing import Document

_Editions = Mapping[Listed, list[Document]]
_RELEASE_DAYS = ((4, 1), (10, 1))


def extended(calendar: Calendar, documents: Iterable[Document], today: date) -> Calendar:
    """Returns the calendar with the portal's future format versions.

    Those that have begun stay as they are. Later ones are read anew, because they can be postponed.
    """
    begun = [fv for fv in calendar.format_versions if fv.start <= today]
    if not begun:
        return calendar
    editions = _editions(documents, [guide for fv in begun for guide in fv.guides])
    found = list(begun)
    starts = ((guide, _start(known)) for guide, known in editions.items())
    days = {day for guide, day in starts if guide.type or (day.month, day.day) in _RELEASE_DAYS}
    for day in sorted(days):
        last = found[-1]
        if day > last.start and _brings_news(guides := _guides(last, editions, day), last):
            if (name := name_for(day, last)) <= last.name:
                # Twice in one month: the later day counts, so that nothing switches early.
                name = found.pop().name
            ended = found[-1].without_successor(guides) if found else ()
            found.append(
                FormatVersion(name=name, start=day, guides=guides, ended=ended, confirmed=True)
            )
    if len(found) == len(begun):
        return calendar
    return Calendar(format=FORMAT, format_versions=tuple(found))


def _editions(documents: Iterable[Document], known: list[Listed]) -> _Editions:
    """Returns the editions of the known types, unless withdrawn before they came into force.

    Only the binding PDF counts: the title of an informative DOCX can have a garbled version.
    """
    types = {guide.type for guide in known}
    parts = {" ".join(re.findall(r"\w+", guide.part)): guide.part for guide in known}
    editions = defaultdict(list)
    for document in documents:
        if document.form == "pdf" and document.version and document.in_force(document.valid_from):
            kind, version = document.kind, document.version
            part = parts.get(document.subject, document.subject)
            if kind == "MIG":
                part = sector_of(version)
            for name in types.intersection(document.types) if kind_named(kind).per_type else [""]:
                editions[Listed(type=name, part=part, kind=kind, version=version)].append(document)
    return editions


def _start(editions: list[Document]) -> date:
    return min(edition.valid_from for edition in editions)


def _guides(last: FormatVersion, editions: _Editions, day: date) -> tuple[Listed, ...]:
    """Returns the guides in force on a day.

    These are those of `last` that have not ended, each replaced by a version that has started
    since.
    """

    def ended(guide: Listed) -> bool:
        known = editions.get(guide, [])
        return bool(known) and all(each.valid_to and each.valid_to < day for each in known)

    new = [guide for guide, known in editions.items() if last.start < _start(known) <= day]
    new.sort(key=lambda guide: version_order(guide.version))
    kept = [guide for guide in last.guides if not ended(guide)]
    guides = {guide.place: guide for guide in (*kept, *new)}
    return tuple(guides[key] for key in sorted(guides))


def _brings_news(guides: tuple[Listed, ...], last: FormatVersion) -> bool:
    return not set(guides) <= set(last.guides)
