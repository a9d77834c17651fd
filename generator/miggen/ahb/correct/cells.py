"""Changes, adds or removes one cell of a handbook's table."""

from msgspec.structs import replace

from miggen.ahb.correct.places import ElementName, NotApplicable, RowPlace, SegmentName, expect
from miggen.ahb.model import Row, Table


def with_cell(table: Table, column: int, place: RowPlace, old: str, new: str) -> Table:
    """Returns the table with one cell changed.

    A missing row counts as one with empty cells, and a row that becomes empty is dropped.
    """
    rows = list(table.rows)
    at = _row(rows, len(table.use_cases), column, place)
    expect(rows[at].cells[column], old)
    if old == new:
        raise NotApplicable("it changes nothing")
    # A segment that a use case does not have takes its elements along.
    end = _end(rows, at) if rows[at].tag and not new else at + 1
    changed = [
        replace(row, cells=(*row.cells[:column], new, *row.cells[column + 1 :]))
        for row in rows[at:end]
    ]
    if not any(any(row.cells) for row in changed):
        changed = []
    if rows[at].tag and not new and (above := _group_above(rows, at)) is not None:
        if rows[above].cells[column]:
            raise NotApplicable("its group has a cell; remove that first")
        at = at if changed else above
    rows[at:end] = changed
    return replace(table, rows=tuple(rows))


def cell_at(table: Table, column: int, place: RowPlace) -> str:
    rows = list(table.rows)
    at = _row(rows, len(table.use_cases), column, place)
    return rows[at].cells[column]


def _row(rows: list[Row], width: int, column: int, place: RowPlace) -> int:
    """Returns the index of the row, which is inserted if it is missing."""
    blank = Row(cells=("",) * width)
    if place.next_segment:
        at = _add_segment(rows, place.segment, place.next_segment, column, blank)
    else:
        at = find_segment(rows, place.segment, column)
    if place.is_group:
        at = _group_row(rows, at, blank)
    elif place.element or place.code:
        at = _element_row(rows, at, place, blank)
    return at


def _end(rows: list[Row], segment: int) -> int:
    """Returns the index after the segment's last element."""
    below = range(segment + 1, len(rows))
    return next((at for at in below if not (rows[at].element or rows[at].code)), len(rows))


def find_segment(rows: list[Row], name: SegmentName, column: int) -> int:
    fitting = [
        at
        for at, row in enumerate(rows)
        if row.tag
        and name.nr in (None, row.nr)
        and name.tag in ("", row.tag)
        and name.group in ("", row.group)
        and (not name.code or _has_code(rows, at, name.code))
    ]
    if name.count:
        fitting = fitting[name.count - 1 : name.count]
    elif len(fitting) > 1:
        fitting = [at for at in fitting if rows[at].cells[column]] or fitting
    if not fitting:
        raise NotApplicable(f"the table has no {name.text}")
    if len(fitting) > 1:
        raise NotApplicable(f"{len(fitting)} rows fit {name.text}; count them, as in 'CAV#2'")
    return fitting[0]


def _has_code(rows: list[Row], segment: int, code: str) -> bool:
    listed = [row.code for row in rows[segment : _end(rows, segment)]]
    return code in listed + rows[segment].qualifier.replace(":", "+").split("+")


def _add_segment(
    rows: list[Row], name: SegmentName, following: SegmentName, column: int, blank: Row
) -> int:
    if not name.tag or name.code or name.count:
        raise NotApplicable("write a new segment as 'SG4 STS' or 'SG4 STS Nr 17'")
    at = find_segment(rows, following, column)
    while at and _is_group(rows[at - 1]):
        at -= 1
    rows.insert(at, replace(blank, page=rows[at].page, group=name.group, tag=name.tag, nr=name.nr))
    return at


def _is_group(row: Row) -> bool:
    return not (row.tag or row.element or row.code)


def _group_above(rows: list[Row], segment: int) -> int | None:
    return segment - 1 if segment and _is_group(rows[segment - 1]) else None


def _group_row(rows: list[Row], segment: int, blank: Row) -> int:
    row = rows[segment]
    if not row.group:
        raise NotApplicable(f"that {row.tag} is in no group")
    if (above := _group_above(rows, segment)) is not None:
        return above
    rows.insert(segment, replace(blank, page=row.page, group=row.group))
    return segment


def _element_row(rows: list[Row], segment: int, place: RowPlace, blank: Row) -> int:
    element = place.element or ElementName("", 1)
    listing = _listing(rows, segment, element)
    for at in listing:
        if rows[at].code == place.code:
            return at
    if listing:
        at = listing[-1] + 1 if place.code else listing[0]
    elif not place.next_element:
        at = _end(rows, segment)
    elif following := _listing(rows, segment, place.next_element):
        at = following[0]
    else:
        raise NotApplicable(f"the segment has no DE{place.next_element.id}")
    occurrence = element.occurrence if element.occurrence > 1 else None
    if listing:
        occurrence = rows[listing[0]].occurrence
    row = replace(blank, element=element.id, occurrence=occurrence, code=place.code)
    rows.insert(at, replace(row, page=rows[at - 1].page))
    return at


def _listing(rows: list[Row], segment: int, name: ElementName) -> list[int]:
    return [
        at
        for at in range(segment + 1, _end(rows, segment))
        if (rows[at].element, rows[at].occurrence or 1) == (name.id, name.occurrence)
    ]
