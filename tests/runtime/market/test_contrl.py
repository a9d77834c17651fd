"""For each kind of finding, the CONTRL's error code and position.

UNH is segment 1, the tag is element 1, and a missing segment stands at its predecessor.
"""

import gzip
import io
import random
from datetime import UTC, date, datetime

import pytest

import edi_energy
from edi_energy.contrl import v2_0b
from ediwire._answers.finding_codes import CONTRL_CODES
from ediwire.api import FrontDoor
from ediwire.catalog import Catalog
from support.corpus import message_files, needs_corpus
from support.message_files import (
    PARTIES,
    RECIPIENT,
    SENDER,
    UNA,
    aperak,
    file_of,
    interchange,
    message,
    mscons,
    remadv,
)

GOOD = interchange(remadv())
UCI = f"UCI+REF1+{SENDER}:500+{RECIPIENT}:14"
UCM = "UCM+1+REMADV:D:05A:UN:2.9+4"
COM = "COM+edi@example.org:EM'"
HANDBOOK_DAYS = (date(2022, 10, 1), date(2026, 10, 1))
CURRENCY = "CUX+2:EUR:11'"


def body(data, **options):
    """The answer's segments between UNH and UNT, once our own module has read it."""
    data = data.encode("latin-1") if isinstance(data, str) else data
    answer = edi_energy.contrl_for(data, **options)
    (contrl,) = edi_energy.parse(answer.to_bytes(), expect=v2_0b.Contrl).messages
    segments = contrl.to_edifact().split("'")[1:-2]
    assert_obeys_the_handbooks(contrl, segments)
    return segments


def assert_obeys_the_handbooks(contrl, segments):
    where = "Nachricht" if len(segments) > 1 else "Übertragungsdatei"
    accepted = segments[0].endswith("+7")
    use_case = "Empfangsbestätigung" if accepted else f"Syntaxfehlermeldung in der {where}"
    # AHB 1.0 has no acknowledgement from electricity.
    days = HANDBOOK_DAYS[:1] if accepted and segments[0].endswith(":500+7") else HANDBOOK_DAYS
    for day in days:
        findings = contrl.check_ahb(incoming=False, use_case=use_case, on=day)
        assert [str(f) for f in findings if f.code != "ahb-undecided"] == []


def finding_codes(text, **options):
    return [f.code for f in edi_energy.contrl_for(text.encode("latin-1"), **options).findings]


def test_a_sound_file_is_acknowledged_to_its_sender(tmp_path):
    path = tmp_path / "avis.edi"
    path.write_bytes(file_of(remadv()))
    created = datetime(2024, 2, 2, 13, 0, tzinfo=UTC)
    expected = (
        f"{UNA}UNB+UNOC:3+{RECIPIENT}:14+{SENDER}:500+240202:1300+C1'"
        f"UNH+1+CONTRL:D:3:UN:2.0b'{UCI}+7'UNT+3+1'UNZ+1+C1'"
    )
    for file in (path, str(path), io.BytesIO(path.read_bytes()), gzip.compress(path.read_bytes())):
        answer = edi_energy.contrl_for(file, reference="C1", created=created)
        assert answer.to_bytes().decode() == expected


def test_a_test_is_answered_as_a_test():
    assert edi_energy.contrl_for(file_of(remadv()).replace(b"REF1'", b"REF1++++++1'", 1)).test


@pytest.mark.parametrize(
    "text", ["Title\n" + GOOD, interchange(aperak("1"), aperak("2"))], ids=["title", "two APERAK"]
)
def test_warnings_do_not_reject(text):
    assert (body(text), finding_codes(text)) == ([f"{UCI}+7"], [])


def test_a_contrl_gets_no_answer_even_if_faulty():
    data = edi_energy.contrl_for(file_of(remadv())).to_bytes()
    for received in (data, data.replace(b"+7'", b"+X'"), data.replace(b"2.0b", b"9.9"), data[:-30]):
        assert edi_energy.contrl_for(received) is None


