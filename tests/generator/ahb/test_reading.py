"""Handbooks that the tests make, read from each form."""

import hashlib
import json

import pytest

from miggen.ahb import store
from miggen.ahb.extract import extract_handbook
from miggen.ahb.model import Definition, UseCase
from miggen.documents.unwrap import Joiner
from miggen.errors import GuideError, MiggenError
from support import handbooks

ROWS = [
    (5, "UNH", ("Muss", "Muss")),
    (5, "0065 WETTER", ("X", "X")),
    (5, "0057 1.0", ("X", "X")),
    (5, "BGM", ("Muss", "Muss")),
    (5, "1001 Z01", ("X", "")),
    (5, "1001 Z02", ("", "X")),
    (5, "1004", ("X", "X [501]")),
    (5, "SG1", ("Muss", "Soll [1] Kann")),
    (5, "SG1 QTY", ("Muss", "Muss")),
    (5, "6063 Z01", ("X [1P0..1]", "X [2P1..1]")),
    (6, "6063 Z02", ("X [1P0..1]", "")),
    (6, "6060", ("X [902] ∧ [2]", "X [2]")),
    (7, "UNT", ("Muss", "Muss")),
    (7, "0062", ("X", "X")),
]


@pytest.fixture
def extract(tmp_path):
    def extract(data, prose=True):
        path = tmp_path / "any name"
        path.write_bytes(data)
        return extract_handbook(path, [tmp_path], prose=prose)

    return extract


def rows_of(extraction):
    [table] = extraction.handbook.parts[0].tables
    return [
        (
            row.page,
            " ".join(filter(None, (row.group, row.tag + row.qualifier, row.element, row.code))),
            tuple(cell.replace(" U ", " ∧ ") for cell in row.cells),
        )
        for row in table.rows
    ]


def cells_of(extraction):
    """The rows between those of UNH and UNT."""
    return [row[1:] for row in rows_of(extraction)[2:-2]]


def wordings_of(extraction):
    return {each.number: each.wording for each in extraction.handbook.parts[0].conditions}


@pytest.mark.parametrize(
    "data",
    [handbooks.as_docx(), handbooks.as_pdf(), handbooks.as_pdf(repeat_head=False)],
    ids=["docx", "pdf", "pdf without repeated heads"],
)
def test_printed_forms_give_the_same_model(extract, data):
    result = extract(data)
    [part] = result.handbook.parts
    assert (part.message_type, part.mig_version) == ("WETTER", "1.0")
    assert (result.handbook.source.version, result.handbook.source.edition) == ("1.2", "2025-04-01")
    assert list(part.use_cases()) == [
        UseCase(id="90001", name="Wetterbericht", direction="MSB an NB"),
        UseCase(id="90002", name="Warnung", direction="NB an LF"),
    ]
    assert rows_of(result) == ROWS
    assert [(each.name, each.expression) for each in part.packages] == [("1P", ""), ("2P", "[3]")]
    assert wordings_of(result) == {
        1: "Wenn SG1 QTY+Z01/Z02 vorhanden",
        2: "Wenn BGM+Z02 nicht vorhanden",
        3: "Wenn BGM+Z02 vorhanden",
        501: "Hinweis: Die Unwetterwarnungsnummer der Wetterstation",
        902: "Format: Möglicher Wert: > 0",
    }
    assert result.warnings == ()


def test_model_holds_predicates_and_no_sentences(extract):
    handbook = extract(handbooks.as_docx(), prose=False).handbook
    states = {each.number: each.meaning.state for each in handbook.parts[0].conditions}
    assert states == {1: "compiled", 2: "compiled", 3: "compiled", 501: "hint", 902: "compiled"}
    assert b"vorhanden" not in store.dump(handbook)
    assert b"Unwetter" not in store.dump(handbook)


def test_condition_that_is_only_cited_is_reported(extract):
    result = extract(handbooks.as_docx(handbooks.BODY.replace("X [501] ", "X [77] ")))
    assert result.warnings == ("page 5: the WETTER condition [77] is cited, but not worded",)
    assert [c.meaning for c in result.handbook.parts[0].conditions if c.number == 77] == [None]


