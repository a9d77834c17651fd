"""Reads the trees and flat lists of an EBD in Word."""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from miggen.documents.docx_blocks import Paragraph, TableRow, blocks
from miggen.ebd.draft import NAME, Draft, DraftRow, Section, one_line, process_of, titles_in
from miggen.errors import GuideError

_HEADING_STYLE = re.compile(r"(?:berschrift|heading) ?(\d)$", re.IGNORECASE)
_NUMBER = re.compile(r"^\d+(?:\.\d+)*\.?\s+")
_IN_CONTENTS = re.compile(rf"[\d.]*\s*({NAME.pattern}).*\t\d+\s*", re.DOTALL)
_TREE_HEAD = ["nr", "prüfschritt", "prüfergebnis", "code", "hinweis"]
_ROLE = re.compile(r"Prüfende Rolle:? ?(.*)")
_STEP = re.compile(r"(\d*) ?\*?")
# The arrow is a character of a symbol font, which may come as any sign or as the letter à.
_RESULT = re.compile(r"(ja|nein)?[\Wà]*(\d+|Ende)?", re.IGNORECASE)
_CODE = re.compile(r"[A-Z][A-Z\d]\d")
_HISTORY = "Änderungshistorie"


def read(path: Path) -> Draft:
    """Reads the file into a draft. Its `GuideError` names each row and table that is unreadable."""
    reader = _Reader()
    for table, group in groupby(blocks(path), lambda block: getattr(block, "table", None)):
        if table is None:
            for block in group:
                assert isinstance(block, Paragraph)
                reader.take_paragraph(block)
        elif not reader.chapter.startswith(_HISTORY):
            reader.take_table([block for block in group if isinstance(block, TableRow)])
    found = {section.name for section in reader.draft.sections}
    missing = [name for name in dict.fromkeys(reader.in_contents) if name not in found]
    # Word does not renew the contents by itself. But if their end is missing, the file is cut off.
    is_cut_off = bool(missing) and reader.in_contents[-1] in missing
    if missing:
        (reader.problems if is_cut_off else reader.draft.warnings).append(
            f"the table of contents lists {', '.join(missing)}, for which there is no heading"
        )
    if reader.problems:
        raise GuideError(*reader.problems)
    return reader.draft


