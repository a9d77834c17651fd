"""Each mistake gives one finding, at its place."""

import gzip
import io
import zipfile
from decimal import Decimal

import pytest

import edi_energy
from edi_energy import ParseError, Unparsed
from edi_energy.mscons import v2_4b, v2_4c
from edi_energy.remadv import v2_9
from support.message_files import (
    RECIPIENT,
    SENDER,
    UNA,
    aperak,
    codes,
    file_of,
    interchange,
    mscons,
    remadv,
    respelled,
)

GOOD = interchange(remadv())


def only_finding(data):
    """The one finding, which strict and lenient reading and streaming must agree on."""
    data = data.encode("latin-1") if isinstance(data, str) else data
    with pytest.raises(ParseError) as caught:
        edi_energy.parse(data)
    (finding,) = caught.value.findings
    assert finding.severity == "error"
    assert edi_energy.parse(data, strict=False).findings == [finding]
    streamed = edi_energy.iter_messages(io.BytesIO(data), strict=False)
    assert [f for item in streamed for f in item.findings] == [finding]
    with pytest.raises(ParseError) as caught:
        list(edi_energy.iter_messages(io.BytesIO(data)))
    assert caught.value.findings == [finding]
    return finding


def place(finding):
    return finding.code, finding.segment, finding.tag, finding.element, finding.component


@pytest.mark.parametrize("time", ["202413010000", "202402300000", "202302290000", "202401012400"])
def test_an_impossible_date(time):
    finding = only_finding(interchange(remadv("202303281012", time)))
    assert place(finding) == ("invalid-date", 3, "DTM", 1, 2)
    assert (finding.reference, finding.raw) == ("1", f"DTM+137:{time}?+00:303")


def test_bgm_left_out():
    finding = only_finding(interchange(remadv("BGM+481+AVIS-7'", "")))
    assert place(finding) == ("missing-segment", 1, "BGM", None, None)
    assert "BGM (Beginn der Nachricht)" in finding.text


def test_a_wrong_code_lists_the_right_ones():
    finding = only_finding(interchange(remadv("BGM+481", "BGM+QQQ")))
    assert place(finding) == ("invalid-code", 2, "BGM", 1, 1)
    assert all(code in finding.text for code in ("QQQ", "239", "481"))


@pytest.mark.parametrize(
    "number", ["1e3", "NaN", "Infinity", "1_000", "?+5", "1.000,5", " 5", "5.", "--5", "²"]
)
def test_what_is_no_edifact_number(number):
    finding = only_finding(interchange(mscons(values=f"QTY+220:{number}'")))
    assert place(finding) == ("invalid-number", 12, "QTY", 1, 2)


def test_sign_and_mark_do_not_count_towards_the_length():
    longest = "-" + "1" * 33 + ".45"
    result = edi_energy.parse(interchange(mscons(values=f"QTY+220:{longest}'")))
    assert next(edi_energy.meter_values(result)).value == Decimal(longest)
    finding = only_finding(interchange(mscons(values=f"QTY+220:{'1' * 36}'")))
    assert place(finding) == ("too-long", 12, "QTY", 1, 2)


def test_six_com_are_an_error_and_all_kept():
    numbers = "".join(f"COM+030{n}:TE'" for n in range(6))
    text = interchange(remadv("COM+edi@example.org:EM'", numbers))
    assert place(only_finding(text)) == ("too-many-segments", 12, "COM", None, None)
    (message,) = edi_energy.parse(text, strict=False).messages
    assert all(f"030{n}" in str(message.to_dict()) for n in range(6))


@pytest.mark.parametrize("segment", ["IMD", "XYZ+1", "", "RFF", "+", "unh+1"])
def test_a_segment_that_does_not_belong(segment):
    finding = only_finding(interchange(remadv("CUX", f"{segment}'CUX")))
    assert (finding.segment, finding.raw) == (9, segment)


