"""Writes versions 1.0 and 1.1 of WETTER, a made-up guide in the layout of BDEW's MIGs.

    python examples/write_sample_guide.py

Needs reportlab. The same content always gives the same bytes.
"""

import io
from dataclasses import dataclass, field
from pathlib import Path

from reportlab.lib.colors import Color, black, gray
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import simpleSplit
from reportlab.pdfgen.canvas import Canvas

# entry:     Zähler | Bez | standard status and MaxWdh | BDEW's | Ebene | name
# element:   Bez | name | standard status and format | BDEW's | Anwendung; "." marks a component
# code:      = code label
# remark:    ! text
# example:   > segment
CONTENT = """
0010 | UNH | M 1 | M 1 | 0 | Nachrichten-Kopfsegment
  0062 | Nachrichten-Referenznummer | M an..14 | M an..14 |
  S009 | Nachrichten-Kennung | M | M |
  .0065 | Nachrichtentyp-Kennung | M an..6 | M an..6 |
    = WETTER Wetterbericht
  .0052 | Versionsnummer des Nachrichtentyps | M an..3 | M an..3 |
    = D Entwurfs-Version
  .0054 | Freigabenummer des Nachrichtentyps | M an..3 | M an..3 |
    = 04B Ausgabe 2004 - B
  .0051 | Verwaltende Organisation | M an..2 | M an..2 |
    = UN UN/CEFACT
  .0057 | Anwendungscode der zuständigen Organisation | C an..6 | R an..6 |
    = {version} Version dieses Musters
  > UNH+1+WETTER:D:04B:UN:{version}'
0020 | BGM | M 1 | M 1 | 0 | Beginn der Nachricht
  C002 | Dokumenten-/Nachrichtenname | C | R |
  .1001 | Dokumentenname, Code | C an..3 | R an..3 |
    = Z01 Wetterbericht
  C106 | Dokumenten-/Nachrichten-Identifikation | C | R |
  .1004 | Dokumentennummer | C an..35 | R an..35 |
  > BGM+Z01+WB-0001'
0030 | DTM | M 9 | M 1 | 1 | Nachrichtendatum
  C507 | Datum/Uhrzeit/Zeitspanne | M | M |
  .2005 | Datums- oder Uhrzeits- oder Zeitspannen-Funktion, Qualifier | M an..3 | M an..3 |
    = 137 Dokumentendatum
  .2380 | Datum oder Uhrzeit oder Zeitspanne, Wert | C an..35 | R an..35 |
  .2379 | Datums- oder Uhrzeit- oder Zeitspannen-Format, Code | C an..3 | R an..3 |
    = 303 CCYYMMDDHHMMZZZ
  > DTM+137:202501150700?+00:303'
0040 | FTX | C 9 | D 9 | 1 | Hinweis
  4451 | Textbezug, Qualifier | M an..3 | M an..3 |
    = AAI Allgemeine Information
  4453 | Textfunktion, Code | C an..3 | N | Nicht benutzt
  C107 | Text-Referenz | C | N |
  .4441 | Freier Text, Code | M an..17 | N | Nicht benutzt
  C108 | Text | C | R |
  .4440 | Freier Text | M an..512 | M an..512 |
  ! Hier stehen Störungen, die einen Messwert verfälschen können.
  > FTX+AAI+++Windmesser vereist'
0080 | SG2 | C 99 | R 1 | 1 | MP-ID Absender
0090 | NAD | M 1 | M 1 | 1 | MP-ID Absender
  3035 | Beteiligter, Qualifier | M an..3 | M an..3 |
    = MS Absender
  C082 | Identifikation des Beteiligten | C | R |
  .3039 | Beteiligter, Identifikation | M an..35 | M an..35 | MP-ID
  .1131 | Codeliste, Code | C an..17 | N | Nicht benutzt
  .3055 | Verantwortliche Stelle für die Codepflege, Code | C an..3 | R an..3 |
    = 9 GS1
    = 293 BDEW
  > NAD+MS+9900123456787::293'
0080 | SG2 | C 99 | R 1 | 1 | MP-ID Empfänger
0090 | NAD | M 1 | M 1 | 1 | MP-ID Empfänger
  3035 | Beteiligter, Qualifier | M an..3 | M an..3 |
    = MR Empfänger
  C082 | Identifikation des Beteiligten | C | R |
  .3039 | Beteiligter, Identifikation | M an..35 | M an..35 | MP-ID
  .1131 | Codeliste, Code | C an..17 | N | Nicht benutzt
  .3055 | Verantwortliche Stelle für die Codepflege, Code | C an..3 | R an..3 |
    = 9 GS1
    = 293 BDEW
  > NAD+MR+4012345678901::9'
0170 | SG5 | M 999 | M 99 | 1 | Wetterstation
0180 | LOC | M 1 | M 1 | 1 | Wetterstation
  3227 | Ortsangabe, Qualifier | M an..3 | M an..3 |
    = Z01 Wetterstation
  C517 | Ortsangabe | C | R |
  .3225 | Ortsangabe, Code | C an..35 | R an..35 | Stationskennung
  > LOC+Z01+BROCKEN'
0200 | SG6 | M 9999 | M 999 | 2 | Messung
0210 | QTY | M 1 | M 1 | 2 | Messwert
  C186 | Mengenangaben | M | M |
  .6063 | Menge, Qualifier | M an..3 | M an..3 | Messgröße
    = Z01 Lufttemperatur
    = Z02 Windgeschwindigkeit
    = Z03 Globalstrahlung auf eine waagerechte Fläche am Boden
  .6060 | Menge | M an..35 | M n..8 |
  .6411 | Maßeinheit, Code | C an..8 | R an..8 |
    = CEL Grad Celsius
    = MTS Meter pro Sekunde
    = D54 Watt pro Quadratmeter
  > QTY+Z01:-3.5:CEL'
0220 | DTM | C 9 | R 1 | 3 | Messzeitpunkt
  C507 | Datum/Uhrzeit/Zeitspanne | M | M |
  .2005 | Datums- oder Uhrzeits- oder Zeitspannen-Funktion, Qualifier | M an..3 | M an..3 |
    = 7 Gültigkeitszeitpunkt
  .2380 | Datum oder Uhrzeit oder Zeitspanne, Wert | C an..35 | R an..35 |
  .2379 | Datums- oder Uhrzeit- oder Zeitspannen-Format, Code | C an..3 | R an..3 |
    = 303 CCYYMMDDHHMMZZZ
  > DTM+7:202501150600?+00:303'
0300 | UNT | M 1 | M 1 | 0 | Nachrichten-Endesegment
  0074 | Anzahl der Segmente in einer Nachricht | M n..6 | M n..6 |
  0062 | Nachrichten-Referenznummer | M an..14 | M an..14 |
  > UNT+10+1'
"""

