"""Turns the models into the package's files and the ledgers. This module writes nothing to disk."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from pathlib import Path

from miggen.ahb.binding import waiting
from miggen.ahb.binding.rules import BoundHandbook
from miggen.ahb.binding.schedule import undated
from miggen.ahb.model import Handbook
from miggen.ahb.sentences import sentences_in, with_sentences
from miggen.base import code_lists
from miggen.base.calendar import Calendar
from miggen.base.deadlines import deadlines_in
from miggen.base.traits import statements_in
from miggen.base.versions import version_order
from miggen.documents.corrections import CorrectionsFile, model_labelled
from miggen.errors import MiggenError
from miggen.mig.model import Guide
from miggen.overview.directions import with_directions
from miggen.pipeline import shipped
from miggen.pipeline.binding import bind_each
from miggen.pipeline.code_lists import name_codes, next_ledger, shipped_for, without_unused_trees
from miggen.pipeline.examples import add_examples
from miggen.pipeline.formatting import format_jobs
from miggen.pipeline.inputs import Inputs
from miggen.pipeline.report import Summary
from miggen.pipeline.request import Request
from miggen.pipeline.reuse import Made, TypeRecord, up_to_date
from miggen.pipeline.selection import calendar_of, chosen_types, models_for, types_in
from miggen.pipeline.shipped import Models
from miggen.pipeline.stored import known_names
from miggen.pipeline.use_cases import plan_all
from miggen.pipeline.workers import Workers, attempt
from miggen.plan import Module, plan_module
from miggen.plan import ledger as ledgers
from miggen.plan.open_lists import open_lists
from miggen.plan.public_api import changes
from miggen.render import common_files, files_of
from miggen.render.outline import outline_of
from miggen.render.package import File, Package
from miggen.render.traits import without_series_check
from miggen.use_cases.answers import add_answers
from miggen.use_cases.model import UseCaseModule

_STOP = "nothing of it is written; pass --allow-breaking to write it anyway"
_UNDATED = (
    "is not used, because the calendar does not say when it is in force and has another AHB for"
    " its use cases; `miggen sync` or --in-force extends the calendar"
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
    shipped: Container[Path] = ()
    """The models that are miggen's and not the user's."""
    files: dict[str, bytes] = field(default_factory=dict)
    """The content of each file, by its path in the package."""
    records: dict[str, TypeRecord] = field(default_factory=dict)
    """What the manifest is to record about each message type."""
    kept: set[str] = field(default_factory=set)
    """The message types that were up to date. Their `warnings` are not known."""
    ledgers: dict[Path, bytes] = field(default_factory=dict)
    warnings: dict[Path, list[str]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)
    """Warnings that are always shown."""
    to_settle: list[str] = field(default_factory=list)
    """The lines for "Needs a person" in the report."""
    broken: list[Summary] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    """If there are any, the rest is incomplete."""


def generate(
    request: Request,
    package: str,
    models: Models,
    calendar: Calendar,
    workers: Workers,
    added: Container[Path] = (),
    asked: Container[Path] = (),
    carried: Sequence[CorrectionsFile] = (),
) -> Generation:
    """Generates the message types that are not up to date, and reuses the files of the others.

    `added` are the shipped models, and `asked` are the handbooks that get use-case modules.
    `carried` are the files of corrections that will be written together with the package.
    """
    lists = shipped_for(models)
    models = dict(sorted({**models, **lists}.items()))
    added = {path for path in models if path in added or path in lists}
    result = Generation(request, added)
    types = chosen_types(request.only or (), models, result.notes)
    labelled = model_labelled(request.lookup, carried)
    inputs = Inputs(request, models, added, calendar, labelled, types)
    made = _reusable(types, inputs, asked) if workers.cache.folder else {}
    result.kept = set(made)
    stale = types - made.keys()
    # An answer is planned with its requests, whose own files may well be up to date.
    models = models_for(stale.union(*(inputs.request_types[name] for name in stale)), models)
    sentences = sentences_in(request.lookup)
    handbooks = {
        path: with_sentences(with_directions(model, models.values()), sentences)
        for path, model in models.items()
        if isinstance(model, Handbook)
    }
    modules = _plan_guides(models, result, workers)
    bound = {} if result.faults else _bind(modules, handbooks, calendar, result, workers)
    plans = tuple(modules.values())
    cases = (
        [] if result.faults else _plan_use_cases(plans, bound, calendar, handbooks, asked, result)
    )
    if result.faults or not (modules or made):
        return result
    common = Package(
        package,
        modules=(),
        handbooks={},
        calendar=calendar,
        model_labelled=inputs.model_labelled,
        traits=statements_in(request.lookup),
        deadlines=deadlines_in(request.lookup),
        models=tuple(inputs.models.values()),
        code_lists=code_lists.in_folder(request.extracted),
        code_names=name_codes(request, inputs.models),
    )
    _guard_code_names(common, inputs.models, result)
    if result.faults:
        return result
    add_answers(cases, inputs.partners)
    planned = replace(
        common,
        modules=[module for module in plans if module.message_type in stale],
        handbooks=bound,
        use_cases=[each for each in cases if each.module.message_type in stale],
    )
    made |= _make_types(planned, inputs, result, workers)
    if not result.faults:
        _assemble(common, made, inputs.models, result, workers)
    return result


def _reusable(types: set[str], inputs: Inputs, asked: Container[Path]) -> dict[str, Made]:
    """Returns the files of the types that this run need not generate."""
    # The warnings about a model are too many for the manifest. Making its files finds them.
    anew = {
        path: model
        for path, model in inputs.models.items()
        if path in asked or (inputs.request.all_warnings and path not in inputs.shipped)
    }
    # A handbook that gets its modules now is a new request for the types that answer it.
    new_requests = types_in({path: model for path, model in anew.items() if path in asked})
    unasked = {name for name in types if not inputs.request_types[name] & new_requests}
    return up_to_date(unasked - types_in(anew), inputs)


def _plan_guides(models: Models, result: Generation, workers: Workers) -> dict[Path, Module]:
    """Plans the module of each MIG among the models, one message type after another."""
    by_type: dict[str, dict[Path, Guide]] = defaultdict(dict)
    for path, model in models.items():
        if isinstance(model, Guide):
            by_type[model.message_type][path] = model
    modules: dict[Path, Module] = {}
    with workers.progress("Planning"):
        for done, message_type in enumerate(sorted(by_type)):
            workers.show(done, len(by_type))
            modules |= _plan_type(message_type, by_type[message_type], result)
    return modules


def _guard_code_names(package: Package, models: Models, result: Generation) -> None:
    ledger, losses = next_ledger(result.request, package, models, result.shipped)
    result.ledgers |= ledger
    for path, module, names, guarded in losses:
        heading = f"The codes in {module}"
        breaks = [f"{module}.{name}: is gone" for name in names]
        if guarded and not result.request.allow_breaking:
            errors = [*(f"would break {text}" for text in breaks), _STOP]
            result.faults.append(Fault([path], Summary(heading, errors=errors)))
        else:
            against = "their last build" if guarded else "the edition that miggen ships"
            result.broken.append(
                Summary(f"{heading} break code written against {against}", warnings=breaks)
            )


def _plan_type(
    message_type: str, guides: Mapping[Path, Guide], result: Generation
) -> dict[Path, Module]:
    """Plans the MIGs of one type, oldest first, so that each inherits the names of the last."""
    known, own = known_names(result.request, message_type)
    ledger = known if own else known.names_only()
    promised = set(known.versions) if own else set()
    if result.request.adds_shipped:
        ledger = known = shipped.under(known if own else ledgers.EMPTY, message_type)
    modules = {}
    for path in sorted(guides, key=lambda path: version_order(guides[path].version)):
        guide = guides[path]
        heading = f"{message_type} {guide.version}"
        module = attempt(partial(plan_module, guide, ledger))
        if isinstance(module, MiggenError):
            result.faults.append(Fault([path], Summary(heading, errors=str(module).splitlines())))
        elif _may_take(module, known, guide.version in promised, path, result):
            ledger = module.ledger
            modules[path] = module
            result.warnings[path] += module.warnings
    if result.request.adds_shipped:
        promised |= {guide.version for path, guide in guides.items() if path not in result.shipped}
        versions = {name: each for name, each in ledger.versions.items() if name in promised}
        ledger = ledgers.Ledger(format=ledger.format, versions=versions)
    if ledger.versions:
        path = ledgers.ledger_path(result.request.extracted, message_type)
        result.ledgers[path] = ledgers.dumps(ledger).encode()
    return modules


def _may_take(
    module: Module, known: ledgers.Ledger, guarded: bool, path: Path, result: Generation
) -> bool:
    """Reports how the module breaks its known API, and tells whether the build may go on.

    `guarded` says that the user's own ledger has promised that API.
    """
    heading = f"{module.message_type} {module.version}"
    breaks = [
        f"{module.module}.{change.path}: {change.text}"
        for change in changes(known.shipped(module.version) or module.api, module.api)
        if change.breaking
    ]
    if breaks and guarded and not result.request.allow_breaking:
        errors = [*(f"would break {text}" for text in breaks), _STOP]
        result.faults.append(Fault([path], Summary(heading, errors=errors)))
        return False
    if breaks:
        against = "its last build" if guarded else "the edition that miggen ships"
        result.broken.append(
            Summary(f"{heading} breaks code written against {against}", warnings=breaks)
        )
    return True


def _bind(
    modules: Mapping[Path, Module],
    handbooks: Mapping[Path, Handbook],
    calendar: Calendar,
    result: Generation,
    workers: Workers,
) -> dict[str, Sequence[BoundHandbook]]:
    """Binds the handbooks, and returns them by the name of their MIG's module."""
    guides = [module.guide for module in modules.values()]
    path_of = {handbook.source: path for path, handbook in handbooks.items()}
    for handbook, part in waiting(handbooks.values(), guides):
        lacking = f"{part.message_type} {part.mig_version}"
        result.warnings[path_of[handbook.source]].append(f"waits for the MIG {lacking}")
    found: dict[str, Sequence[BoundHandbook]] = {}
    results = bind_each(list(handbooks.values()), guides, workers)
    for (path, module), bound in zip(modules.items(), results, strict=True):
        if isinstance(bound, MiggenError):
            summary = Summary("Binding the AHBs", errors=str(bound).splitlines())
            result.faults.append(Fault([*handbooks, path], summary))
            continue
        books = []
        for binding, book in bound.books:
            own = path_of[binding.source]
            if isinstance(book, MiggenError):
                heading = f"AHB rules for {module.message_type} {module.version}"
                summary = Summary(heading, errors=str(book).splitlines())
                result.faults.append(Fault([own, path], summary))
            else:
                books.append(book)
                result.warnings[own] += [*map(str, binding.unbound), *book.warnings]
        for binding in undated([book.binding for book in books], calendar):
            result.warnings[path_of[binding.source]].append(_UNDATED)
        if books:
            open_lists(module.tree, books[0].binding.guide)
        found[module.module] = books
    return found


