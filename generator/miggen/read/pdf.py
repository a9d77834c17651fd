"""Reads a MIG from PDF: finds the pages with its tables and has them cut into rows."""

import multiprocessing
import os
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from miggen.errors import GuideError
from miggen.read.glyphs import Line, open_pdf
from miggen.read.pdf_tables import rows_of
from miggen.rows import Reading

Progress = Callable[[int, int], None]

_PAGES_PER_TASK = 12
_PAGES_PER_PROCESS = 40
"""Fewer pages than this do not pay for starting a process."""
_COVER_PAGES = 3

_TITLES = ("Nachrichtenstruktur", "Diagramm", "Segmentlayout", "Änderungshistorie")
_OTHER_SECTION = re.compile(r"^(?:Diagramm|Änderungshistorie)\s*$", re.MULTILINE)
_RUNNING_HEAD = re.compile(r"EDI@Energy.*|\S+(?: \S+)? MIG|[A-Z]{6}.* Nachrichtenbeschreibung")
_FOOT = re.compile(r"^Bez ?= |\bSeite:? ?\d+ ?(?:/|von) ?\d*$|^Version: .* Seite:")


def pdf_cover(path: Path) -> list[str]:
    with open_pdf(path) as pdf:
        for number in range(1, min(len(pdf), _COVER_PAGES) + 1):
            if lines := pdf.lines(number):
                return [line.text for line in lines]
    raise GuideError("the PDF has no text: it is a scan. Run OCR on it and give the text file")


def read_pdf(
    path: Path, progress: Progress | None = None, jobs: int | None = None, *, exact: bool = False
) -> Reading:
    with open_pdf(path) as pdf:
        count = len(pdf)
    pages: dict[int, list[Line]] = {}
    section = ""
    for number, lines in enumerate(_pages(path, count, jobs, exact), 1):
        if progress is not None:
            progress(number, count)
        title, body = _split_page(lines)
        section = title or section
        if section in ("", "Nachrichtenstruktur", "Segmentlayout"):
            if section and not lines:
                raise GuideError(f"page {number}: no text in the {section}; is the page a scan?")
            pages[number] = body
    return Reading(rows_of(pages))


def _pages(path: Path, count: int, jobs: int | None, exact: bool) -> Iterator[list[Line]]:
    numbers = range(1, count + 1)
    processes = min(jobs or os.cpu_count() or 1, count // _PAGES_PER_PROCESS)
    if processes < 2 or multiprocessing.current_process().daemon:
        yield from _each_page(path, exact, numbers)
        return
    tasks = [numbers[i : i + _PAGES_PER_TASK] for i in range(0, count, _PAGES_PER_TASK)]
    with ProcessPoolExecutor(processes) as pool:
        for pages in pool.map(partial(_read_pages, path, exact), tasks):
            yield from pages


def _read_pages(path: Path, exact: bool, numbers: Sequence[int]) -> list[list[Line]]:
    return list(_each_page(path, exact, numbers))


def _each_page(path: Path, exact: bool, numbers: Sequence[int]) -> Iterator[list[Line]]:
    with open_pdf(path, exact=exact) as pdf:
        for number in numbers:
            yield pdf.lines(number)


def _split_page(lines: list[Line]) -> tuple[str, list[Line]]:
    """The section's title, if the page has it, and what stands between it and the legend."""
    texts = [line.text for line in lines]
    end = next((i for i, text in enumerate(texts) if _FOOT.search(text) and i > 1), len(lines))
    for index, text in enumerate(texts[:4]):
        if (title := text.lstrip("0123456789. ")) in _TITLES:
            return title, lines[index + 1 : end]
    start = 1 if texts and _RUNNING_HEAD.fullmatch(texts[0]) else 0
    return "", lines[start:end]
