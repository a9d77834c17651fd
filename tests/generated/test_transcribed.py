"""What the corrections of the transcribed guides are for, and what modules say of corrections."""

import re
from datetime import date
from pathlib import Path

import msgspec
import pytest

import edi_energy
from edi_energy import fv2610
from edi_energy.invoic import v2_8e
from miggen.ahb.model import Handbook
from miggen.mig.model import Guide

EXTRACTED = Path(__file__).parents[2] / "extracted"


@pytest.mark.parametrize("name", ["utilmd/S2.2", "orders/1.4c"])
def test_no_product_needs_a_purpose_for_every_role(name):
    guide = msgspec.json.decode((EXTRACTED / f"{name}.json").read_bytes(), type=Guide)
    purposes = [each for s in guide.segments() if s.tag == "PIA" for each in s.elements[2:]]
    assert {each.status for each in purposes} - {"N"} == {"D"}


def test_a_direction_is_whole_or_shows_that_it_is_not():
    books = [
        msgspec.json.decode(path.read_bytes(), type=Handbook)
        for path in EXTRACTED.glob("ahb/*.json")
    ]
    directions = {
        case.direction
        for book in books
        if book.source.transcribed
        for part in book.parts
        for case in part.use_cases()
    }
    odd = {each for each in directions if not re.search(r" an .*[\w)\]]$|…$", each)}
    assert odd == {"", "Beteiligte aus Ursprungsnachricht"}


def test_the_shipped_corrections_are_called_model_labelled():
    assert "with 1 model-labelled correction." in v2_8e.__doc__


def test_a_contrl_may_repeat_the_version_of_the_faulty_message():
    text = (EXTRACTED.parent / "examples" / "lastgang.edi").read_bytes()
    answer = edi_energy.contrl_for(text.replace(b":2.5'", b":1.0'")).messages[0]
    findings = answer.check_ahb(incoming=False, on=date(2026, 10, 1))
    assert [f.text for f in findings if f.severity != "undecided"] == []


@pytest.mark.parametrize(
    ("name", "direction"),
    [
        ("p13025", "MSB an NB/LF/ÜNB"),
        ("p44040", "MSBA an MSBN"),
        ("fehlermeldung", "Empfänger an Absender"),
    ],
)
def test_a_module_states_a_direction_that_the_transcription_lacks(name, direction):
    assert f"Sender and recipient: {direction}" in getattr(fv2610, name).__doc__
