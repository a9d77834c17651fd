"""A made-up handbook in BDEW's layout, in each form that the readers take."""

import io
import zipfile
from xml.sax.saxutils import escape

from reportlab.pdfgen.canvas import Canvas

COVER = [
    "WETTER Anwendungshandbuch",
    "Version: 1.2",
    "Stand MIG: WETTER 1.0",
    "Publikationsdatum: 01.04.2025",
    "Autor: niemand",
]
PACKAGES = [
    ("[1P]", "--", "Hinweis: Gilt immer."),
    ("[2P]", "[3]", "[3] Wenn BGM+Z02 vorhanden"),
    ("[3P]", "[4]", "[4] Wenn BGM+Z01 vorhanden"),
]
HEAD = [
    ("Beschreibung", "Wetter-", "Warnung"),
    ("", "bericht", ""),
    ("Kommunikation von", "MSB an NB", "NB an LF"),
    ("Prüfidentifikator", "90001", "90002"),
]
# One printed line each: first column | code | label | 90001 | 90002 | conditions
BODY = """
Nachrichten-Kopfsegment |||||
UNH             ||                      | Muss       | Muss     |
UNH 0065        | WETTE | Wetterbericht | X          | X        |
                | R     |               |            |          |
UNH 0057        | 1.0   | Version       | X          | X        |
Beginn der Nachricht |||||
BGM             ||                      | Muss       | Muss     |
BGM 1001        | Z01   | Bericht der   | X          |          |
                |       | Station       |            |          |
                | Z02   | Warnung       |            | X        |
BGM 1004        || Dokumentennummer     | X          | X [501]  | [501] Hinweis: Die
                ||                      |            |          | Unwetterwarnungsnumm
                ||                      |            |          | er der Wetter-
                ||                      |            |          | station
Messwert |||||
SG1             ||                      | Muss       | Soll [1] | [1] Wenn SG1 QTY+Z01/
                ||                      |            | Kann     | Z02 vorhanden
SG1 QTY         ||                      | Muss       | Muss     |
SG1 QTY 6063    | Z01   | Temperatur    | X [1P0..   | X [2P1.. |
                |       |               | 1]         | 1]       |
PAGE
                | Z02   | Wind          | X [1P0..1] |          |
SG1 QTY 6060    || Menge                | X [902] ∧  | X [2]    | [2] Wenn BGM+Z02 nicht
PAGE
                ||                      | [2]        |          | vorhanden
                ||                      |            |          | [902] Format: Möglicher
                ||                      |            |          | Wert: > 0
Nachrichten-Endesegment |||||
UNT             ||                      | Muss       | Muss     |
UNT 0062        || Referenz             | X          | X        |
"""
PROSE = "Jede Warnung trägt eine Unwetterwarnungsnummer."
HISTORY = "4 Änderungshistorie"


def pages(body):
    return [
        [[cell.strip() for cell in line.split("|")] for line in page.strip("\n").split("\n")]
        for page in body.split("PAGE")
    ]


def _is_place(text):
    return text[:2].isupper()


def as_docx(body=BODY, cover=COVER, *, history=True):
    def paragraph(*runs, tabs=(), indent=0):
        stops = "".join(f'<w:tab w:val="center" w:pos="{stop}"/>' for stop in tabs)
        content = "".join(
            f"<w:r><w:rPr>{'<w:b/>' * bold}</w:rPr>"
            + "<w:tab/>".join(f"<w:t>{escape(part)}</w:t>" for part in text.split("\t"))
            + "</w:r>"
            for text, bold in runs
        )
        settings = f'<w:pPr><w:tabs>{stops}</w:tabs><w:ind w:left="{indent}"/></w:pPr>'
        return f"<w:p>{settings}{content}</w:p>"

    def plain(text):
        return paragraph((text, False))

    def row(*cells):
        return "<w:tr>" + "".join(f"<w:tc>{cell}</w:tc>" for cell in cells) + "</w:tr>"

    def tabbed(first, texts, stops, bold=False, indent=64):
        used = {stop: text for stop, text in zip(stops, texts, strict=False) if text}
        rest = "".join("\t" + text for text in used.values())
        return paragraph((first, bold), (rest, False), tabs=used, indent=indent)

    head = row(
        plain("EDIFACT Struktur"),
        "".join(
            tabbed(line[0], (*line[1:], "Bedingung" * (not number)), (3248, 4544, 5200))
            for number, line in enumerate(HEAD)
        ),
    )
    rows = []
    for page in pages(body):
        rows.append(head)
        for first, code, label, *cells, conditions in page:
            if code:
                middle = tabbed(code, (label, *cells), (693, 3232, 4544), bold=True)
            else:
                middle = tabbed(label, cells, (3232, 4544))
            rows.append(row(paragraph((first, _is_place(first))), middle, plain(conditions)))
    packages = [("Paket", "Paketvoraussetzung(en)", "Bedingungen"), *PACKAGES]
    content = [
        *map(plain, [*cover, "3\tAnwendungsübersicht\t5", PROSE]),
        plain("Übersicht der Pakete in der WETTER"),
        "<w:tbl>" + "".join(row(*map(plain, package)) for package in packages) + "</w:tbl>",
        plain("Anwendungsübersicht"),
        "<w:tbl>" + "".join(rows) + "</w:tbl>",
        plain(HISTORY),
        "<w:tbl>" + head + row(plain("UNH 0062"), plain("X"), plain("")) + "</w:tbl>",
    ][: None if history else -2]
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "word/document.xml",
            '<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">'
            f"<w:body>{''.join(content)}</w:body></w:document>",
        )
    return file.getvalue()


