"""miggen as its users get it: installed outside the checkout, with and without the extra."""

import os
import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile

import pytest

from miggen import __main__ as entry_point
from miggen.pipeline.cache import code_digest
from support.command import SAMPLE, SAMPLE_MESSAGE, Project
from support.corpus import CORPUS, ROOT
from support.imports import libraries_imported_by
from support.text_guides import ASSEMBLED_CONTRL

CONTRL = (
    "UNA:+.? 'UNB+UNOC:3+9900123456787:500+4012345678901:14+250115:0700+R2'"
    "UNH+1+CONTRL:D:3:UN:2.0b'UCI+R1+4012345678901:14+9900123456787:500+7'UNT+3+1'UNZ+1+R2'"
)
READ = f"import edi_energy; m, = edi_energy.parse({CONTRL!r}).messages; print(m.message_type)"


def call(*command, folder, status=0):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["MIGGEN_CACHE"] = str(folder / "cache")
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def programs_of(folder, with_pip):
    venv.create(folder, with_pip=with_pip)
    return folder / ("Scripts" if os.name == "nt" else "bin")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from the source distribution, so that both are whole."""
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT, folder=folder)
    (path,) = folder.glob("*.whl")
    return path


def lower_bounds(extra="generator"):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return dict(line.split(">=") for line in project["optional-dependencies"][extra])


def import_names():
    return tuple(name.removesuffix(".six") for name in lower_bounds())


def test_the_install_hint_knows_the_whole_extra():
    assert import_names() == entry_point._EXTRA


def test_the_extra_is_what_the_generator_imports():
    assert libraries_imported_by("miggen") - {"ediwire"} == set(import_names())


def test_the_wheel_without_the_extra_reads_messages_and_tells_how_to_generate(wheel, tmp_path):
    python = programs_of(tmp_path / "venv", with_pip=False) / "python"
    zipfile.ZipFile(wheel).extractall(tmp_path)
    assert call(python, "-c", READ, folder=tmp_path).stdout == "CONTRL\n"
    hint = call(python, "-m", "miggen", "--help", folder=tmp_path, status=2).stderr
    assert 'pip install ".[generator]"' in hint
    for package in ("miggen", "ediwire", "edi_energy"):
        assert (tmp_path / package / "py.typed").exists()


def test_the_wheel_stays_small(wheel):
    assert wheel.stat().st_size < 10_000_000


def test_the_wheel_has_the_code_digest_of_the_checkout(wheel, tmp_path):
    """So that a manifest holds for both, and `--with-shipped` can copy the shipped modules."""
    zipfile.ZipFile(wheel).extractall(tmp_path)
    program = "import miggen.pipeline.cache as c; print(c.code_digest(), c.PACKAGE)"
    found = call(sys.executable, "-c", program, folder=tmp_path).stdout
    assert found == f"{code_digest()} {tmp_path.resolve() / 'miggen'}\n"


def test_the_wheel_builds_with_its_own_templates_and_names(wheel, tmp_path):
    """Run beside the unpacked wheel, which then goes before the checkout on the path."""
    zipfile.ZipFile(wheel).extractall(tmp_path)
    ledger = tmp_path / "miggen/_data/extracted/contrl/names.json"
    ledger.write_bytes(ledger.read_bytes().replace(b'"name": "', b'"name": "shipped_', 1))
    guides = SAMPLE, ASSEMBLED_CONTRL
    call(sys.executable, "-m", "miggen", "build", *guides, "--package", "own", folder=tmp_path)
    assert b"shipped_" in (tmp_path / "generated/own/contrl/v2_0b.py").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_by_pip(origin, request, tmp_path):
    """Needs a package index. The git URL gives the last commit."""
    if origin == "git" and not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("no git repository")
    # Older versions of pip want a host in the URL.
    git_url = ROOT.as_uri().replace("file://", "git+file://localhost")
    url = git_url if origin == "git" else request.getfixturevalue("wheel").as_uri()
    programs = programs_of(tmp_path / "venv", with_pip=True)
    python, miggen = programs / "python", programs / "miggen"

    call(python, "-m", "pip", "install", f"miggen @ {url}", folder=tmp_path)
    assert call(python, "-c", READ, folder=tmp_path).stdout == "CONTRL\n"
    (tmp_path / "contrl.edi").write_text(CONTRL)
    call(programs / "edi-energy", "check", "contrl.edi", folder=tmp_path)
    assert "generator" in call(miggen, "build", SAMPLE, folder=tmp_path, status=2).stderr

    call(python, "-m", "pip", "install", f"miggen[generator] @ {url}", folder=tmp_path)
    call(miggen, "build", SAMPLE, "--package", "own", "--out", ".", folder=tmp_path)
    assert "BROCKEN" in call(python, "-m", "own", "json", SAMPLE_MESSAGE, folder=tmp_path).stdout
    call(miggen, "docs", folder=tmp_path)

    # An OCR text yields its shipped module only with the shipped corrections and names.
    if (text := CORPUS / "guides/mig/TSIMSG_5.2b.txt").exists():
        call(miggen, "build", text, folder=tmp_path)
        shipped = next((tmp_path / "venv").rglob("edi_energy/tsimsg/v5_2b.py"))
        built = tmp_path / "generated/edi_energy/tsimsg/v5_2b.py"
        assert built.read_bytes() == shipped.read_bytes()


@pytest.mark.slow
def test_the_lowest_versions_build_the_sample(wheel, tmp_path):
    """Needs a package index. With the corpus, a guide of each other form is read too."""
    programs = programs_of(tmp_path / "venv", with_pip=True)
    python, miggen = programs / "python", programs / "miggen"
    lowest = [f"{name}=={version}" for name, version in lower_bounds().items()]
    call(python, "-m", "pip", "install", "--no-compile", wheel, *lowest, folder=tmp_path)

    guides = [SAMPLE, ASSEMBLED_CONTRL]
    for kind in ("mig", "ahb"):
        for pattern in ("COMDIS*.docx", "UTILTS_1.1c*.xml"):
            guides += (CORPUS / "guides" / kind).glob(pattern)
    call(miggen, "build", *guides, "--package", "own", "--out", ".", folder=tmp_path)
    assert "BROCKEN" in call(python, "-m", "own", "json", SAMPLE_MESSAGE, folder=tmp_path).stdout
    call(miggen, "docs", folder=tmp_path)
    call(miggen, "diff", "extracted", "extracted", folder=tmp_path)

    pinned = Project(tmp_path / "pinned")
    pinned.succeed("extract", *guides)
    models = pinned.contents()
    assert "extracted/wetter/1.0.json" in models
    assert [name for name in models if (tmp_path / name).read_bytes() != models[name]] == []


@pytest.mark.slow
def test_the_lowest_pydantic_fastapi_and_openpyxl_pass_their_tests(wheel, tmp_path):
    """Needs a package index."""
    bounds = lower_bounds("fastapi") | lower_bounds("xlsx")
    assert lower_bounds("pydantic").items() <= bounds.items()
    python = programs_of(tmp_path / "venv", with_pip=True) / "python"
    lowest = [f"{name}=={version}" for name, version in bounds.items()]
    # The test client of that FastAPI needs an httpx of its time.
    tools = ["pytest", "jsonschema", "httpx<0.28"]
    call(python, "-m", "pip", "install", "--no-compile", wheel, *lowest, *tools, folder=tmp_path)
    tests = [ROOT / "tests/runtime/json" / name for name in ("test_fastapi.py", "test_limits.py")]
    tests += [ROOT / "tests/runtime/command/test_exports.py"]
    call(python, "-m", "pytest", "-p", "no:cacheprovider", *tests, folder=tmp_path)
