"""Reads a guide that was converted to text: OCR output, tab-separated text or Markdown."""

import re
from collections.abc import Collection, Iterator

from miggen.documents.corrections import corrected_lines
from miggen.documents.identify import Document
from miggen.documents.text_lines import Line, split_lines
from miggen.errors import GuideError
from miggen.mig.finish import Extraction, Progress, from_reading
from miggen.mig.read.text.damaged_draft import (
    CodeDraft,
    ElementDraft,
    EntryDraft,
    LayoutDraft,
    Usage,
)
from miggen.mig.read.text.mend.knowledge import Knowledge, shipped_knowledge
from miggen.mig.read.text.mend.log import Log, by_line
from miggen.mig.read.text.mend.run import mend_guide
from miggen.mig.read.text.pages import split_pages
from miggen.mig.read.text.stacked import is_stacked, join_cells
from miggen.mig.read.text.tables import draft_layouts, draft_structure
from miggen.mig.rows import Cell, PrintedRow, Reading, Table

_WHOLE_ROW = re.compile(r"\d{4} .* [MC] a?n?\.*\d")
_LONE_CELLS = re.compile(r"(?:[MCRDO] )?(?:an|a|n)(?:\.\.)?\d+")


def extract(document: Document, progress: Progress | None, jobs: int | None) -> Extraction:
    return extract_with(document, shipped_knowledge())


def extract_with(document: Document, knowledge: Knowledge) -> Extraction:
    """The model of a text guide, mended by this knowledge in place of the shipped one."""
    reading = read_text(document.text(), corrected_lines(document.corrections), knowledge)
    return from_reading(document.identity, reading, document.corrections, document.inherited)


def read_text(
    text: str, settled: Collection[int] = (), knowledge: Knowledge | None = None
) -> Reading:
    """The guide's rows, mended. `settled` are the lines that corrections have dealt with."""
    knowledge = knowledge or shipped_knowledge()
    log = Log(settled)
    lines = split_lines(text)
    if is_stacked(lines):
        lines = list(join_cells(lines))
    elif _is_read_by_columns(lines):
        raise GuideError(
            "the text has its tables column by column, so their rows are lost; "
            "give the PDF itself, or convert it with 'pdftotext -layout'"
        )
    pages = split_pages(lines)
    entries = draft_structure(pages, knowledge, log)
    layouts = draft_layouts(pages, knowledge, log)
    if not entries:
        raise GuideError("found no table under a heading 'Nachrichtenstruktur'")
    if not layouts:
        raise GuideError("found no table under a heading 'Segmentlayout'; is the text cut off?")
    if "<br" not in text:
        for usage in (u for layout in layouts for e in layout.elements for u in e.usage):
            usage.run_on = True
    entries = mend_guide(entries, layouts, knowledge, log)

    rows = [PrintedRow("text", (Cell(line.text),), line=line.number) for line in pages[0].lines]
    rows += [_entry_row("structure", entry, entry) for entry in entries]
    segments = [entry for entry in entries if not entry.is_group]
    for segment, layout in zip(segments, layouts, strict=True):
        rows += _layout_rows(segment, layout)
    return Reading(rows, by_line(log.repairs), by_line(log.doubts))


def _is_read_by_columns(lines: list[Line]) -> bool:
    """Most formats stand apart from the IDs of their rows. OCR does that to some tables only."""
    rows = sum(bool(_WHOLE_ROW.match(line.text)) for line in lines)
    return sum(bool(_LONE_CELLS.fullmatch(line.text)) for line in lines) > max(2 * rows, 10)


def _entry_row(table: Table, entry: EntryDraft, place: EntryDraft | ElementDraft) -> PrintedRow:
    texts = [entry.counter, entry.nr, entry.tag, entry.standard_status, entry.status]
    texts += [entry.standard_max, entry.max, entry.level, entry.name]
    return PrintedRow(table, tuple(map(Cell, texts)), place.page, place.line)


def _layout_rows(segment: EntryDraft, layout: LayoutDraft) -> Iterator[PrintedRow]:
    yield _entry_row("head", segment, layout.head or layout.elements[0])
    for element in layout.elements:
        yield from _element_rows(element)
    for text in layout.texts:
        yield PrintedRow("text", (Cell(text.text),), text.page, text.line)


def _element_rows(element: ElementDraft) -> Iterator[PrintedRow]:
    names = (element.name, element.standard_status, element.standard_format)
    cells = map(Cell, (*names, element.status, element.format, "", ""))
    first = Cell(element.id, indented=element.component)
    yield PrintedRow("elements", (first, *cells), element.page, element.line)
    for remark in element.remarks:
        yield _usage_row("", Cell(remark.text, italic=remark.italic), remark)
    for code in element.codes:
        yield _usage_row(code.value, Cell(code.label, bold=True), code)
        for text in code.remarks:
            yield _usage_row("", Cell(text), code)


def _usage_row(code: str, label: Cell, place: Usage | CodeDraft) -> PrintedRow:
    cells = (*[Cell("")] * 6, Cell(code, bold=bool(code)), label)
    return PrintedRow("elements", cells, place.page, place.line)
