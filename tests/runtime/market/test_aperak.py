from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

import edi_energy
from edi_energy import AhbFinding, EdifactError, Facts, Finding, SerializeError, aperak_for
from ediwire.syntax import DEFAULT_SYNTAX
from support.ahb_messages import MALO, RECIPIENT, SENDER, errors, formula_answers, load_profile

CREATED = datetime(2024, 2, 5, 11, 15, 30, tzinfo=ZoneInfo("Europe/Berlin"))
FACTS = Facts(roles={SENDER: "MSB"})


def answer(message, findings=None, **options):
    findings = message.check_ahb(facts=FACTS) if findings is None else findings
    return aperak_for(message, findings, reference="ANSWER1", created=CREATED, **options)


def segments(interchange):
    """Without the free text that describes each error."""
    text = interchange.messages[0].to_edifact()
    return [raw for raw in DEFAULT_SYNTAX.segments(text) if not raw.startswith("FTX+AAO")]


def test_the_answer_names_file_message_value_and_segment():
    interchange = answer(load_profile(("0.125", "0.1255")))
    assert segments(interchange) == [
        "UNH+1+APERAK:D:07B:UN:2.1h",
        "BGM+313+ANSWER1",
        "DTM+137:202402051015?+00:303",
        "RFF+ACE:FILE1",
        "DTM+171:202402050830?+00:303",
        f"NAD+MS+{RECIPIENT}::293",
        f"NAD+MR+{SENDER}::293",
        "ERC+Z35",
        "FTX+ABO+++0.1255",
        "RFF+ACW:M1",
        "RFF+AGO:DOC1",
        "FTX+Z02+++Mengenangaben:QTY?+220?:0.1255",
        "UNT+14+1",
    ]
    again = edi_energy.parse(interchange.to_bytes())
    assert (again.sender, again.recipient) == (RECIPIENT, SENDER)
    assert again.messages == interchange.messages


@pytest.mark.parametrize(
    ("old", "new", "code", "place"),
    [
        ("DTM+164:202401312300?+00:303'", "", "Z29", "Ende Messperiode Übertragungszeitraum"),
        (f"LOC+172+{MALO}", "LOC+172", "Z29", "Identifikationsangabe:LOC?+172"),
        ("NAD+MR", "CTA+IC+:A'COM+a@b.de:EM'COM+c@d.de:EM'NAD+MR", "Z38", "COM?+c@d.de?:EM"),
        ("BGM+Z48", "BGM+Z20", "Z39", "Beginn der Nachricht:BGM?+Z20?+DOC1?+9"),
        ("DTM+164:202312312330", "DTM+164:202403010000", "Z41", "202403010000???+00?:303"),
    ],
)
def test_each_kind_has_its_code_and_obeys_the_aperak_handbook(old, new, code, place):
    interchange = answer(load_profile((old, new)), version="2.1h")
    found = segments(interchange)
    assert [raw for raw in found if raw.startswith("ERC")] == [f"ERC+{code}"]
    assert found[-2].startswith("FTX+Z02") and found[-2].endswith(place)
    assert errors(interchange.messages[0].check_ahb(incoming=False)) == []


def test_a_faulty_transaction_is_rejected_alone():
    interchange = answer(formula_answers(("RFF+TN:R2'", "")), version="2.1h")
    assert [raw for raw in segments(interchange) if "RFF+TN" in raw] == ["RFF+TN:T2"]
    assert errors(interchange.messages[0].check_ahb(incoming=False)) == []


def test_a_faulty_header_rejects_the_whole_message():
    found = segments(answer(formula_answers(("RFF+TN:R2'", ""), ("0830?+00", "0930?+01"))))
    assert [raw for raw in found if raw.startswith(("ERC", "RFF+TN"))] == ["ERC+Z35"]


def test_none_is_due_without_an_error_that_a_receiver_may_reject_by():
    surplus = load_profile(("LIN+1", "RFF+MG:METER1'LIN+1"))
    findings = [*surplus.check_ahb(incoming=False), Finding(code="too-long", text="for a CONTRL")]
    assert {finding.severity for finding in findings} == {"error", "undecided"}
    assert answer(surplus, findings) is None


def test_an_aperak_is_never_answered():
    message = load_profile(("BGM+Z48", "BGM+Z20"))
    received = edi_energy.parse(answer(message).to_bytes()).messages[0]
    assert answer(received, message.check_ahb()) is None


def test_an_application_reports_its_own_checks():
    unknown = AhbFinding(code="Z10", text="5 € ∧ " + "x" * 600, raw=MALO, transaction="T1")
    interchange = answer(formula_answers(), [unknown])
    assert segments(interchange)[7:-1] == [
        "ERC+Z10",
        f"FTX+ABO+++{MALO}",
        "RFF+ACW:M1",
        "RFF+AGO:DOC1",
        "RFF+TN:T1",
    ]
    assert b"FTX+AAO+++5 \\u20ac U xxx" in interchange.to_bytes()
    with pytest.raises(SerializeError, match="Z99"):
        answer(formula_answers(), [replace(unknown, code="Z99")])


def test_a_test_file_gets_a_test_answer():
    message = load_profile(("BGM+Z48", "BGM+Z20"))
    message.envelope = replace(message.envelope, test=True)
    assert answer(message).envelope.test


def test_what_is_lacking_is_named():
    message = load_profile(("BGM+Z48", "BGM+Z20"))
    with pytest.raises(EdifactError, match=r"APERAK.*9\.9"):
        answer(message, version="9.9")
    message.envelope = None
    with pytest.raises(SerializeError, match="UNB"):
        answer(message)


def test_a_spoiled_object_is_answered_or_refused_by_name():
    message = load_profile()
    message.mp_id_absender = None
    assert f"NAD+MR+{SENDER}::293" in segments(answer(message))
    message.reference = None
    with pytest.raises(SerializeError, match="cites the message reference, found None"):
        answer(message)
