"""The module of one code list, with one class for its codes."""

import keyword
from collections.abc import Iterator

from ediwire.code_lists.members import ListedCode
from miggen.base.kinds import KINDS
from miggen.lists.model import CodeList
from miggen.plan.identifiers import pascal, snake
from miggen.render.code_lists.patterns import patterns_of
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


def labels_of(model: CodeList) -> dict[str, str]:
    """The first label of each code, in the document's order."""
    found: dict[str, str] = {}
    for _, row in model.rows():
        if row.code and not found.get(row.code):
            found[row.code] = row.label
    return found


def list_source(model: CodeList, package: Package) -> str:
    return _render("list.py.jinja", model, package)


def list_stub(model: CodeList, package: Package) -> str:
    return _render("list.pyi.jinja", model, package)


def _render(template: str, model: CodeList, package: Package) -> str:
    labels, names = labels_of(model), package.code_names[model.kind]
    return render_template(
        f"code_lists/{template}",
        title=title_of(model, package, "The codes"),
        name=KINDS[model.kind].name,
        class_name=class_of(model.kind),
        source=model.source,
        rows=list(_rows(model)),
        members=[(names[code], code, label) for code, label in labels.items()],
        attributes=_attributes(model),
        patterns=patterns_of(model),
    )


def _rows(model: CodeList) -> Iterator[tuple[str, str, str, tuple[str, ...]]]:
    """As `StoredRow` has them."""
    for chapter, row in model.rows():
        filled = (each for each in chapter.cells_of(row).items() if each[1])
        yield chapter.number, row.code, row.label, tuple(text for each in filled for text in each)


def _attributes(model: CodeList) -> dict[str, list[str]]:
    """The headings that each attribute stands for. Several may differ only in their spelling."""
    found: dict[str, list[str]] = {}
    headings = (column for chapter, row in model.rows() if row.code for column in chapter.columns)
    for heading in dict.fromkeys(headings):
        name = snake(heading)
        is_free = name[:1].isalpha() and name not in _TAKEN
        found.setdefault(name if is_free else f"column_{name}", []).append(heading)
    return found
