"""Reads a MIG from PDF: finds the pages with its tables and has them cut into rows."""

import multiprocessing
import os
import re
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

from miggen.documents.identify import Document
from miggen.documents.pdf_words import Line, open_pdf
from miggen.errors import GuideError
from miggen.mig.finish import Extraction, Progress, from_reading
from miggen.mig.read.headers import table_of
from miggen.mig.read.pdf_tables import rows_of
from miggen.mig.rows import Note, Reading

_PAGES_PER_TASK = 8
_PAGES_PER_PROCESS = 40
"""Fewer pages than this do not pay for starting a process."""
_HEAD_LINES = 8
"""The section's title comes after the running head and whatever text the logo has."""

_TITLES = {
    "Nachrichtenstruktur": re.compile("Nachrichtenstruktur"),
    "Diagramm": re.compile(r"(?:Branching[- ]?|Nachrichten)?[Dd]iagramm?"),
    "Segmentlayout": re.compile("Segmentlayout"),
    "Änderungshistorie": re.compile(r"Änderungs(?:historie|nachweis)|Änd-ID Ort\b.*"),
}
_RUNNING_HEAD = re.compile(
    r"(?i:EDI@Energy).*|Datenformate Strom & Gas|\S+(?: \S+)? MIG(?: Strom| Gas)?"
    r"|[A-Z]{6}.* Nachrichtenbeschreibung"
)
_FOOT = re.compile(r"^Bez ?= |\bSeite:? ?\d+ ?(?:/|von) ?\d*$|^Version: .* Seite\b")
_PAGE_NUMBER = re.compile(r"\bSeite:? ?(\d+) ?(?:/|von) ?(\d*)$")
_GARBLED = re.compile(r"\b\w+(?:[‰¸ˆ\ufffd]|\(cid:\d+\))[a-z]\w*")
"""Letters that a font does not name, or umlauts that were looked up in the Macintosh table."""

_UNREADABLE_FONT = "a font's letters cannot be told"


def extract(document: Document, progress: Progress | None, jobs: int | None) -> Extraction:
    """Reads the PDF with the quick parser or, if that fails or garbles letters, the exact one."""

    def read(*, exact: bool) -> Extraction:
        reading = read_pdf(document.path, progress, jobs, exact=exact)
        return from_reading(document.identity, reading, document.corrections, document.inherited)

    def second_try() -> Extraction | None:
        """Tries the exact parser, which decodes fonts in another way than the quick one."""
        try:
            return read(exact=True)
        except Exception:  # On a damaged file, pdfplumber raises errors of every kind.
            return None

    try:
        first = read(exact=False)
    except GuideError:
        if second := second_try():
            return second
        raise
    is_garbled = any(note.text.startswith(_UNREADABLE_FONT) for note in first.warnings)
    second = second_try() if is_garbled else None
    return second if second and len(second.warnings) < len(first.warnings) else first


def read_pdf(
    path: Path, progress: Progress | None = None, jobs: int | None = None, *, exact: bool = False
) -> Reading:
    with open_pdf(path) as pdf:
        count = len(pdf)
    pages: dict[int, list[Line]] = {}
    warnings = []
    section = ""
    printed = 0
    with closing(_pages(path, count, jobs, exact)) as all_pages:
        for number, lines in enumerate(all_pages, 1):
            title, body = _split_page(lines)
            if (section, title) == ("Segmentlayout", "Änderungshistorie"):
                break
            before, (printed, total) = printed, _printed_number(lines)
            stays = section == (title or section) == "Segmentlayout"
            if stays and before and printed and printed != before + 1:
                # A table that goes on over that page would lose or repeat rows unnoticed.
                text = f"the footer has page {printed} after {before}: pages are missing or mixed"
                if total > count:
                    raise GuideError(str(Note(text, number)))
                warnings.append(Note(text, number))
            section = title or section
            if section not in ("Diagramm", "Änderungshistorie"):
                pages[number] = body
                if section and not lines:
                    warnings.append(
                        Note("the page has no text; if it is a scan, it is lost", number)
                    )
            if progress is not None:
                progress(number, count)
    if progress is not None:
        progress(count, count)
    for number, lines in pages.items():
        if garbled := _GARBLED.search(" ".join([line.text for line in lines])):
            warnings.append(Note(f"{_UNREADABLE_FONT}, as in {garbled[0]!r}", number))
    return Reading(rows_of(pages), warnings=warnings)


def _pages(
    path: Path, count: int, jobs: int | None, exact: bool
) -> Generator[list[Line], None, None]:
    numbers = range(1, count + 1)
    processes = min(jobs or os.cpu_count() or 1, count // _PAGES_PER_PROCESS)
    if processes < 2 or multiprocessing.current_process().daemon:
        yield from _each_page(path, exact, numbers)
        return
    tasks = [numbers[i : i + _PAGES_PER_TASK] for i in range(0, count, _PAGES_PER_TASK)]
    pool = ProcessPoolExecutor(processes)
    try:
        for pages in pool.map(partial(_read_pages, path, exact), tasks):
            yield from pages
    finally:
        pool.shutdown(cancel_futures=True)


def _read_pages(path: Path, exact: bool, numbers: Sequence[int]) -> list[list[Line]]:
    return list(_each_page(path, exact, numbers))


def _each_page(path: Path, exact: bool, numbers: Sequence[int]) -> Iterator[list[Line]]:
    with open_pdf(path, exact=exact) as pdf:
        for number in numbers:
            yield pdf.lines(number)


def _printed_number(lines: list[Line]) -> tuple[int, int]:
    """Returns the footer's number of this page and of all pages; 0 for what it does not give."""
    found = (_PAGE_NUMBER.search(line.text) for line in reversed(lines[-4:]))
    return next(((int(match[1]), int(match[2] or 0)) for match in found if match), (0, 0))


def _split_page(lines: list[Line]) -> tuple[str, list[Line]]:
    """Returns the section's title, if the page has it, and the lines from there to the legend."""
    texts = [line.text for line in lines]
    end = next((i for i, text in enumerate(texts) if _FOOT.search(text) and i > 1), len(lines))
    for index, text in enumerate(texts[:_HEAD_LINES]):
        if table_of(text):
            break
        for title, pattern in _TITLES.items():
            if pattern.fullmatch(text.lstrip("0123456789. ")):
                return title, lines[index + 1 : end]
    start = 0
    while start < len(texts) and _RUNNING_HEAD.fullmatch(texts[start]):
        start += 1 + (texts[start + 1 : start + 2] in (["Strom"], ["Gas"]))
    return "", lines[start:end]
