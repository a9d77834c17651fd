"""Every pair of request and answer: the example is answered, and the answer finds it again."""

import inspect
from collections import defaultdict

import pytest

from support.answering import answered, pairs_of, use_case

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


def test_an_earlier_format_version_answers_with_the_modules_that_it_shares():
    assert ("23001", "23003") in pairs_of("fv2604")
    request, reply, *_ = answered("23001", "23003", "fv2604")
    assert reply.transactions[0].references == (request.transactions[0].number,)
