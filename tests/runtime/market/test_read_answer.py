"""What a received CONTRL or APERAK means, and where that is in the file that was sent."""

import random
from dataclasses import replace

import pytest

import edi_energy
from edi_energy import AhbFinding, EdifactError, Feedback, Interchange, ParseError, read_answer
from support.ahb_messages import MALO, RECIPIENT, SENDER, formula_answers, load_profile
from support.corpus import message_files, needs_corpus
from support.message_files import file_of, interchange, mscons, remadv

UNB = f"UNB+UNOC:3+{RECIPIENT}:500+{SENDER}:500+240205:0900+A1'"
ABOUT = {"file_reference": "FILE1", "sender": SENDER, "recipient": RECIPIENT}


def aperak(kind, cited="", errors=""):
    body = (
        f"UNH+1+APERAK:D:07B:UN:2.1i'BGM+{kind}+A1'DTM+137:202402050900?+00:303'RFF+ACE:FILE1'"
        f"DTM+171:202402050830?+00:303'{cited}NAD+MS+{RECIPIENT}::293'NAD+MR+{SENDER}::293'{errors}"
    )
    count = body.count("'") + 1
    return f"{UNB}{body}UNT+{count}+1'UNZ+1+A1'".encode("latin-1")


def sent(message):
    created = message.envelope.created
    return Interchange(messages=[message], reference="FILE1", created=created).to_bytes()


def place(item):
    return item.segment, item.tag, item.element, item.component, item.raw, item.path


def test_an_acknowledgement_names_its_transaction():
    answer = aperak("312", "RFF+AGO:DOC1'RFF+TN:T2'")
    expected = Feedback(
        answer_type="APERAK", accepted=True, document_number="DOC1", transaction="T2", **ABOUT
    )
    assert read_answer(answer) == [expected]
    assert read_answer(answer, sent=sent(formula_answers())) == [
        replace(
            expected,
            message_reference="M1",
            segment=12,
            tag="IDE",
            raw="IDE+24+T2",
            path="vorgang[1]",
        )
    ]


def test_a_rejection_says_why_and_points_to_the_value():
    answer = aperak(
        "313",
        errors=f"ERC+Z16'FTX+ABO+++{MALO}:202401010000?+00?:303'RFF+ACW:M1'RFF+AGO:DOC1'"
        "FTX+AAO+++Abgegeben'RFF+Z08:9900000000004'",
    )
    (item,) = read_answer(answer)
    assert str(item) == (
        "APERAK rejects file FILE1 message M1 document DOC1: Z16 Objekt nicht mehr im Netzgebiet:"
        f" {MALO}, 202401010000+00:303: new grid operator 9900000000004: Abgegeben"
    )
    (item,) = read_answer(answer, sent=sent(load_profile()))
    assert place(item)[:5] == (9, "LOC", 2, 1, f"LOC+172+{MALO}")


def test_a_code_that_the_guide_lacks_is_still_reported():
    (item,) = read_answer(aperak("313", errors="ERC+Z99'RFF+ACW:M1'RFF+AGO:DOC1'"))
    assert (item.accepted, item.code, item.meaning) == (False, "Z99", None)


@pytest.mark.parametrize(
    "message",
    [
        lambda: load_profile(("1.125", "1.1255")),
        lambda: load_profile(("BGM+Z48", "BGM+Z20")),
        lambda: load_profile(("DTM+164:202401312300?+00:303'", "")),
        lambda: load_profile(("DTM+164:202312312330", "DTM+164:202403010000")),
        lambda: load_profile(("0.125", "1.1255"), ("1.125'", "1.1255'")),
        lambda: formula_answers(("RFF+TN:R2'", "")),
    ],
)
def test_an_aperak_leads_back_to_the_path_of_its_finding(message):
    message = message()
    findings = [f for f in message.check_ahb() if f.severity == "error"]
    answer = edi_energy.aperak_for(message, findings).to_bytes()
    feedback = read_answer(answer, sent=sent(message))
    assert [(i.transaction, i.tag, i.path) for i in feedback] == [
        (f.transaction, f.tag, f.path) for f in findings
    ]


@pytest.mark.parametrize(
    ("code", "where", "expected"),
    [
        ("Z35", "Mengenangaben:QTY?+220?:1.125", (17, "QTY")),
        ("Z35", "Beginn der Nachricht", (2, "BGM")),
        ("Z29", "Gerätenummer", (9, "RFF")),
        ("Z35", "Mengenangaben", (1, "UNH")),
    ],
)
def test_an_error_that_only_the_partner_sees_is_found_by_name_or_text(code, where, expected):
    answer = aperak("313", errors=f"ERC+{code}'RFF+ACW:M1'RFF+AGO:DOC1'FTX+Z02+++{where}'")
    (item,) = read_answer(answer, sent=sent(load_profile()))
    assert (item.segment, item.tag) == expected


