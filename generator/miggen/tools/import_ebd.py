"""Stores transcribed decision trees as a model of the EBD."""

from collections.abc import Callable
from pathlib import Path

from miggen.base.kinds import KINDS, ReadOptions
from miggen.documents.identify import rank_of
from miggen.ebd.extract import extract_transcription
from miggen.pipeline import output
from miggen.pipeline.extraction import describe
from miggen.pipeline.report import Report, Summary
from miggen.pipeline.request import Request


def import_trees(folder: Path, by: str, request: Request, say: Callable[[str], None]) -> None:
    """Stores transcribed trees as a model, but never over the model of a published file."""
    handler = KINDS["ebd"].handler
    known = [handler.load(path) for each in request.lookup for path in handler.paths_in(each)]
    published = [model for model in known if not model.source.transcribed]
    options = ReadOptions(request.lookup, request.prose)
    reading = extract_transcription(folder, by, published, options)
    model, report = reading.model, Report()
    path = request.extracted / handler.path_of(model)
    heading = f"{handler.title(model)} ({describe(model.source)}), from {folder}"
    with output.locked(request.extracted, say=say):
        if path.exists() and rank_of(old := handler.load(path).source) > rank_of(model.source):
            report.add(Summary(f"{heading}: passed over for the model {path} ({describe(old)})"))
        else:
            facts = ", ".join(reading.facts)
            report.add(Summary(heading, facts, reading.warnings, to_settle=reading.to_settle))
            changes = output.differing({path: handler.dump(model)})
            output.commit(changes)
            report.changes = dict.fromkeys(changes, "changed")
    for line in (*report.lines(verbose=True), report.closing()):
        say(line)
