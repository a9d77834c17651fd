"""The portal's document list, and the choice of the editions in force.

Version and edition are read from the title, because the fields for them are mostly empty.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import msgspec

from miggen.base.kinds import KINDS, DocumentKind, kind_named
from miggen.errors import MiggenError

FORMS = {
    "application/pdf": "pdf",
    "application/vnd.openxmlformats-officedocument.wordprocessingml.document": "docx",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": "xlsx",
}

_TYPE = re.compile(r"\b[A-Z]{6}\b")
_VERSION = re.compile(r"(?<![\w.])[A-Z]?[0-9]{1,2}\.[0-9]{1,2}[a-z]?(?![\w]|\.\d)")
_STAND = re.compile(r"Stand:?\s*(\d{1,2})\.(\d{1,2})\.(\d{4})")
_DRAFT = re.compile(r"Konsultation|Entwurf", re.IGNORECASE)
"""A draft is listed with the time of its consultation as its validity, and is never in force."""
_LONGEST_CONSULTATION = timedelta(days=92)
"""No flag marks a draft. One whose title does not say so shares its validity with the others."""
_REVISED = re.compile(r"konsolidiert|Fehlerkorrektur|au(ß|ss)erordentlich", re.IGNORECASE)


class _Entry(msgspec.Struct, rename="camel"):
    title: str
    is_free: bool
    valid_from: datetime
    valid_to: datetime | None = None
    file_id: int | None = None
    file_type: str | None = None


class _Response(msgspec.Struct):
    data: list[dict[str, object]]


@dataclass(frozen=True)
class Document:
    """One document that the portal offers for download."""

    file_id: int
    title: str
    form: str
    kind: str
    types: tuple[str, ...]
    subject: str
    """What tells the AHBs of one type apart: `Strom`, `MaBiS`."""
    version: str
    """Empty if neither its title nor that of its other form names one."""
    stand: date | None
    valid_from: date
    valid_to: date | None

    def in_force(self, day: date) -> bool:
        if self.valid_to is None:
            return self.valid_from <= day
        # A document that never came into force ends on or before the day it begins.
        return self.valid_from <= day <= self.valid_to and self.valid_from < self.valid_to

    @property
    def is_readable(self) -> bool:
        """Whether its kind can be read from its form."""
        return self.form in kind_named(self.kind).forms

    @property
    def guide(self) -> tuple[object, ...]:
        """A key that all editions of one version share."""
        return self.types, self.kind, self.subject, self.version

    @property
    def edition(self) -> tuple[date, bool]:
        """A key that is greater for a later edition."""
        return self.stand or date.min, _REVISED.search(self.title) is not None

    @property
    def file_name(self) -> str:
        """A name for its file that has only letters, digits, dots and underscores."""
        subject = re.sub(r"[^A-Za-z0-9]", "", self.subject)[:40]
        parts = (*self.types[:8], self.kind, subject, self.version, self.stand, self.file_id)
        return "_".join(str(part) for part in parts if part) + f".{self.form}"


def read_listing(content: bytes) -> tuple[list[Document], list[str]]:
    """Returns the free documents that are not drafts, and the problems with unreadable entries."""
    try:
        entries = msgspec.json.decode(content, type=_Response).data
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise MiggenError(f"the portal's answer is not its document list: {error}") from error
    documents, problems = [], []
    consultations = {_validity(raw) for raw in entries if _DRAFT.search(str(raw.get("title")))}
    for raw in entries:
        title = str(raw.get("title"))
        if (kind := _kind_of(title)) is None or _DRAFT.search(title):
            continue
        try:
            entry = msgspec.convert(raw, _Entry)
            if _is_brief(entry) and _validity(raw) in consultations:
                continue
            if entry.is_free and entry.file_id is not None and entry.file_type in FORMS:
                documents.append(_document(entry, kind, entry.file_id, FORMS[entry.file_type]))
        except (msgspec.ValidationError, ValueError) as error:
            problems.append(f"the portal's entry {raw['title']!r} is passed over: {error}")
    return [each if each.version else _completed(each, documents) for each in documents], problems


def _completed(garbled: Document, documents: Iterable[Document]) -> Document:
    """Fills in a version that a title has lost, from the same edition in the other form."""
    guides = {
        (each.subject, each.version)
        for each in documents
        if each.version
        and each.form != garbled.form
        and (each.edition, each.valid_from) == (garbled.edition, garbled.valid_from)
        and _starts_alike(garbled, each)
    }
    if len(guides) != 1:
        return garbled
    [(subject, version)] = guides
    return replace(garbled, subject=subject, version=version)


def _starts_alike(garbled: Document, whole: Document) -> bool:
    """Tells whether the titles are the same up to the version."""
    return garbled.title.startswith(_VERSION.split(whole.title)[0].partition(" -")[0].rstrip())


def _kind_of(title: str) -> DocumentKind | None:
    """Returns the kind that the title names first."""
    found = {m.start(): kind for kind in KINDS.values() if (m := re.search(kind.on_portal, title))}
    return found[min(found)] if found else None


def _validity(raw: dict[str, object]) -> tuple[str, str]:
    return str(raw.get("validFrom")), str(raw.get("validTo"))


def _is_brief(entry: _Entry) -> bool:
    if entry.valid_to is None:
        return False
    return _day(entry.valid_to) - _day(entry.valid_from) <= _LONGEST_CONSULTATION


def _document(entry: _Entry, kind: DocumentKind, file_id: int, form: str) -> Document:
    before, *_, after = re.split(kind.on_portal, entry.title, maxsplit=1)
    found = _VERSION.search(after)
    version = found[0] if found else ""
    subject = _TYPE.sub("", before + after[: found.start() if found else None].partition(" -")[0])
    subject = " ".join(re.findall(r"\w+", subject)) if kind.per_type else ""
    if kind.name == "MIG":
        if subject in ("Strom", "Gas") and version[:1].isdigit():
            version = subject[0] + version
        subject = ""
    stand = _STAND.search(entry.title)
    return Document(
        file_id=file_id,
        title=" ".join(entry.title.split()),
        form=form,
        kind=kind.name,
        types=tuple(_TYPE.findall(before)) if kind.per_type else (),
        subject=subject,
        version=version,
        stand=date(int(stand[3]), int(stand[2]), int(stand[1])) if stand else None,
        valid_from=_day(entry.valid_from),
        valid_to=_day(entry.valid_to) if entry.valid_to else None,
    )


def _day(moment: datetime) -> date:
    """Returns a time's day. All mean German midnight, but some are in UTC, as 22:00 or 23:00."""
    return (moment + timedelta(hours=2)).date()


