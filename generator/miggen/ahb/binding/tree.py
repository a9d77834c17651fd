"""Binds one table: places its rows, then builds the tree that each use case sees."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from miggen.ahb.binding.blocks import Block, Listing, blocks_of
from miggen.ahb.binding.elements import Slot, place_listings, repeats_of
from miggen.ahb.binding.model import (
    BoundCode,
    BoundElement,
    BoundGroup,
    BoundSegment,
    BoundUseCase,
    Unbound,
)
from miggen.ahb.binding.segments import Site, Sites, place_blocks
from miggen.ahb.model import Row, Table
from miggen.mig.model import Group, Guide, Segment, segments_in

_Entries = tuple[Segment | Group, ...]
_Nodes = tuple[BoundSegment | BoundGroup, ...]


@dataclass(slots=True)
class _Column:
    """What one use case says, by Nr. A group goes by the Nr that opens it."""

    segments: dict[int, BoundSegment] = field(default_factory=dict)
    groups: dict[int, tuple[str, int | None]] = field(default_factory=dict)


class TableBinding:
    """Places the rows of one table in a MIG, and keeps those that find no place."""

    def __init__(self, table: Table, guide: Guide, sites: Sites) -> None:
        self.table = table
        self.guide = guide
        self.unbound: list[Unbound] = []
        self.columns = [_Column() for _ in table.use_cases]
        self.listed: set[int] = set()
        blocks, strays = blocks_of(table)
        for row in strays:
            self._report(f"{row.group} {row.element} {row.code}".strip(), row, "it has no segment")
        placed = place_blocks(blocks, sites, outline=table.outline)
        for block, site in zip(blocks, placed, strict=True):
            if isinstance(site, Site):
                self._add(block, site)
            else:
                for row in block.rows:
                    reason = site if row is block.segment else "its segment has no place"
                    self._report(block.describe(row), row, reason)

    def use_cases(self) -> Iterator[BoundUseCase]:
        for use_case, column in zip(self.table.use_cases, self.columns, strict=True):
            envelope = [column.segments.get(segment.nr) for segment in self.guide.envelope]
            children = self._nodes(self.guide.children, column)
            if self.table.outline:
                children = self._completed(self.guide.children, children, everything=False)
            elif not any(row.tag == "UNT" for row in self.table.rows):
                children = self._with_service_segments(children)
            yield BoundUseCase(
                use_case, self.table.outline, children, tuple(filter(None, envelope))
            )

    def _report(self, place: str, row: Row, reason: str, only: int | None = None) -> None:
        keys = tuple(
            use_case.key
            for index, use_case in enumerate(self.table.use_cases)
            if row.cells[index] and only in (None, index)
        )
        if keys:
            self.unbound.append(Unbound(place, reason, row.page, keys))

    def _add(self, block: Block, site: Site) -> None:
        nr, row = site.segment.nr, block.segment
        self.listed.add(nr)
        elements = list(self._elements(block, site))
        for index, column in enumerate(self.columns):
            expression = row.cells[index]
            if self.table.outline and site.opens and expression:
                column.groups[nr] = (expression, row.page)
                expression = "Muss"
            for group in block.groups:
                if not group.cells[index]:
                    continue
                if site.opens and group.group == site.groups[-1].tag:
                    column.groups[nr] = (group.cells[index], group.page)
                elif group.cells[index] != expression:
                    reason = f"Nr {nr} below it does not open the group"
                    self._report(block.describe(group), group, reason, index)
            used = tuple(filter(None, (_element(*element, index) for element in elements)))
            if expression:
                column.segments[nr] = BoundSegment(site.segment, expression, used, row.page)
            elif not self.table.outline:
                for below in block.rows[len(block.groups) + 1 :]:
                    reason = "the row of its segment is empty"
                    self._report(block.describe(below), below, reason, index)

    def _elements(self, block: Block, site: Site) -> Iterator[tuple[list[Row], list[Slot]]]:
        """Yields the rows of each element that have a place, and its slots."""
        nr, outline = site.segment.nr, self.table.outline
        placed = place_listings(block, site.slots, outline=outline)
        slots = [slot for _, slot in placed]
        for listing, slot in placed:
            rows = []
            for row in listing.rows:
                if slot is None:
                    self._report(block.describe(row), row, _no_slot(listing, nr))
                elif row.code and not slot.allows(row.code):
                    reason = f"DE{slot.element.id} of Nr {nr} has no such code"
                    self._report(block.describe(row), row, reason)
                else:
                    rows.append(row)
            if slot is not None:
                is_counted = outline and listing.rows[0].occurrence is not None
                yield rows, [slot, *([] if is_counted else repeats_of(slot, site.slots, slots))]

    def _nodes(self, entries: _Entries, column: _Column) -> _Nodes:
        nodes: list[BoundSegment | BoundGroup] = []
        for entry in entries:
            if isinstance(entry, Segment):
                if entry.nr in column.segments:
                    nodes.append(column.segments[entry.nr])
            elif children := self._nodes(entry.children, column):
                nodes.append(self._group(entry, children, column))
        return tuple(nodes)

    def _group(self, group: Group, children: _Nodes, column: _Column) -> BoundGroup:
        opening = column.segments.get(group.opening.nr)
        expression, page = column.groups.get(group.opening.nr, ("", children[0].page))
        if not self.table.outline:
            return BoundGroup(
                group, expression or (opening or children[0]).expression, children, page
            )
        if not expression:
            expression = _as_needed_by(children)
        if not opening:
            children = (BoundSegment(group.opening, "Muss", (), page), *children)
        is_whole = len(children) == 1 and not self.listed & _numbers(group.children[1:])
        return BoundGroup(
            group, expression, self._completed(group.children, children, everything=is_whole), page
        )

    def _with_service_segments(self, nodes: _Nodes) -> _Nodes:
        """Adds the MIG's service segments to a table that does not list UNT."""
        return tuple(
            node
            for node in self._completed(self.guide.children, nodes, everything=False)
            if node in nodes or (isinstance(node, BoundSegment) and node.segment.tag[:2] == "UN")
        )

    def _completed(self, entries: _Entries, nodes: _Nodes, *, everything: bool) -> _Nodes:
        """Adds what a table of the older layout leaves to the MIG.

        That is what the MIG requires and the table does not list, and all of a group for which
        the table lists only the opening segment.
        """
        bound = {_first(n.segment if isinstance(n, BoundSegment) else n.group): n for n in nodes}
        completed = []
        for entry in entries:
            if _first(entry) in bound:
                completed.append(bound[_first(entry)])
            elif _first(entry) not in self.listed and (everything or entry.status in "MR"):
                completed.append(_as_in_mig(entry))
        return tuple(completed)


