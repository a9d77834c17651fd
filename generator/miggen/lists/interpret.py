"""Turns the printed tables of a list into the chapters of its model."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from msgspec.structs import replace

from miggen.documents.pdf_blocks import TextLine
from miggen.errors import GuideError
from miggen.lists import layouts
from miggen.lists.layouts import Layout
from miggen.lists.model import Chapter, CodeRow
from miggen.lists.page_breaks import whole_rows
from miggen.lists.tables import Lines, PrintedChapter, PrintedRow, PrintedTable, joined

PRODUCT = "Messprodukt-Code"
"""The lists spell this heading in several ways."""
USE_CASES = "Prüfidentifikatoren"
"""The column that is added to a matrix whose letters stand for use cases."""

_USE_CASE = re.compile(r"\b\d{5}\b")
_LETTER = re.compile(r"([A-Z]): Prüfidentifikator")
_RANGE = re.compile(r"\b([a-z][a-z\d]?) = (\d+)(?: ?(?:\.{2,3}|…) ?(\d+))?")
_REMARK = re.compile(r" \(Hinweis:[^)]*\)")
_NOTE = re.compile(r"(?:Hinweis|[A-Z]{1,3}|\w+-Code): ")
"""A line below a name that explains it, or a part of its code."""
_END_OF_NAME = re.compile(r" = | \(|(?<=[a-zäöü]{3})\.(?: |$)")
_NO_CODE = re.compile(r"-{0,3}|–|[^\d:]{12,}")
"""A cell for OBIS codes may say in words that the partners agree on them."""


def interpret(printed: PrintedChapter, layout: Layout, *, prose: bool) -> Iterator[Chapter]:
    text = "\n".join(line.text for line in printed.text) if prose else ""
    empty = Chapter(number=printed.number, title=printed.title)
    chapters = [
        chapter
        for table in printed.tables
        for chapter in _Table(table, layout, prose).chapters(empty)
    ]
    first, *others = chapters or [empty]
    yield from (replace(first, text=text), *others)


def with_first_names(chapters: Iterable[Chapter]) -> Iterator[Chapter]:
    """Where a table gives the codes of products, a code takes the name that it had earlier.

    The names in such a table stand in one cell, and not always at the height of their codes.
    """
    names: dict[str, str] = {}
    for chapter in chapters:
        rows = chapter.rows
        if PRODUCT in chapter.columns:
            rows = tuple(replace(row, label=names.get(row.code, row.label)) for row in rows)
        names = {row.code: row.label for row in reversed(rows) if row.code and row.label} | names
        yield replace(chapter, rows=rows)


def plain(lines: Lines) -> str:
    """Returns a cell's text, with its codes written as a message has them."""
    return layouts.SPACED_NUMBER.sub(lambda found: found[0].replace(" ", ""), joined(lines))


def _legend(lines: Iterable[TextLine]) -> dict[str, str]:
    """Reads lines such as `Kanal: b = 0 ... 65` and `B: Prüfidentifikator 31002 (NN-Rechnung)`."""
    values: dict[str, list[str]] = {}
    for line in lines:
        if letter := _LETTER.match(line.text):
            values[letter[1]] = _USE_CASE.findall(line.text)
        elif re.match(r"(?:[\w ()]{1,30}: )?[a-z]\w? = \d", line.text):
            for name, least, most in _RANGE.findall(line.text):
                values.setdefault(name, []).append(f"{least}-{most}" if most else least)
    return {name: " ".join(each) for name, each in values.items()}


