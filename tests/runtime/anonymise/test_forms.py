"""What replacements look like, files as they arrive, message objects and the command."""

import gzip
import pickle
import random
import re
import subprocess
import sys
import zlib

import pytest

import edi_energy
from edi_energy import ParseError, Unparsed, anonymise
from support.message_files import respelled

MALO, MELO = "51234567895", "DE0001231011500000000000000000042"
TEXT = (
    "UNA:+.? 'UNB+UNOC:3+9900123456787:500+9900000000004:500+260102:0800+R51234567895'"
    "UNH+1+UTILMD:D:11A:UN:S2.1'BGM+E01+D-Grünwald-7'DTM+137:202601020800?+00:303'"
    "NAD+MS+9900123456787::293'CTA+IC+:Jürgen Grünwald'COM+j.gruenwald@stadtwerk.de:EM'"
    "COM+?+4930123456:TE'NAD+MR+9900000000004::293'IDE+24+V51234567895X'"
    f"FTX+ACB+++Zu {MALO} bei Grünwald'LOC+Z16+{MALO}'LOC+Z17+{MELO}'RFF+Z13:55001'"
    "NAD+Z09+++Grünwald:Jürgen::::Z01'NAD+DP++++Lindenallee::12+Potsdam++14467+DE'"
    "UNT+16+1'UNZ+1+R51234567895'"
)
DATA = TEXT.encode("latin-1")
SECRETS = re.compile(f"(?i)nwald|rgen|stadtwerk|30123456|{MALO}|{MELO}|Lindenallee|Potsdam|14467")


def places(data):
    findings = edi_energy.parse(data, strict=False).findings
    return [(f.severity, f.code, f.segment, f.element, f.component) for f in findings]


def leaks(data):
    return SECRETS.findall(re.sub("[\0\r\n]", "", data.decode("latin-1")))


def replacement(value):
    escaped = edi_energy.Syntax().escape(value)
    result = anonymise(f"UNH+1+UTILMD:D:11A:UN:S2.1'BGM+E01+1'XYZ+{escaped}'UNT+4+1'")
    return edi_energy.Syntax().elements(result.split("'")[2])[1][0]


def has_check_digit(value):
    numbers = [int(sign) if sign.isdigit() else ord(sign) for sign in value]
    return (sum(numbers[::2]) + 2 * sum(numbers[1::2])) % 10 == 0


def test_a_value_has_one_replacement_in_a_file_and_another_in_the_next():
    assert places(DATA) == []
    result = anonymise(TEXT)
    malo, name = re.search(r"LOC\+Z16\+(\d+)", result)[1], re.search(r"Z09\+{3}(\w+)", result)[1]
    assert (result.count(malo), result.count(name)) == (TEXT.count(MALO), TEXT.count("Grünwald"))
    assert malo not in anonymise(TEXT)
    for left in ("NAD+MS+9900123456787::293'", "202601020800?+00:303'", "Z13:55001'", "+DE'"):
        assert left in result


@pytest.mark.parametrize("value", [MALO, "51234567890", "E1234567891", "E1234567892"])
def test_a_check_digit_stays_right_or_wrong(value):
    for new in (replacement(value) for _ in range(30)):
        assert new != value and re.fullmatch(r"E\d{10}" if value[0] == "E" else r"[4-9]\d{10}", new)
        assert has_check_digit(new) == has_check_digit(value)


@pytest.mark.parametrize("iban", ["DE89370400440532013000", "DE89 3704 0044 0532 0130 00"])
def test_an_iban_stays_one(iban):
    new = replacement(iban).replace(" ", "")
    assert new != iban.replace(" ", "") and int(f"{new[4:]}1314{new[2:4]}") % 97 == 1


