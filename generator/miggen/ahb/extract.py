"""From a handbook's file to its model: identify, read, interpret, compile the conditions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from miggen.ahb.draft import Draft
from miggen.ahb.interpret import interpret
from miggen.ahb.model import FORMAT, Handbook
from miggen.ahb.read.docx import read_docx
from miggen.ahb.read.text import read_text
from miggen.ahb.read.text.form_2013 import is_outline, read_outline
from miggen.ahb.read.text.grid import read_grid
from miggen.ahb.read.xml import read_xml
from miggen.ahb.rows import Item, Prose
from miggen.ahb.split_by_type import assemble, named_migs
from miggen.base.source import Source
from miggen.base.versions import VERSION
from miggen.documents.safexml import load_xml
from miggen.documents.sniff import decode_text
from miggen.errors import GuideError
from miggen.mig.correct import Correction, correct_text, find_corrections
from miggen.mig.extract import identify

_COVER_LINES = 40


@dataclass(frozen=True, slots=True)
class Extraction:
    handbook: Handbook
    warnings: tuple[str, ...]


def extract_handbook(
    path: Path, corrections: Sequence[Path] = (), *, prose: bool = False
) -> Extraction:
    """The model of an AHB. `corrections` are folders like `extracted/`."""
    identity = identify(path, corrections)
    if identity.kind != "ahb":
        raise GuideError("a MIG, not an Anwendungshandbuch (AHB)")
    if not VERSION.fullmatch(identity.version):
        raise GuideError(f"the cover gives no usable version (found {identity.version!r})")
    found = find_corrections(identity.sha256, corrections)
    places = ("cover ", "line ") if identity.form == "text" else ("cover ",)
    for correction in found:
        if not correction.place.startswith(places):
            raise GuideError(f"a handbook has no place {correction.place!r} to correct")
    draft, cover = _read(path, identity.form, found)
    parts = assemble(draft, named_migs(cover, identity.message_type), prose=prose)
    source = Source(
        title=identity.title,
        version=identity.version,
        edition=identity.edition,
        form=identity.form,
        sha256=identity.sha256,
        corrections=len(found),
    )
    handbook = Handbook(format=FORMAT, source=source, parts=parts)
    return Extraction(handbook, tuple(dict.fromkeys(draft.warnings)))


def _read(path: Path, form: str, corrections: Sequence[Correction]) -> tuple[Draft, str]:
    """The tables, and the text of the cover."""
    if form == "xml":
        return read_xml(load_xml(path)), ""
    if form == "docx":
        return _interpret(read_docx(path))
    if form == "pdf":
        from miggen.ahb.read.pdf import read_pdf

        return _interpret(read_pdf(path))
    rows = read_grid(correct_text(decode_text(path.read_bytes()), corrections))
    if is_outline(rows):
        return read_outline(rows), " ".join(row.text for row in rows[:_COVER_LINES])
    return _interpret(read_text(rows))


def _interpret(lines: Iterable[Item]) -> tuple[Draft, str]:
    items = list(lines)
    cover = islice((item.text for item in items if isinstance(item, Prose)), _COVER_LINES)
    return interpret(items), " ".join(cover)
