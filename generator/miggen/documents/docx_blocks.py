"""The paragraphs and table rows of a DOCX file, streamed in bounded memory."""

import io
import re
import zipfile
import zlib
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import IO

from miggen.documents.docx_styles import VISIBILITY, Look, Styles, conceals, is_on, number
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
_TBLPR, _TCW, _GRID_SPAN = (_W + tag for tag in ("tblPr", "tcW", "gridSpan"))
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
    """Those of a table inside it too."""
    width: int = 0
    left: int = 0
    """Its edges in the table's grid, from the margin or from the edge of the cell around it."""
    right: int = 0
    content: "tuple[Paragraph | TableRow, ...]" = ()
    """If it holds a table: the rows of that, and the paragraphs above and below them."""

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
    """Returns the paragraph itself, or those of a row's cells that are not empty."""
    if isinstance(block, Paragraph):
        return [block]
    return [paragraph for cell in block.cells for paragraph in cell.paragraphs if paragraph.runs]


def blocks(path: Path) -> Generator[Paragraph | TableRow, None, None]:
    """Yields the body in order, without deleted or invisible text, field codes and drawings."""
    try:
        with zipfile.ZipFile(path) as archive:
            if "word/document.xml" not in archive.namelist():
                raise NoGuideError("not a guide: a ZIP archive, but no Word document")
            _refuse_countless_runs(archive)
            body = _Body(_styles(archive))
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
    """Refuses a file with too many runs of text.

    It counts them in the raw bytes, which takes a fraction of the time that parsing would.
    """
    count = 0
    with _open(archive, "word/document.xml") as file:
        while chunk := file.read(2**20):
            count += len(_RUN_OR_PARAGRAPH.findall(chunk))
            if count > MAX_RUNS:
                raise GuideError(
                    f"the DOCX has more than the limit of {MAX_RUNS:,} paragraphs and runs of text"
                )


class _Metered(io.BytesIO):
    """Feeds a file to the XML parser, and stops if too much of it is held in memory at once."""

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


def _styles(archive: zipfile.ZipFile) -> Styles:
    if "word/styles.xml" not in archive.namelist():
        return Styles(())
    with _open(archive, "word/styles.xml") as file:
        return Styles(stream_xml(_Metered(file), _W + "style"))


