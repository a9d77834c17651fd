"""The module `_traits`, which tells the runtime each use case's application, sector and checks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from miggen.ahb.binding.model import BoundGroup, BoundSegment, BoundUseCase
from miggen.base.traits import FILE_NAME
from miggen.base.versions import version_order
from miggen.plan import Module
from miggen.render.escaping import literal
from miggen.render.package import File, Outline, Package
from miggen.render.source_text import render_template

_Table = dict[str, dict[str, object]]
"""The traits by Prüfidentifikator and then by name."""

_SECTORS = {"293": "Strom", "332": "Gas"}
"""By the agency that issues an MP-ID. A GLN shows no sector."""


def traits_files(package: Package) -> Iterator[File]:
    yield File("_traits.py", partial(traits_source, package.outlines), formatted=True)


def traits_source(outlines: Sequence[Outline]) -> str:
    """Returns the source of `_traits` for these guides. Equal tables are written only once."""
    tables: list[dict[str, str]] = []
    numbers = {}
    for outline in outlines:
        if outline.traits:
            if outline.traits not in tables:
                tables.append(outline.traits)
            numbers[outline.message_type, outline.version] = tables.index(outline.traits) + 1
    return render_template("traits.py.jinja", tables=tables, numbers=numbers)


def traits_for(module: Module, package: Package) -> dict[str, str]:
    """Returns the source of each use case's traits, by its Prüfidentifikator."""
    return {
        key: "{" + ", ".join(f"{literal(name)}: {literal(v)}" for name, v in facts.items()) + "}"
        for key, facts in _for_runtime(_traits(package, module)).items()
    }


def without_series_check(package: Package) -> Iterator[str]:
    """Reports each use case that may carry time series, but for which no series check is stated.

    These are the ones that share their Anwendungsreferenz with a use case that has a statement.
    """
    lacking: dict[str, None] = {}
    for module in package.modules:
        table = _traits(package, module)
        alike = {facts.get("application") for facts in table.values() if "series" in facts}
        for key, facts in table.items():
            if "series" not in facts and facts.get("application") in alike - {None}:
                lacking[f"{module.message_type} {key}"] = None
    for name in lacking:
        yield (
            f"{name} has no series check yet; say in {FILE_NAME}, in the folder of the models,"
            ' whether its "series" is "error" or "unchecked"'
        )


def _traits(package: Package, module: Module) -> _Table:
    """Collects the traits of a module's use cases.

    The version's own handbooks win over those of other versions, and all handbooks win over
    `traits.json`.
    """
    table: _Table = defaultdict(dict)
    for statement in package.traits:
        if statement.message_type == module.message_type and (
            statement.until is None
            or version_order(module.version) <= version_order(statement.until)
        ):
            for key in statement.use_cases:
                table[key] |= statement.facts()
    versions = [each for each in package.modules if each.message_type == module.message_type]
    for each in (*versions, module):
        for book in reversed(package.handbooks.get(each.module, ())):
            for case in book.binding.use_cases:
                table[case.use_case.key] |= _stated_by_handbook(case)
    return table


def _stated_by_handbook(case: BoundUseCase) -> dict[str, object]:
    """Returns the application and the sector that the handbook gives a use case.

    Without an Anwendungsreferenz it returns neither, because only files that have one are sorted by
    sector.
    """
    applications = {code for each in case.envelope for code in _codes(each, "UNB", "0026")}
    if not applications:
        return {}
    agencies = {code for each in case.children for code in _codes(each, "NAD", "3055")}
    sectors = {_SECTORS[code] for code in agencies & _SECTORS.keys()}
    return {"application": _only(applications), "sector": _only(sectors)}


def _codes(entry: BoundSegment | BoundGroup, tag: str, element: str) -> Iterator[str]:
    if isinstance(entry, BoundGroup):
        for child in entry.children:
            yield from _codes(child, tag, element)
    elif entry.segment.tag == tag:
        for each in entry.elements:
            if each.element.id == element:
                yield from (code.value for code in each.codes)


def _only(values: set[str]) -> str | None:
    return next(iter(values)) if len(values) == 1 else None


def _for_runtime(table: _Table) -> _Table:
    """Sorts the table, and drops the traits that the runtime assumes anyway."""
    stated = {
        key: {name: v for name, v in sorted(facts.items()) if v not in (None, "unchecked")}
        for key, facts in sorted(table.items())
    }
    return {key: facts for key, facts in stated.items() if facts}
