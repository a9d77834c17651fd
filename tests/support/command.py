"""Runs the `miggen` command in tests, and makes editions of the sample guide for it."""

import contextlib
import importlib.util
import io
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from miggen import cli
from support.corpus import ROOT

SAMPLE = ROOT / "examples" / "WETTER_1.0.pdf"
SAMPLE_MESSAGE = ROOT / "examples" / "wetter.edi"

_spec = importlib.util.spec_from_file_location(
    "write_sample_guide", ROOT / "examples" / "write_sample_guide.py"
)
_writer = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(_writer)


def edition(*edits, **cover):
    """The sample guide as PDF, with each (old, new) of `edits` replaced in its content."""
    content = _writer.CONTENT
    for old, new in edits:
        assert content.count(old) == 1, old
        content = content.replace(old, new)
    return _writer.sample_guide(content, **cover)


def snapshot(folder):
    """Content and modification time of every file, and the name of every folder."""
    return {
        path.relative_to(folder).as_posix(): path.is_file()
        and (path.read_bytes(), path.stat().st_mtime_ns)
        for path in folder.rglob("*")
        if "__pycache__" not in path.parts
    }


@dataclass
class Result:
    status: int
    out: str
    err: str


class Project:
    """An empty folder to run `miggen` in, with a cache of its own beside it."""

    def __init__(self, tmp_path, cache=None):
        self.root = tmp_path / "project"
        self.root.mkdir(parents=True)
        self.environment = {
            "MIGGEN_CACHE": str(cache or tmp_path / "cache"),
            # No test may reach the real portal, even if it forgets --portal.
            "MIGGEN_PORTAL": "none",
            "no_proxy": "127.0.0.1",
        }

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return Path(name)

    def run(self, *arguments):
        out, err = io.StringIO(), io.StringIO()
        with (
            contextlib.chdir(self.root),
            mock.patch.dict(os.environ, self.environment),
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(err),
        ):
            try:
                cli.run(list(map(str, arguments)))
            except SystemExit as end:
                return Result(end.code, out.getvalue(), err.getvalue())
        raise AssertionError("miggen returned without an exit status")

    def succeed(self, *arguments):
        result = self.run(*arguments)
        assert result.status == 0, result.out + result.err
        return result

    def start(self, *arguments):
        """As a process of its own."""
        return subprocess.Popen(
            [sys.executable, "-m", "miggen", *map(str, arguments)],
            cwd=self.root,
            env=os.environ | self.environment,
            stderr=subprocess.PIPE,
            text=True,
        )

    def python(self, program):
        """Runs a program against the package that was generated here; returns what it prints."""
        done = subprocess.run(
            [sys.executable, "-B", "-c", program],
            cwd=self.root / "generated",
            capture_output=True,
            encoding="utf-8",
            env=os.environ | {"PYTHONUTF8": "1"},
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def snapshot(self):
        return snapshot(self.root)

    def contents(self):
        return {name: entry[0] for name, entry in self.snapshot().items() if entry}
