"""Finds the cells of the tables on a page of a PDF, from what is drawn there.

Word draws a cell in up to three ways: borders, a fill, or only a rule above and below it. Inside
a fill it paints another for each line of text, which pdfplumber's defaults take for more cells.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from pdfplumber import table as plumber

from miggen.documents.visibility import brightness, is_white

NEAR = 2.0
"""In points. Edges that are this close are the same, and a shape that is this thin is a line."""


class Box(NamedTuple):
    """A rectangle on a page, in points. `top` is less than `bottom`."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def middle(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    @property
    def area(self) -> float:
        return (self.right - self.left) * (self.bottom - self.top)

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom

    def encloses(self, other: "Box") -> bool:
        slack = NEAR / 2
        return (
            self.left - slack <= other.left
            and self.top - slack <= other.top
            and other.right <= self.right + slack
            and other.bottom <= self.bottom + slack
        )


class Grid(NamedTuple):
    """The cells of each table on a page, and the areas that are shaded."""

    tables: list[list[Box]]
    shaded: list[Box]


def grid_of(shapes: Iterable[dict[str, Any]]) -> Grid:
    """Finds the tables' cells among pdfplumber's rectangles and lines.

    The `top` of a box is the negative of PDF's y.
    """
    rules: list[Box] = []
    borders: list[Box] = []
    fills: dict[Box, bool] = {}
    for shape in shapes:
        box = Box(shape["x0"], -shape["y1"], shape["x1"], -shape["y0"])
        x, y = box.middle
        if shape["height"] < NEAR <= shape["width"]:
            rules.append(box._replace(top=y, bottom=y))
        elif shape["width"] < NEAR <= shape["height"]:
            borders.append(box._replace(left=x, right=x))
        elif shape["width"] >= NEAR:
            fills[box] = bool(shape["fill"]) and not _is_white(shape["non_stroking_color"])
    outer = _outermost(fills)
    shaded = [box for box in outer if fills[box]]
    ruled = _between_rules(rules, outer, shaded)
    edges = [*rules, *borders, *_open_ends(borders), *_sides(outer), *_sides(ruled)]
    tables = _tables(edges)
    # A cell at the rim may lack its outer borders, and then it leaves a hole in its table.
    if frames := [frame(t) for t in tables if frame(t).area > sum(cell.area for cell in t) + 1]:
        tables = _tables([*edges, *_sides(frames)])
    return Grid(tables, shaded)


def frame(boxes: Iterable[Box]) -> Box:
    """Returns the smallest box around them all."""
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def _is_white(colour: Any) -> bool:
    """Tells whether a grey, RGB or CMYK colour is white. Each part is from 0 to 1."""
    parts = list(colour) if isinstance(colour, list | tuple) else [colour]
    if not parts or not all(isinstance(part, int | float) for part in parts):
        return False
    if len(parts) == 4:
        parts = [(1 - part) * (1 - parts[3]) for part in parts[:3]]
    return is_white(brightness(*(round(part * 255) for part in (parts * 3)[:3])))


def _outermost(fills: Iterable[Box]) -> list[Box]:
    kept: list[Box] = []
    for box in sorted(fills, key=lambda fill: -fill.area):
        if not any(other.encloses(box) for other in kept):
            kept.append(box)
    return kept


def _sides(boxes: Iterable[Box]) -> Iterator[Box]:
    for box in boxes:
        yield from (box._replace(top=y, bottom=y) for y in (box.top, box.bottom))
        yield from (box._replace(left=x, right=x) for x in (box.left, box.right))


def _open_ends(borders: Sequence[Box]) -> Iterator[Box]:
    """Yields the rules that a page's first or last row lacks if it has only side borders."""
    if borders:
        for y in min(box.top for box in borders), max(box.bottom for box in borders):
            ends = [box.left for box in borders if box.top - NEAR < y < box.bottom + NEAR]
            yield Box(min(ends), y, max(ends), y)


def _tables(edges: Iterable[Box]) -> list[list[Box]]:
    described = [
        {"x0": left, "top": top, "x1": right, "bottom": bottom, "doctop": top}
        | {"width": right - left, "height": bottom - top}
        | {"orientation": "h" if top == bottom else "v"}
        for left, top, right, bottom in edges
    ]
    merged = plumber.merge_edges(described, NEAR, NEAR, NEAR, NEAR)
    corners = plumber.edges_to_intersections(merged, NEAR, NEAR)
    found = plumber.cells_to_tables(plumber.intersections_to_cells(corners))
    tables = ([Box(*cell) for cell in table] for table in found)
    return [table for table in tables if len({cell.left for cell in table}) > 1]


def _between_rules(
    rules: Sequence[Box], fills: Sequence[Box], shaded: Sequence[Box]
) -> Iterator[Box]:
    """Yields the cells that have no fill. Their rules are drawn in one piece for each column."""
    pieces = [*rules, *(box._replace(top=box.bottom) for box in shaded)]
    pieces = sorted(
        (piece for piece in pieces if any(_side_by_side(piece, other) for other in pieces)),
        key=lambda piece: piece.top,
    )
    for upper in pieces:
        below = (
            piece
            for piece in pieces
            if piece.top > upper.top + NEAR
            and abs(piece.left - upper.left) < NEAR > abs(piece.right - upper.right)
        )
        if lower := next(below, None):
            box = upper._replace(bottom=lower.top)
            # The gap between two tables ends at the shaded head of the second.
            reach = Box(box.left + NEAR, box.top + NEAR, box.right - NEAR, box.bottom + NEAR)
            is_filled = any(fill.holds(*box.middle) for fill in fills)
            if not is_filled and not any(_overlap(reach, head) for head in shaded):
                yield box


def _side_by_side(one: Box, other: Box) -> bool:
    gap = min(abs(one.right - other.left), abs(other.right - one.left))
    return abs(one.top - other.top) < NEAR and gap < NEAR


def _overlap(one: Box, other: Box) -> bool:
    across = one.left < other.right and other.left < one.right
    return across and one.top < other.bottom and other.top < one.bottom
