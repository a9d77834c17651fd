"""Compares handbooks, use case by use case."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby

from miggen.ahb.columns import Column, apparent_nesting, columns_of, nesting_in
from miggen.ahb.model import Handbook, Part, UseCase
from miggen.base.source import Source
from miggen.mig.matching import squeezed
from miggen.mig.model import Guide
from miggen.plan.public_api import Change as Effect
from miggen.tools.diff.cells import Vocabulary
from miggen.tools.diff.compare import BY_CORRECTION, Action
from miggen.tools.diff.rows import ColumnDiff, RowChange


@dataclass(frozen=True)
class Side:
    """What the old or the new handbooks say about one message type."""

    books: Sequence[tuple[Source, Part]]
    guide: Guide | None = None
    """Their MIG, if it is at hand."""

    @property
    def version(self) -> str:
        return " + ".join(source.version for source, _ in self.books) or "none"

    @property
    def edition(self) -> str:
        return max((source.edition for source, _ in self.books), default="")


@dataclass
class UseCaseComparison:
    """What became of one use case.

    Its `action` is `None` if its column is the same, apart from the version that UNH announces.
    """

    use_case: UseCase
    action: Action | None
    changes: list[RowChange] = field(default_factory=list)
    uncompared: list[int] = field(default_factory=list)
    """Conditions that are not compiled in full, and whose wording is not at hand on both sides."""
    module: str = ""
    effects: list[Effect] = field(default_factory=list)
    """On its module."""
    by_correction: bool = False
    """Corrections made all its changes."""

    @property
    def title(self) -> str:
        return f"{self.use_case.id} {self.use_case.name}".strip()

    @property
    def breaking(self) -> bool:
        narrower = any(change.narrows for change in self.changes)
        return self.action == "removed" or narrower or any(e.breaking for e in self.effects)

    @property
    def tally(self) -> str:
        if self.action != "changed":
            words = {"added": "new", "removed": "removed", None: "no changes"}
            return words[self.action] + BY_CORRECTION * self.by_correction
        count, narrower = len(self.changes), sum(bool(each.narrows) for each in self.changes)
        broken = sum(effect.breaking for effect in self.effects)
        ours = sum(each.by_correction for each in self.changes)
        share = f" ({ours} by corrections)" * bool(ours)
        text = f"{count} change{'s' * (count != 1)}{share}, {narrower or 'none'} breaking"
        return text + f"; {broken} breaking in its module" * bool(broken)

    def sections(self) -> Iterator[tuple[str, list[RowChange]]]:
        for place, changes in groupby(self.changes, lambda change: change.place):
            yield place, list(changes)


@dataclass(frozen=True)
class HandbookComparison:
    """All use cases of one message type in the old and the new handbooks."""

    message_type: str
    old: Side
    new: Side
    use_cases: list[UseCaseComparison]
    notes: list[str] = field(default_factory=list)
    """What could not be compared."""

    @property
    def heading(self) -> str:
        old, new = self.old, self.new
        line = {part.mig_version[:1] for _, part in (*old.books, *new.books)}
        sector = " Gas" if line == {"G"} else " Strom" if line == {"S"} else ""
        start = f"{self.message_type}{sector} AHB {old.version}"
        if old.version != new.version:
            return f"{start} → {new.version}"
        return f"{start}, {old.edition} → {new.edition}"

    @property
    def changed(self) -> list[UseCaseComparison]:
        return [each for each in self.use_cases if each.action]

    @property
    def breaking(self) -> int:
        return sum(each.breaking for each in self.use_cases)

    @property
    def tally(self) -> str:
        if not self.changed:
            return "no changes"
        actions = ["corrected" if each.by_correction else each.action for each in self.use_cases]
        words = (
            ("changed", "changed"),
            ("added", "new"),
            ("removed", "removed"),
            ("corrected", "changed by corrections alone"),
        )
        counts = ", ".join(f"{actions.count(key)} {word}" for key, word in words if key in actions)
        total = f"{len(actions)} use case{'s' * (len(actions) > 1)}"
        return f"{total}, {counts}, {self.breaking or 'none'} breaking"

    def lines(self) -> list[str]:
        """Returns a line for each difference, with its use case and place."""
        found = []
        for each in self.changed:
            start = f"{self.message_type} {each.use_case.key}"
            found += [f"{start}, {c.place}: {c.action} {c.text}" for c in each.changes]
            found += [f"{start}: {each.action}"] * (each.action != "changed")
        return found


def compare_handbooks(old: Handbook, new: Handbook) -> list[HandbookComparison]:
    """Returns a comparison for each message type, from the two models alone."""
    types = dict.fromkeys(part.message_type for book in (new, old) for part in book.parts)
    return [compare_sides(name, side_of(old, name), side_of(new, name)) for name in types]


def side_of(handbook: Handbook, message_type: str) -> Side:
    return Side([(handbook.source, p) for p in handbook.parts if p.message_type == message_type])


def compare_sides(
    message_type: str, old: Side, new: Side, only: Collection[str] = ()
) -> HandbookComparison:
    """Compares the use cases of two sides. `only` limits it to the use cases with these keys."""
    before, after = _columns(old), _columns(new)
    if old.guide and new.guide:
        nesting = nesting_in((old.guide, new.guide))
    else:
        nesting = apparent_nesting((*before.values(), *after.values()))
    parts = {id(part): part for _, part in (*old.books, *new.books)}

    @cache
    def vocabularies(was: int, now: int) -> tuple[Vocabulary, Vocabulary]:
        one, other = parts[was], parts[now]
        return Vocabulary(one, other, old.guide), Vocabulary(other, one, new.guide)

    found = []
    wanted = set(map(squeezed, only))
    for key in sorted(before | after):
        if wanted and key[0] not in wanted:
            continue
        if key not in after:
            found.append(UseCaseComparison(before[key].use_case, "removed"))
        elif key not in before:
            found.append(UseCaseComparison(after[key].use_case, "added"))
        else:
            was, now = before[key], after[key]
            words = vocabularies(id(was.part), id(now.part))
            rows = ColumnDiff(was.tree(nesting), now.tree(nesting), *words)
            changes = [*_heading(was.use_case, now.use_case), *rows.changes]
            if all(change.is_new_version for change in changes):
                changes = []
            action: Action | None = "changed" if changes else None
            found.append(UseCaseComparison(now.use_case, action, changes, sorted(rows.uncompared)))
    comparison = HandbookComparison(message_type, old, new, found)
    is_same_file = [s.sha256 for s, _ in old.books] == [s.sha256 for s, _ in new.books]
    if (numbers := sorted({n for each in found for n in each.uncompared})) and not is_same_file:
        comparison.notes.append(
            f"Compared by number alone: hints and {' '.join(f'[{n}]' for n in numbers)}. They are"
            " not compiled in full, and their wording is not at hand on both sides; models hold"
            " none unless built with --prose. Compare the guides to see a change of wording."
        )
    return comparison


def _columns(side: Side) -> dict[tuple[str, int], Column]:
    """Returns a side's columns by key, and by a count where several columns have one key."""
    found: dict[tuple[str, int], Column] = {}
    for _, part in side.books:
        for column in columns_of(part):
            key = squeezed(column.use_case.key)
            found[key, sum(other == key for other, _ in found)] = column
    return found


def _heading(old: UseCase, new: UseCase) -> Iterator[RowChange]:
    """Compares name and direction where both sides have them. Some file forms lack directions."""
    for subject, was, now in (
        ("name", old.name, new.name),
        ("direction", old.direction, new.direction),
    ):
        if was and now and squeezed(was).replace(",", "") != squeezed(now).replace(",", ""):
            yield RowChange("changed", "use case", (), subject, was, now)
