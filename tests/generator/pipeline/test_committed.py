"""What is committed is what the generator makes."""

import json
import runpy
import shutil
import subprocess
import sys

import pytest

from miggen.pipeline.cache import Cache
from support.command import Project
from support.corpus import CORPUS, ROOT, TRANSCRIBED, needs_corpus

GUIDES = (CORPUS / "guides/mig", CORPUS / "guides/ahb", TRANSCRIBED / "mig", TRANSCRIBED / "ahb")
"""The folders from which the shipped models come."""
MANIFEST = "generated/edi_energy/miggen.json"

# In one process and with one cache, so that the second finds every module already formatted.
one_after_the_other = pytest.mark.xdist_group("committed")


@pytest.mark.rebuild
@one_after_the_other
@needs_corpus
def test_one_command_rebuilds_everything_byte_for_byte(tmp_path):
    """From an empty folder: only corrections, names and the files without a guide are given."""
    rebuilt = Project(tmp_path / "rebuilt", cache=Cache.of_user().folder)
    rebuilt.succeed("extract", CORPUS / "guides/lists/EBD_4.2_2025-12-11.docx")
    rebuilt.succeed("import-ebd", TRANSCRIBED / "ebd-4.3", "--by", "Hochfrequenz")
    lists = [*CORPUS.glob("guides/lists/*.pdf"), *CORPUS.glob("guides/lists/*.xlsx")]
    rebuilt.succeed("build", *GUIDES, *sorted(lists))
    committed = Project(tmp_path / "committed")
    # Of the files that belong to no single guide, a build writes only the ledger.
    given = {path.name for path in ROOT.glob("extracted/*.json")} - {"code_names.json"}
    leave_out = shutil.ignore_patterns("corrections", *given)
    for folder in ("extracted", "generated"):
        shutil.copytree(ROOT / folder, committed.root / folder, ignore=leave_out)
    due, found = committed.contents(), rebuilt.contents()
    # The records in the manifest may be those of earlier code, which makes no file stale.
    for contents in (due, found):
        contents[MANIFEST] = json.loads(contents[MANIFEST])["files"]
    assert [name for name in sorted(due | found) if due.get(name) != found.get(name)] == []


@one_after_the_other
def test_the_package_and_the_ledgers_are_not_stale():
    done = subprocess.run(
        [sys.executable, "-m", "miggen", "generate", "--check"],
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_table_of_versions_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "versions.py"))
    assert script["PAGE"].read_text("utf-8") == script["page"](), "run scripts/versions.py"
