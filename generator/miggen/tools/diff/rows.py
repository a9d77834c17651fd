"""Lists the rows, codes and conditions in which two columns of handbooks differ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ediwire.ahb.logic import HINTS, Atom
from miggen.ahb.columns import Listed, Node
from miggen.mig.matching import pair
from miggen.tools.diff.cells import Rule, Vocabulary, atoms_in, narrowing
from miggen.tools.diff.compare import BY_CORRECTION, Action

Level = Literal["use case", "group", "segment", "element", "code", "condition"]

_IDENTIFIER = ("0052", "0054", "0057")
"""The elements of UNH that name the version. Each module writes its own."""


@dataclass(frozen=True)
class RowChange:
    """One thing that was added, removed or changed in a use case's column."""

    action: Action
    level: Level
    within: tuple[str, ...]
    subject: str
    """Such as `DTM+163 Beginn Messperiode`, `DE2379 102` or `[92]`."""
    old: str = ""
    """The cell as it is printed, or what a condition means."""
    new: str = ""
    narrows: str = ""
    """How it refuses or demands more. Whatever does is breaking."""
    old_page: int | None = None
    new_page: int | None = None
    by_correction: bool = False

    @property
    def is_new_version(self) -> bool:
        """Whether it only says that UNH announces another version."""
        is_identifier = self.subject.removeprefix("DE") in _IDENTIFIER
        return is_identifier and self.level == "code" and not self.narrows

    @property
    def text(self) -> str:
        return self._text() + BY_CORRECTION * self.by_correction

    def _text(self) -> str:
        if self.action == "changed":
            return f"{self.subject}: {self.old or '(empty)'} → {self.new or '(empty)'}"
        return f"{self.subject}: {self.old or self.new}".removesuffix(": ")

    @property
    def place(self) -> str:
        outermost = {"condition": "Conditions", "use case": "Heading"}.get(self.level, "Message")
        return " › ".join(self.within) or outermost


class ColumnDiff:
    """Compares two columns, each in the vocabulary of its handbook."""

    def __init__(
        self, old: Sequence[Node], new: Sequence[Node], before: Vocabulary, after: Vocabulary
    ) -> None:
        self._before, self._after = before, after
        self._rows: list[RowChange] = []
        self._conditions: dict[str, RowChange] = {}
        self.uncompared: set[int] = set()
        """The conditions in rows of both of which no more than the number could be compared."""
        self._siblings(old, new, ())
        self.changes = [*self._rows, *self._conditions.values()]

    def _siblings(self, old: Sequence[Node], new: Sequence[Node], within: tuple[str, ...]) -> None:
        for was, now in pair(old, new, Node.traits):
            self._node(was, now, within)

    def _node(self, old: Node | None, new: Node | None, within: tuple[str, ...]) -> None:
        node = new or old
        assert node
        row = RowChange("changed", "group" if node.children else "segment", within, node.title)
        self._cell(row, *((each.cell, each.page) if each else None for each in (old, new)))
        if not (old and new):
            return
        inside = (*within, node.title)
        if node.children:
            self._node(old.children[0], new.children[0], inside)
            self._siblings(old.children[1:], new.children[1:], inside)
            return
        if within and within[-1].endswith(node.title):
            inside = within
        for place in new.elements | old.elements:
            self._element(place, old.elements.get(place), new.elements.get(place), inside)

    def _element(
        self,
        place: tuple[str, int],
        old: Listed | None,
        new: Listed | None,
        within: tuple[str, ...],
    ) -> None:
        name = ("DE" * place[0].isdigit() + place[0] or "Code") + f" ({place[1]})" * (place[1] > 1)
        either = new or old
        assert either
        row = RowChange("changed", "element", within, f"{name} {either.name}".strip())
        if not (old and new):
            cell = either.cell or next(iter(either.codes.values()))[0]
            row = replace(row, subject=f"{row.subject} {', '.join(either.codes)}".strip())
            self._cell(row, *((cell, each.page) if each else None for each in (old, new)))
            return
        codes = f"{', '.join(old.codes) or 'any value'}", f"{', '.join(new.codes) or 'any value'}"
        if bool(old.codes) != bool(new.codes) or (place[0] in _IDENTIFIER and codes[0] != codes[1]):
            narrows = "takes only the listed codes" if not old.codes else ""
            pages = old.page, new.page
            self._rows.append(RowChange("changed", "code", within, name, *codes, narrows, *pages))
            if old.cell and new.cell:
                self._cell(row, (old.cell, old.page), (new.cell, new.page))
            return
        # Above its codes, one form of a handbook gives the element an X and another nothing.
        self._cell(row, (old.cell or "X", old.page), (new.cell or "X", new.page))
        for code in old.codes | new.codes:
            row = RowChange("changed", "code", within, f"{name} {code}")
            self._cell(row, old.codes.get(code), new.codes.get(code))

    def _cell(
        self, row: RowChange, old: tuple[str, int | None] | None, new: tuple[str, int | None] | None
    ) -> None:
        (was, old_page), (now, new_page) = old or ("", None), new or ("", None)
        before, after = self._before, self._after
        cited, cites = before.cited(was), after.cited(now)
        shared = {name: atom for name, atom in cites.items() if name in cited}
        if old and new:
            self.uncompared.update(
                atom
                for words, atoms in ((before, cited), (after, cites))
                for atom in atoms.values()
                if isinstance(atom, int) and atom not in HINTS and not words.is_comparable(atom)
            )
            if before.meaning(was) == after.meaning(now):
                return
        narrows = narrowing(Rule(was, before), Rule(now, after), of_code=row.level == "code")
        row = replace(row, old=was, new=now, old_page=old_page, new_page=new_page)
        if not new:
            self._rows.append(replace(row, action="removed", narrows="refused"))
        elif not old:
            self._rows.append(replace(row, action="added", narrows=narrows and "required"))
        # If they cite the same atoms in the same way, a condition is all that has changed.
        elif atoms_in(was) != atoms_in(now) or after.meaning(was) != after.meaning(now):
            self._rows.append(replace(row, narrows=narrows))
        self._compare_conditions(shared, f"{row.subject} may be {narrows}" if narrows else "")

    def _compare_conditions(self, shared: dict[str, Atom], narrowing_effect: str) -> None:
        """Records the changes in the conditions and packages that a cell cites on both sides."""
        before, after = self._before, self._after
        for name, atom in shared.items():
            if before.sense(atom) == after.sense(atom):
                continue
            words = before.in_words(atom), after.in_words(atom)
            if not isinstance(atom, int) and words[0] == words[1]:
                continue  # A condition in its definition has changed, and is listed itself.
            is_rule = not (isinstance(atom, int) and atom in HINTS)
            effect = narrowing_effect if is_rule else ""
            if name not in self._conditions or not self._conditions[name].narrows:
                self._conditions[name] = RowChange("changed", "condition", (), name, *words, effect)
