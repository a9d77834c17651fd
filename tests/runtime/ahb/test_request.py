"""`Facts.request` decides the conditions that speak of the request."""

import pickle

import pytest

import edi_energy
from edi_energy import Facts
from support.examples_changed import changed, repeated
from support.shortcuts import assert_as_plain

END = "DTM+159:202612010500?+00:303'STS+7"
SECOND_PERIOD = "DTM+Z26:202611012300?+00:303'RFF+Z49::2'DTM+Z25:202611012300?+00:303'SEQ+Z01"
STATUS = "STS+E01++A01:E_0408::1'"


def about(number, answer, request, incoming=False):
    """The findings that cite the condition. They are the same with and without the shortcuts."""
    findings = assert_as_plain(answer, incoming=incoming, facts=Facts(request=request))
    return [(f.transaction, f.severity, f.code) for f in findings if number in f.conditions]


def severities(*arguments, **options):
    return [severity for _, severity, _ in about(*arguments, **options)]


def test_a_segment_is_due_if_the_request_has_one_of_that_name():
    plain, with_end = changed("44007"), changed("44007", "STS+7", END)
    assert about(33, changed("44008"), plain) == []
    assert [each[2] for each in about(33, changed("44008"), with_end)] == ["ahb-missing"]
    assert about(33, changed("44008", "STS+7", END), with_end) == []
    assert [each[2] for each in about(33, changed("44008", "STS+7", END), plain)] == [
        "ahb-not-allowed"
    ]


def test_the_value_must_be_one_of_the_request():
    request = changed("55616")
    assert severities(44, changed("55622"), request) == []
    assert severities(44, changed("55622", "E_0408::1", "E_0408::2"), request) == ["error"]


@pytest.mark.parametrize(
    ("statuses", "expected"), [("1", ["error"]), ("12", []), ("21", []), ("122", ["error"])]
)
def test_each_period_of_the_request_gets_one_status(statuses, expected):
    request = changed("55616", "SEQ+Z01", SECOND_PERIOD)
    answer = changed("55622", STATUS, "".join(STATUS.replace("::1", f"::{n}") for n in statuses))
    assert severities(2011, answer, request) == expected


@pytest.mark.parametrize(
    "request_",
    [
        lambda: None,
        lambda: changed("55616", "VORGANG0001", "OTHER"),
        lambda: repeated(changed("55616"), (), ()),
    ],
    ids=["no request", "another request", "two of that number"],
)
def test_all_is_open_without_just_one_transaction_that_is_answered(request_):
    answer = changed("55622", "E_0408::1", "E_0408::2")
    assert severities(44, answer, request_()) == ["undecided"]


def test_an_open_condition_asks_for_the_request():
    (finding,) = (f for f in changed("55622").check_ahb(incoming=False) if 44 in f.conditions)
    assert "give the message that RFF+TN:VORGANG0001 cites in Facts.request" in finding.text


@pytest.mark.parametrize("incoming", [True, False])
def test_each_transaction_is_held_against_its_own_request(incoming):
    numbers = [f"{n:04}" for n in range(10, 22)]
    requests = [("0001", n, "Z49::1", f"Z49::{1 + int(n) % 2}") for n in numbers]
    request = repeated(changed("55616"), *reversed(requests))
    answer = repeated(changed("55622"), *(("VORGANG0002", f"A{n}", "0001", n) for n in numbers))
    for _ in range(2):
        found = about(2011, answer, request, incoming)
        assert [each[:2] for each in found] == [(f"A{n}", "error") for n in numbers[1::2]]
        assert "error" not in severities(2011, answer, None, incoming)


def test_the_row_itself_is_due_if_the_request_has_it():
    prepaid = "MOA+113:10'MOA+9:"
    answer = changed("31004", "RFF+OI:RECHNUNG0000", "RFF+OI:RECHNUNG0001")
    assert "ahb-missing" not in [each[2] for each in about(34, answer, changed("31002"))]
    found = about(34, answer, changed("31002", "MOA+9:", prepaid))
    assert [each[2] for each in found] == ["ahb-missing"]


def test_a_row_that_the_request_could_not_have_is_not_missed():
    customer = "NAD+Z09+++Mustermann:::::Z01'"
    answer = changed("44002", customer, f"{customer}RFF+AVC:4711'")
    without = about(147, answer, None)
    assert about(147, answer, changed("44001", customer, f"{customer}RFF+AVC:4711'")) == []
    assert [each[2] for each in about(147, answer, changed("44001"))] == ["ahb-not-allowed"]
    assert about(147, answer, changed("44007")) == without


def test_a_product_of_the_request_is_looked_up_in_its_list():
    products = edi_energy.code_list("Konfigurationen", on=changed("15003").created)
    code = next(row.code for row in products.rows if row.is_in("4.6.1"))
    position = f"LIN+1+Z67'PIA+5+{code}:Z11'UNS"
    answer = changed("15003", "DOK0000", "DOK0001")
    request = changed("35003", "UNS", position)
    assert [each[2] for each in about(77, answer, request)] == ["ahb-missing"]
    assert about(78, answer, request) == []
    assert about(77, answer, changed("35003")) == about(77, answer, None)


def test_an_answer_of_the_caller_comes_first():
    facts = Facts(request=changed("55616"), conditions={"UTILMD": {44: True}})
    findings = changed("55622", "E_0408::1", "E_0408::2").check_ahb(facts=facts)
    assert not any(44 in each.conditions for each in findings)


def test_the_request_is_a_message():
    with pytest.raises(TypeError, match="request: expected the message that is answered"):
        Facts(request=changed("55616").transactions[0])
    facts = Facts(request=changed("55616"))
    assert pickle.loads(pickle.dumps(facts)) == facts
