"""Conditions on BDEW's code lists: what the package's lists and the caller's decide."""

import pickle

import pytest

import edi_energy
from edi_energy import Facts
from ediwire.ahb._plain.code_lists import member

METER = "SEQ+Z20'RFF+MG:{}'PIA+5+{}:SRW'"


def utilmd(version, *transactions):
    agency, sender = ("332", "98") if version.startswith("G") else ("293", "99")
    text = (
        f"UNH+1+UTILMD:D:11A:UN:{version}'BGM+E01+D1'DTM+137:202605041000?+00:303'"
        f"NAD+MS+{sender}00000000003::{agency}'NAD+MR+{sender}00000000010::{agency}'"
        + "".join(f"IDE+24+V{n}'{body}" for n, body in enumerate(transactions))
    )
    text += f"UNT+{text.count(chr(39)) + 1}+1'"
    head = "UNB+UNOC:3+9900000000003:500+9900000000010:500+260504:1000+R1'"
    return edi_energy.parse(f"{head}{text}UNZ+1+R1'".encode("latin-1"), strict=False).messages[0]


def refusal(*answers):
    return utilmd("S2.1", *(f"STS+7++E03+ZW4'STS+E01++{a}'RFF+Z13:55003'" for a in answers))


def gas(basis, *codes, meters="11"):
    groups = [
        METER.format(n, code.replace(":", "?:")) for n, code in zip(meters, codes, strict=False)
    ]
    location = f"SEQ+Z01'CCI+++{basis}'" if basis else ""
    meter = "SEQ+Z03'CCI+++E13'CAV+Z30:::1'"
    return utilmd("G1.1", f"STS+7++E03'RFF+Z13:44002'{location}{meter}{''.join(groups)}")


def verdicts(message, number, incoming=True, **facts):
    findings = message.check_ahb(incoming=incoming, facts=Facts(**facts))
    return [finding.severity for finding in findings if number in finding.conditions]


@pytest.mark.parametrize("incoming", [True, False])
@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("A50:E_0623", []),
        ("A51:E_0623", ["error"]),  # It agrees.
        ("A50:E_0622", ["error"]),
        ("A50:E_0999", ["undecided"]),
    ],
)
def test_the_tree_in_force_judges_a_code_for_both_sides(answer, expected, incoming):
    assert verdicts(refusal(answer), 359, incoming) == expected


@pytest.mark.parametrize(
    ("answer", "codes", "expected"),
    [
        ("A77", ["A77"], []),
        ("A50", ["A77"], ["error"]),
        ("A77", ["A77", "..."], []),
        ("A50", ["A77", "..."], []),
        ("A78", ["A77", "..."], ["error"]),
    ],
)
def test_a_callers_list_replaces_ours_or_extends_it(answer, codes, expected):
    lists = Facts.from_dict({"code_lists": {"E_0623 Ablehnung": codes}}).code_lists
    assert verdicts(refusal(f"{answer}:E_0623"), 359, code_lists=lists) == expected


def test_the_callers_answer_comes_before_our_list():
    assert verdicts(refusal("A50:E_0623"), 359, ask=lambda _: False) == ["error"]


def test_an_open_finding_names_the_list_to_give():
    (finding,) = (f for f in refusal("A78:E_0999").check_ahb() if 359 in f.conditions)
    assert "Facts.code_lists['E_0999 Ablehnung']" in finding.text


def test_one_unlisted_code_among_many_is_found():
    answers = ["A50:E_0623"] * 5 + ["A78:E_0623"] + ["A50:E_0623"] * 5
    assert verdicts(refusal(*answers), 359) == ["error"]


@pytest.mark.parametrize(
    ("basis", "codes", "expected"),
    [
        ("ZA6", ["7-20:3.0.0"], []),
        ("ZA6", ["7-65:3.0.0"], ["undecided"]),
        ("ZA6", ["7-1:3.2.0"], ["undecided"]),
        ("ZA6", ["7-1:3.2.0", "7-1:13.2.0"], []),
        ("ZA6", ["7-1:3.0.0", "1-1:1.8.0"], ["undecided"]),
        ("ZC0", ["7-20:3.0.0"], ["undecided"]),
        ("ZC0", ["7-10:99.33.17", "7-20:99.33.17"], []),
        (None, ["7-20:3.0.0"], []),
        (None, ["7-10:99.33.17"], ["undecided"]),
    ],
)
def test_a_gas_meter_needs_listed_obis_codes_and_the_minimum(basis, codes, expected):
    assert verdicts(gas(basis, *codes), 324) == expected


def test_two_meters_do_not_share_a_minimum():
    assert verdicts(gas("ZA6", "7-1:3.2.0", "7-1:13.2.0", meters="12"), 324) == ["undecided"]


def test_only_the_sender_knows_whether_these_are_all_the_codes():
    assert verdicts(gas("ZA6", "7-20:3.0.0"), 324, incoming=False) == ["undecided"]


@pytest.mark.parametrize(
    ("value", "expected"),
    [("1-65:1.8.62", True), ("1-66:1.8.0", False), ("1-1:1.8.63", False), ("1-b:1.8.e", False)],
)
def test_placeholders_stand_for_channels_and_tariffs(value, expected):
    assert member(value, {"1-b:1.8.e"}) is expected


def test_a_list_that_is_one_string_is_refused():
    with pytest.raises(ValueError, match="OBIS 4: expected a list of strings"):
        Facts.from_dict({"code_lists": {"OBIS 4": "7-b:3.0.0"}})
    with pytest.raises(TypeError, match="expected a collection"):
        verdicts(refusal("A50:E_0623"), 359, code_lists={"E_0623 Ablehnung": "A501"})


def test_facts_that_were_pickled_without_lists_have_none():
    facts = Facts.__new__(Facts)
    facts.__setstate__([{"9900000000003": "NB"}, {}, {}, None, None])
    assert facts == Facts(roles={"9900000000003": "NB"})
    extended = Facts(code_lists={"OBIS 4": ["..."]})
    assert pickle.loads(pickle.dumps(extended)) == extended
