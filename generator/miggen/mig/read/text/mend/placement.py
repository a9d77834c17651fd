"""Gives displaced lines of the Anwendung column back to their elements and codes."""

import re

from miggen.documents.unwrap import join_lines
from miggen.mig.read.text.damaged_draft import ElementDraft, LayoutDraft, Usage
from miggen.mig.read.text.mend.code_values import Evidence, is_code_shaped
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import fits, readings
from miggen.mig.read.text.mend.phrases import UNUSED, wraps

_HYPHENATED = re.compile(r"[A-Z][A-Za-z]*-[A-Z][A-Za-z]+")
"""Short words like `E-Mail` and `MP-ID`."""


def is_torn(layout: LayoutDraft) -> bool:
    """Rows lost cells, or all of the Anwendung stands below the last of them."""
    simple = [element for element in layout.elements if not element.is_composite]
    if not all(element.is_whole for element in layout.elements):
        return True
    if any(usage.is_code is not None for element in simple for usage in element.usage):
        return False
    return len(simple) > 1 and not any(u.inline for element in simple for u in element.usage)


def place_usage(layout: LayoutDraft, evidence: list[Evidence], log: Log) -> None:
    """Deals the lines out in their order, so that most codes suit their element."""
    elements = layout.elements
    lines = [(holder, usage) for holder, e in enumerate(elements) for usage in e.usage]
    lines = [(holder, usage) for holder, usage in lines if not _is_scrap(usage, log)]
    # For each element: the best deal so far whose last line went to it.
    deals: dict[int, tuple[float, list[int]]] = {-1: (0.0, [])}
    for holder, usage in lines:
        longer = {}
        for target in [holder] if usage.inline else range(holder + 1):
            suitability = _suitability(usage, elements[target], evidence[target])
            options = [
                (score + suitability + _opening(last, target, usage), [*deal, target])
                for last, (score, deal) in deals.items()
                if last <= target
            ]
            if options:
                longer[target] = max(options)
        deals = longer
    for element in elements:
        element.usage = []
    for (holder, usage), target in zip(lines, max(deals.values())[1], strict=True):
        elements[target].usage.append(usage)
        if target != holder:
            log.repair(usage.line, f"{usage.text!r} belongs to {elements[target].id} (its codes)")


def _opening(last: int, target: int, usage: Usage) -> float:
    """A small bonus for a line that starts the next element's text, more if it reads like it."""
    if last == target:
        return 0
    return 0.5 if usage.text.endswith(":") else 0.3 if usage.text[0].isupper() else 0.1


def _suitability(usage: Usage, element: ElementDraft, evidence: Evidence) -> float:
    if UNUSED.match(usage.text):
        return 3 if element.status == "N" and not element.is_composite else -3
    if element.is_composite or element.status == "N":
        return -1
    token = usage.text.split()[0]
    if not is_code_shaped(token):
        return 0
    values = [value for value in readings(token) if fits(value, element.format)]
    if not values:
        return -2
    known = any(value in evidence.known for value in values)
    return known + 2 * any(value in evidence.in_examples for value in values)


def _is_scrap(usage: Usage, log: Log) -> bool:
    """What OCR makes of a column of statuses that it reads from top to bottom."""
    words = [word.strip("().,:") for word in usage.text.split()]
    has_word = any(len(w) > 2 and (w.isalpha() or is_code_shaped(w)) for w in words)
    has_word = has_word or any(_HYPHENATED.fullmatch(word) for word in words)
    is_scrap = not has_word and not any(len(word) > 7 or word.isdigit() for word in words)
    if is_scrap and not usage.bold:
        log.repair(usage.line, f"{usage.text!r} left out (scraps of a torn column)")
    return is_scrap and not usage.bold


def pair_torn_codes(element: ElementDraft, evidence: Evidence, log: Log) -> None:
    """Codes that stand one below the other, apart from their labels, pair with them in order."""
    lines = element.usage
    bare = [i for i, u in enumerate(lines) if is_code_shaped(u.text) and not u.text.isalpha()]
    bare = [index for index in bare if not lines[index].bold and not lines[index].italic]
    if not any(index + 1 in bare for index in bare):
        return
    known = evidence.known
    width = len(lines[bare[0]].text)

    def is_label(index: int) -> bool:
        first = lines[index].text.split()[0]
        return index not in bare and not (is_code_shaped(first) and len(first) == width)

    start, end = bare[0], bare[-1] + 1
    while end < len(lines) and is_label(end):
        end += 1
    labels = _joined([lines[index].text for index in range(start, end) if is_label(index)])
    if not labels or any(not is_label(i) and i not in bare for i in range(start, end)):
        return
    codes = [lines[index] for index in bare]
    first = codes[0].line
    if len(labels) == len(codes):
        log.repair(first, f"{len(codes)} codes paired with the labels beside them (their order)")
    else:
        labels = [next(iter(known.get(code.text, ())), code.text) for code in codes]
        log.doubt(
            first, f"{len(codes)} codes lost their labels; took those of clean guides, if any"
        )
    for code, label in zip(codes, labels, strict=True):
        code.value, code.text = code.text, label
    lines[start:end] = codes


def _joined(lines: list[str]) -> list[str]:
    labels: list[str] = []
    for index, line in enumerate(lines):
        opens_aside = "(" in line and line[0].isupper()
        if labels and not opens_aside and wraps(labels[-1], lines[index - 1], line):
            labels[-1] = join_lines([labels[-1], line])
        else:
            labels.append(line)
    return labels