IN_SEGMENTS = [
    ("missing-segment", "BGM+481+AVIS-7'", "", ["UCS+1+13"]),
    ("missing-segment", CURRENCY, "", ["UCS+8+13"]),
    ("unexpected-segment", "UNS", "BGM+481+AVIS-7'UNS", ["UCS+14+15"]),
    ("unknown-segment", "CUX", "XYZ+1'CUX", ["UCS+9+15"]),
    ("too-many-elements", "RE-1", "RE-1+++++++X", ["UCS+10+16"]),
    ("too-many-segments", COM, COM * 6, ["UCS+12+35"]),
    ("too-many-groups", CURRENCY, CURRENCY * 2, ["UCS+10+36"]),
    ("invalid-code", "BGM+481", "BGM+QQQ", ["UCS+2", "UCD+12+2:1"]),
    ("invalid-date", "202303281012", "202313281012", ["UCS+3", "UCD+12+2:2"]),
    ("invalid-number", "9:1500.50", "9:1.5.0", ["UCS+11", "UCD+12+2:2"]),
    ("invalid-number", "9:1500.50", "9:15AB", ["UCS+11", "UCD+37+2:2"]),
    ("unused-element", "::293", ":X:293", ["UCS+5", "UCD+12+3:2"]),
    ("missing-element", "::293", "", ["UCS+5", "UCD+13+3:3"]),
    ("missing-element", "CTA+IC", "CTA+", ["UCS+6", "UCD+13+2"]),
    ("too-many-elements", ":EM'", ":EM:X'", ["UCS+7", "UCD+16+2:3"]),
    ("invalid-decimal-mark", "9:1500.50", "9:1500,50", ["UCS+11", "UCD+19+2:2"]),
    ("invalid-character", "RE-1", "RE\x801", ["UCS+10", "UCD+21+3:1"]),
    ("unreleased-separator", "1012?+00", "1012+00", ["UCS+3", "UCD+22+2:2"]),
    ("missing-terminator", "303'RFF", "303RFF", ["UCS+3+22"]),
    ("missing-leading-digit", "9:1500.50", "9:.5", ["UCS+11", "UCD+38+2:2"]),
    ("too-long", "AVIS-7", "A" * 36, ["UCS+2", "UCD+39+3:1"]),
]


@pytest.mark.parametrize(("code", "old", "new", "expected"), IN_SEGMENTS)
def test_a_fault_in_a_segment(code, old, new, expected):
    text = interchange(remadv(old, new))
    assert finding_codes(text) == [code]
    assert body(text) == [f"{UCI}+4", UCM, *expected]


def test_a_wrong_type_of_character():
    text = interchange(mscons().replace("LIN+1", "LIN+A"))
    assert finding_codes(text) == ["invalid-character-type"]
    assert body(text)[2:] == ["UCS+10", "UCD+37+2"]


def test_a_value_that_is_too_short():
    segments = f"BGM+E01+B1'DTM+137:202410140945?+00:303'{PARTIES}IDE+24+V1'LOC+Z16+5123'"
    text = interchange(message(segments + "RFF+Z13:55001'", "UTILMD:D:11A:UN:S2.1"))
    assert finding_codes(text) == ["too-short"]
    assert body(text)[2:] == ["UCS+7", "UCD+40+3:1"]


IN_HEADER_OR_TRAILER = [
    ("count-mismatch", "UNT+16", "UNT+2", f"{UCM}+29+UNT+2"),
    ("reference-mismatch", "UNT+16+1", "UNT+16+2", f"{UCM}+28+UNT+3"),
    ("missing-segment", "UNT+16+1'", "", f"{UCM}+13+UNT"),
    ("missing-element", "UNT+16+1", "UNT+16", f"{UCM}+13+UNT+3"),
    ("too-many-elements", "UNT+16+1", "UNT+16+1+X", f"{UCM}+16+UNT+4"),
    ("too-long", "UNT+16", "UNT+0000016", f"{UCM}+39+UNT+2"),
    ("invalid-character-type", "UNT+16", "UNT+X", f"{UCM}+12+UNT+2"),
    ("unknown-version", ":2.9", ":2.9z", "UCM+1+REMADV:D:05A:UN:2.9z+4+12+UNH+3:5"),
    ("invalid-code", ":05A", ":96A", "UCM+1+REMADV:D:96A:UN:2.9+4+12+UNH+3:3"),
]


