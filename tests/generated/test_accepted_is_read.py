"""Whatever `respond` accepts, the use case's `read` can read."""

import random
import re
from collections import Counter
from datetime import UTC, datetime

import pytest

import edi_energy
from edi_energy import Facts, ParseError, fv2610
from ediwire.syntax import DEFAULT_SYNTAX

NOW = datetime(2026, 12, 1, 11, tzinfo=UTC)
USE_CASES = [name[1:] for name in dir(fv2610) if re.fullmatch(r"p\d{5}", name)]
WITH_OPEN_CONDITIONS = ["27003", "55065", "55070", "55126", "55218", "55239", "55616", "55640"]
LONGEST = 300
"""Only a month of quarter hours has more segments. Of its values, the middle ones are spared."""


class Example:
    """The example of a use case, whose segments between UNH and UNT can be replaced."""

    def __init__(self, key):
        self.module = getattr(fv2610, f"p{key}")
        message = self.module.example()
        # A cancellation of meter values takes its application from what it cancels.
        application = "VL" if key == "13006" else None
        file = edi_energy.Interchange(messages=[message], application=application).to_bytes()
        self._segments = DEFAULT_SYNTAX.segments(file.decode("latin-1"))
        self.body = self._segments[3:-2]
        gln = message.recipient_id.startswith("4")
        self._facts = Facts(sectors={message.recipient_id: "Strom"} if gln else {})

    def index(self, start):
        return next(index for index, text in enumerate(self.body) if text.startswith(start))

    def respond(self, body):
        unt = re.sub(r"\d+", str(len(body) + 2), self._segments[-2], count=1)
        text = "'".join([*self._segments[:3], *body, unt, self._segments[-1], ""])
        return edi_energy.respond(text.encode("latin-1"), facts=self._facts, now=NOW)

    def with_segment(self, index, times):
        return self.respond(self.body[:index] + [self.body[index]] * times + self.body[index + 1 :])

    def read(self, verdict):
        return self.module.read(verdict.message, verdict.transaction)


def errors(verdict):
    return [(each.code, each.tag) for each in verdict.findings if each.severity == "error"]


def drop_and_double_each_segment(keys):
    verdicts, unread = Counter(), []
    for key in keys:
        example = Example(key)
        assert example.respond(example.body).accepted, key
        for index, segment in enumerate(example.body):
            if LONGEST <= index < len(example.body) - 6:
                continue
            for times in (0, 2):
                response = example.with_segment(index, times)
                verdicts.update(accepted=len(response.accepted), rejected=len(response.rejected))
                for verdict in response.accepted:
                    try:
                        assert example.read(verdict), (key, segment, times)
                    except ParseError as error:
                        unread.append(f"{key} with {segment} {times} times: {error}")
    assert unread == []
    assert min(verdicts["accepted"], verdicts["rejected"]) > len(keys)


def test_a_share_of_the_examples_with_each_segment_dropped_and_doubled():
    drop_and_double_each_segment(WITH_OPEN_CONDITIONS + random.Random(1).sample(USE_CASES, 30))


@pytest.mark.slow
def test_every_example_with_each_segment_dropped_and_doubled():
    drop_and_double_each_segment(USE_CASES)


@pytest.mark.parametrize("key", ["55616", "55126", "55218", "55620", "55640", "55643"])
def test_a_row_that_each_alternative_demands_is_due(key):
    example = Example(key)
    (verdict,) = example.with_segment(example.index("DTM+Z25"), 0).rejected
    assert errors(verdict) == [("ahb-missing", "DTM")]


def test_a_fault_in_a_row_that_each_alternative_demands_counts():
    example = Example("55616")
    example.body[example.index("DTM+Z25")] = "DTM+Z25:202610011234?+00:303"
    (verdict,) = example.respond(example.body).rejected
    assert errors(verdict) == [("ahb-format", "DTM")]


def test_of_two_prices_that_may_be_surplus_neither_is_chosen():
    example = Example("27003")
    (verdict,) = example.with_segment(example.index("PRI"), 2).accepted
    (vorgang,) = example.read(verdict)
    (position,) = vorgang.produktgruppen_information.positionsdaten
    assert position.preisangabe is None
    assert ("undecided", "PRI") in [(each.severity, each.tag) for each in verdict.findings]


def test_only_the_faulty_item_of_a_list_that_may_be_surplus_is_left_out():
    example = Example("55065")
    (whole,) = example.respond(example.body).accepted
    (with_empty_group,) = example.with_segment(example.index("SEQ+Z21"), 2).accepted
    assert example.read(whole)[-1].profildaten
    assert example.read(with_empty_group) == example.read(whole)


def test_a_group_that_may_be_surplus_is_left_out_if_it_lacks_a_group_of_its_own():
    example = Example("55065")
    at = example.index("CCI+Z02")
    (verdict,) = example.respond(example.body[:at] + example.body[at + 2 :]).accepted
    assert example.read(verdict)[-1].profildaten == []


def test_an_element_with_no_code_in_force_is_ignored():
    example = Example("55052")
    (whole,) = example.respond(example.body).accepted
    example.body[example.index("STS+7")] += "+ZW7"
    (verdict,) = example.respond(example.body).accepted
    assert example.read(verdict) == example.read(whole)


@pytest.mark.parametrize(("times", "expected"), [(1, []), (2, ["ahb-repetition"])])
def test_a_soll_that_rests_on_the_senders_business_keeps_its_upper_bound(times, expected):
    example = Example("55065")
    at = example.index("LOC+Z16") + 1
    response = example.respond(
        example.body[:at] + ["LOC+Z21+41373559241"] * times + example.body[at:]
    )
    (verdict,) = response.accepted + response.rejected
    assert [code for code, tag in errors(verdict) if tag == "LOC"] == expected


@pytest.mark.parametrize("order", ["12345", "21345", "54321"])
def test_too_many_transactions_are_all_rejected_whatever_their_order(order):
    example = Example("25004")
    at = example.index("IDE")
    header, rest = example.body[:at], example.body[at + 1 :]
    response = example.respond(header + [s for n in order for s in (f"IDE+24+V{n}", *rest)])
    assert (response.accepted, response.unchecked) == ([], [])
    assert [errors(each) for each in response.rejected] == [[("ahb-repetition", "IDE")]] * 5
    (aperak,) = response.answers[0].messages
    assert "ERC+Z40" in aperak.to_edifact() and "RFF+TN" not in aperak.to_edifact()
