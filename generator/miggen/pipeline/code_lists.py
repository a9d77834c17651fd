"""Chooses the editions of the EBD and of the code lists for a package, and names their codes."""

from collections.abc import Container, Iterable
from pathlib import Path
from typing import NamedTuple

from miggen.ahb.model import Handbook
from miggen.base.kinds import KINDS, Model
from miggen.base.resources import data_folder
from miggen.base.versions import version_order
from miggen.ebd.model import Ebd
from miggen.lists.model import CodeList
from miggen.overview.model import Overview
from miggen.pipeline.request import Request
from miggen.pipeline.shipped import Models
from miggen.pipeline.stored import stored_models
from miggen.plan import listed_names
from miggen.plan.listed_names import Names
from miggen.render.code_lists.list_module import attributes_of, class_of, codes_of
from miggen.render.code_lists.stages import Edition, stages_in
from miggen.render.code_lists.tree_module import classes_of
from miggen.render.format_versions import has_module
from miggen.render.package import Outline, Package


def shipped_for(models: Models) -> Models:
    """Returns the shipped EBDs, code lists and overviews that are missing from the models.

    Only handbooks need them, for their codes and answers.
    """
    if not any(isinstance(model, Handbook) for model in models.values()):
        return {}
    kinds = [kind for kind in KINDS.values() if not kind.per_type]
    found = stored_models(data_folder("extracted"), leaving_out=models, kinds=kinds)
    return {path: model for path, model in found.items() if isinstance(model, Edition | Overview)}


def without_unused_trees(
    request: Request, models: Models, shipped: Container[Path], outlines: Iterable[Outline]
) -> list[Model]:
    """Returns the models without the EBDs that the package does not need.

    An EBD is large, so a package that cites no tree gets one only if the user has brought it.
    """
    is_cited = any(outline.cites_trees for outline in outlines)
    return [
        model
        for path, model in models.items()
        if is_cited or not isinstance(model, Ebd) or not (request.only or path in shipped)
    ]


class Loss(NamedTuple):
    """The names that a format version loses by taking its codes from this model."""

    path: Path
    module: str
    names: list[str]
    guarded: bool
    """They are in the user's own ledger, and not only in the shipped one."""


def name_codes(request: Request, models: Models) -> Names:
    """Returns the names of all listed codes."""
    own, ours = (listed_names.load(folder).lists for folder in request.lookup)
    names: Names = {}
    lists = [model for model in models.values() if isinstance(model, CodeList)]
    for model in sorted(lists, key=lambda each: version_order(each.source.version)):
        kind = model.kind
        known = names.get(kind) or _under(own.get(kind, {}), ours.get(kind, {}))
        names[kind] = listed_names.extended(kind, known, codes_of(model))
    return names


def next_ledger(
    request: Request, package: Package, models: Models, shipped: Container[Path]
) -> tuple[dict[Path, bytes], list[Loss]]:
    """Returns the new `code_names.json`, and the names that the package would lose.

    The file covers only the kinds of list of which the user has an edition.
    """
    own, ours = map(listed_names.load, request.lookup)
    paths = {id(model): path for path, model in models.items()}
    kinds = {model.kind for path, model in models.items() if path not in shipped} | set(own.lists)
    names = {kind: dict(each) for kind, each in package.code_names.items() if kind in kinds}
    offered, losses = dict(own.offered), []
    for stage in (stage for stages in stages_in(package).values() for stage in stages):
        if stage.model.kind in kinds and has_module(stage.format_version, package):
            module = f"{stage.format_version.name.lower()}.{stage.model.kind}"
            offered[module] = _offered(stage.model, package)
            before = own.offered.get(module) or ours.offered.get(module, {})
            if lost := list(listed_names.lost(before, offered[module])):
                losses.append(Loss(paths[id(stage.model)], module, lost, module in own.offered))
    text = listed_names.dumps(own.lists | names, offered)
    ledger = {request.extracted / listed_names.FILE_NAME: text.encode()}
    return ledger if names or offered else {}, losses


def _offered(model: Edition, package: Package) -> dict[str, str]:
    if isinstance(model, Ebd):
        trees = classes_of(model).values()
        return {tree.name: " ".join(each.name for each in tree.members) for tree in trees}
    names = package.code_names[model.kind]
    members = [names[each.code] for each in codes_of(model)]
    return {class_of(model.kind): " ".join([*members, *attributes_of(model)])}


def _under(own: dict[str, str], shipped: dict[str, str]) -> dict[str, str]:
    """Adds the shipped names to the user's, except where the code or the name is taken."""
    taken = set(own.values())
    return own | {
        code: name for code, name in shipped.items() if code not in own and name not in taken
    }
