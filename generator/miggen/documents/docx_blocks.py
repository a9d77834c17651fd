"""The paragraphs and table rows of a DOCX file, streamed in bounded memory."""

import io
import re
import zipfile
import zlib
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from miggen.documents.safexml import Node, stream_xml
from miggen.errors import GuideError, NoGuideError

MAX_UNPACKED = 256 * 2**20
"""The largest guide so far, the UTILMD Strom AHB, unpacks to 80 MB."""
MAX_RUNS = 2_000_000
"""Runs of text and paragraphs together. That guide has 334,000."""
MAX_BLOCK = 16 * 2**20
"""The XML of one paragraph or table row, which is held in memory in one piece."""

_RUN_OR_PARAGRAPH = re.compile(rb"<w:[rp][ />]")
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_P, _R, _T, _TR, _TC, _TBL = (_W + tag for tag in ("p", "r", "t", "tr", "tc", "tbl"))
_PPR, _RPR, _TCPR, _VAL = (_W + tag for tag in ("pPr", "rPr", "tcPr", "val"))
_B, _I, _RSTYLE = (_W + tag for tag in ("b", "i", "rStyle"))
_IND, _TABS, _PSTYLE, _SECTPR = (_W + tag for tag in ("ind", "tabs", "pStyle", "sectPr"))
_BR, _RENDERED_BREAK = _W + "br", _W + "lastRenderedPageBreak"
_TEXT_BOX = _W + "txbxContent"
_WRAPPERS = {_W + tag for tag in ("hyperlink", "ins", "moveTo", "smartTag", "fldSimple")}
_CONTROLS = {_W + tag for tag in ("sdt", "sdtContent", "customXml")}
_CHARACTERS = {_W + "tab": "\t", _BR: "\n", _W + "cr": "\n", _W + "noBreakHyphen": "-"}


@dataclass(frozen=True, slots=True)
class Run:
    """A stretch of text in one typeface."""

    text: str
    bold: bool = False
    italic: bool = False


@dataclass(frozen=True, slots=True)
class Paragraph:
    """A paragraph's text, with the indent and tab stops that tell its columns."""

    runs: tuple[Run, ...]
    indent: int = 0
    """In twips, as are the tab stops."""
    tabs: tuple[int, ...] = ()
    style: str = ""
    page: int = 1
    """An estimate from Word's marks, which may be off by a few pages."""

    @property
    def text(self) -> str:
        return "".join([run.text for run in self.runs])


@dataclass(frozen=True, slots=True)
class TableCell:
    """The paragraphs in one cell of a table, and its width in twips."""

    paragraphs: tuple[Paragraph, ...]
    width: int = 0

    @property
    def text(self) -> str:
        return "\n".join([paragraph.text for paragraph in self.paragraphs])


@dataclass(frozen=True, slots=True)
class TableRow:
    """The cells of one table row, from left to right."""

    table: int
    """The running number of the table."""
    cells: tuple[TableCell, ...]


def paragraphs_in(block: Paragraph | TableRow) -> list[Paragraph]:
    """The paragraph itself, or those of a row's cells that are not empty."""
    if isinstance(block, Paragraph):
        return [block]
    return [paragraph for cell in block.cells for paragraph in cell.paragraphs if paragraph.runs]


def blocks(path: Path) -> Generator[Paragraph | TableRow, None, None]:
    """The body in order, without deleted text, field codes and drawings."""
    try:
        with zipfile.ZipFile(path) as archive:
            if "word/document.xml" not in archive.namelist():
                raise NoGuideError("not a guide: a ZIP archive, but no Word document")
            _refuse_countless_runs(archive)
            body = _Body(_bold_styles(archive))
            with _open(archive, "word/document.xml") as file:
                yield from body.read(_Metered(file))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError) as error:
        raise GuideError(f"the DOCX is cut off or damaged: {error}") from error


