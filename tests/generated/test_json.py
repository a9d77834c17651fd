"""`to_dict` and `from_dict`. Users store this data, so `STORED` must open in every release."""

from decimal import Decimal

import pytest

import edi_energy
from edi_energy.fv2610 import p19001
from edi_energy.mscons import v2_2g, v2_4b, v2_4c
from edi_energy.utilmd import vs2_1, vs2_2
from support.message_files import PARTIES
from support.message_files import message as message_text

TEXT = (
    "UNH+7+MSCONS:D:04B:UN:2.4b'BGM+7+M1+9'DTM+137:202402021250?+00:303'RFF+Z13:13017'"
    "NAD+MS+9900123456787::293'NAD+MR+4012345678901::9'UNS+D'NAD+DP'LOC+172+51234567895'"
    "LIN+1'PIA+5+1-1?:1.8.0:SRW'QTY+220:2.50'DTM+9:20240201:102'UNT+14+7'"
)
VALUE = {
    "qualifier": "220",
    "menge": "2.50",
    "ablesedatum": {"format": "102", "value": "2024-02-01"},
}
POSITION = {
    "positionsnummer": "1",
    "produktidentifikation": {"medium_obis_kennzahl": "1-1:1.8.0", "nummernart": "SRW"},
    "mengen_und_statusangaben": [VALUE],
}
LOCATION = {"qualifier": "172", "id": "51234567895", "positionsdaten": [POSITION]}
STORED = {
    "type": "MSCONS",
    "version": "2.4b",
    "reference": "7",
    "dokumentenart": "7",
    "dokumentennummer": "M1",
    "nachrichtenfunktion": "9",
    "nachrichtendatum": "2024-02-02T12:50:00+00:00",
    "pruefidentifikator": "13017",
    "mp_id_absender": {"mp_id": "9900123456787", "codevergabestelle": "293"},
    "mp_id_empfaenger": {"mp_id": "4012345678901", "codevergabestelle": "9"},
    "liefer_bzw_bezugsort": [
        {"qualifier": "DP", "wert_und_erfassungsangaben_zum_objekt": LOCATION}
    ],
}


def problems(cls, data, **options):
    with pytest.raises(edi_energy.ParseError) as refusal:
        cls.from_dict(data, **options)
    return [(finding.code, finding.path) for finding in refusal.value.findings]


def test_the_stored_form():
    assert v2_4b.Mscons.from_edifact(TEXT).to_dict() == STORED
    assert v2_4b.Mscons.from_dict(STORED).to_edifact() == TEXT


def test_the_way_to_the_next_version():
    assert v2_4c.Mscons.from_dict(STORED).to_edifact() == TEXT.replace("2.4b", "2.4c")


def test_a_value_moves_into_the_class_that_its_segment_has_become():
    body = (
        f"BGM+E01+B1'DTM+137:202410140945?+00:303'{PARTIES}IDE+24+V1'RFF+Z13:55002'"
        "SEQ+Z02'RFF+Z18:51234567895'PIA+5+1-1?:1.9.0:SRW'"
    )
    text = message_text(body, "UTILMD:D:11A:UN:S2.1")
    data = vs2_1.Utilmd.from_edifact(text).to_dict()
    assert vs2_2.Utilmd.from_dict(data).to_edifact() == text.replace("S2.1", "S2.2")
    assert [code for code, _ in problems(vs2_2.Utilmd, data | {"version": "S2.2"})] == [
        "wrong-type"
    ]


def test_what_does_not_fit_another_version_is_reported():
    assert ("wrong-type", "nachrichtendatum") in problems(v2_2g.Mscons, STORED)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"type": "REMADV"}, ("wrong-type", "type")),
        ({"farbe": "blau"}, ("unknown-field", "farbe")),
        ({"dokumentennummer": 1}, ("wrong-type", "dokumentennummer")),
        ({"dokumentennummer": None}, ("missing-element", "dokumentennummer")),
        ({"nachrichtendatum": "2024-13-01T00:00+00:00"}, ("wrong-type", "nachrichtendatum")),
        ({"pruefidentifikator": "99999"}, ("invalid-code", "pruefidentifikator")),
        ({"mp_id_absender": "9900123456787"}, ("wrong-type", "mp_id_absender")),
        ({"liefer_bzw_bezugsort": []}, ("missing-segment", "liefer_bzw_bezugsort")),
    ],
)
def test_one_finding_for_each_misfit(change, expected):
    assert problems(v2_4b.Mscons, STORED | change) == [expected]


def test_lenient_loading_keeps_what_types_can_hold():
    data = STORED | {"pruefidentifikator": "99999", "farbe": "blau"}
    message = v2_4b.Mscons.from_dict(data, strict=False)

    assert not message.pruefidentifikator.known
    assert [finding.code for finding in message.findings] == ["unknown-field", "invalid-code"]
    assert "'blau'" in message.findings[0].text
    assert problems(v2_4b.Mscons, data | {"dokumentennummer": None}, strict=False)


def test_a_float_is_neither_stored_nor_loaded():
    message = v2_4b.Mscons.from_dict(STORED)
    location = message.liefer_bzw_bezugsort[0].wert_und_erfassungsangaben_zum_objekt
    (value,) = location.positionsdaten[0].mengen_und_statusangaben
    assert value.menge == Decimal("2.50")
    data = message.to_dict()
    stored = data["liefer_bzw_bezugsort"][0]["wert_und_erfassungsangaben_zum_objekt"]
    stored["positionsdaten"][0]["mengen_und_statusangaben"][0]["menge"] = value.menge = 2.5

    with pytest.raises(edi_energy.SerializeError, match="expected Decimal, found float"):
        message.to_dict()
    assert [code for code, _ in problems(v2_4b.Mscons, data)] == ["wrong-type"]


def test_a_qualifier_that_became_the_only_one_is_dropped_and_no_other():
    answer = p19001.example()
    name = "referenz_der_anfrage_bestellung_stornierung"
    earlier = {"qualifier": "ON", "referenz_nachrichtennummer": getattr(answer, name)}
    data = answer.to_dict() | {"version": "1.2a", name: earlier}
    assert type(answer).from_dict(data) == answer
    with pytest.raises(edi_energy.ParseError, match=name):
        type(answer).from_dict(data | {name: earlier | {"qualifier": "AAG"}})