def choose(
    documents: Iterable[Document], day: date, types: Collection[str] = (), form: str = "pdf"
) -> list[Document]:
    """Picks the newest edition of each version in force, in the given form if it comes in that."""
    versions: dict[tuple[object, ...], list[Document]] = defaultdict(list)
    for document in documents:
        if document.is_readable and (not types or any(name in types for name in document.types)):
            versions[document.guide].append(document)

    def rank(document: Document) -> tuple[date, bool, bool, int]:
        return *document.edition, document.form == form, document.file_id

    chosen = [
        max(editions, key=rank)
        for editions in versions.values()
        if any(edition.in_force(day) for edition in editions)
    ]
    # A title that has lost its version is no guide of its own beside one that has it.
    whole = [each for each in chosen if each.version]
    chosen = [one for one in chosen if one.version or not any(_starts_alike(one, x) for x in whole)]
    return sorted(chosen, key=lambda document: document.file_name)


def other_form(document: Document, documents: Iterable[Document]) -> Document | None:
    """Returns the same edition as DOCX in place of PDF, or the reverse."""
    same = (each for each in documents if each.guide == document.guide and each.is_readable)
    others = [x for x in same if x.edition == document.edition and x.form != document.form]
    return max(others, key=lambda each: each.file_id, default=None)