def test_condition_with_two_wordings_is_reported(extract):
    body = handbooks.BODY.replace(
        "Referenz             | X          | X        |",
        "Referenz | X [1] | X | [1] Wenn es regnet",
    )
    assert extract(handbooks.as_docx(body)).warnings == (
        "page 7: [1] is worded otherwise on page 5, which is taken",
    )


def test_cover_that_disagrees_with_unh_is_reported(extract):
    cover = [line.replace("WETTER 1.0", "WETTER 1.0a") for line in handbooks.COVER]
    result = extract(handbooks.as_docx(cover=cover))
    assert result.handbook.parts[0].mig_version == "1.0a"
    assert result.warnings == ("page 5: the table of 90001, 90002 announces 1.0, the cover 1.0a",)


@pytest.mark.parametrize("form", [handbooks.as_docx, handbooks.as_pdf])
def test_table_without_unt_is_whole_only_if_a_chapter_follows(extract, form):
    body = handbooks.BODY.partition("Nachrichten-Endesegment")[0]
    result = extract(form(body))
    assert rows_of(result) == ROWS[:-2]
    assert result.warnings == (
        "page 6: the table of 90001, 90002 ends without UNT before the next chapter",
    )
    with pytest.raises(GuideError, match="90001, 90002 breaks off before UNT, on page 6"):
        extract(form(body, history=False))


def test_handbook_without_tables_is_refused(extract):
    with pytest.raises(GuideError, match="no Anwendungsübersicht"):
        extract("\n".join(handbooks.COVER).encode())


@pytest.mark.parametrize(
    ("lines", "text"),
    [
        (["Nachrichtenbeschreibun", "g der"], "Nachrichtenbeschreibung der"),
        (["Stammdatenaustausch", "zu melden"], "Stammdatenaustausch zu melden"),
        (["Ersatzwertbildungsverfa", "hren"], "Ersatzwertbildungsverfahren"),
        (["Ersatzwertbildungsverfahren", "melden"], "Ersatzwertbildungsverfahren melden"),
        (["SG10 CCI+Z30++", "Z07"], "SG10 CCI+Z30++Z07"),
        (["CCI+Z30++Z", "07 vorhanden"], "CCI+Z30++Z07 vorhanden"),
        (["PIA+5+7-0?:54.", "0.16/7-", "0?:", "54.0.20"], "PIA+5+7-0?:54.0.16/7-0?:54.0.20"),
        (["der MSCONS-", "Nachricht"], "der MSCONS-Nachricht"),
        (["Kopf-", "oder Summenteil"], "Kopf- oder Summenteil"),
        (["Datum >", "= 2023"], "Datum >= 2023"),
    ],
)
def test_wrapped_lines_are_joined(lines, text):
    assert Joiner(["Ersatzwertbildungsverfahren melden"]).join(lines) == text


def test_markdown_cells_find_their_use_case(extract):
    data = handbooks.as_markdown(
        "|Messwert|||||",
        r"|SG1|||Muss \[1]||\[1] Wenn BGM+Z01 vorhanden|",
        "|SG1|QTY|00005|||||Muss||",
        "|SG1|QTY|6063|Z01|Temperatur||X|",
        "|SG1|QTY|6060|Menge|X||||",
        "|SG1 RFF 00006||Muss|Muss||",
        "|SG1 RFF 1154|90002 Warnung|X|||",
        "||90001 Bericht||X||",
    )
    assert cells_of(extract(data)) == [
        ("SG1", ("", "Muss [1]")),
        ("SG1 QTY", ("", "Muss")),
        ("6063 Z01", ("", "X")),
        ("6060", ("", "X")),
        ("SG1 RFF", ("Muss", "Muss")),
        ("1154 90002", ("", "X")),
        ("1154 90001", ("X", "")),
    ]


def test_markdown_with_several_codes_in_a_cell(extract):
    data = handbooks.as_markdown(
        "|UNS 00004||Muss|Muss||",
        "|UNS 0081|D Kopf<br/>S Summe|<br/>X|X<br/>||",
        "|UNS 0082|14 eins<br/>500 zwei<br/>Zeilen|X|X||",
        "|UNS|0083|S|Summe|X|X||",
    )
    assert cells_of(extract(data))[1:] == [
        ("0081 D", ("", "X")),
        ("0081 S", ("X", "")),
        ("0082 14", ("X", "X")),
        ("0082 500", ("X", "X")),
        ("0083 S", ("X", "X")),
    ]


