"""`read_as` and `--read-as`: a version without a module, read by another's."""

import io
import json
import pickle

import pytest

import edi_energy
from edi_energy.remadv import v2_9
from ediwire._files.read_as import nearest
from ediwire.command import run

CURRENT = (
    b"UNA:+.? 'UNB+UNOC:3+9900123456787:500+4012345678901:14+230328:1015+AV4711'"
    b"UNH+1+REMADV:D:05A:UN:2.9'BGM+481+AVIS-7'DTM+137:202303281012?+00:303'RFF+Z13:33001'"
    b"NAD+MS+9900123456787::293'NAD+MR+4012345678901::9'CUX+2:EUR:11'DOC+380+RE-2023-118'"
    b"MOA+9:1500'MOA+12:1500'DTM+137:202302282300?+00:303'UNS+S'MOA+12:1500'UNT+14+1'UNZ+1+AV4711'"
)
OLDER = CURRENT.replace(b"05A:UN:2.9", b"04B:UN:2.8")
FAULTY = OLDER.replace(b"202302282300", b"202313282300")


def codes(findings):
    return [finding.code for finding in findings]


@pytest.mark.parametrize(
    ("version", "chosen"),
    [
        ("5.1", "5.2"),
        ("5.2a", "5.2"),
        ("5.3", "5.10"),
        ("6.0", "5.10"),
        ("G1.0", "G1.0a"),
        ("G9.9", "G1.0a"),
        ("S1.1", "S2.1"),
        ("W1.0", None),
        ("latest", None),
        ("5.10000", None),
    ],
)
def test_nearest_is_the_next_later_or_else_the_last_of_the_series_or_line(version, chosen):
    assert nearest(version, ["S2.1", "5.10", "5.0", "G1.0a", "5.2"]) == chosen


def test_it_is_not_the_default_and_the_error_names_it():
    with pytest.raises(edi_energy.ParseError, match=r'as 2\.9 with `read_as="nearest"`'):
        edi_energy.parse(OLDER)


@pytest.mark.parametrize(
    "read_as", ["nearest", {"REMADV 2.8": "2.9"}, {"REMADV 2.8": "nearest"}], ids=str
)
@pytest.mark.parametrize("expect", [None, v2_9.Remadv])
def test_each_reader_gives_the_values_and_a_warning(read_as, expect):
    options = {"read_as": read_as, "expect": expect}
    for messages in (
        edi_energy.parse(OLDER, **options).messages,
        edi_energy.read(io.BytesIO(OLDER), **options).messages,
        list(edi_energy.iter_messages(io.BytesIO(OLDER), **options)),
    ):
        assert messages == edi_energy.parse(CURRENT).messages
        (warning,) = messages[0].findings
        assert (warning.severity, warning.code) == ("warning", "read-as")
        assert warning.text == "REMADV 2.8 was read as 2.9, and its UN directory 04B as 05A"


def test_only_what_is_asked_for_is_read_as_another_version():
    assert edi_energy.parse(CURRENT, read_as="nearest").findings == []
    other = edi_energy.parse(OLDER, read_as={"REMADV 2.7": "2.9"}, strict=False)
    assert codes(other.findings) == ["unknown-version"]
    mscons = edi_energy.message_class("MSCONS", "2.4c")
    other = edi_energy.parse(OLDER, read_as="nearest", expect=mscons, strict=False)
    assert codes(other.findings) == ["unexpected-message"]


def test_expect_narrows_the_choice():
    later = CURRENT.replace(b"UN:2.9", b"UN:9.9")
    (message,) = edi_energy.parse(later, expect=v2_9.Remadv, read_as="nearest").messages
    assert type(message) is v2_9.Remadv


@pytest.mark.parametrize(
    ("read_as", "error", "text"),
    [
        ("2.9", ValueError, 'expected "nearest" or a mapping'),
        (True, TypeError, "found True"),
        ({"REMADV": "2.9"}, ValueError, "a type and version"),
        ({"REMADV 2.8": 2.9}, TypeError, "expected strings"),
        ({"REMADV 2.8": "2.7"}, ValueError, "has modules for 2.9"),
        ({"REMADW 2.8": "2.9"}, ValueError, "has modules for APERAK"),
    ],
)
def test_a_bad_value_is_refused_before_anything_is_read(read_as, error, text):
    with pytest.raises(error, match=f"read_as: .*{text}"):
        edi_energy.iter_messages("no such file", read_as=read_as)