@pytest.mark.parametrize(
    ("old", "new", "expected", "words"),
    [
        ("UNT+16", "UNT+2", ("count-mismatch", 16, "UNT", 1, None), ["2", "16"]),
        ("UNT+16+1", "UNT+16+9", ("reference-mismatch", 16, "UNT", 2, None), ["'1'", "'9'"]),
        ("UNT+16+1'", "", ("missing-segment", 15, "UNT", None, None), ["UNT"]),
        ("UNT+16+1'", "UNT+16+1'" * 2, ("unexpected-segment", None, "UNT", None, None), []),
        ("UNH+1+REMADV:D:05A:UN:2.9'", "", ("missing-segment", 1, "UNH", None, None), ["UNH"]),
        ("+REMADV:D:05A:UN:2.9", "", ("missing-element", 1, "UNH", 2, None), []),
        ("REMADV:D:05A", "REMADV:D:96A", ("invalid-code", 1, "UNH", 2, 3), ["05A", "96A"]),
        ("UN:2.9", "UN:2.9z", ("unknown-version", 1, "UNH", 2, 5), ["for 2.9", "miggen build"]),
        ("REMADV", "DESADV", ("unknown-type", 1, "UNH", 2, 1), ["MSCONS", "miggen build"]),
        ("UNZ+1", "UNZ+2", ("count-mismatch", None, "UNZ", 1, None), ["says 2", "counted 1"]),
        ("UNZ+1", "UNZ+x", ("invalid-number", None, "UNZ", 1, None), ["'x'"]),
        ("UNZ+1+REF1", "UNZ+1+R2", ("reference-mismatch", None, "UNZ", 2, None), ["REF1", "R2"]),
        ("UNZ+1+REF1", "UNZ+1", ("missing-element", None, "UNZ", 2, None), ["0020"]),
        ("UNZ+1+REF1'", "UNZ+1+REF1'" * 2, ("unexpected-segment", None, None, None, None), []),
        ("UNZ", "FTX+AAO'UNZ", ("unexpected-segment", None, "FTX", None, None), ["FTX+AAO"]),
        ("UNOC:3", "UNOA:2", ("unsupported-syntax", None, "UNB", 1, 1), ["UNOC", "UNOA"]),
        ("UNOC:3", "UNOC:4", ("unsupported-syntax", None, "UNB", 1, 2), ["3", "4"]),
        (":500+", ":ZZZ+", ("invalid-code", None, "UNB", 2, 2), ["14 or 500 or 502"]),
        (":500+", ":500:A+", ("unused-element", None, "UNB", 2, 3), ["'A'"]),
        (":500+", ":500::B+", ("too-many-elements", None, "UNB", 2, 4), []),
        (f"+{RECIPIENT}:14+", "++", ("missing-element", None, "UNB", 3, None), ["0010"]),
        ("240202:", "241302:", ("invalid-date", None, "UNB", 4, 1), ["241302"]),
        (":1250", ":2460", ("invalid-date", None, "UNB", 4, 2), ["2460"]),
        ("REF1", "R" * 15, ("too-long", None, "UNB", 5, None), ["14", "15"]),
        ("REF1", "R\x01", ("invalid-character", None, "UNB", 5, None), []),
        ("1250+REF1", "1250+REF1++++++2", ("invalid-code", None, "UNB", 11, None), []),
        ("1250+REF1", "1250+REF1+++++++1", ("too-many-elements", None, "UNB", 12, None), []),
        (UNA, "UNA:+.: '", ("invalid-service-character", None, "UNA", None, None), ["different"]),
        (UNA, "UNA:+;? '", ("invalid-service-character", None, "UNA", None, None), ["decimal"]),
        (UNA, "UNA:+.?'", ("invalid-service-character", None, "UNA", None, None), ["six"]),
        (UNA, UNA * 2, ("unexpected-segment", None, "UNA", None, None), []),
        (remadv() + "UNZ+1", "UNZ+0", ("empty-interchange", None, "UNZ", None, None), []),
    ],
)
def test_service_segments(old, new, expected, words):
    assert old in GOOD
    finding = only_finding(GOOD.replace(old, new))
    assert place(finding) == expected
    assert [word for word in words if word not in finding.text] == []