def _plan_use_cases(
    modules: Sequence[Module],
    bound: Mapping[str, Sequence[BoundHandbook]],
    calendar: Calendar,
    handbooks: Mapping[Path, Handbook],
    asked: Container[Path],
    result: Generation,
) -> list[UseCaseModule]:
    path_of = {handbook.source: path for path, handbook in handbooks.items()}
    wanted = {source for source, path in path_of.items() if path in asked}
    ours = {source for source, path in path_of.items() if path in result.shipped}
    found = []
    for planned in plan_all(result.request, modules, bound, calendar, wanted, ours):
        heading = f"The use cases in {planned.folder}"
        errors = str(planned.error).splitlines() if planned.error else []
        if planned.breaks and planned.guarded and not result.request.allow_breaking:
            errors = [*(f"would break {text}" for text in planned.breaks), _STOP]
        elif planned.breaks:
            against = "their last build" if planned.guarded else "the edition that miggen ships"
            title = f"{heading} break code written against {against}"
            result.broken.append(Summary(title, warnings=planned.breaks))
        if errors:
            suspects = [path_of[source] for source in planned.sources]
            result.faults.append(Fault(suspects, Summary(heading, errors=errors)))
        result.ledgers.update([planned.ledger] if planned.ledger else [])
        found += planned.modules
    return found


