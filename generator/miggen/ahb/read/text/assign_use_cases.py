"""Works out which use case each expression of a converted table belongs to.

A row with an expression for each use case is plain. For the others there is evidence: the empty
cells before them, measured against the plain rows of the page, and the other rows of the segment.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from miggen.ahb.read.text.row import TextRow
from miggen.ahb.rows import STATUS, Doubt


def align(rows: list[TextRow], ids: list[str]) -> Iterator[Doubt]:
    """Fills in the rows' cells."""
    count = len(ids)
    for row in rows:
        if row.is_damaged or len(row.values) > count:
            yield row.doubt("several rows have run together", fatal=True)
            row.values = []
    for block in _blocks(rows):
        for row in block:
            if len(row.values) in (0, count):
                row.put(list(range(len(row.values))), count)
            elif len(row.values) == 1 and len(row.codes) == 1 and row.codes[0] in ids:
                row.put([ids.index(row.codes[0])], count)
        yield from _align_sparse(block, rows, count)
        yield from _put_statuses_back(block, count)
    yield from _drop_lost_codes(rows)


def _blocks(rows: list[TextRow]) -> list[list[TextRow]]:
    """The rows of each segment, from its heading on."""
    blocks: list[list[TextRow]] = [[]]
    has_segment = False
    for row in rows:
        if has_segment and (row.heading or row.kind in ("group", "segment")):
            blocks.append([])
            has_segment = False
        has_segment |= row.kind == "segment"
        blocks[-1].append(row)
    return blocks


def _align_sparse(block: list[TextRow], rows: list[TextRow], count: int) -> Iterator[Doubt]:
    segment = next((row for row in block if row.kind == "segment"), None)
    users = segment.users if segment else []
    # Codes first: their labels fill the cell before the use cases', so their gaps are true.
    for row in sorted(block, key=lambda row: row.kind != "code"):
        if row.cells:
            continue
        columns = users if len(users) == len(row.values) else _by_gaps(row, rows, count)
        if columns is None or not set(columns) <= set(users or columns):
            yield row.doubt("it is unclear which use cases its cells are for", fatal=True)
            row.put([], count)
            continue
        row.put(columns, count)
        if segment and not users and len(segment.values) == len(columns):
            users = columns
        elif row.kind != "code" and columns is not users:
            yield row.doubt("only empty cells tell which use cases it is for")


def _by_gaps(row: TextRow, rows: list[TextRow], count: int) -> list[int] | None:
    plain = [other for other in rows if other.page == row.page and len(other.values) == count]
    starts = Counter(other.values[0][0] for other in plain if other.kind == row.kind)
    steps = Counter(b[0] - a[0] for other in plain for a, b in pairwise(other.values))
    for start in [start for start, _ in starts.most_common()] + [0]:
        for step in [step for step, _ in steps.most_common()] + [1]:
            columns = [(gap - start) / step for gap, _ in row.values]
            if all(column in range(count) for column in columns):
                return [int(column) for column in columns]
    return None


def _put_statuses_back(block: list[TextRow], count: int) -> Iterator[Doubt]:
    """Statuses slip up from a segment or group into the rows above it, or are doubled there."""
    heading, group, segment = (
        next((row for row in block if row.kind == kind), None)
        for kind in ("heading", "group", "segment")
    )
    if segment is None:
        return
    if heading and heading.users:
        if group is None and segment.place.startswith("SG") and segment.users:
            heading.place = segment.place.partition(" ")[0]
        else:
            (group or segment).cells = heading.cells
            heading.cells = [""] * count
    if not segment.users:
        if group and group.users:
            segment.cells = group.cells
        else:
            yield segment.doubt("it has no status in any use case")


def _drop_lost_codes(rows: list[TextRow]) -> Iterator[Doubt]:
    for row, below in pairwise(rows):
        has_codes = row.kind == "element" and below.kind == "code" and not below.place
        is_lost = has_codes and not row.label
        is_stray = row.kind == "rest" and any(STATUS.match(cell) for cell in row.cells)
        if row.users and (is_lost or is_stray):
            yield row.doubt("an expression without a code is left out")
            row.cells = [""] * len(row.cells)
