"""The envelope's values, and writing a file."""

import copy
import gzip
import os
import re
import weakref
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

import pytest

import edi_energy
from edi_energy import Envelope, Interchange, SerializeError, Syntax
from edi_energy.aperak import v2_1i
from edi_energy.mscons import v2_4c
from edi_energy.remadv import v2_9
from support.message_files import (
    RECIPIENT,
    SENDER,
    aperak,
    codes,
    file_of,
    interchange,
    mscons,
    remadv,
)

NOON = datetime(2024, 2, 2, 12, 50, tzinfo=UTC)


def avis(**changes):
    message = v2_9.Remadv.from_edifact(remadv())
    for name, value in changes.items():
        setattr(message, name, value)
    return message


def profile(reference=None, **options):
    message = v2_4c.Mscons.from_edifact(mscons(**options))
    message.reference = reference
    return message


def build(*messages, **options):
    return Interchange(messages=list(messages), **{"reference": "REF1", "created": NOON} | options)


def refusal(candidate):
    with pytest.raises(SerializeError) as caught:
        candidate.to_bytes()
    assert {finding.severity for finding in caught.value.findings} == {"error"}
    return [(finding.code, finding.path) for finding in caught.value.findings]


def test_unb_is_typed():
    text = interchange(mscons()).replace("++TL", "++TL++++1")
    result = edi_energy.parse(text)
    expected = Envelope(
        sender=SENDER,
        sender_qualifier="500",
        recipient=RECIPIENT,
        recipient_qualifier="14",
        created=NOON,
        reference="REF1",
        application="TL",
        test=True,
        syntax=Syntax(declared=True),
    )
    assert result.envelope == result.messages[0].envelope == expected
    assert (result.sender, result.created, result.test) == (SENDER, NOON, True)
    assert result.to_bytes() == text.encode()


def test_the_envelope_comes_from_the_messages():
    assert build(avis()).to_bytes() == file_of(remadv())


def test_reference_and_time_have_defaults():
    before = datetime.now(UTC).replace(second=0, microsecond=0)
    made = [Interchange(messages=[]) for _ in range(200)]
    assert len({item.reference for item in made}) == 200
    assert all(re.fullmatch("[0-9A-Z]{14}", item.reference) for item in made)
    assert before <= made[0].created <= datetime.now(UTC)


def test_the_time_is_written_in_utc():
    local = datetime(2024, 2, 3, 0, 30, 59, tzinfo=timezone(timedelta(hours=1)))
    candidate = build(avis(), created=local)
    assert b"+240202:2330+" in candidate.to_bytes()
    assert candidate.file_name == f"REMADV__{SENDER}_{RECIPIENT}_20240202_REF1.txt"


@pytest.mark.parametrize(("use_case", "code"), [("13025", "TL"), ("13017", "VL"), ("13019", "EM")])
def test_the_application_follows_the_use_case(use_case, code):
    candidate = build(profile(use_case=use_case))
    assert f"+REF1++{code}'".encode() in candidate.to_bytes()
    assert candidate.file_name.startswith(f"MSCONS_{code}_{SENDER}_")


def test_an_application_that_cannot_be_known_is_asked_for():
    cancellation = profile(use_case="13006")
    assert refusal(build(cancellation)) == [("missing-application", "application")]
    assert b"++VL'" in build(cancellation, application="VL").to_bytes()


def test_references_are_kept_or_numbered():
    messages = [profile(), profile(), profile("2"), profile("A"), profile()]
    result = edi_energy.parse(build(*messages).to_bytes())
    assert [message.reference for message in result.messages] == ["1", "3", "2", "A", "5"]
    assert messages[0].reference is None


def test_counts_are_recomputed():
    result = edi_energy.parse(file_of(mscons("1"), mscons("2")))
    del result.messages[0]
    assert result.to_bytes() == file_of(mscons("2"))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"sender": "9900000000003"}, ("party-mismatch", None)),
        ({"recipient": "9900000000003"}, ("party-mismatch", None)),
        ({"sender": 9900123456787}, ("wrong-type", "sender")),
        ({"sender_qualifier": "293"}, ("invalid-code", "sender_qualifier")),
        ({"reference": "ref1"}, ("lower-case-reference", "reference")),
        ({"reference": "R" * 15}, ("too-long", "reference")),
        ({"reference": ""}, ("missing-element", "reference")),
        ({"reference": "€1"}, ("invalid-character", "reference")),
        ({"reference": "A\nB"}, ("invalid-character", "reference")),
        ({"created": datetime(2024, 1, 1)}, ("wrong-type", "created")),
        ({"created": datetime(2124, 1, 1, tzinfo=UTC)}, ("invalid-date", "created")),
        ({"application": "XX"}, ("invalid-code", "application")),
        ({"test": "no"}, ("wrong-type", "test")),
        ({"syntax": Syntax(element=":")}, ("invalid-service-character", "syntax")),
    ],
    ids=str,
)
def test_an_invalid_envelope_is_refused(options, expected):
    assert refusal(build(avis(), **options)) == [expected]