REGULAR, BOLD, ITALIC = "Helvetica", "Helvetica-Bold", "Helvetica-Oblique"
LEFT, RIGHT, LINE = 57, 558, 10.5
ELEMENT_COLUMNS = (LEFT, 90, 209, 263, 315, RIGHT)
SHADE, BANNER = Color(0.85, 0.87, 0.89), Color(0.71, 0.75, 0.78)


@dataclass
class Element:
    id: str
    name: str
    standard: str
    bdew: str
    usage: str
    codes: list[list[str]] = field(default_factory=list)


@dataclass
class Entry:
    counter: str
    tag: str
    standard: str
    bdew: str
    level: str
    name: str
    nr: str = ""
    remark: str = ""
    example: str = ""
    elements: list[Element] = field(default_factory=list)


def parse(content: str) -> list[Entry]:
    entries: list[Entry] = []
    for line in content.strip().splitlines():
        mark, _, rest = line.strip().partition(" ")
        cells = [cell.strip() for cell in line.split("|")]
        if mark == "=":
            entries[-1].elements[-1].codes.append(rest.split(" ", 1))
        elif mark == "!":
            entries[-1].remark = rest
        elif mark == ">":
            entries[-1].example = rest
        elif line.startswith(" "):
            entries[-1].elements.append(Element(cells[0], cells[1], cells[2], cells[3], cells[4]))
        else:
            entries.append(Entry(cells[0], cells[1], cells[2], cells[3], cells[4], cells[5]))
    for nr, entry in enumerate((entry for entry in entries if entry.elements), 1):
        entry.nr = str(nr)
    return entries


