"""Reads the older table form, which has a row for each segment and unnumbered conditions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from miggen.ahb.cell_expression import with_usual_case
from miggen.ahb.draft import Draft, DraftTable, Wording
from miggen.ahb.model import Row, Table, UseCase
from miggen.ahb.read.text.grid import SUPERSCRIPTS, GridRow
from miggen.ahb.rows import STATUS
from miggen.errors import GuideError

_PLACE = re.compile(
    r"""
    (?:(?P<group>SG\d+)[ -]?)?
    (?P<tags>[A-Z]{3}(?:-[A-Z]{3})*)
    (?P<qualifier>\+[A-Z0-9+:]*(?:[,/]\ ?[A-Z0-9]+)*)?
    (?:\ \(?(?P<ordinal>erstes|zweites|drittes|viertes|fünftes|\d\.)?\ ?
       (?:DE(?P<element>\d{4})|(?P<composite>[CS]\d{3})(?P<more>.+ff\.)?)\)?)?
    """,
    re.VERBOSE,
)
_ORDINALS = ("erstes", "zweites", "drittes", "viertes", "fünftes")
_CODE = re.compile(r"[A-Z0-9][A-Z0-9_]{0,16}")
_MARK = re.compile(f"([{SUPERSCRIPTS}])")
_CITATION = re.compile(r"Bedingung (\d+)\b")
_REQUIREMENT = re.compile(r"(?:wenn|falls|sofern|bei|nur|außer|ggf)\b", re.IGNORECASE)
_FIRST_REQUIREMENT, _FIRST_HINT = 401, 801


def is_outline(rows: Sequence[GridRow]) -> bool:
    """The newer layout has a row for each element of UNH; the older one names qualifiers."""
    places = [_PLACE.fullmatch(row.cells[0]) for row in rows if row.ruled]
    return any(place and place["qualifier"] for place in places) and not any(
        row.ruled and row.text.startswith("UNH 0065") for row in rows
    )


@dataclass(slots=True)
class _Entry:
    page: int
    place: str
    description: str
    cells: list[str]
    conditions: str


def read_outline(rows: Sequence[GridRow]) -> Draft:
    draft = Draft()
    numbering = _Numbering()
    for use_cases, entries in _overviews(rows):
        table = Table(use_cases=use_cases, outline=True, rows=tuple(_rows(entries, numbering)))
        draft.tables.append(DraftTable(table, numbering.wordings))
    return draft


def _overviews(rows: Sequence[GridRow]) -> Iterator[tuple[tuple[UseCase, ...], list[_Entry]]]:
    tables: list[tuple[list[str], list[str], list[_Entry]]] = []
    in_table = False
    for row in rows:
        texts = [" ".join(cell.split()) for cell in row.cells]
        in_table = row.is_head or (in_table and row.ruled)
        if row.is_head:
            if not tables or _letters(tables[-1][0]) != _letters(texts[2:-1]):
                tables.append((texts[2:-1], [""] * len(texts[2:-1]), []))
        elif in_table:
            names, directions, entries = tables[-1]
            if len(texts) > len(names) + 3:
                raise GuideError(f"page {row.page}: {row.text[:60]!r} has more cells than the head")
            texts += [""] * (len(names) + 3 - len(texts))
            place, description, *cells, conditions = [
                "" if not text.strip("-–") else text for text in texts
            ]
            if not place and description.startswith("Kommunikation von"):
                directions[:] = cells
            elif not place and description.startswith(("Prozessidentifikation", "Prüfident")):
                continue
            elif entries and not (place or description or any(cells)):
                entries[-1].conditions += " " + conditions
            else:
                cells = list(map(with_usual_case, cells))
                entries.append(_Entry(row.page, place, description, cells, conditions))
    for names, directions, entries in tables:
        pairs = zip(names, directions, strict=True)
        yield tuple(UseCase(name=name, direction=direction) for name, direction in pairs), entries


def _letters(names: list[str]) -> list[str]:
    return [re.sub(r"\W", "", name) for name in names]


def _rows(entries: list[_Entry], numbering: "_Numbering") -> Iterator[Row]:
    segment: tuple[str | None, ...] = ()
    element, occurrence = "", None
    for entry, below in zip_longest(entries, entries[1:]):
        page = entry.page
        if not entry.place:
            code = entry.description.partition(" ")[0]
            if not segment or not _CODE.fullmatch(code):
                raise GuideError(f"page {page}: {entry.description!r} is no segment and no code")
            cells = numbering.expressions(entry, entry.cells)
            yield Row(page=page, element=element, occurrence=occurrence, code=code, cells=cells)
            continue
        place = _PLACE.fullmatch(entry.place)
        if place is None:
            raise GuideError(f"page {page}: {entry.place!r} names no segment")
        element = "" if place["more"] else place["element"] or place["composite"] or ""
        occurrence = _occurrence(place["ordinal"])
        # A code in place of a status says that the segment must be there, with that code.
        codes = [c if _CODE.fullmatch(c) and not STATUS.match(c) else "" for c in entry.cells]
        statuses = ["Muss" if code else cell for code, cell in zip(codes, entry.cells, strict=True)]
        cells = numbering.expressions(entry, statuses)
        goes_on = bool(element) and segment == place.group("group", "tags", "qualifier")
        segment = place.group("group", "tags", "qualifier")
        if not goes_on:
            for tag in place["tags"].split("-"):
                yield Row(
                    page=page,
                    group=place["group"] or "",
                    tag=tag,
                    qualifier=re.sub("[,/] ?", "/", place["qualifier"] or "").rstrip("+"),
                    name=entry.description,
                    cells=cells,
                )
            cells = tuple("X" if cell else "" for cell in cells)
        if element and not any(codes) and (goes_on or below is None or below.place):
            yield Row(page=page, element=element, occurrence=occurrence, cells=cells)
        for code in dict.fromkeys(filter(None, codes)):
            cells = tuple("X" if other == code else "" for other in codes)
            yield Row(page=page, element=element, occurrence=occurrence, code=code, cells=cells)


def _occurrence(ordinal: str | None) -> int | None:
    if ordinal is None:
        return None
    return _ORDINALS.index(ordinal) + 1 if ordinal in _ORDINALS else int(ordinal[0])


class _Numbering:
    """Numbers the worded conditions, so that cells can cite them as the newer layout does."""

    def __init__(self) -> None:
        self.wordings: list[Wording] = []

    def expressions(self, entry: _Entry, statuses: list[str]) -> tuple[str, ...]:
        """Text before the first footnote mark holds for all cells, the rest for the marked."""
        common, *marked = _MARK.split(entry.conditions)
        notes = dict(zip(marked[::2], marked[1::2], strict=True))
        cells = []
        for status in statuses:
            texts = [common, *(notes.get(mark, "") for mark in _MARK.findall(status))]
            numbers = [n for text in texts if status for n in self._numbers(text, entry.page)]
            terms = " ∧ ".join(f"[{number}]" for number in numbers)
            cells.append(f"{_MARK.sub('', status).strip()} {terms}".strip())
        return tuple(cells)

    def _numbers(self, text: str, page: int) -> Iterator[int]:
        for part in re.split(r"(?=Hinweis:)", text):
            part = part.strip()
            if citation := _CITATION.match(part):
                yield int(citation[1])
                part = part[citation.end() :].strip(" ,.")
            if part:
                yield self._number(part, page)

    def _number(self, text: str, page: int) -> int:
        for wording in self.wordings:
            if wording.text.lower() == text.lower():
                return wording.number
        first = _FIRST_REQUIREMENT if _REQUIREMENT.match(text) else _FIRST_HINT
        taken = {wording.number for wording in self.wordings}
        number = next((n for n in range(first, first + 99) if n not in taken), None)
        if number is None:
            raise GuideError(f"page {page}: more than 99 different conditions have no number")
        self.wordings.append(Wording(number, text, page, unnumbered=True))
        return number
