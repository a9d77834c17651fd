import pickle
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from edi_energy import Facts
from edi_energy.mscons import v2_4b
from support.ahb_messages import (
    MALO,
    PARTIES,
    RECIPIENT,
    SENDER,
    errors,
    formula_answers,
    load_profile,
    parsed,
    quarter_hours,
)
from support.corpus import ROOT
from support.message_files import mscons

ROLES = {SENDER: "MSB", RECIPIENT: "LF"}
SUBSTITUTE = "QTY+67:1'DTM+163:202312312300?+00:303'DTM+164:202312312315?+00:303'"
EXPLAINED = f"{SUBSTITUTE}STS+Z32++Z92'STS+Z40++Z74'"
CONTACT = "CTA+IC+:Service'COM+a@example.org:EM'"


def open_conditions(findings):
    return {number for f in findings if f.severity == "undecided" for number in f.conditions}


def test_a_message_that_obeys_has_no_findings():
    assert load_profile().check_ahb() == []
    facts = Facts(roles=ROLES, conditions={"MSCONS": {1: False, 126: False, 127: False}})
    assert load_profile().check_ahb(incoming=False, facts=facts) == []


def test_a_finding_gives_place_rule_and_reason():
    message = load_profile(groups=[SUBSTITUTE + "STS+Z32++Z92'"])
    (finding,) = message.check_ahb(facts=Facts(roles=ROLES))
    assert (finding.severity, finding.code, finding.conditions) == ("error", "ahb-missing", (92,))
    assert (finding.reference, finding.use_case, finding.transaction) == ("M1", "13025", None)
    assert (finding.segment, finding.raw) == (17, "STS+Z32++Z92")
    assert (finding.tag, finding.name) == ("STS", "Grund der Ersatzwertbildung")
    assert "STS+Z40" in finding.text and "Muss [92]" in finding.text and "67" in finding.text
    assert not eval(f"message.{finding.path}")
    assert pickle.loads(pickle.dumps(finding)) == finding


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("DTM+164:202401312300?+00:303'", "", ("ahb-missing", "DTM", 10)),
        (f"LOC+172+{MALO}", "LOC+172", ("ahb-missing", "LOC", 9)),
        ("BGM+Z48", "BGM+Z20", ("ahb-code", "BGM", 2)),
        (MALO, "51234567890", ("ahb-format", "LOC", 9)),
        ("0.125", "0.1255", ("ahb-format", "QTY", 14)),
        ("0.125", "-1", ("ahb-format", "QTY", 14)),
        ("202402050830?+00", "202402050930?+01", ("ahb-format", "DTM", 3)),
        ("DTM+164:202312312330", "DTM+164:202403010000", ("ahb-time", "DTM", 19)),
        (f"NAD+MR+{RECIPIENT}", "NAD+MR+9800123456789", ("ahb-value", "NAD", 6)),
        ("NAD+MR", f"{CONTACT}COM+b@example.org:EM'NAD+MR", ("ahb-package", "COM", 8)),
    ],
)
@pytest.mark.parametrize("incoming", [True, False])
def test_one_mistake_gives_one_error(old, new, expected, incoming):
    findings = load_profile((old, new)).check_ahb(incoming=incoming, facts=Facts(roles=ROLES))
    assert errors(findings) == [expected]


def test_the_path_leads_to_the_faulty_value():
    message = load_profile(("1.125", "1.1255"))
    (finding,) = message.check_ahb()
    assert eval(f"message.{finding.path}") == Decimal("1.1255")
    assert (finding.element, finding.component, finding.conditions) == (1, 2, (906,))


def test_an_object_is_checked_as_it_is_now():
    message = load_profile(("1.125", "1.1255"))
    exec(f"message.{message.check_ahb()[0].path} = Decimal('1.5')")
    assert message.check_ahb() == []


def test_a_repetition_too_many_is_reported_at_the_first_of_them():
    again = (
        f"NAD+DP'LOC+172+{MALO}'DTM+163:202312312300?+00:303'DTM+164:202312312315?+00:303'"
        f"LIN+1'PIA+5+1-1?:1.29.0:SRW'{quarter_hours(1)[0]}"
    )
    message = load_profile(groups=[*quarter_hours(1), again, again])
    assert errors(message.check_ahb()) == [("ahb-repetition", "NAD", 17)]


