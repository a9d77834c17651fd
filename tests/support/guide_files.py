"""A small made-up guide as rows, DOCX and XML, for the tests of extraction."""

import hashlib
import json
import zipfile
from xml.sax.saxutils import escape

from miggen.documents.identify import Identity
from miggen.mig.finish import from_reading
from miggen.mig.rows import Cell, PrintedRow, Reading

# Zähler|Nr|Bez|St|BDEW|MaxWdh|BDEW|Ebene|name
STRUCTURE = """
0010|1|UNH|M|M|1|1|0|Kopf
0090||SG2|C|R|99|1|1|Absender der
||||||||Nachricht
0100|2|NAD|M|M|1|1|1|Absender
0110|3|COM|C|D|9|5|2|Kontakt
0900|4|UNT|M|M|1|1|0|Ende
"""

# "#" is a head, ">" text. Else Bez|Name|St|Format|St|Format|code|label, with "." for the indent
# of a component and "*" for a label that goes on.
LAYOUTS = """
#0010|1|UNH|M|M|1|1|0|Kopf
0062|Referenz|M|an..14|M|an..14||
>Beispiel:
>UNH+1'
#0090||SG2|C|R|99|1|1|Absender der Nachricht
#0100|2|NAD|M|M|1|1|1|Absender
NAD|||||||
3035|Beteiligter,|M|an..3|M|an..3|MS|Aussteller bzw. -
|Qualifier||||||*absender
|||||||Gilt für Strom.
||||||MR|Empfänger
C082|Identifikation|C||R|||
.3039|Nummer|M|an..35|M|n13||MP-ID
.1131|Codeliste|C|an..17|N|||Nicht benutzt
3207|Land|C|an..3|D|an..3||ISO 3166-1 = Alpha-2-Code
>Bemerkung:
>Wer die Nachricht
>sendet.
>Beispiel:
>NAD+MS+9900123456787+DE'
#0090||SG2|C|R|99|1|1|Absender der Nachricht
#0110|3|COM|C|D|9|5|2|Kontakt
3148|Adresse|M|an..512|M|an..512||
#0900|4|UNT|M|M|1|1|0|Ende
0074|Anzahl|M|n..6|M|n..6||
"""

COVER = ("PROBEN Nachrichtenbeschreibung", "Version:\t1.0a", "Publikationsdatum:\t01.04.2025")
IDENTITY = Identity("mig", "PROBEN", "1.0a", "2025-04-01", "Probe", "docx", "0" * 64)


def rows(*edits):
    """The guide's rows, each layout on a page of its own, after the (old, new) of `edits`."""
    text = STRUCTURE + "=" * 9 + LAYOUTS
    for old, new in edits:
        assert old in text, old
        text = text.replace(old, new)
    structure, layouts = (part.strip().splitlines() for part in text.split("=" * 9))
    result = [PrintedRow("structure", _cells(line), 2) for line in structure]
    page = 2
    for line in layouts:
        if line.startswith("#"):
            page += result[-1].table != "head"
            result.append(PrintedRow("head", _cells(line[1:]), page))
        elif line.startswith(">"):
            result.append(PrintedRow("text", (Cell(line[1:]),), page))
        else:
            result.append(PrintedRow("elements", _cells(line), page))
    return result


def _cells(line):
    return tuple(
        Cell(text.lstrip(".*"), bold=text.startswith("*"), indented=text.startswith("."))
        for text in line.split("|")
    )


def extraction(*edits, corrections=()):
    return from_reading(IDENTITY, Reading(rows(*edits)), tuple(corrections))


def segment(guide, nr):
    return next(found for found in guide.segments() if found.nr == nr)


def write_corrections(folder, guide, *corrections, **fields):
    path = folder / "proben" / "corrections" / f"{guide.stem}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    content = {
        "format": 1,
        "sha256": hashlib.sha256(guide.read_bytes()).hexdigest(),
        "corrections": [
            {"place": place, "old": old, "new": new, "reason": "A test."}
            for place, old, new in corrections
        ],
    }
    path.write_text(json.dumps(content | fields))
    return path


