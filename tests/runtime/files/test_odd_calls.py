"""Unusual values and calls get a clear refusal or the right result."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta, timezone

import pytest

import edi_energy
from ediwire.fast import once
from support.message_files import codes, interchange, remadv


def refusal(**envelope):
    messages = edi_energy.parse(interchange(remadv())).messages
    result = edi_energy.Interchange(messages=messages, **envelope)
    assert result.file_name.startswith("REMADV_")
    with pytest.raises(edi_energy.SerializeError) as error:
        result.to_bytes()
    return [(finding.code, finding.path) for finding in error.value.findings]


@pytest.mark.parametrize("tag", ["UNB", "UNZ"])
@pytest.mark.parametrize("addition", [":1", "-x", " "])
def test_an_envelope_tag_with_an_addition(tag, addition):
    text = interchange(remadv()).replace(f"{tag}+", f"{tag}{addition}+")
    findings = edi_energy.parse(text, strict=False).findings
    assert (codes(findings), findings[0].tag) == (["too-many-elements"], tag)


@pytest.mark.parametrize("odd", [{"terminator": "\r"}, {"element": "\n"}, {"release": "\r"}])
def test_no_file_is_written_with_separators_that_reading_removes(odd):
    assert refusal(syntax=edi_energy.Syntax(**odd)) == [("invalid-service-character", "syntax")]


def test_a_creation_time_that_unb_cannot_hold():
    first_day = datetime(1, 1, 1, tzinfo=timezone(timedelta(hours=5)))
    assert refusal(created=first_day) == [("invalid-date", "created")]
    assert refusal(created="2024-01-01") == [("wrong-type", "created")]


def test_the_base_class_says_where_the_classes_are():
    for call, data in ((edi_energy.Message.from_dict, {}), (edi_energy.Message.from_edifact, "")):
        with pytest.raises(TypeError, match="message_class"):
            call(data)


def test_what_is_computed_from_a_leap_second_is_none():
    leap = edi_energy.LeapSecond(2016, 12, 31, 23, 59, 59, tzinfo=UTC)
    hour = timedelta(hours=1)
    assert {type(moment) for moment in (leap + hour, hour + leap, leap - hour)} == {datetime}
    assert leap + hour - leap == hour


def test_threads_that_build_a_layout_at_once_get_the_same():
    together = threading.Barrier(4, timeout=60)

    @once
    def layout():
        together.wait()
        return object()

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda _: layout(), range(4)))) == 1
