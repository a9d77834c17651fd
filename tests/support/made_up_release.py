"""Two releases of the made-up message WETTER: each a MIG as PDF and an AHB as XML."""

import json
from functools import cache

from support.command import edition

_BEFORE_SENDER = "0080 | SG2 | C 99 | R 1 | 1 | MP-ID Absender\n"
_USE_CASE = """0050 | SG1 | C 9 | R 1 | 1 | Prüfidentifikator
0060 | RFF | M 1 | M 1 | 1 | Prüfidentifikator
  C506 | Referenz | M | M |
  .1153 | Referenz, Qualifier | M an..3 | M an..3 |
    = Z13 Prüfidentifikator
  .1154 | Referenz, Identifikation | C an..70 | R n5 |
    = 90001 Wetterbericht
    = 90002 Warnung
{more}  > RFF+Z13:90001'
"""
_BEFORE_REMARK = "0040 | FTX | C 9 | D 9 | 1 | Hinweis\n"
_VALID_UNTIL = """0030 | DTM | M 9 | D 1 | 1 | Gültig bis
  C507 | Datum/Uhrzeit/Zeitspanne | M | M |
  .2005 | Datums- oder Uhrzeits- oder Zeitspannen-Funktion, Qualifier | M an..3 | M an..3 |
    = 36 Ablaufdatum
  .2380 | Datum oder Uhrzeit oder Zeitspanne, Wert | C an..35 | R an..35 |
  .2379 | Datums- oder Uhrzeit- oder Zeitspannen-Format, Code | C an..3 | R an..3 |
    = 303 CCYYMMDDHHMMZZZ
  > DTM+36:202501160700?+00:303'
"""
_RADIATION = "    = Z03 Globalstrahlung auf eine waagerechte Fläche am Boden\n"

_NOT_AHEAD = (
    "Das hier genannte Datum muss der Zeitpunkt sein, zu dem das Dokument erstellt wurde, oder ein"
    " Zeitpunkt, der davor liegt."
)

WORDING = "Wenn SG6 QTY+Z02 vorhanden"
REWORDED = "Sofern im SG6 QTY der Wind als gemessen ausgewiesen wurde"


@cache
def first_mig():
    use_case = _USE_CASE.format(more="")
    return edition((_BEFORE_SENDER, use_case + _BEFORE_SENDER), published="01.04.2026")


@cache
def next_mig():
    """With an inserted segment, without the code Z03, and with the use case 90003."""
    use_case = _USE_CASE.format(more="    = 90003 Entwarnung\n")
    return edition(
        (_BEFORE_REMARK, _VALID_UNTIL + _BEFORE_REMARK),
        (_RADIATION, ""),
        (_BEFORE_SENDER, use_case + _BEFORE_SENDER),
        version="1.1",
        published="01.10.2026",
    )


def first_ahb():
    columns = [_column(key, "MSB an NB", "1.0", "Z01 Z02 Z03") for key in ("90001", "90002")]
    return _handbook("2.0", "01.04.2026", columns, WORDING)


def next_ahb(wording=REWORDED, version="2.1", published="01.10.2026"):
    """The new use case 90003 has no direction, and only it has the inserted segment."""
    columns = [_column(key, "MSB an NB", "1.1", "Z01 Z02") for key in ("90001", "90002")]
    columns.append(_column("90003", "", "1.1", "Z01 Z02", inserted=True))
    return _handbook(version, published, columns, wording)


def calendar(*format_versions):
    """Each format version is its name, its first day and entries such as `WETTER MIG 1.0`."""
    names = ("type", "kind", "version")
    listed = [
        {"name": name, "start": start}
        | {"guides": [dict(zip(names, entry.split(), strict=True)) for entry in entries]}
        for name, start, *entries in format_versions
    ]
    return json.dumps({"format": 1, "format_versions": listed}).encode()


def _handbook(version, published, columns, wording):
    return (
        f'<AHB Versionsnummer="{version}" Veroeffentlichungsdatum="{published}">{"".join(columns)}'
        f'<Bedingungen><Bedingung Nummer="[1]">{wording}</Bedingung>'
        f'<Bedingung Nummer="[494]">{_NOT_AHEAD}</Bedingung></Bedingungen></AHB>'
    ).encode()


def _column(key, direction, mig, quantities, inserted=False):
    def party(name, role):
        return _group("SG2", _segment("NAD", name, f"3035={role}", "3039", "3055=293"))

    def time(name, qualifier):
        return _segment("DTM", name, f"2005={qualifier}", "2380", "2379=303")

    head = "0062", "0065=WETTER", "0052=D", "0054=04B", "0051=UN", f"0057={mig}"
    quantity = _segment("QTY", "Messwert", f"6063={quantities}", "6060", "6411=CEL MTS")
    station = _segment("LOC", "Wetterstation", "3227=Z01", "3225")
    rows = [
        _segment("UNH", "Nachrichten-Kopfsegment", *head),
        _segment("BGM", "Beginn der Nachricht", "1001=Z01", "1004"),
        time("Nachrichtendatum", "137").replace('2380 AHB_Status="X', '2380 AHB_Status="X [494]'),
        time("Gültig bis", "36") * inserted,
        _segment("FTX", "Hinweis", "4451=AAI", "4440", status="Muss [1]"),
        _group("SG1", _segment("RFF", "Prüfidentifikator", "1153=Z13", f"1154={key}")),
        party("MP-ID Absender", "MS"),
        party("MP-ID Empfänger", "MR"),
        _group("SG5", station + _group("SG6", quantity + time("Messzeitpunkt", "7"))),
        _segment("UNT", "Nachrichten-Endesegment", "0074", "0062"),
    ]
    return (
        f'<AWF Pruefidentifikator="{key}" Beschreibung="Fall {key}"'
        f' Kommunikation_von="{direction}"><M_WETTER>{"".join(rows)}</M_WETTER></AWF>'
    )


def _group(name, content):
    return f'<G_{name} AHB_Status="Muss">{content}</G_{name}>'


def _segment(tag, name, *elements, status="Muss"):
    content = ""
    for number, _, codes in (element.partition("=") for element in elements):
        listed = "".join(f'<Code AHB_Status="X">{code}</Code>' for code in codes.split())
        own = "" if codes else ' AHB_Status="X"'
        content += f"<D_{number}{own}>{listed}</D_{number}>"
    return f'<S_{tag} Name="{name}" AHB_Status="{status}">{content}</S_{tag}>'
