"""`--with-shipped`: one more version beside those that ship, and the work that is spared."""

import json
import re
import shlex
import shutil

import pytest

import edi_energy
from miggen.pipeline import imported_code, request, shipped, steps
from miggen.pipeline.cache import Cache
from miggen.pipeline.workers import Job, Workers
from support.command import SAMPLE, SAMPLE_MESSAGE, Project
from support.corpus import ROOT

REMADV = "generated/edi_energy/remadv/v2_9.py"
VERSIONS = (
    "import edi_energy as e; print(*(x.message_type + x.version for x in e._catalog.entries))"
)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """With REMADV alone as what ships."""
    folder = tmp_path / "extracted"
    shutil.copytree(ROOT / "extracted" / "remadv", folder / "remadv")
    (folder / "ahb").mkdir()
    for path in (ROOT / "extracted" / "ahb").glob("*remadv*.json"):
        shutil.copy(path, folder / "ahb")
    for module in (request, shipped, steps):
        monkeypatch.setattr(module, "data_folder", lambda _: folder)
    return Project(tmp_path)


def test_the_shipped_modules_are_added_and_stay(project):
    assert "hides" not in project.succeed("build", SAMPLE, "--with-shipped", "-j1").err
    assert {"REMADV2.9", "WETTER1.0"} <= set(project.python(VERSIONS).split())
    for path in (ROOT / "generated/edi_energy/remadv").glob("*.py"):
        assert project.contents()[path.relative_to(ROOT).as_posix()] == path.read_bytes()
    assert not (project.root / "extracted/remadv").exists()

    project.succeed("generate", "--check", "-j1")
    assert project.succeed("generate", "-j1").err == "Nothing changed.\n"
    project.succeed("generate", "--without-shipped", "-j1")
    assert project.python(VERSIONS) == "WETTER1.0"
    assert "hides" in project.succeed("generate", "-j1").err


@pytest.mark.parametrize(("edition", "wins"), [("2099-01-01", True), ("2001-01-01", False)])
def test_the_later_edition_is_taken(project, edition, wins):
    model = json.loads((ROOT / "extracted/remadv/2.9.json").read_bytes())
    model["source"] |= {"edition": edition, "sha256": "0" * 64}
    project.write("extracted/remadv/2.9.json", json.dumps(model).encode())
    result = project.succeed("generate", "--with-shipped", "-j1")
    assert (edition.encode() in project.contents()[REMADV]) is wins
    assert ("passed over for the one that ships" in result.err) is not wins
    project.succeed("generate", "--check", "-j1")


def test_only_a_package_that_hides_the_installed_one_is_warned_of(project):
    assert "--with-shipped adds them" in project.succeed("build", SAMPLE).err
    assert "hides" not in project.succeed("build", SAMPLE, "--package", "own").err


def test_the_command_in_the_error_makes_the_message_readable(project):
    with pytest.raises(edi_energy.ParseError) as error:
        edi_energy.read(SAMPLE_MESSAGE)
    command = shlex.split(re.search("`miggen (.*?)`", str(error.value))[1])
    project.succeed(*(SAMPLE if word == "GUIDE" else word for word in command), "-j1")
    (project.root / "generated").mkdir()
    files = [str(SAMPLE_MESSAGE), str(ROOT / "examples" / "avis.edi")]
    program = (
        "import os; os.chdir('..'); import edi_energy as e;"
        f" print(*(e.read(file).messages[0].message_type for file in {files!r}))"
    )
    assert project.python(program) == "WETTER REMADV"


def test_binding_depends_on_what_it_imports_and_not_on_the_rest(monkeypatch):
    read, find = set(), imported_code._source_of
    monkeypatch.setattr(imported_code, "_source_of", lambda name: read.add(name) or find(name))
    imported_code.fingerprint_of.__wrapped__("miggen.pipeline.binding")
    assert {"miggen.ahb.binding.elements", "miggen.mig.model", "ediwire.ahb.logic"} <= read
    assert not {"miggen.render", "miggen.plan", "ediwire.api"} & read


def test_a_result_that_another_run_has_cached_meanwhile_is_not_worked_out(tmp_path):
    cache = Cache(tmp_path)
    jobs = [Job("aa", 10**6, lambda: cache.put("bb", "theirs") or "first"), Job("bb", 10**6, str)]
    assert Workers(cache, 1).run("", str, jobs) == ["first", "theirs"]
