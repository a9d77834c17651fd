"""Applies corrections to a handbook as read, in whatever form.

See docs/reference/ahb-corrections.md.
"""

from collections.abc import Sequence

from miggen.ahb.cell_expression import ExpressionError
from miggen.ahb.correct.conditions import correct_condition, correct_definition
from miggen.ahb.correct.places import CONDITION, DEFINITION, IN_USE_CASES, NotApplicable
from miggen.ahb.correct.use_cases import columns_in, correct_columns
from miggen.ahb.draft import STRAY_CELLS, Draft
from miggen.documents.corrections import Correction, MisfitError


def correct(draft: Draft, corrections: Sequence[Correction]) -> None:
    """Applies them in order. Raises `MisfitError` with all those that do not apply."""
    problems = []
    for correction in corrections:
        try:
            _apply(draft, correction)
        except (NotApplicable, ExpressionError) as why:
            problems.append((correction, str(why)))
    if problems:
        raise MisfitError(problems)


def _apply(draft: Draft, correction: Correction) -> None:
    place, old, new = correction.place, correction.old, correction.new
    if found := IN_USE_CASES.fullmatch(place):
        columns = columns_in(draft, found["type"] or "", found["keys"])
        correct_columns(columns, found["rest"], old, new, each=bool(found["keys"]))
    elif found := CONDITION.fullmatch(place):
        number, withdrawn = int(found["number"]), bool(found["withdrawn"])
        correct_condition(draft, found["type"] or "", number, old, new, withdrawn=withdrawn)
    elif found := DEFINITION.fullmatch(place):
        correct_definition(draft, found["type"] or "", found["package"] or found["time"], old, new)
    elif place == STRAY_CELLS:
        kept = [each for each in draft.stray_cells if each[1] != old]
        if new or kept == draft.stray_cells:
            raise NotApplicable("`old` must be such a line as it is reported, and `new` empty")
        draft.stray_cells = kept
    else:
        raise NotApplicable(f"a handbook has no place {place!r} to correct")
