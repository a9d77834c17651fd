"""Compares two models by the rows of their tables, for the kinds that have no finer comparison."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from miggen.base.calendar import FormatVersion
from miggen.base.kinds import KINDS, Model, handler_of
from miggen.base.versions import version_order
from miggen.pipeline.report import counted
from miggen.pipeline.request import Request
from miggen.pipeline.stored import stored_models


def changed_rows(old: Model, new: Model) -> list[str]:
    """Returns a line that counts the rows that only one model has, and then a line for each."""
    was, now = (dict.fromkeys(map(tuple, handler_of(m).compared_rows(m))) for m in (old, new))
    lines = [
        f"{verb}: {', '.join(str(cell) for cell in row if cell not in ('', None))}"
        for verb, rows, others in (("removed", was, now), ("added", now, was))
        for row in rows
        if row not in others
    ]
    heading = f"{handler_of(old).title(old)} → {new.source.version}"
    return [f"{heading}: {counted(len(lines), 'row')} removed or added.", *lines] if lines else []


def between_folders(old: Path, new: Path) -> Iterator[str]:
    """Compares each changed model with its former self, and each new version with the last."""
    before, after = _models(old), _models(new)
    for path, model in after.items():
        if earlier := before.get(path) or _version_before(model, before | after):
            yield from changed_rows(earlier, model)
        else:
            yield f"{handler_of(model).title(model)} is new."
    for path, model in before.items():
        if path not in after:
            yield f"{handler_of(model).title(model)} is removed."


def between_releases(old: FormatVersion, new: FormatVersion, request: Request) -> Iterator[str]:
    own, shipped = map(_models, request.lookup)
    models = {(KINDS[m.kind].name, m.source.version): m for m in (shipped | own).values()}
    was, now = ({g.kind: g.version for g in each.guides if not g.type} for each in (old, new))
    for name in sorted(was | now):
        if name not in was or name not in now:
            yield f"{name} is listed in {(old if name in was else new).name} alone."
        elif was[name] == now[name]:
            continue
        elif missing := [each[name] for each in (was, now) if (name, each[name]) not in models]:
            lacking = " and ".join(missing)
            yield f"{name} {was[name]} → {now[name]} is not compared: no model of {lacking}."
        else:
            yield from changed_rows(models[name, was[name]], models[name, now[name]])


def _models(folder: Path) -> dict[Path, Model]:
    return stored_models(folder, kinds=[kind for kind in KINDS.values() if not kind.per_type])


def _version_before(model: Model, others: Mapping[Path, Model]) -> Model | None:
    earlier = {
        order: other
        for other in others.values()
        if other.kind == model.kind
        and (order := version_order(other.source.version)) < version_order(model.source.version)
    }
    return earlier[max(earlier)] if earlier else None