def test_markdown_status_that_slipped_into_the_heading(extract):
    data = handbooks.as_markdown(
        "|Messwert||Kann|Kann||", "|SG1||Muss|Muss||", "|SG1 QTY 00005||Muss|Muss||"
    )
    assert cells_of(extract(data)) == [("SG1", ("Kann", "Kann")), ("SG1 QTY", ("Muss", "Muss"))]


def test_markdown_with_rows_in_one_cell(extract):
    data = handbooks.as_markdown(
        "|Messwert<br/>SG1<br/>SG1 QTY 00005||Kann<br/>Muss|Kann<br/>Muss||",
        "|SG1 QTY 6063|Prüfidentifikator<br/>Art<br/>**Z01** bis<br/>30 Grad<br/>****Z02**** Wind"
        "|M<br/>X<br/>X|K<br/>X<br/>X||",
        "|SG1 QTY 6411|CEL Grad<br/>MTS Meter<br/>X Knoten|X|X ([1] V<br/>[2])<br/>X|"
        "[1] Wenn es regnet [2] Wenn es schneit|",
    )
    result = extract(data)
    assert cells_of(result) == [
        ("SG1", ("Kann", "Kann")),
        ("SG1 QTY", ("Muss", "Muss")),
        ("6063", ("M", "K")),
        ("6063 Z01", ("X", "X")),
        ("6063 Z02", ("X", "X")),
        ("6411 CEL", ("X", "")),
        ("6411 MTS", ("", "X ([1] ∨ [2])")),
        ("6411 X", ("", "X")),
    ]
    assert wordings_of(result) == {1: "Wenn es regnet", 2: "Wenn es schneit"}
    assert result.warnings == (
        "page 5: line 13, SG1 QTY 6411 CEL MTS X: the codes were dealt to the use cases in order",
    )


def test_markdown_that_cannot_be_told_is_refused_until_corrected(extract, tmp_path):
    data = handbooks.as_markdown("|BGM 00002||Muss|Muss||", "|BGM 1001|Z01 Bericht||||||X|")
    with pytest.raises(GuideError, match="page 5: line 12, BGM 1001 Z01: it is unclear which use"):
        extract(data)
    correction = {"place": "line 12", "old": "||||||X", "new": "||X", "reason": "cells added"}
    file = {"format": 1, "sha256": hashlib.sha256(data).hexdigest(), "corrections": [correction]}
    (tmp_path / "ahb" / "corrections").mkdir(parents=True)
    (tmp_path / "ahb" / "corrections" / "wetter.json").write_text(json.dumps(file))
    result = extract(data)
    assert cells_of(result)[1] == ("1001 Z01", ("", "X"))
    assert result.handbook.source.corrections == 1


def test_older_form_numbers_its_conditions(extract):
    result = extract(
        handbooks.as_outline(
            "BGM DE1001|Kategorie|Z01|Z02|--",
            "SG1-QTY+Z01, Z02|Messwert|Muss<sup>1</sup>|Soll|Bei BGM+Z01 <sup>1</sup> Bedingung 8",
            "SG1 STS+7 (erstes DE9013)|Grund|Muss|--|Die Ursache",
            "|E01 Ausfall|X|--|--",
            "SG1 STS+7 (zweites DE9013)|Zweiter Grund|Kann|--|Wenn BGM+Z02",
            "PAGE",
            "||||nicht vorhanden",
            "|E02 Wartung|O|--|--",
        )
    )
    assert [(case.key, case.direction) for case in result.handbook.parts[0].use_cases()] == [
        ("Bericht", "MSB an NB"),
        ("Warnung", "NB an LF"),
    ]
    assert rows_of(result) == [
        (5, "BGM", ("Muss", "Muss")),
        (5, "1001 Z01", ("X", "")),
        (5, "1001 Z02", ("", "X")),
        (5, "SG1 QTY+Z01/Z02", ("Muss [401] ∧ [8]", "Soll [401]")),
        (5, "SG1 STS+7", ("Muss [801]", "")),
        (5, "9013 E01", ("X", "")),
        (5, "9013", ("Kann [402]", "")),
        (6, "9013 E02", ("O", "")),
    ]
    assert wordings_of(result) == {
        8: "",
        401: "Bei BGM+Z01",
        402: "Wenn BGM+Z02 nicht vorhanden",
        801: "Die Ursache",
    }


