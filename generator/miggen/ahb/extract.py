"""From a handbook's file to its model: identify, read, interpret, compile the conditions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

from msgspec.structs import replace

from miggen.ahb import store
from miggen.ahb.cell_expression import with_usual_case
from miggen.ahb.cell_faults import refuse_faulty_cells
from miggen.ahb.correct import correct
from miggen.ahb.correct.carry import HandbookPlaces
from miggen.ahb.draft import Draft
from miggen.ahb.model import FORMAT, Handbook
from miggen.ahb.predecessors import replaced_by
from miggen.ahb.split_by_type import assemble, named_migs
from miggen.base.forms import FORMS
from miggen.base.versions import VERSION
from miggen.documents.carrying import Earlier, Inheritance, Outcome, predecessors
from miggen.documents.corrections import is_applied_before_reading
from miggen.documents.identify import Document, open_document
from miggen.errors import GuideError
from miggen.mig.carry import latest_before

Reader = Callable[[Document], Draft]


@dataclass(frozen=True, slots=True)
class Extraction:
    """The model of a handbook, and what was doubtful in reading it."""

    handbook: Handbook
    warnings: tuple[str, ...]
    inherited: tuple[Outcome, ...] = ()
    """What became of its predecessors' corrections."""


def extract_handbook(
    path: Path,
    corrections: Sequence[Path] = (),
    *,
    prose: bool = False,
    earlier: Sequence[Earlier] = (),
) -> Extraction:
    """Reads an AHB into its model. `corrections` are folders like `extracted/`.

    The corrections of its predecessors among the `earlier` models are carried into it.
    """
    document = open_document(path, corrections)
    identity = document.identity
    if identity.kind != "ahb":
        raise GuideError("a MIG, not an Anwendungshandbuch (AHB)")
    if not VERSION.fullmatch(identity.version):
        raise GuideError(f"the cover gives no usable version (found {identity.version!r})")
    # Lines are corrected before the tables are read, when only the cover tells the predecessor.
    namesakes = [each for each in earlier if each.source.title == identity.title]
    document = document.inheriting(predecessors(namesakes, partial(latest_before, identity)))
    result, document = document.read(lambda each: _extract(each, prose, earlier))
    return Extraction(result.handbook, (*document.warnings, *result.warnings), result.inherited)


def _extract(document: Document, prose: bool, earlier: Sequence[Earlier]) -> Extraction:
    identity = document.identity
    read: Reader = import_module(f"miggen.ahb.read.{identity.form}").read
    draft = read(document)
    has_lines = FORMS[identity.form].has_lines
    left = [
        c for c in document.corrections if not is_applied_before_reading(c, has_lines=has_lines)
    ]
    correct(draft, left)
    migs = named_migs(draft.cover, identity.message_type)
    replaced = predecessors(earlier, partial(replaced_by, identity, draft, migs))
    tried = Inheritance(replaced, document.inherited.outcomes).with_places(
        identity.source(()), left, lambda old: HandbookPlaces(old.model(store.load).parts, draft)
    )
    corrections = document.corrections + tried.carried[len(document.inherited.carried) :]
    _use_usual_case(draft)
    refuse_faulty_cells(draft, identity.form)
    parts = assemble(draft, migs, prose=prose)
    handbook = Handbook(format=FORMAT, source=identity.source(corrections), parts=parts)
    return Extraction(handbook, tuple(dict.fromkeys(draft.warnings)), tried.outcomes)


def _use_usual_case(draft: Draft) -> None:
    """Gives all statuses their usual letter case.

    It runs after the corrections, because those quote a cell as it is printed.
    """
    for holder in draft.tables:
        rows = (replace(r, cells=tuple(map(with_usual_case, r.cells))) for r in holder.table.rows)
        holder.table = replace(holder.table, rows=tuple(rows))
