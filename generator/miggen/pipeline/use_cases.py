"""Decides which handbooks get use-case modules, plans them, and checks them against the ledgers."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path

from miggen.ahb.binding.rules import BoundHandbook
from miggen.ahb.binding.schedule import first_day
from miggen.base.calendar import Calendar
from miggen.base.source import Source
from miggen.base.versions import VersionKey, version_order
from miggen.errors import MiggenError
from miggen.pipeline.request import Request
from miggen.pipeline.workers import attempt
from miggen.plan import Module
from miggen.plan.public_api import changes
from miggen.use_cases import folder_name, module_names, plan_use_cases
from miggen.use_cases import ledger as ledgers
from miggen.use_cases.ledger import UseCaseLedger
from miggen.use_cases.model import UseCaseModule

_Books = list[tuple[Module, BoundHandbook]]


@dataclass
class Planned:
    """The modules of one handbook version for one message type."""

    folder: str
    sources: list[Source]
    modules: list[UseCaseModule] = field(default_factory=list)
    ledger: tuple[Path, bytes] | None = None
    """None where the handbook and its ledger are the shipped ones."""
    breaks: list[str] = field(default_factory=list)
    guarded: bool = False
    """The user's own ledger has promised the modules' public API."""
    error: MiggenError | None = None


def plan_all(
    request: Request,
    modules: Sequence[Module],
    handbooks: Mapping[str, Sequence[BoundHandbook]],
    calendar: Calendar,
    asked: Container[Source],
    shipped: Container[Source],
) -> list[Planned]:
    """Plans the use-case modules of each handbook that gets any.

    A handbook gets them if it is among the `asked`, if its predecessor has them, or if it has a
    ledger. The shipped ledger counts too, so that building the same guides gives the same package.
    """
    folders = _by_folder(modules, handbooks)
    found: list[Planned] = []
    earlier: list[tuple[str, UseCaseLedger]] = []
    for folder in sorted(folders, key=lambda name: _age(folders[name], handbooks, calendar)):
        books = folders[folder]
        sources = [book.binding.source for _, book in books]
        own, ours = (ledgers.ledger_path(place, folder) for place in request.lookup)
        is_ours = all(source in shipped for source in sources)
        before = _predecessor(books, earlier)
        wanted = before is not None or any(source in asked for source in sources)
        stored = own if own.exists() else ours
        if not (wanted or stored.exists()):
            continue
        known = ledgers.load(stored) if stored.exists() else None
        names = known or before or _shipped_predecessor(ours, books) or ledgers.EMPTY
        planned = Planned(folder, sources, guarded=own.exists())
        found.append(planned)
        result = attempt(partial(_plan, books, names))
        if isinstance(result, MiggenError):
            planned.error = result
            continue
        planned.modules = result
        ledger = ledgers.ledger_of(result, names.chosen)
        earlier.append((books[0][0].message_type, ledger))
        if known and known != ledger:
            planned.breaks = _breaks(folder, known, ledger)
        if own.exists() or not (is_ours and ours.exists()):
            planned.ledger = own, ledgers.dumps(ledger).encode()
    return found


def _by_folder(
    modules: Sequence[Module], handbooks: Mapping[str, Sequence[BoundHandbook]]
) -> dict[str, _Books]:
    """Groups the handbooks by the folder that their use-case modules would go into."""
    folders: dict[str, _Books] = {}
    for module in modules:
        for book in handbooks.get(module.module, ()):
            folders.setdefault(folder_name(module, book), []).append((module, book))
    return folders


def _plan(books: _Books, names: UseCaseLedger) -> list[UseCaseModule]:
    """Plans the modules of one folder. If two editions have a use case, the later one is taken."""
    modules: dict[str, UseCaseModule] = {}
    for module, book in books:
        for each in plan_use_cases(module, book, names):
            modules.setdefault(each.name, each)
    return list(modules.values())


def _age(
    books: _Books,
    handbooks: Mapping[str, Sequence[BoundHandbook]],
    calendar: Calendar,
) -> tuple[VersionKey, date, VersionKey]:
    """Returns a key that sorts handbooks from old to new.

    Their version numbers may start anew, so the first day in the calendar counts more. A handbook
    that the calendar lacks is the newest.
    """
    module, book = books[0]
    bindings = [each.binding for each in handbooks[module.module]]
    start = first_day(book.binding, bindings, calendar) or date.max
    return version_order(module.version), start, version_order(book.binding.source.version)


def _predecessor(
    books: _Books, earlier: Sequence[tuple[str, UseCaseLedger]]
) -> UseCaseLedger | None:
    """Returns the latest ledger of the message type that has one of these use cases."""
    names = {name for _, book in books for name in module_names(book)}
    for message_type, ledger in reversed(earlier):
        if message_type == books[0][0].message_type and names & ledger.names_by_module().keys():
            return ledger
    return None


def _shipped_predecessor(path: Path, books: _Books) -> UseCaseLedger | None:
    """Returns the shipped ledger from which a handbook without a ledger takes its names."""
    paths = sorted(path.parent.glob("*.json"))
    return _predecessor(books, [(books[0][0].message_type, ledgers.load(each)) for each in paths])


def _breaks(folder: str, before: UseCaseLedger, after: UseCaseLedger) -> list[str]:
    now, found = after.shipped(), []
    for name, api in before.shipped().items():
        if name not in now:
            found.append(f"{folder}.{name}: module removed")
            continue
        broken = (change for change in changes(api, now[name]) if change.breaking)
        found += [f"{folder}.{name}.{change.path}: {change.text}" for change in broken]
    return found
