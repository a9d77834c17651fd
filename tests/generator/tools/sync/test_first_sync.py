"""Rehearses the first real sync, in which the published guides replace our transcriptions."""

import json
import re
import shutil

import pytest

from miggen.base.calendar import calendar_for
from miggen.tools.sync import portal as portal_module
from support.command import Project
from support.corpus import ROOT, TRANSCRIBED, needs_corpus
from support.portal import LIST, list_of, serving, whole
from support.successors import as_published

pytestmark = [needs_corpus, pytest.mark.slow]


def transcriptions(release):
    """By the title that the portal would give them."""
    (listed,) = (
        fv for fv in calendar_for(ROOT / "extracted").format_versions if fv.name == release
    )
    found = {}
    for guide in listed.guides:
        part = [guide.part] if guide.part and guide.kind == "AHB" else []
        name = "_".join([guide.type, *part, guide.version])
        if (path := TRANSCRIBED / guide.kind.lower() / f"{name}.xml").exists():
            words = [guide.type, guide.kind, *part, guide.version, "Stand: 15.09.2026"]
            found[" ".join(words)] = path
    return found


def models_and_names(project):
    """Each model without its source, and each ledger: they hold all public names and types."""
    files = {name: text for name, text in project.contents().items() if name.endswith(".json")}
    return {
        name: json.loads(text) | {"source": None}
        for name, text in files.items()
        if name.startswith("extracted/") and "/corrections/" not in name
    }


def sources(project):
    paths = project.root.glob("extracted/*/*.json")
    return {path: found for path in paths if (found := json.loads(path.read_bytes()).get("source"))}


def test_no_correction_is_lost_and_no_name_or_type_changes(tmp_path, monkeypatch):
    # The portal has PDF and DOCX only. The readers go by the content, so XML can stand in.
    monkeypatch.setattr(portal_module, "_check_pdf", lambda content: None)
    monkeypatch.setattr(portal_module, "sleep", lambda seconds: None)
    project = Project(tmp_path)
    for folder in ("extracted", "generated"):
        shutil.copytree(ROOT / folder, project.root / folder)
    before, were = models_and_names(project), sources(project)
    guides = transcriptions("FV2610")
    assert len(guides) >= 35
    answers = {
        f"/api/downloadFile/{10 + number}": [whole(as_published(path))]
        for number, path in enumerate(guides.values())
    }
    with serving(answers | {LIST: list_of(*guides, valid_from="2026-10-01")}) as portal:
        told = project.succeed(*portal.sync, "--date", "2026-10-01").err

    replaced = {path: now for path, now in sources(project).items() if now != were[path]}
    assert len(replaced) == len(guides)
    assert not any("transcribed" in source for source in replaced.values())
    tallies = re.findall(r"\((\d+) corrections? carried, (\d+) settled, (\d+) dropped\)", told)
    carried, settled, dropped = (sum(map(int, column)) for column in zip(*tallies, strict=True))
    assert dropped == 0
    assert carried + settled == sum(were[path].get("corrections", 0) for path in replaced)
    assert carried == sum(source.get("corrections", 0) for source in replaced.values())
    assert "break" not in re.sub(r".*: carried .*", "", told)
    after = models_and_names(project)
    assert [name for name in sorted(before | after) if before.get(name) != after.get(name)] == []