class _Reader:
    def __init__(self) -> None:
        self.draft = Draft()
        self.problems: list[str] = []
        self.in_contents: list[str] = []
        self.chapter = self.diagram = ""
        self.open: list[Section] = []
        """Those of the last heading."""
        self.trees: list[Section] = []
        """Those of the last heading of a tree, while flat lists may still come under it."""
        self.tree_level = 0
        self.list_head: list[str] = []

    def take_paragraph(self, paragraph: Paragraph) -> None:
        text = one_line(paragraph.text)
        style = _HEADING_STYLE.search(paragraph.style)
        opens_chapter = style and style[1] == "1"
        if not text or (self.chapter.startswith(_HISTORY) and not opens_chapter):
            return
        if style:
            self._heading(_NUMBER.sub("", text), int(style[1]))
        elif listed := _IN_CONTENTS.fullmatch(paragraph.text):
            self.in_contents.append(listed[1])
        elif self.chapter and NAME.match(title := _NUMBER.sub("", text)) and text[-1] != ".":
            self._heading(title, 9)  # BDEW has set a few headings in another style.
        else:
            for section in self.open:
                section.remarks.append(text)

    def _heading(self, text: str, level: int) -> None:
        titles = titles_in(text)
        if level == 1:
            self.chapter, self.diagram = text, ""
        elif level == 2 and not titles:
            self.diagram = text
        process = process_of(self.chapter, self.diagram)
        self.open = [Section(name, title, process) for name, title in titles]
        self.draft.sections += self.open
        self.list_head = []
        if self.open and self.open[0].is_tree:
            self.trees, self.tree_level = self.open, level
            return
        # A flat list may be set on the level of its tree, which then has nothing else under it.
        is_bare = all(not (tree.rows or tree.remarks) for tree in self.trees)
        if level <= self.tree_level and not (self.open and is_bare):
            self.trees = []
        for tree in self.trees:
            tree.lists += [name for name, _ in titles]

    def take_table(self, rows: list[TableRow]) -> None:
        """Adds a table's rows to the open section.

        A table without a head continues the one before it, if its rows look the same.
        """
        texts = [[one_line(cell.text) for cell in row.cells] for row in rows]
        section = self.open[0] if self.open else None
        is_tree = any(map(_is_tree_row, texts))
        is_list = any(_is_list_head(cells) or _is_list_row(cells) for cells in texts)
        if not (is_tree or is_list):
            if section and any(_CODE.fullmatch(cell) for cells in texts for cell in cells):
                self.problems.append(f"{_place(section, rows[0])}: an unknown table with codes")
            elif section and len(texts[0]) > 1:
                self.draft.warnings += _passed_over(section, rows[0], texts[0])
        elif section is None or section.is_tree != is_tree:
            what = "a tree" if is_tree else "a flat list"
            self.problems.append(
                f"{_place(section, rows[0])}: the table of {what} has no heading with its name"
            )
        else:
            take = self._tree_row if is_tree else self._list_row
            for row, cells in zip(rows, texts, strict=True):
                if any(cells) and not take(section, row, cells):
                    self.problems.append(f"{_place(section, row)}: cannot read the row {cells}")
            for other in self.open[1:]:
                other.role, other.rows = section.role, section.rows

    def _tree_row(self, section: Section, row: TableRow, cells: list[str]) -> bool:
        if role := _ROLE.fullmatch(cells[0]):
            section.role = role[1]
            return True
        if _is_tree_head(cells):
            return True
        if not any(cells[1:]) and not _STEP.fullmatch(cells[0]):
            section.remarks.append(cells[0])  # It says how the steps below it are repeated.
            return True
        if len(cells) != len(_TREE_HEAD):
            return False
        number = _STEP.fullmatch(cells[0])
        result = _RESULT.fullmatch(cells[2])
        step = number and (number[1] or (section.rows and section.rows[-1].step))
        if not (step and result):
            return False
        section.rows.append(
            DraftRow(
                _place(section, row),
                code=cells[3],
                note=row.cells[4].text,
                step=step,
                result=(result[1] or "").lower(),
                next_step=result[2] if (result[2] or "").isdigit() else "",
                question=cells[1],
            )
        )
        return True

    def _list_row(self, section: Section, row: TableRow, cells: list[str]) -> bool:
        if _is_list_head(cells):
            self.list_head = cells
            return "Name" in cells
        if len(cells) != len(self.list_head) or "Name" not in self.list_head:
            return False
        name = self.list_head.index("Name")
        others = (cell for at, cell in enumerate(cells) if at not in (0, 1, name))
        condition = "\n".join(cell for cell in others if cell.strip("-–"))
        place, note = _place(section, row), row.cells[name].text
        section.rows.append(DraftRow(place, cells[0], note, usage=cells[1], condition=condition))
        return True


def _is_tree_head(cells: list[str]) -> bool:
    """Tells whether a row is the head of a tree. Its headings may be plural, in any case."""
    return len(cells) == len(_TREE_HEAD) and all(
        map(str.startswith, map(str.casefold, cells), _TREE_HEAD)
    )


def _is_tree_row(cells: list[str]) -> bool:
    if _is_tree_head(cells) or (cells and _ROLE.fullmatch(cells[0])):
        return True
    return any(re.match(r"(?:ja|nein)\b", cell) for cell in cells[2:3])


def _is_list_head(cells: list[str]) -> bool:
    return cells[:2] == ["Code", "Nutzung"]


def _is_list_row(cells: list[str]) -> bool:
    return len(cells) > 2 and len(cells[0]) in (1, 2, 3) and cells[1] in ("X", "O")


def _place(section: Section | None, row: TableRow) -> str:
    pages = [paragraph.page for cell in row.cells for paragraph in cell.paragraphs]
    page = f"about page {pages[0]}" if pages else f"table {row.table + 1}"
    return f"{section.name}, {page}" if section else page


def _passed_over(section: Section, row: TableRow, head: list[str]) -> Iterator[str]:
    """Warns of a table without codes that follows a tree's own table.

    Tables before that one only give examples, and get no warning.
    """
    if section.rows:
        yield f"{_place(section, row)}: passed over a table without codes that starts with {head}"
