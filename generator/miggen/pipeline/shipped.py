"""`--with-shipped`: the user's models and names, laid over those that ship with miggen.

Nothing is copied, so a later miggen brings its later guides along.
"""

from collections.abc import Mapping
from pathlib import Path

from miggen.base.kinds import Model
from miggen.base.resources import PACKAGE, data_folder
from miggen.documents.identify import rank_of
from miggen.mig import store
from miggen.pipeline.extraction import describe
from miggen.pipeline.report import counted
from miggen.pipeline.request import Request
from miggen.plan import ledger as ledgers

Models = Mapping[Path, Model]
"""Models by their path in the folder of models."""

NAME = "edi_energy"


def taken(shipped: Models, own: Models, notes: list[str]) -> Models:
    """Returns the shipped models that the user has no edition of, or only one that ranks lower."""
    models = dict(shipped)
    for path in sorted(shipped.keys() & own.keys()):
        ours, theirs = shipped[path].source, own[path].source
        if ours.sha256 == theirs.sha256 or rank_of(theirs) >= rank_of(ours):
            del models[path]
        else:
            notes.append(
                f"the model {path} ({describe(theirs)}) is passed over for the one that ships"
                f" with miggen ({describe(ours)})"
            )
    return models


def under(own: ledgers.Ledger, message_type: str) -> ledgers.Ledger:
    """Completes the user's ledger with the shipped names of the versions that it lacks."""
    ledger = ledgers.load(ledgers.ledger_path(data_folder("extracted"), message_type))
    for name, version in own.versions.items():
        ledger = ledger.with_version(name, version)
    return ledger


def package_folder() -> Path:
    """The shipped package: beside an installed miggen, or in the checkout."""
    installed = PACKAGE.parent / NAME
    return installed if installed.is_dir() else data_folder("extracted").parent / "generated" / NAME


def hiding(request: Request, own: Models) -> list[str]:
    """Warns if the package has the name of the installed one but lacks some of its MIGs."""
    if request.with_shipped is not None or not request.package or request.package.name != NAME:
        return []
    folder = data_folder("extracted")
    if not (lacking := [p for p in store.model_paths(folder) if p.relative_to(folder) not in own]):
        return []
    return [
        f"{request.package} lacks {counted(len(lacking), 'MIG')} of the installed {NAME}, and hides"
        " that where Python finds it first; --with-shipped adds them, --package NAME keeps the"
        " two apart"
    ]
