"""The text guides against their committed models, their clean twins and the oracles."""

import csv
import json
from difflib import SequenceMatcher
from functools import cache

import pytest
from msgspec import to_builtins

from miggen.mig import store
from miggen.mig.extract import extract
from miggen.mig.model import Composite, Group, segments_in
from support.corpus import CORPUS, ROOT, needs_corpus

pytestmark = needs_corpus

TEXTS = {
    "INVOIC_2.8e.md": ("D06A", 61, 170),
    "MSCONS_2.2b.txt": ("D04B", 31, 106),
    "MSCONS_2.4c_2024-07-26.md": ("D04B", 41, 236),
    "ORDERS_1.4b.md": ("D09B", 139, 350),
    "REMADV_2.9.txt": ("D05A", 25, 75),
    "TSIMSG_5.2b.txt": ("D11A", 20, 101),
    "UTILMD_5.0.txt": ("D11A", 134, 421),
    "UTILMD_S2.1_2026-03-02.md": ("D11A", 525, 1492),
}


@cache
def read(name, corrected=True):
    folders = [ROOT / "extracted"] if corrected else []
    return extract(CORPUS / "guides" / "mig" / name, folders, jobs=1)


def entries(children):
    for entry in children:
        yield entry
        if isinstance(entry, Group):
            yield from entries(entry.children)


def tables(guide):
    """All but source, pages and prose."""
    bare = store.without_prose(guide)
    text = json.dumps(to_builtins((bare.envelope, bare.children)))
    return json.loads(text, object_hook=lambda record: record | {"page": None})


@pytest.mark.parametrize("name", TEXTS)
def test_a_text_is_read_whole_with_no_doubt_left_and_few_corrections(name):
    result = read(name)
    assert (result.segments, result.codes) == TEXTS[name][1:]
    assert [str(note) for note in result.warnings if "the example" not in note.text] == []
    composites = [e for s in result.guide.segments() for e in s.elements if type(e) is Composite]
    rows = len([*entries(result.guide.children), *composites]) + result.elements + result.codes
    assert len(result.corrections) < 0.05 * rows


@pytest.mark.parametrize("name", [name for name in TEXTS if name != "REMADV_2.9.txt"])
def test_the_committed_model_is_what_the_text_gives(name):
    guide = read(name).guide
    assert store.load(store.model_path(ROOT / "extracted", guide)) == store.without_prose(guide)


@pytest.mark.parametrize("name", TEXTS)
def test_every_element_stands_where_the_un_directory_has_it(name):
    with (CORPUS / "oracles" / "un-directory.tsv").open(encoding="utf-8") as file:
        directory = {
            (row["segment"], int(row["element"]), int(row["component"])): (
                row["composite"],
                row["id"],
            )
            for row in csv.DictReader(file, delimiter="\t")
            if row["directory"] in (TEXTS[name][0], "Service_V3")
        }
    for segment in segments_in(read(name).guide.children):
        for position, component, composite, element in segment.positions():
            found = (composite.id if composite else "", element.id)
            assert found == directory[segment.tag, position, component], segment.nr


@pytest.mark.parametrize("corrected", [False, True])
def test_remadv_from_ocr_equals_the_docx(corrected):
    assert tables(read("REMADV_2.9.txt", corrected).guide) == tables(read("REMADV_2.9.docx").guide)


def test_mscons_from_markdown_equals_the_pdf_of_the_edition_before():
    markdown, pdf = read("MSCONS_2.4c_2024-07-26.md").guide, read("MSCONS_2.4c.pdf").guide
    assert markdown.source.edition > pdf.source.edition
    assert tables(markdown) == tables(pdf)


@pytest.mark.parametrize(
    ("name", "oracle", "same", "rows"),
    [
        ("REMADV_2.9.txt", "REMADV_2.9", 33, 33),
        ("MSCONS_2.4c_2024-07-26.md", "MSCONS_2.4c", 53, 53),
        # The oracle is of an earlier edition.
        ("UTILMD_S2.1_2026-03-02.md", "UTILMD_S2.1", 765, 797),
    ],
)
def test_the_structure_agrees_with_the_oracle(name, oracle, same, rows):
    with (CORPUS / "oracles" / "structure" / f"{oracle}.csv").open(encoding="utf-8") as file:
        theirs = [(row[0], *row[2:8]) for row in csv.reader(file)]
    ours = [
        tuple(
            map(
                str, (e.counter, e.tag, e.standard_status, e.status, e.standard_max, e.max, e.level)
            )
        )
        for e in entries(read(name).guide.children)
    ]
    blocks = SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
    assert (sum(block.size for block in blocks), len(ours)) == (same, rows)
