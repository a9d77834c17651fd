"""One column of a handbook as a tree of groups and segments. It needs no MIG."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from miggen.ahb.binding.blocks import Block, blocks_of
from miggen.ahb.model import Part, Row, UseCase
from miggen.mig.matching import NOTATION, Traits, squeezed
from miggen.mig.model import Group, Guide, Segment

Nesting = frozenset[tuple[str, str]]
"""Each group with each that lies within it, by their tags."""


@dataclass
class Listed:
    """What a column says about one data element."""

    name: str
    page: int | None
    cell: str = ""
    codes: dict[str, tuple[str, int | None]] = field(default_factory=dict)
    """The cell and the page of each."""


@dataclass
class Node:
    """A segment that a column uses, or a group, whose first child opens it."""

    group: str
    tag: str
    name: str
    cell: str
    page: int | None
    row: Row
    """Of the segment, or of the one that opens the group."""
    elements: dict[tuple[str, int], Listed] = field(default_factory=dict)
    """By id and occurrence."""
    children: list["Node"] = field(default_factory=list)

    @property
    def title(self) -> str:
        """Its title, such as `SG2 NAD+MS MP-ID Absender` or, for a segment, `DTM+137 Datum`."""
        first = self.children[0] if self.children else self
        codes = next(iter(first.telling_codes().values()), ())
        is_told = len(codes) == 1 and not re.match(r"UN|BGM|.*\+", self.tag)
        tag = f"{self.tag}+{codes[0]}" if is_told else self.tag
        return " ".join(filter(None, (self.group if self.children else "", tag, self.name)))

    def telling_codes(self) -> dict[tuple[str, int], tuple[str, ...]]:
        return {
            place: tuple(listed.codes)
            for place, listed in self.elements.items()
            if listed.codes and place[0] not in NOTATION
        }

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def traits(self) -> Traits:
        content = frozenset(
            (node.tag, place, code)
            for node in self.walk()
            for place, listed in node.elements.items()
            for code in listed.codes or ("",)
        )
        codes = (self.children[0] if self.children else self).telling_codes()
        kind = bool(self.children), f"{self.group} {self.tag}"
        return Traits(kind, self.group, squeezed(self.name), codes, content)


@dataclass(frozen=True)
class Column:
    """A use case, with the segments of its table that it has a cell for."""

    use_case: UseCase
    part: Part
    blocks: list[Block]
    index: int
    openers: dict[str, str]
    """The tag that opens each group."""

    def opened(self) -> list[str]:
        return [block.segment.group for block in self.blocks if self._opens(block)]

    def tree(self, nesting: Nesting) -> list[Node]:
        top: list[Node] = []
        around: list[Node] = []
        for block in self.blocks:
            node, group = self._segment(block), block.segment.group
            opens = self._opens(block) or group not in ("", *(each.group for each in around))
            while around and not (
                (around[-1].group, group) in nesting if opens else around[-1].group == group
            ):
                around.pop()
            siblings = around[-1].children if around else top
            if opens:
                rows = [row for row in block.groups if row.group == group and row.cells[self.index]]
                cell = rows[-1].cells[self.index] if rows else node.cell
                node = Node(group, node.tag, node.name, cell, node.page, node.row, children=[node])
                around.append(node)
            siblings.append(node)
        return top

    def _opens(self, block: Block) -> bool:
        return self.openers.get(block.segment.group) == block.segment.tag

    def _segment(self, block: Block) -> Node:
        row = block.segment
        tag = row.tag + row.qualifier
        node = Node(row.group, tag, block.name, row.cells[self.index], row.page, row)
        for listing in block.listings:
            if not (used := [each for each in listing.rows if each.cells[self.index]]):
                continue
            occurrence = used[0].occurrence or 1
            while (listing.id, occurrence) in node.elements:
                occurrence += 1
            listed = node.elements[listing.id, occurrence] = Listed(used[0].name, used[0].page)
            for each in used:
                if each.code:
                    listed.codes[each.code] = each.cells[self.index], each.page
                else:
                    listed.cell = each.cells[self.index]
        return node


def columns_of(part: Part) -> Iterator[Column]:
    openers: dict[str, str] = {}
    for table in part.tables:
        blocks, _ = blocks_of(table)
        for block in blocks:
            if block.segment.group:
                openers.setdefault(block.segment.group, block.segment.tag)
        for index, use_case in enumerate(table.use_cases):
            used = [block for block in blocks if _is_used(block, index)]
            yield Column(use_case, part, used, index, openers)


def _is_used(block: Block, index: int) -> bool:
    return any(row.cells[index] for row in block.rows[len(block.groups) :])


def nesting_in(guides: Iterable[Guide]) -> Nesting:
    def pairs(entries: Sequence[Segment | Group], *around: str) -> Iterator[tuple[str, str]]:
        for entry in entries:
            if isinstance(entry, Group):
                yield from ((outer, entry.tag) for outer in around)
                yield from pairs(entry.children, *around, entry.tag)

    return frozenset(found for guide in guides for found in pairs(guide.children))


def apparent_nesting(columns: Iterable[Column]) -> Nesting:
    """Infers which groups lie in which, for handbooks whose MIG is not at hand.

    A group lies within one of a lower number if it never comes without that, and some column
    returns from it to that.
    """
    returns: set[tuple[str, str]] = set()
    always_after: dict[str, set[str]] = {}
    for column in columns:
        rising: list[str] = []
        for group in column.opened():
            while rising and _number(rising[-1]) >= _number(group):
                if (inner := rising.pop()) != group:
                    returns.add((group, inner))
            always_after[group] = always_after.get(group, set(rising)) & set(rising)
            rising.append(group)
    return frozenset((outer, inner) for outer, inner in returns if outer in always_after[inner])


def _number(group: str) -> int:
    return int(re.sub(r"\D", "", group) or 0)
