"""Sets the model of a handbook in the Word layout of mid 2025, with tables inside the cells."""

import io
import random
import re
import zipfile
from dataclasses import dataclass
from itertools import groupby
from xml.sax.saxutils import escape

from msgspec.structs import replace

from miggen.ahb.extract import extract_handbook
from support.handbooks import BODY, as_docx

_NAMESPACE = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
_TYPES = """<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Override PartName="/word/document.xml"
ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/>
</Types>"""
_RELATIONS = """<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="r" Target="word/document.xml"
Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/>
</Relationships>"""
FIRST, CODE, LABEL, LAST = 2200, 760, 2000, 2300

UNSEEN = (
    '<w:r><w:rPr><w:color w:val="FFFFFF"/><w:sz w:val="8"/></w:rPr><w:t>..</w:t></w:r>',
    '<w:r><w:rPr><w:color w:val="FFFFFF"/><w:sz w:val="16"/></w:rPr><w:t>X</w:t></w:r>',
    "<w:r><w:rPr><w:vanish/></w:rPr><w:t>Muss</w:t></w:r>",
    '<w:del w:id="1" w:author="a"><w:r><w:rPr><w:sz w:val="16"/></w:rPr>'
    "<w:delText>X</w:delText></w:r></w:del>",
    "",
)


@dataclass(frozen=True)
class Layout:
    """What may differ between two files of that layout. Widths are in twips."""

    align: str = "center"
    column: int = 1000
    spaces: tuple[int, ...] = (20, 30, 60)
    first_space: int = 0
    """More room left of a table's only use case."""
    merged: float = 0.4
    """The share of cells that are merged with the space on their left."""
    bold: bool = True
    name_spans: bool = True
    """A name without a code is merged with the label's column."""
    seed: int = 0


LAYOUTS = {
    "centred": Layout(),
    "flush left": Layout(align="left", spaces=(15, 60, 140), seed=1),
    "all merged": Layout(merged=1),
    "wide space": Layout(first_space=1800, seed=2),
    "plain codes": Layout(bold=False, seed=3),
    "names in the code's column": Layout(name_spans=False, seed=4),
}


def made_up(folder):
    """The handbook of `support.handbooks` with a Nr, and two more tables.

    One has a single use case, and the other has use cases without a Prüfidentifikator.
    """
    (folder / "original").write_bytes(as_docx(BODY.replace("SG1 QTY      ", "SG1 QTY 00003")))
    handbook = extract_handbook(folder / "original", prose=True).handbook
    [part] = handbook.parts
    [both] = part.tables
    rows = tuple(replace(row, cells=row.cells[:1]) for row in both.rows if row.cells[0])
    single = replace(both, use_cases=(replace(both.use_cases[0], id="90003"),), rows=rows)
    unnumbered = tuple(replace(each, id="", direction="") for each in both.use_cases)
    tables = both, single, replace(both, use_cases=unnumbered)
    return replace(handbook, parts=(replace(part, tables=tables),))


def without_pages(handbook):
    def plain(records):
        return tuple(replace(each, page=None) for each in records)

    return [
        replace(
            part,
            tables=tuple(replace(each, rows=plain(each.rows)) for each in part.tables),
            conditions=plain(part.conditions),
            packages=plain(part.packages),
        )
        for part in handbook.parts
    ]


def paragraph(text, *, bold=False, size=8, align="left"):
    font = f'<w:rFonts w:ascii="Calibri" w:hAnsi="Calibri"/>{"<w:b/>" * bold}'
    settings = f'<w:rPr>{font}<w:sz w:val="{2 * size}"/></w:rPr>'
    run = f"<w:r>{settings}<w:t>{escape(text)}</w:t></w:r>"
    return f'<w:p><w:pPr><w:jc w:val="{align}"/></w:pPr>{run}</w:p>'


def table(widths, rows):
    """A row is a list of cells, each as the number of columns that it spans and its content."""
    margins = "".join(f'<w:{side} w:w="0" w:type="dxa"/>' for side in ("left", "right"))
    text = (
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>"
    )
    text += "".join(f'<w:gridCol w:w="{width}"/>' for width in widths) + "</w:tblGrid>"
    for row in rows:
        text += "<w:tr><w:trPr><w:cantSplit/></w:trPr>"
        for span, content in row:
            end = "" if content.endswith("</w:p>") else paragraph("", size=5)
            text += f'<w:tc><w:tcPr><w:gridSpan w:val="{span}"/></w:tcPr>{content}{end}</w:tc>'
        text += "</w:tr>"
    return text + "</w:tbl>"


