"""The module of one code list, with one class for its codes."""

import keyword
from collections import Counter, defaultdict
from collections.abc import Iterator

from ediwire.code_lists.editions import StoredRow
from ediwire.code_lists.members import ListedCode
from miggen.base.kinds import KINDS
from miggen.lists.model import CodeList
from miggen.plan.identifiers import pascal, snake, without_asides
from miggen.plan.listed_names import Listed
from miggen.render.code_lists.patterns import pattern_of
from miggen.render.code_lists.stages import title_of
from miggen.render.package import Package
from miggen.render.source_text import render_template

_CLASSES = {
    "konfigurationen": "Produkt",
    "laendercodes": "Land",
    "obis": "Kennzahl",
    "zeitreihentypen": "Zeitreihentyp",
}
"""What one code of each list is called, if not like the list."""

_TAKEN = frozenset(keyword.kwlist).union(*map(vars, ListedCode.__mro__))


def class_of(kind: str) -> str:
    return _CLASSES.get(kind) or pascal(kind)


def codes_of(model: CodeList) -> list[Listed]:
    """Returns each code of the list once, in the document's order."""
    found: dict[str, Listed] = {}
    for chapter, row in model.rows():
        if row.code and not (row.code in found and found[row.code].label):
            found[row.code] = Listed(row.code, row.label, chapter.number)
    return list(found.values())


def list_source(model: CodeList, package: Package) -> str:
    return _render("list.py.jinja", model, package)


def list_stub(model: CodeList, package: Package) -> str:
    return _render("list.pyi.jinja", model, package)


def _render(template: str, model: CodeList, package: Package) -> str:
    names = package.code_names[model.kind]
    return render_template(
        f"code_lists/{template}",
        title=title_of(model, package, "The codes"),
        name=KINDS[model.kind].name,
        class_name=class_of(model.kind),
        source=model.source,
        rows=list(_rows(model)),
        members=[(names[code], code, label) for code, label, _ in codes_of(model)],
        attributes=attributes_of(model),
    )


def _rows(model: CodeList) -> Iterator[StoredRow]:
    for chapter, row in model.rows():
        filled = (each for each in chapter.cells_of(row).items() if each[1])
        cells = tuple(text for each in filled for text in each)
        yield chapter.number, row.code, row.label, cells, pattern_of(row.code, chapter)


def attributes_of(model: CodeList) -> dict[str, list[str]]:
    """Returns the headings that each attribute stands for.

    They differ only in spelling and line breaks.
    """
    alike = defaultdict(list)
    headings = (column for chapter, row in model.rows() if row.code for column in chapter.columns)
    for heading in dict.fromkeys(headings):
        alike[snake(heading).replace("_", "")].append(heading)
    groups = {min(each, key=lambda heading: len(snake(heading))): each for each in alike.values()}
    short = {heading: snake(without_asides(heading)) for heading in groups}
    uses = Counter(short.values())
    found = {}
    for heading, spellings in groups.items():
        name = short[heading] if uses[short[heading]] == 1 else snake(heading)
        found[name if name[:1].isalpha() and name not in _TAKEN else f"column_{name}"] = spellings
    return found
