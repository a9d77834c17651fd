"""`--only`: a package with some of the message types."""

import shutil

import pytest

from support.command import SAMPLE, Project
from support.corpus import ROOT

TYPES = "import edi_energy as e; print(*sorted({x.message_type for x in e._catalog.entries}))"
PROGRAM = """
import edi_energy
from edi_energy.fv2610 import p13025
sent = p13025.example()
data = edi_energy.Interchange(messages=[sent]).to_bytes()
print(p13025.read(edi_energy.parse(data).messages[0]) == p13025.read(sent))
for each in (data, data.replace(b"BGM+Z48", b"BGM+Z45"), data.replace(b"BGM+", b"XXX+")):
    response = edi_energy.respond(each)
    print(len(response.accepted), *(file.messages[0].message_type for file in response.answers))
"""


def test_mscons_alone_reads_writes_and_responds_and_is_small(tmp_path):
    project = Project(tmp_path)
    project.succeed("generate", "--with-shipped", "--only", "mscons", "-j1")
    assert project.python(TYPES) == "APERAK CONTRL MSCONS"
    assert project.python(PROGRAM).splitlines() == ["True", "1 APERAK", "0 APERAK", "0 CONTRL"]
    contents = project.contents()
    assert sum(map(len, contents.values())) < 3_000_000
    assert [name for name in contents if name.startswith("extracted/")] == [
        "extracted/with-shipped.json"
    ]


@pytest.fixture
def project(tmp_path):
    """With a handbook for two types."""
    project = Project(tmp_path)
    for folder in ("remadv", "comdis"):
        shutil.copytree(ROOT / "extracted" / folder, project.root / "extracted" / folder)
    name = "extracted/ahb/invoic_remadv_2.5_31001.json"
    project.write(name, (ROOT / name).read_bytes())
    return project


def test_the_other_types_lose_their_modules_and_keep_their_ledgers(project):
    project.succeed("generate", "--only", "COMDIS, REMADV", "-j1")
    assert project.python(TYPES) == "COMDIS REMADV"
    before = project.snapshot()
    result = project.succeed("generate", "--only", "REMADV", "--verbose", "-j1")
    assert "cannot answer with APERAK or CONTRL" in result.err
    assert "waits for the MIG" not in result.err
    assert project.python(TYPES) == "REMADV"
    assert not (project.root / "generated/edi_energy/comdis").exists()
    after = project.snapshot()
    assert all(after[name] == before[name] for name in before if name.startswith("extracted/"))
    project.succeed("generate", "--check", "--only", "REMADV", "-j1")


def test_the_choice_holds_for_later_runs_until_all_types_are_asked_for(project):
    project.succeed("generate", "--only", "COMDIS", "-j1")
    project.succeed("generate", "--check", "-j1")
    assert "limited to COMDIS; --only" in project.succeed("build", SAMPLE, "-j1").err
    assert project.python(TYPES) == "COMDIS"
    assert project.run("generate", "--check", "--only", "all", "-j1").status == 1
    project.succeed("generate", "--only", "all", "-j1")
    assert "limited to" not in project.succeed("generate", "-j1").err
    assert project.python(TYPES) == "COMDIS REMADV WETTER"


def test_build_stores_every_guide_and_generates_the_chosen_types(project):
    project.succeed("build", SAMPLE, "--only", "COMDIS", "-j1")
    assert "extracted/wetter/1.0.json" in project.contents()
    assert project.python(TYPES) == "COMDIS"


def test_an_unknown_type_is_named(project):
    before = project.snapshot()
    result = project.run("generate", "--only", "REMADV,MSCNOS")
    assert result.status == 1
    assert "--only names MSCNOS, but there are models of a MIG for COMDIS, REMADV" in result.err
    assert project.run("generate", "--only", ",").status == 2
    assert project.snapshot() == before