class Writer:
    """Draws the pages. `y` counts points from the top."""

    def __init__(self, version: str, published: str, pages: int) -> None:
        self.version, self.published, self.pages = version, published, pages
        self.output = io.BytesIO()
        self.canvas = Canvas(self.output, pagesize=A4, invariant=True, pageCompression=False)
        self.canvas.setTitle(f"WETTER MIG {version}")
        self.y = 0.0

    def text(self, x: float, text: str, font: str = REGULAR, size: float = 8) -> None:
        self.canvas.setFont(font, size)
        self.canvas.drawString(x, A4[1] - self.y, text)

    def right(self, x: float, text: str, font: str = REGULAR) -> None:
        self.text(x - self.canvas.stringWidth(text, font, 8), text, font)

    def wrapped(self, x: float, width: float, text: str, font: str = REGULAR) -> None:
        for line in simpleSplit(text.replace("-/", "-/ "), font, 8, width):
            self.text(x, line, font)
            self.y += LINE

    def shade(self, height: float, color: Color = SHADE) -> None:
        self.canvas.setFillColor(color)
        self.canvas.rect(LEFT, A4[1] - self.y - height, RIGHT - LEFT, height, stroke=0, fill=1)
        self.canvas.setFillColor(black)

    def row(self, step: float, font: str, *cells: tuple[float, str]) -> None:
        self.y += step
        for x, text in cells:
            self.text(x, text, font)

    def cover(self, stand: str | None) -> None:
        self.y = 285
        self.text(70, "WETTER Nachrichtenbeschreibung", BOLD, 26)
        self.y = 365
        for line in ("Wetterbericht (ein erfundenes Muster, keine Vorgabe)", "UN D.04B S3"):
            self.text(70, line, size=11)
            self.y += 30
        self.y = 513
        if stand:
            self.text(70, f"Stand: {stand}", size=11)
            self.y += 30
        for name, value in (
            ("Version:", self.version),
            ("Publikationsdatum:", self.published),
            ("Autor:", "miggen"),
        ):
            self.text(70, name, size=11)
            self.text(184, value, size=11)
            self.y += 15

    def page(self, heading: str) -> None:
        self.canvas.showPage()
        self.y = 54
        self.text(LEFT, "WETTER MIG", size=7)
        self.y = 818
        self.text(LEFT, f"Version: {self.version}", size=7)
        self.text(253, self.published, size=7)
        self.text(469, f"Seite: {self.canvas.getPageNumber()} / {self.pages}", size=7)
        self.y = 82
        self.shade(21, BANNER)
        self.y = 97
        self.text(62, heading, BOLD, 13)
        self.y = 111
        self.shade(29)

    def structure(self, entries: list[Entry]) -> None:
        self.page("Nachrichtenstruktur")
        self.row(10, BOLD, (193, "Status"), (262, "MaxWdh"))
        self.row(15, BOLD, (93, "Zähler"), (128, "Nr"), (154, "Bez"), (183, "Sta"), (202, "BDEW"))
        self.row(0, BOLD, (247, "Sta"), (281, "BDEW"), (317, "Ebene"), (349, "Inhalt"))
        self.y += 7
        for entry in entries:
            if not entry.nr:
                self.shade(15)
            standard, standard_max = entry.standard.split()
            status, maximum = entry.bdew.split()
            self.row(11, REGULAR, (102, entry.counter), (130, entry.nr), (187, standard))
            self.row(0, BOLD, (152, entry.tag), (212, status), (287, maximum))
            self.row(0, REGULAR, (246, standard_max), (326, entry.level), (349, entry.name))
            self.y += 4

    def layout(self, groups: list[Entry], segment: Entry) -> None:
        self.page("Segmentlayout")
        self.row(12, BOLD, (204, "Standard"), (283, "BDEW"))
        self.row(13, BOLD, (68, "Zähler"), (101, "Nr"), (144, "Bez"), (193, "St"), (211, "MaxWdh"))
        self.row(0, BOLD, (266, "St"), (285, "MaxWdh"), (334, "Ebene"), (395, "Name"))
        for entry in (*groups, segment):
            standard, standard_max = entry.standard.split()
            status, maximum = entry.bdew.split()
            self.row(26, REGULAR, (74, entry.counter), (104, entry.nr))
            self.text(138, entry.tag, BOLD, 13 if entry.nr else 10)
            self.row(0, REGULAR, (193, standard), (222, standard_max), (267, status))
            self.row(0, REGULAR, (296, maximum), (344, entry.level))
            self.text(372, entry.name, BOLD)
        self.y += 9
        self.elements(segment)
        self.row(14, BOLD, (LEFT, "Bemerkung:"))
        self.row(11, REGULAR, (LEFT, segment.remark))
        self.row(14, BOLD, (LEFT, "Beispiel:"))
        self.row(11, "Courier", (LEFT, segment.example))

    def elements(self, segment: Entry) -> None:
        self.shade(28)
        self.row(12, BOLD, (222, "Standard"), (268, "BDEW"))
        self.y += 4
        rules = [self.y]
        self.row(9, REGULAR, (60, "Bez"), (93, "Name"), (212, "St"), (223, "Format"))
        self.row(0, REGULAR, (266, "St"), (278, "Format"), (318, "Anwendung / Bemerkung"))
        rules.append(self.y + 3)
        self.row(13, REGULAR, (60, segment.tag))
        rules.append(self.y + 4)
        for element in segment.elements:
            top = self.y = rules[-1] + 10
            self.text(64 if element.id.startswith(".") else 60, element.id.lstrip("."))
            self.row(0, REGULAR, *zip((212, 223), element.standard.split(), strict=False))
            self.row(0, REGULAR, *zip((266, 278), element.bdew.split(), strict=False))
            self.wrapped(93, 114, element.name)
            below_name, self.y = self.y, top
            self.wrapped(318, 230, element.usage, ITALIC)
            for code, label in element.codes:
                self.right(355, code, BOLD)
                self.wrapped(361, 170, label, BOLD)
            rules.append(max(below_name, self.y) - 7)
        self.canvas.setStrokeColor(gray)
        self.canvas.setLineWidth(0.4)
        self.canvas.grid(list(ELEMENT_COLUMNS), [A4[1] - y for y in rules])
        self.y = rules[-1]


