"""Past a limit, reading stops at once and says which; below it, memory stays bounded."""

import gzip
import io
import pickle
import tracemalloc

import pytest

import edi_energy
from edi_energy import Limits, ParseError, Unparsed
from support.message_files import Trickle, codes, file_of, mscons

FILE = file_of(mscons())
HEAD = FILE.partition(b"QTY")[0]


class Endless:
    def __init__(self, head, filler):
        self.rest, self.filler, self.given = head, filler, 0

    def read(self, size):
        self.rest += self.filler * (size // len(self.filler) + 1) * (len(self.rest) < size)
        piece, self.rest = self.rest[:size], self.rest[size:]
        self.given += size
        assert self.given < 5_000_000, "reading went on past the limit"
        return piece


@pytest.mark.parametrize(
    ("head", "filler", "named"),
    [
        (HEAD, b"x", "segment_length"),
        (HEAD, b"?'", "segment_length"),
        (b"UNB+", b"x", "segment_length"),
        (HEAD, b"QTY+220:1'", "message_size"),
        (file_of(mscons()), b"x", "segment_length"),
        (b"", b"x", "plain text"),
    ],
    ids=["segment", "released terminators", "UNB", "message", "after UNZ", "no EDIFACT"],
)
def test_endless_input_is_refused(head, filler, named):
    limits = Limits(message_size=1_000_000)
    with pytest.raises(ParseError, match=named):
        edi_energy.read(Endless(head, filler), limits=limits)
    with pytest.raises(ParseError, match=named):
        list(edi_energy.iter_messages(Endless(head, filler), limits=limits))


@pytest.mark.parametrize(
    "values", ["QTY+220:1'" * 30_000, f"QTY+220:{'1' * 300_000}'"], ids=["message", "segment"]
)
def test_a_message_past_a_limit_does_not_cost_the_others(values):
    data = file_of(mscons("1"), mscons("2", values=values), mscons("3"))
    result = edi_energy.parse(data, strict=False, limits=Limits(message_size=200_000))
    assert [isinstance(message, Unparsed) for message in result.messages] == [False, True, False]
    assert [(f.code, f.reference) for f in result.findings] == [("limit-exceeded", "2")]


def test_the_limits_are_exact():
    data = file_of(mscons(location="1" * 35), una="")
    size, longest = len(mscons(location="1" * 35)), data.index(b"'")
    packed = gzip.compress(data)
    edi_energy.parse(
        packed, limits=Limits(segment_length=longest, message_size=size, unpacked_size=len(data))
    )
    for name, value in (
        ("segment_length", longest),
        ("message_size", size),
        ("unpacked_size", len(data)),
    ):
        with pytest.raises(ParseError, match=f"Limits.{name}"):
            edi_energy.parse(packed, limits=Limits(**{name: value - 1}))


@pytest.mark.parametrize("size", [10, 300_000, 600_000])
def test_gzip_past_its_limit_is_one_finding(size):
    data = gzip.compress(file_of(*(mscons(str(n)) + " " * 5000 for n in range(200))))
    result = edi_energy.parse(data, strict=False, limits=Limits(unpacked_size=size))
    assert codes(result.findings) == ["limit-exceeded"]


def test_gzip_past_its_limit_inside_a_message_is_one_finding():
    data = gzip.compress(file_of(mscons(values="QTY+220:1'" * 60_000)))
    result = edi_energy.parse(data, strict=False, limits=Limits(unpacked_size=300_000))
    assert [(f.code, f.reference) for f in result.findings] == [("limit-exceeded", "1")]


def test_findings_are_capped():
    data = file_of(*(mscons(str(n), values="QTY+220:x'") for n in range(20)))
    with pytest.raises(ParseError) as caught:
        edi_energy.parse(data, limits=Limits(findings=5))
    assert codes(caught.value.findings) == ["invalid-number"] * 5 + ["too-many-findings"]
    lenient = edi_energy.parse(data, strict=False, limits=Limits(findings=5))
    assert [len(message.findings) for message in lenient.messages] == [1] * 20


def test_many_warnings_neither_raise_nor_hide_an_error():
    commas = [mscons(str(n), values="QTY+220:1,5'") for n in range(9)]
    limits = Limits(findings=3)
    assert len(edi_energy.parse(file_of(*commas, una=""), limits=limits).messages) == 9
    with pytest.raises(ParseError, match="expected a number"):
        edi_energy.parse(file_of(*commas, mscons("X", values="QTY+220:x'"), una=""), limits=limits)


def test_a_limit_must_be_positive():
    with pytest.raises(ValueError, match="findings"):
        Limits(findings=0)


def test_streaming_reads_only_as_far_as_it_must():
    stream = Trickle(file_of(*(mscons(str(n)) for n in range(3000))), 4096)
    assert next(edi_energy.iter_messages(stream)).reference == "0"
    assert stream.at < len(stream.data) / 10


def test_streaming_holds_a_fraction_of_the_file():
    data = file_of(*(mscons(str(n)) + " " * 20_000 for n in range(500)))
    file = io.BytesIO(gzip.compress(data, 1))
    edi_energy.parse(file_of(mscons()))
    tracemalloc.start()
    try:
        assert sum(1 for _ in edi_energy.iter_messages(file)) == 500
        assert tracemalloc.get_traced_memory()[1] < len(data) / 4
    finally:
        tracemalloc.stop()


UNB = HEAD.partition(b"UNH")[0]
BOMBS = {
    "segments": (HEAD, b"'", "segments"),
    "segments outside a message": (UNB, b"'", "segments"),
    "elements": (HEAD, b"QTY" + b"+" * 60_000 + b"'", "separators"),
    "elements with values": (HEAD, b"QTY" + b"+1" * 30_000 + b"'", "separators"),
    "elements in short segments": (HEAD, b"QTY" + b"+" * 30 + b"'", "separators"),
    "components": (HEAD, b"QTY+" + b":" * 60_000 + b"'", "separators"),
    "release characters": (HEAD, b"QTY+" + b"??" * 30_000 + b"'", "separators"),
    "released terminators": (HEAD, b"QTY+" + b"?'" * 30_000 + b"' ", "separators"),
    "messages": (UNB, b"UNH+12+MSCONS:D:04B:UN:9.9z'UNT+2+12'", "fragments"),
    "headers": (UNB, b"UNH'", "fragments"),
    "interchanges": (UNB, b"UNB+'UNZ'", "fragments"),
}


@pytest.mark.parametrize(("head", "filler", "name"), BOMBS.values(), ids=BOMBS)
def test_a_small_file_of_countless_parts_is_refused_everywhere(head, filler, name):
    data = gzip.compress(head + filler * (1_200_000 // len(filler)) + b"'UNT+9+1'UNZ+1+REF1'", 1)
    for findings in (
        edi_energy.parse(data, strict=False).findings,
        edi_energy.respond(data).rejected[-1].findings,
    ):
        assert any(f"Limits.{name}" in finding.text for finding in findings)
    with pytest.raises(ParseError, match=f"Limits.{name}"):
        edi_energy.anonymise(data)
    for read in (edi_energy.meter_table, type(edi_energy.parse(FILE).messages[0]).from_edifact):
        with pytest.raises(ParseError) as caught:
            read(data)
        assert name == "fragments" or "limit-exceeded" in codes(caught.value.findings)


def test_ten_million_segments_are_not_held_and_do_not_cost_the_next_message():
    data = gzip.compress(file_of(mscons("1", values="'" * 10_000_000), mscons("2")), 1)
    edi_energy.parse(FILE)
    tracemalloc.start()
    result = edi_energy.parse(data, strict=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert [(f.code, f.reference) for f in result.findings] == [("limit-exceeded", "1")]
    assert not isinstance(result.messages[1], Unparsed)
    assert peak < 8_000_000


def test_segments_and_messages_are_counted_exactly():
    data = file_of(mscons("1?'"), mscons("2?'"))
    counts = {"segments": mscons().count("'"), "messages": 2}
    assert len(list(edi_energy.iter_messages(io.BytesIO(data * 2), limits=Limits(**counts)))) == 4
    for name, count in counts.items():
        with pytest.raises(ParseError, match=f"Limits.{name}"):
            edi_energy.parse(data, limits=Limits(**{name: count - 1}))


def test_valid_files_use_up_no_separators_and_no_fragments():
    limits = Limits(separators=1, fragments=3)
    assert len(list(edi_energy.iter_messages(io.BytesIO(FILE * 50), limits=limits))) == 50


def test_a_pickle_with_fewer_fields_gets_the_defaults():
    limits = Limits.__new__(Limits)
    limits.__setstate__([1, 2, 3, 4])
    assert limits == Limits(segment_length=1, message_size=2, unpacked_size=3, findings=4)
    assert pickle.loads(pickle.dumps(Limits(segments=5))) == Limits(segments=5)
