"""Reads a handbook from Markdown or tab-separated text. `layout_2013` has the older table form.

Converters keep the order of a row's cells, but add and drop empty ones at will. So each cell is
known by what it holds, and `align` works out which use case an expression belongs to.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from miggen.ahb.draft import COVER_LINES, Draft
from miggen.ahb.interpret import interpret
from miggen.ahb.read.text.assign_use_cases import align
from miggen.ahb.read.text.grid import GridRow, read_grid
from miggen.ahb.read.text.layout_2013 import is_outline, read_outline
from miggen.ahb.read.text.row import TextRow, parse_row
from miggen.ahb.rows import STATUS, ColumnHead, Doubt, Extent, Head, Item, Line, PackageLine, Prose
from miggen.documents.identify import Document
from miggen.errors import GuideError

_ID = re.compile(r"(?<!\d)\d{5}(?!\d)")
_HYPHENATED = re.compile(r"(?<=[a-zäöüß]-) ?(?=[a-zäöü])")
_CAPTIONS = ("Prüfidentifikator", "Kommunikation von")
_WRAPPED_CODE = 5
"""The column of codes holds this many characters, and the rest of a longer one wraps."""


def read(document: Document) -> Draft:
    """The draft of a handbook in either table form."""
    rows = read_grid(document.text())
    if not is_outline(rows):
        return interpret(list(read_text(rows)))
    draft = read_outline(rows)
    draft.cover = " ".join(row.text for row in rows[:COVER_LINES])
    return draft


def read_text(rows: Sequence[GridRow]) -> Iterator[Item]:
    head: Head | None = None
    body: list[TextRow] = []
    extent = Extent()
    in_packages = False
    for index, row in enumerate(rows):
        if row.is_head:
            found = _head(rows[index : index + 3], head)
            if found != head:
                yield from _lines(head, body)
                head, body = found, []
                yield head
            extent.is_open, in_packages = True, False
        elif not row.ruled:
            in_packages = False
            yield Prose(row.text)
        elif row.text.startswith("Paket Paketvoraussetzung"):
            in_packages, extent.is_open = True, False
        elif in_packages:
            name, expression, conditions = [*row.cells, "", ""][:3]
            for number, text in enumerate(conditions.split("\n")):
                first = ("", "") if number else (name, expression)
                yield PackageLine(row.page, *first, text)
        elif extent.is_open:
            if not _is_caption(row, rows[max(index - 2, 0) : index]):
                body += parse_row(row)
                extent.follow(body[-1].place)
        else:
            yield Prose(row.text)
    yield from _lines(head, body)


def _is_caption(row: GridRow, above: Sequence[GridRow]) -> bool:
    """A further row of the head. `Prüfidentifikator` alone may also be a segment's heading."""
    if not any(other.is_head for other in above):
        return False
    rest = row.text.removeprefix(_CAPTIONS[0])
    is_ids = rest != row.text and bool(re.fullmatch(r"(?: \d{5})+", rest))
    return is_ids or row.text.startswith(_CAPTIONS[1])


def _head(rows: Sequence[GridRow], previous: Head | None) -> Head:
    """The head that starts at the first row. A repeated one is often damaged, and not needed."""
    first = rows[0]
    captions = [row for row in rows[1:] if _is_caption(row, [first])]
    ids = list(dict.fromkeys(_ID.findall(" ".join(row.text for row in (first, *captions)))))
    cells = [cell for cell in first.cells[1:] if cell]
    texts = [cell for cell in cells if not cell.startswith(("Beschreibung", "Bedingung"))]
    parts = [[x for x in _ID.sub("", text).split("\n") if x.strip()] for text in texts]
    if previous:
        known = [column.id for column in previous.columns]
        is_same = (
            ids == known if ids else _letters(parts) == _letters([c.name for c in previous.columns])
        )
        if is_same or (not ids and all(known)):
            return previous
    if not parts or (ids and len(ids) != len(parts)):
        raise GuideError(f"page {first.page}: the head of a table is damaged: {first.text!r}")
    directions: Sequence[str] = ()
    for row in captions:
        if row.text.startswith(_CAPTIONS[1]):
            directions = [cell for cell in row.cells if cell][1:]
    has_direction = any(_CAPTIONS[1] in cell for cell in cells)
    columns = []
    for index, name in enumerate(parts):
        direction = directions[index].split("\n") if len(directions) == len(parts) else []
        if has_direction and len(name) > 1:
            start = next((n for n, line in enumerate(name) if n and re.search(r"\ban\b", line)), -1)
            name, direction = name[:start], name[start:]
        lines = tuple(part for line in name for part in _HYPHENATED.split(line.strip()))
        columns.append(ColumnHead(ids[index] if ids else "", lines, tuple(direction)))
    return Head(tuple(columns), first.page)


def _letters(names: Sequence[Sequence[str]]) -> list[str]:
    return [re.sub(r"\W", "", "".join(name)) for name in names]


def _lines(head: Head | None, body: list[TextRow]) -> Iterator[Item]:
    if head is None:
        return
    yield from align(body, [column.id for column in head.columns])
    place = ""
    for row in body:
        # Some converters repeat the element in front of each of its codes.
        is_repeated = row.place == place and bool(row.codes)
        place = row.place or place
        codes = _whole_codes(row.codes)
        columns = [_expressions(cell) if len(codes) > 1 else [cell] for cell in row.cells]
        if len(codes) > 1:
            yield from _match_codes(row, len(codes), columns)
        for number, (code, conditions) in enumerate(
            zip_longest(codes or [""], row.conditions, fillvalue="")
        ):
            yield Line(
                row.page,
                heading="" if number else row.heading,
                place="" if number or is_repeated else row.place,
                code=code,
                label="" if number else row.label,
                cells=tuple(texts[number] if number < len(texts) else "" for texts in columns),
                conditions=conditions,
            )


def _whole_codes(codes: list[str]) -> list[str]:
    is_wrapped = len(codes) == 2 and len(codes[0]) == _WRAPPED_CODE and len(codes[1]) <= 2
    return ["".join(codes)] if is_wrapped else codes


def _expressions(cell: str) -> list[str]:
    """The expressions in a cell beside several codes. An empty line is a code without one."""
    texts: list[str] = []
    for line in cell.split("\n") if cell else ():
        if line and texts and not STATUS.match(line):
            texts[-1] += " " + line
        else:
            texts.append(line)
    return texts


def _match_codes(row: TextRow, count: int, columns: list[list[str]]) -> Iterator[Doubt]:
    """Gives each use case an expression for each code, where the empty lines were lost."""
    sizes = [len(texts) for texts in columns if texts]
    if all(size == count for size in sizes):
        return
    if sum(sizes) == count and (max(sizes) > 1 or _ID.fullmatch(row.codes[0])):
        yield row.doubt("the codes were dealt to the use cases in order")
        before = 0
        for texts in columns:
            texts[:], before = [""] * before + texts, before + len(texts)
    elif all(size in (1, count) for size in sizes):
        if max(sizes) > 1:
            yield row.doubt("a single expression was taken for all of the codes")
        for texts in columns:
            texts *= count if len(texts) == 1 else 1
    else:
        yield row.doubt("it is unclear which codes the expressions are for", fatal=True)
