"""Files as they arrive give the same objects as the clean file."""

import codecs
import gzip
import io
import pickle
import random
from decimal import Decimal

import pytest

import edi_energy
from edi_energy.mscons import v2_4c
from edi_energy.remadv import v2_9
from ediwire._files.framing import Framer
from ediwire.limits import DEFAULT_LIMITS
from support.message_files import (
    UNA,
    Trickle,
    aperak,
    codes,
    file_of,
    interchange,
    mscons,
    remadv,
    respelled,
)

# Released characters, and words that look like service segments, inside a value.
TRICKY = "O?' UNT?+1?'UNH?+ a?:b????"
TEXT = interchange(remadv("Jürgen Weiß", f"Jürgen {TRICKY}"))
DATA = TEXT.encode("latin-1")


def on_lines(separator):
    """The sample with `separator` after every terminator."""
    return TEXT.replace("?'", "\0").replace("'", "'" + separator).replace("\0", "?'")


def wrapped(text, width, separator="\r\n"):
    return separator.join(text[at : at + width] for at in range(0, len(text), width))


def values(data):
    return [row.value for row in edi_energy.meter_values(edi_energy.parse(data))]


@pytest.fixture(scope="module")
def clean():
    result = edi_energy.parse(DATA)
    assert "Jürgen O' UNT+1'UNH+ a:b??" in str(result.messages[0].to_dict())
    assert result.findings == []
    return result