@pytest.mark.parametrize("tag", ["UNB", "UNH"])
def test_a_doubled_header(tag):
    start = GOOD.index(tag)
    segment = GOOD[start : GOOD.index("'", start) + 1]
    assert only_finding(GOOD.replace(segment, segment * 2)).tag == tag


def test_functional_groups_are_refused_but_cost_no_message():
    text = GOOD.replace("UNH", "UNG+REMADV+A+B'UNH").replace("UNZ", "UNE+1+1'UNZ")
    assert only_finding(text).tag == "UNG"
    assert isinstance(edi_energy.parse(text, strict=False).messages[0], v2_9.Remadv)


@pytest.mark.parametrize("text", [remadv(), remadv() + "UNZ+1+REF1'"])
def test_a_missing_unb_points_to_from_edifact(text):
    finding = only_finding(text)
    assert finding.code == "missing-envelope"
    assert "from_edifact" in finding.text


@pytest.mark.parametrize("una", [UNA, ""])
def test_a_file_cut_off_anywhere_says_so(una):
    data = file_of(mscons("1"), mscons("2"), una=una)
    for length in range(1, len(data)):
        with pytest.raises(ParseError, match="cut off"):
            edi_energy.parse(data[:length])
        with pytest.raises(ParseError, match="cut off"):
            list(edi_energy.iter_messages(io.BytesIO(data[:length])))
        *_, last = edi_energy.iter_messages(io.BytesIO(data[:length]), strict=False)
        assert isinstance(last, Unparsed), length
        assert codes(last.findings).count("cut-off") == 1, length


def test_a_cut_in_a_message_is_placed():
    finding = only_finding(GOOD[: GOOD.index("RE-1") + 2])
    assert (finding.reference, finding.segment, finding.raw) == ("1", 10, "DOC+380+RE")


def test_a_second_interchange_cut_off_anywhere_is_an_error():
    for length in range(1, len(GOOD)):
        with pytest.raises(ParseError, match="cut off"):
            list(edi_energy.iter_messages(io.BytesIO((GOOD + GOOD[:length]).encode("latin-1"))))


def test_a_file_without_its_start_is_never_valid():
    data = file_of(mscons("1"), mscons("2"))
    for start in range(len(UNA) + 1, len(data)):
        with pytest.raises(ParseError):
            edi_energy.parse(data[start:])


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda data: data.decode("latin-1").encode("utf-16")]
)
def test_packing_cut_off_anywhere_says_so(pack):
    data = pack(file_of(remadv()))
    for length in range(3, len(data)):
        with pytest.raises(ParseError, match="cut off"):
            edi_energy.parse(data[:length])


def test_a_damaged_gzip_file():
    data = bytearray(gzip.compress(file_of(remadv())))
    data[-6] ^= 1
    assert only_finding(bytes(data)).code == "damaged-file"


def test_two_interchanges_each_have_their_own_una():
    second = respelled(interchange(remadv("AVIS-7", "AVIS|8"), reference="REF2"), "^|.\\ ~")
    third = interchange(remadv("AVIS-7", "AVIS-9"), una="", reference="REF3")
    data = f"{GOOD}\r\n{second}\xef\xbb\xbf{third}".encode("latin-1")
    found = [
        (m.document_number, m.envelope.reference, m.envelope.syntax.element, m.findings)
        for m in edi_energy.iter_messages(io.BytesIO(data))
    ]
    assert found == [
        ("AVIS-7", "REF1", "+", []),
        ("AVIS|8", "REF2", "|", []),
        ("AVIS-9", "REF3", "+", []),
    ]
    with pytest.raises(ParseError, match="holds two interchanges; iter_messages"):
        edi_energy.parse(GOOD + second)
    assert len(edi_energy.parse(data, strict=False).messages) == 3


