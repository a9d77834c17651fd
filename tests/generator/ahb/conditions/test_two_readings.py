"""Wordings whose literal reading would refuse valid messages."""

import pytest

from ediwire.ahb._plain.conditions.in_english import describe
from miggen.ahb.conditions.compiler import compile_condition
from support.condition_cases import STROM, rule, truths

T, F, UNKNOWN = True, False, None


def test_a_data_element_alone_is_that_of_this_segment():
    body = "IDE+24+1 *DTM+92:202312312300?+00:303 *DTM+Z10:1231:106"
    assert truths(STROM, "Wenn DE2379 = 303", body, position=(1, 2)) == [T, F]


def test_a_code_that_is_too_long_for_its_position_is_moved():
    assert describe(rule("REMADV 2.9e", "Wenn SG7 AJT+E_0503 vorhanden")) == "there is AJT++E_0503"
    assert describe(rule("REMADV 2.9e", "Wenn SG7 AJT+A01 vorhanden")) == "there is AJT+A01"


def test_a_qualifier_that_each_segment_has_may_be_the_code_after_it():
    assert "other reading" in describe(rule("INVOIC 2.8e", "Wenn GEI+Z01 vorhanden"))
    assert describe(rule("INVOIC 2.8e", "Wenn GEI++Z01 vorhanden")) == "there is GEI++Z01"


@pytest.mark.parametrize(
    ("group", "expected"),
    [
        ("*SEQ+Z61 PIA+5+1:Z11", F),
        ("*SEQ+Z61", T),
        ("*SEQ+ZB3 PIA+5+1:Z11", UNKNOWN),
        ("*SEQ+ZB3", T),
        ("*SEQ+Z03", UNKNOWN),
    ],
)
def test_this_group_under_another_qualifier(group, expected):
    wording = "Wenn in derselben SG8 SEQ+Z61 das PIA+5 nicht vorhanden"
    assert truths(STROM, wording, f"IDE+24+1 {group}") == [expected]


def test_a_recurring_value_under_another_qualifier():
    wording = (
        "Wenn der Objektcode im RFF+Z33 im DE1154 derselben SG8 SEQ+Z58 in einem weiteren "
        "SG8 SEQ+Z58 vorhanden ist"
    )
    groups = [("Z58", "A"), ("ZD6", "B"), ("ZD6", "B")]
    body = "IDE+24+1 " + " ".join(f"*SEQ+{seq} RFF+Z18:M RFF+Z33:{code}" for seq, code in groups)
    assert truths(STROM, wording, body) == [F, UNKNOWN, UNKNOWN]


@pytest.mark.parametrize(
    ("meters", "in_the", "in_none"),
    [
        ("SEQ+Z03 SEQ+Z03", T, T),
        ("SEQ+Z03 RFF+Z14:1 SEQ+Z03 RFF+Z14:1", F, F),
        ("SEQ+Z03 RFF+Z14:1 SEQ+Z03", UNKNOWN, F),
    ],
)
def test_what_is_missing_in_one_of_several_groups(meters, in_the, in_none):
    body = f"*IDE+24+1 {meters}"
    assert truths(STROM, "Wenn in dem SEQ+Z03 das RFF+Z14 nicht vorhanden", body) == [in_the]
    assert truths(STROM, "Wenn in keinem SEQ+Z03 das RFF+Z14 vorhanden", body) == [in_none]


def test_as_many_as_there_are_may_be_none():
    none = compile_condition(
        2001, "Die SG29 ist so oft zu wiederholen, wie Tranchen vorhanden sind"
    )
    assert (none.state, none.rule) == ("outside", None)
    some = compile_condition(2001, "Die SG29 ist so oft zu wiederholen, dass alle genannt sind")
    assert some.rule.least == 1