@pytest.mark.parametrize(
    ("old", "new", "tag"),
    [
        ("LIN+1", "RFF+MG:METER1'LIN+1", "RFF"),
        ("2315?+00:303'", "2315?+00:303'STS+Z32++Z92'", "STS"),
    ],
)
def test_a_receiver_ignores_what_a_sender_must_leave_out(old, new, tag):
    message = load_profile((old, new))
    assert message.check_ahb() == []
    assert [e[:2] for e in errors(message.check_ahb(incoming=False))] == [("ahb-not-allowed", tag)]


def test_a_soll_binds_the_sender_alone():
    message = load_profile()
    assert message.check_ahb(facts={1: True}) == []
    assert 1 in open_conditions(message.check_ahb(incoming=False))
    assert errors(message.check_ahb(incoming=False, facts={1: True})) == [("ahb-missing", "RFF", 3)]


def test_roles_decide_what_the_message_cannot():
    reasons = EXPLAINED[EXPLAINED.index("STS") :]
    groups = [group.replace("QTY+220", EXPLAINED.split(":")[0]) for group in quarter_hours(3)]
    message = load_profile(groups=[group + reasons for group in groups])
    (finding,) = message.check_ahb()
    assert (finding.severity, finding.code, finding.segment) == ("undecided", "ahb-undecided", 14)
    assert 35 in finding.conditions and "MSB" in finding.text
    assert message.check_ahb(facts=Facts(roles={SENDER: ["NB", "MSB"]})) == []
    refused = message.check_ahb(facts=Facts(roles={SENDER: "LF"}))
    assert errors(refused) == [("ahb-code", "QTY", segment) for segment in (14, 19, 24)]


def test_answers_for_a_version_come_before_those_for_the_type():
    facts = Facts(
        conditions={"MSCONS": {1: False}, "MSCONS 2.4c": {1: True}, "UTILTS": {126: True}}
    )
    findings = load_profile().check_ahb(incoming=False, facts=facts)
    assert errors(findings) == [("ahb-missing", "RFF", 3)]
    assert 126 in open_conditions(findings)


def test_an_answer_cannot_overrule_the_message():
    assert errors(load_profile(("0.125", "-1")).check_ahb(facts={902: True})) != []


def test_the_caller_is_asked_about_each_open_place_once():
    questions = []

    def ask(question):
        questions.append(question)
        return question.value == "A11" if question.value else None

    message = formula_answers()
    findings = message.check_ahb(facts=Facts(ask=ask))
    assert [(q.use_case, q.transaction, q.value) for q in questions] == [
        ("25003", "T1", "A11"),
        ("25002", "T2", "A01"),
    ]
    assert eval(f"message.{questions[1].path}") == "A01" and questions[1].message is message
    assert [(f.code, f.transaction) for f in findings] == [("ahb-value", "T2")]


def test_the_time_of_arrival_bounds_the_message_date():
    early = Facts(now=datetime(2024, 2, 5, 8, 0, tzinfo=UTC))
    assert errors(load_profile().check_ahb(facts=early)) == [("ahb-time", "DTM", 3)]


def test_each_transaction_has_its_own_use_case():
    assert errors(formula_answers().check_ahb()) == []
    findings = [f for f in formula_answers(("RFF+TN:R2'", "")).check_ahb() if f.severity == "error"]
    assert [(f.code, f.use_case, f.transaction) for f in findings] == [
        ("ahb-missing", "25002", "T2")
    ]


def test_a_fault_in_the_header_is_reported_once_for_all_use_cases():
    findings = formula_answers(("0830?+00", "0930?+01")).check_ahb()
    assert [(f.code, f.transaction) for f in findings if f.severity == "error"] == [
        ("ahb-format", None)
    ]


def test_a_named_use_case_replaces_the_messages_own():
    assert ("ahb-code", "RFF", 4) in errors(load_profile().check_ahb(use_case="13018"))


def test_the_envelope_is_checked_where_the_handbook_lists_it():
    (finding,) = load_profile(application="VL").check_ahb()
    assert (finding.code, finding.tag, finding.element, finding.segment) == (
        "ahb-code",
        "UNB",
        7,
        None,
    )


def test_segments_are_cited_as_they_arrived():
    late = "DTM+164:202403010000?+00:303'"
    swapped = f"QTY+220:1,5'{late}DTM+163:202312312300?+00:303'"
    (finding,) = load_profile(groups=[swapped], una="UNA:+,? '").check_ahb()
    assert (finding.segment, finding.raw) == (15, late[:-1])


