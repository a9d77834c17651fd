"""From the file of an EBD to its model: identify, read, correct, interpret."""

from collections.abc import Iterator, Sequence
from dataclasses import replace as with_fields
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from miggen.base.counting import counted
from miggen.base.kinds import Reading, ReadOptions
from miggen.base.source import Source
from miggen.documents.carrying import Inheritance, predecessors
from miggen.documents.corrections import cover_field
from miggen.documents.identify import Document, open_document
from miggen.ebd import docx, labels, transcription
from miggen.ebd.correct import EbdPlaces, correct
from miggen.ebd.draft import Draft
from miggen.ebd.interpret import Interpreter
from miggen.ebd.model import FORMAT, Ebd
from miggen.errors import GuideError
from miggen.mig.carry import latest_before


def extract_ebd(path: Path, options: ReadOptions) -> Reading[Ebd]:
    """Reads a published EBD into its model, and carries over its predecessor's corrections."""
    document = open_document(path, options.corrections)
    if document.identity.form != "docx":
        raise GuideError("the EBD is read only from the Word file that BDEW offers beside the PDF")
    reading, document = document.read(partial(_extract, options=options))
    return with_fields(reading, warnings=[*document.warnings, *reading.warnings])


def _extract(document: Document, options: ReadOptions) -> Reading[Ebd]:
    identity = document.identity
    draft = docx.read(document.path)
    own = [each for each in document.corrections if not cover_field(each)]
    correct(draft, own)
    replaced = predecessors(options.earlier, partial(latest_before, identity))
    tried = Inheritance(replaced).with_places(identity.source(()), own, lambda _: EbdPlaces(draft))
    source = identity.source(document.corrections + tried.carried)
    reading = _interpreted(draft, source, options)
    reading.warnings.extend(
        f"{tree.name} has no table, and does not say why"
        for tree in reading.model.all()
        if tree.no_table == "empty"
    )
    return with_fields(reading, inherited=tried.outcomes)


def extract_transcription(
    folder: Path, by: str, published: Sequence[Ebd], options: ReadOptions
) -> Reading[Ebd]:
    """Makes a model of transcribed trees, with the flat lists of the last published edition."""
    draft, source = transcription.read(folder, by)
    reading = _interpreted(draft, source, options)
    before = [each for each in published if each.source.edition <= source.edition]
    if not before:
        raise GuideError(f"{folder}: there is no model of an earlier EBD to take flat lists from")
    last = max(before, key=lambda each: each.source.edition)
    # A transcription misses a flat list whose heading is set on the level of its tree.
    pointing = {tree.name: tree for tree in last.trees if tree.no_table == "elsewhere"}
    trees = tuple(
        pointing.get(tree.name, tree) if tree.no_table == "empty" else tree
        for tree in reading.model.trees
    )
    model = replace(reading.model, trees=trees, lists=last.lists, lists_from=last.source)
    return with_fields(reading, model=model, facts=_facts(model))


def _interpreted(draft: Draft, source: Source, options: ReadOptions) -> Reading[Ebd]:
    interpreter = Interpreter(draft, labels.labels_in(options.corrections), options.prose)
    found = interpreter.trees()
    trees = tuple(tree for tree in found if tree.name.startswith("E_"))
    lists = tuple(tree for tree in found if not tree.name.startswith("E_"))
    model = Ebd(format=FORMAT, kind="ebd", source=source, trees=trees, lists=lists)
    warnings = list(dict.fromkeys(draft.warnings))
    return Reading(model, _facts(model), warnings, to_settle=list(_to_label(interpreter, source)))


def _facts(model: Ebd) -> list[str]:
    with_codes = sum(1 for tree in model.trees if tree.codes)
    codes = {(tree.name, code.code) for tree in model.all() for code in tree.codes}
    return [
        f"{counted(len(model.trees), 'tree')} ({with_codes} with codes)",
        counted(len(model.lists), "flat list"),
        counted(len(codes), "code"),
    ]


def _to_label(interpreter: Interpreter, source: Source) -> Iterator[str]:
    for key, (text, codes) in interpreter.unlabelled.items():
        yield (
            f"EBD {source.version} has no label for {', '.join(dict.fromkeys(codes))}. Write one"
            f' as "{key}" in {labels.FILE_NAME}, and build again. BDEW says: {text}'
        )
