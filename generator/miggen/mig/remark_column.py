"""What the free text in the column Anwendung / Bemerkung says about a data element."""

import re
from collections.abc import Sequence, Set

from miggen.documents.unwrap import join_lines
from miggen.mig.draft import DraftElement

_FULL_LINE = 50
"""A line of the column holds at least this many characters before it wraps."""
_LONGEST_LABEL = 60
_UNUSED = "Nicht benutzt"

_NO_LABEL = re.compile(
    r"[.:!;,]$ | [.:!]\s | = | ^[\W\d] | ^ISO\b | ^[CYJMDTHSZ]{4,}$"
    r"| ^(Hinweis|Beispiel|Nur|Hier|Wenn|Falls|Siehe|Identisch)\b"
    r"| \b(ist|sind|wird|werden|wurde|muss|müssen|kann|können|darf|dürfen|soll|sollen|hat|dient"
    r"|enthält|entspricht|gibt|gilt|erfolgt|vergeben|benutzt|identisch|siehe|wenn|falls)\b",
    re.VERBOSE,
)
_PLACEHOLDER = re.compile(r"Beispielcode|Platzhalter", re.IGNORECASE)
_OUTSIDE_LIST = re.compile(r"Code-?liste", re.IGNORECASE)
_OUTSIDE_CODE = re.compile(r"\bISO[ -]?\d{4}|Code des Prüfschritts")
"""These point to an outside list only where the guide has not picked codes from it."""


def describe(element: DraftElement, paragraphs: Sequence[str]) -> None:
    """Sets label, remark and `open_codes` from the paragraphs above the element's codes."""
    paragraphs = [text for text in paragraphs if text.replace(_UNUSED, "").strip()]
    element.remark = "\n".join(paragraphs)
    if element.status == "N":
        return
    # Where there is both, the explanation comes first and the label last.
    element.label = next(filter(_is_label, reversed(paragraphs)), "")
    element.open_codes = _has_open_codes(element)


def _has_open_codes(element: DraftElement) -> bool:
    if not element.codes:
        return bool(_OUTSIDE_LIST.search(element.remark) or _OUTSIDE_CODE.search(element.remark))
    # A remark that names another data element speaks of that one's list.
    others = set(re.findall(r"DE ?(\d{4})", element.remark)) - {element.id}
    if _OUTSIDE_LIST.search(element.remark) and not others:
        return True
    return any(_PLACEHOLDER.search(code.label) for code in element.codes)


def paragraphs_of(lines: Sequence[str], known: Set[str]) -> list[str]:
    """Joins printed lines into paragraphs.

    A paragraph ends where the next word would still have fitted on the line.
    """
    paragraphs: list[list[str]] = []
    previous = ""
    for line in lines:
        if not previous or _starts_paragraph(previous, line):
            paragraphs.append([])
        paragraphs[-1].append(line)
        previous = line
    return [join_lines(paragraph, known) for paragraph in paragraphs]


def _starts_paragraph(previous: str, line: str) -> bool:
    if line[0].islower() or previous.endswith((",", "-", "/")):
        return False
    last_word = previous.rpartition(" ")[2]
    if last_word.isalpha() and last_word.islower() and len(last_word) <= 5:
        return False
    first_word = re.split("[ /-]", line)[0]
    ends_sentence = previous.endswith((".", "!")) and len(last_word) > 5
    return ends_sentence or len(previous) + 1 + len(first_word) <= _FULL_LINE


def _is_label(text: str) -> bool:
    if len(text) > _LONGEST_LABEL or len(text.split()) > 7:
        return False
    return any(map(str.isupper, text)) and not _NO_LABEL.search(text)
