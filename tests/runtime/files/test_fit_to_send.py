"""Nothing is written that a partner must reject, and what was read is written back."""

import copy
import dataclasses
import io
import pickle
import subprocess
import sys
from datetime import datetime, timedelta, timezone

import pytest

import edi_energy
from edi_energy import Interchange, LeapSecond, SerializeError
from edi_energy.mscons import v2_4b, v2_4c
from edi_energy.remadv import v2_9
from ediwire.dates import write_date
from support.message_files import (
    PARTIES,
    codes,
    file_of,
    interchange,
    message,
    mscons,
    remadv,
    respelled,
)

CET = timezone(timedelta(hours=1))
WITH_OFFSET = remadv("1012?+00", "1012?+01")


def refusal(candidate):
    with pytest.raises(SerializeError) as caught:
        candidate.to_bytes()
    return codes(caught.value.findings)


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("again", [copy.copy, pickled, lambda m: m.from_dict(m.to_dict())])
@pytest.mark.parametrize("time", ["00:00+01:00", "04:30+05:30"])
def test_an_offset_set_in_code_is_written_as_utc(again, time):
    avis = v2_9.Remadv.from_edifact(WITH_OFFSET)
    avis.dokumentendatum = datetime.fromisoformat(f"2027-02-01T{time}")
    assert "DTM+137:202701312300?+00:303'" in again(avis).to_edifact()


def test_a_leap_second_survives_the_way_to_utc():
    moment = LeapSecond(2017, 1, 1, 0, 59, 59, tzinfo=CET)
    assert write_date(moment, ("304",), True) == ("20161231235960+00", "304")


@pytest.mark.parametrize(
    "again", [copy.deepcopy, pickled, dataclasses.replace, lambda m: m.from_dict(m.to_dict())]
)
@pytest.mark.parametrize("stray", ["", "XYZ+1'"])
def test_an_offset_that_was_read_is_written_back(again, stray):
    text = WITH_OFFSET.replace("UNS", stray + "UNS")
    assert again(v2_9.Remadv.from_edifact(text, strict=False)).to_edifact() == WITH_OFFSET


def test_a_pickle_without_marks_keeps_the_offset_of_its_file():
    avis = v2_9.Remadv.from_edifact(WITH_OFFSET)
    avis.dokumentendatum = avis.dokumentendatum.replace(tzinfo=CET)
    assert pickled(avis).to_edifact() == WITH_OFFSET


def test_a_move_to_another_version_is_in_utc():
    old = v2_4b.Mscons.from_edifact(mscons().replace("2.4c", "2.4b").replace("50?+00", "50?+01"))
    assert "DTM+137:202402021150?+00" in v2_4c.Mscons.from_dict(old.to_dict()).to_edifact()


def orders(reference, use_case, kind, document="7"):
    body = (
        f"BGM+{document}+O1'DTM+137:202402021250?+00:303'IMD++{kind}'RFF+Z13:{use_case}'{PARTIES}"
        "UNS+S'"
    )
    return message(body, "ORDERS:D:09B:UN:1.3", reference)


def values(reference, use_case, document="7"):
    return mscons(reference, use_case=use_case).replace("BGM+Z48", f"BGM+{document}")


@pytest.mark.parametrize("characters", [":+.? '", "]^.\\ ~"])
@pytest.mark.parametrize(
    ("first", "second", "found"),
    [
        (values("1", "13018"), values("2", "13019"), "application (0026), found TL and EM"),
        (values("1", "13018"), values("2", "13018", "Z28"), "(BGM 1001), found 7 and Z28"),
        (values("1", "13008"), values("2", "13018"), "sector, found Gas and Strom"),
        (orders("1", "17102", "Z11"), orders("2", "17102", "Z12"), "7081), found Z11 and Z12"),
        (orders("1", "17102", "Z11"), orders("2", "17113", "Z11", "Z34"), "found 7 and Z34"),
    ],
    ids=["application", "document", "sector", "values", "orders"],
)
def test_mixed_content_is_a_warning_on_reading_and_refused_anew(first, second, found, characters):
    data = respelled(interchange(first, second), characters).encode()
    result = edi_energy.parse(data)
    (finding,) = result.findings
    assert (finding.severity, finding.code, finding.reference) == ("warning", "mixed-content", "2")
    assert finding.text.endswith(found)
    assert result.to_bytes() == data
    assert refusal(Interchange(messages=result.messages)) == ["mixed-content"]


@pytest.mark.parametrize(
    "pair",
    [
        (values("1", "13018"), values("2", "13025")),
        (values("1", "13018"), values("2", "13006")),
        (orders("1", "17004", "Z11"), orders("2", "17004", "Z12")),
        (orders("1", "17102", "Z11"), orders("2", "17102", "Z11")),
    ],
    ids=["one application", "cancellation", "no request for data", "one kind"],
)
def test_what_may_share_a_file(pair):
    result = edi_energy.parse(file_of(*pair))
    assert result.findings == []
    assert Interchange(messages=result.messages).to_bytes().count(b"UNH+") == 2


def read_from(reference, *, test):
    data = file_of(mscons(reference)).replace(b"++TL", b"++TL++++1" if test else b"++TL")
    return next(edi_energy.iter_messages(io.BytesIO(data)))


def is_test_file(candidate):
    return edi_energy.parse(candidate.to_bytes()).test


@pytest.mark.parametrize("kind", [list, iter])
@pytest.mark.parametrize("test", [False, True])
def test_the_test_flag_is_forwarded_unless_one_is_chosen(kind, test):
    same = [read_from("1", test=test), read_from("2", test=test)]
    assert is_test_file(Interchange(messages=kind(same))) is test
    assert is_test_file(Interchange(messages=kind(same), test=not test)) is not test

    mixed = [same[0], read_from("2", test=not test)]
    assert refusal(Interchange(messages=kind(mixed))) == ["mixed-test"]
    chosen = Interchange(messages=kind(mixed))
    chosen.test = test
    assert is_test_file(pickled(chosen) if kind is list else chosen) is test


def test_a_live_file_does_not_swallow_a_test_message():
    live = edi_energy.parse(file_of(mscons()))
    live.messages.append(read_from("2", test=True))
    assert refusal(live) == ["mixed-test"]


def test_the_commands_keep_flag_and_offset_and_replace_no_file(tmp_path):
    def command(*arguments, data):
        call = [sys.executable, "-m", "edi_energy", *arguments, "-"]
        return subprocess.run(call, input=data, capture_output=True)

    data = file_of(WITH_OFFSET, reference="AV/1").replace(b"AV/1'", b"AV/1++++++1'", 1)
    document = command("json", data=data).stdout
    deliver = ("edifact", "--out", str(tmp_path))
    assert command(*deliver, data=document).returncode == 0
    second = command(*deliver, data=document.replace(b"AV/1", b"AV-1"))
    assert (second.returncode, b"would replace" in second.stderr) == (2, True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [data]