def _make_types(
    planned: Package, inputs: Inputs, result: Generation, workers: Workers
) -> dict[str, Made]:
    """Renders the files of each planned type, and makes their record for the manifest."""
    without_example = add_examples(planned, workers)
    types = dict.fromkeys(module.message_type for module in planned.modules)
    parts = {name: _part_for(name, planned, inputs.models) for name in types}
    files = {name: files_of(part) for name, part in parts.items()}
    contents = _render([*chain(*files.values())], inputs.models, result, workers)
    made = {}
    for name, part in parts.items() if not result.faults else ():
        record = TypeRecord(
            made_from=inputs.of(name, result.ledgers),
            to_settle=(*without_series_check(part), *without_example.get(name, ())),
            outlines=tuple(outline_of(module, part) for module in part.modules),
        )
        own = {file.path: contents[file.path] for file in files[name]}
        made[name] = Made(record.sealed(own), own)
    return made


def _part_for(message_type: str, planned: Package, models: Models) -> Package:
    """Returns the part of the package that one message type is rendered from.

    It has no other type and no package name, because the type's files must not depend on those.
    """
    modules = [module for module in planned.modules if module.message_type == message_type]
    return replace(
        planned,
        name="",
        calendar=calendar_of(message_type, planned.calendar),
        modules=modules,
        handbooks={module.module: planned.handbooks[module.module] for module in modules},
        use_cases=[each for each in planned.use_cases if each.module.message_type == message_type],
        models=tuple(models_for([message_type], models).values()),
    )


def _assemble(
    common: Package, made: Mapping[str, Made], models: Models, result: Generation, workers: Workers
) -> None:
    """Puts the files of all types together with those for the whole package."""
    for name in sorted(made):
        result.files |= made[name].files
        result.records[name] = made[name].record
        result.to_settle += made[name].record.to_settle
    outlines = [outline for record in result.records.values() for outline in record.outlines]
    wanted = without_unused_trees(result.request, models, result.shipped, outlines)
    files = common_files(replace(common, outlines=outlines, models=wanted))
    result.files |= _render(files, models, result, workers)


def _render(
    files: Sequence[File], models: Models, result: Generation, workers: Workers
) -> dict[str, bytes]:
    texts = {}

    def keep(file: File, text: str | MiggenError) -> None:
        if isinstance(text, MiggenError):
            suspects = [path for path, model in models.items() if model.source in file.sources]
            result.faults.append(Fault(suspects, Summary(file.path, errors=str(text).splitlines())))
        else:
            texts[file.path] = text

    for file in files:
        keep(file, attempt(file.render))
    if not result.faults:
        code = [file for file in files if file.path.endswith(".py") and not file.formatted]
        jobs = format_jobs([(file, texts[file.path]) for file in code])
        for file, formatted in zip(code, workers.run("Formatting", str, jobs), strict=True):
            keep(file, formatted)
    return {path: text.encode() for path, text in texts.items()}
