"""Turns the draft of an EBD into its trees and flat lists, and finds what is wrong with it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

from msgspec.structs import replace

from miggen.base.text_hash import text_hash
from miggen.ebd import notes
from miggen.ebd.draft import NAME, Draft, DraftRow, Section, one_line
from miggen.ebd.model import PLACEHOLDER, Code, NoTable, Question, Tree
from miggen.errors import GuideError

_CODE = re.compile(r"[A-Z\d]{1,3}")
_USAGE = re.compile(r"([XO])(?: ?\[\d+\])*")
_POINTER = re.compile(r"Es ist (?:das|der|die) .* zu nutzen")
_NOT_NEEDED = re.compile(r"\bkeine? (?:Entscheidungsbaum|EBD|Codeliste|Antwortcode)")
_IN_THE_GUIDE = re.compile(r"befindet sich noch (?:im|in dem) Datenformat")


class Interpreter:
    """Interprets one draft. Its warnings are added to those of the draft."""

    def __init__(self, draft: Draft, labels: Mapping[str, str], prose: bool) -> None:
        self._draft = draft
        self._labels = labels
        self._prose = prose
        self._problems: list[str] = []
        self.unlabelled: dict[str, tuple[str, list[str]]] = {}
        """By its hash, each of BDEW's texts that has no label, and the codes that have it."""

    def trees(self) -> list[Tree]:
        """Returns the trees and flat lists in the document's order, each name once."""
        by_name: dict[str, list[Tree]] = defaultdict(list)
        for section in self._draft.sections:
            by_name[section.name].append(self._tree(section))
        trees = [self._as_one(copies) for copies in by_name.values()]
        if not any(tree.codes for tree in trees):
            self._problems.append("found no tree or flat list with a code")
        if self._problems:
            raise GuideError(*dict.fromkeys(self._problems))
        return trees

    def _tree(self, section: Section) -> Tree:
        tree = Tree(
            name=section.name, title=section.title, process=section.process, role=section.role
        )
        if not section.rows:
            no_table, see = _why_no_table(section)
            return replace(tree, no_table=no_table, see=see)
        if not section.is_tree:
            codes = [self._list_code(row) for row in section.rows]
            return replace(tree, codes=_merged(codes))
        self._check_steps(section)
        codes = [code for row in section.rows for code in self._tree_codes(section, row)]
        questions = _questions(section.rows) if self._prose else ()
        return replace(tree, see=tuple(section.lists), codes=_merged(codes), questions=questions)

    def _check_steps(self, section: Section) -> None:
        """Looks for lost rows, which show as half a step or as a reference to a missing step."""
        steps: dict[str, list[DraftRow]] = defaultdict(list)
        for row in section.rows:
            steps[row.step].append(row)
        for step, rows in steps.items():
            found = sorted(row.result for row in rows)
            # Such a step has a row with one result for each of its several questions.
            asks_several = len(rows) > 2 and all(row.question for row in rows)
            if found not in (["ja", "nein"], [""]) and not asks_several:
                doubt = f"{rows[0].place}: step {step} has the results {found}, not ja and nein"
                (self._problems if len(found) != 2 else self._draft.warnings).append(doubt)
        for row in section.rows:
            if row.next_step and row.next_step not in steps:
                self._draft.warnings.append(
                    f"{row.place}: step {row.step} leads to step {row.next_step}, which is missing"
                )

    def _tree_codes(self, section: Section, row: DraftRow) -> Iterator[Code]:
        if not row.code.strip("-–"):
            return
        if row.code != PLACEHOLDER:
            self._check_code(row)
        try:
            note = notes.parse(row.note)
        except ValueError as error:
            self._problems.append(f"{row.place}: the end of use of {row.code}: {error}")
            return
        if note.cluster and note.cluster not in notes.CLUSTERS:
            self._draft.warnings.append(f"{row.place}: {note.cluster!r} is a new cluster")
        text = "\n".join(notes.lines_of(row.note)) if self._prose else ""
        code = Code(
            code=row.code, cluster=note.cluster, steps=(row.step,), until=note.until, text=text
        )
        if row.code == PLACEHOLDER:
            yield replace(code, label="Platzhalter für andere Codes")
            for value, name in notes.possible_codes(row.note):
                yield replace(code, code=value, label=name, text="")
        else:
            yield self._labelled(code, note.designation or note.cluster, section.name)

    def _labelled(self, code: Code, designation: str, tree: str) -> Code:
        key = text_hash(designation)
        if key not in self._labels and (name := notes.name_in(designation)):
            return replace(code, label=name)
        if key not in self._labels:
            self.unlabelled.setdefault(key, (one_line(designation), []))[1].append(
                f"{tree} {code.code}"
            )
        return replace(code, label=self._labels.get(key, ""), text_hash=key)

    def _list_code(self, row: DraftRow) -> Code:
        """Reads a code of a flat list.

        Its name is the first line of the column Name, and a description may follow.
        """
        self._check_code(row)
        marked = _USAGE.fullmatch(row.usage)
        if marked is None:
            self._problems.append(
                f"{row.place}: expected X or O as the Nutzung of {row.code}, found {row.usage!r}"
            )
        usage: Literal["X", "O"] = "O" if row.usage.startswith("O") else "X"
        lines = notes.lines_of(row.note)
        if not lines:
            self._problems.append(f"{row.place}: the code {row.code} has no name")
        text = "\n".join([*lines[1:], *notes.lines_of(row.condition)]) if self._prose else ""
        return Code(code=row.code, label=notes.as_name("".join(lines[:1])), usage=usage, text=text)

    def _check_code(self, row: DraftRow) -> None:
        if not _CODE.fullmatch(row.code):
            self._problems.append(f"{row.place}: expected a code such as A01, found {row.code!r}")

    def _as_one(self, copies: Sequence[Tree]) -> Tree:
        """Merges the copies of a flat list, which is printed again in each process that uses it."""
        filled = [tree for tree in copies if tree.codes]
        if not filled:
            return next((tree for tree in copies if tree.no_table != "empty"), copies[0])
        if len({frozenset(code.code for code in tree.codes) for tree in filled}) > 1:
            self._draft.warnings.append(
                f"{filled[0].name} is printed {len(filled)} times with different codes; took all"
            )
        return replace(filled[0], codes=_merged(code for tree in filled for code in tree.codes))


def _why_no_table(section: Section) -> tuple[NoTable, tuple[str, ...]]:
    pointers = (remark for remark in section.remarks if _POINTER.match(remark))
    named = [*section.lists, *(name for remark in pointers for name in NAME.findall(remark))]
    if see := tuple(name for name in dict.fromkeys(named) if name != section.name):
        return "elsewhere", see
    if any(map(_IN_THE_GUIDE.search, section.remarks)):
        return "in the MIG", ()
    return "not needed" if any(map(_NOT_NEEDED.search, section.remarks)) else "empty", ()


def _merged(codes: Iterable[Code]) -> tuple[Code, ...]:
    """Merges the codes that differ in nothing but their step."""
    steps: dict[Code, list[str]] = defaultdict(list)
    for code in codes:
        steps[replace(code, steps=())] += code.steps
    return tuple(replace(code, steps=tuple(dict.fromkeys(at))) for code, at in steps.items())


def _questions(rows: Sequence[DraftRow]) -> tuple[Question, ...]:
    parts: dict[str, list[str]] = defaultdict(list)
    for row in rows:
        parts[row.step].append(row.question)
    return tuple(Question(step=step, text=one_line(" ".join(each))) for step, each in parts.items())
