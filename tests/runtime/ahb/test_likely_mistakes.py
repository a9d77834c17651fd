"""The sender's findings on values that no cell of a handbook tests, and on a series' periods."""

import warnings
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from edi_energy import SerializeError, fv2610
from support.shortcuts import assert_as_plain

PARTIES = {"sender": "9900000000011", "recipient": "9900000000029"}


def changed(use_case, *replacements):
    message = getattr(fv2610, f"p{use_case}").example()
    text = message.to_edifact()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return type(message).from_edifact(text)


def found(message, incoming=False):
    findings = message.check_ahb(incoming=incoming)
    return [each for each in findings if each.severity != "undecided"]


@pytest.mark.parametrize(
    ("use_case", "old", "new", "code", "path"),
    [
        (55001, "12345+DE", "12345+XX", "unknown-country", ".land"),
        (55001, "12345+DE", "12345+de", "unknown-country", ".land"),
        (55001, "MS+9900000000011", "MS+9900000000012", "check-digit", "absender.mp_id"),
        (55001, "MR+9900000000029", "MR+9900000000011", "same-parties", "empfaenger.mp_id"),
        (37000, "DE36000000000000000000", "DE37000000000000000000", "check-digit", "iban"),
    ],
)
def test_the_sender_alone_is_warned(use_case, old, new, code, path):
    message = changed(use_case, (old, new))
    findings = found(message)
    assert {(each.severity, each.code) for each in findings} == {("warning", code)}
    assert findings[0].path.endswith(path) and new.rpartition("+")[2] in findings[0].text
    assert found(message, incoming=True) == []
    assert_as_plain(message, incoming=False)


def test_message_logs_a_warning_and_still_writes(caplog):
    (vorgang,) = fv2610.p55001.read(fv2610.p55001.example())
    assert caplog.records == []
    vorgang.korrespondenzanschrift_des_kunden_des_lieferanten[0].land = "XX"
    with warnings.catch_warnings(action="error"):
        assert "+XX'" in fv2610.p55001.message(vorgang, **PARTIES).to_edifact()
    (record,) = caplog.records
    assert (record.name, record.levelname) == ("edi_energy", "WARNING")
    assert record.finding.code == "unknown-country"
    assert record.getMessage().count("vorgaenge[0].korrespondenzanschrift") == 1


@pytest.mark.parametrize("obis", ["banana", "1-b?:1.8.e", "1.8.0"])
def test_what_is_no_obis_code_is_refused_in_writing(obis):
    message = changed(13017, ("1-1?:1.8.0", obis))
    with pytest.raises(SerializeError) as caught:
        fv2610.p13017.message(*fv2610.p13017.read(message), **PARTIES)
    (error,) = caught.value.findings
    assert error.code == "obis-format" and error.path.endswith("produktidentifikation")


def series(use_case, minutes, count, shift=0):
    """The example, with so many values of that length."""
    module = getattr(fv2610, f"p{use_case}")
    (vorgang,) = module.read(module.example())
    location = vorgang.liefer_bzw_bezugsort
    values = location.positionsdaten[0].mengen_und_statusangaben
    start = values[0].beginn_messperiode.timestamp() + 60 * shift
    times = [datetime.fromtimestamp(start + 60 * minutes * n, UTC) for n in range(count + 1)]
    values[:] = [
        replace(values[0], beginn_messperiode=times[n], ende_messperiode=times[n + 1])
        for n in range(count)
    ]
    for name in location.__dataclass_fields__:
        if name.startswith(("beginn", "ende")):
            setattr(location, name, times[0 if name.startswith("beginn") else -1])
    parties = {role: getattr(module.example(), f"{role}_id") for role in PARTIES}
    return module.message(vorgang, **parties)


@pytest.mark.parametrize(
    ("arguments", "text", "index"),
    [
        ((13025, 60, 3), "every 15 minutes", 0),
        ((13025, 15, 3, 7), "T22:07", 0),
        ((13008, 15, 4), "every 60 minutes", 0),
        ((13003, 15, 3 * 96), "found 3; send a message for each", 287),
        ((13003, 15, 95), "23:45 German time", 94),
        ((13020, 15, 96, 60), "01:00 German time", 0),
    ],
)
def test_periods_that_the_handbook_forbids_are_refused_in_writing(arguments, text, index):
    with pytest.raises(SerializeError) as caught:
        series(*arguments)
    (error,) = caught.value.findings
    assert error.code == "series-step" and text in error.text
    assert error.path.endswith(f"mengen_und_statusangaben[{index}]")


@pytest.mark.parametrize(
    "arguments",
    [(13025, 15, 5, 30), (13008, 60, 2), (13007, 1440, 1), (13003, 15, 92, -125 * 1440 + 60)],
)
def test_lawful_periods_are_written(arguments):
    """The last is 29 March 2026, a day of 23 hours."""
    assert found(series(*arguments)) == []


def test_a_receiver_accepts_other_periods():
    message = changed(13025, ("202607312215", "202607312210"))
    assert [each.code for each in found(message)] == ["series-step"]
    assert found(message, incoming=True) == []
    assert_as_plain(message, incoming=False)
