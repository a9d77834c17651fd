"""Chooses among the editions at hand, and extracts the chosen ones."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from miggen.base.kinds import KINDS, Model, ReadOptions, handler_of
from miggen.base.source import FORM_NAMES, Source
from miggen.documents.carrying import Earlier, Outcome
from miggen.documents.corrections import CorrectionsFile
from miggen.documents.find_corrections import editions
from miggen.documents.identify import Identity, identify, rank_of
from miggen.ebd.labels import FILE_NAME as LABELS_FILE
from miggen.errors import MiggenError, NoGuideError
from miggen.pipeline import carrying
from miggen.pipeline.cache import digest, generator_fingerprint
from miggen.pipeline.carrying import Corrected
from miggen.pipeline.report import Report, Summary
from miggen.pipeline.request import GuideFile, Request
from miggen.pipeline.workers import Job, Workers

T = TypeVar("T")


@dataclass(frozen=True)
class Extracted:
    """A fresh model, with the file that it is to become and its entry in the report."""

    model: Model
    path: Path
    """The model's path, relative to the folder of models."""
    content: bytes
    summary: Summary
    inherited: Sequence[Outcome] = ()
    """What became of its predecessors' corrections."""
    corrections: tuple[Path, CorrectionsFile] | None = None
    """The file that is to be written with the model, if it inherits."""


def extract_guides(
    request: Request, files: Sequence[GuideFile], workers: Workers, report: Report
) -> list[Extracted]:
    """Extracts the guides and returns the models to store.

    Each file gets a summary in the report.
    """
    context = _context(request)
    chosen = _choose(files, _covers(request, files, workers, context), report)
    rivals: dict[Path, list[tuple[GuideFile, Extracted]]] = defaultdict(list)
    for (file, _), result in zip(chosen, _models(request, chosen, workers, context), strict=True):
        if isinstance(result, MiggenError):
            report.add(Summary(str(file.path), errors=str(result).splitlines()))
        else:
            rivals[result.path].append((file, result))
    report.given += rivals
    models = []
    corrected = Corrected(*request.lookup)
    for rival in rivals.values():
        file, result = _newest(rival, lambda one: one.model.source, report)
        if _may_replace(request.extracted / result.path, file, result, report):
            result.summary.heading += f", from {file.path}"
            report.add(result.summary)
            models.append(_with_corrections(result, corrected))
    return models


def extract_each(
    request: Request, files: Sequence[GuideFile], workers: Workers
) -> dict[Path, Extracted | MiggenError]:
    """Extracts every file, without choosing among editions. The results are cached for a build."""
    context = _context(request)
    covers = list(zip(files, _covers(request, files, workers, context), strict=True))
    guides = [(file, cover) for file, cover in covers if isinstance(cover, Identity)]
    models = zip(guides, _models(request, guides, workers, context), strict=True)
    refused = {file.path: cover for file, cover in covers if isinstance(cover, MiggenError)}
    return {**refused, **{file.path: model for (file, _), model in models}}


def _with_corrections(result: Extracted, corrected: Corrected) -> Extracted:
    if not result.inherited:
        return result
    title = handler_of(result.model).title(result.model)
    file = corrected.with_carried(title, result.path, result.model.source, result.inherited)
    result.summary.facts += f" ({carrying.tally(result.inherited)})"
    result.summary.to_settle += carrying.to_settle(title, result.inherited, file and file[0])
    return replace(result, corrections=file)


def describe(source: Source | Identity) -> str:
    edition = f"edition {source.edition}" if source.edition else "undated"
    return f"{edition}, {form_of(source)}"


def form_of(source: Source | Identity) -> str:
    if source.transcribed:
        return "transcribed"
    return "assembled" if source.assembled else FORM_NAMES[source.form]


def _corrections_digest(request: Request) -> str:
    paths = (path for each in request.lookup for path in sorted(each.glob("*/corrections/*.json")))
    labels = (path for each in request.lookup for path in each.glob(LABELS_FILE))
    return digest(*(path.read_bytes() for path in (*paths, *labels)), *editions(request.lookup))


def _context(request: Request) -> str:
    return digest(generator_fingerprint(), _corrections_digest(request))


def _covers(
    request: Request, files: Sequence[GuideFile], workers: Workers, context: str
) -> list[Identity | MiggenError]:
    jobs = [
        Job(
            digest("cover", context, file.digest),
            file.size,
            partial(identify, file.path, request.lookup),
        )
        for file in files
    ]
    return workers.run("Reading covers", Identity, jobs)