def _open(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    # zipfile unpacks no more than the size that the archive states.
    member = archive.getinfo(name)
    if member.file_size > MAX_UNPACKED:
        raise GuideError(f"{name} unpacks to more than the limit of {MAX_UNPACKED >> 20} MB")
    if member.flag_bits & 1:
        raise GuideError("the DOCX is encrypted; save it without a password")
    return archive.open(member)


def _refuse_countless_runs(archive: zipfile.ZipFile) -> None:
    """Counts in the bytes, which takes a fraction of the time that parsing them would."""
    count = 0
    with _open(archive, "word/document.xml") as file:
        while chunk := file.read(2**20):
            count += len(_RUN_OR_PARAGRAPH.findall(chunk))
            if count > MAX_RUNS:
                raise GuideError(
                    f"the DOCX has more than the limit of {MAX_RUNS:,} paragraphs and runs of text"
                )


class _Metered(io.BytesIO):
    """Hands a file to the parser, as long as what it has parsed is freed in time."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.held = 0

    def read(self, size: int | None = -1, /) -> bytes:
        data = self._file.read(-1 if size is None else size)
        self.held += len(data)
        if self.held > MAX_BLOCK:
            raise GuideError(
                f"{self._file.name} has a paragraph, row or list of styles "
                f"of more than the limit of {MAX_BLOCK >> 20} MB"
            )
        return data


def _bold_styles(archive: zipfile.ZipFile) -> frozenset[str]:
    if "word/styles.xml" not in archive.namelist():
        return frozenset()
    with _open(archive, "word/styles.xml") as file:
        return frozenset(
            style.get(_W + "styleId", "")
            for style in stream_xml(_Metered(file), _W + "style")
            if (bold := style.find(f"{_RPR}/{_B}")) is not None and _is_on(bold)
        )


class _Body:
    def __init__(self, bold_styles: frozenset[str]) -> None:
        self.bold_styles = bold_styles
        self.page = 1
        # Word marks where it last broke the pages, but not after every forced break.
        self.break_is_due = False

    def read(self, file: _Metered) -> Iterator[Paragraph | TableRow]:
        table = 0
        for node in stream_xml(file, _P, _TR, _TBL):
            parent = node.getparent()
            if parent is None or parent.tag == _TC:
                continue
            if next(node.iterancestors(_TC, _TEXT_BOX), None) is not None:
                continue
            if node.tag == _P:
                yield self._paragraph(node)
            elif node.tag == _TBL:
                table += 1
            elif node.find(f"{_W}trPr/{_W}del") is None:
                yield self._row(node, table)
            node.clear()
            file.held = 0
            while node.getprevious() is not None:
                del parent[0]

    def _row(self, row: Node, table: int) -> TableRow:
        cells = []
        first_page = last_page = self.page
        for cell in _children(row, _TC):
            # A row that runs over a page break has the mark in several of its cells.
            self.page = first_page
            cells.append(self._cell(cell))
            last_page = max(last_page, self.page)
        self.page = last_page
        return TableRow(table, tuple(cells))

    def _cell(self, cell: Node) -> TableCell:
        width = 0
        for setting in next(cell.iterchildren(_TCPR), ()):
            if setting.tag == _W + "tcW":
                width = _number(setting.get(_W + "w"))
        return TableCell(tuple([self._paragraph(p) for p in _children(cell, _P)]), width)

    def _paragraph(self, paragraph: Node) -> Paragraph:
        indent, style, ends_page = 0, "", False
        tabs: tuple[int, ...] = ()
        for setting in next(paragraph.iterchildren(_PPR), ()):
            tag = setting.tag
            if tag == _IND:
                indent = _number(setting.get(_W + "left") or setting.get(_W + "start"))
            elif tag == _TABS:
                stops = [stop for stop in setting if stop.get(_VAL) != "clear"]
                tabs = tuple([_number(stop.get(_W + "pos")) for stop in stops])
            elif tag == _PSTYLE:
                style = setting.get(_VAL, "")
            elif tag == _SECTPR:
                ends_page = setting.find(f"{_W}type[@{_VAL}='continuous']") is None
        bold = style in self.bold_styles
        runs = [self._run(run, bold) for run in _children(paragraph, _R)]
        self.break_is_due |= ends_page
        return Paragraph(tuple([run for run in runs if run.text]), indent, tabs, style, self.page)

    def _run(self, run: Node, bold: bool) -> Run:
        text, italic = "", False
        for part in run:
            tag = part.tag
            if tag == _RPR:
                for setting in part.iterchildren(_RSTYLE, _B, _I):
                    if setting.tag == _B:
                        bold = _is_on(setting)
                    elif setting.tag == _I:
                        italic = _is_on(setting)
                    else:
                        bold = bold or setting.get(_VAL) in self.bold_styles
            elif tag == _T:
                text += part.text or ""
                if self.break_is_due:
                    self._turn_page()
            elif tag == _RENDERED_BREAK:
                self._turn_page()
            elif tag in _CHARACTERS:
                text += _CHARACTERS[tag]
                self.break_is_due |= part.get(_W + "type") == "page"
        return Run(text, bold, italic)

    def _turn_page(self) -> None:
        self.page += 1
        self.break_is_due = False


def _children(parent: Node, tag: str) -> Iterator[Node]:
    """The children with the tag, also those inside links, controls and nested tables."""
    for child in parent:
        found = child.tag
        if found == tag:
            yield child
        elif found in _WRAPPERS or found in _CONTROLS or found in (_TBL, _TR, _TC):
            yield from _children(child, tag)


def _is_on(setting: Node) -> bool:
    return setting.get(_VAL) not in ("0", "false", "off")


def _number(text: str | None) -> int:
    try:
        return int(float(text or 0))
    except (ValueError, OverflowError):
        return 0
