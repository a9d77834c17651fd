"""The row that each change is about. A removed row is found on the page of the earlier version."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from miggen.ahb.binding.model import BoundGroup, BoundSegment, BoundUseCase, bound_segments
from miggen.ahb.columns import Node
from miggen.tools.diff.compare import Spot
from miggen.tools.diff.effects import Change
from miggen.tools.diff.rows import RowChange
from miggen.tools.reference.anchors import code_anchor, element_anchor, entry_anchor

Titles = tuple[str, ...]
"""Those of the groups around a row, and then its own, as `miggen diff` words them."""

_ELEMENT = re.compile(r"\S+( \(\d+\))?")
"""The start of a change's subject that names the element, such as `DE3036 (2)`."""


def link_in_message(change: Change, earlier_file: str, file: str) -> str:
    """Empty for a change that belongs to no row."""
    found = change.difference
    if found and found.new_spot and found.action != "removed":
        return f"{file}#{_anchor_at(found.new_spot)}"
    return f"{earlier_file}#{_anchor_at(found.old_spot)}" if found and found.old_spot else ""


def _anchor_at(spot: Spot) -> str:
    if spot.element is None or spot.component is None:
        return entry_anchor(spot.nr, group=spot.group)
    element = element_anchor(spot.nr, spot.element, spot.component)
    return element if spot.code is None else code_anchor(element, spot.code)


class ColumnAnchors:
    """Finds the rows of a use case's table by the titles that a list of changes gives them.

    Changes are found in the handbook's column, and the table shows that column bound to the MIG.
    """

    def __init__(self, column: Sequence[Node], bound: BoundUseCase) -> None:
        self._segments = _paired(column, bound)
        self._groups = {each.group.opening.nr for each in _groups(bound.children)}
        self._anchors: dict[Titles, list[str]] = {}
        self._citing: dict[str, str] = {}
        for node in column:
            self._add(node, ())

    def of(self, change: RowChange) -> str:
        """Empty if the table has no such row, or several that have the same titles."""
        if change.level == "condition":
            return self._citing.get(change.subject, "")
        subject = change.subject
        if change.level == "element" and (start := _ELEMENT.match(subject)):
            subject = start[0]
        return self._only((*change.within, subject))

    def around(self, change: RowChange) -> str:
        """The nearest row that encloses the change."""
        ends = range(len(change.within), 0, -1)
        return next(filter(None, (self._only(change.within[:end]) for end in ends)), "")

    def _only(self, titles: Titles) -> str:
        found = self._anchors.get(titles, [])
        return found[0] if len(found) == 1 else ""

    def _note(self, titles: Titles, anchor: str, cell: str) -> None:
        self._anchors.setdefault(titles, []).append(anchor)
        for name in re.findall(r"\[(\d+P|\w+)", cell):  # A package is named without its count.
            self._citing.setdefault(f"[{name}]", anchor)

    def _add(self, node: Node, within: Titles) -> None:
        inside = (*within, node.title)
        if bound := self._segments.get(id(node.children[0] if node.children else node)):
            nr = bound.segment.nr
            is_group = bool(node.children) and nr in self._groups
            self._note(inside, entry_anchor(nr, group=is_group), node.cell)
            if not node.children:
                opens_group = within and within[-1].endswith(node.title)
                self._add_elements(node, bound, within if opens_group else inside)
        for child in node.children:
            self._add(child, inside)

    def _add_elements(self, node: Node, bound: BoundSegment, within: Titles) -> None:
        for (number, occurrence), listed in node.elements.items():
            alike = [each for each in bound.elements if each.element.id == number]
            if len(alike) < occurrence:
                continue
            element = alike[occurrence - 1]
            anchor = element_anchor(bound.segment.nr, *element.places[0])
            name = f"DE{number}" + f" ({occurrence})" * (occurrence > 1)
            self._note((*within, name), anchor, listed.cell)
            for code in {each.value: each for each in element.codes}.values():
                titles = (*within, f"{name} {code.value}")
                self._note(titles, code_anchor(anchor, code.value), code.expression)


def _groups(entries: Sequence[BoundSegment | BoundGroup]) -> Iterator[BoundGroup]:
    for each in entries:
        if isinstance(each, BoundGroup):
            yield each
            yield from _groups(each.children)


def _paired(column: Sequence[Node], bound: BoundUseCase) -> dict[int, BoundSegment]:
    """The bound segment for each segment of the column, by its `id`. Tag and codes must agree."""
    nodes = [each for node in column for each in node.walk() if not each.children]
    segments = sorted(
        bound_segments([*bound.envelope, *bound.children]), key=lambda each: each.segment.nr
    )
    listed = [
        (node.tag[:3], frozenset(code for each in node.elements.values() for code in each.codes))
        for node in nodes
    ]
    placed = [
        (row.segment.tag, frozenset(code.value for each in row.elements for code in each.codes))
        for row in segments
    ]
    blocks = SequenceMatcher(None, listed, placed, autojunk=False).get_matching_blocks()
    return {
        id(nodes[a + step]): segments[b + step] for a, b, size in blocks for step in range(size)
    }
