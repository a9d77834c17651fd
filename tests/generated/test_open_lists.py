"""Code lists that a MIG prints in part, and that its handbooks leave open."""

import pickle
from datetime import UTC, datetime

import pytest

import edi_energy
from edi_energy import Code, ParseError, SerializeError
from edi_energy.fv2610 import p21011, p21025, p21027
from edi_energy.iftsta import v2_0g, v2_1
from ediwire._codec import dispatch
from ediwire.syntax import DEFAULT_SYNTAX

PARTIES = {"sender": "9900000000201", "recipient": "9900000000219"}
DAYS = {"2.0g": "20260505", "2.1": "20261005"}


class Tree(Code):
    Z66 = ("Z66", "A code of a list that is not the MIG's")


def received(use_case, version, status):
    """The use case's example in a version of the MIG, with another STS."""
    segments = use_case.example().to_edifact().replace(":2.1'", f":{version}'").split("'")
    text = "'".join(status if each.startswith("STS") else each for each in segments)
    if "A99" in status:  # "Sonstiges" needs an explanation.
        text = text.partition("UNT+")[0] + f"GID+1'FTX+ACB+++Grund'UNT+{len(segments) + 1}+1'"
    text = text.replace("DTM+137:20260930", f"DTM+137:{DAYS[version]}")
    sender, recipient = use_case.example().sender_id, use_case.example().recipient_id
    unb = f"UNB+UNOC:3+{sender}:500+{recipient}:500+{DAYS[version][2:]}:2300+F1'"
    return f"UNA:+.? '{unb}{text}UNZ+1+F1'".encode()


def response_to(use_case, version, status):
    now = datetime.strptime(DAYS[version] + "23", "%Y%m%d%H").replace(tzinfo=UTC)
    return edi_energy.respond(received(use_case, version, status), now=now)


def status_of(use_case):
    (vorgang,) = use_case.read(use_case.example())
    return vorgang, vorgang.msb_wechselstatus


@pytest.mark.parametrize("version", DAYS)
@pytest.mark.parametrize(
    ("use_case", "status"),
    [
        (p21011, "STS+Z10+Z13+Z66:S_0057"),
        (p21025, "STS+Z15+Z13+A99:E_0286"),
        (p21027, "STS+Z15+Z13+A99:E_0286"),
    ],
)
def test_a_code_of_the_tree_is_accepted_and_written_back(use_case, status, version):
    response = response_to(use_case, version, status)
    assert not response.rejected, response.rejected[0].findings
    (verdict,) = response.accepted
    message = verdict.message
    text = dispatch.encode_fast(message, "1", DEFAULT_SYNTAX)
    assert status in text and text == dispatch.encode_explaining(message, "1", DEFAULT_SYNTAX)
    assert dispatch.decode_fast(type(message), text, DEFAULT_SYNTAX) == message
    assert dispatch.decode_explaining(type(message), text, DEFAULT_SYNTAX) == (message, [])
    assert type(message).from_dict(message.to_dict()) == message
    assert pickle.loads(pickle.dumps(message)) == message
    assert status in edi_energy.anonymise(message).to_edifact()
    if version == "2.1":
        (vorgang,) = use_case.read(message, verdict.transaction)
        assert use_case.Vorgang.from_dict(vorgang.to_dict()) == vorgang
        assert status in use_case.message(vorgang, **PARTIES).to_edifact()


@pytest.mark.parametrize("code", ["Z66", Tree.Z66, p21011.CodeDesPruefschritts("Z66")])
def test_a_use_case_takes_the_code_in_every_spelling(code):
    vorgang, status = status_of(p21011)
    status.code_des_pruefschritts = code
    assert "STS+Z10+Z13+Z66:S_0057" in p21011.message(vorgang, **PARTIES).to_edifact()


@pytest.mark.parametrize("module", [v2_0g, v2_1])
def test_the_field_keeps_its_enum(module):
    def code(text):
        status = f"STS+Z10+Z13+{text}:S_0057"
        (message,) = edi_energy.parse(received(p21011, module.Iftsta.version, status)).messages
        return message.sendungsdaten[0].msb_wechselstatus.code_des_pruefschritts

    assert code("E17") is module.CodeDesPruefschritts.ABLEHNUNG_WG_FRISTUEBERSCHREITUNG
    other = code("Z66")
    assert isinstance(other, module.CodeDesPruefschritts)
    assert (other, other.known, other.label) == ("Z66", False, "")


def test_the_format_still_holds_and_other_lists_stay_closed():
    for status, fault in (("Z13+Z666:S_0057", "too-long"), ("Z99+Z66:S_0057", "invalid-code")):
        with pytest.raises(ParseError) as error:
            edi_energy.parse(received(p21011, "2.1", f"STS+Z10+{status}"))
        assert [finding.code for finding in error.value.findings] == [fault]
    vorgang, status = status_of(p21011)
    status.code_des_pruefschritts = "Z666"
    with pytest.raises(SerializeError, match="at most 3 characters"):
        p21011.message(vorgang, **PARTIES)


def test_what_was_made_without_the_field_has_the_code_that_the_mig_prints():
    _, status = status_of(p21011)
    data = status.to_dict()
    del data["code_des_pruefschritts"], status.code_des_pruefschritts
    built = p21011.MsbWechselstatus(**data)
    assert built.code_des_pruefschritts == "E17"
    assert p21011.MsbWechselstatus.from_dict(data) == built
    assert pickle.loads(pickle.dumps(status)) == built


def test_the_schema_allows_any_code_of_the_format():
    for cls in (v2_1.MsbWechselstatus, p21011.MsbWechselstatus):
        schema = str(cls.json_schema()["properties"]["code_des_pruefschritts"])
        assert "'maxLength': 3" in schema and "enum" not in schema.partition("description")[0]
