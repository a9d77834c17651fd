"""Finds the two tables of the Anwendungsübersicht by their headings, and reads their rows."""

import re
from collections.abc import Iterator, Mapping, Sequence

from miggen.documents.xlsx_sheets import Sheet
from miggen.errors import GuideError
from miggen.overview.model import Reference, Step

_STEP_COLUMNS = {
    "number": "lfd|laufende",
    "use_case": "prüfid|pid$",
    "name": "beschreibung",
    "reacts_to": "(reaktion|antwort)auf",
    "process": "prozessbeschreibung",
    "chapter": "(prozessschritt.*)?kapitel",
    "diagram": "bezeichnung.*sequenzdiagramm",
    "step": "prozessschritt.*sequenzdiagramm",
    "sender": "kommunikationvon",
    "recipient": "kommunikationan",
    "to_object": "zuordnungzu.*objekt",
    "to_transaction": "zuordnungzu.*geschäftsvorfall",
    "Strom": "(sparte)?strom",
    "Gas": "(sparte)?gas",
    "trees": ".*(ebd|entscheidungsbaum)",
    "unread": "ahb|aktion|erweiterte|objekteigenschaft|übertragungsweg|api|fu(ß|ss)note",
}
"""A pattern for the start of each heading, of which only the letters count, in lower case."""
_OPTIONAL = ("number", "trees", "unread")
_REFERENCE_COLUMNS = {
    "key": "tupelkenn",
    "places": "segmentangabe",
    "message_type": "nachrichtentyp",
    "unread": "tupel$|bezeichnung",
}
_NOTHING = re.compile(r"[-–—\s]*")
_NUMBER = re.compile(r"\b\d{5}\b")
_KEY = re.compile(r"Z[GO]-[A-Z]\d+")
_TREE = re.compile(r"\b(?:E|GS?|S)_\d+")


def read_steps(sheets: Sequence[Sheet], warnings: list[str]) -> list[Step]:
    """Reads a step from each row. Its error names all rows with a malformed Prüfidentifikator."""
    steps, problems = [], []
    for place, cells in _rows(sheets, _STEP_COLUMNS, "process steps", warnings):
        use_case, reaction = cells["use_case"], cells["reacts_to"]
        if not (use_case or cells["sender"] or cells["recipient"]):
            warnings.append(f"{place} is left out: it has no Prüfidentifikator and no roles")
        elif use_case and not _NUMBER.fullmatch(use_case):
            problems.append(f"{place}: expected a Prüfidentifikator, found {use_case!r}")
        else:
            steps.append(_step(cells))
            # An x marks a request. A web API reacts to another, which is named by its path.
            if use_case and _NUMBER.sub("", reaction).strip(" ,;/xX"):
                warnings.append(f"{place}: 'Reaktion auf' has more than numbers: {reaction!r}")
    if problems:
        raise GuideError(*problems)
    return steps


def _step(cells: Mapping[str, str]) -> Step:
    def all_in(column: str, pattern: re.Pattern[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(pattern.findall(cells.get(column, ""))))

    return Step(
        number=cells.get("number", ""),
        use_case=cells["use_case"],
        name=cells["name"],
        process=cells["process"],
        chapter=cells["chapter"],
        diagram=cells["diagram"],
        step=cells["step"],
        sender=cells["sender"],
        recipient=cells["recipient"],
        sectors=tuple(sector for sector in ("Strom", "Gas") if cells[sector]),
        reacts_to=all_in("reacts_to", _NUMBER),
        to_transaction=all_in("to_transaction", _KEY),
        to_object=all_in("to_object", _KEY),
        trees=all_in("trees", _TREE),
    )


def read_references(sheets: Sequence[Sheet], warnings: list[str]) -> list[Reference]:
    references = []
    for place, cells in _rows(sheets, _REFERENCE_COLUMNS, "tuples", warnings):
        if not _KEY.fullmatch(key := cells["key"]):
            warnings.append(f"{place} is left out: expected a key like ZG-T1, found {key!r}")
            continue
        places = re.split(r" ?, ?|(?<=DE\d{4}) ", cells["places"])
        message_type = cells["message_type"]
        references.append(
            Reference(key=key, places=tuple(filter(None, places)), message_type=message_type)
        )
    return references


def _rows(
    sheets: Sequence[Sheet], columns: Mapping[str, str], called: str, warnings: list[str]
) -> Iterator[tuple[str, dict[str, str]]]:
    """Yields the place and the cells of each row under a head that has most of these columns."""
    has_rows = False
    for sheet in sheets:
        names: list[str] = []
        for number, row in enumerate(sheet.rows, 1):
            place = f"sheet {sheet.name!r}, row {number}"
            texts = ["" if _NOTHING.fullmatch(cell) else " ".join(cell.split()) for cell in row]
            if head := _head(texts, columns, place, warnings):
                names = head
            elif names and any(texts):
                has_rows = True
                yield place, dict.fromkeys(names, "") | dict(zip(names, texts, strict=False))
    if not has_rows:
        raise GuideError(f"no sheet has the table of {called}")


def _head(
    texts: Sequence[str], columns: Mapping[str, str], place: str, warnings: list[str]
) -> list[str]:
    """Returns our name for each column, or nothing if the row is not a head."""

    def name_of(heading: str) -> str:
        letters = "".join(filter(str.isalpha, heading.lower()))
        return next((name for name in columns if re.match(columns[name], letters)), "")

    needed = [name for name in columns if name not in _OPTIONAL]
    if any(text.isdigit() for text in texts):
        return []
    names = [name_of(text) for text in texts]
    lacking = [name for name in needed if name not in names]
    if 2 * len(lacking) >= len(needed):
        return []
    if unclear := lacking or [name for name in needed if names.count(name) > 1]:
        found = ", ".join(map(repr, filter(None, texts)))
        raise GuideError(f"{place}: expected one column for {', '.join(unclear)}, found {found}")
    unknown = (text for text, name in zip(texts, names, strict=True) if text and not name)
    warnings += [f"{place}: the column {text!r} is unknown, and is not read" for text in unknown]
    return names