def zipped():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("avis.edi", GOOD)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"", "an empty file"),
        (b" \r\n", "an empty file"),
        (gzip.compress(b""), "an empty file"),
        (b"%PDF-1.7\n" + file_of(remadv()), "a PDF"),
        (b"ISA*00*          *00*~GS*PO~", "X12"),
        (b"\xef\xbb\xbf<?xml version='1.0'?><a>" + file_of(remadv()) + b"</a>", "XML"),
        ("<Document/>".encode("utf-16"), "XML"),
        (b"<!DOCTYPE html><p>404", "HTML"),
        (b'{"type": "REMADV"}', "JSON"),
        (zipped(), "ZIP"),
        (b"a;b;c;d\n1;2;3;4\n", "CSV"),
        (b"UNB|UNOC^3|1|2~", "no UNA to declare them"),
        (b"inbox/avis.edi", "read() takes a path"),
        (bytes(range(256)), "binary data"),
        (b"Guten Tag", "plain text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named(data, name):
    finding = only_finding(data)
    assert finding.code == "not-edifact"
    assert name in finding.text


def test_one_bad_message_never_costs_the_others():
    bad = [
        mscons("2", values="QTY+220:x'"),
        mscons("4").replace("2.4c", "9.9"),
        mscons("6").replace("UNH+6+MSCONS:D:04B:UN:2.4c'", ""),
    ]
    no_unt = mscons("8").replace("UNT+19+8'", "")
    good = [mscons(reference) for reference in "13579"]
    text = interchange(good[0], bad[0], good[1], bad[1], good[2], bad[2], good[3], no_unt, good[4])
    result = edi_energy.parse(text, strict=False)
    assert [message.reference for message in result.messages] == list("123456789")
    assert [message.raw for message in result.messages[1:6:2]] == bad
    assert [len(message.findings) for message in result.messages] == [0, 1] * 4 + [0]
    assert all(isinstance(message, v2_4c.Mscons) for message in result.messages[::2])
    assert all(message.envelope.sender == SENDER for message in result.messages)
    with pytest.raises(ParseError) as caught:
        edi_energy.parse(text)
    assert [finding.reference for finding in caught.value.findings] == list("2468")


def test_streaming_gives_the_good_messages_before_it_raises():
    data = file_of(mscons("1"), mscons("2")).replace(b"UNZ+2", b"UNZ+3")
    messages = edi_energy.iter_messages(io.BytesIO(data))
    assert [next(messages).reference, next(messages).reference] == ["1", "2"]
    with pytest.raises(ParseError, match="UNZ says 3 messages, counted 2"):
        next(messages)


def test_expect_narrows_the_classes():
    data = file_of(mscons())
    assert edi_energy.parse(data, expect=(v2_4b.Mscons, v2_4c.Mscons)) == edi_energy.parse(data)
    with pytest.raises(ParseError, match=r"expected MSCONS 2\.4b, found MSCONS 2\.4c"):
        edi_energy.parse(data, expect=v2_4b.Mscons)
    (other,) = edi_energy.parse(data, expect=v2_9.Remadv, strict=False).messages
    assert (type(other), other.message_type, other.version) == (Unparsed, "MSCONS", "2.4c")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (interchange(remadv(), aperak("2")), "mixed-types"),
        (interchange(remadv(f"MS+{SENDER}", "MS+9900000000003")), "party-mismatch"),
        (interchange(remadv(f"MR+{RECIPIENT}", "MR+9900000000003")), "party-mismatch"),
        (interchange(mscons(), mscons()), "duplicate-reference"),
        (interchange(mscons()).replace("++TL", ""), "missing-application"),
        (interchange(remadv(), reference="ref1"), "lower-case-reference"),
    ],
    ids=lambda value: value[:25],
)
def test_the_markets_rules_are_warnings_on_reading(text, code):
    assert [(f.severity, f.code) for f in edi_energy.parse(text).findings] == [("warning", code)]
    streamed = edi_energy.iter_messages(io.BytesIO(text.encode("latin-1")))
    assert [f.code for message in streamed for f in message.findings] == [code]
