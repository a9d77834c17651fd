"""Tells which guide a file holds, in which edition and form, and which of two files to prefer."""

import hashlib
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from importlib import import_module
from pathlib import Path
from typing import TypeVar

from miggen.base.forms import FORMS
from miggen.base.kinds import KINDS
from miggen.base.source import Source, Transcription
from miggen.base.versions import VERSION
from miggen.documents.carrying import NOTHING, Earlier, Inheritance
from miggen.documents.corrections import Correction, MisfitError, correct_cover, correct_text
from miggen.documents.cover import Cover
from miggen.documents.find_corrections import match, misfit_warning
from miggen.documents.resaved_text import with_form_feeds
from miggen.documents.sniff import MAX_TEXT_SIZE, load_text, sniff
from miggen.errors import GuideError

T = TypeVar("T")

_STORED_AS_TEXT = ("text", "xml")
_COVER_FIELDS = {
    "message_type": "[A-Z]{6}",
    "version": VERSION.pattern,
    "edition": r"\d{4}-\d\d-\d\d",
}
_LEEWAY = timedelta(days=366)
"""How much too late an estimated date may be. What is older is another guide of the same number."""


@dataclass(frozen=True, slots=True)
class Identity:
    """What a file is, as its first bytes and its cover say."""

    kind: str
    """A key of `KINDS`."""
    message_type: str
    """For an AHB that covers several types, the first."""
    version: str
    edition: str
    title: str
    form: str
    """A key of `FORMS`."""
    sha256: str
    assembled: bool = False
    transcribed: Transcription | None = None
    corrected_as: str = ""

    def source(self, corrections: Sequence[Correction]) -> Source:
        """Returns what a model records about the file."""
        return Source(
            title=self.title,
            version=self.version,
            edition=self.edition,
            form=self.form,
            sha256=self.sha256,
            corrections=len(corrections),
            corrected_as=self.corrected_as,
            assembled=self.assembled,
            transcribed=self.transcribed,
        )


@dataclass(frozen=True, slots=True)
class Document:
    """What a reader is given: a file, what it is, and the corrections that belong to it."""

    path: Path
    identity: Identity
    corrections: tuple[Correction, ...]
    warnings: tuple[str, ...] = ()
    """About the cover, and about corrections that were not applied."""
    made_for_another: Path | None = None
    """The corrections' file, if it was made for another file of this edition."""
    inherited: Inheritance = NOTHING

    def inheriting(self, predecessors: Sequence[Earlier]) -> "Document":
        """Returns a copy of the document that takes over corrections from its predecessors.

        Only corrections to lines of text are taken over here, and only if this document has the
        line too.
        """
        inherited = Inheritance(tuple(predecessors))
        if predecessors and FORMS[self.identity.form].has_lines:
            inherited = inherited.with_lines(load_text(self.path), self.corrections)
        corrections = (*self.corrections, *inherited.carried)
        return replace(self, corrections=corrections, inherited=inherited)

    def text(self) -> str:
        """Returns the content of a text file, with its lines corrected and form feeds between
        pages.
        """
        return with_form_feeds(correct_text(load_text(self.path), self.corrections))

    def read(self, reader: Callable[["Document"], T]) -> tuple[T, "Document"]:
        """Calls the reader, and returns its result with the document as it was read in the end.

        If a correction was made for another file and does not fit, it becomes a warning, and the
        document is read again without it.
        """
        try:
            return reader(self), self
        except GuideError as error:
            problems = error.problems
            if self.made_for_another is None or not isinstance(error, MisfitError):
                if self.warnings:  # They may be the cause.
                    raise GuideError(*problems, *self.warnings) from error
                raise
            misfits = {id(correction) for correction, _ in error.misfits}
            kept = tuple(one for one in self.corrections if id(one) not in misfits)
            warnings = (misfit_warning(self.made_for_another, problem) for problem in problems)
            return replace(self, corrections=kept, warnings=(*self.warnings, *warnings)).read(
                reader
            )


def rank_of(source: Identity | Source) -> tuple[bool, str, bool, int]:
    """Ranks the files and models of one version. The one with the greatest rank is taken."""
    edition = source.edition
    if source.transcribed and source.transcribed.edition_estimated:
        with suppress(ValueError, OverflowError):  # A handbook may be undated.
            edition = (date.fromisoformat(edition) - _LEEWAY).isoformat()
    return not source.assembled, edition, not source.transcribed, FORMS[source.form].rank


def identify(path: Path, corrections: Sequence[Path] = ()) -> Identity:
    """Identifies a file by its cover alone. `corrections` are folders like `extracted/`."""
    return open_document(path, corrections).identity


def open_document(path: Path, corrections: Sequence[Path] = ()) -> Document:
    """Identifies the file, and finds its corrections in the folders."""
    form = sniff(path)
    with path.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    cover: Cover = import_module(f"miggen.documents.covers.{form}").cover_of(path)
    cover = replace(cover, assembled=cover.assembled and cover.kind == "mig")
    is_text = form in _STORED_AS_TEXT and path.stat().st_size <= MAX_TEXT_SIZE
    found = match(sha256, cover, form, load_text(path) if is_text else None, corrections)
    identity = _identity(cover, form, found.sha256, found.corrected_as)
    document = Document(path, identity, found.corrections, found.warnings, found.made_for_another)
    cover, document = document.read(lambda each: correct_cover(cover, each.corrections))
    warnings = document.warnings
    if cover.odd_date and all(one.place != "cover edition" for one in document.corrections):
        cover = cover.dated()
        doubt = f"the cover has no Stand or date of publication, only {cover.odd_date!r}"
        warnings = (f"{doubt}; took {cover.edition} for the edition", *warnings)
    for name in KINDS[cover.kind].cover_fields:
        value = getattr(cover, name)
        if not re.fullmatch(_COVER_FIELDS[name], value):
            raise GuideError(
                f"the cover gives no usable {name.replace('_', ' ')} (found {value!r}); "
                f"state it in a correction at 'cover {name}' for the SHA-256 {sha256}",
                *warnings,
            )
    identity = _identity(cover, form, found.sha256, found.corrected_as)
    return replace(document, identity=identity, warnings=warnings)


def _identity(cover: Cover, form: str, sha256: str, corrected_as: str) -> Identity:
    return Identity(
        cover.kind,
        cover.message_type,
        cover.version,
        cover.edition,
        cover.title,
        form,
        sha256,
        cover.assembled,
        cover.transcribed,
        corrected_as,
    )
