"""Every pair of request and answer: the example is answered, and the answer finds it again."""

import inspect
from collections import defaultdict
from dataclasses import replace
from datetime import timedelta

import pytest

from support.answering import answered, pairs_of, received, use_case

PAIRS = pairs_of("fv2610")
BY_ANSWER = defaultdict(list)
for request_key, answer_key in PAIRS:
    BY_ANSWER[answer_key].append(request_key)

BY_VERSION = {"21000", "21001", "21002"}
"""These cite the version of a Summenzeitreihe and no number."""


@pytest.mark.parametrize("key", BY_ANSWER)
def test_the_answer_to_each_request_is_valid_and_finds_it_again(key):
    for request_key in BY_ANSWER[key]:
        assert key in use_case(request_key).ANSWERS
        request, reply, *_ = answered(request_key, key)
        (transaction,) = reply.transactions
        assert transaction.use_case == key
        if key not in BY_VERSION:
            assert request.transactions[0].number in transaction.references, request_key
        if "code" in inspect.signature(use_case(key).answer).parameters:
            assert transaction.answer_codes[0].known, request_key


@pytest.mark.parametrize(("request_key", "key"), [pair for pair in PAIRS if pair[1] in BY_VERSION])
def test_the_answer_to_a_series_finds_it_by_version_month_and_place(request_key, key):
    asking, answering, monthly = use_case(request_key), use_case(key), use_case("13023")
    # Only a month's series has a version, and two of the examples are of one day.
    stamp = monthly.read(monthly.example())[0].liefer_bzw_bezugsort
    (example,) = asking.read(asking.example())
    sent = {}
    for version in (stamp.versionsangabe, stamp.versionsangabe - timedelta(days=1)):
        series = replace(
            example.liefer_bzw_bezugsort,
            versionsangabe=version,
            bilanzierungsmonat=stamp.bilanzierungsmonat,
        )
        identity = f"{version:%Y%m%d%H%M%S}+00", series.bilanzierungsmonat, series.id
        sent[identity] = replace(example, liefer_bzw_bezugsort=series)
    (version, month, place), wanted = sent.popitem()

    sample = answering.example()
    (code,) = sample.transactions[0].answer_codes
    (shown,) = answering.read(sample)
    status = getattr(shown, "pruefstatus_antwort_auf_summenzeitreihen", None)
    answer = answering.answer(
        wanted,
        code=code,
        versionsangabe_der_betrachteten_summenzeitreihe=version,
        meldepunkt=replace(shown.meldepunkt, id=place, betrachtungszeitintervall=month),
        **({"status": status.status} if status else {}),
    )
    (found,) = answering.read(received(answering.message(answer, reply_to=asking.example())))
    cited = (
        found.versionsangabe_der_betrachteten_summenzeitreihe,
        found.meldepunkt.betrachtungszeitintervall,
        found.meldepunkt.id,
    )
    assert cited == (version, month, place) and cited not in sent


def test_an_earlier_format_version_answers_with_the_modules_that_it_shares():
    assert ("23001", "23003") in pairs_of("fv2604")
    request, reply, *_ = answered("23001", "23003", "fv2604")
    assert reply.transactions[0].references == (request.transactions[0].number,)
