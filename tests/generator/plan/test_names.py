"""How names come about, and how the ledger keeps them."""

import pytest

from miggen.errors import MiggenError
from miggen.plan import ledger
from miggen.plan.identifiers import snake
from miggen.plan.public_api import changes
from support.tiny_guides import (
    composite,
    date,
    element,
    group,
    load,
    plan,
    reference,
    segment,
    text,
)


def fields(planned):
    return list(planned.api.classes["Proben"])


def breaks(old, new):
    return [(change.path, change.text) for change in changes(old.api, new.api) if change.breaking]


def status(*codes):
    return segment("STS", "Grund", element("9013", *codes))


def test_german_in_ascii():
    assert snake("Größe der MP-ID, ÜNB (§ 14a) in %") == (
        "groesse_der_mp_id_uenb_paragraph_14a_in_prozent"
    )


def test_asides_go_unless_they_distinguish():
    planned = plan(date("1", "Beginn (Gas)"), date("2", "Beginn (Strom)"), date("3", "Ende (alt)"))
    assert fields(planned) == ["beginn_gas", "beginn_strom", "ende"]


def test_clashes_are_settled_by_meaning_in_any_order():
    siblings = [
        group("Referenzangaben", reference("MG", "Gerätenummer", status="M")),
        group("Referenzangaben", reference("AGK", "Konfiguration", status="M")),
        group("RFF-DTM", reference("Z1", "Vertrag", status="M")),
        date("7 Stichtag", "Datum"),
        date("9 Ablesung", "Datum"),
    ]
    names = {"geraetenummer", "konfiguration", "vertrag", "datum_stichtag", "datum_ablesung"}
    assert set(fields(plan(*siblings))) == set(fields(plan(*siblings[::-1]))) == names


def test_reserved_words_and_leading_digits():
    planned = plan(date("1", "Version"), date("2", "class"), date("3", "2. Mahnung"))
    assert fields(planned) == ["version_dtm", "class_dtm", "dtm_2_mahnung"]


def test_members():
    sentence = "Z3 Dies ist ein ganzer Satz, der etwas erklärt."
    codes = "Z1 Kunde (privat)", "Z2 Kunde (Gewerbe)", sentence, "7 1. Mahnung", "E_01 EBD Nr. E_01"
    members = ["KUNDE_PRIVAT", "KUNDE_GEWERBE", "Z3", "CODE_7", "E_01"]
    assert list(plan(status(*codes)).api.enums["Grund"]) == members


def test_a_new_sibling_and_a_reworded_label_rename_nothing():
    old = plan(date("92", "Beginn"), status("A Auszug", "B Umzug"))
    siblings = date("76", "Beginn"), date("92", "Vertragsbeginn"), status("A Ende", "B Auszug")
    new = plan(*siblings, version="1.1", after=old)

    assert fields(new) == ["beginn_dtm", "beginn", "grund"]
    assert new.api.enums == {"Grund": {"AUSZUG": "A", "UMZUG": "B"}}
    assert [(change.path, change.breaking) for change in changes(old.api, new.api)] == [
        ("Proben.beginn_dtm", False)
    ]
    assert plan(*siblings, version="1.1", after=new).ledger == new.ledger


def test_a_place_is_found_again_when_its_codes_grow():
    old = plan(reference("Z1 Eins|Z2 Zwei", "Bezug"), reference("Z5", "Anderes"))
    new = plan(reference("A0 Null|Z1 Eins|Z2 Zwei", "Verweis"), version="1.1", after=old)
    assert fields(new) == ["bezug"]


def test_a_corrected_edition_keeps_lists_and_defaults():
    def edition(most, *codes, after=None):
        amount = segment("MOA", "Betrag", element("5025", *codes), element("6345", *codes))
        parts = reference("Z1", "Belege", max=most), group("Posten", amount, date("7", "Tag"))
        return plan(*parts, after=after)

    old = edition(9, "A Eins")
    new = edition(1, "A Eins", "B Zwei", after=old)
    module = load(new)

    assert breaks(old, new) == []
    message = module.Proben(belege=["x"], posten=module.Posten())
    assert message.to_edifact() == text("RFF+Z1:x", "MOA+A+A")
    message.belege.append("y")
    assert [finding.code for finding in message.validate()] == ["too-many-segments"]


def test_components_stay_fields_when_one_loses_its_label():
    def edition(*labels, after=None):
        lines = [element("4440", name="Freier Text", label=label) for label in labels]
        return plan(segment("FTX", "Beleg", composite("C108", *lines)), after=after)

    old = edition("Datei", "Vorgang")
    new = edition("Datei", "", after=old)

    assert new.api.classes["Beleg"] == {"datei": "str", "vorgang": "str"}
    assert edition("Datei", "").api.classes["Proben"] == {"beleg": "tuple[str, ...] | None = None"}


def test_what_breaks_is_named():
    old = plan(date("1", "Tag"), date("2", "Zeit", "203"), status("A Eins", "B Zwei"))
    parts = date("1", "Tag", max=2), date("2", "Zeit", "303"), date("3", "Neu", status="R")
    new = plan(*parts, status("A Eins", "C Drei"), after=old)

    assert breaks(old, new) == [
        ("Proben.tag", "type date | None becomes list[date]"),
        ("Proben.neu", "new required field: date"),
        ("Grund.ZWEI", "member removed (code B)"),
        ("Proben.zeit", "datetime without zone becomes datetime with zone"),
    ]


def test_a_name_is_mended_in_the_ledger_file(tmp_path):
    path = tmp_path / "names.json"
    first = plan(date("1", "Tag der Tage"))

    def mended(name):
        path.write_text(ledger.dumps(first.ledger).replace('"tag_der_tage"', f'"{name}"', 1))
        return plan(date("1", "Tag der Tage"), after=type("", (), {"ledger": ledger.load(path)}))

    assert fields(mended("tag")) == ["tag"]
    with pytest.raises(MiggenError, match="'mein tag' is no public identifier"):
        mended("mein tag")


@pytest.mark.parametrize(
    ("content", "cause"),
    [('{"format": 2}', "has format 2"), ('{"format": 1', "not a readable")],
)
def test_a_ledger_that_cannot_be_read(tmp_path, content, cause):
    path = tmp_path / "names.json"
    path.write_text(content)
    with pytest.raises(MiggenError, match=cause):
        ledger.load(path)
