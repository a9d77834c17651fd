"""Data from the network has the limits that files have, and its errors stay small."""

import json
import unicodedata

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient
from pydantic import BaseModel, TypeAdapter, ValidationError

import edi_energy
from edi_energy import Limits, ParseError
from edi_energy.fv2610 import p33001, p55001
from edi_energy.remadv import AnyRemadv
from edi_energy.remadv.v2_9e import Remadv
from support.corpus import ROOT
from support.vorgaenge import anmeldung

AVIS = edi_energy.read(ROOT / "examples/avis.edi").messages[0]
DATA = AVIS.to_dict()
LINE = DATA["rueckmeldung"][0]
app = FastAPI()


@app.post("/")
def take(message: Remadv) -> None:
    pass


class Letter(BaseModel):
    avis: Remadv
    vorgang: p55001.Vorgang


class Counted(list):
    """Counts the items that are looked at, at most twice each."""

    taken = 0

    def __iter__(self):
        for item in super().__iter__():
            self.taken += 1
            yield item


def findings(cls, data, **options):
    with pytest.raises(ParseError) as caught:
        cls.from_dict(data, **options)
    return caught.value.findings


def nested(depth):
    value = []
    for _ in range(depth):
        value = [value, 1]
    return value


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("cls", [Remadv, AnyRemadv, p33001.Vorgang])
@pytest.mark.parametrize("item", [{}, None, 7, LINE | {"dokumentennummer": ""}], ids=str)
def test_loading_ends_at_the_limit_of_findings(cls, item, strict):
    items = Counted([item] * 200_000)
    data = (DATA if cls is not p33001.Vorgang else {}) | {"rueckmeldung": items}
    found = findings(cls, data, strict=strict, limits=Limits(findings=20))
    assert len(found) <= 21 and found[-1].code == "too-many-findings"
    assert items.taken < 50


def test_many_wrong_codes_leave_a_whole_message_if_that_is_asked_for():
    data = DATA | {"rueckmeldung": [LINE | {"dokumentenart": "X"}] * 500}
    limits = Limits(findings=5)
    message = Remadv.from_dict(data, strict=False, limits=limits)
    assert len(message.rueckmeldung) == 500
    assert [f.code for f in message.findings] == ["invalid-code"] * 5 + ["too-many-findings"]
    assert findings(Remadv, data, limits=limits) == message.findings


def test_a_missing_value_behind_the_last_finding_still_refuses():
    lines = [LINE | {"dokumentenart": "X"}] * 500 + [LINE | {"dokumentennummer": None}]
    data = DATA | {"rueckmeldung": lines}
    assert len(findings(Remadv, data, strict=False, limits=Limits(findings=5))) == 6


@pytest.mark.parametrize(
    ("limit", "change"),
    [
        ({"segments": 10}, {"rueckmeldung": [LINE] * 11}),
        ({}, {"dokumentennummer": "x" * 70_000}),
        ({"message_size": 1000}, {"rueckmeldung": [LINE] * 200}),
    ],
)
def test_the_limits_on_size(limit, change):
    (finding,) = findings(Remadv, DATA | change, strict=False, limits=Limits(**limit))
    assert finding.code == "limit-exceeded"
    assert next(iter(limit), "segment_length") in finding.text


def test_pydantic_takes_limits_from_its_context():
    with pytest.raises(ValidationError, match="limit-exceeded"):
        TypeAdapter(Remadv).validate_python(DATA, context={"limits": Limits(message_size=9)})


def test_a_key_that_looks_like_a_path_gets_a_small_error_of_its_own():
    keys = ["rueckmeldung" + "." * n for n in (1, 2, 3)] + ['rueckmeldung[0]"']
    body = DATA | {"rueckmeldung": [LINE] * 300} | dict.fromkeys(keys, 1)
    errors = TestClient(app).post("/", json=body).json()["detail"]
    assert [(e["type"], e["loc"], e["input"]) for e in errors] == [
        ("unknown-field", ["body", key], 1) for key in keys
    ]


@pytest.mark.parametrize("key", ["version", "type", "rueckmeldung", "dokumentendatum", "other"])
@pytest.mark.parametrize("value", [[[1]], nested(990), {"x": "x" * 10**6}], ids=range(3))
def test_an_odd_value_gets_a_small_error(key, value):
    for cls in (Remadv, AnyRemadv):
        with pytest.raises(ValidationError) as caught:
            TypeAdapter(cls).validate_python(DATA | {key: value})
        errors = caught.value.errors(include_url=False)
        assert {error["loc"][0] for error in errors} == {key}
        assert len(json.dumps(errors)) < 4000


def test_serialize_as_any_changes_nothing():
    letter = Letter(avis=AVIS, vorgang=anmeldung())
    expected = {"avis": DATA, "vorgang": anmeldung().to_dict()}
    assert letter.model_dump(serialize_as_any=True) == letter.model_dump() == expected
    assert json.loads(letter.model_dump_json(serialize_as_any=True)) == expected


def test_a_combining_diaeresis_makes_an_umlaut():
    data = DATA | {"dokumentennummer": unicodedata.normalize("NFD", "Müller")}
    assert Remadv.from_dict(data).dokumentennummer == "Müller"