@pytest.mark.parametrize(("code", "old", "new", "expected"), IN_HEADER_OR_TRAILER)
def test_a_fault_in_unh_or_unt_ends_the_check_of_its_message(code, old, new, expected):
    assert finding_codes(GOOD.replace(old, new)) == [code]
    assert body(GOOD.replace(old, new).replace("BGM+481", "BGM+QQQ")) == [f"{UCI}+4", expected]


def test_a_repeated_message_reference():
    text = interchange(mscons(), mscons())
    assert finding_codes(text) == ["duplicate-reference"]
    assert body(text) == [f"{UCI}+4", "UCM+1+MSCONS:D:04B:UN:2.4c+4+26+UNH+2"]


IN_THE_ENVELOPE = [
    ("unsupported-syntax", GOOD.replace("UNOC:3", "UNOC:4"), "2+UNB+2:2"),
    ("invalid-date", GOOD.replace("240202", "241302"), "12+UNB+5:1"),
    ("invalid-code", GOOD.replace(":500+", ":ZZZ+"), "12+UNB+3:2"),
    ("missing-element", GOOD.replace("240202:1250", ""), "13+UNB+5"),
    ("missing-application", interchange(mscons()).replace("++TL", ""), "13+UNB+8"),
    ("cut-off", GOOD[:300], "13+UNZ"),
    ("cut-off", GOOD[:-1], "13+UNZ"),
    ("cut-off", GOOD[: GOOD.index("UNZ")], "13+UNZ"),
    ("too-many-elements", GOOD[:-1] + "+X'", "16+UNZ+4"),
    ("several-interchanges", GOOD + GOOD, "16+UNB"),
    ("invalid-service-character", GOOD.replace(UNA, "UNA:+.: '"), "20+UNA"),
    ("reference-mismatch", GOOD.replace("UNZ+1+REF1", "UNZ+1+REF2"), "28+UNZ+3"),
    ("count-mismatch", GOOD.replace("UNZ+1", "UNZ+2"), "29+UNZ+2"),
    ("empty-interchange", interchange(), "32+UNZ"),
    ("unexpected-segment", GOOD.replace("UNZ", "FTX+X'UNZ"), "16+UNB"),
    ("missing-envelope", GOOD + remadv(), "13+UNB"),
    # No valid UCM can name these messages.
    ("unknown-type", GOOD.replace("REMADV", "DESADV"), "12+UNB"),
    ("missing-segment", GOOD.replace("UNH+1+REMADV:D:05A:UN:2.9'", ""), "12+UNB"),
]


@pytest.mark.parametrize(
    ("code", "text", "expected"), IN_THE_ENVELOPE, ids=[case[0] for case in IN_THE_ENVELOPE]
)
def test_a_fault_in_the_envelope_ends_all_checking(code, text, expected):
    assert finding_codes(text) == [code]
    assert body(text.replace("BGM+481", "BGM+QQQ")) == [f"{UCI}+4+{expected}"]


def test_a_damaged_gzip_file():
    assert body(gzip.compress(file_of(remadv())) + b"junk") == [f"{UCI}+4+12+UNB"]


def test_a_segment_past_the_limit():
    text = interchange(remadv("RE-1", "R" * 200))
    limits = edi_energy.Limits(segment_length=100)
    assert body(text, limits=limits) == [f"{UCI}+4", UCM, "UCS+10+16"]


COMMA = interchange(remadv("9:1500.50", "9:1500,5"), una="")
TOLERATED = {
    "UTF-16": (GOOD.encode("utf-16"), [f"{UCI}+4+21+UNB+2:1"]),
    "UTF-16 without a mark": (GOOD.encode("utf-16-le"), [f"{UCI}+4+21+UNB+2:1"]),
    "byte order mark": (GOOD.encode("utf-8-sig"), [f"{UCI}+4+21+UNB+2:1"]),
    "packed mark": (gzip.compress(GOOD.encode("utf-8-sig")), [f"{UCI}+4+21+UNB+2:1"]),
    "UTF-8": (GOOD.replace("RE-1", "Rü-1").encode(), [f"{UCI}+4+21+UNB+2:1"]),
    "decimal comma": (COMMA, [f"{UCI}+4", UCM, "UCS+11", "UCD+19+2:2"]),
}