def test_use_cases_of_one_name_stay_apart(extract):
    data = handbooks.as_outline("SG1 QTY+Z01|Messwert|Muss|Soll|--").replace(b"Warnung", b"Bericht")
    [part] = extract(data).handbook.parts
    assert [case.key for case in part.use_cases()] == ["Bericht", "Bericht (2)"]


XML = """<?xml version="1.0" encoding="UTF-8"?>
<AHB Versionsnummer="1.2" Veroeffentlichungsdatum="01.04.2025">
<AWF Pruefidentifikator="#kv# 55999" Beschreibung="Bericht" Kommunikation_von="MSB an NB">
<Uebertragungsdatei><S_UNB Number="00001" AHB_Status="Muss"/><M_WETTER>
<S_UNH Number="00002" AHB_Status="Muss"><C_S009>
<D_0065><Code AHB_Status="X">WETTER</Code></D_0065><D_0057><Code AHB_Status="X">1.0</Code></D_0057>
</C_S009></S_UNH>
<G_SG1 AHB_Status="Muss [1]&#13;&#10;Kann"><S_DTM Number="00003" AHB_Status="Muss">
<D_2380 AHB_Status="X [UB1]"/><D_2380 AHB_Status="X"/></S_DTM></G_SG1>
<S_UNT Number="00004" AHB_Status="Muss"/></M_WETTER></Uebertragungsdatei></AWF>
<Bedingungen><Bedingung Nummer="[1]">Wenn BGM+Z01 vorhanden</Bedingung>
<Bedingung Nummer="[931]">Format: ZZZ = +00</Bedingung></Bedingungen>
<UB_Bedingungen><UB_Bedingung Nummer="[UB1]">[931]</UB_Bedingung></UB_Bedingungen>
</AHB>"""


def test_xml(extract):
    result = extract(XML.encode())
    [part] = result.handbook.parts
    assert (part.message_type, part.mig_version) == ("WETTER", "1.0")
    assert [case.id for case in part.use_cases()] == ["55999"]
    assert [row[1:] for row in rows_of(result)] == [
        ("UNB", ("Muss",)),
        ("UNH", ("Muss",)),
        ("0065 WETTER", ("X",)),
        ("0057 1.0", ("X",)),
        ("SG1", ("Muss [1] Kann",)),
        ("SG1 DTM", ("Muss",)),
        ("2380", ("X [UB1]",)),
        ("2380", ("X",)),
        ("UNT", ("Muss",)),
    ]
    assert [row.occurrence for row in part.tables[0].rows[6:8]] == [None, 2]
    assert part.time_conditions == (Definition(name="UB1", expression="[931]"),)
    assert list(wordings_of(result)) == [1, 931]


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ('<S_UNT Number="00004"', '<S_UNT Number="vier"', "line 10: <S_UNT> has 'vier'"),
        ("<S_UNT ", "<Regen/><S_UNT ", "line 10: <Regen> is unknown"),
        ("<Bedingungen>", XML[XML.index("<AWF") : XML.index("<Bed")] + "<Bedingungen>", "a second"),
        (">1.0<", ">../1.0<", "neither the cover nor UNH says which MIG"),
        ('Versionsnummer="1.2"', 'Versionsnummer="../x"', "no usable version"),
    ],
)
def test_bad_xml_is_refused(extract, old, new, problem):
    with pytest.raises(GuideError, match=problem):
        extract(XML.replace(old, new).encode())


def test_stored_model_comes_back(extract, tmp_path):
    handbook = extract(handbooks.as_docx()).handbook
    path = tmp_path / store.path_of(handbook)
    assert path.relative_to(tmp_path).as_posix() == "ahb/wetter_1.2_90001.json"
    path.parent.mkdir()
    path.write_bytes(store.dump(handbook))
    assert store.load_all(tmp_path) == [handbook]

    for old, new, problem in [
        (b'"format": 1', b'"format": 2', "has format 2"),
        (b'["X", "X [501]"]', b'["X"]', "one cell for each use case"),
        (b'"parts"', b'"teile"', "not a model of a handbook"),
    ]:
        path.write_bytes(store.dump(handbook).replace(old, new))
        with pytest.raises(MiggenError, match=problem):
            store.load(path)
