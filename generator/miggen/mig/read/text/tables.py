"""Finds the tables on a guide's pages and drafts their rows."""

import re
from typing import Literal

from miggen.documents.text_lines import Line, Phrase
from miggen.documents.unwrap import join_lines
from miggen.mig.read.text.damaged_draft import EntryDraft, LayoutDraft, Usage
from miggen.mig.read.text.elements import element_row, usage_of
from miggen.mig.read.text.entries import head_entry, structure_entry
from miggen.mig.read.text.mend.knowledge import Knowledge
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import status_of
from miggen.mig.read.text.pages import Page

_HEADER_WORD = re.compile(
    r"Z\S{1,2}hler|Nr|Bez|Sta?|Status|Standard|BDEW|DVGW|MaxWdh|Ebene|Inhalt|Name|Format"
    r"|Anwendung|Bemerkung"
)
_ROW_CELLS = re.compile(r" (?:M|C?c|C) a?n?\.*\d+ (?:N\b|[MRDOC] a?n?\.*\d)")
_HEAD_WITHOUT_TAG = re.compile(r"(\d{4,5}(?: \d+)?) ([MC] \d+ [A-Z] \d+ \d+(?: .*)?)")
_RAISED_TAG = re.compile(r"([A-Z]{3}|SG\d+)(?: (.*))?")
_CAPTION = re.compile(r"(?:Bemerkung|Beispiel) ?:")


def draft_structure(pages: list[Page], knowledge: Knowledge, log: Log) -> list[EntryDraft]:
    entries: list[EntryDraft] = []
    tags = knowledge.tags
    for page in pages:
        name_ends = 0
        for line in page.lines if page.section == "structure" else ():
            if entry := structure_entry(line, page.number, tags, log):
                entries.append(entry)
                name_ends = line.number if entry.name else 0
            elif name_ends and line.number <= name_ends + 2 and _may_go_on(line):
                entries[-1].name = join_lines([entries[-1].name, line.text])
                name_ends = line.number
    return entries


def _may_go_on(line: Line) -> bool:
    return bool(re.match(r"[^\d\s]{2}", line.text)) and not _header_words(line)


def draft_layouts(pages: list[Page], knowledge: Knowledge, log: Log) -> list[LayoutDraft]:
    reader = _LayoutReader(knowledge, log)
    for page in pages:
        if page.section == "layout":
            for line in _with_tags_lowered(page.lines):
                reader.read(line, page.number)
    reader.name_heads()
    return reader.layouts


def _with_tags_lowered(lines: list[Line]) -> list[Line]:
    """A head's tag is set larger, so it may come out in the line above its row."""
    result: list[Line] = []
    for line in lines:
        row = _HEAD_WITHOUT_TAG.fullmatch(line.text)
        if row and result and (above := _RAISED_TAG.fullmatch(result[-1].text)):
            number = result.pop().number
            result += [Line(number, (Phrase(above[2]),))] if above[2] else []
            line = Line(line.number, (Phrase(f"{row[1]} {above[1]} {row[2]}"),))
        result.append(line)
    return result


def _header_words(line: Line) -> set[str]:
    """The line's words, if it holds column headers and little else."""
    words = re.findall(r"[^\s|/\[\]]+", line.text)
    known = [word for word in words if _HEADER_WORD.fullmatch(word)]
    return set(known) if known == words or len(set(known)) > max(3, len(words) / 2) else set()