class _Table:
    def __init__(self, table: PrintedTable, layout: Layout, prose: bool) -> None:
        self._table, self._layout, self._prose = table, layout, prose
        self._headings = [
            PRODUCT if layouts.PRODUCT_COLUMN.match(heading) else heading
            for heading in table.columns
        ]
        self._legend = _legend(table.after)
        self._codes = self._code_columns()
        self._labels = self._found(layout.label_column)[:1] if layout.label_column else []
        self._hints = self._found(layouts.PROSE_COLUMN)
        left_out = {*self._codes, *self._labels} if self._codes else set()
        left_out = left_out - set(self._hints) if prose else left_out | set(self._hints)
        self._kept = [index for index in range(len(self._headings)) if index not in left_out]

    def _found(self, pattern: str | re.Pattern[str]) -> list[int]:
        return [at for at, heading in enumerate(self._headings) if re.search(pattern, heading)]

    def _code_columns(self) -> list[int]:
        """Finds the columns of codes by their headings, or else takes a first column with codes."""
        found = self._found(self._layout.code_column)
        if found:
            return found if self._layout.several else found[:1]
        return [0] if any(self._codes_in(row.cells[0]) for row in self._table.rows) else []

    def _codes_in(self, cell: Lines) -> list[str]:
        return [code for code, _ in self._entries(cell) if re.fullmatch(self._layout.code, code)]

    def _entries(self, cell: Lines) -> list[tuple[str, TextLine]]:
        """Returns what stands for codes in a cell, even if malformed, each with its line."""
        if not self._layout.several:
            return [("".join(line.text for line in cell).replace(" ", ""), cell[0])] if cell else []
        if _NO_CODE.fullmatch(joined(cell)):
            return []
        return [(word, line) for line in cell for word in re.findall(r"[^\s,]+", line.text)]

    def chapters(self, empty: Chapter) -> Iterator[Chapter]:
        """Yields the table as a chapter, and then the codes that its cells define, if there are
        any.
        """
        if self._codes and self._layout.label_column and not self._labels:
            raise GuideError(
                f"page {self._table.page}: no column of the table holds the names of its codes; "
                f"its headings are {', '.join(self._headings)}"
            )
        printed = whole_rows(
            self._table.rows,
            self._codes,
            lambda row: any(self._codes_in(row.cells[at]) for at in self._codes),
        )
        chapter = replace(
            empty,
            caption=self._table.caption,
            columns=tuple(self._headings[at] for at in self._kept),
            legend=self._legend,
        )
        if self._layout.several and self._codes:
            yield self._with_patterns(chapter, printed)
        else:
            chapter = replace(chapter, rows=tuple(map(self._row, printed)))
            yield self._with_use_cases(chapter)
            yield from _properties(chapter)

    def _cells(self, row: PrintedRow) -> tuple[str, ...]:
        return tuple(self._cell(self._headings[at], plain(row.cells[at])) for at in self._kept)

    def _cell(self, heading: str, text: str) -> str:
        if self._prose:
            return text
        if layouts.USE_CASE_COLUMN.search(heading) and (found := _USE_CASE.findall(text)):
            return " ".join(dict.fromkeys(found))
        return _REMARK.sub("", text)

    def _row(self, row: PrintedRow) -> CodeRow:
        if not self._codes:
            return CodeRow(code="", label="", cells=self._cells(row), page=row.page)
        code = "".join(code for code, _ in self._entries(row.cells[self._codes[0]]))
        name = row.cells[self._labels[0]]
        if not self._prose:
            name = (*name[:1], *takewhile(lambda line: not _NOTE.match(line.text), name[1:]))
        label = plain(name)
        if self._labels[0] in self._hints:  # The name opens the explanation.
            label = _END_OF_NAME.split(label)[0]
        return CodeRow(code=code or "(none)", label=label, cells=self._cells(row), page=row.page)

    def _with_use_cases(self, chapter: Chapter) -> Chapter:
        """Spells out the use cases whose letters stand above a row's crosses."""
        above = [
            " ".join(self._legend.get(letter, "") for letter in column.split("/")[0].split(", "))
            for column in chapter.columns
        ]
        if not any(map(_USE_CASE.search, above)):
            return chapter
        rows = []
        for row in chapter.rows:
            marked = (ids for ids, cell in zip(above, row.cells, strict=True) if cell[:1] == "X")
            use_cases = " ".join(sorted(set(" ".join(marked).split())))
            rows.append(replace(row, cells=(*row.cells, use_cases)))
        return replace(chapter, columns=(*chapter.columns, USE_CASES), rows=tuple(rows))

    def _with_patterns(self, chapter: Chapter, printed: Sequence[PrintedRow]) -> Chapter:
        """Gives the chapter a row for each OBIS code.

        Two added columns say under which heading and which proviso the code stands.
        """
        rows = [each for row in printed for each in self._patterns(row)]
        added = (self._table.head[self._codes[0]][0], "Bedingung")
        count = len(chapter.columns)
        used = [at for at in range(count + 2) if at < count or any(r.cells[at] for r in rows)]
        return replace(
            chapter,
            columns=tuple((*chapter.columns, *added)[at] for at in used),
            rows=tuple(replace(row, cells=tuple(row.cells[at] for at in used)) for row in rows),
        )

    def _patterns(self, row: PrintedRow) -> Iterator[CodeRow]:
        cells = self._cells(row)
        hints = [line for at in self._hints for line in row.cells[at]]
        no_names = {*self._hints, *self._found(layouts.USE_CASE_COLUMN), *self._codes}
        names = [plain(row.cells[at]) for at in range(self._codes[0]) if at not in no_names]
        names = [name for name in names if not layouts.SPACED_NUMBER.search(name)]
        entries = [(at, *entry) for at in self._codes for entry in self._entries(row.cells[at])]
        for at, code, line in entries:
            below = self._table.head[at][1:]
            own = _beside(line, hints) if len(entries) > 1 or _proviso(line, hints) else hints
            label = _listed([*names, *below, joined(own)])
            extra = "/".join(below), _proviso(line, hints)
            yield CodeRow(code=code, label=label, cells=(*cells, *extra), page=line.page)
        if not entries:
            said = joined(row.cells[self._codes[0]])
            label = _listed([*names, joined(hints)])
            proviso = said.split(",")[0].strip("-– ")
            yield CodeRow(code="", label=label, cells=(*cells, "", proviso), page=row.page)


def _listed(parts: Iterable[str]) -> str:
    return ", ".join(part for part in parts if part.strip("-– ") and not part.endswith("…"))


def _beside(code: TextLine, hints: Sequence[TextLine]) -> list[TextLine]:
    """Returns the line at the height of a code, with the next if a word goes on there."""
    for index, line in enumerate(hints):
        if line.page == code.page and abs(line.y - code.y) < 4:
            return list(hints[index : index + 1 + line.text.endswith("-")])
    return []


def _proviso(code: TextLine, hints: Sequence[TextLine]) -> str:
    """Reads from the words above a code whether it is one of several, optional or conditional."""
    above = [line for line in hints if (line.page, line.y) < (code.page, code.y + 4)]
    for line in reversed(above):
        if re.fullmatch(r"Lieferrichtung \w+:", line.text):
            return "wenn"
        if found := re.match("mindestens eine|wenn|optional", line.text, re.IGNORECASE):
            return found[0].lower()
    return ""


def _properties(products: Chapter) -> Iterator[Chapter]:
    """Yields a chapter of the property codes, which are printed in a cell of their product."""
    for at, heading in enumerate(products.columns):
        if found := layouts.PROPERTY_COLUMN.match(heading):
            rows = tuple(
                CodeRow(code=code, label=label.strip(" :"), cells=(row.code,), page=row.page)
                for row in products.rows
                for code, label in re.findall(r"(\d{13})(.*?)(?=\d{13}|$)", row.cells[at])
            )
            yield replace(products, caption=found[0], columns=("Produkt-Code",), rows=rows)