def paragraph(text, indent=0, bold=False):
    runs = "<w:tab/>".join(f"<w:t>{escape(part)}</w:t>" for part in text.split("\t"))
    weight = "<w:rPr><w:b/></w:rPr>" if bold else ""
    return f'<w:p><w:pPr><w:ind w:left="{indent}"/></w:pPr><w:r>{weight}{runs}</w:r></w:p>'


def table_row(*cells):
    return "<w:tr>" + "".join(f"<w:tc>{cell}</w:tc>" for cell in cells) + "</w:tr>"


def write_word(path, body, prolog=""):
    namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    document = f'{prolog}<w:document xmlns:w="{namespace}"><w:body>{body}</w:body></w:document>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", document)
    return path


_HEADERS = {
    "structure": ["Zähler\tNr\tBez\tSta\tBDEW\tSta\tBDEW\tEbene\tInhalt"],
    "head": ["Zähler\tNr\tBez\tSt\tMaxWdh\tSt\tMaxWdh\tEbene\tName"],
    "elements": ["Bez", "Name", "St", "Format", "St", "Format", "Anwendung / Bemerkung"],
}


def write_docx(path, *edits, cover=COVER):
    """The guide in the tables of BDEW's Word files. Its codes are not bold."""
    table = []
    previous = None
    for row in rows(*edits):
        if row.table != previous and row.table in _HEADERS:
            table.append(table_row(*(paragraph(text, 64) for text in _HEADERS[row.table])))
        if row.table == "head" and previous == "elements":
            table.insert(-1, table_row(paragraph("Bemerkung:")))
        previous = row.table
        texts = [cell.text for cell in row.cells]
        if row.table == "head":
            texts[4], texts[5] = texts[5], texts[4]
        if row.table == "elements":
            table.append(table_row(*_element_cells(row.cells)))
        elif texts[0]:
            table.append(table_row(paragraph("\t".join(texts))))
        else:
            table[-1] = table[-1].replace("</w:tc>", paragraph(texts[8], 5216) + "</w:tc>")
    return write_word(path, "".join(map(paragraph, cover)) + f"<w:tbl>{''.join(table)}</w:tbl>")


def _element_cells(cells):
    identifier, *middle, code, label = cells
    yield paragraph(identifier.text, 144 if identifier.indented else 80)
    yield from (paragraph(cell.text, 64) for cell in middle)
    if code.text:
        yield paragraph(f"\t{code.text}\t{label.text}")
    else:
        yield paragraph(label.text, 912 if label.bold else 64)


def xml_segment(tag, nr, content, level=0, example=""):
    return (
        f'<S_{tag} Name="{tag}-Segment" Description="" Counter="00{nr}0" Level="{level}" '
        f'Number="0000{nr}" MaxRep_Std="1" MaxRep_Specification="1" Status_Std="M" '
        f'Status_Specification="M" Example="{example}">{content}</S_{tag}>'
    )


def xml_element(identifier, codes="", status="M"):
    return (
        f'<D_{identifier} Name="Wert" Description="" Status_Std="M" Format_Std="an..35" '
        f'Status_Specification="{status}" Format_Specification="an..5">{codes}</D_{identifier}>'
    )


def write_xml(path, middle="", version="1.0a", prolog=""):
    path.write_text(
        f'<?xml version="1.0" encoding="UTF-8"?>{prolog}\n'
        f'<M_PROBEN Versionsnummer="{version}" Veroeffentlichungsdatum="01.04.2025">\n'
        f"{xml_segment('UNH', 1, xml_element('0062'))}\n{middle}\n"
        f"{xml_segment('UNT', 9, xml_element('0074'))}</M_PROBEN>",
        encoding="utf-8",
    )
    return path