def word_file(body):
    paper = '<w:sectPr><w:pgSz w:w="16838" w:h="11906"/></w:sectPr>'
    document = f'<w:document xmlns:w="{_NAMESPACE}"><w:body>{body}{paper}</w:body></w:document>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("[Content_Types].xml", _TYPES)
        archive.writestr("_rels/.rels", _RELATIONS)
        archive.writestr("word/document.xml", document)
    return file.getvalue()


def as_nested(handbook, layout):
    """`handbook` must have been extracted with its wordings."""
    source = handbook.source
    migs = " und ".join(f"{part.message_type} {part.mig_version}" for part in handbook.parts)
    cover = [source.title, f"Version: {source.version}", f"Stand MIG: {migs}"]
    cover += ["Publikationsdatum: 01.10.2025", "Autor: niemand"]
    body = "".join(paragraph(line, size=12) for line in cover)
    for part in handbook.parts:
        setter = _Setter(part, layout)
        body += paragraph(f"2 Übersicht der Pakete in der {part.message_type}", size=12)
        body += setter.packages()
        for each in part.tables:
            body += paragraph("3 Anwendungsübersicht", size=12) + setter.overview(each)
    return word_file(body + paragraph("4 Änderungshistorie", size=12))


class _Setter:
    def __init__(self, part, layout):
        self.part, self.layout = part, layout
        self.random = random.Random(layout.seed)

    def packages(self):
        rows = [[paragraph(text) for text in ("Paket", "Paketvoraussetzung(en)", "Bedingungen")]]
        for each in self.part.packages:
            texts = f"[{each.name}]", each.expression or "--"
            rows.append([*map(paragraph, texts), self.wordings([each.expression])])
        return table([1000, 3000, 5000], [[(1, cell) for cell in row] for row in rows])

    def wordings(self, cells):
        cited = {int(number) for number in re.findall(r"\[(\d+)\]", " ".join(cells))}
        worded = [each for each in self.part.conditions if each.number in cited and each.wording]
        return "".join(paragraph(f"[{each.number}] {each.wording}") for each in worded)

    def overview(self, overview):
        cases = overview.use_cases
        captions = {
            "Beschreibung": [case.name for case in cases],
            "Kommunikation von": [case.direction for case in cases],
            "Prüfidentifikator": [case.id for case in cases],
        }
        head = self.middle([("", *each) for each in captions.items()], is_head=True)
        rows = [[(1, paragraph("EDIFACT Struktur")), (2, head)]]
        group = tag = ""
        for (element, *_), same in groupby(
            overview.rows, lambda row: (row.element, row.occurrence, row.element or id(row))
        ):
            same = list(same)
            first = same[0]
            if not element:
                group, tag = first.group, first.tag
                if first.name:
                    rows.append([(1, paragraph(first.name)), (1, ""), (1, "")])
            last = element or (f"{first.nr:05}" if first.nr else "")
            place = [(1, self.cell(text, bold=True)) for text in (group, tag, last)]
            lines = [
                (r.code, "Bedeutung" if r.code else r.name * bool(element), r.cells) for r in same
            ]
            rows.append(
                [
                    (1, table([40, 600, 600, 900, 60], [[(1, ""), *place, (1, "")]])),
                    (1, self.middle(lines)),
                    (1, self.wordings([cell for row in same for cell in row.cells])),
                ]
            )
        room = CODE + LABEL + self.layout.first_space * (len(cases) == 1) + len(cases) * self.pitch
        return table([FIRST, room, LAST], rows)

    @property
    def pitch(self):
        return self.layout.column + max(self.layout.spaces)

    def middle(self, lines, *, is_head=False):
        layout, count = self.layout, len(lines[0][2])
        spaces = [self.random.choice(layout.spaces) for _ in range(count)]
        widths = [CODE, LABEL, *(w for space in spaces for w in (space, self.pitch - space))]
        widths[2] += layout.first_space * (count == 1)
        rows = []
        for code, label, cells in lines:
            if code:
                row = [(1, self.cell(code, bold=layout.bold)), (1, self.cell(label))]
            elif layout.name_spans or is_head:
                row = [(2, self.cell(label))]
            else:
                row = [(1, self.cell(label)), (1, "")]
            for text in cells:
                cell = self.cell(text, align=layout.align)
                is_merged = self.random.random() < layout.merged
                row += [(2, cell)] if is_merged else [(1, ""), (1, cell)]
            rows.append(row + [(1, self.cell("" if rows else "Bedingung"))] * is_head)
        return table(widths + [LAST] * is_head, rows)

    def cell(self, text, **style):
        return paragraph(text, **style) if text else f"<w:p>{self.random.choice(UNSEEN)}</w:p>"
