"""The module of one EBD, with a class of answer codes for each tree and flat list."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from miggen.base.kinds import KINDS
from miggen.ebd.model import PLACEHOLDER, Code, Ebd, Tree
from miggen.plan.identifiers import snake
from miggen.render.code_lists.stages import title_of
from miggen.render.package import Package
from miggen.render.source_text import render_template


class Member(NamedTuple):
    """One code of a tree, with all its meanings. The fields are those of `StoredCode`."""

    name: str
    code: str
    clusters: tuple[str, ...]
    label: str
    steps: str
    until: str

    @property
    def doc(self) -> str:
        clusters = " or ".join(filter(None, self.clusters))
        meaning = ": ".join(filter(None, (clusters, self.label)))
        return f"{meaning} (until {self.until})".lstrip() if self.until else meaning


class TreeClass(NamedTuple):
    """A tree or flat list that has codes."""

    name: str
    title: str
    members: list[Member]


def classes_of(model: Ebd) -> dict[str, TreeClass]:
    """Returns the class of each tree and flat list, by name.

    A tree that only points to other trees takes their codes, but not those of flat lists.
    """
    trees = {tree.name: tree for tree in model.trees}
    found = {}
    for tree in sorted(model.all(), key=lambda tree: tree.name):
        name = tree.name
        codes = list(_codes(tree, trees, (name,)))
        values = dict.fromkeys(code.code for code in codes if code.code != PLACEHOLDER)
        members = [_member([code for code in codes if code.code == each]) for each in values]
        if members:
            found[name] = TreeClass(name, tree.title, members)
    return found


def _codes(tree: Tree, trees: Mapping[str, Tree], seen: tuple[str, ...]) -> Iterator[Code]:
    yield from tree.codes
    for name in () if tree.codes else tree.see:
        if name in trees and name not in seen:
            yield from _codes(trees[name], trees, (*seen, name))


def _member(meanings: list[Code]) -> Member:
    """Merges the meanings of one code into one member, which is valid as long as any of them is."""
    code = meanings[0].code
    name = snake(code).upper()
    return Member(
        name if name[:1].isalpha() else f"CODE_{name}",
        code,
        tuple(dict.fromkeys(each.cluster for each in meanings)),
        " / ".join(dict.fromkeys(each.label for each in meanings if each.label)),
        " ".join(dict.fromkeys(step for each in meanings for step in each.steps)),
        max(each.until for each in meanings) if all(each.until for each in meanings) else "",
    )


def trees_source(model: Ebd, package: Package) -> str:
    return _render("trees.py.jinja", model, package)


def trees_stub(model: Ebd, package: Package) -> str:
    return _render("trees.pyi.jinja", model, package)


def _render(template: str, model: Ebd, package: Package) -> str:
    return render_template(
        f"code_lists/{template}",
        title=title_of(model, package, "The answer codes"),
        name=KINDS[model.kind].name,
        source=model.source,
        lists_from=model.lists_from,
        trees=classes_of(model).values(),
    )
