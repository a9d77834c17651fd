"""The tutorials work when they are followed from top to bottom, as a reader does.

Each command of a `console` block runs in a shell and must print what the page shows. A `diff` block
edits, and any other block is saved as, the file that the paragraph before it names. The `sh` blocks
install the project; the tests' own environment stands in for that.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest

from support.corpus import ROOT

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
STEP = re.compile(r"(?P<lead>(?:.+\n)*)\n```(?P<language>\w+)\n(?P<code>(?s:.*?))^```$", re.M)
PATH = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])

pytestmark = pytest.mark.skipif(not shutil.which("bash"), reason="the tutorials need bash")


def run_commands(code, folder):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", code, re.M):
        printed = subprocess.run(
            ["bash", "-c", command],
            cwd=folder,
            env={**os.environ, "PATH": PATH, "PYTHONUTF8": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        ).stdout
        as_shown = doctest.OutputChecker().check_output(shown, printed, FLAGS)
        assert as_shown and "Traceback" not in printed, f"$ {command}\n{printed}"


def follow(text, folder):
    steps = STEP.findall(text)
    assert 2 * len(steps) == text.count("```")
    for lead, language, code in steps:
        if language == "console":
            run_commands(code, folder)
        elif language != "sh":
            path = folder / re.findall(r"\b(?:as|in)\s`(\S+\.\w+)`", lead)[-1]
            if language == "diff":
                old, new = (line[1:] for line in code.splitlines())
                code = path.read_text("utf-8").replace(old, new)
            path.write_text(code, "utf-8")


@pytest.mark.parametrize(
    "page", sorted((ROOT / "docs/tutorials").glob("*.md")), ids=lambda page: page.name
)
def test_tutorial(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    folder = tmp_path / "build" / "tutorial"
    folder.mkdir(parents=True)
    follow(page.read_text("utf-8"), folder)


def test_the_readme_turns_a_guide_into_a_module(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    text = (ROOT / "README.md").read_text("utf-8")
    ((lead, _, code),) = (step for step in STEP.findall(text) if "$ miggen" in step[2])
    run_commands(code, tmp_path)
    assert (tmp_path / re.search(r"`(\S+\.py)`", lead)[1]).is_file()


def test_a_wrong_output_fails(tmp_path):
    page = "Save this as `a.txt`:\n\n```text\nyes\n```\n\n```console\n$ cat a.txt\n{}\n```\n"
    follow(page.format("yes"), tmp_path)
    with pytest.raises(AssertionError):
        follow(page.format("no"), tmp_path)
