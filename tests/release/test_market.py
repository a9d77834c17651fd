"""Use cases, answers and the calendar of a release that has them work with today's code."""

import json
import pickle
from datetime import UTC, datetime
from importlib import import_module

import pytest

from edi_energy.remadv.ahb_1_0a import p33001
from edi_energy.utilmd.ahb_s2_2 import p55001
from miggen.base import calendar, code_lists, jsonfile

from .contents import lost

PARTIES = {"sender": "9900000000011", "recipient": "9900000000029"}


@pytest.fixture
def stored(release):
    if release.name == "v0_1_0":
        pytest.skip("0.1.0 has no use cases, answers or calendar")
    return release / "stored"


def unpickled(stored, name):
    return pickle.loads((stored / f"{name}.pickle").read_bytes())


def test_a_stored_vorgang_can_be_sent(stored):
    vorgang = unpickled(stored, "vorgang")
    assert p55001.read(p55001.message(vorgang, **PARTIES)) == [vorgang]
    data = json.loads((stored / "vorgang.dict.json").read_bytes())
    assert p55001.Vorgang.from_dict(data) == vorgang
    assert lost(data, vorgang.to_dict()) == []
    body = unpickled(stored, "body_as_vorgang")
    assert p33001.message(body, **PARTIES).summenbetrag == body.summenbetrag


def test_a_stored_response_keeps_its_verdicts_and_answers(stored, tmp_path):
    (verdict,) = unpickled(stored, "response").accepted
    assert p55001.read(verdict.message, verdict.transaction) == [unpickled(stored, "vorgang")]
    refusal = unpickled(stored, "refusal")
    assert refusal.rejected[0].findings[0].code == "ahb-code"
    (path,) = refusal.write(tmp_path)
    assert b"ERC+Z39'" in path.read_bytes()
    assert refusal.answers[0].to_bytes() == path.read_bytes()


def test_a_stored_meter_table_gives_rows(stored):
    table = unpickled(stored, "meter_table")
    assert [row.use_case for row in table] == ["13025"] * 4
    assert table.cancellations == []


@pytest.mark.parametrize("module", [calendar, code_lists])
def test_the_calendar_and_the_code_lists_open_whole(stored, module):
    path = stored / module.FILE_NAME
    again = json.loads(jsonfile.compact_json(module.load(path)))
    assert lost(json.loads(path.read_bytes()), again) == []


def test_the_use_case_of_its_sample_package(stored, package):
    module = import_module(f"{package.__name__}.wetter.ahb_1_2.p90001")
    (vorgang,) = module.read(package.read(stored.parent / "inputs/wetter.edi").messages[0])
    assert vorgang.wetterstation[0].station_id == "BROCKEN"
    (made_up,) = module.read(module.example())
    assert type(made_up) is module.Vorgang


def test_its_real_modules_write_a_use_case_and_respond(stored, monkeypatch):
    monkeypatch.syspath_prepend(stored / "shipped.zip")
    shipped = import_module(f"shipped_{stored.parent.name}")
    module = import_module(f"{shipped.__name__}.fv2610.p33001")
    now = datetime(2026, 12, 1, tzinfo=UTC)
    data = shipped.Interchange(messages=[module.example()], created=now).to_bytes()
    response = shipped.respond(data, now=now)
    (verdict,) = response.accepted
    assert module.read(verdict.message) == module.read(module.example())
    (answer,) = response.answers
    assert type(answer.messages[0]).__module__ == f"{shipped.__name__}.aperak.v2_2"
    (refused,) = shipped.respond(data.replace(b"BGM+481", b"BGM+QQQ"), now=now).answers
    assert [each.accepted for each in shipped.read_answer(refused.to_bytes())] == [False]
