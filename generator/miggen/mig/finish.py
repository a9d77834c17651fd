"""The steps after reading, the same for every form: interpret, correct, normalize, check."""

from collections.abc import Callable
from dataclasses import dataclass

from miggen.base.forms import FORMS
from miggen.documents.carrying import NOTHING, Inheritance, Outcome
from miggen.documents.corrections import Correction
from miggen.documents.identify import Identity
from miggen.mig import store
from miggen.mig.carry import MigPlaces
from miggen.mig.check_examples import misfit_examples
from miggen.mig.correct import correct_draft
from miggen.mig.draft import Draft
from miggen.mig.interpret import interpret
from miggen.mig.model import Guide
from miggen.mig.normalize import normalize
from miggen.mig.rows import Note, Reading

Progress = Callable[[int, int], None]
"""Is called with the number of pages done and of all pages."""


@dataclass(frozen=True, slots=True)
class Extraction:
    """The model of a MIG, and what was mended, corrected and doubted in reading it."""

    guide: Guide
    """The model, still with the publisher's remarks and examples."""
    warnings: tuple[Note, ...]
    repairs: tuple[Note, ...]
    corrections: tuple[Correction, ...]
    examples_checked: int
    inherited: tuple[Outcome, ...] = ()
    """What became of its predecessor's corrections."""

    @property
    def segments(self) -> int:
        return sum(1 for _ in self.guide.segments())

    @property
    def elements(self) -> int:
        return sum(1 for segment in self.guide.segments() for _ in segment.positions())

    @property
    def codes(self) -> int:
        return sum(len(e.codes) for s in self.guide.segments() for *_, e in s.positions())


def from_reading(
    identity: Identity,
    reading: Reading,
    corrections: tuple[Correction, ...] = (),
    inherited: Inheritance = NOTHING,
) -> Extraction:
    """Returns the model for the printed rows of a guide."""
    return from_draft(identity, interpret(reading.rows), reading, corrections, inherited)


def from_draft(
    identity: Identity,
    draft: Draft,
    reading: Reading,
    corrections: tuple[Correction, ...],
    inherited: Inheritance,
) -> Extraction:
    """Corrects and checks a draft, and returns its model.

    Of `reading`, it uses only the warnings and repairs.
    """
    correct_draft(draft, corrections, has_lines=FORMS[identity.form].has_lines)
    tried = inherited.with_places(
        identity.source(()), corrections, lambda old: MigPlaces(old.model(store.load), draft)
    )
    corrections += tried.carried[len(inherited.carried) :]
    guide, warnings = normalize(draft, identity.message_type, identity.source(corrections))
    heads = {layout.head.number: layout.head for layout in draft.layouts}
    misfits = [heads[segment.nr].note(text) for segment, text in misfit_examples(guide)]
    return Extraction(
        guide=guide,
        warnings=(*reading.warnings, *warnings, *misfits),
        repairs=tuple(reading.repairs),
        corrections=corrections,
        examples_checked=sum(len(segment.examples) for segment in guide.segments()),
        inherited=tried.outcomes,
    )
