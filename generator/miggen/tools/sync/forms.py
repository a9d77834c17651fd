"""Uses both forms of a guide: one where the other fails, and each as a check on the other."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from miggen.ahb.model import Handbook
from miggen.base.kinds import KINDS
from miggen.base.source import FORM_NAMES
from miggen.errors import MiggenError
from miggen.mig.model import Guide
from miggen.pipeline.cache import Cache, digest
from miggen.pipeline.extraction import Extracted, extract_each
from miggen.pipeline.report import counted
from miggen.pipeline.request import GuideFile, Request
from miggen.pipeline.workers import Workers
from miggen.tools.diff.compare import differences
from miggen.tools.diff.effects import Change
from miggen.tools.diff.handbooks import compare_handbooks
from miggen.tools.diff.tables import changed_rows
from miggen.tools.sync.listing import Document
from miggen.tools.sync.mirror import Mirror

_COVER = ("version", "edition")


@dataclass
class Forms:
    """Fetches and reads the portal's documents, each at most once."""

    mirror: Mirror
    request: Request
    cache: Cache
    jobs: int | None
    _read: dict[Document, Extracted | MiggenError] = field(default_factory=dict)

    def readable(self, plan: list[Document]) -> list[Path]:
        """Returns the files to build.

        One that fails in both forms stays, for the build to report.
        """
        mirror, others = self.mirror, self.mirror.other_forms(plan)
        missing = mirror.fetch(plan)
        self._read.update(missing)
        self._load(list(others))
        failed = [each for each in others if isinstance(self._read[each], MiggenError)]
        self._load([others[each] for each in failed])
        paths = []
        for document in plan:
            if document in failed and self._stands_in(others[document], document):
                paths.append(mirror.path_of(others[document]))
            elif document in missing:
                mirror.failures.append(f"{document.title!r}: {missing[document]}")
            else:
                paths.append(mirror.path_of(document))
        return paths

    def verify(self, plan: list[Document]) -> Iterator[str]:
        """Yields a line for each guide, and below it one for each difference between its forms."""
        others = self.mirror.other_forms(plan)
        self._load([*others, *others.values()])
        for document in plan:
            if document not in others:
                yield f"{document.title}: not verified, the portal has it in one form only"
                continue
            pdf, docx = sorted((document, others[document]), key=lambda each: each.form != "pdf")
            one, other = self._read[pdf], self._read[docx]
            if isinstance(one, MiggenError) or isinstance(other, MiggenError):
                failed = pdf if isinstance(one, MiggenError) else docx
                yield f"{pdf.title}: not verified, {self._failure(failed)}"
            elif found := _differences(one, other):
                yield f"{pdf.title}: {counted(len(found), 'difference')}, PDF → DOCX"
                yield from (f"  {line}" for line in found)
            else:
                yield f"{pdf.title}: PDF and DOCX agree"

    def _stands_in(self, other: Document, preferred: Document) -> bool:
        if isinstance(self._read[other], MiggenError):
            self.mirror.say(f"warning: {preferred.title}: the other form fails too")
            self.mirror.say(f"  {self._failure(other)}")
            return False
        self.mirror.say(f"warning: {preferred.title}: taking the {FORM_NAMES[other.form]} instead")
        self.mirror.say(f"  {self._failure(preferred)}")
        return True

    def _failure(self, document: Document) -> str:
        first, *more = str(self._read[document]).splitlines()
        rest = f" (and {counted(len(more), 'more problem')})" if more else ""
        return f"{document.file_name} cannot be read: {first}{rest}"

    def _load(self, documents: list[Document]) -> None:
        if not (due := [each for each in documents if each not in self._read]):
            return
        self._read.update(self.mirror.fetch(due))
        at_hand = {self.mirror.path_of(each): each for each in due if each not in self._read}
        files = [
            GuideFile(path, digest(path.read_bytes()), path.stat().st_size, named=True)
            for path in at_hand
        ]
        with Workers(self.cache, self.jobs) as workers:
            for path, result in extract_each(self.request, files, workers).items():
                self._read[at_hand[path]] = result


def _differences(pdf: Extracted, docx: Extracted) -> list[str]:
    one, other = pdf.model, docx.model
    covers = ((name, getattr(one.source, name), getattr(other.source, name)) for name in _COVER)
    found = [f"Cover: {name} {old} → {new}" for name, old, new in covers if old != new]
    if isinstance(one, Guide) and isinstance(other, Guide):
        changes = map(Change, differences(one, other))
        return found + [f"{change.place}: {change.action} {change.text}" for change in changes]
    if isinstance(one, Handbook) and isinstance(other, Handbook):
        return found + [line for part in compare_handbooks(one, other) for line in part.lines()]
    if one.kind != other.kind:
        return [f"Kind: {KINDS[one.kind].name} → {KINDS[other.kind].name}"]
    return found + changed_rows(one, other)[1:]
