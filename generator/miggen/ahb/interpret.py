"""Interprets the printed lines of a handbook, whatever form they were read from."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from miggen.ahb.draft import COVER_LINES, Draft, DraftTable, Package
from miggen.ahb.model import Definition, Row, Table, UseCase
from miggen.ahb.read.split_conditions import cited, wordings
from miggen.ahb.row_numbering import Beside, counts_in_each_row, renumber
from miggen.ahb.rows import PLACE, STATUS, Doubt, Head, Item, Line, PackageLine, Prose
from miggen.documents.unwrap import Joiner
from miggen.errors import GuideError

_PACKAGE = re.compile(r"\[ ?(\d+P) ?\]")
_BRACKETS = re.compile(r"\[[^][]*\]")
_TYPED_OPERATOR = re.compile(r"(?<=[])] )[V^](?= [(\[])")
"""A letter or a caret that was typed for the operator it looks like."""
_FORMER_BREAK = re.compile(r"(?<=[^\W\d][-/]) (?!(?:als|bis|noch|wie)\b)(?=[^\W\d]{2})|(?<=-/) ")
"""A space that is left of a line break, in a name that was laid out anew: `Bilanz- kreis`."""
_NARROWEST_CODE = 4
"""A code wraps only when it has filled its column."""


def interpret(items: Sequence[Item]) -> Draft:
    prose = [item.text for item in items if isinstance(item, Prose)]
    draft = Draft(cover=" ".join(prose[:COVER_LINES]))
    joiner = Joiner(_whole_words(items))
    draft.words = joiner.words
    draft.packages = list(_packages(items, joiner))
    doubts = [item for item in items if isinstance(item, Doubt)]
    if problems := [f"page {doubt.page}: {doubt.text}" for doubt in doubts if doubt.fatal]:
        raise GuideError(*problems)
    for doubt in doubts:
        draft.warn(doubt.page, doubt.text)
    overviews = _overviews(items, joiner, draft)
    worded = [row for overview in overviews for row in overview.worded]
    if counts_in_each_row(worded):
        renumber(worded)
    draft.tables = [overview.table() for overview in overviews]
    return draft


def expression(*lines: str) -> str:
    """Joins a cell's lines, without the spaces that wrapping has put inside brackets."""
    text = " ".join(" ".join(lines).split())
    text = _TYPED_OPERATOR.sub(lambda found: "∧" if found[0] == "^" else "∨", text)
    return _BRACKETS.sub(lambda found: found[0].replace(" ", ""), text)


def _overviews(items: Sequence[Item], joiner: Joiner, draft: Draft) -> list["_Overview"]:
    overviews: list[_Overview] = []
    for item in items:
        if isinstance(item, Head):
            if not overviews or _identity(overviews[-1].head) != _identity(item):
                overviews.append(_Overview(item, joiner, draft))
        elif isinstance(item, Line):
            overviews[-1].add(item)
        elif isinstance(item, Prose) and item.is_heading and overviews:
            overviews[-1].chapter_follows = True
    for overview in overviews:
        overview.close_conditions()
    return overviews


def _identity(head: Head) -> list[str]:
    return [column.id or re.sub(r"\W", "", "".join(column.name)) for column in head.columns]


def _whole_words(items: Sequence[Item]) -> Iterator[str]:
    """Yields the handbook's text, without the words that may be the rest of a broken one."""
    for item in items:
        if isinstance(item, Prose):
            yield item.text
        elif isinstance(item, PackageLine):
            yield item.conditions
        elif isinstance(item, Line):
            yield from (t.partition(" ")[2] for t in (item.heading, item.label, item.conditions))


def _packages(items: Sequence[Item], joiner: Joiner) -> Iterator[Package]:
    found: list[tuple[str, str, list[PackageLine]]] = []
    heading = ""
    for item in items:
        if isinstance(item, Prose) and "Übersicht der Pakete" in item.text:
            heading = item.text
        elif isinstance(item, PackageLine):
            if name := _PACKAGE.fullmatch(item.name):
                found.append((name[1], heading, []))
            if found:
                found[-1][2].append(item)
    for package, heading, lines in found:
        text = expression(*[line.expression for line in lines]).strip("-– ")
        worded = wordings([(line.conditions, line.page) for line in lines], cited(text), joiner)
        definition = Definition(name=package, expression=text, page=lines[0].page)
        yield Package(definition, worded, heading)


