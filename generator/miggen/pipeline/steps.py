"""The steps of a build, in order: extract, generate, compare with what is on disk."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from miggen.base import jsonfile
from miggen.base.resources import data_folder
from miggen.errors import MiggenError
from miggen.mig.model import Guide
from miggen.pipeline import manifest
from miggen.pipeline.extraction import Extracted, extract_guides
from miggen.pipeline.output import differing
from miggen.pipeline.report import Report, Summary
from miggen.pipeline.request import GuideFile, Request
from miggen.pipeline.workers import Workers

# Handbooks, planning and rendering are imported on use: they would double `miggen extract`'s time.
if TYPE_CHECKING:
    from miggen.pipeline.generation import Generation

_KEPT = "up to date, and not generated again; --verbose lists the warnings from generating"
_ALL_TYPES = "--only chooses other types, and `--only all` ends the limit"
_MARKER = b'{"format": 1}\n'


def due_changes(
    request: Request, files: Sequence[GuideFile], workers: Workers, report: Report
) -> dict[Path, bytes | None]:
    fresh = {model.path: model for model in extract_guides(request, files, workers, report)}
    changes: dict[Path, bytes | None] = {}
    if request.package and request.only is None:
        request = replace(request, only=manifest.load(request.package).only)
    only = request.only or ()
    if request.package and (done := _generate(request, request.package, fresh, workers, report)):
        result, calendar = done
        _note_warnings(request, result, fresh, report)
        if result.files:
            changes = differing(result.ledgers)
            changes |= manifest.changes_to(request.package, result.files, result.records, only)
            if request.with_shipped is not None and request.with_shipped != request.marker.exists():
                changes[request.marker] = _MARKER if request.with_shipped else None
            if only:
                report.add(Summary(f"The package is limited to {', '.join(only)}; {_ALL_TYPES}"))
            report.foreign = manifest.foreign_files(request.package, result.files)
        changes |= calendar
    models = {request.extracted / path: model.content for path, model in fresh.items()}
    carried = (each.corrections for each in fresh.values() if each.corrections)
    models |= {path: jsonfile.compact_json(file).encode() for path, file in carried}
    return differing(models) | changes


def _generate(
    request: Request, package: Path, fresh: dict[Path, Extracted], workers: Workers, report: Report
) -> "tuple[Generation, dict[Path, bytes]] | None":
    """Generates the package. Returns the result, and the calendar's file if that is to change.

    A new guide that makes the generation fail is removed from `fresh`. The next try then uses the
    model that was stored for it before.
    """
    from miggen.pipeline import shipped
    from miggen.pipeline.generation import generate
    from miggen.pipeline.release import Release
    from miggen.pipeline.stored import stored_models

    ours = stored_models(data_folder("extracted")) if request.adds_shipped else {}
    while fresh or not report.failures:
        models = stored_models(request.extracted, fresh) | {
            path: new.model for path, new in fresh.items()
        }
        report.notes = [] if ours else shipped.hiding(request, models)
        added = shipped.taken(ours, models, report.notes)
        models |= added
        if not request.guides and not any(isinstance(model, Guide) for model in models.values()):
            raise MiggenError(f"there is no model of a MIG in {request.extracted}")
        asked = (
            (fresh if request.guides else models.keys() - added.keys()) if request.use_cases else ()
        )
        models = dict(sorted(models.items()))
        release = Release(request, models, report)
        carried = [each.corrections[1] for each in fresh.values() if each.corrections]
        result = generate(
            request, package.name, models, release.calendar, workers, added.keys(), asked, carried
        )
        if not result.faults:
            report.notes = report.notes + result.notes if result.files else []
            report.calendar = list(release.entered())
            result.to_settle[:0] = release.to_settle(fresh)
            return result, release.changes()
        _drop_failed_guides(result, fresh)
    report.notes = []
    return None


def _drop_failed_guides(result: "Generation", fresh: dict[Path, Extracted]) -> None:
    """Removes the new guides that may have caused a fault. Raises an error if there are none."""
    blamed = [(path, fault) for fault in result.faults for path in fault.suspects]
    if not any(path in fresh for path, _ in blamed):
        lines = (line for fault in result.faults for line in fault.summary.lines(True))
        raise MiggenError("\n".join(["the package cannot be generated.", *lines]))
    for path, fault in blamed:
        if path in fresh:
            fresh.pop(path).summary.errors += fault.summary.errors


def _note_warnings(
    request: Request, result: "Generation", fresh: dict[Path, Extracted], report: Report
) -> None:
    from miggen.pipeline.selection import types_in

    if kept := result.kept & types_in({path: each.model for path, each in fresh.items()}):
        report.add(Summary(f"{', '.join(sorted(kept))}: {_KEPT}"))
    report.broken = result.broken
    report.to_settle += result.to_settle
    for path, warnings in sorted(result.warnings.items()):
        if path in result.shipped:
            continue
        if path in fresh:
            fresh[path].summary.warnings += warnings
        elif warnings:
            report.standing.append(Summary(str(request.extracted / path), warnings=warnings))
