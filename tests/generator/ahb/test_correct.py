"""Corrections to the cells, conditions, packages and use cases of a handbook."""

import hashlib
import json
from functools import cache

import pytest

from miggen.ahb.extract import extract_handbook
from miggen.errors import GuideError
from support import handbooks
from support.corpus import ROOT

XML = """<AHB Versionsnummer="1.2" Veroeffentlichungsdatum="01.04.2025">
<AWF Pruefidentifikator="90001" Beschreibung="Wetterbericht"><M_WETTER>
 <S_UNH Number="00001" AHB_Status="Muss">
  <D_0065><Code AHB_Status="X">WETTER</Code></D_0065>
  <D_0057><Code AHB_Status="X">1.0</Code></D_0057>
 </S_UNH>
 <G_SG1 AHB_Status="Muss"><S_QTY Number="00003" AHB_Status="Muss">
  <D_6063><Code AHB_Status="X [1P0..1]">Z01</Code></D_6063><D_6060 AHB_Status="X [902] ∧ [2]"/>
 </S_QTY></G_SG1>
 <S_UNT Number="00004" AHB_Status="Muss"/>
</M_WETTER></AWF>
<Bedingungen><Bedingung Nummer="[2]">Wenn BGM+Z02 nicht vorhanden</Bedingung></Bedingungen>
</AHB>"""


@cache
def file_of(form):
    return {"docx": handbooks.as_docx, "pdf": handbooks.as_pdf, "xml": XML.encode}[form]()


@pytest.fixture
def corrected(tmp_path):
    def corrected(*changes, form="docx", made_for=None):
        path = tmp_path / "handbook"
        path.write_bytes(file_of(form))
        file = {
            "format": 1,
            "sha256": hashlib.sha256(file_of(made_for or form)).hexdigest(),
            "corrections": [
                {"place": place, "old": old, "new": new, "reason": "a test"}
                for place, old, new in changes
            ],
        }
        (tmp_path / "ahb/corrections").mkdir(parents=True, exist_ok=True)
        (tmp_path / "ahb/corrections/wetter.json").write_text(json.dumps(file))
        return extract_handbook(path, [tmp_path], prose=True).handbook.parts[0]

    return corrected


def column(part, index=0):
    return [
        (row.tag or row.code or row.element or row.group, row.cells[index])
        for row in part.tables[0].rows
        if row.cells[index]
    ]


def condition(part, number):
    return next(each for each in part.conditions if each.number == number)


@pytest.mark.parametrize("form", ["docx", "pdf", "xml"])
def test_every_kind_of_cell_is_reached_in_every_form(corrected, form):
    part = corrected(
        ("use case 90001 SG1 QTY+Z01 group", "Muss", "Kann"),
        ("use case 90001 QTY", "Muss", "Muss [2]"),
        ("use case 90001 QTY DE6060", f"X [902] {'U' if form == 'pdf' else '∧'} [2]", ""),
        ("use case 90001 QTY DE6411 code CEL", "", "X"),
        ("use case 90001 QTY DE6162 before DE6411", "", "K"),
        ("use case 90001 SG2 FTX Nr 9 before UNT", "", "Muss"),
        ("use case 90001 Nr 9 group", "", "Soll [2]"),
        ("use case 90001 Nr 9 DE4440", "", "X"),
        form=form,
    )
    cells = [cell for cell in column(part) if cell[0] != "Z02"]
    assert cells[cells.index(("SG1", "Kann")) :][:9] == [
        ("SG1", "Kann"),
        ("QTY", "Muss [2]"),
        ("Z01", "X [1P0..1]"),
        ("6162", "K"),
        ("CEL", "X"),
        ("SG2", "Soll [2]"),
        ("FTX", "Muss"),
        ("4440", "X"),
        ("UNT", "Muss"),
    ]


