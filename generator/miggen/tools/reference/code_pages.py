"""The pages for decision trees and code lists: one for each edition, and one for each tree."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from miggen.base.kinds import KINDS
from miggen.ebd.model import PLACEHOLDER, Code, Ebd, Tree
from miggen.lists.model import Chapter, CodeList
from miggen.pipeline.extraction import describe
from miggen.render.code_lists.list_module import class_of
from miggen.render.code_lists.patterns import pattern_of
from miggen.render.code_lists.stages import (
    FOLDER,
    Edition,
    Stage,
    editions_in,
    module_of,
    stages_in,
)
from miggen.render.code_lists.tree_module import Member, classes_of
from miggen.render.package import Package
from miggen.tools.reference.anchors import code_anchor, safe_name

_WITHOUT_TABLE = {
    "not needed": "The document says that no decision tree is needed here.",
    "elsewhere": "It has no table of its own.",
    "in the MIG": "Its codes stand in the MIG.",
    "empty": "The document has this heading and no table.",
}


class AnswerCode(NamedTuple):
    """One code of a tree."""

    anchor: str
    member: Member
    meanings: list[Code]
    """Empty if the code is taken from another tree."""


@dataclass(eq=False)
class TreePage:
    """A decision tree or a flat list of answer codes, in one edition of the EBD."""

    tree: Tree
    edition: "EditionPage"
    is_flat: bool
    codes: list[AnswerCode]

    @property
    def file(self) -> str:
        return f"{self.edition.stem}/{safe_name(self.tree.name)}.html"

    @property
    def without_table(self) -> str:
        """A sentence that says why it has no codes of its own, if it has none."""
        return _WITHOUT_TABLE.get(self.tree.no_table, "")


class ListedRow(NamedTuple):
    """One row of a code list."""

    anchor: str
    """Empty in the later rows of a code that has several."""
    code: str
    label: str
    member: str
    pattern: str
    """The regular expression for a code that stands for many values."""
    cells: list[tuple[str, str]]
    """Each cell that is filled, with its heading."""


@dataclass(eq=False)
class EditionPage:
    """One edition of the EBD or of a code list."""

    model: Edition
    stages: list[Stage]
    """The format versions that take their codes from it, newest first."""
    module: str
    trees: dict[str, TreePage] = field(default_factory=dict)
    tables: list[tuple[Chapter, list[ListedRow]]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return KINDS[self.model.kind].name

    @property
    def title(self) -> str:
        return f"{self.name} {self.model.source.version}"

    @property
    def source(self) -> str:
        return describe(self.model.source)

    @property
    def stem(self) -> str:
        return f"{self.model.kind}-{safe_name(self.model.source.version)}"

    @property
    def file(self) -> str:
        return f"{self.stem}.html"

    @property
    def releases(self) -> list[str]:
        return [stage.format_version.name for stage in self.stages]

    @property
    def cautions(self) -> list[str]:
        """Sentences that say if the edition is transcribed, or behind the one in force."""
        transcribed = self.model.source.transcribed
        found = [f"It was not read from BDEW's file, but {transcribed}."] if transcribed else []
        version, behind = self.model.source.version, defaultdict(list)
        for stage in (each for each in self.stages if each.remark):
            behind[stage.version_in_force].append(stage.format_version.name)
        for due, names in behind.items():
            state = f"{due} is in force" if due else "a later edition may be in force"
            found.append(f"In {', '.join(names)}, {state}.")
        return found + [f"{version} stands in there, and may lack some codes."] * bool(behind)

    @property
    def lists_from(self) -> str:
        """The version of the earlier edition whose flat lists it borrows, if it does."""
        borrowed = self.model.lists_from if isinstance(self.model, Ebd) else None
        return borrowed.version if borrowed else ""


def edition_pages(package: Package) -> list[EditionPage]:
    """By kind, and then oldest version first."""
    stages, pages = stages_in(package), []
    for model in editions_in(package):
        own = [each for each in stages[KINDS[model.kind].name] if each.model is model]
        page = EditionPage(model, own[::-1], f"{package.name}.{FOLDER}.{module_of(model)}")
        if isinstance(model, Ebd):
            page.trees = {each.tree.name: each for each in _trees(model, page)}
        else:
            page.tables = list(_tables(model, package))
        pages.append(page)
    return pages


def _trees(model: Ebd, edition: EditionPage) -> Iterator[TreePage]:
    classes, flat = classes_of(model), {each.name for each in model.lists}
    for tree in model.all():
        meanings = [each for each in tree.codes if each.code != PLACEHOLDER]
        members = classes[tree.name].members if tree.name in classes else []
        codes = [
            AnswerCode(
                code_anchor("code", member.code),
                member,
                [each for each in meanings if each.code == member.code],
            )
            for member in sorted(members, key=lambda each: (len(each.code), each.code))
        ]
        yield TreePage(tree, edition, tree.name in flat, codes)


def _tables(model: CodeList, package: Package) -> Iterator[tuple[Chapter, list[ListedRow]]]:
    names, seen = package.code_names[model.kind], {""}
    for chapter in model.chapters:
        rows = []
        for row in chapter.rows:
            anchor = "" if row.code in seen else code_anchor("code", row.code)
            seen.add(row.code)
            member = f"{class_of(model.kind)}.{names[row.code]}" if row.code else ""
            cells = [each for each in chapter.cells_of(row).items() if each[1]]
            pattern = pattern_of(row.code, chapter)
            rows.append(ListedRow(anchor, row.code, row.label, member, pattern, cells))
        yield chapter, rows
