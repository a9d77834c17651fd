"""The search for an example, on made-up rules for a shipped MIG."""

from datetime import date
from pathlib import Path

import pytest

from edi_energy.remadv import v2_9e
from ediwire.ahb import predicates as p
from ediwire.ahb.rules import Condition, Handbook, UseCase
from miggen.examples.loading import message_class
from miggen.examples.search import find_example

TABLE = """
UNH 3 | Muss
BGM 4 | Muss
DTM 5 | Muss
RFF 6 | Muss
SG1 7 | Muss
 NAD 7 | Muss
  DE3039 2:1 | {sender}
 SG3 8 | {contact}
  CTA 8 | Muss
  COM 9 | Muss
SG1 10 | Muss
 NAD 10 | Muss
SG4 11 | Muss
 CUX 11 | Muss
SG5 12 | {document}
 DOC 12 | Muss
 MOA 13 | Muss
  DE5004 1:2 | {amount}
 MOA 14 | Muss
 DTM 15 | Muss
UNS 26 | Muss
MOA 27 | Muss
UNT 28 | Muss
"""
PLAIN = {"sender": "X", "contact": "Kann", "document": "Muss", "amount": "X"}
IS_389 = p.Value("in", ("389",), p.Field("1001", ((1, 1),)))
CONDITIONS = {
    1: Condition(p.Present(p.Path((p.Step("DOC", (12,), (IS_389,)),)))),
    2: Condition(p.Present(p.Path((p.Step("CTA", (8,)),)))),
    3: Condition(needs="business"),
    4: Condition(p.Party(p.Read(), sector="Gas"), demand=True),
    901: Condition(p.Value(">", ("500",)), demand=True),
    902: Condition(p.Value("<", ("0",)), demand=True),
    2001: Condition(p.Repeat(least=3, within="message")),
}


def example(direction="", **cells):
    case = UseCase("33001", "Probe", table=TABLE.format(**PLAIN | cells))
    rules = Handbook("made up", CONDITIONS, {}, (case,))
    with message_class(
        Path(v2_9e.__file__).read_text(encoding="utf-8"), rules, {"_code_lists": ""}
    ) as cls:
        return find_example(cls, "33001", date(2026, 10, 1), direction)


def test_holds_what_is_due_and_no_more():
    found = example()
    tags = [segment[:3] for segment in found.text.split("'")[:-1]]
    assert not found.errors
    assert tags == "UNH BGM DTM RFF NAD NAD CUX DOC MOA MOA DTM UNS MOA UNT".split()
    assert "DTM+137:202609302200?+00:303'RFF+Z13:33001'" in found.text


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"amount": "X [901]"}, "MOA+9:501'"),
        ({"amount": "X [1]"}, "DOC+389+"),
        ({"amount": "X [2]"}, "CTA+IC"),
        ({"contact": "Muss [3]"}, "CTA+IC"),
        ({"sender": "X [4]"}, "NAD+MS+9800000000203::332'"),
    ],
)
def test_meets_a_condition(cells, expected):
    found = example(**cells)
    assert not found.errors
    assert expected in found.text


def test_leaves_out_a_soll_that_may_not_be_due():
    assert "CTA" not in example(contact="Soll [3]").text


def test_repeats_a_group_as_often_as_asked():
    assert example(document="Muss [2001]").text.count("'DOC+") == 3


def test_an_answer_swaps_the_partners_of_its_request():
    assert "MS+9900000000011::293'NAD+MR+9900000000029" in example("LF an NB").text
    assert "MS+9900000000029::293'NAD+MR+9900000000011" in example("NB an LFA").text


def test_rules_that_contradict_each_other_give_errors_and_no_example():
    found = example(amount="X [901] ∧ [902]")
    assert found.outline is None
    assert "DE5004" in found.errors[0]
