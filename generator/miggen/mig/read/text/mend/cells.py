"""Puts the names, statuses and formats of an element table back in their rows."""

import re
from collections import Counter
from itertools import takewhile

from miggen.documents.unwrap import join_lines
from miggen.mig.read.text.damaged_draft import ElementDraft, LayoutDraft, Usage
from miggen.mig.read.text.mend.knowledge import Knowledge
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import (
    fold,
    format_of,
    length_of,
    likeness,
    standard_status_of,
    status_of,
)
from miggen.mig.read.text.mend.phrases import UNUSED, is_unfinished
from miggen.mig.read.text.mend.spelling import Speller

_NAME_END = re.compile(r"(?:.*?, )?(?:Code|Qualifier|Identifikation|Nummer|Wert|codiert)\b|\S+")


def mend_names(layout: LayoutDraft, knowledge: Knowledge, speller: Speller, log: Log) -> None:
    """Without cell borders, the second line of a name runs into that of the Anwendung."""
    for index, element in enumerate(layout.elements):
        known = knowledge.element(element.id).names
        if not element.ruled:
            below = layout.elements[index : None if not element.is_whole else index + 1]
            _complete_name(element, below if element.name else layout.elements, known, log)
        if speller.ocr and 0 in speller.counts(speller.mend(element.name).text):
            # An element's name is the standard's, so a known one that is close is the one.
            close = next((name for name in known if likeness(element.name, name) > 0.9), None)
            evidence = "name in clean guides"
            element.name = log.mended(
                element.line, "name", element.name, close or element.name, evidence
            )
        if element.name:
            element.name = speller.mend_logged(element.name, element.line, log, known)
        else:
            log.problem(element.line, f"{element.id} has no name")


def _complete_name(
    element: ElementDraft, below: list[ElementDraft], known: tuple[str, ...], log: Log
) -> None:
    lines = [usage for other in below for usage in other.usage if not usage.inline]
    trials = [_gather(element.name, name, lines, element.is_whole) for name in known]
    score, name, taken = max(trials, key=lambda t: (t[0] > 0.85, len(t[2]), t[0]), default=_NONE)
    if score <= 0.85 and not element.name and known:
        element.name = log.mended(element.line, "name", "", known[0], "clean guides")
        return
    if score <= 0.85 or is_unfinished(name):
        name, taken = element.name, []
        for usage in lines[:2] if element.is_whole else ():
            ending = _NAME_END.match(usage.text)
            if (
                not ending
                or status_of(ending[0])
                or not (is_unfinished(name) or ", " in ending[0] == usage.text)
            ):
                break
            name = join_lines([name, ending[0]])
            taken.append((usage, len(ending[0].split())))
            if ending[0] != usage.text:
                log.doubt(usage.line, f"the name of {element.id} may not end with {ending[0]!r}")
    if is_unfinished(name):
        whole = next((other for other in known if fold(other).startswith(fold(name))), name)
        name = log.mended(element.line, "name", name, whole, "clean guides")
    element.name = name
    for usage, count in taken:
        usage.text = " ".join(usage.text.split()[count:])
    for other in below:
        other.usage = [usage for usage in other.usage if usage.text]


_Trial = tuple[float, str, list[tuple[Usage, int]]]
_NONE: _Trial = (0.0, "", [])


def _gather(start: str, known: str, lines: list[Usage], adjacent: bool) -> _Trial:
    """Takes the words from the starts of the lines that bring a name closest to a known one."""
    name = start
    taken = []
    for usage in lines[: 3 if adjacent else None]:
        words = usage.text.split()
        longer = [join_lines([name, " ".join(words[:n])]) for n in range(1, min(len(words), 6) + 1)]
        best = max(longer, key=lambda text: likeness(text, known), default=name)
        fits = likeness(best, known[: len(best) + 2]) > 0.85
        if fits and likeness(best, known) > likeness(name, known):
            name = best
            taken.append((usage, longer.index(best) + 1))
        elif adjacent:
            break
    return likeness(name, known), name, taken


def place_loose_cells(layout: LayoutDraft, knowledge: Knowledge, log: Log) -> None:
    """A table read column by column gives the standard's cells first, then BDEW's."""
    if all(element.is_whole for element in layout.elements):
        return
    lacking_standard = [e for e in layout.elements if not e.standard_status and not e.status]
    lacking_status = [element for element in layout.elements if not element.status]
    for holder in layout.elements:
        for usage in [usage for usage in holder.usage if not usage.inline]:
            cells, usage.text = _cells_in(usage.text)
            # Two cells below a name that wrapped are the rest of that row.
            usage.inline |= len(cells) == 2 and holder in lacking_standard
            element: ElementDraft | None
            for index, (status, format) in enumerate(cells):
                if usage.inline and holder in lacking_status:
                    element = _first_from(holder, lacking_status if index else lacking_standard)
                    is_standard = not index
                else:
                    waiting = lacking_standard if status_of(status) in "MC" else []
                    element = _taker(waiting, format, knowledge)
                    is_standard = element is not None
                    element = element or _taker(lacking_status, format, knowledge, status)
                if element and is_standard:
                    element.standard_status = standard_status_of(status)
                    element.standard_format = format
                elif element:
                    element.status, element.format = status_of(status), format
                cell = f"{status} {format}".strip()
                outcome = f"belongs to {element.id}" if element else "left out, as no row takes it"
                log.repair(usage.line, f"{cell!r} {outcome} (order and format)")
            if not usage.text:
                holder.usage.remove(usage)