def _models(
    request: Request, chosen: Sequence[tuple[GuideFile, Identity]], workers: Workers, context: str
) -> list[Extracted | MiggenError]:
    """Reads the model of each chosen guide.

    A guide is read a second time if its predecessor is among the others and has corrections for it
    to inherit.
    """
    alone = workers if len(chosen) == 1 else None  # Then it may use all cores and the bar.
    corrected = Corrected(*request.lookup)
    done: dict[str, Extracted | MiggenError] = {}
    fresh: dict[Path, tuple[Model, Sequence[Outcome]]] = {}
    while True:
        jobs = []
        for file, cover in chosen:
            earlier = corrected.earlier(cover, fresh)
            key = digest("extract", context, file.digest, str(request.prose), *map(repr, earlier))
            work = partial(_extract, cover.kind, file.path, request, earlier, alone)
            jobs.append(Job(key, file.size, work, str(file.path)))
        if not (due := [job for job in jobs if job.key not in done]):
            return [done[job.key] for job in jobs]
        results = workers.run("Extracting", Extracted, due)
        done.update(zip((job.key for job in due), results, strict=True))
        read = [each for job in jobs if isinstance(each := done[job.key], Extracted)]
        read.sort(key=lambda each: rank_of(each.model.source))
        fresh = {each.path: (each.model, each.inherited) for each in read}


def _choose(
    files: Sequence[GuideFile], covers: Sequence[Identity | MiggenError], report: Report
) -> list[tuple[GuideFile, Identity]]:
    """Chooses the best file for each version of a document.

    Where covers do not tell the documents of a kind apart, it keeps all files but exact copies.
    """
    versions: dict[tuple[str, str, str], list[tuple[GuideFile, Identity]]] = defaultdict(list)
    unknown: dict[str, tuple[GuideFile, Identity]] = {}
    others: list[tuple[GuideFile, MiggenError]] = []
    for file, cover in zip(files, covers, strict=True):
        if isinstance(cover, MiggenError):
            others.append((file, cover))
        elif KINDS[cover.kind].cover_fields:
            versions[cover.kind, cover.message_type, cover.version].append((file, cover))
        elif (first := unknown.setdefault(file.digest, (file, cover))[0]) is not file:
            report.add(Summary(f"{file.path}: passed over, a copy of {first.path}"))
    for file, error in others:
        if isinstance(error, NoGuideError) and not file.named and (versions or unknown):
            report.add(Summary(f"{file.path}: passed over, {error}"))
        else:
            report.add(Summary(str(file.path), errors=str(error).splitlines()))
    newest = (_newest(versions[version], lambda one: one, report) for version in sorted(versions))
    return [*newest, *unknown.values()]


def _newest(
    editions: list[tuple[GuideFile, T]], source: Callable[[T], Source | Identity], report: Report
) -> tuple[GuideFile, T]:
    best, *rest = sorted(
        editions, key=lambda one: (rank_of(source(one[1])), one[0].digest), reverse=True
    )
    for file, other in rest:
        report.add(
            Summary(
                f"{file.path} ({describe(source(other))}): passed over"
                f" for {best[0].path} ({describe(source(best[1]))})"
            )
        )
    return best


def _may_replace(path: Path, file: GuideFile, new: Extracted, report: Report) -> bool:
    if not path.exists() or path.read_bytes() == new.content:
        return True
    try:
        old = handler_of(new.model).load(path)
    except MiggenError as error:
        report.add(Summary(str(file.path), errors=[f"{error}; it is not overwritten"]))
        return False
    if old.source.sha256 == new.model.source.sha256 or rank_of(new.model.source) >= rank_of(
        old.source
    ):
        return True
    report.add(
        Summary(
            f"{file.path} ({describe(new.model.source)}): passed over for the model {path}"
            f" ({describe(old.source)}); delete that to go back"
        )
    )
    return False


def _extract(
    kind: str, path: Path, request: Request, earlier: Sequence[Earlier], workers: Workers | None
) -> Extracted:
    handler = KINDS[kind].handler
    progress, jobs = (workers.show, workers.jobs) if workers else (None, 1)
    options = ReadOptions(request.lookup, request.prose, progress, jobs, earlier)
    reading = handler.read(path, options)
    model = reading.model
    summary = Summary(
        f"{handler.title(model)} ({describe(model.source)})",
        ", ".join(reading.facts),
        warnings=reading.warnings,
        repairs=reading.repairs,
        to_settle=reading.to_settle,
    )
    return Extracted(model, handler.path_of(model), handler.dump(model), summary, reading.inherited)
