"""Reads the rows of a layout's element table."""

import re
from dataclasses import replace

from miggen.documents.text_lines import Line, Phrase
from miggen.documents.unwrap import join_lines
from miggen.mig.read.text.damaged_draft import ElementDraft, Usage
from miggen.mig.read.text.mend.knowledge import Knowledge
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import (
    format_of,
    likeness,
    readings,
    standard_status_of,
    status_of,
)

_ID = re.compile(r"[CS\d]\d{3}")
_IN_IDS = str.maketrans("$§sc¢€bOo", "SSSCCC500")
_BORDERS = ("|", "[")


def element_row(
    line: Line, page: int | None, knowledge: Knowledge, log: Log
) -> ElementDraft | None:
    """The element that starts on this line, with whatever cells the line still has."""
    tokens = line.text.split()
    id = _id(tokens[0], knowledge)
    if not id or line.phrases[0].is_code:
        return None
    element = ElementDraft(id, line.number, page, component=line.indented, ruled=line.ruled)
    start, end = _composite(element, tokens) if element.is_composite else _simple(element, tokens)
    if start == end and not _starts_torn_row(id, " ".join(tokens[1:]), knowledge):
        return None
    log.mended(line.number, "ID", tokens[0], id, "known element")
    cells = (element.standard_status, element.standard_format, element.status, element.format)
    as_read = " ".join(token for token in tokens[start:end] if token not in _BORDERS)
    log.mended(line.number, "cells", as_read, " ".join(filter(None, cells)), "lookalike")
    element.name = join_lines([phrase.text for phrase in _between(line, 1, start)])
    element.usage = usage_of(_between(line, end, len(tokens)), line, page)
    for usage in element.usage:
        usage.inline = True
    return element


def usage_of(phrases: list[Phrase], line: Line, page: int | None) -> list[Usage]:
    """A code alone in its cell belongs with the label in the next."""
    usages: list[Usage] = []
    for index, phrase in enumerate(phrases):
        before = phrases[index - 1]
        fills_cell = index == 1 or (index > 1 and phrases[index - 2].cell != before.cell)
        if fills_cell and before.cell != phrase.cell and " " not in before.text:
            text = f"{before.text} {phrase.text}"
            bold = len(before.text) + (phrase.bold + 1 if phrase.bold else 0)
            usages[-1] = Usage(text, line.number, page, bold)
        elif re.search(r"\w", phrase.text):
            usage = Usage(phrase.text, line.number, page, phrase.bold, phrase.italic)
            usage.is_code = phrase.is_code
            usage.columns = line.columns if len(phrases) == 1 else ()
            usages.append(usage)
    return usages


def _starts_torn_row(id: str, rest: str, knowledge: Knowledge) -> bool:
    """Without statuses, an ID needs its known name: a remark may start with a year."""
    return any(
        likeness(rest[: len(name)], name[: len(rest)]) > 0.7 for name in knowledge.element(id).names
    )


def _id(token: str, knowledge: Knowledge) -> str:
    token = token.strip(".,:;'‘’|=—-")
    if _ID.fullmatch(token) and (token in knowledge.elements or token[0] not in "58"):
        return token
    if not 4 <= len(token) <= 5 or not any(map(str.isdigit, token)):
        return ""
    spelt = {token.translate(_IN_IDS), re.sub("^[58]", "S", token.translate(_IN_IDS))}
    ids = sorted({id for text in spelt for id in readings(text) if _ID.fullmatch(id)})
    known = [id for id in ids if id in knowledge.elements]
    if len(known) == 1:
        return known[0]
    return token.translate(_IN_IDS) if _ID.fullmatch(token.translate(_IN_IDS)) else ""


def _simple(element: ElementDraft, tokens: list[str]) -> tuple[int, int]:
    """Fills in statuses and formats, and returns the tokens that they took."""
    start = next((i for i in range(1, len(tokens)) if format_of(tokens[i])), None)
    if start is None:
        return len(tokens), len(tokens)
    end = _past_borders(tokens, start + 1)
    element.standard_format = format_of(tokens[start])
    if start > 1 and standard_status_of(tokens[start - 1]):
        start -= 1
        element.standard_status = standard_status_of(tokens[start])
    following = [*tokens[end:], "", ""]
    if following[0] == "N" or (status_of(following[0]) and format_of(following[1])):
        element.status, element.format = status_of(following[0]), format_of(following[1])
        end += 2 if element.format else 1
    elif format_of(following[0]):
        element.format = format_of(following[0])
        end += 1
    elif following[0].isalpha() and status_of(following[0]) and element.ruled:
        element.status = status_of(following[0])
        end += 1
    return start, _past_borders(tokens, end)


def _composite(element: ElementDraft, tokens: list[str]) -> tuple[int, int]:
    marks = [i for i in range(1, len(tokens)) if status_of(tokens[i])]
    if not marks:
        return len(tokens), len(tokens)
    for start in marks:
        second = _past_borders(tokens, start + 1)
        if second in marks and standard_status_of(tokens[start]):
            element.standard_status = standard_status_of(tokens[start])
            element.status = status_of(tokens[second])
            return start, _past_borders(tokens, second + 1)
    lone = tokens[marks[0]]
    if status_of(lone) in "MC":
        element.standard_status = status_of(lone)
    else:
        element.status = status_of(lone)
    return marks[0], marks[0] + 1


def _past_borders(tokens: list[str], index: int) -> int:
    return index + (index < len(tokens) and tokens[index] in _BORDERS)


def _between(line: Line, start: int, end: int) -> list[Phrase]:
    """The line's phrases, cut down to its tokens from `start` up to `end`."""
    phrases = []
    offset = 0
    for phrase in line.phrases:
        words = phrase.text.split()
        kept = words[max(start - offset, 0) : max(end - offset, 0)]
        if kept:
            bold = phrase.bold if start <= offset else 0
            phrases.append(replace(phrase, text=" ".join(kept), bold=bold))
        offset += len(words)
    return phrases
