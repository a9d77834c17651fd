"""A small made-up guide as plain text, as Markdown and with tabs, and ways to damage it."""

import hashlib
import re
from pathlib import Path

from miggen.documents.identify import Identity
from miggen.mig.finish import from_reading
from miggen.mig.read.text import read_text

ASSEMBLED_CONTRL = Path(__file__).with_name("CONTRL_2.0b.md")
"""A whole guide for a shipped version that needs no corpus."""

STRUCTURE = """\
0010|1|UNH|M|M|1|1|0|Nachrichten-Kopfsegment
0020|2|BGM|M|M|1|1|0|Beginn der Nachricht
0030|3|DTM|M|M|9|1|1|Gültigkeit, Beginndatum
0030|4|DTM|M|D|9|1|1|Ende der Prüfung
0040||SG1|C|R|99|20|1|Prüfung der Zähler
0050|5|AJT|M|M|1|1|1|Abweichungsgrund
0060|6|RFF|C|D|9|3|2|Referenz auf das Gerät
0070|7|UNT|M|M|1|1|0|Nachrichten-Endesegment"""

_DTM = """\
C507|Datum/Uhrzeit/Zeitspanne|M|M|
2005|Datums- oder Uhrzeit- oder/Zeitspannen-Funktion, Qualifier|M an..3|M an..3|{}
2380|Datum oder Uhrzeit oder/Zeitspanne, Wert|C an..35|R an..35|
2379|Datums- oder Uhrzeit- oder/Zeitspannen-Format, Code|C an..3|R an..3|102 CCYYMMDD;610 CCYYMM"""

LAYOUTS = {
    "1": (
        """\
0062|Nachrichten-Referenznummer|M an..14|M an..14|
S009|Nachrichten-Kennung|M|M|
0065|Nachrichtentyp-Kennung|M an..6|M an..6|PRUEFE Prüfbericht
0052|Versionsnummer des/Nachrichtentyps|M an..3|M an..3|D Entwurfs-Version
0054|Freigabenummer des/Nachrichtentyps|M an..3|M an..3|11A Ausgabe 2011 - A
0051|Verwaltende Organisation|M an..2|M an..2|UN UN/CEFACT
0057|Anwendungscode der/zuständigen Organisation|C an..6|R an..6|1.0 Erste Version""",
        "UNH+1+PRUEFE:D:11A:UN:1.0'",
    ),
    "2": (
        """\
C002|Dokumentenname|C|R|
1001|Dokumentenname, Code|C an..3|R an..3|Z71 Bericht über Zähler;Z72 Bericht über Wandler
C106|Dokumentenidentifikation|C|R|
1004|Dokumentennummer|C an..35|R an..35|Berichtsnummer
1225|Nachrichtenfunktion, Code|C an..3|D an..3|9 Original;1 Storno""",
        "BGM+Z71+B-1+9'",
    ),
    "3": (_DTM.format("157 Gültigkeit, Beginndatum"), "DTM+157:20240131:102'"),
    "4": (_DTM.format("Z81 Ende der Prüfung"), "DTM+Z81:202402:610'"),
    "5": (
        "4465|Anpassungsgrund, Code|M an..3|M an..3|"
        "E01 Gerät fehlt;E02 Gerät zählt falsch;E03 Straße gesperrt;E04 Sonstiges",
        "AJT+E01'",
    ),
    "6": (
        """\
C506|Referenz|M|M|
1153|Referenz, Qualifier|M an..3|M an..3|MG Gerätenummer
1154|Referenz, Identifikation|C an..70|R an..70|Gerätenummer""",
        "RFF+MG:4711'",
    ),
    "7": (
        """\
0074|Anzahl der Segmente in einer/Nachricht|M n..6|M n..6|
0062|Nachrichten-Referenznummer|M an..14|M an..14|""",
        "UNT+7+1'",
    ),
}

COVER = "PRUEFE Nachrichtenbeschreibung\nVersion: 1.0\nStand: 01.10.2024\n"
FOOT = (
    "Bez = Objekt-Bezeichner\nNr = Laufende Segmentnummer im Guide\n"
    "Version: 1.0 01.10.2024 Seite: {} / 9\n"
)
_WRAP = re.compile(r"(?<=[a-z]{3})(?<!Datum)(?<!Uhrzeit)/")


def _guide(row, element_rows):
    entries = [line.split("|") for line in STRUCTURE.split("\n")]
    lines = [COVER, "Nachrichtenstruktur", row("Zähler Nr Bez Sta BDEW Sta BDEW Ebene".split())]
    lines += [*map(row, entries), FOOT.format(2)]
    for entry in entries:
        if not entry[1]:
            continue
        heads = [entries[4], entry] if entry[1] in "56" else [entry]
        elements, example = LAYOUTS[entry[1]]
        lines += ["Segmentlayout", row("Zähler Nr Bez St MaxWdh St MaxWdh Ebene Name".split())]
        lines += [row([*head[:4], head[5], head[4], *head[6:]]) for head in heads]
        lines += [row(["Bez", "Name", "St Format", "St Format", "Anwendung / Bemerkung"]), entry[2]]
        for element in elements.split("\n"):
            id, name, standard, bdew, usage = element.split("|")
            lines += element_rows(id, _WRAP.split(name), standard, bdew, usage.split(";"))
        lines += ["Bemerkung:", "Beispiel:", example, FOOT.format(int(entry[1]) + 2)]
    return "\n".join(lines)


def _plain_row(cells):
    return " ".join(filter(None, cells))


def _plain_element(id, name, standard, bdew, usage):
    yield _plain_row([id, name[0], standard, bdew, usage[0]])
    if name[1:] or usage[1:]:
        yield _plain_row([*name[1:], *usage[1:2]])
    yield from usage[2:]


def _bold(lines, start, end):
    return [f"{start}{line}{end}" if " " in line else line for line in lines]


def _markdown_row(cells):
    return f"|{'|'.join(cells)}|"


def _markdown_element(id, name, standard, bdew, usage):
    usage = "<br/>".join(_bold(usage, r"\*\*", r"\*\*"))
    yield _markdown_row([id, "<br/>".join(name), standard, bdew, usage])


def _tabbed_element(id, name, standard, bdew, usage):
    yield "\t".join([id, " ".join(name), standard, bdew, " ".join(_bold(usage, "<b>", "</b>"))])


PLAIN = _guide(_plain_row, _plain_element)
MARKDOWN = _guide(_markdown_row, _markdown_element)
TABBED = _guide("\t".join, _tabbed_element)


def damaged(text, *edits):
    """The text with the first occurrence of each (old, new) replaced."""
    for old, new in edits:
        assert old in text, old
        text = text.replace(old, new, 1)
    return text


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


def extraction(text, settled=()):
    sha256 = hashlib.sha256(b"").hexdigest()
    identity = Identity("mig", "PRUEFE", "1.0", "2024-10-01", "PRUEFE", "text", sha256)
    return from_reading(identity, read_text(text, settled))


def element(guide, nr, id):
    segment = next(segment for segment in guide.segments() if segment.nr == nr)
    return next(found for *_, found in segment.positions() if found.id == id)


def codes(guide, nr, id):
    return {code.value: code.label for code in element(guide, nr, id).codes}
