"""`--use-cases`: which handbooks get modules, and what their ledgers keep."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from miggen.pipeline import request
from support.command import Project
from support.corpus import ROOT

OLD, NEW = "pricat_2.0f_27001.json", "pricat_2.1_27001.json"
LEDGER = "extracted/pricat/use_cases/ahb_2_0f.json"
MODULE = "generated/edi_energy/pricat/ahb_2_0f/p27001.py"


@pytest.fixture
def project(tmp_path, monkeypatch):
    """With one PRICAT handbook, and nothing that ships."""
    monkeypatch.setattr(request, "data_folder", lambda _: tmp_path / "nothing")
    project = Project(tmp_path)
    add(project, OLD)
    return project


def add(project, handbook, folder="pricat"):
    path = ROOT / "extracted/ahb" / handbook
    version = json.loads(path.read_bytes())["parts"][0]["mig_version"]
    for name in (f"ahb/{handbook}", f"{folder}/{version}.json"):
        (project.root / "extracted" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / "extracted" / name, project.root / "extracted" / name)


def edit(project, name, change):
    data = json.loads((project.root / name).read_bytes())
    change(data)
    project.write(name, json.dumps(data).encode())


def test_the_flag_is_remembered_until_the_ledger_goes(project):
    project.succeed("generate", "-j1")
    assert MODULE not in project.contents()
    project.succeed("generate", "--use-cases", "-j1")
    assert {MODULE, LEDGER} <= project.contents().keys()
    assert project.succeed("generate", "-j1").err.endswith("Nothing changed.\n")
    (project.root / LEDGER).unlink()
    project.succeed("generate", "-j1")
    assert MODULE not in project.contents()


def test_a_renaming_stops_the_build_and_the_next_handbook_inherits_it(project):
    project.succeed("generate", "--use-cases", "-j1")
    edit(project, LEDGER, lambda data: data.update(chosen={"Positionsdaten": "Zeile"}))
    before = project.contents()
    stopped = project.run("generate", "-j1")
    assert "would break pricat.ahb_2_0f.p27001.Positionsdaten: class removed" in stopped.err
    assert project.contents() == before

    project.succeed("generate", "--allow-breaking", "-j1")
    add(project, NEW)
    project.succeed("generate", "-j1")
    code = "from edi_energy.pricat import {0}; import {1}.{0}.p27001 as m; print(m.Zeile.__name__)"
    for folder in ("ahb_2_0f", "ahb_2_1"):
        assert project.python(code.format(folder, "edi_energy.pricat")) == "Zeile"


ONE_VALUE = """
from edi_energy.insrpt.ahb_1_1g import p23001 as m
sent = m.example()
(vorgang,) = m.read(sent)
print(*(name for name in ("meldepunkt", "messlokation") if f"{name}=" in repr(vorgang)))
"""


@pytest.mark.parametrize(
    ("released", "name"),
    [(False, "meldepunkt"), pytest.param(True, "messlokation", marks=pytest.mark.slow)],
)
def test_only_a_new_use_case_names_a_field_after_its_groups_one_value(project, released, name):
    (project.root / "extracted/ahb" / OLD).unlink()
    shutil.rmtree(project.root / "extracted/pricat")
    add(project, "insrpt_1.1g_23001.json", "insrpt")
    ledger = "extracted/insrpt/use_cases/ahb_1_1g.json"
    if released:
        for each in (ledger, "extracted/insrpt/names.json"):
            project.write(each, (ROOT / each).read_bytes())
    project.succeed("generate", "--use-cases", "-j1")
    assert project.python(ONE_VALUE) == name
    # Now the ledger knows the use case in either case, and the name must stay.
    assert project.succeed("generate", "-v", "-j1").err.endswith("Nothing changed.\n")


def test_a_fields_name_must_be_one_for_a_field(project):
    project.write(LEDGER, b'{"format": 1, "fields": {"a.b": {"x = 1": "p27001"}}}')
    assert "'x = 1' is no name for a field" in project.run("generate", "-j1").err


def test_a_chosen_name_must_be_one_for_a_class(project):
    project.write(LEDGER, b'{"format": 1, "chosen": {"Positionsdaten": "x = 1"}}')
    assert "'x = 1' is no name for a class" in project.run("generate", "-j1").err


def test_a_use_case_without_a_valid_message_is_named_by_the_build_and_its_module(project):
    def spoil(data):
        (part,) = data["parts"]
        cells = [row["cells"] for table in part["tables"] for row in table["rows"]]
        for each in cells:
            each[:] = [cell.replace("X [931]", "X [931] ∧ [908] ∧ [909]") for cell in each]

    edit(project, f"extracted/ahb/{OLD}", spoil)
    built = project.succeed("generate", "--use-cases", "-j1")
    assert "  - no valid example was found for pricat.ahb_2_0f.p27001: DE2380" in built.err
    assert "raise NotImplementedError(" in (project.root / MODULE).read_text(encoding="utf-8")


def test_a_numbered_use_case_of_a_mig_without_a_place_for_the_number(tmp_path, monkeypatch):
    monkeypatch.setattr(request, "data_folder", lambda _: tmp_path / "nothing")
    inputs = sorted((ROOT / "tests/release/v0_1_0/inputs").glob("WETTER_*"))
    project = Project(tmp_path)
    project.succeed("build", *map(str, inputs), "--use-cases", "-j1")
    program = """
from edi_energy.wetter.ahb_1_2 import p90001
message = p90001.example()
assert message.use_cases == []
(vorgang,) = p90001.read(message)
vorgang.hinweis, vorgang.wetterstation[0].messung[0].messgroesse = [], "Z02"
p90001.message(vorgang, sender=message.sender_id, recipient=message.recipient_id)
"""
    path = os.pathsep.join([str(project.root / "generated"), str(ROOT / "runtime")])
    call = [sys.executable, "-c", program]
    said = subprocess.run(call, env={"PYTHONPATH": path}, capture_output=True, text=True).stderr
    assert "SerializeError: FTX (vorgang.hinweis): expected FTX+AAI" in said