@pytest.mark.parametrize(("data", "expected"), TOLERATED.values(), ids=TOLERATED)
def test_what_reading_tolerates_is_rejected_only_on_request(data, expected):
    assert body(data) == [f"{UCI}+7"]
    assert body(data, exact=True) == expected


def test_a_sound_file_passes_the_exact_check():
    assert body(GOOD.replace("RE-1", "Rü-1"), exact=True) == [f"{UCI}+7"]


REFUSALS = {
    "wrong-recipient": "7+UNB+4:1",
    "unknown-sender": "23+UNB+3:1",
    "test-file": "25+UNB+12",
    "duplicate-file": "26+UNB+6",
}


@pytest.mark.parametrize(("reason", "expected"), REFUSALS.items())
def test_what_only_the_application_knows(reason, expected):
    def refuse(envelope):
        return reason if envelope.reference == "REF1" else None

    assert body(GOOD, refuse=refuse) == [f"{UCI}+4+{expected}"]
    assert body(interchange(remadv(), reference="REF2"), refuse=refuse)[0].endswith("+7")


def test_every_kind_of_finding_is_covered_here():
    cases = [*IN_SEGMENTS, *IN_HEADER_OR_TRAILER, *IN_THE_ENVELOPE]
    alone = {"too-short", "duplicate-reference", "damaged-file", "limit-exceeded"}
    alone.add("missing-use-case")  # with the AHB's text rules
    alone.add("version-out-of-force")  # with `respond`
    assert {case[0] for case in cases} | set(REFUSALS) | alone == set(CONTRL_CODES)


def test_every_fault_of_every_faulty_message_is_reported():
    second = mscons("2", values="QTY+XXX:x'DTM+163:1:303'")
    third = mscons("3").replace("UNT+19", "UNT+20")
    assert body(interchange(mscons("1"), second, third))[1:] == [
        "UCM+2+MSCONS:D:04B:UN:2.4c+4",
        *("UCS+12", "UCD+12+2:1", "UCD+37+2:2", "UCS+13", "UCD+12+2:2"),
        "UCM+3+MSCONS:D:04B:UN:2.4c+4+29+UNT+2",
    ]


def test_no_more_is_reported_than_contrl_can_hold():
    segments = body(interchange(mscons(values="QTY+220:x'" * 1100)))
    assert sum(segment.startswith("UCS") for segment in segments) == 999


def test_released_characters_in_the_reference_come_back():
    assert body(interchange(remadv(), reference="A?+B"))[0].startswith("UCI+A?+B+")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "%PDF-1.7",
        remadv(),
        GOOD[:40],
        GOOD.replace("REF1", "R" * 15),
        GOOD.replace(SENDER, "", 1),
    ],
    ids=["empty", "pdf", "bare", "cut in UNB", "long reference", "no sender"],
)
def test_a_file_that_no_contrl_can_name_is_an_error(text):
    with pytest.raises(edi_energy.ParseError, match="by other means") as caught:
        edi_energy.contrl_for(text.encode("latin-1"))
    assert len(caught.value.findings) == 2


def test_a_package_without_contrl_says_so():
    with pytest.raises(edi_energy.EdifactError, match="no module for CONTRL"):
        FrontDoor(Catalog("mine", [])).contrl_for(file_of(remadv()))


def test_any_damage_behind_unb_is_answered_as_reading_judges_it():
    generator = random.Random(7)
    data = file_of(mscons("1"), mscons("2"))
    start = data.index(b"UNH")
    for _ in range(400):
        at = generator.randrange(start, len(data))
        piece = generator.choice([b"", b"'", b"+", b":", b"?", b"X", b"\x80", b"UNH+", b"'UNT+"])
        damaged = data[:at] + piece + data[at + generator.choice([0, 1, 1, 40]) :]
        findings = edi_energy.parse(damaged, strict=False).findings
        faulty = any(finding.severity == "error" for finding in findings)
        assert (body(damaged) != [f"{UCI}+7"]) == faulty, damaged


@needs_corpus
def test_every_real_file_is_answered():
    for path in message_files("*/*.edi"):
        findings = edi_energy.read(path, strict=False).findings
        faulty = any(finding.severity == "error" for finding in findings)
        assert body(path.read_bytes())[0].endswith("+7") != faulty, path