def sample_guide(
    content: str = CONTENT,
    *,
    version: str = "1.0",
    published: str = "01.10.2024",
    stand: str | None = None,
) -> bytes:
    """The PDF. `stand` makes it a corrected edition of that date."""
    entries = parse(content.replace("{version}", version))
    writer = Writer(version, published, pages=2 + sum(1 for entry in entries if entry.nr))
    writer.cover(stand)
    writer.structure(entries)
    groups: list[Entry] = []
    for entry in entries:
        level = int(entry.level)
        if not entry.nr:
            groups = [*(group for group in groups if int(group.level) < level), entry]
            continue
        if not groups or entries[entries.index(entry) - 1] is not groups[-1]:
            groups = [group for group in groups if int(group.level) < level]
        writer.layout(groups, entry)
    writer.canvas.save()
    return writer.output.getvalue()


def next_guide() -> bytes:
    """Version 1.1, which adds rainfall and allows fewer notes."""
    content = (
        CONTENT.replace("  .6060 |", "    = Z04 Niederschlag\n  .6060 |")
        .replace("  > QTY", "    = MMT Millimeter\n  > QTY")
        .replace("| D 9 | 1 | Hinweis", "| D 3 | 1 | Hinweis")
    )
    return sample_guide(content, version="1.1", published="01.04.2025")


if __name__ == "__main__":
    Path(__file__).with_name("WETTER_1.0.pdf").write_bytes(sample_guide())
    Path(__file__).with_name("WETTER_1.1.pdf").write_bytes(next_guide())
