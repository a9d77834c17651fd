"""Runs mypy and pyright on a program that is written as an application would be."""

import json
import re
import subprocess
import sys

import pytest

from support.corpus import ROOT

each_checker = pytest.mark.parametrize("checker", ["mypy", "pyright"])

_PYRIGHT = {
    "typeCheckingMode": "standard",
    "extraPaths": [str(ROOT / "generated"), str(ROOT / "runtime")],
    "enableTypeIgnoreComments": True,
    "reportUnnecessaryTypeIgnoreComment": "error",
    "reportUnnecessaryComparison": "error",
    "reportUnnecessaryContains": "error",
    "reportUnusedExpression": "none",
}


def assert_errors_as_marked(checker, program, folder):
    """The checker objects to just the lines that end in a comment with mypy's error code."""
    path = folder / "program.py"
    path.write_text(program, encoding="utf-8")
    lines = enumerate(program.splitlines(), 1)
    marked = [(n, mark[1]) for n, line in lines if (mark := re.search(r"# ([a-z-]+)$", line))]
    if checker == "mypy":
        output = _run("mypy", "--strict", "--follow-imports=silent", path)
        found = re.findall(r":(\d+): error: .*\[(\S+)\]$", output, re.M)
        assert [(int(n), code) for n, code in found] == marked, output
        assert marked or output.startswith("Success"), output
    else:
        (folder / "pyrightconfig.json").write_text(json.dumps(_PYRIGHT))
        # The package basedpyright carries pyright and the Node.js that runs it.
        output = _run("basedpyright", "--outputjson", "--pythonpath", sys.executable, "-p", folder)
        report = json.loads(output)
        found = {each["range"]["start"]["line"] + 1 for each in report["generalDiagnostics"]}
        assert (found, report["summary"]["filesAnalyzed"]) == ({n for n, _ in marked}, 1), output


def _run(*command):
    run = [sys.executable, "-m", *command]
    return subprocess.run(run, cwd=ROOT, capture_output=True, encoding="utf-8").stdout
