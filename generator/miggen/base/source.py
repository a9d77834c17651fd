"""The record of the file that a model, of a MIG or of a handbook, was read from."""

from miggen.base.forms import FORMS
from miggen.base.jsonfile import Record

FORM_NAMES = {key: form.name for key, form in FORMS.items()}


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

    def __post_init__(self) -> None:
        if self.form not in FORMS:
            raise ValueError(f"expected one of the forms {', '.join(FORMS)}, found {self.form!r}")
