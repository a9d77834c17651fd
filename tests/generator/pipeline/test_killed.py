"""A build that is killed outright leaves nothing that the next run does not clear up."""

import os
import signal
import subprocess
import sys

import pytest

from support.command import SAMPLE, Project, edition

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")

KILLS_ITSELF = """
import os, signal, sys
from miggen import cli
from miggen.pipeline import output

step, left = sys.argv[1], int(sys.argv[2])
owner = os if step == "replace" else output
usual = getattr(owner, step)

def counting(*arguments):
    global left
    if (left := left - 1) < 0:
        os.kill(os.getpid(), signal.SIGKILL)
    return usual(*arguments)

setattr(owner, step, counting)
cli.run(sys.argv[3:])
"""


def killed(project, step, calls, *arguments):
    command = [sys.executable, "-c", KILLS_ITSELF, step, str(calls), *map(str, arguments)]
    done = subprocess.run(
        command, cwd=project.root, env=os.environ | project.environment, capture_output=True
    )
    assert done.returncode == -signal.SIGKILL, done.stderr
    assert any(".miggen-" in name for name in project.snapshot())


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path, cache=tmp_path.parent / "cache")
    project.write("new.pdf", edition(version="1.1"))
    project.succeed("build", SAMPLE)
    return project


@pytest.mark.parametrize(("step", "calls"), [("_stage", 3), ("replace", 3)])
def test_another_command_finds_all_as_it_was(project, step, calls):
    before = project.contents(), set(project.snapshot())
    killed(project, step, calls, "build", "new.pdf")
    assert "Nothing changed" in project.succeed("build", SAMPLE).err
    assert (project.contents(), set(project.snapshot())) == before


@pytest.mark.parametrize(("step", "calls"), [("replace", 3), ("_clean_up", 0)])
def test_a_rerun_gives_the_whole_result(project, tmp_path, step, calls):
    undisturbed = Project(tmp_path / "other", cache=tmp_path.parent / "cache")
    undisturbed.write("new.pdf", (project.root / "new.pdf").read_bytes())
    undisturbed.succeed("build", SAMPLE)
    undisturbed.succeed("build", "new.pdf")
    killed(project, step, calls, "build", "new.pdf")
    left = project.snapshot()
    project.run("generate", "--check")
    assert project.snapshot() == left
    project.succeed("build", "new.pdf")
    assert project.contents() == undisturbed.contents()
