"""The record of the file that a model, of a MIG or of a handbook, was read from."""

from typing import Protocol

from miggen.base.forms import FORMS
from miggen.base.jsonfile import Record

FORM_NAMES = {key: form.name for key, form in FORMS.items()}


class Transcription(Record, frozen=True, kw_only=True):
    """Who read a guide's tables from which published file."""

    by: str
    original: str
    """The name of the published file."""
    sha256: str = ""
    """The hash of the published file."""
    edition_estimated: bool = False
    """The original is a first edition, whose date was not read but estimated."""

    def __str__(self) -> str:
        return f"transcribed from {self.original or 'the published guide'} by {self.by}"


class Source(Record, frozen=True, kw_only=True):
    """One edition of a guide, in one file."""

    title: str
    version: str
    edition: str
    """The cover's Stand, or else its Publikationsdatum, as YYYY-MM-DD."""
    form: str
    """A key of `FORMS`."""
    sha256: str
    corrections: int = 0
    """How many corrections were applied to the file."""
    corrected_as: str = ""
    """The SHA-256 of another file of this edition, if the corrections name nothing but that."""
    assembled: bool = False
    """Written down from other documents, because the published guide was not at hand."""
    transcribed: Transcription | None = None
    """Set if the file is not the publisher's, but holds what somebody read from that."""

    def __post_init__(self) -> None:
        if self.form not in FORMS:
            raise ValueError(f"expected one of the forms {', '.join(FORMS)}, found {self.form!r}")


class _Edition(Protocol):
    @property
    def title(self) -> str: ...
    @property
    def version(self) -> str: ...
    @property
    def edition(self) -> str: ...
    @property
    def assembled(self) -> bool: ...
    @property
    def transcribed(self) -> Transcription | None: ...


def edition_label(guide: _Edition, form: str) -> str:
    """Returns the name of an edition in one form, such as `UTILMD Nachrichtenbeschreibung, 5.0,
    2013-01-25, text`.
    """
    form = "transcribed" if guide.transcribed else "assembled" if guide.assembled else form
    return f"{guide.title}, {guide.version}, {guide.edition or 'undated'}, {form}"