def test_the_markets_rules_are_errors_on_writing():
    answer = v2_1i.Aperak.from_edifact(aperak("2"))
    assert refusal(build(avis(), answer)) == [("mixed-types", None)]
    assert refusal(build(avis(), avis(reference="2"))) == [("several-messages", None)]
    assert refusal(build(profile("7"), profile("7"))) == [("duplicate-reference", "reference")]
    nothing = build(sender=SENDER, recipient=RECIPIENT)
    assert refusal(nothing) == [("empty-interchange", "messages")]


def test_a_file_with_an_unparsed_message_is_not_written_without_it():
    result = edi_energy.parse(file_of(mscons(), mscons("2", values="QTY'")), strict=False)
    assert refusal(result) == [("wrong-type", "messages[1]")]


def test_all_faults_come_at_once():
    with pytest.raises(SerializeError) as caught:
        build(profile("Ł"), profile("1"), profile("X" * 15), application="??").to_bytes()
    assert codes(caught.value.findings) == ["invalid-code", "invalid-character", "too-long"]


def test_gaps_stay_and_trailing_ones_go():
    assert f"'NAD+MS+{SENDER}::293'".encode() in build(avis()).to_bytes()


def test_an_exponent_is_spelled_out():
    assert b"UNS+S'MOA+12:1000'" in build(avis(summenbetrag=Decimal("1E+3"))).to_bytes()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("summenbetrag", 1.5),
        ("summenbetrag", Decimal("NaN")),
        ("dokumentendatum", datetime(2024, 1, 1)),
        ("dokumentendatum", datetime(2024, 1, 1, 0, 0, 30, tzinfo=UTC)),
        ("rueckmeldung", []),
        ("dokumentennummer", "Łódź"),
        ("dokumentennummer", "5 €"),
        ("dokumentennummer", "two\nlines"),
    ],
)
def test_nothing_is_rounded_replaced_or_dropped(name, value):
    ((_, path),) = refusal(build(avis(**{name: value})))
    assert path == name


def test_write_names_and_compresses(tmp_path):
    candidate, data = build(avis()), file_of(remadv())
    assert candidate.write(tmp_path / "a.edi").read_bytes() == data
    assert gzip.decompress(candidate.write(str(tmp_path / "a.edi.gz")).read_bytes()) == data
    assert gzip.decompress(candidate.to_bytes(compress=True)) == data
    assert candidate.write(tmp_path) == tmp_path / candidate.file_name
    packed = candidate.write(tmp_path, compress=True)
    assert (packed.name, gzip.decompress(packed.read_bytes())) == (
        f"{candidate.file_name}.gz",
        data,
    )
    assert len(list(tmp_path.iterdir())) == 4


def test_a_partners_reference_cannot_lead_out_of_the_folder(tmp_path):
    result = edi_energy.parse(file_of(remadv(), reference="/../../X"))
    assert result.write(tmp_path).parent == tmp_path


@pytest.mark.parametrize("failure", [SerializeError, KeyboardInterrupt])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(failure, tmp_path):
    def messages():
        yield profile()
        if failure is KeyboardInterrupt:
            raise KeyboardInterrupt
        yield profile("€")

    path = tmp_path / "out.edi"
    path.write_text("old")
    with pytest.raises(failure):
        Interchange(messages=messages()).write(path)
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("out.edi", "old")]


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"nowhere.a\.edi"):
        build(avis()).write(tmp_path / "nowhere" / "a.edi")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")
def test_replacing_keeps_mode_and_link(tmp_path):
    real, link = tmp_path / "real.edi", tmp_path / "link.edi"
    real.touch(mode=0o600)
    link.symlink_to(real)
    build(avis()).write(link)
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o600)
    assert real.read_bytes() == file_of(remadv())


def test_writing_from_an_iterator_keeps_no_messages(tmp_path):
    class Marker(list):
        pass

    template, alive, most = profile(), [], 0

    def messages():
        nonlocal most
        for _ in range(50):
            message = copy.copy(template)
            message.findings = Marker()
            alive.append(weakref.ref(message.findings))
            most = max(most, sum(ref() is not None for ref in alive))
            yield message

    candidate = Interchange(messages=messages())
    path = candidate.write(tmp_path)
    assert [m.reference for m in edi_energy.iter_messages(path)] == [str(n + 1) for n in range(50)]
    assert most <= 3
    with pytest.raises(ValueError, match="used up"):
        candidate.write(tmp_path)


def test_an_iterator_becomes_a_list_when_asked():
    candidate = Interchange(messages=(profile() for _ in range(3)))
    assert len(candidate.messages) == 3
    assert candidate.to_bytes() == candidate.to_bytes()


@pytest.mark.parametrize("version", ["2.1i", "2.2"])
def test_a_file_bundles_aperak_messages(version):
    data = file_of(aperak("1"), aperak("2")).replace(b"2.1i", version.encode())
    result = edi_energy.parse(data)
    assert result.findings == []
    assert build(*result.messages, created=NOON).to_bytes() == data


def test_an_older_aperak_travels_alone():
    data = file_of(aperak("1"), aperak("2")).replace(b"2.1i", b"2.1h").replace(b"+312", b"+313")
    error = b"ERC+Z10'RFF+ACW:1'RFF+AGO:1'UNT+11"
    result = edi_energy.parse(data.replace(b"RFF+AGO:123456'", b"").replace(b"UNT+9", error))
    assert codes(result.findings) == ["several-messages"]
