"""From the PDF of a code list to its model. A list that cannot be read whole gives none."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from miggen.base.counting import counted
from miggen.base.kinds import Reading, ReadOptions
from miggen.documents.carrying import Inheritance, predecessors
from miggen.documents.corrections import is_applied_before_reading
from miggen.documents.identify import Document, open_document
from miggen.documents.pdf_blocks import blocks
from miggen.errors import GuideError
from miggen.lists.correct import ListPlaces, correct
from miggen.lists.interpret import interpret, with_first_names
from miggen.lists.layouts import LAYOUTS, PROSE_COLUMN, Layout
from miggen.lists.model import FORMAT, Chapter, CodeList
from miggen.lists.tables import PrintedChapter, chapters_of, joined
from miggen.mig.carry import latest_before

_FIVE_PARTS = re.compile(r"^(\d+)-(\w+)[:.](\w+)[:.](\w+)[:.](\w+)$")


def extract_list(
    path: Path, options: ReadOptions, load: Callable[[Path], CodeList]
) -> Reading[CodeList]:
    """Reads a code list into its model.

    `load` opens the model of an earlier edition, whose corrections are carried over.
    """
    document = open_document(path, options.corrections)
    if document.identity.form != "pdf":
        raise GuideError("a code list is read from its PDF, which is free on BDEW's portal")
    printed = chapters_of(blocks(path, options.progress))
    reading, document = document.read(partial(_extract, printed, options, load))
    reading.warnings[:0] = document.warnings
    return reading


def _extract(
    printed: Sequence[PrintedChapter],
    options: ReadOptions,
    load: Callable[[Path], CodeList],
    document: Document,
) -> Reading[CodeList]:
    identity = document.identity
    layout = LAYOUTS[identity.kind]
    chapters = [each for one in printed for each in interpret(one, layout, prose=options.prose)]
    chapters = list(with_first_names(chapters))
    own = [c for c in document.corrections if not is_applied_before_reading(c, has_lines=False)]
    correct(chapters, own)
    replaced = predecessors(options.earlier, partial(latest_before, identity))
    tried = Inheritance(replaced).with_places(
        identity.source(()), own, lambda old: ListPlaces(old.model(load).chapters, chapters)
    )
    repairs = list(_mend_separators(chapters))
    source = identity.source(document.corrections + tried.carried)
    model = CodeList(format=FORMAT, kind=identity.kind, source=source, chapters=tuple(chapters))
    if problems := [*_malformed(chapters, layout), *_outside_tables(printed, layout)]:
        raise GuideError(*problems)
    codes = {row.code for _, row in model.rows()} - {""}
    if not codes:
        raise GuideError("no table with codes was found")
    facts = [counted(len(codes), "code"), counted(sum(1 for _ in model.rows()), "row")]
    warnings = [
        f"page {figure.page}: left out a table without a head, which continues no other"
        for chapter in printed
        for figure in chapter.figures
        if len(figure.rows()) > 2  # One of two rows shows how a key is built.
    ]
    warnings += _undefined(model, layout)
    return Reading(model, facts, warnings, repairs, tried.outcomes)


def _mend_separators(chapters: list[Chapter]) -> Iterator[str]:
    """Mends and reports OBIS codes that are printed with wrong separators.

    This is safe, because the five parts of a code can be read in only one way.
    """
    for at, chapter in enumerate(chapters):
        rows = [replace(r, code=_FIVE_PARTS.sub(r"\1-\2:\3.\4.\5", r.code)) for r in chapter.rows]
        chapters[at] = replace(chapter, rows=tuple(rows))
        for old, new in zip(chapter.rows, rows, strict=True):
            if old.code != new.code:
                yield f"page {old.page}: read {old.code!r} as {new.code!r}"


def _malformed(chapters: Sequence[Chapter], layout: Layout) -> Iterator[str]:
    for chapter in chapters:
        for row in chapter.rows:
            if row.code and not re.fullmatch(layout.code, row.code):
                yield (
                    f"page {row.page}: expected a code for {row.label!r}, found {row.code!r}; "
                    f"a correction at 'chapter {chapter.number} {row.code} code' can state it"
                )


def _outside_tables(printed: Sequence[PrintedChapter], layout: Layout) -> Iterator[str]:
    """Names the rows with a code whose table was not recognised."""
    code = re.compile(layout.in_text or rf"^(?:{layout.code})\b")
    for chapter in printed:
        lines = [(line.page, line.text) for line in chapter.text if line.has_gap]
        cells = [(f.page, joined(cell.lines)) for f in chapter.figures for cell in f.cells]
        for page, text in lines + cells:
            if code.search(text):
                yield f"page {page}: {text!r} has a code, but is in no table with a head"
        for table in chapter.tables:
            # Short codes look like some headings, so those count only in the first column.
            columns = table.head if layout.in_text else table.head[:1]
            for text in filter(code.search, (text for column in columns for text in column)):
                yield f"page {table.page}: {text!r} has a code, but is shaded like a table's head"


def _undefined(model: CodeList, layout: Layout) -> Iterator[str]:
    """Reports codes that occur in cells but that no row defines.

    The column that defines them may have an unknown heading.
    """
    defined = {row.code for _, row in model.rows()}
    for chapter, row in model.rows() if layout.in_text else ():
        for heading, cell in chapter.cells_of(row).items():
            found = (code for code in re.findall(layout.in_text, cell) if code not in defined)
            if (codes := ", ".join(dict.fromkeys(found))) and not PROSE_COLUMN.search(heading):
                yield f"page {row.page}: no row defines {codes}, of the column {heading!r}"
