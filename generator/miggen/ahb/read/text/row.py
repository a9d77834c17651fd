"""Takes apart one row of a converted table, knowing each cell by what it holds."""

import re
from dataclasses import dataclass, field

from miggen.ahb.cell_expression import with_usual_case
from miggen.ahb.read.text.grid import GridRow
from miggen.ahb.rows import PLACE, Doubt

CAPTIONS = re.compile(r"(?:\s*(?:Kommunikation von|Prüfidentifikator))+")

_PLACE_WORD = re.compile(r"SG\d+|[A-Z]{3}|\d{4,5}")
_EXPRESSION = re.compile(r"(?:[\s()∧∨⊻^*]|\[[\w. ]+\]|Muss|Soll|Kann|[MSKXOUV](?!\w))+")
_DAMAGED_EXPRESSION = re.compile(r"(?:Muss|Soll|Kann|[MSKXOU])\s*[(\[]")
_WORDING = re.compile(r"\[\d+\] ?[^\W\d_]{2}")
_CODE = re.compile(r"(?!ID\b)(?:[A-Z0-9][A-Z0-9_]*|[A-Z]?\d+(?:\.\d+)+[a-z]?|GABi-\S+)(?=\s|$)")


@dataclass(slots=True)
class TextRow:
    """One row of a converted table, sorted into place, codes, expressions and conditions."""

    page: int
    line: int
    heading: str = ""
    place: str = ""
    codes: list[str] = field(default_factory=list)
    """The first is empty if the element has a line of its own above its codes."""
    label: str = ""
    values: list[tuple[int, str]] = field(default_factory=list)
    """The expressions, each with the number of cells between it and the description."""
    conditions: list[str] = field(default_factory=list)
    cells: list[str] = field(default_factory=list)
    """What `align` makes of the values: one for each use case."""
    is_damaged: bool = False

    @property
    def kind(self) -> str:
        last = self.place.rpartition(" ")[2]
        if self.codes:
            return "code"
        if not last:
            return "heading" if self.heading else "rest"
        if last.startswith("SG"):
            return "group"
        return "element" if last.isdigit() and len(last) == 4 else "segment"

    @property
    def users(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if cell]

    def put(self, columns: list[int], count: int) -> None:
        texts = dict(zip(columns, (text for _, text in self.values), strict=False))
        self.cells = [texts.get(index, "") for index in range(count)]

    def doubt(self, text: str, *, fatal: bool = False) -> Doubt:
        name = " ".join(filter(None, (self.place, *self.codes))) or self.heading or self.label
        return Doubt(self.page, f"line {self.line}, {name[:40]}: {text}", fatal)


def parse_row(row: GridRow) -> list[TextRow]:
    """One row, or two where a group and its segment were run together."""
    parsed = TextRow(row.page, row.line)
    filled = [(index, cell) for index, cell in enumerate(row.cells) if cell.strip()]
    words: list[str] = []
    last = -1
    group = ""
    if filled and not filled[0][0] and not _place_words([], filled[0][1], 0):
        last, first = filled.pop(0)
        parsed.heading, group, words = _heading(first)
    while (
        filled and not parsed.heading and (more := _place_words(words, filled[0][1], filled[0][0]))
    ):
        words, (last, _) = more, filled.pop(0)
    parsed.place = " ".join(words)

    filled = [(index, _in_usual_case(cell)) for index, cell in filled]
    takes_text = parsed.kind in ("element", "rest")
    descriptions: list[str] = []
    for position, (index, text) in enumerate(filled):
        following = filled[position + 1][1] if position + 1 < len(filled) else ""
        if _is_expression(text, following, may_be_code=takes_text and not descriptions):
            parsed.values.append((index - last - 1, text.replace("*", "")))
        elif parsed.values or parsed.conditions or _WORDING.match(text):
            parsed.conditions += text.split("\n")
        else:
            descriptions.append(text)
            last = index
    if descriptions and not takes_text:
        parsed.is_damaged = any(char.isdigit() for text in descriptions for char in text)
    elif descriptions:
        parsed.codes, parsed.label = _codes(descriptions, row.bold)
        if parsed.kind == "rest" and not parsed.values and last == 1:
            parsed.heading = " ".join(descriptions[0].split())
    return _with_group(parsed, group)


def _in_usual_case(cell: str) -> str:
    """Only a cell that is an expression throughout is changed."""
    usual = with_usual_case(cell)
    return usual if _EXPRESSION.fullmatch(usual) else cell


def _heading(cell: str) -> tuple[str, str, list[str]]:
    """The heading, and the group and the place that may have run into it."""
    found = re.fullmatch(
        r"(?P<heading>.+?)(?: (?P<group>SG\d+))?"
        r"(?: (?P<place>(?:SG\d+ [A-Z]{3}(?: \d{5})?|[A-Z]{3} \d{5})))?",
        " ".join(cell.split()),
    )
    assert found is not None
    if found["place"]:
        return found["heading"], found["group"] or "", found["place"].split()
    return found["heading"], "", [found["group"]] if found["group"] else []


def _with_group(segment: TextRow, group: str) -> list[TextRow]:
    """Splits a row that holds a group's status above its segment's plain Muss into two rows."""
    statuses = [(gap, text.rpartition("\n")) for gap, text in segment.values]
    if not (group and statuses and all(above and own == "Muss" for _, (above, _, own) in statuses)):
        return [segment]
    values = [(gap, above) for gap, (above, _, _) in statuses]
    first = TextRow(segment.page, segment.line, segment.heading, group, values=values)
    first.conditions, segment.conditions = segment.conditions, []
    segment.heading, segment.values = "", [(gap, "Muss") for gap, _ in values]
    return [first, segment]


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
        return not may_be_code and bool(_DAMAGED_EXPRESSION.match(text))
    # `S` and `X` are statuses, but also codes: then a label follows, or nothing at all.
    if may_be_code and len(text) == 1 and not _EXPRESSION.fullmatch(following):
        return text == "X" and (not following or bool(_WORDING.match(following)))
    return True


def _codes(descriptions: list[str], bold: frozenset[str]) -> tuple[list[str], str]:
    """The codes of a row, and the element's name if it is there."""
    # The captions of the head fall into the first row below it.
    lines = [x for x in descriptions[0].split("\n") if x and not CAPTIONS.fullmatch(x)]
    if len(descriptions) > 1 and not any(" " in line for line in lines):
        return lines, ""
    codes = [found[0] if (found := _CODE.match(line)) else "" for line in lines]
    if any(code in bold for code in codes):
        codes = [code if code in bold else "" for code in codes]
    elif not any(codes[:1]) or (lines == codes[:1] and len(codes[0]) > 2):
        return [], " ".join(lines)
    start = next(index for index, code in enumerate(codes) if code)
    return [""] * bool(start) + list(filter(None, codes)), " ".join(lines[:start])
