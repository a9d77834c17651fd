"""The record of the file that a model, of a MIG or of a handbook, was read from."""

from miggen.base.forms import FORMS
from miggen.base.jsonfile import Record

FORM_NAMES = {key: form.name for key, form in FORMS.items()}


class Transcription(Record, frozen=True, kw_only=True):
    """Who read a guide's tables from which published file."""

    by: str
    original: str
    """The name of the published file."""
    sha256: str = ""
    """Of the published file."""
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
    assembled: bool = False
    """Written down from other documents, because the published guide was not at hand."""
    transcribed: Transcription | None = None
    """Set if the file is not the publisher's, but holds what somebody read from that."""

    def __post_init__(self) -> None:
        if self.form not in FORMS:
            raise ValueError(f"expected one of the forms {', '.join(FORMS)}, found {self.form!r}")
