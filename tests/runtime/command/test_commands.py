"""The `edi-energy` command."""

import csv
import gzip
import io
import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import edi_energy
from ediwire.command import run
from support.message_files import (
    RECIPIENT,
    SENDER,
    aperak,
    file_of,
    interchange,
    mscons,
    remadv,
    respelled,
)

GOOD = file_of(remadv())
BAD = file_of(remadv("202303281012", "202313281012"))


class Result(NamedTuple):
    status: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()


@pytest.fixture
def command(capsysbinary, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("good.edi").write_bytes(GOOD)
    Path("bad.edi").write_bytes(BAD)

    def call(line, stdin=b""):
        data = stdin.encode("latin-1") if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        status = run(edi_energy._catalog, line.split())
        out, err = capsysbinary.readouterr()
        return Result(status, out, err.decode())

    return call


def marked(output):
    """What the carets point at."""
    segment, carets = output.splitlines()[1:3]
    return segment[carets.index("^") : len(carets)]


def test_check_a_sound_file(command):
    assert command("check good.edi") == (0, b"good.edi: ok (1 REMADV 2.9)\n", "")
    assert command("check --quiet good.edi") == (0, b"", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BAD.decode("latin-1"), "202313281012?+00"),
        (respelled(BAD.decode("latin-1"), "^|.\\ ~"), "202313281012+00"),
        (interchange(remadv("edi@example.org:EM", "a?:b?+" * 60 + ":XX")), "XX"),
        (interchange(remadv("CUX", "XYZ+1'CUX")), "XYZ+1"),
        (interchange(remadv("::293", "")), ""),
        (interchange(remadv()).replace("UNZ+1", "UNZ+77"), "77"),
    ],
    ids=["component", "other separators", "far right", "segment", "missing", "UNZ"],
)
def test_check_marks_the_place(command, text, expected):
    result = command("check -", text)
    assert (result.status, marked(result.out)) == (1, expected)
    assert result.out.endswith("-: 1 error (1 REMADV 2.9)\n")


def test_a_file_cannot_steer_the_terminal(command):
    text = interchange(remadv("RE-1", "RE\x1b[2J"))
    for name in ("check", "show"):
        result = command(f"{name} -", text)
        assert "RE·[2J" in result.out
        assert "\x1b" not in result.out + result.err


def test_check_reads_bare_messages_gzip_and_two_interchanges(command):
    assert command("check -", remadv()).out == "-: ok (1 REMADV 2.9)\n"
    both = gzip.compress(GOOD + file_of(mscons()))
    assert command("check -", both).out == "-: ok (1 REMADV 2.9, 1 MSCONS 2.4c)\n"
    assert "[missing-envelope]" in command("check -", remadv() + "UNZ+1+X'").out


def test_check_json(command):
    result = command("check --json good.edi bad.edi")
    good, bad = json.loads(result.out)
    assert good == {
        "file": "good.edi",
        "verdict": "ok",
        "messages": {"REMADV 2.9": 1},
        "findings": [],
    }
    assert (result.status, bad["verdict"]) == (1, "faulty")
    assert [(f["code"], f["segment"], f["path"]) for f in bad["findings"]] == [
        ("invalid-date", 3, "dokumentendatum")
    ]
    assert json.loads(command("check --json --quiet good.edi").out) == []


def test_jobs_change_nothing(command):
    Path("inbox/deeper").mkdir(parents=True)
    Path("inbox/.hidden").write_text("x")
    for number in range(12):
        Path("inbox", "deeper" * (number % 2), f"{number}.edi").write_bytes(GOOD if number else BAD)
    alone = command("check inbox - good.edi", GOOD)
    assert (alone.status, alone.err) == (1, "14 files: 1 faulty, 13 ok\n")
    assert command("check --jobs 2 inbox - good.edi", GOOD) == alone


@pytest.mark.parametrize("name", ["check", "show", "json", "edifact", "csv", "contrl", "aperak"])
def test_a_missing_file_and_a_foreign_one(command, name):
    result = command(f"{name} nothing.edi")
    assert (result.status, result.err) == (
        2,
        "nothing.edi: cannot be read: No such file or directory\n",
    )
    result = command(f"{name} -", b"%PDF-1.7\xff")
    assert result.status == 1
    assert ("expected JSON" if name == "edifact" else "a PDF") in result.out + result.err


def test_a_pattern_is_expanded(command):
    assert command("check *.edi") == command("check bad.edi good.edi")


def test_one_missing_file_does_not_stop_the_rest(command):
    result = command("check nothing.edi good.edi")
    assert (result.status, result.out) == (2, "good.edi: ok (1 REMADV 2.9)\n")


