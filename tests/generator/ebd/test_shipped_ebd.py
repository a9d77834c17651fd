"""The shipped models of the EBD, against other projects' readings and against the handbooks."""

import json
import re
from functools import cache

import pytest

from miggen.base.calendar import calendar_for
from miggen.base.kinds import KINDS, ReadOptions, load_model
from miggen.ebd.draft import NAME
from miggen.ebd.labels import labels_in
from miggen.pipeline.calendar import ModelsAtHand
from miggen.pipeline.stored import stored_models
from support.corpus import CORPUS, ROOT, needs_corpus

EXTRACTED = ROOT / "extracted"
ORACLES = CORPUS / "oracles"

LISTED_IN_THE_PLACEHOLDER = {
    *(("E_0043", "A03"), ("E_0055", "A02"), ("E_0055", "A03"), ("E_0058", "A02")),
    *(("E_0058", "A03"), ("E_0061", "A02"), ("E_0077", "A02"), ("E_0077", "A03")),
    *(("E_0084", "A02"), ("E_0084", "A03")),
}
"""Only the note of `A**` names these codes, and their reading leaves them there."""
CLUSTER_RUNS_ON = {("E_0276", "AC1"), ("E_0277", "AC1"), ("E_0503", "A99")}
"""The designation follows the cluster in the same line."""


@cache
def shipped(version):
    return load_model(EXTRACTED / "ebd" / f"{version}.json")


def their_trees():
    """The note of each code, by tree and code, as Hochfrequenz read the edition of June 2026."""
    found = {}
    for path in (ORACLES / "ebd-4.2").glob("*.json"):
        for step in json.loads(path.read_bytes()).get("rows") or ():
            for result in step["sub_rows"]:
                if code := result["result_code"]:
                    found.setdefault((path.stem, code), []).append(result["note"] or "")
    return found


@needs_corpus
def test_the_trees_of_4_2_agree_with_another_reading():
    theirs, ours = their_trees(), {}
    for tree in shipped("4.2").trees:
        for code in tree.codes:
            ours.setdefault((tree.name, code.code), set()).add(code.cluster.lower())
    # The later edition has a new step 40 in E_0443, and their reading has no file for E_0060.
    assert theirs.keys() - ours.keys() == {("E_0443", "A03")}
    assert not (ORACLES / "ebd-4.2/E_0060.json").exists()
    assert ours.keys() - theirs.keys() == {("E_0060", "A02"), *LISTED_IN_THE_PLACEHOLDER}
    for tree, code in LISTED_IN_THE_PLACEHOLDER:
        assert any(code in note for note in theirs[tree, "A**"])
    both = ours.keys() & theirs.keys()
    clusters = {
        key: {"".join(re.findall("^Cluster: ?(.*)", note)).strip().lower() for note in theirs[key]}
        for key in both
    }
    assert {key for key in both if ours[key] != clusters[key]} == CLUSTER_RUNS_ON
    assert all(min(clusters[key]).startswith(min(ours[key])) for key in CLUSTER_RUNS_ON)
    assert len(both) == 1870


@needs_corpus
@pytest.mark.parametrize(("release", "lists"), [("202604", 103), ("202610", 97)])
def test_the_flat_lists_agree_with_another_reading(release, lists):
    """Theirs lacks the codes that are numbers, and in S_0109 takes codes from the conditions."""
    theirs = json.loads((ORACLES / "answer-codes.json").read_bytes())[release]["ebds"]
    theirs = {name: set(each["codes"]) for name, each in theirs.items() if name[0] != "E"}
    ours = {
        each.name: {code.code for code in each.codes if not code.code.isdigit()}
        for each in shipped("4.2").lists
    }
    assert len(theirs) == lists
    assert [name for name in theirs if theirs[name] != ours[name]] == ["S_0109"]
    assert ours["S_0109"] == {"Z58", "Z59", "Z60", "Z61", "Z62", "A99"}


def test_what_the_handbooks_of_fv2610_cite_is_there():
    held = ModelsAtHand(stored_models(EXTRACTED, kinds=[KINDS["ahb"]]).values())
    [release] = (fv for fv in calendar_for(EXTRACTED).format_versions if fv.name == "FV2610")
    books = (book for entry in release.of_kind("AHB") for book in held.of(entry))
    tables = (table for book in books for part in book.parts for table in part.tables)
    rows = (row for table in tables for row in table.rows if any(row.cells))
    cited = {row.code for row in rows if NAME.fullmatch(row.code)}
    trees = {tree.name: tree for tree in shipped("4.3").all()}
    assert len(cited) == 337
    assert cited - trees.keys() == {"E_0060"}  # The transcription lacks it.
    without_codes = {
        name: trees[name].see for name in cited & trees.keys() if not trees[name].codes
    }
    assert without_codes == {"E_0535": ("E_0528",)}
    assert trees["E_0528"].codes


def test_every_code_has_a_label_and_every_label_a_code():
    codes = [code for v in ("4.2", "4.3") for tree in shipped(v).all() for code in tree.codes]
    assert all(code.label and not code.text for code in codes)
    ours = {code.text_hash: code.label for code in codes if code.text_hash}
    assert ours == labels_in([EXTRACTED])


@needs_corpus
def test_an_edition_that_does_not_ship_is_read_whole():
    path = CORPUS / "guides/lists/EBD_4.0b_2025-04-04.docx"
    reading = KINDS["ebd"].handler.read(path, ReadOptions([EXTRACTED]))
    assert reading.warnings == []
    assert sum(1 for tree in reading.model.trees if tree.codes) == 230
    assert sum(1 for each in reading.model.lists if each.codes) == 114
