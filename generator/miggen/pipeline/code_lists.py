"""Which editions of the EBD and of the code lists a package gets, and the names of their codes."""

from collections.abc import Container, Iterable
from pathlib import Path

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
from miggen.render.code_lists.list_module import codes_of
from miggen.render.code_lists.stages import Edition
from miggen.render.package import Outline


def shipped_for(models: Models) -> Models:
    """The shipped editions that the models lack. Handbooks need them for codes and answers."""
    if not any(isinstance(model, Handbook) for model in models.values()):
        return {}
    kinds = [kind for kind in KINDS.values() if not kind.per_type]
    found = stored_models(data_folder("extracted"), leaving_out=models, kinds=kinds)
    return {path: model for path, model in found.items() if isinstance(model, Edition | Overview)}


def without_unused_trees(
    request: Request, models: Models, shipped: Container[Path], outlines: Iterable[Outline]
) -> list[Model]:
    """An EBD is large. A package that cites no tree gets it only if the user has brought it."""
    is_cited = any(outline.cites_trees for outline in outlines)
    return [
        model
        for path, model in models.items()
        if is_cited or not isinstance(model, Ebd) or not (request.only or path in shipped)
    ]


def name_codes(
    request: Request, models: Models, shipped: Container[Path]
) -> tuple[Names, dict[Path, bytes]]:
    """The names of all listed codes, and the user's ledger if the user has lists of their own."""
    own, ours = map(listed_names.load, request.lookup)
    names: Names = {}
    lists = [(path, model) for path, model in models.items() if isinstance(model, CodeList)]
    for path, model in sorted(lists, key=lambda each: version_order(each[1].source.version)):
        kind = model.kind
        known = names.get(kind) or _under(own.get(kind, {}), ours.get(kind, {}))
        names[kind] = listed_names.extended(kind, known, codes_of(model))
        if path not in shipped or kind in own:
            own[kind] = names[kind]
    ledger = {request.extracted / listed_names.FILE_NAME: listed_names.dumps(own).encode()}
    return names, ledger if own else {}


def _under(own: dict[str, str], shipped: dict[str, str]) -> dict[str, str]:
    """The user's names, and the shipped ones where neither the code nor the name is taken."""
    taken = set(own.values())
    return own | {
        code: name for code, name in shipped.items() if code not in own and name not in taken
    }