@pytest.mark.parametrize(
    "value, form",
    [
        (MELO, r"DE\d{31}"),
        ("a.b@example.org", r"[a-z]\.[a-z]@[a-z]{7}\.[a-z]{3}"),
        ("+4930123456", r"\+[1-9]\d{9}"),
        ("01067", r"0\d{4}"),
        ("0000000001", r"0\d{9}"),
        ("1ESY1160000001", r"\d[A-Z]{3}\d{10}"),
        ("https://example.org", r"https://[a-z]{7}\.[a-z]{3}"),
        ("192.168.2.1", r"((1\d\d|2[0-4]\d|25[0-5])\.){2}\d\.\d"),
        ("Иван\t李", r"[Ā-ď]{4}\t[Ḁ-ḏ]"),
    ],
)
def test_a_format_stays(value, form):
    new = replacement(value)
    assert new != value and re.fullmatch(form, new)


ARRIVALS = {
    "lines": DATA.replace(b"'", b"'\r\n  "),
    "wrapped": b"\n".join(DATA[at : at + 7] for at in range(0, len(DATA), 7)),
    "utf-8": TEXT.encode("utf-8-sig"),
    "partly utf-8": DATA.replace(b"J\xfc", b"J\xc3\xbc"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16-be": TEXT.encode("utf-16-be"),
    "utf-16 cut off": TEXT.encode("utf-16")[:-101],
    "utf-32": TEXT.encode("utf-32"),
    "separators": respelled(TEXT, "|*,\\ ~").encode("latin-1"),
    "text around": b"Mail von Gruenwald\n" + DATA + b"\nGruss aus Potsdam",
    "two files": DATA + b"\n" + DATA,
    "no envelope": DATA[DATA.index(b"UNH") : DATA.index(b"UNZ")],
    "no UNH": re.sub(b"UNH[^']*'", b"", DATA),
    "password": DATA.replace(b"895'UNH", b"895+Potsdam'UNH"),
    "cut off": DATA[: DATA.index(b"++14467")],
    "unknown version": DATA.replace(b"S2.1", b"S9.9"),
    "unknown type": DATA.replace(b"UTILMD", b"ABCDEF"),
    "unknown segment": DATA.replace(b"RFF+Z13", b"XYZ+Potsdam'RFF+Z13"),
    "overlong": DATA.replace(b"Potsdam", b"Potsdam" * 9),
    "past the limit": DATA.replace(b"Lindenallee", b"Lindenallee " * 6000),
    "bad character": TEXT.replace("Potsdam", "Potsdam Łódź").encode(),
    "control character": DATA.replace(b"Potsdam", b"Potsdam\x07"),
    "lost terminator": DATA.replace(b"'LOC+Z17", b"LOC+Z17"),
    "lost release": DATA.replace(b"0800?+00", b"0800+00"),
    "name in a code": DATA.replace(b"::::Z01", b"::::Potsdam"),
    "unused element": DATA.replace(b"RFF+Z13:55001", b"RFF+Z13:55001+Potsdam"),
}


@pytest.mark.parametrize("data", ARRIVALS.values(), ids=ARRIVALS)
def test_a_file_keeps_its_form_and_findings(data):
    result = anonymise(data)
    assert leaks(data) and not leaks(result)
    assert len(result) == len(data) and result.count(b"\n") == data.count(b"\n")
    assert places(result) == places(data)


@pytest.mark.parametrize("end", [None, -3, -60])
def test_gzip_stays_gzip_whole_or_cut_off(end):
    data = gzip.compress(DATA)[:end]
    result = anonymise(data)
    assert not leaks(zlib.decompressobj(wbits=31).decompress(result))
    assert places(result) == places(data)


def test_nothing_leaks_from_a_damaged_file():
    chance = random.Random(15)
    for _ in range(300):
        at = chance.randrange(DATA.index(b"CTA"), DATA.index(b"UNT"))
        data = DATA[:at] + chance.choice([b"", b"'", b"+", b":", b"?"]) + DATA[at + 1 :]
        assert not leaks(anonymise(data)), data


def test_what_is_no_edifact_is_refused():
    with pytest.raises(ParseError, match="PDF"):
        anonymise(b"%PDF-1.7 Potsdam")
    with pytest.raises(TypeError, match="an interchange or a message, found list"):
        anonymise(edi_energy.parse(DATA).messages)


def test_a_path_gives_bytes(tmp_path):
    (path := tmp_path / "in.edi").write_bytes(DATA)
    result = anonymise(path)
    assert len(result) == len(DATA) and not leaks(result) and path.read_bytes() == DATA


@pytest.mark.parametrize("changed", [False, True])
def test_the_messages_of_an_interchange_share_their_replacements(changed):
    body = TEXT[TEXT.index("UNH") : TEXT.index("UNZ")]
    first = "UNH+0+UTILMD:D:11A:UN:S2.1'BGM+E01+D-Potsdam'UNT+3+0'"
    faulty = body.replace("UNH+1", "UNH+2").replace("Z01'", "Z99'").replace("16+1", "16+2")
    interchange = edi_energy.parse(TEXT.replace(body, first + body + faulty), strict=False)
    if changed:
        interchange.messages[1].dokumentennummer = "NEW"
    before = pickle.dumps(interchange)
    result = anonymise(interchange)
    assert pickle.dumps(interchange) == before and not leaks(pickle.dumps(result))
    assert not SECRETS.search(repr(result.findings))
    assert [f.code for f in result.findings] == [f.code for f in interchange.findings]
    assert list(map(type, result.messages)) == list(map(type, interchange.messages))
    (malo,) = {
        m.vorgangs_identifikation[0].marktlokation[0].id_der_marktlokation
        for m in result.messages[1:]
    }
    assert result.reference == f"R{malo}"


@pytest.mark.parametrize(
    "name",
    [
        "utf-8",
        "separators",
        "overlong",
        "name in a code",
        "unknown segment",
        "cut off",
        "unknown version",
        "unknown type",
        "no UNH",
        "lost terminator",
    ],
)
@pytest.mark.parametrize("changed", [False, True])
def test_an_object_hides_nothing(name, changed):
    (message,) = edi_energy.parse(ARRIVALS[name], strict=False, read_as="nearest").messages
    if changed and not isinstance(message, Unparsed):
        message.dokumentennummer = "NEW"
    before = pickle.dumps(message)
    result = anonymise(message)
    assert pickle.dumps(message) == before
    assert type(result) is type(message) and not leaks(pickle.dumps(result))
    assert [(f.code, f.segment) for f in result.findings] == [
        (f.code, f.segment) for f in message.findings
    ]
    assert result.envelope.sender == message.envelope.sender
    if not isinstance(message, Unparsed):
        for check in (type(message).check_ahb, type(message).validate):
            assert [(f.code, f.path) for f in check(result)] == [
                (f.code, f.path) for f in check(message)
            ]


@pytest.mark.parametrize("wrong", [int(MALO), MALO.encode(), {"ort": "Potsdam"}, ["Potsdam"]])
def test_an_object_that_cannot_be_written_stays_so(wrong):
    (message,) = edi_energy.parse(DATA).messages
    message.dokumentennummer = wrong
    result = anonymise(message)
    assert not SECRETS.search(repr(result.dokumentennummer))
    assert [f.path for f in result.validate()] == ["dokumentennummer"]


def test_the_command(tmp_path):
    def run(*arguments, given=None):
        command = [sys.executable, "-m", "edi_energy", "anonymise", *arguments]
        return subprocess.run(command, cwd=tmp_path, input=given, capture_output=True)

    done = run("-", given=ARRIVALS["unknown segment"])
    assert done.returncode == 0 and done.stdout.startswith(b"UNA") and not leaks(done.stdout)
    assert b"1 segment without a place" in done.stderr and b"partners' IDs, dates" in done.stderr
    (tmp_path / "Potsdam.edi").write_bytes(DATA)
    (tmp_path / "z.pdf").write_bytes(b"%PDF")
    assert run("Potsdam.edi", "-o", "Potsdam.edi").returncode == 2
    assert run("Potsdam.edi", "z.pdf", "-o", "out/").returncode == 1
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["anonymous-1.edi"]
    assert (tmp_path / "Potsdam.edi").read_bytes() == DATA
