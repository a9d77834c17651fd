"""A build gives a package its code lists, and keeps the names of their codes."""

import json

import pytest

from support.command import Project
from support.corpus import ROOT

NAMES = """
from edi_energy.code_lists.laendercodes_{} import Land
print(*(code.name for code in Land if code in ("AD", "DE", "XK", "XX")))
"""


def shipped(name):
    return (ROOT / "extracted" / name).read_text("utf-8")


@pytest.fixture
def project(tmp_path):
    """With one small MIG and its handbook, which cites no tree."""
    project = Project(tmp_path)
    (handbook,) = (ROOT / "extracted/ahb").glob("contrl_1.0*.json")
    project.write(f"extracted/ahb/{handbook.name}", handbook.read_bytes())
    project.write("extracted/contrl/2.0b.json", shipped("contrl/2.0b.json").encode())
    return project


def countries(project, version, *changes):
    text = shipped("laendercodes/1.0.json").replace('"version": "1.0"', f'"version": "{version}"')
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    project.write(f"extracted/laendercodes/{version}.json", text.encode())


def test_a_package_gets_the_shipped_lists_but_no_trees_that_it_does_not_cite(project):
    project.succeed("generate", "-j1")
    files = {path.name for path in (project.root / "generated/edi_energy/code_lists").iterdir()}
    assert "obis_2_5b.py" in files and not any(name.startswith("ebd") for name in files)
    assert not (project.root / "extracted/code_names.json").exists()
    assert not (project.root / "generated/edi_energy/_code_lists.py").exists()


def test_a_code_keeps_its_name_and_no_other_code_inherits_it(project):
    renamed = ('"Deutschland"', '"Bundesrepublik"')
    countries(project, "1.1", renamed, ('"AD"', '"XX"'))
    project.succeed("generate", "-j1")
    assert project.python(NAMES.format("1_1")).split()[:2] == ["ANDORRA_XX", "DEUTSCHLAND"]
    assert project.python(NAMES.format("1_0")).split()[:2] == ["ANDORRA", "DEUTSCHLAND"]
    before = project.snapshot()
    project.succeed("generate", "-j1")
    assert project.snapshot() == before

    countries(project, "1.1", renamed, ('"AD"', '"XX"'), ('"Andorra"', '"Atlantis"'))
    project.succeed("generate", "-j1")
    assert project.python(NAMES.format("1_1")).split()[0] == "ANDORRA_XX"


@pytest.mark.parametrize(
    ("change", "gone"),
    [(('"AD"', '"XX"'), "ANDORRA"), (('"PLZ vorhanden"', '"PLZ"'), "plz_vorhanden")],
)
def test_an_edition_that_takes_a_name_from_a_format_version_stops_the_build(project, change, gone):
    guides = [{"type": "CONTRL", "kind": "MIG", "version": "2.0b"}]
    guides.append({"kind": "Ländercodes", "version": "1.0"})
    calendar = json.loads(shipped("calendar.json"))
    calendar["format_versions"] = [{"name": "FV2610", "start": "2026-10-01", "guides": guides}]
    project.write("extracted/calendar.json", json.dumps(calendar).encode())
    countries(project, "1.0")
    project.succeed("generate", "-j1")
    countries(project, "1.0", change)
    before = project.snapshot()
    result = project.run("generate", "-j1")
    assert result.status == 1 and project.snapshot() == before
    assert f"would break fv2610.laendercodes.Land.{gone}: is gone" in result.err
    assert f"Land.{gone}: is gone" in project.succeed("generate", "-j1", "--allow-breaking").err
    assert "is gone" not in project.succeed("generate", "-j1").err


def test_an_edition_later_than_the_one_in_force_does_not_stand_in(project):
    countries(project, "1.1")
    project.succeed("generate", "-j1")
    program = """
import datetime, edi_energy
print(edi_energy.code_list("Ländercodes", on=datetime.date(2026, 11, 2)).source)
"""
    assert project.python(program) == "Ländercodes 1.0"


def test_text_from_a_list_stays_text(project):
    label = 'A """ \\ " + str(1 / 0) #\n'
    countries(project, "1.1", ('"Andorra"', json.dumps(label)))
    project.succeed("generate", "-j1")
    program = (
        "from edi_energy.code_lists.laendercodes_1_1 import Land; print(repr(Land('AD').label))"
    )
    assert project.python(program) == repr(label)
    stub = project.root / "generated/edi_energy/code_lists/laendercodes_1_1.pyi"
    compile(stub.read_bytes(), stub.name, "exec")


def test_a_users_own_extract_still_reaches_the_check(project):
    extract = (ROOT / "tests/release/v0_2_0/stored/code_lists.json").read_bytes()
    project.write("extracted/code_lists.json", extract)
    project.succeed("generate", "-j1")
    program = """
from ediwire.ahb._plain.code_lists import extract
print(*extract("edi_energy.contrl.v2_0b_ahb", "E_0206 Zustimmung"))
"""
    assert project.python(program) == "A02"
