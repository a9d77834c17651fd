"""Each test runs once for each pinned release."""

import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("v*/stored"))


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of a release, from which its package can be imported."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(request.param)
        yield request.param


@pytest.fixture(scope="module")
def package(release):
    return import_module(f"wetter_{release.name}")


@pytest.fixture
def run(release, tmp_path):
    """Runs `python -m`, and gives the output if the exit status is the expected one."""

    def run(*arguments, status=0, cwd=release):
        done = subprocess.run(
            [sys.executable, "-m", *map(str, arguments)],
            cwd=cwd,
            env={**os.environ, "MIGGEN_CACHE": str(tmp_path / "cache")},
            capture_output=True,
        )
        assert done.returncode == status, done.stderr.decode()
        return done.stdout

    return run