class _LayoutReader:
    """Each layout runs through its head, its elements and its texts, over as many pages."""

    def __init__(self, knowledge: Knowledge, log: Log) -> None:
        self.knowledge = knowledge
        self.tags = knowledge.tags
        self.log = log
        self.layouts: list[LayoutDraft] = []
        self.part: Literal["head", "elements", "texts"] = "texts"
        self.torn_names: list[str] = []

    def read(self, line: Line, page: int | None) -> None:
        if self._header(line) or self._head(line, page):
            return
        if not self.layouts:
            return
        layout = self.layouts[-1]
        if _CAPTION.match(line.text) and (not line.ruled or line.phrases[-1].cell == 0):
            self.part = "texts"
        elif self._element(line, page):
            return
        if self.part == "head" and layout.head and line.text == layout.head.tag:
            self.part, layout.tag = "elements", line.text
        elif self.part == "head":
            self._head_scrap(line)
        elif self.part == "texts":
            layout.texts += _texts(line, page)
        elif layout.elements:
            layout.elements[-1].usage += usage_of(list(line.phrases), line, page)
        else:
            layout.tag = layout.tag or line.text.split()[0]

    def _header(self, line: Line) -> bool:
        words = _header_words(line)
        if not words or (len(line.text.split()) == 1 and self._is_content(line)):
            return False
        if words & {"MaxWdh", "Ebene"}:
            self._open(line)
        elif "Anwendung" in words or {"Bez", "Name"} <= words:
            if self.part == "texts" and self._has_example():
                self._open(line)  # Nothing of the head was readable.
            self.part = "elements"
        return True

    def _has_example(self) -> bool:
        return not self.layouts or any(
            t.text.startswith("Beispiel") for t in self.layouts[-1].texts
        )

    def _is_content(self, line: Line) -> bool:
        """A header's word alone on its line may as well end a wrapped text."""
        started = self.part == "elements" and bool(self.layouts[-1].elements)
        return (started or line.text.endswith("hler")) and line.text not in ("Standard", "BDEW")

    def _open(self, line: Line) -> None:
        if self.part != "head":
            self.name_heads()
            self.layouts.append(LayoutDraft(line.number))
            self.part = "head"

    def _head(self, line: Line, page: int | None) -> bool:
        entry = head_entry(line, page, self.tags)
        if not entry or (self.part != "head" and not (entry.standard_max and entry.level)):
            return False
        self._open(line)
        layout = self.layouts[-1]
        before = self.layouts[-2].head if len(self.layouts) > 1 else None
        if before and entry.nr and (before.nr, before.tag) == (entry.nr, entry.tag):
            del self.layouts[-1]  # The head is repeated after a page break.
            self.part = "elements"
        else:
            layout.heads.append(entry)
        return True

    def _head_scrap(self, line: Line) -> None:
        """A wrapped name, or cells that were torn from their row."""
        heads = self.layouts[-1].heads
        words = line.text.split()
        while words and (words[0].isdigit() or status_of(words[0])):
            del words[0]
        if heads and all(head.name for head in heads) and len(words) == len(line.text.split()):
            heads[-1].name = join_lines([heads[-1].name, line.text])
        elif words:
            self.torn_names.append(" ".join(words))

    def name_heads(self) -> None:
        nameless = [head for layout in self.layouts[-1:] for head in layout.heads if not head.name]
        if len(nameless) == 1:
            nameless[0].name = join_lines(self.torn_names)
        elif len(nameless) == len(self.torn_names):
            for head, name in zip(nameless, self.torn_names, strict=True):
                head.name = name
        self.torn_names = []

    def _lost_its_id(self, line: Line) -> bool:
        """It has a row's cells, and no row above is waiting for them."""
        waiting = any(not element.is_whole for element in self.layouts[-1].elements)
        return not waiting and bool(_ROW_CELLS.search(line.text))

    def _element(self, line: Line, page: int | None) -> bool:
        # Outside the element table, only a whole row counts: prose starts with an ID, too.
        log = self.log if self.part == "elements" else Log()
        element = element_row(line, page, self.knowledge, log)
        if not element and self.part == "elements" and self._lost_its_id(line):
            self.log.problem(line.number, "this row has no readable ID of a data element")
        if not element or (self.part != "elements" and not element.is_whole):
            return False
        self.part = "elements"
        self.layouts[-1].elements.append(element)
        return True


def _texts(line: Line, page: int | None) -> list[Usage]:
    caption = _CAPTION.match(line.text)
    parts = [caption[0], line.text[caption.end() :].strip()] if caption else [line.text]
    return [Usage(text, line.number, page) for text in parts if text]
