"""From a handbook's file to its model: identify, read, interpret, compile the conditions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from msgspec.structs import replace

from miggen.ahb.cell_expression import with_usual_case
from miggen.ahb.correct import correct
from miggen.ahb.draft import Draft
from miggen.ahb.model import FORMAT, Handbook
from miggen.ahb.split_by_type import assemble, named_migs
from miggen.base.forms import FORMS
from miggen.base.versions import VERSION
from miggen.documents.corrections import is_applied_before_reading
from miggen.documents.identify import Document, open_document
from miggen.errors import GuideError

Reader = Callable[[Document], Draft]


@dataclass(frozen=True, slots=True)
class Extraction:
    """The model of a handbook, and what was doubtful in reading it."""

    handbook: Handbook
    warnings: tuple[str, ...]


def extract_handbook(
    path: Path, corrections: Sequence[Path] = (), *, prose: bool = False
) -> Extraction:
    """The model of an AHB. `corrections` are folders like `extracted/`."""
    document = open_document(path, corrections)
    identity = document.identity
    if identity.kind != "ahb":
        raise GuideError("a MIG, not an Anwendungshandbuch (AHB)")
    if not VERSION.fullmatch(identity.version):
        raise GuideError(f"the cover gives no usable version (found {identity.version!r})")
    result, document = document.read(lambda each: _extract(each, prose))
    return Extraction(result.handbook, (*document.warnings, *result.warnings))


def _extract(document: Document, prose: bool) -> Extraction:
    identity = document.identity
    read: Reader = import_module(f"miggen.ahb.read.{identity.form}").read
    draft = read(document)
    has_lines = FORMS[identity.form].has_lines
    left = [
        c for c in document.corrections if not is_applied_before_reading(c, has_lines=has_lines)
    ]
    correct(draft, left)
    _use_usual_case(draft)
    parts = assemble(draft, named_migs(draft.cover, identity.message_type), prose=prose)
    handbook = Handbook(format=FORMAT, source=identity.source(document.corrections), parts=parts)
    return Extraction(handbook, tuple(dict.fromkeys(draft.warnings)))


def _use_usual_case(draft: Draft) -> None:
    """After the corrections, which quote a cell as it is printed."""
    for holder in draft.tables:
        rows = (replace(r, cells=tuple(map(with_usual_case, r.cells))) for r in holder.table.rows)
        holder.table = replace(holder.table, rows=tuple(rows))