def _first_from(element: ElementDraft, waiting: list[ElementDraft]) -> ElementDraft:
    del waiting[: waiting.index(element) + 1]
    return element


def _cells_in(text: str) -> tuple[list[tuple[str, str]], str]:
    """The statuses with their formats that a text starts with, and the rest of it."""
    tokens = text.split()
    lead = list(takewhile(lambda token: status_of(token) or format_of(token), tokens))
    if len(lead) == 1 < len(tokens) and not format_of(lead[0]):
        return [], text  # A code such as D, and its label.
    starts = [index for index, token in enumerate(lead) if status_of(token)]
    if len(starts) > 2 and len(lead) < len(tokens):
        lead = lead[: starts[2]]
    cells = [
        (token, format_of(following))
        for token, following in zip(lead, [*lead[1:], ""], strict=False)
        if status_of(token)
    ]
    return cells, " ".join(tokens[len(lead) :])


def _taker(
    waiting: list[ElementDraft], format: str, knowledge: Knowledge, status: str = ""
) -> ElementDraft | None:
    """The next waiting element that a loose cell suits. It and those before it stop waiting."""
    for index, element in enumerate(waiting):
        known = knowledge.element(element.id).standard_formats
        standard = element.standard_format or (known[0] if known else format)
        if element.is_composite or status == "N":
            suits = not format
        else:
            suits = bool(format) and length_of(format) <= length_of(standard)
        if suits:
            del waiting[: index + 1]
            return element
    return None


def fill_lost_cells(layouts: list[LayoutDraft], knowledge: Knowledge, log: Log) -> None:
    whole = [layout for layout in layouts if all(element.is_whole for element in layout.elements)]
    for layout in layouts:
        ids = [element.id for element in layout.elements]
        twins = [twin for twin in whole if [element.id for element in twin.elements] == ids]
        _fill_unused(layout, log)
        says_unused = any(UNUSED.match(u.text) for e in layout.elements for u in e.usage)
        for index, element in enumerate(layout.elements):
            if not element.is_whole:
                _fill(
                    element, [twin.elements[index] for twin in twins], says_unused, knowledge, log
                )


def _fill_unused(layout: LayoutDraft, log: Log) -> None:
    """Gives status N to the elements that lost theirs, if `Nicht benutzt` is left as often."""
    simple = [element for element in layout.elements if not element.is_composite]
    lost = [element for element in simple if not element.status and not element.format]
    notes = sum(bool(UNUSED.match(u.text)) for element in layout.elements for u in element.usage)
    if len(lost) == notes - sum(element.status == "N" for element in simple):
        for element in lost:
            what = f"status of {element.id}"
            element.status = log.mended(element.line, what, "", "N", "'Nicht benutzt'")


def _fill(
    element: ElementDraft,
    twins: list[ElementDraft],
    says_unused: bool,
    knowledge: Knowledge,
    log: Log,
) -> None:
    known = knowledge.element(element.id)
    columns = {"standard_status": known.standard_statuses}
    if not element.is_composite:
        columns["standard_format"] = known.standard_formats
    for column, values in columns.items():
        what = f"{column.replace('_', ' ')} of {element.id}"
        values = (*(getattr(twin, column) for twin in twins), *values)
        if not getattr(element, column) and not values:
            log.problem(element.line, f"the {what} is lost")
        elif not getattr(element, column):
            setattr(element, column, log.mended(element.line, what, "", values[0], "the standard"))
    if element.is_whole or not (element.standard_format or element.is_composite):
        return
    usual = Counter(twin.status for twin in twins).most_common(1)
    fallback = "M" if element.standard_status == "M" else "D"
    element.status = element.status or (usual[0][0] if usual else fallback)
    if not element.is_whole:
        element.format = element.standard_format
    taken = f"{element.status} {element.format}".strip()
    basis = "segments with the same elements" if twins else "the standard"
    text = f"{element.id} lost BDEW's cells; took {taken} ({basis})"
    # BDEW cannot loosen what the standard requires; it can only leave it unused.
    if element.status == "M" or (element.status == "N" and says_unused):
        log.repair(element.line, text)
    else:
        log.doubt(element.line, text)
