"""Made-up code lists, drawn in the three ways in which Word draws BDEW's tables."""

from dataclasses import dataclass

from reportlab.pdfgen.canvas import Canvas

LEFT, UP = "<", "^"
"""A cell that is merged with its neighbour on that side."""
_WIDTH, _LINE, _SIZE = 125, 12, 9


@dataclass
class Table:
    """`heads` rows are shaded. In a cell, `*` starts a footnote mark that ends with the line."""

    rows: list
    heads: int = 1


def list_pdf(
    path, pages, *, title="Konfigurationen", version="9.0", style="borders", numbers=None, total=0
):
    """A page is a list of tables and lines. A line that starts with `#` is bold."""
    canvas = Canvas(str(path), pagesize=(842, 595), invariant=True)
    cover = [f"Codeliste der {title}", f"Version: {version}", "Publikationsdatum: 01.04.2027"]
    for index, page in enumerate([[*cover, "Autor: BDEW"], *pages]):
        y = 540
        for block in page:
            if isinstance(block, Table):
                y = _table(canvas, block, y, style) - 24
            else:
                canvas.setFont("Helvetica-Bold" if block[0] == "#" else "Helvetica", 12)
                canvas.drawString(40, y, block.lstrip("# "))
                y -= 26
        canvas.setFont("Helvetica", 7)
        number = numbers[index] if numbers else index + 1
        canvas.drawString(700, 20, f"Seite {number} von {total or len(pages) + 1}")
        canvas.showPage()
    canvas.save()
    return path


def _table(canvas, table, top, style):
    rows, tops = table.rows, [top]
    for row in rows:
        tops.append(tops[-1] - 4 - _LINE * max(cell.count("\n") + 1 for cell in row))
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            if text not in (LEFT, UP):
                across = next(n for n, cell in enumerate([*row[c + 1 :], ""], 1) if cell != LEFT)
                below = [*(each[c] for each in rows[r + 1 :]), ""]
                down = next(n for n, cell in enumerate(below, 1) if cell != UP)
                box = 40 + c * _WIDTH, tops[r + down], across * _WIDTH, tops[r] - tops[r + down]
                _cell(canvas, text, box, style, r < table.heads)
    return tops[-1]


def _cell(canvas, text, box, style, is_head):
    x, y, width, height = box
    if is_head or style == "fills":
        canvas.setFillGray(0.86 if is_head else 1)
        canvas.rect(*box, stroke=0, fill=1)
        canvas.rect(x + 4, y + height - _LINE, width - 8, _LINE, stroke=0, fill=1)
    canvas.setFillGray(0)
    for edge in y, y + height:
        canvas.line(x, edge, x + width, edge)
    for edge in (x, x + width) if style == "borders" else ():
        canvas.rect(edge - 0.25, y, 0.5, height, stroke=0, fill=1)
    for index, line in enumerate(text.split("\n"), 1):
        words, _, mark = line.partition("*")
        baseline = y + height - index * _LINE + 1
        canvas.setFont("Helvetica", _SIZE)
        canvas.drawString(x + 4, baseline, words)
        # One kind of mark is small, and the other is raised but nearly as large as the text.
        canvas.setFont("Helvetica", 8 if words else 6)
        canvas.drawString(x + 4 + canvas.stringWidth(words, "Helvetica", _SIZE), baseline + 3, mark)