def test_a_version_without_handbook_is_never_fine():
    body = (
        f"BGM+313+1'DTM+137:202402050830?+00:303'RFF+ACE:1'DTM+171:202402050830?+00:303'{PARTIES}"
        "ERC+Z29'RFF+ACW:1'RFF+AGO:1'"
    )
    message = v2_4b.Mscons.from_edifact(mscons().replace("2.4c", "2.4b"))
    (finding,) = message.check_ahb()
    assert (finding.severity, finding.code) == ("undecided", "no-ahb")
    assert "MSCONS 2.4b" in finding.text
    assert errors(parsed("APERAK:D:07B:UN:2.1h", body).check_ahb()) == [("ahb-missing", "FTX", 10)]


def test_a_use_case_without_handbook_is_never_fine():
    message = load_profile()
    findings = replace(message, pruefidentifikator="13999").check_ahb()
    assert [(f.severity, f.code, f.use_case) for f in findings] == [
        ("undecided", "no-ahb", "13999"),
        ("error", "unknown-use-case", "13999"),
    ]


def test_a_flood_of_errors_is_cut_off():
    groups = [group.replace(".125", ".1255") for group in quarter_hours(1100)]
    findings = load_profile(groups=groups).check_ahb()
    assert len(findings) == 1001 and findings[-1].code == "too-many-findings"


def test_facts_from_json():
    data = {
        "roles": {SENDER: "MSB", RECIPIENT: ["LF", "BKV"]},
        "sectors": {"4012345678901": "Gas"},
        "conditions": {"MSCONS": {"1": True}},
        "now": "2024-02-05T09:00+01:00",
    }
    facts = Facts.from_dict(data)
    assert facts.roles_of(SENDER) == {"MSB"} and facts.roles_of(RECIPIENT) == {"LF", "BKV"}
    assert facts.sector_of("4012345678901") == "Gas" and facts.roles_of("1") is None
    assert facts.conditions == {"MSCONS": {1: True}}
    assert facts.now == datetime(2024, 2, 5, 8, tzinfo=UTC)


@pytest.mark.parametrize(
    ("data", "place"),
    [
        ([], "facts"),
        ({"role": {}}, "'role'"),
        ({"roles": {"1": 5}}, "roles.1"),
        ({"sectors": {"1": "Wasser"}}, "sectors.1"),
        ({"conditions": {"1": True}}, "conditions.1"),
        ({"conditions": {"MSCONS": {"1": "yes"}}}, "conditions.MSCONS"),
        ({"now": "today"}, "now"),
        ({"now": "2024-02-05T09:00"}, "time zone"),
    ],
)
def test_bad_facts_name_their_place(data, place):
    with pytest.raises(ValueError, match=place):
        Facts.from_dict(data)


@pytest.mark.parametrize("facts", [{"1": True}, {1: "yes"}, [1], Facts(ask=lambda _: "yes")])
def test_what_is_no_answer_is_refused(facts):
    with pytest.raises(TypeError, match="expected"):
        load_profile().check_ahb(incoming=False, facts=facts)


def test_the_rules_load_on_first_use_only():
    program = (
        "import sys; from support.ahb_messages import load_profile; message = load_profile();"
        "loaded = lambda: [name for name in sys.modules if '_ahb' in name or 'ahb.check' in name];"
        "print(loaded()); message.check_ahb(); print(sorted(loaded()))"
    )
    run = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT / "tests", capture_output=True, text=True
    )
    needed = [
        "edi_energy.mscons.v2_4c_ahb",
        "edi_energy.mscons.v2_4c_ahb_3_1f",
        "ediwire.ahb.check",
    ]
    assert run.stdout.splitlines() == ["[]", str(needed)]


@pytest.mark.parametrize(
    ("code", "rest", "use_case"),
    [("312", "", "Anerkennungsmeldung"), ("313", "ERC+Z29'RFF+ACW:1'RFF+AGO:1'", "Fehlermeldung")],
)
def test_the_document_code_names_the_use_case_of_an_aperak(code, rest, use_case):
    head = "DTM+137:202507050830?+00:303'RFF+ACE:1'DTM+171:202507050830?+00:303'"
    message = parsed("APERAK:D:07B:UN:2.1i", f"BGM+{code}+1'{head}{PARTIES}{rest}")
    findings = message.check_ahb()
    assert {finding.use_case for finding in findings} == {use_case}
    assert findings == message.check_ahb(use_case=use_case)
