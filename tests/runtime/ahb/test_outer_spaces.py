"""The sender's check finds a space at either end of a value."""

from random import Random

import pytest

from edi_energy.mscons import v2_4c
from edi_energy.remadv import v2_9
from ediwire.ahb._plain.outer_spaces import _any_in, _findings, _texts_of
from support.made_up import Maker, message_classes, name_of
from support.message_files import mscons, remadv


def spaces(message, **options):
    return [f for f in message.check_ahb(**options) if f.code == "outer-space"]


@pytest.mark.parametrize("value", [" RE 1 ", "RE 1 ", " RE 1", " "])
def test_it_is_the_senders_error_and_is_written_back(value):
    text = remadv("RE-1", value)
    avis = v2_9.Remadv.from_edifact(text)
    (finding,) = spaces(avis, incoming=False)
    assert (finding.severity, finding.segment, finding.tag) == ("error", 10, "DOC")
    assert finding.path.startswith("rueckmeldung[0].")
    assert repr(value) in finding.text
    assert spaces(avis) == []
    assert avis.to_edifact() == text


def test_inner_spaces_are_fine():
    assert spaces(v2_9.Remadv.from_edifact(remadv("RE-1", "RE  1")), incoming=False) == []


def test_it_needs_no_handbook(monkeypatch):
    monkeypatch.setattr("ediwire.ahb.check.use_cases_for", lambda *_: {})
    profile = v2_4c.Mscons.from_edifact(mscons(location="51234567895 "))
    assert [f.code for f in profile.check_ahb(incoming=False)] == ["no-ahb", "outer-space"]


@pytest.mark.parametrize("cls", message_classes()[::4], ids=name_of)
def test_the_quick_look_agrees_with_the_whole_tree(cls):
    for seed in range(6):
        texts = ("x y",) * 20 + ("x ", " x") * (seed > 0)
        message = Maker(Random(seed), 0.15, texts).message(cls)
        assert _any_in([message], _texts_of(cls.layout())) == any(_findings(message))