def test_a_removed_segment_takes_its_elements_along_in_that_use_case_alone(corrected):
    part = corrected(("use case 90001 QTY group", "Muss", ""), ("use case 90001 QTY", "Muss", ""))
    assert [name for name, _ in column(part)][-3:] == ["1004", "UNT", "0062"]
    assert column(part, 1) == column(corrected(), 1)


def test_several_use_cases(corrected):
    part = corrected(
        ("use case 90001, 90002 BGM", "Muss", "Kann"),
        ("every use case BGM DE1004", "X", "K"),
        ("WETTER use case 90002 direction", "NB an LF", "NB an MSB"),
        ("use case 90002 name", "Warnung", "Unwetter"),
    )
    rows = {row.tag or row.element: row.cells for row in part.tables[0].rows}
    assert (rows["BGM"], rows["1004"]) == (("Kann", "Kann"), ("K", "X [501]"))
    use_case = part.tables[0].use_cases[1]
    assert (use_case.name, use_case.direction) == ("Unwetter", "NB an MSB")


@pytest.mark.parametrize("form", ["docx", "xml"])
def test_a_corrected_wording_is_compiled_and_a_withdrawn_one_is_not(corrected, form):
    before = condition(corrected(form=form), 2)
    after = condition(corrected(("condition 2", "Z02…ht", "Z01"), form=form), 2)
    assert after.wording == "Wenn BGM+Z01 vorhanden"
    assert after.meaning.rule not in (None, before.meaning.rule)
    withdrawn = condition(corrected(("condition 2 withdrawn", "false", "true"), form=form), 2)
    assert (withdrawn.meaning.state, withdrawn.meaning.rule) == ("uncompiled", None)


def test_packages_and_a_lost_condition(corrected):
    part = corrected(
        ("package 2P", "[3]", "[7]"),
        ("condition 7", "", "Wenn BGM+Z01 vorhanden"),
        ("package 8P", "", "[2]"),
        ("use case 90001 QTY DE6063 code Z02", "X [1P0..1]", "X [8P0..1]"),
    )
    assert {p.name: p.expression for p in part.packages} == {"1P": "", "2P": "[7]", "8P": "[2]"}
    assert condition(part, 7).meaning.state == "compiled"


def test_corrections_stay_with_their_file(corrected):
    assert corrected(("use case 90001 UNT", "Muss", "Kann"), made_for="xml") == corrected()


def test_all_that_do_not_apply_are_reported(corrected):
    wrong = {
        ("use case 90001, 90002 BGM DE1004", "X", "K"): "in 90002, the handbook has 'X [501]'",
        ("use case 90003 BGM", "Muss", "Kann"): "no use case 90003",
        ("use case 90001 Nr 77", "Muss", "Kann"): "the table has no Nr 77",
        ("use case 90001 BGM", "Muss", "Muss [1] ∧"): "ends too early",
        ("use case 90001 BGM group", "", "Muss"): "in no group",
        ("use case 90001 QTY", "Muss", ""): "remove that first",
        ("use case 90001 the date", "", "X"): "names no segment",
        ("every use case BGM", "Soll", "Kann"): "no use case has that",
        ("condition 2", "Z09", "Z01"): "must occur once",
        ("condition 99", "", "Wenn"): "neither words nor cites",
        ("package 2P", "[4]", ""): "the handbook has '[3]'",
        ("line 3", "a", "b"): "no place 'line 3'",
    }
    with pytest.raises(GuideError) as raised:
        corrected(*wrong)
    for line, cause in zip(str(raised.value).splitlines(), wrong.values(), strict=True):
        assert cause in line


def test_each_shipped_correction_went_into_a_shipped_model():
    def read(pattern):
        return [json.loads(path.read_bytes()) for path in ROOT.glob(f"extracted/ahb/{pattern}")]

    sources = [model["source"] for model in read("*.json")]
    applied = {each["sha256"]: each["corrections"] for each in sources if each.get("corrections")}
    written = {file["sha256"]: len(file["corrections"]) for file in read("corrections/*.json")}
    assert applied == written != {}