class _Body:
    def __init__(self, styles: Styles) -> None:
        self.styles = styles
        self.page = 1
        # Word marks where it last broke the pages, but not after every forced break.
        self.break_is_due = False

    def read(self, file: _Metered) -> Iterator[Paragraph | TableRow]:
        table = 0
        grid = None
        for node in stream_xml(file, _P, _TR, _TBL):
            parent = node.getparent()
            if parent is None or parent.tag == _TC:
                continue
            if next(node.iterancestors(_TC, _TEXT_BOX), None) is not None:
                continue
            if node.tag == _P:
                yield self._paragraph(node)
            elif node.tag == _TBL:
                table, grid = table + 1, None
            elif not _is_deleted(node):
                grid = grid or _grid(next(node.iterancestors(_TBL), node))
                yield self._row(node, table, grid)
            node.clear()
            file.held = 0
            # A table's settings stay, because they may give its later rows their fill.
            while (before := node.getprevious()) is not None and before.tag != _TBLPR:
                parent.remove(before)

    def _row(self, row: Node, table: int, grid: list[int]) -> TableRow:
        cells = []
        first_page = last_page = self.page
        skipped = row.find(f"{_W}trPr/{_W}gridBefore")
        column = 0 if skipped is None else max(number(skipped.get(_VAL)), 0)
        left = grid[min(column, len(grid) - 1)]
        for cell in _children(row, _TC):
            # A row that runs over a page break has the mark in several of its cells.
            self.page = first_page
            width, span = _measures(cell)
            column += span
            right = grid[column] if column < len(grid) else left + width
            content = tuple(self._content(cell, table))
            cells.append(_cell(content, width, left, right))
            left, last_page = right, max(last_page, self.page)
        self.page = last_page
        return TableRow(table, tuple(cells))

    def _content(self, cell: Node, table: int) -> Iterator[Paragraph | TableRow]:
        for node in _children(cell, _P, _TBL):
            if node.tag == _P:
                yield self._paragraph(node)
            else:
                grid = _grid(node)
                rows = [row for row in _children(node, _TR) if not _is_deleted(row)]
                yield from (self._row(row, table, grid) for row in rows)

    def _paragraph(self, paragraph: Node) -> Paragraph:
        indent, style, ends_page = 0, "", False
        tabs: tuple[int, ...] = ()
        for setting in next(paragraph.iterchildren(_PPR), ()):
            tag = setting.tag
            if tag == _IND:
                indent = number(setting.get(_W + "left") or setting.get(_W + "start"))
            elif tag == _TABS:
                stops = [stop for stop in setting if stop.get(_VAL) != "clear"]
                tabs = tuple([number(stop.get(_W + "pos")) for stop in stops])
            elif tag == _PSTYLE:
                style = setting.get(_VAL, "")
            elif tag == _SECTPR:
                ends_page = setting.find(f"{_W}type[@{_VAL}='continuous']") is None
        bold, look = style in self.styles.bold, self.styles.look(style)
        runs = [self._run(run, bold, look) for run in _children(paragraph, _R)]
        self.break_is_due |= ends_page
        return Paragraph(tuple([run for run in runs if run.text]), indent, tabs, style, self.page)

    def _run(self, run: Node, bold: bool, look: Look) -> Run:
        text, italic = "", False
        for part in run:
            tag = part.tag
            if tag == _RPR:
                for setting in part.iterchildren(_RSTYLE, _B, _I, *VISIBILITY):
                    kind = setting.tag
                    if kind == _B:
                        bold = is_on(setting)
                    elif kind == _I:
                        italic = is_on(setting)
                    elif kind == _RSTYLE:
                        bold = bold or setting.get(_VAL) in self.styles.bold
                        look = look | self.styles.look(setting.get(_VAL, ""))
                    else:
                        look = look | {kind: conceals(setting)}
            elif tag == _T:
                text += part.text or ""
                if self.break_is_due:
                    self._turn_page()
            elif tag == _RENDERED_BREAK:
                self._turn_page()
            elif tag in _CHARACTERS:
                text += _CHARACTERS[tag]
                self.break_is_due |= part.get(_W + "type") == "page"
        return Run(self.styles.visible(text, look, run), bold, italic)

    def _turn_page(self) -> None:
        self.page += 1
        self.break_is_due = False


def _children(parent: Node, *tags: str) -> Iterator[Node]:
    """Yields the children with these tags, also those inside links and controls."""
    for child in parent:
        found = child.tag
        if found in tags:
            yield child
        elif found in _WRAPPERS or found in _CONTROLS:
            yield from _children(child, *tags)


def _is_deleted(row: Node) -> bool:
    return row.find(f"{_W}trPr/{_W}del") is not None


def _grid(table: Node) -> list[int]:
    """Returns the edges of a table's columns.

    Of a table without a grid, only its left edge is known.
    """
    indent = table.find(f"{_TBLPR}/{_W}tblInd")
    widths = [number(column.get(_W + "w")) for column in table.iterfind(f"{_W}tblGrid/{_W}gridCol")]
    left = 0 if indent is None else number(indent.get(_W + "w"))
    return list(accumulate(widths if any(widths) else (), initial=left))


def _measures(cell: Node) -> tuple[int, int]:
    """Returns the width that a cell asks for, and how many columns of the grid it spans."""
    width, span = 0, 1
    for setting in next(cell.iterchildren(_TCPR), ()):
        if setting.tag == _TCW:
            width = number(setting.get(_W + "w"))
        elif setting.tag == _GRID_SPAN:
            span = max(number(setting.get(_VAL)), 1)
    return width, span


def _cell(
    content: tuple[Paragraph | TableRow, ...], width: int, left: int, right: int
) -> TableCell:
    paragraphs: list[Paragraph] = []
    is_nested = False
    for block in content:
        if isinstance(block, Paragraph):
            paragraphs.append(block)
        else:
            paragraphs += [paragraph for cell in block.cells for paragraph in cell.paragraphs]
            is_nested = True
    return TableCell(tuple(paragraphs), width, left, right, content if is_nested else ())
