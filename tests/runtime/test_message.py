"""A message as a Python object: its hints, copies, `repr`, and the type for all versions."""

import copy
import dataclasses
import pickle
import subprocess
import sys
import typing
from datetime import UTC, datetime

import pytest

import edi_energy
from edi_energy.fv2610 import p55001
from edi_energy.mscons import AnyMscons
from edi_energy.remadv import AnyRemadv, v2_9e
from support.corpus import ROOT
from support.vorgaenge import PARTIES, anmeldung

AVIS = ROOT / "examples/avis.edi"
COPIES = [copy.copy, copy.deepcopy, dataclasses.replace, lambda m: pickle.loads(pickle.dumps(m))]


def run(code):
    subprocess.run([sys.executable, "-c", code], check=True, timeout=60)


def test_type_hints_of_public_and_generated_classes():
    for module in (edi_energy, v2_9e, p55001):
        for cls in (getattr(module, name) for name in module.__all__):
            if isinstance(cls, type):
                typing.get_type_hints(cls)
    for hinted in (v2_9e.Remadv, v2_9e.Remadv.__init__):
        hints = typing.get_type_hints(hinted)
        assert hints["envelope"] == edi_energy.Envelope | None
        assert hints["rueckmeldung"] == list[v2_9e.Rueckmeldung]


def test_hints_and_the_type_for_all_versions_load_only_what_they_need():
    run("""
import sys, typing
from edi_energy.remadv.v2_9e import Remadv
from edi_energy.remadv import AnyRemadv
assert issubclass(Remadv, AnyRemadv)
assert not {"edi_energy.remadv.v2_9", "ediwire.envelope"} & set(sys.modules)
assert "envelope" in typing.get_type_hints(Remadv)
Remadv.json_schema()
assert "pydantic_core" not in sys.modules
""")


def received(old="", new=""):
    built = p55001.message(anmeldung(), **PARTIES)
    return type(built).from_edifact(built.to_edifact().replace(old, new), strict=False)


def overwrite_name(message):
    vorgang = message.vorgangs_identifikation[0]
    vorgang.kunde_des_lieferanten[0].name.name = "X"
    vorgang.korrespondenzanschrift_des_kunden_des_lieferanten[0].name.name = "X"


@pytest.mark.parametrize("again", COPIES)
def test_an_overwritten_name_is_gone(again):
    message = received()
    overwrite_name(message)
    assert "Muster" not in repr(dataclasses.asdict(message))
    assert b"Muster" not in pickle.dumps(message)
    assert again(message) == message and again(message)._received is None


@pytest.mark.parametrize("again", COPIES)
def test_a_pickled_finding_does_not_quote_an_overwritten_name(again):
    message = received("Muster", "Muster" * 20)
    assert "Muster" in message.findings[0].raw
    assert again(message).findings == message.findings
    message = again(message)
    overwrite_name(message)
    assert b"Muster" not in pickle.dumps(message)
    kept = pickle.loads(pickle.dumps(message)).findings
    assert [(f.code, f.path) for f in kept] == [(f.code, f.path) for f in message.findings]


def test_a_pickle_holds_the_text_only_where_writing_would_not_give_it():
    assert b"UNH+" not in pickle.dumps(received())
    message = received("LOC+Z16+51234567895", "LOC+Z16+51234567890+")
    findings = pickle.loads(pickle.dumps(message)).check_ahb()
    assert findings == message.check_ahb()
    assert "LOC+Z16+51234567890+" in [finding.raw for finding in findings]


def test_repr_abbreviates_long_lists():
    message = edi_energy.read(AVIS).messages[0]
    message.rueckmeldung = message.rueckmeldung[:1] * 2976
    assert "<2973 more of 2976>" in repr(message) and len(repr(message)) < 2000


def test_a_time_with_seconds_is_refused_with_advice():
    message = edi_energy.read(AVIS).messages[0]
    message.dokumentendatum = datetime(2026, 1, 1, 12, 0, 30, 5, tzinfo=UTC)
    with pytest.raises(edi_energy.SerializeError, match=r"\.replace\(second=0, microsecond=0\)"):
        message.to_edifact()


def test_the_type_for_all_versions():
    (message,) = edi_energy.read(AVIS, expect=AnyRemadv).messages
    assert isinstance(message, AnyRemadv) and isinstance(message, AnyMscons | AnyRemadv)
    assert not isinstance(message, AnyMscons) and not isinstance(message.rueckmeldung[0], AnyRemadv)
    assert edi_energy.read(AVIS, expect=(AnyMscons, AnyRemadv)).messages == [message]
    with pytest.raises(edi_energy.ParseError, match="MSCONS"):
        edi_energy.read(AVIS, expect=AnyMscons)
    assert pickle.loads(pickle.dumps(AnyRemadv)) is AnyRemadv


@pytest.mark.parametrize("dropped", [False, True])
def test_a_pickled_interchange_does_not_quote_an_overwritten_name(dropped):
    data = edi_energy.Interchange(messages=[received()]).to_bytes()
    faulty = data.replace(b"Erika::::Z01'", b"Erika::::Z09'").replace(b"UNZ+1", b"UNZ+2")
    interchange = edi_energy.parse(faulty, strict=False)
    findings = list(interchange.findings)
    assert "Muster" in findings[0].raw
    assert pickle.loads(pickle.dumps(interchange)).findings == findings
    overwrite_name(interchange.messages[0])
    if dropped:
        interchange.messages = []
    assert b"Muster" not in pickle.dumps(interchange)
    first, on_unz = copy.deepcopy(interchange).findings
    assert (first.code, first.path, on_unz) == (findings[0].code, findings[0].path, findings[1])
    assert interchange.findings == findings