def _element(rows: list[Row], slots: list[Slot], index: int) -> BoundElement | None:
    used = [row for row in rows if row.cells[index]]
    if not used:
        return None
    return BoundElement(
        slots[0].element,
        tuple(slot.place for slot in slots),
        next((row.cells[index] for row in used if not row.code), ""),
        tuple(BoundCode(row.code, row.cells[index], row.page) for row in used if row.code),
        used[0].page,
    )


def _no_slot(listing: Listing, nr: int) -> str:
    return f"Nr {nr} does not use that element" if listing.id else f"Nr {nr} has no such code"


def _as_needed_by(children: _Nodes) -> str:
    """Returns the status of a group that the older layout prints only as a heading."""
    demands = dict.fromkeys(n.expression for n in children if n.expression.startswith("Muss"))
    return "Muss" if "Muss" in demands else " ".join([*demands, "Kann"])


def _as_in_mig(entry: Segment | Group) -> BoundSegment | BoundGroup:
    expression = "Muss" if entry.status in "MR" else "Kann"
    if isinstance(entry, Segment):
        return BoundSegment(entry, expression, (), None)
    return BoundGroup(entry, expression, tuple(map(_as_in_mig, entry.children)), None)


def _first(entry: Segment | Group) -> int:
    return entry.nr if isinstance(entry, Segment) else entry.opening.nr


def _numbers(entries: _Entries) -> set[int]:
    return {segment.nr for segment in segments_in(entries)}