def test_faults_show_the_message_as_received():
    (item,) = edi_energy.parse(FAULTY, read_as="nearest", strict=False).messages
    assert (item.version, codes(item.findings)) == ("2.8", ["read-as", "invalid-date"])
    assert item.raw.encode() in FAULTY
    result = edi_energy.parse(OLDER.replace(b"04B", b""), read_as="nearest", strict=False)
    assert codes(result.findings) == ["read-as", "missing-element"]
    assert result.findings[1].raw == "UNH+1+REMADV:D::UN:2.8"


@pytest.mark.parametrize("data", [OLDER, OLDER.replace(b":", b"|")])
def test_it_is_written_back_as_it_came(data):
    interchange = edi_energy.parse(data, read_as="nearest")
    assert interchange.to_bytes() == data
    message = pickle.loads(pickle.dumps(interchange.messages[0]))
    assert message.to_edifact().startswith("UNH+1+REMADV:D:04B:UN:2.8'")
    moved = type(message).from_dict(message.to_dict())
    assert moved.to_edifact().startswith("UNH+1+REMADV:D:05A:UN:2.9'")


def test_contrl_names_the_version_that_was_sent():
    assert edi_energy.contrl_for(OLDER, read_as="nearest").findings == []
    answer = edi_energy.contrl_for(FAULTY.replace(b"04B", b"05A"), read_as="nearest")
    assert b"UCM+1+REMADV:D:05A:UN:2.8+4'UCS+11'" in answer.to_bytes()


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("a.edi", "b.edi"):
        (tmp_path / name).write_bytes(OLDER)
    return lambda *arguments: (run(edi_energy._catalog, arguments), *capsys.readouterr())


@pytest.mark.parametrize("name", ["check", "show", "json", "csv", "contrl", "aperak"])
def test_each_command_takes_it_and_names_it(command, name):
    status, out, err = command(name, "a.edi")
    assert status == 1
    assert "`python -m edi_energy` there, or read it as 2.9 with `--read-as nearest`" in out + err
    status, out, err = command(name, "a.edi", "--read-as", "REMADV 2.8=2.9")
    assert "unknown-version" not in out + err
    assert status == 0 or name in ("csv", "aperak")


def test_it_reaches_the_worker_processes(command):
    status, out, _ = command("check", ".", "--jobs", "2", "--json", "--read-as", "nearest")
    assert status == 0
    assert [file["findings"][0]["code"] for file in json.loads(out)] == ["read-as"] * 2


def test_json_leads_back_to_the_same_file(command, tmp_path):
    (tmp_path / "a.json").write_text(command("json", "a.edi", "--read-as", "nearest")[1], "utf-8")
    assert command("edifact", "a.json")[1] == OLDER.decode()


@pytest.mark.parametrize(
    "values",
    [["2.9"], ["REMADV 2.8=1.0"], ["nearest", "REMADV 2.8=2.9"], ["X 1.0=1.1", "X 1.0=1.2"]],
)
def test_a_bad_option_is_a_wrong_call(command, values):
    status, out, err = command("check", "a.edi", *(f"--read-as={value}" for value in values))
    assert (status, out) == (2, "")
    assert err.startswith("edi-energy: --read-as")


def test_another_versions_handbook_rejects_nothing():
    def checked(data):
        data = data.replace(b"Z13:33001", b"Z13:33002")
        data = data.replace(b"05A:UN:2.9'", b"05A:UN:2.9e'")
        options = {"read_as": {"REMADV 2.8": "2.9e"}}
        (message,) = edi_energy.parse(data, **options).messages
        return message, message.check_ahb()

    errors = [f for f in checked(CURRENT)[1] if f.severity == "error"]
    message, findings = checked(OLDER)
    assert errors
    assert findings[0].code == "no-ahb"
    assert {f.code for f in errors} <= {f.code for f in findings if f.severity == "warning"}
    assert "error" not in {f.severity for f in findings}
    assert edi_energy.aperak_for(message, findings) is None


def test_a_version_of_the_same_series_is_nearer_than_a_later_one():
    assert nearest("2.2h", ["2.2b", "2.2g", "2.4a", "2.5"]) == "2.2g"
    assert nearest("2.2c", ["2.2b", "2.2g", "2.4a", "2.5"]) == "2.2g"
