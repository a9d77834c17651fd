"""Deadlines, against dates that were counted on a calendar."""

import pickle
from dataclasses import replace
from datetime import UTC, date, datetime
from importlib import import_module
from zoneinfo import ZoneInfo

import pytest

from edi_energy import Interchange, answer_due, last_day_to_send, parse, respond
from edi_energy.fv2610 import p55010

at = datetime.fromisoformat
GAS = {"9900000000201::293": "9800000000201::332", "9900000000219::293": "9800000000219::332"}


def example(use_case):
    return import_module(f"edi_energy.fv2610.p{use_case}").example()


def file_of(use_case, changes=()):
    text = Interchange(messages=[example(use_case)]).to_bytes().decode("latin-1")
    for old, new in dict(changes).items():
        assert old in text
        text = text.replace(old, new)
    return text.encode("latin-1")


def due(use_case, received, changes=()):
    (message,) = parse(file_of(use_case, changes), strict=False).messages
    moment = answer_due(message, message.transactions[0], received=at(received))
    return moment and moment.isoformat(timespec="minutes")


@pytest.mark.parametrize(
    ("use_case", "received", "expected"),
    [
        # Christmas and the new year.
        (55001, "2026-12-23T10:00+01:00", "2026-12-28T11:00+01:00"),
        (55001, "2026-12-22T23:00+00:00", "2026-12-28T11:00+01:00"),
        (55001, "2026-12-22T22:59+00:00", "2026-12-23T11:00+01:00"),
        (44001, "2026-12-23T10:00+01:00", "2027-01-05T00:00+01:00"),
        (44013, "2026-12-30T10:00+01:00", "2027-01-06T00:00+01:00"),
        # Easter, on which the clocks also change in 2027.
        (55004, "2026-04-02T16:00+02:00", "2026-04-07T06:00+02:00"),
        (55007, "2027-03-25T16:00+01:00", "2027-03-30T05:00+02:00"),
        (44004, "2027-03-24T16:00+01:00", "2027-04-01T00:00+02:00"),
        # The clocks go forward, and back.
        (55001, "2026-03-27T12:00+01:00", "2026-03-30T11:00+02:00"),
        (55001, "2026-10-23T12:00+02:00", "2026-10-26T11:00+01:00"),
        (55016, "2026-10-22T12:00+02:00", "2026-10-24T00:00+02:00"),
        (55016, "2026-10-25T02:30+01:00", "2026-10-27T00:00+01:00"),
        (55218, "2026-11-16T12:00+01:00", "2026-11-20T00:00+01:00"),
        (17115, "2026-10-02T12:00+02:00", "2026-10-06T00:00+02:00"),
        (55600, "2026-06-30T12:00+02:00", "2026-09-23T00:00+02:00"),
        # The examples of 55013, 55607 and 31002 start, and are to be paid, on 1 November.
        (55013, "2026-10-30T09:00+01:00", "2026-10-30T15:00+01:00"),
        (55013, "2026-11-01T09:00+01:00", "2026-11-02T15:00+01:00"),
        (55607, "2026-10-30T09:00+01:00", "2026-10-30T15:00+01:00"),
        (31002, "2026-10-01T09:00+02:00", "2026-10-28T00:00+01:00"),
        # An answer needs none, and the rule of 55001 has a first day.
        (55002, "2026-12-23T10:00+01:00", None),
        (55001, "2025-06-05T10:00+02:00", None),
    ],
)
def test_when_the_answer_is_due(use_case, received, expected):
    assert due(use_case, received) == expected


def test_a_rule_for_electricity_says_nothing_of_gas():
    assert due(31002, "2026-10-01T09:00+02:00", GAS) is None


@pytest.mark.parametrize("stated", ["", "DTM+154:99991231:102'"])
def test_without_a_usable_day_of_the_anmeldung_nothing_is_guessed(stated):
    assert due(55010, "2026-11-02T06:00+01:00", {"DTM+154:20261101:102'": stated}) is None