SAME = {
    "lf": on_lines("\n"),
    "crlf": on_lines("\r\n"),
    "cr": on_lines("\r"),
    "blank lines": "\n\n" + on_lines("\r\n\r\n"),
    "indented": "  " + on_lines("\n  \t"),
    "trailing spaces": on_lines("   \n"),
    "spaces only": on_lines(" "),
    "ctrl-z": TEXT + "\r\n\x1a",
    "ctrl-z everywhere": "\x1a" + on_lines("\x1a"),
    "zero padding": TEXT + "\0" * 5000,
    "no una": TEXT.removeprefix(UNA),
    "other separators": respelled(TEXT, "^|.\\ ~"),
    "swapped separators": respelled(TEXT, "+:.' ?"),
    "separators of regular expressions": respelled(TEXT, "*(.[ ]"),
    "control separators": respelled(TEXT, "\x1f\x1d.? \x1c"),
    "line feed as terminator": respelled(TEXT, ":+.? \n"),
    "crlf as terminator": respelled(TEXT, ":+.? \n").replace("\n", "\r\n"),
    "other separators on lines": respelled(TEXT, "^|.\\ ~").replace("~", "~\n  "),
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_spelling_does_not_matter(text, clean):
    for data in (text, text.encode("latin-1")):
        result = edi_energy.parse(data)
        assert (result, result.findings) == (clean, [])


def test_wrapping_at_any_width(clean):
    for width in range(1, 133):
        assert edi_energy.parse(wrapped(TEXT, width)) == clean, width


PACKED = {
    "gzip": gzip.compress(DATA),
    "gzip members": gzip.compress(DATA[:100]) + gzip.compress(DATA[100:]) + b"\0" * 50,
    "utf-8 mark on latin-1": codecs.BOM_UTF8 + DATA,
    "utf-16-le": codecs.BOM_UTF16_LE + TEXT.encode("utf-16-le"),
    "utf-16-be": codecs.BOM_UTF16_BE + on_lines("\r\n").encode("utf-16-be"),
    "utf-16 without mark": TEXT.encode("utf-16-le"),
    "utf-32": TEXT.encode("utf-32"),
    "gzip of utf-16": gzip.compress(TEXT.encode("utf-16")),
}


@pytest.mark.parametrize("data", PACKED.values(), ids=PACKED)
def test_packing_does_not_matter(data, clean, tmp_path):
    path = tmp_path / "any.name"
    path.write_bytes(data)
    for file in (path, str(path), io.BytesIO(data), Trickle(data, 1)):
        result = edi_energy.read(file)
        assert (result, result.findings) == (clean, [])


def test_a_mark_left_in_text(clean):
    assert edi_energy.parse("\ufeff" + TEXT) == clean


@pytest.mark.parametrize(
    "data",
    [TEXT.encode(), TEXT.encode("utf-8-sig"), wrapped(TEXT.encode().decode("latin-1"), 1)],
    ids=["plain", "with mark", "wrapped inside characters"],
)
def test_utf8_is_read_with_a_warning_and_written_as_latin_1(data, clean):
    result = edi_energy.parse(data if isinstance(data, bytes) else data.encode("latin-1"))
    assert result == clean
    assert [(f.severity, f.code) for f in result.findings] == [("warning", "mislabelled-encoding")]
    assert result.to_bytes() == DATA


def test_utf8_beside_latin_1_in_one_value():
    result = edi_energy.parse(file_of(remadv("Jürgen Weiß", "J\xc3\xbcrgen Weiß")))
    assert result.to_bytes() == file_of(remadv())
    assert codes(result.findings) == ["mislabelled-encoding"]


def test_latin_1_that_happens_to_be_valid_utf8_stays():
    data = file_of(remadv("Jürgen Weiß", "Weiß«"))
    result = edi_energy.parse(data)
    assert (result.to_bytes(), result.findings) == (data, [])


def test_utf8_beyond_latin_1_is_named():
    with pytest.raises(edi_energy.ParseError, match="'Ł'"):
        edi_energy.parse(interchange(remadv("Jürgen", "Łukasz")).encode())


@pytest.mark.parametrize(
    "line", ["Export vom 1.2.2024", "UNABHÄNGIGE Kopie, UNBEKANNT", "[12:00] it's here", "<a>"]
)
@pytest.mark.parametrize("text", [TEXT, TEXT.removeprefix(UNA), SAME["other separators"]])
def test_a_line_before_the_interchange_is_a_warning(line, text, clean):
    result = edi_energy.parse(f"{line}\r\n{text}")
    assert result == clean
    assert [(f.severity, f.code, f.raw) for f in result.findings] == [
        ("warning", "surrounding-text", line)
    ]


def test_a_line_after_the_interchange_is_a_warning(clean):
    result = edi_energy.parse(TEXT + "\n-- \nEnde")
    assert (result, codes(result.findings)) == (clean, ["surrounding-text"])


def test_a_declared_comma_is_read_and_written_back():
    data = file_of(mscons(values="QTY+220:1,50'"), una="UNA:+,? '")
    assert [str(value) for value in values(data)] == ["1.50"]
    result = edi_energy.parse(data)
    assert (result.to_bytes(), result.findings) == (data, [])


def test_an_undeclared_comma_is_a_warning():
    data = file_of(mscons(values="QTY+220:7,25'"), una="")
    assert values(data) == [Decimal("7.25")]
    assert [f.severity for f in edi_energy.parse(data).findings] == ["warning"]


@pytest.mark.parametrize("name", ["no una", "other separators", "swapped separators"])
def test_separators_are_written_back(name):
    data = SAME[name].encode("latin-1")
    assert edi_energy.parse(data).to_bytes() == data


def test_several_aperak_share_a_file_and_are_written_back():
    data = file_of(aperak("1"), aperak("2"), aperak("3"))
    result = edi_energy.parse(data)
    assert [message.reference for message in result.messages] == ["1", "2", "3"]
    assert result.findings == []
    assert result.to_bytes() == data


def test_several_remadv_are_read_with_a_warning_and_written_back():
    data = file_of(remadv(), remadv().replace("UNH+1", "UNH+2").replace("UNT+16+1", "UNT+16+2"))
    result = edi_energy.parse(data)
    assert [(f.severity, f.code) for f in result.findings] == [("warning", "several-messages")]
    assert result.to_bytes() == data


def test_from_edifact_reads_a_message_however_it_is_framed():
    expected = edi_energy.parse(interchange(remadv())).messages[0]
    bare = remadv()
    for text in (bare, UNA + bare, bare.replace("'", "'\n  "), interchange(bare)):
        assert v2_9.Remadv.from_edifact(text) == expected
    assert v2_9.Remadv.from_edifact(bare).envelope is None


def test_from_edifact_takes_exactly_one_message_of_its_class():
    with pytest.raises(edi_energy.ParseError, match="expected one message, found 2"):
        v2_4c.Mscons.from_edifact(mscons("1") + mscons("2"))
    with pytest.raises(edi_energy.ParseError, match=r"expected REMADV 2\.9, found MSCONS 2\.4c"):
        v2_9.Remadv.from_edifact(mscons())
    for text in (mscons(), "", remadv()[:-3], remadv() * 2):
        result = v2_9.Remadv.from_edifact(text, strict=False)
        assert isinstance(result, edi_energy.Unparsed)
        assert (result.raw, len(result.findings)) == (text, 1)


def test_any_run_of_released_characters_survives():
    generator = random.Random(4)
    for _ in range(300):
        value = "".join(generator.choices(["+", ":", "'", "?", " x", "UNT"], k=8))
        released = "".join("?" * (c in "+:'?") + c for c in value)
        text = interchange(remadv("AVIS-7", f"A{released}"))
        result = edi_energy.parse(text.replace("'DTM", "'\n DTM"))
        assert result.messages[0].document_number == f"A{value}"
        assert result.to_bytes() == text.encode("latin-1")


@pytest.mark.parametrize("size", [1, 2, 3, 7, 64, 999])
def test_frames_do_not_depend_on_where_the_pieces_end(size):
    text = "Title\n" + (on_lines("\n ") + SAME["other separators"] + TEXT.removeprefix(UNA)) * 3
    pieces = (text[at : at + size] for at in range(0, len(text), size))
    whole = list(Framer(iter([text]), DEFAULT_LIMITS))
    assert [frame[0] for frame in whole].count("message") == 9
    assert list(Framer(pieces, DEFAULT_LIMITS)) == whole


def test_the_search_for_the_end_of_a_long_message_goes_on_in_each_piece():
    long = "UNH+1+X'" + "FTX+UNT?'UNT+UNH'" * 200 + "UNT+202+1'"
    text = long + long.removesuffix("UNT+202+1'") + long
    whole = list(Framer(iter([text]), DEFAULT_LIMITS))
    assert [len(frame[1]) for frame in whole] == [len(long), len(long) - 10, len(long)]
    for cut in (*range(len(long) - 20, len(long) + 5), *range(2 * len(long) - 20, 2 * len(long))):
        for first in (cut, cut - 1500):
            assert list(Framer(iter([text[:first], text[first:]]), DEFAULT_LIMITS)) == whole


def test_what_was_read_pickles(clean):
    copy = pickle.loads(pickle.dumps(clean))
    assert (copy, copy.to_bytes()) == (clean, DATA)
    assert copy.messages[0].envelope == clean.envelope
    assert pickle.loads(pickle.dumps(edi_energy.parse))(DATA) == clean
    with pytest.raises(edi_energy.ParseError) as caught:
        edi_energy.parse(b"")
    assert pickle.loads(pickle.dumps(caught.value)).findings == caught.value.findings


@pytest.mark.parametrize(
    ("call", "hint"),
    [
        (lambda: edi_energy.read(DATA), r"use parse\(\)"),
        (lambda: edi_energy.read(TEXT), r"use parse\(\)"),
        (lambda: edi_energy.read(io.StringIO(TEXT)), "mode 'rb'"),
        (lambda: edi_energy.parse(io.BytesIO(DATA)), r"use read\(\)"),
        (lambda: edi_energy.parse(DATA, expect=v2_9), "a message class"),
    ],
)
def test_a_wrong_call_says_what_to_do(call, hint):
    with pytest.raises(TypeError, match=hint):
        call()


@pytest.mark.parametrize("name", ["CAFÉ®", "Ñ°", "é«»", "Â® É®"])
def test_our_own_latin_1_comes_back_and_is_acknowledged(name):
    written = edi_energy.parse(interchange(remadv("Jürgen Weiß", name))).to_bytes()
    result = edi_energy.parse(written)
    assert (result.to_bytes(), result.findings) == (written, [])
    assert edi_energy.contrl_for(written, exact=True).findings == []


def test_valid_latin_1_is_never_rejected_for_looking_like_utf8():
    assert edi_energy.contrl_for(file_of(remadv("Jürgen Weiß", "Ã¼ É®"))).findings == []


def test_a_byte_order_mark_settles_that_it_is_utf8():
    with pytest.raises(edi_energy.ParseError, match="'š'"):
        edi_energy.parse(interchange(remadv("Jürgen Weiß", "Miloš")).encode("utf-8-sig"))


def test_utf8_declared_as_unoy_is_one_error(clean):
    result = edi_energy.parse(TEXT.replace("UNOC", "UNOY").encode(), strict=False)
    assert codes(result.findings) == ["unsupported-syntax"]
    assert result.messages == clean.messages


@pytest.mark.parametrize("gap", ["", "\r\n", " \n"])
@pytest.mark.parametrize(("start", "tag"), [("UNH+1", "UNB"), ("UNH+2", "UNT"), ("UNZ", "UNT")])
def test_a_service_segment_without_its_terminator_is_one_finding(start, tag, gap):
    data = file_of(mscons("1"), mscons("2")).replace(f"'{start}".encode(), (gap + start).encode())
    for each in (data, edi_energy.anonymise(data)):
        result = edi_energy.parse(each, strict=False)
        assert [(f.code, f.tag) for f in result.findings] == [("missing-terminator", tag)]
        assert (result.reference, len(result.messages)) == ("REF1", 2)
    assert codes(edi_energy.contrl_for(data).findings) == ["missing-terminator"]


@pytest.mark.parametrize("reference", ["UNH", "AUNZ", "UNT"])
def test_a_reference_may_end_like_a_tag(reference):
    assert edi_energy.parse(file_of(mscons(reference), reference=reference)).findings == []
