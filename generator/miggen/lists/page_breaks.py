"""Mends the rows and merged cells that a page break has cut in two."""

from collections.abc import Callable, Sequence

from miggen.lists.tables import PrintedRow


def whole_rows(
    rows: Sequence[PrintedRow], codes: Sequence[int], has_code: Callable[[PrintedRow], bool]
) -> list[PrintedRow]:
    """Joins the rows that a page break has cut, and drops empty rows.

    `codes` are the columns that hold codes.
    """
    whole: list[PrintedRow] = []
    for row in rows:
        if not any(row.cells):
            continue
        is_cut = not row.cells[0] or (bool(codes) and not has_code(row))
        if not whole or not is_cut:
            whole.append(row)
        elif not row.cells[0] and has_code(row) and (row.merged[0] or whole[-1].merged[0]):
            whole.append(_under(whole[-1], row, codes))
        elif not row.opens_page:
            whole.append(row)
        else:
            above = whole[-1]
            cells = [upper + lower for upper, lower in zip(above.cells, row.cells, strict=True)]
            whole[-1] = PrintedRow(above.page, cells, above.merged)
    return whole


def _under(above: PrintedRow, row: PrintedRow, codes: Sequence[int]) -> PrintedRow:
    """Fills a row's merged cells, whose text is printed only on the page before."""
    cells = [
        upper if not own and index not in codes and (above.merged[index] or is_merged) else own
        for index, (upper, own, is_merged) in enumerate(
            zip(above.cells, row.cells, row.merged, strict=True)
        )
    ]
    return PrintedRow(row.page, cells, row.merged)
