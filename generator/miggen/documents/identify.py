"""Tells which guide a file holds, in which edition and form, and which of two files to prefer."""

import hashlib
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from importlib import import_module
from pathlib import Path

from miggen.base.forms import FORMS
from miggen.base.source import Source, Transcription
from miggen.base.versions import VERSION
from miggen.documents.corrections import Correction, correct_cover, correct_text, find_corrections
from miggen.documents.cover import Cover, Kind
from miggen.documents.sniff import load_text, sniff
from miggen.errors import GuideError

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

    kind: Kind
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

    def source(self, corrections: Sequence[Correction]) -> Source:
        """What a model records about the file."""
        return Source(
            title=self.title,
            version=self.version,
            edition=self.edition,
            form=self.form,
            sha256=self.sha256,
            corrections=len(corrections),
            assembled=self.assembled and self.kind == "mig",
            transcribed=self.transcribed,
        )


@dataclass(frozen=True, slots=True)
class Document:
    """What a reader is given: a file, what it is, and the corrections that belong to it."""

    path: Path
    identity: Identity
    corrections: tuple[Correction, ...]

    def text(self) -> str:
        """The content of a text file, with its lines corrected."""
        return correct_text(load_text(self.path), self.corrections)


def rank_of(source: Identity | Source) -> tuple[bool, str, bool, int]:
    """Among the files and models of one version, the one with the greatest rank is to be taken."""
    edition = source.edition
    if source.transcribed and source.transcribed.edition_estimated:
        with suppress(ValueError, OverflowError):  # A handbook may be undated.
            edition = (date.fromisoformat(edition) - _LEEWAY).isoformat()
    return not source.assembled, edition, not source.transcribed, FORMS[source.form].rank


def identify(path: Path, corrections: Sequence[Path] = ()) -> Identity:
    """What the file is, by its cover alone. `corrections` are folders like `extracted/`."""
    return open_document(path, corrections).identity


def open_document(path: Path, corrections: Sequence[Path] = ()) -> Document:
    """Identifies the file, and finds its corrections in the folders."""
    form = sniff(path)
    with path.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    cover: Cover = import_module(f"miggen.documents.covers.{form}").cover_of(path)
    found = find_corrections(sha256, corrections)
    cover = correct_cover(cover, found)
    for name, pattern in _COVER_FIELDS.items():
        value = getattr(cover, name)
        if cover.kind == "mig" and not re.fullmatch(pattern, value):
            raise GuideError(
                f"the cover gives no usable {name.replace('_', ' ')} (found {value!r}); "
                f"state it in a correction at 'cover {name}' for the SHA-256 {sha256}"
            )
    identity = Identity(
        cover.kind,
        cover.message_type,
        cover.version,
        cover.edition,
        cover.title,
        form,
        sha256,
        cover.assembled,
        cover.transcribed,
    )
    return Document(path, identity, found)
