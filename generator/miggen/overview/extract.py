"""From the Excel file of the Anwendungsübersicht to its model."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from miggen.base.counting import counted
from miggen.base.kinds import Reading, ReadOptions
from miggen.documents.carrying import Inheritance, predecessors
from miggen.documents.corrections import is_applied_before_reading
from miggen.documents.identify import Document, open_document
from miggen.documents.xlsx_sheets import Sheet, sheets
from miggen.errors import GuideError
from miggen.mig.carry import latest_before
from miggen.overview.correct import Draft
from miggen.overview.model import FORMAT, Overview
from miggen.overview.pairs import ask_for_request, without_request
from miggen.overview.tables import read_references, read_steps


def extract_overview(
    path: Path, options: ReadOptions, load: Callable[[Path], Overview]
) -> Reading[Overview]:
    """Reads the overview into its model. `load` opens the model of an earlier edition."""
    document = open_document(path, options.corrections)
    if document.identity.form != "xlsx":
        raise GuideError(
            "the Anwendungsübersicht is read from its Excel file, which is free on BDEW's portal"
        )
    reading, document = document.read(partial(_extract, sheets(path), options, load))
    reading.warnings[:0] = document.warnings
    return reading


def _extract(
    printed: Sequence[Sheet],
    options: ReadOptions,
    load: Callable[[Path], Overview],
    document: Document,
) -> Reading[Overview]:
    identity = document.identity
    warnings: list[str] = []
    steps, references = read_steps(printed, warnings), read_references(printed, warnings)
    draft = Draft(steps, references)
    own = [c for c in document.corrections if not is_applied_before_reading(c, has_lines=False)]
    draft.correct(own)
    replaced = predecessors(options.earlier, partial(latest_before, identity))
    tried = Inheritance(replaced).with_places(identity.source(()), own, lambda _: draft)
    model = Overview(
        format=FORMAT,
        kind=identity.kind,
        source=identity.source(document.corrections + tried.carried),
        steps=tuple(draft.steps),
        references=tuple(references),
        pairs=tuple(draft.pairs()),
    )
    warnings += _undefined_keys(model)
    before = latest_before(identity, options.earlier)
    known = {use_case for old in before for use_case in without_request(old.model(load))}
    to_settle: list[str] = []
    if new := [use_case for use_case in without_request(model) if use_case not in known]:
        ask = ask_for_request(f"Anwendungsübersicht {identity.version}", new)
        (to_settle if before else warnings).append(ask)
    return Reading(model, _facts(model), warnings, [], tried.outcomes, to_settle)


def _undefined_keys(model: Overview) -> list[str]:
    defined = {reference.key for reference in model.references}
    cited = (
        (step.use_case or step.name, key)
        for step in model.steps
        for key in (*step.to_transaction, *step.to_object)
        if key not in defined
    )
    return [f"{name} cites {key}, which no tuple has as key" for name, key in dict.fromkeys(cited)]


def _facts(model: Overview) -> list[str]:
    by = Counter(pair.evidence for pair in model.pairs)
    return [
        counted(len(model.steps), "row"),
        counted(len({step.use_case for step in model.steps} - {""}), "use case"),
        counted(len(model.references), "tuple"),
        f"{counted(len(model.pairs), 'pair')} ({by['stated']} stated, {by['inferred']} inferred,"
        f" {by['correction']} by correction)",
    ]