def test_each_55010_counts_from_the_day_of_its_own_anmeldung():
    (vorgang,) = p55010.read(p55010.example())
    message = p55010.example()
    other = p55010.message(
        replace(vorgang, uet_der_lieferanmeldung_des_lfn=date(2026, 10, 2)),
        sender=message.sender_id,
        recipient=message.recipient_id,
    )
    message.vorgangs_identifikation += other.vorgangs_identifikation
    assert [answer_due(message, t, received=date(2026, 11, 2)) for t in message.transactions] == [
        at("2026-11-02T09:00+01:00"),
        at("2026-10-05T09:00+02:00"),
    ]


def test_a_time_without_a_zone_is_refused():
    with pytest.raises(ValueError, match="received: expected a date, or a datetime with a time"):
        due(55001, "2026-12-23T10:00")


@pytest.mark.parametrize(
    ("use_case", "start", "expected"),
    [
        ("55004", date(2025, 10, 7), date(2025, 10, 5)),
        ("55004", date(2025, 10, 5), date(2025, 10, 1)),
        (55001, date(2027, 1, 1), date(2026, 12, 29)),
        ("55001", datetime(2026, 4, 6, 22, tzinfo=UTC), date(2026, 4, 1)),
        ("55001", date(2025, 6, 7), None),
        ("55077", date(2027, 1, 1), None),
    ],
)
def test_the_last_day_to_send(use_case, start, expected):
    assert last_day_to_send(use_case, start) == expected


BROKEN = {"UNT+": "XYZ'UNT+"}
WRONG_ID = {"LOC+Z16+51234567895": "LOC+Z16+51234567890"}


@pytest.mark.parametrize(
    ("use_case", "changes", "now", "answers", "expected"),
    [
        (55001, {}, "2026-12-23T10:00+01:00", "APERAK", "2026-12-23T10:45+01:00"),
        (55001, WRONG_ID, "2026-12-25T23:50+01:00", "APERAK", "2026-12-26T00:35+01:00"),
        (55001, {}, "2026-10-24T10:00+02:00", "APERAK", "2026-10-25T12:00+01:00"),
        (55001, {}, "2027-03-27T10:00+01:00", "APERAK", "2027-03-28T12:00+02:00"),
        (55001, {}, "2027-03-28T01:30+01:00", "APERAK", "2027-03-28T03:15+02:00"),
        (31002, {}, "2026-12-23T10:00+01:00", "APERAK", "2026-12-28T12:00+01:00"),
        (55001, BROKEN, "2026-12-23T10:00+01:00", "CONTRL", "2026-12-23T10:15+01:00"),
        (55001, BROKEN, "2026-10-24T23:00+02:00", "CONTRL", "2026-10-25T04:00+01:00"),
        (44001, {}, "2026-12-23T10:00+01:00", "CONTRL", "2026-12-23T16:00+01:00"),
    ],
)
def test_when_contrl_and_aperak_are_due(use_case, changes, now, answers, expected):
    response = respond(file_of(use_case, changes), now=at(now).astimezone(ZoneInfo("CET")))
    assert " ".join(each.messages[0].message_type for each in response.answers) == answers
    assert response.due.isoformat(timespec="minutes") == expected
    assert pickle.loads(pickle.dumps(response)).due == response.due


def test_of_two_answers_the_earlier_deadline_counts():
    wrong = file_of(44001, {"BGM+E01": "BGM+E02"})
    response = respond(wrong, now=at("2026-12-23T10:00+01:00"))
    assert [each.messages[0].message_type for each in response.answers] == ["CONTRL", "APERAK"]
    assert response.due == at("2026-12-23T16:00+01:00")


def test_the_time_runs_from_the_arrival_and_nothing_is_due_for_a_contrl():
    now, received = at("2026-12-23T10:00+01:00"), at("2026-12-23T09:40+01:00")
    response = respond(file_of(44001), now=now, received=received)
    assert response.due == at("2026-12-23T15:40+01:00")
    assert respond(response.answers[0].to_bytes(), now=now).due is None
