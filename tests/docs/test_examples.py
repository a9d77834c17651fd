"""The examples in README.md and docs/ run, and print what they show. Tutorials have their own test.

The blocks of one page run in order, in one namespace, in a folder that holds `examples/` and the
files of `tests/docs/files/`. A block with `>>>` is a doctest. A `console` block is run if it has
only `edi-energy` commands. `<!-- not run: why -->` before a block leaves it out.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.corpus import ROOT

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
FENCE = re.compile(
    r"^(?P<skip><!-- not run\b.*-->\n+)?```(?P<language>\w*).*\n(?P<code>(?s:.*?))^```$", re.M
)


def blocks(text):
    for match in FENCE.finditer(text):
        language, code = match["language"], match["code"]
        commands = re.findall(r"^\$ (\S+)", code, re.M)
        ours = language == "console" and set(commands) == {"edi-energy"}
        if not match["skip"] and (ours or language in ("python", "pycon")):
            yield language, code, text.count("\n", 0, match.start("code"))


def run_console(code):
    for command, shown in re.findall(r"^\$ edi-energy (.*)\n((?:(?!\$ ).*\n)*)", code, re.M):
        result = subprocess.run(
            [
                sys.executable,
                "-X",
                "utf8",
                "-m",
                "edi_energy",
                *shlex.split(command, comments=True),
            ],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        printed = result.stdout.decode(errors="replace")
        assert result.returncode in (0, 1) and "Traceback" not in printed, printed
        assert not shown or doctest.OutputChecker().check_output(shown, printed, FLAGS), printed


def run_page(text, name):
    namespace = {"__name__": "__main__"}
    for language, code, line in blocks(text):
        if language == "console":
            run_console(code)
        elif re.search(r"^>>> ", code, re.M):
            test = doctest.DocTestParser().get_doctest(code, namespace, name, name, line)
            report = []
            runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
            failed = runner.run(test, out=report.append, clear_globs=False).failed
            assert not failed, "".join(report)
            namespace.update(test.globs)
        elif '__name__ == "__main__"' in code:
            # A whole program, which may start processes that import it.
            Path("program.py").write_text(code, encoding="utf-8")
            subprocess.run([sys.executable, "program.py"], check=True)
        else:
            exec(compile("\n" * line + code, name, "exec"), namespace)


PAGES = [
    page
    for page in (*ROOT.glob("README.md"), *sorted((ROOT / "docs").rglob("*.md")))
    if page.parent.name != "tutorials" and any(blocks(page.read_text(encoding="utf-8")))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "files", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    run_page(page.read_text(encoding="utf-8"), str(page))


@pytest.mark.parametrize(
    "block",
    [
        "```python\nassert 1 == 2\n```\n",
        "```pycon\n>>> 1 + 1\n3\n```\n",
        "```console\n$ edi-energy --help\nsomething else\n```\n",
    ],
)
def test_a_wrong_example_fails(block):
    with pytest.raises(AssertionError):
        run_page(block, "page")
    run_page(f"<!-- not run: wrong -->\n{block}", "page")
