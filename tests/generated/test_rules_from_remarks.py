"""Messages that a remark of the MIG makes valid, although the printed cell of the AHB does not."""

import re
from dataclasses import replace

import pytest

import edi_energy
from edi_energy.fv2610 import p13013, p31002

DISCOUNT, SURCHARGE = "ALC+A+:Z04'PCD+3:10'", "ALC+C+:Z05'"


def errors(text, **options):
    text = re.sub(r"UNT\+\d+", f"UNT+{text.count(chr(39))}", text)
    message_type, *_, version = text.partition("'")[0].split("+")[2].split(":")
    message = edi_energy.message_class(message_type, version).from_edifact(text)
    return [finding for finding in message.check_ahb(**options) if finding.severity == "error"]


@pytest.mark.parametrize(
    ("version", "day"),
    [("2.4a", "20221101"), ("2.4c", "20251101"), ("2.4c", "20260501"), ("2.5", "20261101")],
)
@pytest.mark.parametrize("incoming", [True, False])
@pytest.mark.parametrize("split", ["", "+F1+1:C"])
def test_an_allocation_list_needs_no_number_unless_it_is_split(version, day, incoming, split):
    text = p13013.example().to_edifact().replace(":2.5'", f":{version}{split}'")
    text = re.sub("DTM\\+137:[0-9]{8}", f"DTM+137:{day}", text)
    assert text.startswith(f"UNH+1+MSCONS:D:04B:UN:{version}{split}'")
    assert not [finding for finding in errors(text, incoming=incoming) if finding.tag == "UNH"]


def test_an_allocation_list_is_written_whole_unless_it_is_given_a_number():
    example = p13013.example()
    (vorgang,) = p13013.read(example)
    parties = {"sender": example.sender_id, "recipient": example.recipient_id}
    assert ":UN:2.5'BGM" in p13013.message(vorgang, **parties).to_edifact()
    first = replace(vorgang, uebermittlungsfolgenummer=1, erste_und_letzte_uebermittlung="C")
    assert ":UN:2.5++1:C'BGM" in p13013.message(first, **parties).to_edifact()


@pytest.mark.parametrize(
    ("charges", "total", "valid"),
    [
        (DISCOUNT + SURCHARGE, True, True),
        (DISCOUNT, True, True),
        (DISCOUNT, False, False),
        ("", True, False),
    ],
)
def test_a_position_with_a_discount_and_a_surcharge_may_state_their_total(charges, total, valid):
    text = p31002.example().to_edifact().replace("UNS+S", f"{charges}UNS+S")
    text = text.replace("PRI+", "MOA+131:1.00'" * total + "PRI+")
    assert (not errors(text, incoming=False)) is valid
