"""From all models to the files of the package and the ledgers. Nothing here writes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from inspect import getsource
from pathlib import Path

from miggen.ahb.binding import bind_all, waiting
from miggen.ahb.binding.rules import BoundHandbook, with_rules
from miggen.ahb.binding.schedule import undated
from miggen.ahb.model import Handbook
from miggen.base.calendar import Calendar, calendar_for
from miggen.base.versions import version_order
from miggen.errors import MiggenError
from miggen.mig.model import Guide
from miggen.pipeline.cache import digest, library_fingerprint
from miggen.pipeline.report import Summary
from miggen.pipeline.request import Request
from miggen.pipeline.stored import known_names
from miggen.pipeline.workers import Job, Workers, attempt
from miggen.plan import Module, plan_module
from miggen.plan import ledger as ledgers
from miggen.plan.public_shape import changes
from miggen.render import files_of
from miggen.render.package import File, Package
from miggen.render.source_text import LINE_LENGTH, format_source

Models = Mapping[Path, Guide | Handbook]
"""By their path in the folder of models."""

_STOP = "nothing of it is written; --allow-breaking goes on"
_UNDATED = (
    "is not used, because the calendar does not say when it is in force and has another AHB for"
    " its use cases; `miggen sync` extends the calendar"
)


@dataclass(frozen=True)
class Fault:
    """A reason why the package cannot be generated."""

    suspects: list[Path]
    """The models that may have caused it."""
    summary: Summary


@dataclass
class Generation:
    """What one run would write, and what it has to report."""

    request: Request
    files: dict[str, str] = field(default_factory=dict)
    """By their path in the package."""
    ledgers: dict[Path, bytes] = field(default_factory=dict)
    warnings: dict[Path, list[str]] = field(default_factory=lambda: defaultdict(list))
    broken: list[Summary] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    """If there are any, the rest is incomplete."""


def generate(request: Request, package: str, models: Models, workers: Workers) -> Generation:
    result = Generation(request)
    by_type: dict[str, dict[Path, Guide]] = defaultdict(dict)
    for path, model in models.items():
        if isinstance(model, Guide):
            by_type[model.message_type][path] = model
    handbooks = {path: model for path, model in models.items() if isinstance(model, Handbook)}
    calendar = calendar_for(request.extracted)
    modules: dict[Path, Module] = {}
    with workers.progress("Planning"):
        for done, message_type in enumerate(sorted(by_type)):
            workers.show(done, len(by_type))
            modules |= _plan_type(message_type, by_type[message_type], result)
        bound = {} if result.faults else _bind(modules, handbooks, calendar, result)
    if modules and not result.faults:
        _render(Package(package, tuple(modules.values()), bound, calendar), models, result, workers)
    return result


def _plan_type(
    message_type: str, guides: Mapping[Path, Guide], result: Generation
) -> dict[Path, Module]:
    """Oldest version first, so that each inherits the names of the one before."""
    known, own = known_names(result.request, message_type)
    ledger = known if own else known.names_only()
    modules = {}
    for path in sorted(guides, key=lambda path: version_order(guides[path].version)):
        guide = guides[path]
        heading = f"{message_type} {guide.version}"
        module = attempt(partial(plan_module, guide, ledger))
        if isinstance(module, MiggenError):
            result.faults.append(Fault([path], Summary(heading, errors=str(module).splitlines())))
            continue
        breaks = [
            f"{module.module}.{change.path}: {change.text}"
            for change in changes(known.shipped(guide.version) or module.api, module.api)
            if change.breaking
        ]
        if breaks and own and not result.request.allow_breaking:
            errors = [*(f"would break {text}" for text in breaks), _STOP]
            result.faults.append(Fault([path], Summary(heading, errors=errors)))
            continue
        if breaks:
            against = "its last build" if own else "the edition that miggen ships"
            result.broken.append(Summary(f"{heading} breaks code for {against}", warnings=breaks))
        ledger = module.ledger
        modules[path] = module
        result.warnings[path] += module.warnings
    path = ledgers.ledger_path(result.request.extracted, message_type)
    result.ledgers[path] = ledgers.dumps(ledger).encode()
    return modules


def _bind(
    modules: Mapping[Path, Module],
    handbooks: Mapping[Path, Handbook],
    calendar: Calendar,
    result: Generation,
) -> dict[str, Sequence[BoundHandbook]]:
    """The handbooks of each module, by the module's name."""
    guides = [module.guide for module in modules.values()]
    path_of = {handbook.source: path for path, handbook in handbooks.items()}
    for handbook, part in waiting(handbooks.values(), guides):
        lacking = f"{part.message_type} {part.mig_version}"
        result.warnings[path_of[handbook.source]].append(f"waits for the MIG {lacking}")
    bound = attempt(partial(bind_all, handbooks.values(), guides))
    if isinstance(bound, MiggenError):
        summary = Summary("Binding the AHBs", errors=str(bound).splitlines())
        result.faults.append(Fault([*handbooks, *modules], summary))
        return {}
    found: dict[str, Sequence[BoundHandbook]] = {}
    for path, module in modules.items():
        books = []
        for binding in bound.get((module.message_type, module.version), ()):
            own = path_of[binding.source]
            book = attempt(partial(with_rules, binding))
            if isinstance(book, MiggenError):
                heading = f"AHB rules for {module.message_type} {module.version}"
                summary = Summary(heading, errors=str(book).splitlines())
                result.faults.append(Fault([own, path], summary))
            else:
                books.append(book)
                result.warnings[own] += [*map(str, binding.unbound), *book.warnings]
        for binding in undated([book.binding for book in books], calendar):
            result.warnings[path_of[binding.source]].append(_UNDATED)
        found[module.module] = books
    return found


def _render(package: Package, models: Models, result: Generation, workers: Workers) -> None:
    """Formatting is cached by the source: a change to the generator costs only what it changes."""
    formatter = digest(library_fingerprint("black"), str(LINE_LENGTH), getsource(format_source))

    def keep(file: File, text: str | MiggenError) -> None:
        if isinstance(text, MiggenError):
            suspects = [path for path, model in models.items() if model.source in file.sources]
            result.faults.append(Fault(suspects, Summary(file.path, errors=str(text).splitlines())))
        else:
            result.files[file.path] = text

    files = files_of(package)
    for file in files:
        keep(file, attempt(file.render))
    if result.faults:
        return
    code = [file for file in files if file.path.endswith(".py")]
    jobs = [
        # Black takes about as long for a byte as a reader does for ten.
        Job(digest("format", formatter, text), 10 * len(text), partial(format_source, text))
        for text in (result.files[file.path] for file in code)
    ]
    for file, formatted in zip(code, workers.run("Formatting", str, jobs), strict=True):
        keep(file, formatted)
