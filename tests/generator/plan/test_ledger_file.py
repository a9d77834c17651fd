"""How a ledger lies in its file."""

import codecs
import difflib
import json

import pytest

from miggen.plan import ledger
from support.corpus import ROOT
from support.tiny_guides import date, element, plan, segment

SHIPPED = sorted((ROOT / "extracted").glob("*/names.json"))


def planned(title="Beginn", codes=("A01", "A02")):
    reason = segment("STS", "Grund", element("9013", *codes))
    return plan(date("1", title), date("2", "Ende"), reason).ledger


def changed_lines(old, new):
    lines = difflib.ndiff(ledger.dumps(old).splitlines(), ledger.dumps(new).splitlines())
    return [line for line in lines if line[0] in "+-"]


def test_a_renamed_place_changes_its_own_line_and_that_of_its_field():
    changes = changed_lines(planned(), planned("Anfang"))
    assert [line.split()[1] for line in changes if line[0] == "+"] == ['"DTM+1":', '"anfang":']
    assert not any("ende" in line.lower() for line in changes)


@pytest.mark.parametrize("start", [b"", codecs.BOM_UTF8])
def test_a_ledger_on_one_line_loads(tmp_path, start):
    path = tmp_path / "names.json"
    path.write_bytes(start + json.dumps(json.loads(ledger.dumps(planned()))).encode())
    assert b"\n" not in path.read_bytes()
    assert ledger.dumps(ledger.load(path)) == ledger.dumps(planned())


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.parent.name)
def test_a_shipped_ledger_has_one_place_to_a_line(path):
    text = path.read_text(encoding="utf-8")
    assert ledger.dumps(ledger.load(path)) == text
    assert max(line.count('"name": "') for line in text.splitlines()) == 1
