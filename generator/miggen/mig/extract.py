"""From a guide's file to its model: identify, read, correct, normalize, check."""

import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from miggen.base.source import Source
from miggen.base.versions import VERSION
from miggen.documents.cover import Cover, Kind, complete_from_footers, read_cover
from miggen.documents.safexml import load_xml
from miggen.documents.sniff import decode_text, sniff
from miggen.errors import GuideError, NoGuideError
from miggen.mig.check_examples import misfit_examples
from miggen.mig.correct import (
    Correction,
    correct_cover,
    correct_draft,
    correct_text,
    corrected_lines,
    find_corrections,
)
from miggen.mig.draft import Draft
from miggen.mig.interpret import interpret
from miggen.mig.model import Guide
from miggen.mig.normalize import normalize
from miggen.mig.read.docx import docx_cover, read_docx
from miggen.mig.read.xml import read_xml, xml_cover
from miggen.mig.rows import Note, Reading

__all__ = ["Extraction", "Identity", "NoGuideError", "extract", "identify"]

MAX_TEXT_SIZE = 64 * 2**20

_FORMS: tuple[str, ...] = ("text", "docx", "pdf", "xml")
"""From the least to the most reliable."""
_COVER_FIELDS = {
    "message_type": "[A-Z]{6}",
    "version": VERSION.pattern,
    "edition": r"\d{4}-\d\d-\d\d",
}


@dataclass(frozen=True, slots=True)
class Identity:
    kind: Kind
    message_type: str
    """For an AHB that covers several types, the first."""
    version: str
    edition: str
    title: str
    form: str
    sha256: str
    assembled: bool = False

    @property
    def rank(self) -> tuple[bool, str, int]:
        return rank_of(self)


def rank_of(source: Identity | Source) -> tuple[bool, str, int]:
    """Among the files and models of one version, the one with the greatest rank is to be taken."""
    return not source.assembled, source.edition, _FORMS.index(source.form)


@dataclass(frozen=True, slots=True)
class Extraction:
    guide: Guide
    """With prose."""
    warnings: tuple[Note, ...]
    repairs: tuple[Note, ...]
    corrections: tuple[Correction, ...]
    examples_checked: int

    @property
    def segments(self) -> int:
        return sum(1 for _ in self.guide.segments())

    @property
    def elements(self) -> int:
        return sum(1 for segment in self.guide.segments() for _ in segment.positions())

    @property
    def codes(self) -> int:
        return sum(len(e.codes) for s in self.guide.segments() for *_, e in s.positions())


def identify(path: Path, corrections: Sequence[Path] = ()) -> Identity:
    """What the file is, by its cover alone. `corrections` are folders like `extracted/`."""
    form = sniff(path)
    with path.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    cover = correct_cover(_cover(path, form), find_corrections(sha256, corrections))
    for name, pattern in _COVER_FIELDS.items():
        found = getattr(cover, name)
        if cover.kind == "mig" and not re.fullmatch(pattern, found):
            raise GuideError(
                f"the cover gives no usable {name.replace('_', ' ')} (found {found!r}); "
                f"state it in a correction at 'cover {name}' for the SHA-256 {sha256}"
            )
    return Identity(
        cover.kind,
        cover.message_type,
        cover.version,
        cover.edition,
        cover.title,
        form,
        sha256,
        cover.assembled,
    )


def extract(
    path: Path,
    corrections: Sequence[Path] = (),
    progress: Callable[[int, int], None] | None = None,
    jobs: int | None = None,
) -> Extraction:
    """The model of a MIG. `progress` gets pages done and in all; `jobs` limits the processes."""
    identity = identify(path, corrections)
    if identity.kind != "mig":
        raise GuideError("an Anwendungshandbuch (AHB), not a MIG")
    found = find_corrections(identity.sha256, corrections)
    if identity.form == "xml":
        return _finish(identity, read_xml(load_xml(path)), Reading([]), found)
    if identity.form == "pdf":
        return _extract_pdf(path, identity, found, progress, jobs)
    if identity.form == "docx":
        return from_reading(identity, read_docx(path), found)
    from miggen.mig.read.text import read_text

    reading = read_text(correct_text(_text(path), found), corrected_lines(found))
    return from_reading(identity, reading, found)


def from_reading(
    identity: Identity, reading: Reading, corrections: tuple[Correction, ...] = ()
) -> Extraction:
    return _finish(identity, interpret(reading.rows), reading, corrections)


def _extract_pdf(
    path: Path,
    identity: Identity,
    corrections: tuple[Correction, ...],
    progress: Callable[[int, int], None] | None,
    jobs: int | None,
) -> Extraction:
    from miggen.mig.read.pdf import GARBLED, read_pdf

    def second_try() -> Extraction | None:
        """The two parsers decode fonts independently, so the slow one gets its chance."""
        try:
            return from_reading(identity, read_pdf(path, progress, jobs, exact=True), corrections)
        except Exception:  # On a damaged file, pdfplumber raises errors of every kind.
            return None

    try:
        first = from_reading(identity, read_pdf(path, progress, jobs), corrections)
    except GuideError:
        if second := second_try():
            return second
        raise
    is_garbled = any(note.text.startswith(GARBLED) for note in first.warnings)
    second = second_try() if is_garbled else None
    return second if second and len(second.warnings) < len(first.warnings) else first


def _cover(path: Path, form: str) -> Cover:
    if form == "xml":
        return xml_cover(load_xml(path))
    if form == "docx":
        return read_cover(docx_cover(path))
    if form == "pdf":
        from miggen.mig.read.pdf import pdf_cover

        return read_cover(pdf_cover(path))
    text = _text(path)
    return complete_from_footers(read_cover(text.splitlines()), text)


def _text(path: Path) -> str:
    if path.stat().st_size > MAX_TEXT_SIZE:
        raise NoGuideError(f"not a guide: text beyond the limit of {MAX_TEXT_SIZE >> 20} MB")
    return decode_text(path.read_bytes())


def _finish(
    identity: Identity, draft: Draft, reading: Reading, corrections: tuple[Correction, ...]
) -> Extraction:
    correct_draft(draft, corrections, has_lines=identity.form == "text")
    source = Source(
        title=identity.title,
        version=identity.version,
        edition=identity.edition,
        form=identity.form,
        sha256=identity.sha256,
        corrections=len(corrections),
        assembled=identity.assembled,
    )
    guide, warnings = normalize(draft, identity.message_type, source)
    heads = {layout.head.number: layout.head for layout in draft.layouts}
    misfits = [heads[segment.nr].note(text) for segment, text in misfit_examples(guide)]
    return Extraction(
        guide=guide,
        warnings=(*reading.warnings, *warnings, *misfits),
        repairs=tuple(reading.repairs),
        corrections=corrections,
        examples_checked=sum(len(segment.examples) for segment in guide.segments()),
    )
