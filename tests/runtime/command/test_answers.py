"""The options of `contrl` and `aperak`, and `explain`."""

import json
from pathlib import Path

import pytest

import edi_energy
from edi_energy.fv2610 import p55001
from ediwire.command import run
from support.message_files import file_of, remadv


@pytest.fixture
def command(capsysbinary, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("good.edi").write_bytes(file_of(remadv()))
    Path("letters.edi").write_bytes(file_of(remadv("9:1500.50", "9:15AB")))
    Path("gap.edi").write_bytes(file_of(remadv("MOA+12:1500.50'DTM", "DTM")))

    def call(line):
        status = run(edi_energy._catalog, line.split())
        return status, *(text.decode() for text in capsysbinary.readouterr())

    return call


def test_an_aperak_takes_its_version_from_its_time_unless_one_is_named(command):
    line = "aperak gap.edi --created 2025-07-01T08:00+02:00 --out a.edi"
    for option, version in (("", "2.1i"), ("--version 2.1h", "2.1h")):
        assert command(f"{line} {option}")[0] == 1
        answer = edi_energy.read("a.edi")
        assert (answer.messages[0].version, f"{answer.created:%F %R}") == (
            version,
            "2025-07-01 06:00",
        )
    assert command("aperak good.edi --version 9")[0] == 2
    assert command("aperak good.edi --created 2025-07-01")[0] == 2


def test_exact_rejects_a_byte_order_mark(command):
    Path("marked.edi").write_bytes(b"\xef\xbb\xbf" + file_of(remadv()))
    assert command("contrl marked.edi")[0] == 0
    status, out, err = command("contrl marked.edi --exact")
    assert (status, "+4+21+UNB" in out, "byte order mark" in err) == (1, True, True)


def test_explain(command):
    command("contrl good.edi --out yes.edi")
    command("contrl letters.edi --out no.edi")
    assert command("explain yes.edi") == (0, "yes.edi: CONTRL accepts file REF1\n", "")
    status, out, _ = command("explain no.edi --sent letters.edi")
    assert (status, out.splitlines()[1]) == (1, "    MOA+9:15AB")
    item = json.loads(command("explain no.edi --json")[1])
    assert (item["file"], item["code"], item["segment"], item["raw"]) == ("no.edi", "37", 11, None)


def test_explain_names_what_does_not_fit(command):
    command("contrl good.edi --out yes.edi")
    Path("other.edi").write_bytes(file_of(remadv()).replace(b"REF1", b"REF2"))
    Path("asked.edi").write_bytes(edi_energy.Interchange(messages=[p55001.example()]).to_bytes())
    for line, code in (
        ("yes.edi --sent other.edi", "wrong-file"),
        ("asked.edi", "unexpected-message"),
    ):
        status, out, err = command(f"explain {line}")
        assert (status, out, f"[{code}]" in err) == (1, "", True)
    assert command("explain yes.edi --sent absent.edi")[0] == 2


def test_respond_writes_only_with_out(command):
    line = "respond good.edi gap.edi letters.edi --now 2023-03-29T08:00+02:00"
    status, out, _ = command(line)
    assert status == 1 and "good.edi: --out would write CONTRL_" in out
    assert "letters.edi: 0 accepted, 1 rejected, 0 unchecked" in out and "MOA+9:15AB" in out
    assert len(list(Path().iterdir())) == 3
    good, gap, letters = map(json.loads, command(f"{line} --json --out outbox")[1].splitlines())
    assert [(v["transaction"], v["use_case"]) for v in good["accepted"]] == [("AVIS-7", "33001")]
    assert letters["rejected"][0]["findings"][0]["code"] == "invalid-number"
    named = {Path(name) for each in (good, gap, letters) for name in each["answers"]}
    assert named == set(Path("outbox").iterdir())


def test_respond_exits_with_0_only_if_all_is_accepted(command):
    line = "respond good.edi --now 2023-03-29T08:00+02:00"
    assert command(line)[0] == 0
    assert command(f"{line} --recipient 9900000000004")[0] == 1
    assert command(f"{line} --out gap.edi")[0] == 2


@pytest.mark.parametrize("option", ["--out -", "--recipient 9900123456787,9900987654329"])
def test_respond_refuses_a_slip_before_it_answers(command, option):
    status, out, err = command(f"respond good.edi {option}")
    assert (status, out) == (2, "") and "expected" in err
