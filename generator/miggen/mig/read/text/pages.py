"""Sorts the lines of a text into pages, and leaves out running heads, legends and footers."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from miggen.documents.text_lines import Line
from miggen.mig.read.headers import ends_table

Section = Literal["cover", "structure", "diagram", "layout", "history"]

_HEADINGS: dict[Section, re.Pattern[str]] = {
    "structure": re.compile(r"Nachrichten ?struktur"),
    "diagram": re.compile(r"(?:Branching)?[dD]iagramm"),
    "layout": re.compile(r"Segment ?[lI]ayout"),
    "history": re.compile(r"\S{1,2}nderungshistorie"),
}
_OPENERS: dict[Section, tuple[tuple[Section, ...], re.Pattern[str]]] = {
    "structure": (("cover",), re.compile(r"(?:\w+ ){0,2}Zähler Nr .*Ebene Inhalt$")),
    "layout": (("structure", "diagram"), re.compile(r"(?:\w+ ){0,2}Zähler Nr .*Ebene Name$")),
    "history": (("layout",), re.compile(r"Änd-ID\b")),
}
"""The sections that each may follow, and its table's header: headings may be lost."""
_LEGEND = re.compile(
    r"(?:Bez|Nr|MaxWdh|Z\S{1,2}hler|Sta?) ?= ?(?:Segment-|Objekt|Lauf|Maxim|Nummer|Sta|Durch)"
    r"|.{0,12}(?:M=Muss|R=Erforderlich|D=Abh|N=Nicht benutzt)"
)
_MARGIN = re.compile(
    r"EDI@Energy [A-Z]{6}\b|ed ?[il]@\S* ?\S*(?: logo)?$|.{0,24}Datenformate Strom & Gas$"
    r"|[A-Z]{6}(?:-\w+)? MIG\b|Version: ?\S+(?:$|[ |]+\d\d\.\d\d\.\d{4})"
    r"|.{0,70}Seite:? ?\d+ ?/ ?\d*$|.{0,30}UN ?D\.\w{3} S\d"
    r"|(?:Fehlerkorrektur )?Stand: ?\d\d\.\d\d\.\d{4}"
)
_COLUMN_HEADER = re.compile(r"Standard\W*(?:BDEW)?$|Z\S{1,2}hler Nr |Bez Name ")
_MOST_SCRAPS = 12
"""More lines than this below a legend are a page whose heading was lost."""
_PAGE_NUMBER = re.compile(r"Seite:? ?(\d+) ?/")
_ROW_START = re.compile(r"\W*(?:\d{4}|[CS]\d{3}) (?!/)")


@dataclass(slots=True)
class Page:
    """One page of a text guide: its section, its content and what stands around it."""

    section: Section
    lines: list[Line] = field(default_factory=list)
    margins: list[Line] = field(default_factory=list)
    """Running heads and footers."""
    number: int | None = None


def split_pages(lines: list[Line]) -> list[Page]:
    """A page starts with its section's heading, or with a table after the last page's legend."""
    pages = [Page("cover")]
    ended = False
    for line in lines:
        section = _heading(line.text)
        for opened, (after, header) in _OPENERS.items():
            if pages[-1].section in after and header.match(line.text):
                pages.append(Page(opened))
                ended = False
        if section or (ended and _COLUMN_HEADER.match(line.text)):
            ended = False
            if not section:
                pages.append(Page(pages[-1].section))
        elif len(pages) > 1 and _LEGEND.match(line.text):
            ended = True
        if section == "structure" or (section and len(pages) > 1):
            pages.append(Page(section or "structure"))
        else:
            pages[-1].lines.append(line)
    for page in pages[1:]:
        _set_margins_aside(page)
    _number(pages)
    return pages


def _heading(text: str) -> Section | None:
    text = re.sub(r"^\d\.? ", "", text)
    return next((name for name, pattern in _HEADINGS.items() if pattern.fullmatch(text)), None)


def _set_margins_aside(page: Page) -> None:
    body = []
    below_legend = False
    for index, line in enumerate(page.lines):
        text = line.text
        if _LEGEND.match(text):
            rest = (later.text for later in page.lines[index:])
            below_legend = (
                sum(not (_LEGEND.match(t) or _MARGIN.match(t)) for t in rest) <= _MOST_SCRAPS
            )
        elif _ROW_START.match(text) or (line.ruled and "Seite" not in text):
            below_legend = False
            body.append(line)
        elif _MARGIN.match(text) or (below_legend and not _is_content(text)):
            page.margins.append(line)
        else:
            below_legend = below_legend and not text.endswith(":")
            body.append(line)
    page.lines = body


def _is_content(text: str) -> bool:
    """Below the legend stand scraps of logo and footer, and now and then a displaced line."""
    return len(text.split()) > 5 or "+" in text or ends_table(text)


def _number(pages: list[Page]) -> None:
    """Takes numbers from footers and contents; counts between two that lie the right way apart."""
    for page in pages[1:]:
        printed = [found for line in page.margins if (found := _PAGE_NUMBER.search(line.text))]
        page.number = int(printed[0][1]) if printed else None
    for line in pages[0].lines:
        listed = re.fullmatch(r"(\w+)[ .]+(\d+)", line.text)
        first = listed and next((p for p in pages if p.section == _heading(listed[1])), None)
        if listed and first and first.number is None:
            first.number = int(listed[2])
    known = [(index, page.number) for index, page in enumerate(pages) if page.number]
    for (start, low), (end, high) in pairwise(known):
        if end - start == high - low:
            for index in range(start, end):
                pages[index].number = low + index - start
