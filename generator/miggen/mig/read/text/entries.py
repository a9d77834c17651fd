"""Reads the lines of the Nachrichtenstruktur, and their repetitions above each layout."""

import re
from collections.abc import Collection

from miggen.documents.text_lines import Line
from miggen.documents.unwrap import join_lines
from miggen.mig.read.text.damaged_draft import EntryDraft
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import is_smudge, status_of

_GROUP = re.compile(r"[S$§][GC6](\d{1,2}|[il]\d?|S)([A-Za-z.]?)")
_DIGITS = str.maketrans("ilS", "115")
_TAG = re.compile(r"[A-Za-z][A-Za-z™1]{1,4}")
_BRACKET = re.compile(r"[A-Za-z]?\W*")
"""What is left of the lines that enclose a group."""


def structure_entry(
    line: Line, page: int | None, tags: Collection[str], log: Log
) -> EntryDraft | None:
    tokens = line.text.split()
    while tokens and _BRACKET.fullmatch(tokens[0]):
        del tokens[0]
    found = _start(tokens, line, page, tags)
    if not found:
        return None
    entry, rest = found
    statuses: list[str] = []
    while rest and len(statuses) < 2 and _is_status(rest[0]) and (statuses or rest[0] != "0"):
        statuses.append(rest.pop(0))
    numbers: list[str] = []
    while rest and rest[0].isdigit() and (len(numbers) < 3 or rest[0] == numbers[-1]):
        numbers.append(rest.pop(0))
    if not entry.counter and (len(statuses) < 2 or len(numbers) < 2):
        return None
    if len(statuses) == 2:
        entry.standard_status = _standard_status(statuses[0])
        entry.status = status_of(statuses[1])
        cells = f"{entry.standard_status} {entry.status or statuses[1]}"
        log.mended(line.number, "statuses", " ".join(statuses), cells, "lookalike")
    if entry.tag not in tokens:
        log.repair(line.number, f"a damaged tag read as {entry.tag!r} (lookalike)")
    if len(numbers) >= 3:
        entry.standard_max, entry.max, entry.level = numbers[:3]
    else:
        entry.loose_numbers = tuple(numbers)
    entry.name = _name(rest, line)
    return entry


def head_entry(line: Line, page: int | None, tags: Collection[str]) -> EntryDraft | None:
    """Reads `C 9 D 1 2`, and `D 1 2` in guides that leave the standard's columns out."""
    found = _start(line.text.split(), line, page, tags)
    if not found:
        return None
    entry, rest = found
    if len(rest) == 1 and status_of(rest[0]) and entry.counter:
        return entry
    if len(rest) < 2 or not _is_status(rest[0]) or not rest[1].isdigit():
        return None
    first, repeats, *rest = rest
    if len(rest) > 1 and _is_status(rest[0]) and rest[1].isdigit():
        entry.standard_status, entry.standard_max = _standard_status(first), repeats
        entry.status, number, *rest = status_of(rest[0]), *rest[1:]
        if rest and rest[0].isdigit():
            entry.max, entry.level = number, rest.pop(0)
        else:
            entry.loose_numbers = (number,)
    elif rest and rest[0].isdigit():
        entry.status, entry.max, entry.level = status_of(first), repeats, rest.pop(0)
    entry.name = _name(rest, line)
    return entry


def _is_status(token: str) -> bool:
    return bool(status_of(token)) or is_smudge(token)


def _standard_status(token: str) -> str:
    """The standard knows M and C only, and M does not smudge."""
    return "M" if "M" in token else "C"


def _start(
    tokens: list[str], line: Line, page: int | None, tags: Collection[str]
) -> tuple[EntryDraft, list[str]] | None:
    """Zähler, Nr and Bez, and the tokens after them. OCR reads `UNH` in bold as `U N H`."""
    for index, token in enumerate(tokens[:4]):
        group = _GROUP.fullmatch(token)
        width = next((n for n in (3, 2) if _spells_tag(tokens[index : index + n], tags)), 1)
        tag = _group_tag(group) if group else "".join(tokens[index : index + width])
        is_counter = token.islower() and (index == 0 or len(token) != 3)
        if group or (_TAG.fullmatch(tag) and not is_counter and not status_of(tag)):
            entry = EntryDraft(line.number, page, tag)
            before = tokens[:index]
            if index == 1 and not group and re.fullmatch(r"\d{3}0[1-9]\d{0,2}", tokens[0]):
                before = [tokens[0][:4], tokens[0][4:]]
            if any(len(cell) > 5 and cell.isalnum() for cell in before):
                return None
            if before and re.fullmatch(r"\d{4}", before[0]):
                entry.counter = before.pop(0)
            numbers = [cell for cell in before if cell.isdigit()]
            if numbers and not group:
                entry.nr = str(int(numbers[-1]))
            rest = tokens[index + width :]
            return entry, ["1" if cell in ("i", "l") else cell for cell in rest[:5]] + rest[5:]
    return None


def _group_tag(group: re.Match[str]) -> str:
    """The tag `SGn`. OCR may add a letter: O after one digit is a 0, any other is dropped."""
    return f"SG{group[1].translate(_DIGITS)}{'0' * (len(group[1]) == 1 and group[2] == 'O')}"


def _spells_tag(tokens: list[str], tags: Collection[str]) -> bool:
    joined = "".join(tokens)
    return joined in tags or (len(tokens) == len(joined) == 3 and joined.isalpha())


def _name(tokens: list[str], line: Line) -> str:
    while tokens and not re.search(r"\w", tokens[0]) and tokens[0] != "§":
        tokens = tokens[1:]
    last_cell = [p.text for p in line.phrases if p.cell == line.phrases[-1].cell]
    is_whole_cell = " ".join(last_cell).split() == tokens
    return join_lines(last_cell) if is_whole_cell else " ".join(tokens)
