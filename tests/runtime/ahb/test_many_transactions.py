"""A transaction that follows a recorded check must get what the plain check gives."""

import gc
import pickle
import random
import re
import weakref
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from edi_energy import AhbFinding, Facts
from ediwire.ahb import check
from ediwire.ahb._plain.walk import TableWalk
from ediwire.ahb._shortcuts.cache import cache
from ediwire.ahb.check import without_shortcuts
from support.ahb_messages import (
    errors,
    example_transaction,
    load_profile,
    quarter_hours,
    utilmd,
)
from support.shortcuts import trees_checked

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
HEADER_CHANGES = [
    (r"BGM\+\w+", "BGM+E35"),
    (r"137:\d{4}", "137:2019"),
    (r"137:\d{4}", "137:2033"),
    (r"(NAD\+MR\+)\d+::293", r"\g<1>4012345678901::9"),
    (r"(NAD\+MS\+)\d+::293", r"\g<1>4012345678901::9"),
]


def varied(use_case):
    head, body = example_transaction(use_case)
    bodies = [body, *(re.sub(*change, body, count=1) for change in CHANGES)] * 2
    random.Random(1).shuffle(bodies)
    return utilmd(head, bodies, numbers=17)


@pytest.mark.parametrize("use_case", USE_CASES)
def test_findings_and_questions_are_those_of_the_plain_check(use_case):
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
    with without_shortcuts():
        assert quick == results()
    assert any(quick[1])


@pytest.mark.parametrize("use_case", ["55001", "55002", "55136", "55553", "55643", "55692"])
def test_a_recorded_check_from_another_message_heeds_this_header_and_these_facts(use_case):
    head, body = example_transaction(use_case)
    heads = [head, *(re.sub(*change, head) for change in HEADER_CHANGES)]
    messages = [utilmd(each, [body] * count) for each in heads for count in (2, 1)]
    partners = set(re.findall(r"99\d{11}", head + body))
    settings = [Facts(now=NOW), Facts(now=datetime(2020, 1, 1, tzinfo=UTC))]
    settings += [Facts(now=NOW, roles=dict.fromkeys(partners, role)) for role in ("LF", "NB")]
    for answer in (True, False):
        answers = dict.fromkeys(range(1, 2500), answer)
        settings.append(Facts(now=NOW, conditions={"UTILMD": answers}))

    def results():
        return [each.check_ahb(facts=facts, on=NOW) for each in messages for facts in settings]

    quick = results()
    with without_shortcuts():
        assert quick == results()
    assert len(set(map(tuple, quick))) > 1


@pytest.fixture
def walked(monkeypatch):
    """The index of each transaction that is walked, in a process that knows no skeleton."""
    indices, walk = [], TableWalk.transaction

    def noting(self, node):
        indices.append(node.index)
        walk(self, node)

    example_transaction("55001")  # Writing an example checks it.
    cache.clear()
    monkeypatch.setattr(TableWalk, "transaction", noting)
    return indices


def test_only_the_first_and_the_faulty_transaction_are_walked(walked):
    head, body = example_transaction("55001")
    bodies = [body] * 200
    bodies[150] = body.replace("51234567895", "51234567890")
    findings = utilmd(head, bodies).check_ahb()
    assert [f.transaction for f in findings if f.severity == "error"] == ["V150"]
    assert walked == [0, 150]


def test_of_many_short_messages_only_the_first_is_walked(walked):
    head, body = example_transaction("55001")
    for day in range(10, 20):
        assert not errors(
            utilmd(re.sub(r"(137:\d{6})..", rf"\g<1>{day}", head), [body]).check_ahb()
        )
    assert walked == [0]


def test_skeletons_are_forgotten_when_there_are_too_many(walked, monkeypatch):
    monkeypatch.setattr(cache, "most_segments", 3)
    head, body = example_transaction("55001")
    for _ in range(3):
        utilmd(head, [body] * 5).check_ahb()
    assert walked == [0, 0, 0]


def test_a_recorded_check_keeps_neither_message_nor_facts_alive(walked):
    def ask(question):
        return None

    message = varied("55002")
    message.check_ahb(facts=Facts(ask=ask))
    asking, source = weakref.ref(ask), id(message)
    del ask, message
    gc.collect()
    assert asking() is None
    assert not any(id(each) == source and hasattr(each, "announces") for each in gc.get_objects())


def test_a_finding_from_a_template_is_like_any_other():
    finding = varied("55002").check_ahb()[-1]
    assert type(finding) is AhbFinding
    assert finding == replace(finding) == pickle.loads(pickle.dumps(finding))
    with pytest.raises(AttributeError):
        finding.text = ""


@pytest.mark.parametrize("value", [Decimal("sNaN"), 1.5, [], [None], "", object(), True])
def test_any_value_in_a_transaction_gives_the_findings_of_the_plain_check(value):
    head, body = example_transaction("55001")
    for name in ("vorgangsnummer", "beginn_zum", "daten_der_marktlokation"):
        message = utilmd(head, [body] * 14)
        setattr(message.transactions[7].data, name, value)
        quick = message.check_ahb()
        with without_shortcuts():
            assert quick == message.check_ahb()


@pytest.mark.parametrize("values", [4, 40])
@pytest.mark.parametrize("incoming", [True, False])
def test_a_signalling_nan_counts_as_missing(values, incoming):
    message = load_profile(("2.125", "2.1255"), groups=quarter_hours(values))
    finding = next(f for f in message.check_ahb() if f.severity == "error")
    exec(f"message.{finding.path} = value", {"message": message, "value": Decimal("sNaN")})
    assert ("ahb-missing", "QTY", finding.segment) in errors(message.check_ahb(incoming=incoming))


@pytest.mark.parametrize("mistake", ["gap", "double", "interval"])
def test_a_faulty_series_needs_no_whole_tree(mistake):
    groups = quarter_hours(300)
    empty = re.sub(r"DTM\+163(.*?')DTM\+164.*", r"DTM+163\1DTM+164\1", groups[200])
    groups[200] = {"gap": "", "double": groups[200] * 2, "interval": empty}[mistake]
    message = load_profile(groups=groups)
    with without_shortcuts():
        expected = message.check_ahb()
    with trees_checked() as sizes:
        assert message.check_ahb() == expected
    assert max(sizes) < 50
    assert len(errors(expected)) == 1


def test_a_fault_in_segments_of_another_order_is_cited_as_received(monkeypatch):
    head, body = example_transaction("55001")
    start, wrong_end = "DTM+92:202610312300?+00:303'", "DTM+93:202611302200?+00:303'"
    bodies = [body] * 20
    bodies[9] = body.replace(start, start.replace("2300", "2200") + wrong_end)
    bodies[15] = body.replace(start, wrong_end + start.replace("2300", "2200"))
    message = utilmd(head, bodies)
    with without_shortcuts():
        expected = message.check_ahb()
    monkeypatch.setattr(check, "plain_findings", None)
    assert message.check_ahb() == expected
    assert {f.transaction for f in expected if f.severity == "error"} == {"V9", "V15"}