@pytest.mark.parametrize(
    "line",
    [
        "",
        "check",
        "check --jobs 0 good.edi",
        "check --limit size=1 good.edi",
        "check --outgoing good.edi",
        "check --ahb --use-case 99999 good.edi",
        "aperak --use-case 99999 good.edi",
        "check --ahb --facts good.edi good.edi",
        "check --ahb --facts nothing.json good.edi",
        "contrl good.edi --out nowhere/a.edi",
        "contrl good.edi bad.edi --out one.edi",
        "contrl good.edi bad.edi --reference R1",
    ],
)
def test_a_wrong_call(command, line):
    result = command(line)
    assert result.status == 2
    assert "edi-energy" in result.err


def test_limits_can_be_changed(command):
    assert "Limits.message_size" in command("check --limit message_size=100 good.edi").out


def test_show_gives_names_labels_and_paths(command):
    result = command("show --paths good.edi")
    assert result.status == 0
    assert result.out.startswith(f"Interchange REF1 from {SENDER} to {RECIPIENT}, 2024-02-02 12:50")
    assert (
        "\n   4  RFF+Z13 Prüfidentifikator: 33001 (Bestätigung)  [pruefidentifikator]\n"
        in result.out
    )
    assert "\n  11    MOA+9 Geforderter Rechnungsbetrag: 1500.50  [rueckmeldung[0]." in result.out


def test_show_falls_back_to_the_segments(command):
    result = command("show bad.edi")
    assert (result.status, "[invalid-date]" in result.err) == (1, True)
    assert "   3  DTM+137:202313281012?+00:303\n" in result.out


ROUND_TRIPS = {
    "one message": interchange(remadv()),
    "no una": interchange(mscons("A"), mscons("B"), una=""),
    "comma": interchange(mscons(values="QTY+220:1,50'"), una="UNA:+,? '"),
    "other separators": respelled(interchange(remadv()), "^|.\\ ~"),
    "two interchanges": interchange(remadv()) + interchange(mscons(), reference="REF2"),
    "several APERAK": interchange(aperak("1"), aperak("2")),
    "bare": remadv(),
}


@pytest.mark.parametrize("option", ["", "--lines"])
@pytest.mark.parametrize("text", ROUND_TRIPS.values(), ids=ROUND_TRIPS)
def test_json_and_back(command, text, option):
    converted = command(f"json {option} -", text)
    assert converted.status == 0
    assert command("edifact -", converted.data) == (0, text.encode("latin-1"), "")


def test_json_lines(command):
    first, second = map(json.loads, command("json --lines good.edi -", mscons()).out.splitlines())
    assert (first["format"], first["envelope"]["created"]) == (1, "2024-02-02T12:50:00+00:00")
    assert first["messages"] == [edi_energy.parse(GOOD).messages[0].to_dict()]
    assert second["envelope"] is None


def test_nothing_of_a_faulty_file_is_converted_unless_asked(command):
    data = file_of(mscons("1"), mscons("2", values="QTY+220:x'"))
    assert command("json -", data)[:2] == (1, b"")
    assert len(command("csv -", data).out.splitlines()) == 1
    result = command("json --lenient -", data)
    document = json.loads(result.out)
    assert (result.status, document["findings"][0]["code"]) == (1, "invalid-number")
    assert document["messages"][1] == {"unparsed": mscons("2", values="QTY+220:x'")}
    assert command("edifact -", result.data)[:2] == (1, b"")
    assert len(command("csv --lenient -", data).out.splitlines()) == 3


def test_edifact_fills_in_the_envelope(command):
    document = {"messages": [edi_energy.parse(GOOD).messages[0].to_dict()]}
    assert command("edifact - --out out/", json.dumps(document)).status == 0
    (path,) = Path("out").iterdir()
    assert path.name.startswith(f"REMADV__{SENDER}_{RECIPIENT}_")
    assert edi_energy.read(path).messages == edi_energy.parse(GOOD).messages


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 1', '"format": 2', "expected format 1"),
        ('"sender":', '"sendr":', "envelope.sendr"),
        ('"test": false', '"test": 3', "expected a bool"),
        ("2024-02-02T12", "yesterday", "envelope.created"),
        ("UNA:+.? '", "UNA", "envelope.una"),
        ('"2.9"', '"1.0"', "no module for REMADV 1.0"),
        ('"1500.50"', '"much"', "rueckmeldung[0]"),
        ("AVIS-7", "€", "dokumentennummer"),
        ("{", "[", "expected JSON"),
    ],
)
def test_edifact_names_what_is_wrong(command, old, new, words):
    text = command("json good.edi").out.replace(old, new, 1)
    result = command("edifact - --out out.edi", text.encode())
    assert (result.status, result.data, Path("out.edi").exists()) == (1, b"", False)
    assert words in result.err


def test_csv_gives_each_location_its_values(command):
    data = file_of(mscons("1", "A"), mscons("2", "B", "QTY+79:-0.0000001:KWH'"))
    assert command("csv -", data).out.splitlines() == [
        "location,obis,start,end,value,unit,quality,statuses",
        "A,1-1:1.29.0,2024-01-01T00:00:00+00:00,2024-01-01T00:15:00+00:00,1.50,,220,",
        "A,1-1:1.29.0,2024-01-01T00:15:00+00:00,2024-01-01T00:30:00+00:00,2.125,,67,Z32:Z92",
        "B,1-1:1.29.0,,,-0.0000001,KWH,79,",
    ]


