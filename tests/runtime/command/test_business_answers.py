"""`explain` on a business answer, and `check --request`."""

import json
from pathlib import Path

import pytest

import edi_energy
from ediwire.command import run
from support.examples_changed import changed


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def call(line, **messages):
        for name, message in messages.items():
            Path(name).write_bytes(edi_energy.Interchange(messages=[message]).to_bytes())
        return run(edi_energy._catalog, line.split()), *capsys.readouterr()

    return call


def test_a_rejection_says_what_and_why(command):
    (code,) = changed("55012").transactions[0].answer_codes
    answer = changed("55012", f"{code}:", "A35:")
    status, out, _ = command("explain no --sent asked", no=answer, asked=changed("55010"))
    assert status == 1 and out.startswith("no: UTILMD 55012 (Ablehnung")
    assert " rejects VORGANG0001 (vorgang" in out
    assert out.endswith("[0] in message 1 of asked): E_0624 A35 (Ablehnung: Vertragsbindung)\n")


@pytest.mark.parametrize(
    ("use_case", "accepted"),
    [("55011", True), ("44008", True), ("44012", False), ("33001", True), ("55622", None)],
)
def test_only_a_rejection_fails(command, use_case, accepted):
    status, out, _ = command("explain --json answer", answer=changed(use_case))
    assert (status, json.loads(out)["accepted"]) == (accepted is False, accepted)


def test_a_confirmation_with_a_code_that_rejects_is_neither(command):
    (code,) = changed("55011").transactions[0].answer_codes
    out = command("explain --json answer", answer=changed("55011", f"{code}:", "A35:"))[1]
    assert json.loads(out)["accepted"] is None


def test_a_remadv_gets_a_line_for_each_invoice(command):
    second = "DOC+380+R2'MOA+9:1'MOA+12:0'DTM+137:202603312200?+00:303'AJT+Z99+E_0406'"
    answer = changed("33004", "UNS", f"{second}FTX+ABO+++Zu teuer'UNS")
    first, other = command("explain avis --sent own", avis=answer, own=changed("31002"))[
        1
    ].splitlines()
    assert "rejects RECHNUNG0001 (message 1 of own): E_0406 A20 (Ablehnung" in first
    assert other.endswith(
        "rejects R2 (in none of the sent files):"
        " E_0406 Z99 (not known for the message's date): Zu teuer"
    )


def test_a_message_that_answers_nothing_is_an_error(command):
    status, out, err = command("explain asked", asked=changed("55616"))
    assert (status, out) == (1, "") and "[unexpected-message]" in err


def test_check_takes_the_request(command):
    files = {"answer": changed("55622", "E_0408::1", "E_0408::2"), "asked": changed("55616")}
    assert command("check answer --ahb", **files)[0] == 0
    status, out, _ = command("check answer --ahb --request asked")
    assert status == 1 and "[2011]" in out
    Path("empty").write_text("")
    for line in ("--request asked", "--ahb --request absent", "--ahb --request empty"):
        assert command(f"check answer {line}")[0] == 2
