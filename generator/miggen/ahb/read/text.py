"""Reads the newer table form from Markdown or tab-separated text.

Converters keep the order of a row's cells, but add and drop empty ones at will. So each cell is
known by what it holds, and `align` works out which use case an expression belongs to.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from miggen.ahb.read.align import TextRow, align
from miggen.ahb.read.grid import GridRow
from miggen.ahb.read.lines import PLACE, STATUS, Column, Head, Item, Line, PackageLine, Prose
from miggen.errors import GuideError

_ID = re.compile(r"(?<!\d)\d{5}(?!\d)")
_PLACE_WORD = re.compile(r"SG\d+|[A-Z]{3}|\d{4,5}")
_TERMS = r"(?:[\s()∧∨⊻]|\[[\w. ]+\]|Muss|Soll|Kann|[MSKXOU](?!\w))+"
_EXPRESSION = re.compile(_TERMS)
_WORDING = re.compile(r"\[\d+\] ?[^\W\d_]{2}")
_CODE = re.compile(r"(?!ID\b)(?:[A-Z0-9][A-Z0-9_]*|[A-Z]?\d+(?:\.\d+)+[a-z]?|GABi-\S+)(?=\s|$)")
_HYPHENATED = re.compile(r"(?<=[a-zäöüß]-) ?(?=[a-zäöü])")
_CAPTIONS = ("Prüfidentifikator", "Kommunikation von")
_WRAPPED_CODE = 5
"""The column of codes holds this many characters, and the rest of a longer one wraps."""


def read_text(rows: Sequence[GridRow]) -> Iterator[Item]:
    head: Head | None = None
    body: list[TextRow] = []
    in_packages = in_table = False
    for index, row in enumerate(rows):
        if row.is_head:
            found = _head(rows[index : index + 3], head)
            if found != head:
                yield from _lines(head, body)
                head, body = found, []
                yield head
            in_table, in_packages = True, False
        elif not row.ruled:
            in_packages = False
            yield Prose(row.text)
        elif row.text.startswith("Paket Paketvoraussetzung"):
            in_packages, in_table = True, False
        elif in_packages:
            name, expression, conditions = [*row.cells, "", ""][:3]
            for number, text in enumerate(conditions.split("\n")):
                first = ("", "") if number else (name, expression)
                yield PackageLine(row.page, *first, text)
        elif in_table and head:
            if not _is_caption(row, rows[max(index - 2, 0) : index]):
                body.append(_parse(row))
                in_table = not _is_complete(body)
        else:
            yield Prose(row.text)
    yield from _lines(head, body)


def _is_complete(body: list[TextRow]) -> bool:
    has_envelope = any(row.place.startswith("UNB") for row in body[:3])
    return body[-1].place == ("UNZ 0020" if has_envelope else "UNT 0062")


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
        columns.append(Column(ids[index] if ids else "", lines, tuple(direction)))
    return Head(tuple(columns), first.page)


def _letters(names: Sequence[Sequence[str]]) -> list[str]:
    return [re.sub(r"\W", "", "".join(name)) for name in names]


def _parse(row: GridRow) -> TextRow:
    cells = list(row.cells)
    filled = [index for index, cell in enumerate(cells) if cell.strip()]
    words: list[str] = []
    heading = ""
    last = -1
    while filled and (more := _place_words(words, cells[filled[0]], filled[0])):
        words, last = more, filled.pop(0)
    if filled and not filled[0]:
        heading, last = " ".join(cells[0].split()), filled.pop(0)
        # The heading and the group below it, run together.
        if merged := re.fullmatch(r"(.+) (SG\d+)", heading):
            heading, words = merged[1], [merged[2]]
    parsed = TextRow(row.page, heading, " ".join(words))
    takes_text = not heading and (not words or (words[-1].isdigit() and len(words[-1]) == 4))
    descriptions: list[str] = []
    for position, index in enumerate(filled):
        text = cells[index]
        following = cells[filled[position + 1]] if position + 1 < len(filled) else ""
        if _WORDING.match(text) and not _EXPRESSION.fullmatch(text):
            parsed.conditions += text.split("\n")
        elif _is_expression(text, following, may_be_code=takes_text and not descriptions):
            parsed.values.append((index - last - 1, text))
        elif parsed.values or parsed.conditions:
            parsed.conditions += text.split("\n")
        else:
            descriptions.append(text)
            last = index
    if descriptions and not takes_text and re.search(r"\d{4}", " ".join(descriptions)):
        raise GuideError(
            f"page {row.page}: line {row.line} has run several rows together; "
            f"mend it with corrections: {row.text[:60]!r}"
        )
    parsed.codes, parsed.label = _codes(descriptions)
    if not (words or heading or parsed.codes or parsed.values) and filled[:1] == [1]:
        parsed.heading = parsed.label
    return parsed


def _place_words(words: list[str], cell: str, index: int) -> list[str]:
    """The place with one more cell, or nothing if that cell is not part of it."""
    more = list(dict.fromkeys([*words, *cell.split()]))
    if not all(map(_PLACE_WORD.fullmatch, cell.split())) or not PLACE.fullmatch(" ".join(more)):
        return []
    if words and words[-1].isdigit():
        return []
    # A code of three letters stands in the second cell too, but service segments start with UN.
    return more if words or index == 0 or re.match(r"UN[BHSTZ]\b|SG\d", cell) else []


def _is_expression(text: str, following: str, *, may_be_code: bool) -> bool:
    if not _EXPRESSION.fullmatch(text):
        return False
    # `S` and `K` are statuses, but also codes: then a label follows, or nothing at all.
    is_letter = len(text) == 1 and text != "X"
    return not (may_be_code and is_letter and not _EXPRESSION.fullmatch(following))


def _codes(descriptions: list[str]) -> tuple[list[str], str]:
    """The codes of a row, or else its label."""
    if not descriptions:
        return [], ""
    lines = [line for line in descriptions[0].split("\n") if line]
    label = " ".join(lines)
    if len(descriptions) > 1 and not any(" " in line for line in lines):
        return lines, ""
    first = _CODE.match(label)
    if not first or (first[0] == label and len(label) > 2):
        return [], label
    return [code[0] for line in lines if (code := _CODE.match(line))], ""


def _lines(head: Head | None, body: list[TextRow]) -> Iterator[Item]:
    if head is None:
        return
    yield from align(body, [column.id for column in head.columns])
    place = ""
    for row in body:
        # Some converters repeat the element in front of each of its codes.
        is_repeated = row.place == place and bool(row.codes)
        place = row.place or place
        codes, columns = _code_lines(row)
        if any(len(texts) != max(len(codes), 1) for texts in columns):
            text = f"{place}: the cells do not match the codes {' '.join(row.codes)}"
            raise GuideError(f"page {row.page}: {text}")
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


def _code_lines(row: TextRow) -> tuple[list[str], list[list[str]]]:
    """The codes of a row, and for each use case a cell for each of them."""
    codes = row.codes
    if len(codes) == 2 and len(codes[0]) == _WRAPPED_CODE and len(codes[1]) <= 2:
        codes = ["".join(codes)]
    if len(codes) <= 1:
        return codes, [[" ".join(cell.split())] for cell in row.cells]
    columns = []
    for cell in row.cells:
        texts: list[str] = []
        for line in cell.split("\n"):
            if line and texts and not STATUS.match(line):
                texts[-1] += " " + line
            else:
                texts.append(line)
        # One expression beside several codes is for each of them.
        columns.append(texts * len(codes) if len(texts) == 1 else texts)
    return codes, columns
