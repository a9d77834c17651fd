"""What a process remembers of earlier checks must change no finding, and must stay small."""

import gc
import random
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from itertools import product

import pytest

from edi_energy import Facts
from ediwire.ahb._plain.handbooks import use_cases_for
from ediwire.ahb._shortcuts.cache import cache
from ediwire.ahb.check import without_shortcuts
from support.ahb_messages import MALO, changed, example_transaction, utilmd
from support.shortcuts import assert_as_plain

NOW = datetime(2026, 12, 1, tzinfo=UTC)
OTHER_MALO = "41373559241"


@pytest.fixture(autouse=True)
def empty_cache():
    cache.clear()


def citing(findings, condition):
    return {(f.transaction, f.code) for f in findings if condition in f.conditions}


@pytest.mark.parametrize("order", [1, -1])
def test_a_condition_on_a_rows_own_group_reads_each_transactions_values(order):
    """In 55168, SEQ+Z21 is `Muss [197] ∧ [2308]`: for a Marktlokation with profiles, once each."""
    head, body = example_transaction("55168")
    body = changed(
        body,
        ("CCI+++ZC0'", "CCI+++ZA6'CAV+E02'"),
        ("LOC+Z17", f"LOC+Z16+{OTHER_MALO}'LOC+Z17"),
    )
    profile = "SEQ+Z21'RFF+Z18:{}'CCI+Z02++E01'CAV+H0'NAD+Z07"
    bodies = [changed(body, ("NAD+Z07", profile.format(each))) for each in (MALO, OTHER_MALO)]
    message = utilmd(head, bodies[::order] * 3)
    own, foreign = ("V0", "V2", "V4"), ("V1", "V3", "V5")
    own, foreign = (own, foreign)[::order]

    findings = assert_as_plain(message, incoming=False)

    # The one profile that was sent cannot tell whether the second Marktlokation needs one.
    undecided = {(each, "ahb-undecided") for each in own}
    assert citing(findings, 197) == undecided | {(each, "ahb-not-allowed") for each in foreign}
    assert_as_plain(message)


def test_conditions_that_a_handbook_does_not_define_keep_their_own_answers(monkeypatch):
    """In 55001, the customer's contact is `Soll [165] ∧ [181]`."""
    head, body = example_transaction("55001")
    message = utilmd(head, [body] * 2)
    book = use_cases_for(message, None)["55001"][0]
    monkeypatch.delitem(book._conditions, 165)
    monkeypatch.delitem(book._conditions, 181)
    for second in (True, False):
        findings = assert_as_plain(message, facts={165: True, 181: second}, incoming=False)
        assert bool(citing(findings, 181)) is second


def test_a_check_that_ask_breaks_off_leaves_no_trace():
    head, body = example_transaction("55002")
    message = utilmd(head, [body] * 3)
    asked = []

    def ask(question):
        asked.append(question)
        if len(asked) == last:
            raise LookupError
        return question.condition % 2 == 0

    last = 0
    message.check_ahb(facts=Facts(ask=ask), incoming=False)
    assert len(asked) > 3
    for last in range(1, len(asked) + 1):  # noqa: B007
        cache.clear()
        asked.clear()
        with pytest.raises(LookupError):
            message.check_ahb(facts=Facts(ask=ask), incoming=False)
        assert_as_plain(message, facts=Facts(ask=ask), incoming=False)


def test_a_message_that_was_changed_after_a_check_is_judged_as_it_is_now():
    head, body = example_transaction("55001")
    message = utilmd(head, [body] * 3)
    before = message.check_ahb()
    data = message.transactions[1].data
    start, data.beginn_zum = data.beginn_zum, datetime(2026, 11, 1, 12, tzinfo=UTC)
    assert [f.transaction for f in assert_as_plain(message) if f.severity == "error"] == ["V1"]
    data.beginn_zum = start
    assert message.check_ahb() == before


def test_threads_get_the_findings_of_the_plain_check(monkeypatch):
    head, body = example_transaction("55001")
    bodies = [body, changed(body, (MALO, "51234567890")), changed(body, ("2300?", "2200?"))]
    messages = [utilmd(head, pair) for pair in product(bodies, repeat=2)]
    settings = [Facts(now=NOW), Facts(now=NOW, conditions={"UTILMD": {165: True, 181: True}})]
    jobs = list(product(messages, settings, (True, False))) * 2
    random.Random(1).shuffle(jobs)

    def check(job):
        return job[0].check_ahb(facts=job[1], incoming=job[2])

    with without_shortcuts():
        expected = list(map(check, jobs))
    monkeypatch.setattr(cache, "most_segments", 150)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(check, jobs)) == expected
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize(("before", "value"), [("LOC+Z16+", MALO), ("STS+7++", "E01")])
def test_overlong_values_and_codes_are_not_remembered(before, value):
    head, body = example_transaction("55001")

    def check(number):
        long = changed(body, (before + value, f"{before}{number}{'X' * 50_000}"))
        assert utilmd(head, [long] * 2, strict=False).check_ahb()

    check(0)
    tracemalloc.start()
    try:
        for number in range(1, 11):
            check(number)
        gc.collect()
        assert tracemalloc.get_traced_memory()[0] < 100_000
    finally:
        tracemalloc.stop()