@pytest.mark.parametrize("location", ["=1", "?+1", "-1", "@A1", " =1", '=A(1;"x",2)'])
def test_csv_text_is_no_formula(command, location):
    data = file_of(mscons(location=location, values="QTY+220:-1.5'"))
    for option, delimiter, value in (("", ",", "-1.5"), ("--excel", ";", "-1,5")):
        text = command(f"csv {option} -", data).data.decode("utf-8-sig")
        (row,) = csv.DictReader(io.StringIO(text), delimiter=delimiter)
        assert (row["location"], row["value"]) == ("'" + location.removeprefix("?"), value)


def test_csv_refuses_other_types(command):
    result = command("csv good.edi")
    assert (result.status, "only MSCONS" in result.err) == (1, True)


def test_contrl(command):
    accepted, rejected = command("contrl good.edi --reference C1"), command("contrl bad.edi")
    assert (accepted.status, accepted.err, rejected.status) == (0, "", 1)
    assert accepted.out.endswith(":14+7'UNT+3+1'UNZ+1+C1'")
    assert "UCS+3'UCD+12+2:2'" in rejected.out
    assert "[invalid-date]" in rejected.err
    assert command("contrl -", accepted.data) == (0, b"", "-: a CONTRL gets no answer\n")
    assert "+4+7+UNB+4:1'" in command("contrl good.edi --recipient 9900000000003").out
    assert command(f"contrl good.edi --recipient 1 --recipient {RECIPIENT}").status == 0


def test_answers_go_into_a_folder(command):
    assert command("contrl good.edi bad.edi --out outbox/").data == b""
    names = [path.name for path in Path("outbox").iterdir()]
    assert [name.startswith(f"CONTRL__{RECIPIENT}_{SENDER}_") for name in names] == [True, True]


def test_a_version_without_ahb_is_never_fine(command):
    result = command("check --ahb -", file_of(mscons().replace("2.4c", "2.4b")))
    assert (result.status, "[no-ahb]" in result.out) == (1, True)
    assert result.out.endswith("-: not checked against an AHB (1 MSCONS 2.4b)\n")


def test_ahb_errors_are_listed_and_answered(command):
    assert command("check --ahb good.edi").status == 0
    assert command("aperak good.edi") == (
        0,
        b"",
        "good.edi: no AHB errors, so no rejection is due\n",
    )
    data = file_of(remadv("MOA+12:1500.50'DTM", "DTM"))
    assert command("check -", data).status == 0
    result = command("check --ahb -", data)
    assert (result.status, "Überweisungsbetrag" in result.out) == (1, True)
    result = command("aperak -", data)
    answer = edi_energy.parse(result.data)
    assert (result.status, answer.recipient, answer.messages[0].message_type) == (
        1,
        SENDER,
        "APERAK",
    )
    assert b"ERC+Z29'" in result.data


def test_syntax_errors_get_no_aperak(command):
    result = command("aperak bad.edi")
    assert (result.status, result.data, "CONTRL alone" in result.err) == (1, b"", True)


def test_a_reader_that_stops_early_causes_no_traceback(tmp_path):
    path = tmp_path / "large.edi"
    path.write_bytes(file_of(mscons(values="QTY+220:1'" * 9000)))
    with subprocess.Popen(
        [sys.executable, "-m", "edi_energy", "csv", path],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        assert process.stdout.read(8) == b"location"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize("name", ["check", "show", "json", "csv", "edifact", "anonymise", "contrl"])
@pytest.mark.parametrize(("stream", "word"), [("stdin", "input"), ("stdout", "output")])
def test_a_closed_stream_is_a_message(name, stream, word, command, capsysbinary, monkeypatch):
    Path("good.json").write_bytes(command("json good.edi").data)
    file = "-" if stream == "stdin" else "good.json" if name == "edifact" else "good.edi"
    with monkeypatch.context() as patch:
        patch.setattr(sys, stream, None)
        assert run(edi_energy._catalog, [name, file]) == 2
    assert f"standard {word} is closed" in capsysbinary.readouterr().err.decode()


def test_a_closed_output_that_is_not_needed_does_no_harm(command, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        assert run(edi_energy._catalog, ["contrl", "good.edi", "-o", "answer.edi"]) == 0
    assert edi_energy.read("answer.edi").messages[0].message_type == "CONTRL"


@pytest.mark.parametrize(
    "line",
    ["json --lenient", "csv --lenient", "show", "check --json", "respond --json", "anonymise"],
)
def test_no_command_prints_control_characters(line, command, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    controls = "\x1b\x07\x7f\x9b"
    result = command(f"{line} -", file_of(mscons(location=f"5{controls}1"), reference=controls))
    assert result.out and not set(controls) & set(result.out + result.err)
    if line.startswith("json"):
        assert json.loads(result.out)["envelope"]["reference"] == controls