def as_pdf(
    body=BODY,
    *,
    repeat_head=True,
    history=True,
    title=COVER[0],
    caption="EDIFACT Struktur",
    break_in_head=None,
):
    """The built-in fonts have no ∧, so the older `U` stands for it."""
    file = io.BytesIO()
    canvas = Canvas(file)
    y = 0

    def write(*texts, size=8):
        nonlocal y
        for x, text, *style in texts:
            canvas.setFont("Helvetica-Bold" if "bold" in style else "Helvetica", size)
            draw = canvas.drawCentredString if "centre" in style else canvas.drawString
            draw(x, y, text.replace("∧", "U"))
        y -= size + 4

    def turn():
        nonlocal y
        if y:
            y = 30
            write((60, "Version: 1.2"), (480, f"Seite {canvas.getPageNumber()} von 8"))
            canvas.showPage()
            y = 800
            write((60, title))
        y = 740

    turn()
    for line in COVER:
        write((60, line), size=12)
    turn()
    write((60, PROSE), size=11)
    turn()
    turn()
    write((60, "2 Übersicht der Pakete in der WETTER"), size=12)
    for name, expression, text in [("Paket", "Paketvoraussetzung(en)", "Bedingungen"), *PACKAGES]:
        write((60, name), (110, expression), (230, text))
    for number, page in enumerate(pages(body)):
        turn()
        for index, (label, *names) in enumerate(HEAD if repeat_head or not number else ()):
            if (number, index) == break_in_head:
                turn()
            ends = [] if index else [(60, caption), (428, "Bedingung")]
            write((168, label), (330, names[0], "centre"), (395, names[1], "centre"), *ends)
        for first, code, label, one, two, conditions in page:
            write(
                (60, first, "bold" * _is_place(first)),
                # A code that fills its column touches the label.
                (168, code, "bold"),
                (197 if code else 168, label),
                (330, one, "centre"),
                (395, two, "centre"),
                (428, conditions),
            )
    if history:
        turn()
        write((60, HISTORY), size=12)
        write((60, "EDIFACT Struktur"), (168, "Beschreibung"))
    canvas.save()
    return file.getvalue()


def as_markdown(*rows, ids=("90001", "90002")):
    """A handbook whose table has these rows between those of UNH and UNT."""
    marks = "|".join("X" * len(ids))
    statuses = "|".join(["Muss"] * len(ids))
    names = "|".join(f"Fall {id}<br/>{id}".replace(f" {id}", "") for id in ids)
    lines = [
        *COVER,
        "Version: 1.2 01.04.2025 Seite 4 von 8",
        f"|EDIFACT Struktur|Beschreibung<br/>Prüfidentifikator|{names}|Bedingung|",
        "|-|-|-|-|",
        f"|UNH|00001||{statuses}||",
        rf"|UNH \*\*0065\*\*|\*\*WETTER\*\* Wetterbericht|{marks}||",
        *rows,
        f"|UNT|00009||{statuses}||",
        f"|UNT|0062|Referenz|{marks}||",
    ]
    return "\n".join(lines).encode()


def as_outline(*rows):
    """A handbook in the older table form, as tab-separated text."""
    head = [
        "EDIFACT Struktur\tBeschreibung\tBericht\tWarnung\tBedingung",
        "\t<b>Kommunikation von</b>\tMSB an NB\tNB an LF\t--",
    ]
    lines = [
        *COVER[:2],
        "Stand MIG:\t1.1 und nachfolgende Versionen",
        *COVER[3:],
        "3\tAnwendungsübersicht\t5",
        "## 3 Anwendungsübersicht",
        *head,
    ]
    for row in rows:
        lines += head if row == "PAGE" else [row.replace("|", "\t")]
    return "\n".join(lines).encode()


USE_CASE = """<AWF Pruefidentifikator="{}" Beschreibung="Bericht"><M_WETTER>
<S_UNH Name="Kopf" AHB_Status="Muss"><D_0065 Name="Typ"><Code AHB_Status="X">WETTER</Code></D_0065>
<D_0057 Name="Version"><Code AHB_Status="X">1.0</Code></D_0057></S_UNH>
<S_UNT Name="Ende" AHB_Status="Muss"/></M_WETTER></AWF>"""


def as_xml(text=USE_CASE, ids=("90001",)):
    cases = "".join(map(text.format, ids))
    return f'<AHB Versionsnummer="1.2" Veroeffentlichungsdatum="01.04.2025">{cases}</AHB>'.encode()
