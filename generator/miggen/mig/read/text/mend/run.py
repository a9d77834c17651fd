"""Applies all mending rules to a text guide, in their order."""

import re

from miggen.mig.read.text.damaged_draft import ElementDraft, EntryDraft, LayoutDraft
from miggen.mig.read.text.mend.cells import fill_lost_cells, mend_names, place_loose_cells
from miggen.mig.read.text.mend.code_values import Evidence, mend_values
from miggen.mig.read.text.mend.codes import sort_usage
from miggen.mig.read.text.mend.examples import find_examples, mend_examples, values_in
from miggen.mig.read.text.mend.knowledge import Knowledge
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.nesting import nest
from miggen.mig.read.text.mend.ocr_lookalikes import fits
from miggen.mig.read.text.mend.placement import is_torn, pair_torn_codes, place_usage
from miggen.mig.read.text.mend.spelling import Speller
from miggen.mig.read.text.mend.structure import mend_structure


def mend_guide(
    entries: list[EntryDraft], layouts: list[LayoutDraft], knowledge: Knowledge, log: Log
) -> list[EntryDraft]:
    """Mends the layouts in place and returns the structure. Raises what cannot be read."""
    speller = Speller(knowledge.words, ocr=_lost_its_umlauts(entries, layouts))
    entries = mend_structure(entries, layouts, knowledge, speller, log)
    torn = [is_torn(layout) for layout in layouts]
    for layout in layouts:
        mend_names(layout, knowledge, speller, log)
        place_loose_cells(layout, knowledge, log)
    fill_lost_cells(layouts, knowledge, log)
    log.raise_problems()
    for layout, was_torn in zip(layouts, torn, strict=True):
        examples = find_examples(layout, log)
        nest(layout, examples, knowledge, log)
        evidence = [
            Evidence(knowledge.element(element.id).codes, values)
            for element, values in zip(layout.elements, values_in(layout, examples), strict=True)
        ]
        if was_torn:
            place_usage(layout, evidence, log)
        for element, facts in zip(layout.elements, evidence, strict=True):
            _mend_usage(element, facts, speller, log)
        mend_examples(layout, examples, log)
    log.raise_problems()
    return entries


def _lost_its_umlauts(entries: list[EntryDraft], layouts: list[LayoutDraft]) -> bool:
    """The mark of OCR for English: German has about ten in a thousand letters."""
    texts = [entry.name for entry in entries]
    texts += [element.name for layout in layouts for element in layout.elements]
    texts += [text.text for layout in layouts for text in layout.texts]
    whole = "".join(texts)
    return 1000 * sum(map(whole.count, "äöü")) < len(whole)


def _mend_usage(element: ElementDraft, evidence: Evidence, speller: Speller, log: Log) -> None:
    pair_torn_codes(element, evidence, log)
    sort_usage(element, evidence, speller, log)
    if speller.ocr or not element.ruled:
        mend_values(element, evidence, log)
    for code in element.codes:
        # Labels change between versions, so only OCR and patterns like CCYYMM yield to them.
        known = evidence.known.get(code.value, ()) if speller.ocr or code.label.isupper() else ()
        code.label = speller.mend_logged(code.label, code.line, log, known)
    for remark in element.remarks:
        spelt = speller.mend(remark.text, trusting=remark.line in log.settled).text
        remark.text = log.mended(remark.line, "text", remark.text, spelt, "words of clean guides")
    _check_codes(element, evidence, log)


def _check_codes(element: ElementDraft, evidence: Evidence, log: Log) -> None:
    seen = set()
    for code in element.codes:
        if not fits(code.value, element.format):
            log.doubt(code.line, f"the code {code.value} does not fit {element.format}")
        if code.value in seen:
            log.doubt(code.line, f"the code {code.value} is listed twice")
        seen.add(code.value)
    if element.id == "0057" and not element.ruled:
        for code in element.codes:
            if re.fullmatch(r"\w+\.\d[1l]", code.value):
                log.doubt(code.line, f"the version {code.value} may end in the letter i or l")
    is_qualifier = element.status != "N" and element.name.endswith("Qualifier")
    if is_qualifier and not element.codes:
        hint = f"; the example has {evidence.examples[0]}" if evidence.examples else ""
        log.doubt(element.line, f"the qualifier {element.id} has no readable code{hint}")
