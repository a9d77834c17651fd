"""Messages and `Vorgang`s in pydantic models and in the routes of a FastAPI app."""

import json
import re

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient
from jsonschema import Draft202012Validator
from pydantic import BaseModel, TypeAdapter, ValidationError

import edi_energy
from edi_energy.fv2610 import p55001
from edi_energy.remadv import AnyRemadv, v2_9, v2_9e
from support.corpus import ROOT
from support.vorgaenge import anmeldung

app = FastAPI()


def read_avis():
    return edi_energy.read(ROOT / "examples/avis.edi").messages[0]


@app.post("/new")
def new(message: v2_9e.Remadv) -> v2_9e.Remadv:
    assert message == read_avis()
    return message


@app.post("/old")
def old(message: v2_9.Remadv) -> v2_9.Remadv:
    return message


@app.post("/any")
def either(message: AnyRemadv) -> AnyRemadv:
    return message


@app.post("/vorgang")
def vorgang(vorgang: p55001.Vorgang) -> list[p55001.Vorgang]:
    assert vorgang == anmeldung()
    return [vorgang]


def overwritten():
    message = read_avis()
    message.dokumentennummer = "hidden"
    return message


@app.get("/typed")
def typed() -> v2_9e.Remadv:
    return overwritten()


@app.get("/base")
def base() -> list[edi_energy.Message]:
    return [read_avis()]


@app.get("/partial", response_model_exclude={"mp_id_absender": {"kontaktdaten"}})
def partial() -> v2_9e.Remadv:
    return read_avis()


app.get("/untyped")(overwritten)
client = TestClient(app)


def test_routes_take_and_return_messages_and_vorgaenge():
    data = read_avis().to_dict()
    assert client.post("/new", json=data).json() == data
    assert client.post("/any", json=data).json() == data
    assert client.post("/vorgang", json=anmeldung().to_dict()).json() == [anmeldung().to_dict()]


@pytest.mark.parametrize("route", ["/typed", "/untyped"])
def test_a_response_does_not_hold_the_received_text(route):
    response = client.get(route)
    assert response.json()["dokumentennummer"] == "hidden"
    assert "UNH+" not in response.text


@pytest.mark.parametrize("route", ["/new", "/any"])
def test_a_bad_body_is_answered_with_422_and_our_paths(route):
    data = read_avis().to_dict()
    data["rueckmeldung"][0]["dokumentenart"] = "{x}"
    del data["summenbetrag"]
    response = client.post(route, json=data)
    assert response.status_code == 422
    code, missing = response.json()["detail"]
    assert code["loc"] == ["body", "rueckmeldung", 0, "dokumentenart"]
    assert code["ctx"]["path"] == "rueckmeldung[0].dokumentenart"
    assert (code["type"], code["input"]) == ("invalid-code", "{x}")
    assert code["msg"].endswith("found '{x}'")
    assert (missing["type"], missing["loc"]) == ("missing-segment", ["body", "summenbetrag"])


@pytest.mark.parametrize("route", ["/new", "/any", "/vorgang"])
@pytest.mark.parametrize("body", [[1], "text", {}, {"version": []}, {"a[1].": {}}], ids=str)
def test_nonsense_is_answered_with_422(route, body):
    assert client.post(route, json=body).status_code == 422


@pytest.mark.parametrize(
    "value", [float("nan"), [float("inf")], "\ud800", {"\ud800": 1}], ids=ascii
)
def test_what_a_response_cannot_quote_is_still_answered_with_422(value):
    body = json.dumps(read_avis().to_dict() | {"mp_id_absender": value})
    response = client.post("/new", content=body, headers={"content-type": "application/json"})
    assert response.status_code == 422
    assert response.json()["detail"][0]["loc"][:2] == ["body", "mp_id_absender"]


def test_a_file_in_place_of_json_is_answered_with_422():
    response = client.post("/new", content=b"NAD+J\xfcrgen", headers={"content-type": "text/plain"})
    assert response.status_code == 422


def test_include_and_exclude_reach_into_a_message():
    class Job(BaseModel):
        message: v2_9e.Remadv

    job = Job(message=read_avis())
    only = {"message": {"rueckmeldung": {0: {"dokumentennummer"}}}}
    expected = {"message": {"rueckmeldung": [{"dokumentennummer": "RE-2026-118"}]}}
    assert job.model_dump(include=only) == json.loads(job.model_dump_json(include=only)) == expected
    data = read_avis().to_dict()
    del data["mp_id_absender"]["kontaktdaten"]
    assert client.get("/partial").json() == data


def test_the_base_class_serves_for_output_and_refuses_data():
    data = read_avis().to_dict()
    assert client.get("/base").json() == [data]
    assert Draft202012Validator(edi_energy.Message.json_schema()).is_valid(data)
    assert TypeAdapter(edi_energy.Message | str).validate_python("none") == "none"
    with pytest.raises(ValidationError, match="AnyRemadv"):
        TypeAdapter(edi_energy.Message).validate_python(data)


def test_all_versions_of_a_type_have_one_schema():
    validator, data = Draft202012Validator(AnyRemadv.json_schema()), read_avis().to_dict()
    assert validator.is_valid(data)
    assert not validator.is_valid(data | {"version": "2.9z"})


def test_openapi_shows_two_versions_and_a_vorgang():
    response = client.get("/openapi.json")
    document = response.json()
    schemas = document["components"]["schemas"]
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', response.text)) == set(schemas)
    # Older versions of pydantic list a class once for requests and once for responses.
    schemas = {name.removesuffix("-Input"): schema for name, schema in schemas.items()}
    assert schemas["edi_energy-remadv-v2_9-Remadv"]["properties"]["version"]["const"] == "2.9"
    assert set(v2_9e.Remadv.json_schema()["$defs"]) < set(schemas)

    def accepts(route, data):
        body = document["paths"][route]["post"]["requestBody"]["content"]["application/json"]
        return Draft202012Validator(document | body["schema"]).is_valid(data)

    data = read_avis().to_dict()
    assert accepts("/new", data) and accepts("/any", data) and not accepts("/old", data)
    assert accepts("/vorgang", anmeldung().to_dict()) and not accepts("/vorgang", data)


def test_a_model_holds_messages_and_parts():
    class Job(BaseModel):
        message: v2_9.Remadv | v2_9e.Remadv
        line: v2_9e.Rueckmeldung | str
        vorgang: p55001.Vorgang | None = None

    avis = read_avis()
    for line in (avis.rueckmeldung[0], "none"):
        job = Job(message=avis, line=line, vorgang=anmeldung())
        assert job.message is avis
        assert job.model_dump()["message"] == avis.to_dict()
        assert Job.model_validate_json(job.model_dump_json()) == job
    assert "edi_energy-remadv-v2_9e-Rueckmeldung" in Job.model_json_schema()["$defs"]


def test_another_version_is_moved_unless_a_union_has_it_or_the_mode_is_strict():
    data = read_avis().to_dict() | {"version": "2.9"}
    assert TypeAdapter(v2_9e.Remadv).validate_python(data) == read_avis()
    with pytest.raises(ValidationError, match=r"expected '2\.9e', found '2\.9'"):
        TypeAdapter(v2_9e.Remadv).validate_python(data, strict=True)
    older = v2_9.Remadv.from_dict(read_avis().to_dict(), strict=False).to_dict()
    assert TypeAdapter(v2_9e.Remadv | v2_9.Remadv).validate_python(older).version == "2.9"
