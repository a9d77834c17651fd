"""A transaction that follows a precedent must get what checking it in full gives."""

import random
import re
from datetime import UTC, datetime
from decimal import Decimal
from importlib import import_module

import pytest

from edi_energy import Facts
from ediwire.ahb import check
from ediwire.ahb._sampling import sample
from ediwire.ahb._text_rules import check as text_rules
from ediwire.ahb._use_case.walk import Inspection
from support.ahb_messages import errors, load_profile, parsed, quarter_hours

NOW = datetime(2026, 12, 1, tzinfo=UTC)
USE_CASES = ["55001", "55002", "55003", "55109", "55168", "55218", "55616", "55643"]
CHANGES = [
    (r"51234567895", "51234567890"),
    (r"51234567895", "41373559241"),
    (r"2300\?", "2200?"),
    (r"DTM\+(\w+):2026", r"DTM+\1:2031"),
    (r"::1'", "::2'"),
    (r"(SEQ\+\w+)\+1'", r"\1+2'"),
    (r"RFF\+TN:\w+", "RFF+TN:A?+B"),
    (r"\+\+A\d\d:", "++A99:"),
    (r"990000000\d+", "4012345678901"),
]


def transaction(use_case):
    text = import_module(f"edi_energy.utilmd.ahb_s2_2.p{use_case}").example().to_edifact()
    return re.fullmatch(r".*?'(BGM.*?)IDE\+24\+\w+'(.*)UNT\+.*", text).groups()


def utilmd(head, bodies, numbers=1000):
    listed = "".join(f"IDE+24+V{n % numbers}'{body}" for n, body in enumerate(bodies))
    return parsed("UTILMD:D:11A:UN:S2.2", head + listed)


def varied(use_case):
    head, body = transaction(use_case)
    bodies = [body, *(re.sub(*change, body, count=1) for change in CHANGES)] * 2
    random.Random(1).shuffle(bodies)
    return utilmd(head, bodies, numbers=17)


@pytest.mark.parametrize("use_case", USE_CASES)
def test_findings_and_questions_are_those_of_the_full_check(use_case, monkeypatch):
    message = varied(use_case)

    def results():
        asked = []

        def ask(question):
            asked.append((question.condition, question.transaction, question.path, question.value))
            return True if "1]" in question.path else None

        return asked, [
            message.check_ahb(incoming=incoming, facts=facts)
            for incoming in (True, False)
            for facts in (Facts(now=NOW), Facts(now=NOW, ask=ask))
        ]

    quick = results()
    monkeypatch.setattr(sample, "LONG", 10**9)
    assert quick == results()
    assert any(quick[1])


def test_only_the_first_and_the_faulty_transaction_are_walked(monkeypatch):
    head, body = transaction("55001")
    bodies = [body] * 200
    bodies[150] = body.replace("51234567895", "51234567890")
    walked, walk = [], Inspection.transaction
    monkeypatch.setattr(
        Inspection, "transaction", lambda self, node: (walked.append(node.index), walk(self, node))
    )
    findings = utilmd(head, bodies).check_ahb()
    assert [f.transaction for f in findings if f.severity == "error"] == ["V150"]
    assert walked == [0, 150]


@pytest.mark.parametrize("value", [Decimal("sNaN"), 1.5, [], [None], "", object(), True])
def test_any_value_in_a_transaction_gives_the_findings_of_the_full_check(value, monkeypatch):
    head, body = transaction("55001")
    for name in ("vorgangsnummer", "beginn_zum", "daten_der_marktlokation"):
        message = utilmd(head, [body] * 14)
        setattr(message.transactions[7].data, name, value)
        quick = message.check_ahb()
        with monkeypatch.context() as patch:
            patch.setattr(sample, "LONG", 10**9)
            assert quick == message.check_ahb()


@pytest.mark.parametrize("values", [4, 40])
@pytest.mark.parametrize("incoming", [True, False])
def test_a_signalling_nan_counts_as_missing(values, incoming):
    message = load_profile(("2.125", "2.1255"), groups=quarter_hours(values))
    finding = next(f for f in message.check_ahb() if f.severity == "error")
    exec(f"message.{finding.path} = value", {"message": message, "value": Decimal("sNaN")})
    assert ("ahb-missing", "QTY", finding.segment) in errors(message.check_ahb(incoming=incoming))


@pytest.mark.parametrize("mistake", ["gap", "double", "interval"])
def test_a_faulty_series_needs_no_whole_tree(mistake, monkeypatch):
    groups = quarter_hours(300)
    empty = re.sub(r"DTM\+163(.*?')DTM\+164.*", r"DTM+163\1DTM+164\1", groups[200])
    groups[200] = {"gap": "", "double": groups[200] * 2, "interval": empty}[mistake]
    message = load_profile(groups=groups)
    with monkeypatch.context() as patch:
        patch.setattr(sample, "LONG", 10**9)
        expected = message.check_ahb()
    monkeypatch.setattr(text_rules, "tree_of", None)
    assert message.check_ahb() == expected
    assert len(errors(expected)) == 1


def test_a_fault_in_segments_of_another_order_is_cited_as_received(monkeypatch):
    head, body = transaction("55001")
    start, wrong_end = "DTM+92:202610312300?+00:303'", "DTM+93:202611302200?+00:303'"
    bodies = [body] * 20
    bodies[9] = body.replace(start, start.replace("2300", "2200") + wrong_end)
    bodies[15] = body.replace(start, wrong_end + start.replace("2300", "2200"))
    message = utilmd(head, bodies)
    with monkeypatch.context() as patch:
        patch.setattr(sample, "LONG", 10**9)
        expected = message.check_ahb()
    monkeypatch.setattr(check, "tree_of", None)
    assert message.check_ahb() == expected
    assert {f.transaction for f in expected if f.severity == "error"} == {"V9", "V15"}