def test_an_interval_is_found_by_both_ends():
    message = load_profile(("DTM+164:202312312330", "DTM+164:202312312300"))
    start, end = "DTM+163:202312312315?+00:303", "DTM+164:202312312300?+00:303"
    answer = edi_energy.aperak_for(message, [AhbFinding(code="Z34", text="", start=start, end=end)])
    (item,) = read_answer(answer.to_bytes(), sent=sent(message))
    assert (item.segment, item.raw) == (18, start)


def test_a_value_in_several_places_is_not_guessed_at():
    answer = aperak("313", errors="ERC+Z10'FTX+ABO+++220'RFF+ACW:M1'RFF+AGO:DOC1'")
    (item,) = read_answer(answer, sent=sent(load_profile()))
    assert (item.tag, item.path) == ("UNH", None)


@pytest.mark.parametrize(
    ("old", "new", "code", "expected"),
    [
        ("9:1500.50", "9:15AB", "37", (11, "MOA", 1, 2, "MOA+9:15AB")),
        ("CUX", "XYZ+1'CUX", "15", (9, "XYZ", None, None, "XYZ+1")),
        ("CUX+2:EUR:11'", "", "13", (8, "CUX", None, None)),
    ],
)
def test_a_contrl_points_to_the_segment(old, new, code, expected):
    data = file_of(remadv(old, new))
    answer = edi_energy.contrl_for(data)
    (item,) = read_answer(answer.to_bytes(), sent=data)
    assert (item.answer_type, item.accepted, item.code) == ("CONTRL", False, code)
    assert item.meaning and item.message_reference == "1"
    assert place(item)[: len(expected)] == expected
    assert item.path == answer.findings[0].path


@pytest.mark.parametrize(
    ("old", "new", "code", "raw"),
    [
        ("", "", None, None),
        ("UNZ+1", "UNZ+2", "29", "UNZ+2+REF1"),
        ("UNT+16", "UNT+2", "29", "UNT+2+1"),
        (":2.9", ":2.9z", "12", "UNH+1+REMADV:D:05A:UN:2.9z"),
        ("UNZ+1+REF1'", "", "13", None),
    ],
)
def test_a_contrl_about_the_envelope(old, new, code, raw):
    data = interchange(remadv()).replace(old, new).encode("latin-1")
    (item,) = read_answer(edi_energy.contrl_for(data).to_bytes(), sent=data)
    assert (item.accepted, item.file_reference) == (code is None, "REF1")
    assert (item.code, item.raw) == (code, raw)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (b"FILE1", b"FILE2", "is about FILE1 from .* but the sent file is FILE2"),
        (RECIPIENT.encode(), b"9900000000004", "to 9900000000004"),
        (b"DOC1", b"DOC2", "right reference, but not .* DOC1"),
        (b"IDE+24+T2", b"IDE+24+T3", "right reference, but not .* T2"),
        (b"UN", b"XX", "cannot be read"),
    ],
)
def test_another_file_is_an_error(old, new, reason):
    other = sent(formula_answers()).replace(old, new)
    with pytest.raises(EdifactError, match=reason) as caught:
        read_answer(aperak("312", "RFF+AGO:DOC1'RFF+TN:T2'"), sent=other)
    assert caught.value.findings[0].code == "wrong-file"


def test_one_answer_may_cover_several_files():
    first, data = aperak("312", "RFF+AGO:DOC1'RFF+TN:T2'"), sent(formula_answers())
    answer, other = first + first.replace(b"FILE1", b"FILE2"), data.replace(b"FILE1", b"FILE2")
    assert [item.path for item in read_answer(answer, sent=other)] == [None, "vorgang[1]"]
    assert [item.path for item in read_answer(answer, sent=[data, other])] == ["vorgang[1]"] * 2


@pytest.mark.parametrize(
    "data", [file_of(remadv()), b"", aperak("312")[:-20], aperak("999"), aperak("313", "XYZ+1'")]
)
def test_what_is_no_readable_answer_is_an_error(data):
    with pytest.raises(ParseError):
        read_answer(data)


def test_the_contrl_on_any_damage_is_found_in_its_file():
    generator = random.Random(11)
    data = file_of(mscons("1"), mscons("2"))
    for _ in range(200):
        at = generator.randrange(data.index(b"UNH"), len(data))
        piece = generator.choice([b"", b"'", b"+", b":", b"?", b"X", b"\x80", b"UNH+", b"'UNT+"])
        damaged = data[:at] + piece + data[at + generator.choice([0, 1, 1, 40]) :]
        answer = edi_energy.contrl_for(damaged)
        feedback = read_answer(answer.to_bytes(), sent=damaged)
        assert {item.accepted for item in feedback} == {not answer.findings}, damaged


@needs_corpus
def test_every_real_aperak_is_read():
    for path in message_files("APERAK*/*.edi"):
        data, feedback = path.read_bytes(), read_answer(path)
        assert sum(item.accepted for item in feedback) == data.count(b"BGM+312"), path
        assert sum(bool(item.meaning) for item in feedback) == data.count(b"ERC+"), path
        assert all(item.file_reference and item.document_number for item in feedback), path
