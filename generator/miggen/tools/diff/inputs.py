"""Finds the pairs of guides to compare, and plans each as a build would."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from miggen.base.versions import version_order
from miggen.errors import MiggenError
from miggen.mig import store
from miggen.mig.extract import extract
from miggen.mig.model import Guide
from miggen.pipeline.output import read
from miggen.pipeline.request import Request
from miggen.pipeline.stored import known_names, plan_folder
from miggen.pipeline.workers import attempt
from miggen.plan import Module, plan_module
from miggen.plan import ledger as ledgers
from miggen.tools.diff.effects import Comparison, compare


@dataclass(frozen=True)
class Diff:
    """The result of `miggen diff`: one comparison for each pair of guides."""

    comparisons: list[Comparison] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """About models that have nothing to be compared with."""


def compare_files(old: Path, new: Path, request: Request) -> Diff:
    before, after = _guide(old, request), _guide(new, request)
    first = plan_module(before, _names(old, before, request))
    names = _names(new, after, request)
    if after.message_type == before.message_type and (
        after.version == before.version or after.version not in names.versions
    ):
        names = first.ledger
    return Diff([compare(first, plan_module(after, names))])


def compare_folders(old: Path, new: Path) -> Diff:
    """A changed model against its former self, and a new version against the one before it."""
    before = plan_folder(Request(old))
    after = plan_folder(Request(new), earlier=before.values())
    if not before and not after:
        raise MiggenError(f"there is no model of a MIG in {old} or {new}")
    diff = Diff()
    for path, module in after.items():
        if path in before and before[path].guide == module.guide:
            continue
        if earlier := before.get(path) or predecessor(module, (before | after).values()):
            diff.comparisons.append(compare(earlier, module))
        else:
            diff.notes.append(f"{module.message_type} {module.version} is new.")
    for path, module in before.items():
        if path not in after:
            diff.notes.append(f"{module.message_type} {module.version} is removed (breaking).")
    for name in sorted({path.name for folder in (old, new) for path in folder.glob("ahb/*.json")}):
        was, now = read(old / "ahb" / name), read(new / "ahb" / name)
        if was != now:
            state = "is new" if was is None else "is removed" if now is None else "has changed"
            diff.notes.append(f"The AHB model {name} {state}.")
    return diff


def predecessor(module: Module, modules: Iterable[Module]) -> Module | None:
    """The version before it. UTILMD's gas and electricity lines (G1.0, S2.1) are kept apart."""
    own = version_order(module.version)
    earlier = {
        order: other
        for other in modules
        if other.message_type == module.message_type
        and (order := version_order(other.version)) < own
        and order[0] == own[0]
    }
    return earlier[max(earlier)] if earlier else None


def _guide(path: Path, request: Request) -> Guide:
    with path.open("rb") as file:
        if file.read(64).lstrip().startswith(b"{"):
            return store.load(path)
    result = attempt(partial(extract, path, request.lookup))
    if isinstance(result, MiggenError):
        raise MiggenError(f"{path}: {result}")
    return result.guide


def _names(path: Path, guide: Guide, request: Request) -> ledgers.Ledger:
    """The ledger to name a guide by: for a model the one beside it, if there is one."""
    beside = path.with_name(ledgers.FILE_NAME)
    if path.suffix == ".json" and beside.exists():
        return ledgers.load(beside)
    return known_names(request, guide.message_type)[0]
