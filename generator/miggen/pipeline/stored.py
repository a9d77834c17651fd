"""Loads what a folder of models already holds."""

from collections.abc import Container, Iterable, Mapping
from pathlib import Path

from miggen.base.kinds import KINDS, DocumentKind, Model
from miggen.base.resources import data_folder
from miggen.errors import MiggenError
from miggen.mig.model import Guide
from miggen.pipeline.request import Request
from miggen.plan import Module, plan_module
from miggen.plan import ledger as ledgers


def stored_models(
    folder: Path, leaving_out: Container[Path] = (), kinds: Iterable[DocumentKind] = KINDS.values()
) -> dict[Path, Model]:
    """Returns the models by their path in the folder."""
    models = {}
    for kind in kinds:
        handler = kind.handler
        for path in handler.paths_in(folder):
            if (relative := path.relative_to(folder)) in leaving_out:
                continue
            model = models[relative] = handler.load(path)
            if kind.cover_fields and (due := handler.path_of(model)) != relative:
                title = handler.title(model)
                raise MiggenError(f"{path} holds {title}, which belongs in {folder / due}")
    return models


def with_shipped_models(request: Request, own: Mapping[Path, Model]) -> dict[Path, Model]:
    """Returns the user's models, and those that ship with miggen wherever the user has none."""
    return stored_models(data_folder("extracted"), leaving_out=own) | dict(own)


def stored_guides(folder: Path) -> dict[Path, Guide]:
    """Returns the models of MIGs by their path in the folder, each type's oldest version first."""
    models = stored_models(folder, kinds=[KINDS["mig"]])
    return {path: model for path, model in models.items() if isinstance(model, Guide)}


def known_names(request: Request, message_type: str) -> tuple[ledgers.Ledger, bool]:
    """Returns the user's ledger or else the shipped one, and whether it is the user's."""
    own, shipped = (ledgers.ledger_path(folder, message_type) for folder in request.lookup)
    return (ledgers.load(own), True) if own.exists() else (ledgers.load(shipped), False)


def plan_folder(request: Request, earlier: Iterable[Module] = ()) -> dict[Path, Module]:
    """Returns the plan of each stored MIG, with the names that a build gives it.

    A type without a ledger in the folder takes the names of the `earlier` plans, if it has any.
    """
    inherited = {module.message_type: module.ledger for module in earlier}
    modules = {}
    names: dict[str, ledgers.Ledger] = {}
    for path, guide in stored_guides(request.extracted).items():
        if guide.message_type not in names:
            known, own = known_names(request, guide.message_type)
            names[guide.message_type] = known if own else inherited.get(guide.message_type, known)
        try:
            modules[path] = plan_module(guide, names[guide.message_type])
        except MiggenError as error:
            raise MiggenError(f"{request.extracted / path}: {error}") from error
        names[guide.message_type] = modules[path].ledger
    return modules