@dataclass(slots=True)
class _Entry:
    """A row while its lines come in."""

    page: int | None
    place: re.Match[str]
    cells: list[list[str]]
    heading: list[str] = field(default_factory=list)
    code: str = ""
    label: list[str] = field(default_factory=list)
    is_further_code: bool = False


class _Overview:
    """Collects the lines of one table into rows."""

    def __init__(self, head: Head, joiner: Joiner, draft: Draft) -> None:
        self.head = head
        self.joiner = joiner
        self.draft = draft
        self.entries: list[_Entry] = []
        self.worded: list[Beside] = []
        self.chapter_follows = False
        self.lost_segments: set[tuple[int | None, str, str]] = set()
        self.heading: list[str] = []
        self.conditions: list[tuple[str, int | None]] = []
        self.first_beside_conditions = 0

    def table(self) -> DraftTable:
        use_cases = tuple(
            UseCase(
                id=column.id,
                name=self._name(column.name),
                direction=self._name(column.direction),
            )
            for column in self.head.columns
        )
        table = Table(use_cases=use_cases, rows=tuple(self._rows()))
        found = [wording for row in self.worded for wording in row.wordings]
        return DraftTable(table, found, self.chapter_follows, self.lost_segments)

    def _name(self, lines: Sequence[str]) -> str:
        return self.joiner.join(part for line in lines for part in _FORMER_BREAK.split(line))

    def add(self, line: Line) -> None:
        self.chapter_follows = False
        if line.heading:
            self.heading.append(line.heading)
        if place := PLACE.fullmatch(line.place):
            if line.conditions.startswith("[") or not line.conditions:
                self.close_conditions()
            self._open(line, place)
        elif not self.entries or self._starts_unknown_row(line):
            if any(line.cells):
                printed = (line.heading, line.code, line.label, *line.cells)
                self.draft.stray_cells.append((line.page, " | ".join(filter(None, printed))))
            return
        elif line.code:
            self._add_code(line)
        for texts, cell in zip(self.entries[-1].cells, line.cells, strict=False):
            if cell:
                texts.append(cell)
        self.entries[-1].label.append(line.label)
        if line.conditions:
            self.conditions.append((line.conditions, line.page))

    def _starts_unknown_row(self, line: Line) -> bool:
        """Tells whether the first column holds no place, and yet a cell beside it starts anew."""
        starts = map(STATUS.match, line.cells)
        if is_unknown := bool(line.heading) and any(starts):
            self.heading.pop()
        return is_unknown

    def _open(self, line: Line, place: re.Match[str]) -> None:
        cells: list[list[str]] = [[] for _ in self.head.columns]
        self.entries.append(_Entry(line.page, place, cells, self.heading, line.code))
        self.heading = []

    def _add_code(self, line: Line) -> None:
        last = self.entries[-1]
        has_status = any(STATUS.match(cell) for cell in line.cells)
        if not has_status and len(last.code) >= _NARROWEST_CODE:
            last.code += line.code
        elif not last.code and not any(last.cells):
            last.code = line.code
        else:
            self._open(line, last.place)
            self.entries[-1].is_further_code = True

    def close_conditions(self) -> None:
        if self.conditions:
            beside = self.entries[self.first_beside_conditions :]
            cells = [texts for entry in beside for texts in entry.cells]
            if found := wordings(self.conditions, cited(*map(" ".join, cells)), self.joiner):
                self.worded.append(Beside(found, cells))
        self.conditions = []
        self.first_beside_conditions = len(self.entries)

    def _rows(self) -> Iterator[Row]:
        segment = None
        listings: Counter[str] = Counter()
        for entry in self.entries:
            group, tag, element, nr = entry.place.group("group", "tag", "element", "nr")
            cells = tuple([expression(*texts) for texts in entry.cells])
            if not element or tag != segment:
                segment = tag
                listings.clear()
                if element:
                    self.lost_segments.add((entry.page, group or "", tag or ""))
                yield Row(
                    page=entry.page,
                    group=group or "",
                    tag=tag or "",
                    nr=int(nr) if nr else None,
                    name=self.joiner.join(entry.heading),
                    cells=("",) * len(cells) if element else cells,
                )
            if element:
                listings[element] += not entry.is_further_code
                yield Row(
                    page=entry.page,
                    element=element,
                    occurrence=listings[element] if listings[element] > 1 else None,
                    code=entry.code,
                    name="" if entry.code else self._name(entry.label),
                    cells=cells,
                )
