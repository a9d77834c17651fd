"""The published handbooks, and the models of them that are committed."""

import functools
import re
from collections import Counter

import pytest
from msgspec.structs import replace

from miggen.ahb import store
from miggen.ahb.binding import bind_all, waiting
from miggen.ahb.binding.model import BoundGroup
from miggen.ahb.extract import extract_handbook
from miggen.mig import store as mig_store
from support.corpus import CORPUS, ROOT, needs_corpus

EXTRACTED = ROOT / "extracted"
AHBS = CORPUS / "guides" / "ahb"

USE_CASES = {
    "APERAK_CONTRL_2.3k.docx": {"CONTRL 2.0b": 3, "APERAK 2.1h": 1},
    "COMDIS_1.0d.docx": {"COMDIS 1.0c": 2},
    "INSRPT_1.1f.pdf": {"INSRPT 1.1": 8},
    "INVOIC_REMADV_2.5.docx": {"INVOIC 2.8": 11, "REMADV 2.9": 4},
    "MSCONS_3.1a.docx": {"MSCONS 2.4a": 23},
    "MSCONS_3.1f.md": {"MSCONS 2.4c": 25},
    "ORDERS_ORDRSP_2.0a.docx": {
        "ORDERS 1.2a": 27,
        "ORDRSP 1.2a": 35,
        "ORDCHG 1.0": 3,
        "REQOTE 1.2": 3,
        "QUOTES 1.2": 3,
    },
    "ORDERS_ORDRSP_MaBiS_2.2a.docx": {"ORDERS 1.2a": 11, "ORDRSP 1.2a": 1},
    "PARTIN_1.0a.docx": {"PARTIN 1.0a": 3},
    "PRICAT_2.0a.docx": {"PRICAT 2.0a": 3},
    "UTILMD_Einspeisestellen_1.0.txt": {"UTILMD 5.1": 19},
    "UTILMD_Strom_1.2a.docx": {"UTILMD S1.1a": 164},
    "UTILTS_1.0_2025-02-18.xml": {"UTILTS 1.1e": 8},
    "UTILTS_1.1c.xml": {"UTILTS 1.1c": 9},
}


@functools.cache
def committed():
    return store.load_all(EXTRACTED), [mig_store.load(p) for p in mig_store.model_paths(EXTRACTED)]


@functools.cache
def bindings():
    return bind_all(*committed())


def segments_of(nodes):
    for node in nodes:
        yield from segments_of(node.children) if isinstance(node, BoundGroup) else [node]


@needs_corpus
@pytest.mark.slow  # The rebuild from all guides covers this too.
@pytest.mark.parametrize("name", USE_CASES)
def test_committed_model_is_what_the_handbook_gives(name):
    handbook = extract_handbook(AHBS / name, [EXTRACTED]).handbook
    found = {f"{p.message_type} {p.mig_version}": len(list(p.use_cases())) for p in handbook.parts}
    assert found == USE_CASES[name]
    path = EXTRACTED / store.path_of(handbook)
    if name == "UTILTS_1.0_2025-02-18.xml":  # A later edition ships.
        assert store.load(path).source.edition > handbook.source.edition
    else:
        assert store.dump(handbook) == path.read_bytes()


@needs_corpus
def test_pdf_of_2013_whose_table_has_no_service_segments():
    result = extract_handbook(CORPUS / "guides/more/MSCONS_AHB_2.2a.pdf", prose=True)
    [part] = result.handbook.parts
    assert [case.id for case in part.use_cases()] == [f"1300{n}" for n in range(1, 7)]
    [warning] = result.warnings
    assert re.fullmatch("page 23: .* ends without UNT before the next chapter", warning)
    # It prints ten times [1], in nine wordings.
    [row] = [r for r in part.tables[0].rows if r.element == "9013"]
    [condition] = [each for each in part.conditions if row.cells[0] == f"Muss [{each.number}]"]
    assert "STS+8" in condition.wording
    assert len(part.conditions) == 9

    # The MIG after the one that it names stands in.
    later = replace(result.handbook, parts=(replace(part, mig_version="2.2b"),))
    [binding] = bind_all([later], committed()[1])["MSCONS", "2.2b"]
    for case in binding.use_cases:
        assert {"UNH", "UNS", "UNT"} < {node.segment.tag for node in segments_of(case.children)}


def test_each_column_allows_just_its_own_pruefidentifikator():
    """A check of the columns' assignment that the handbooks carry in themselves."""
    checked = 0
    for handbook in committed()[0]:
        for table in (table for part in handbook.parts for table in part.tables):
            rows = [r for r in table.rows if r.element == "1154" and re.fullmatch(r"\d{5}", r.code)]
            for index, use_case in enumerate(table.use_cases):
                if use_case.id:
                    assert {row.code for row in rows if row.cells[index]} == {use_case.id}
                    checked += 1
    assert checked > 1200


def test_models_hold_no_wording():
    parts = [part for handbook in committed()[0] for part in handbook.parts]
    assert {condition.wording for part in parts for condition in part.conditions} == {""}


def test_handbooks_wait_for_the_migs_that_are_missing():
    assert sorted(f"{p.message_type} {p.mig_version}" for _, p in waiting(*committed())) == [
        "INSRPT 1.1",
        "ORDCHG 1.0",
        "QUOTES 1.2",
        "REQOTE 1.2",
        "UTILMD S1.1a",
    ]


def test_of_the_published_only_the_handbook_for_a_later_mig_has_rows_without_a_place():
    unbound = {
        mig: {
            re.sub(r" \(.*\)", "", row.row)
            for binding in found
            if not binding.source.transcribed
            for row in binding.unbound
        }
        for mig, found in bindings().items()
    }
    assert {mig: rows for mig, rows in unbound.items() if rows} == {
        ("UTILMD", "5.0"): {
            "SG4 IMD++Z14",
            "SG4 IMD++Z14 Z06",
            "SG4 STS+7 DE9013",
            "SG4 STS+7 DE9013 E03",
            "SG4 STS+7 ZD9",
            "SG4 STS+E01 ZD5",
            "SG4 STS+E01 ZD6",
            "SG4 AGR+Z01",
            "SG9 STS+Z16",
            "SG10 CCI+++Z34",
        }
    }


def test_older_form_finds_the_segments_that_it_only_hints_at():
    [binding] = bindings()["UTILMD", "5.0"]
    [case] = [case for case in binding.use_cases if case.use_case.key == "Bestätigung Anmeldung"]
    nodes = {node.segment.nr: node for node in segments_of(case.children)}
    # LOC+107 under a wrong group, LOC+237 for Strom and not for Gas, four CAV by name alone.
    assert {42, 43, 95, 96, 97, 98} <= set(nodes)
    assert 44 not in nodes
    assert [element.places for element in nodes[87].elements] == [((2, 1),), ((3, 1),)]


def test_markdown_has_the_segments_of_the_docx_before_it():
    """Rows slip between columns in the Markdown, and an earlier edition would show it."""

    def qualifiers(case):
        return Counter(
            (node.segment.tag, *[code.value for e in node.elements for code in e.codes][:1])
            for node in segments_of(case.children)
        )

    [old] = bindings()["MSCONS", "2.4a"]
    [new] = [each for each in bindings()["MSCONS", "2.4c"] if each.source.version == "3.1f"]
    later = {case.use_case.id: qualifiers(case) for case in new.use_cases}
    changes = {}
    for case in old.use_cases:
        before, after = qualifiers(case), later[case.use_case.id]
        if before != after:
            changes[case.use_case.id] = (list(before - after), list(after - before))
    assert changes == {
        "13017": ([("RFF", "Z30")], []),
        "13020": ([], [("DTM", "163"), ("DTM", "164")]),
    }


def fundamend_rows(elements, group=""):
    from fundamend.models import anwendungshandbuch as their

    for item in elements:
        status = " ".join((getattr(item, "ahb_status", None) or "").split())
        if isinstance(item, their.SegmentGroup):
            yield item.id, "", None, "", "", status
            yield from fundamend_rows(item.elements, item.id)
        elif isinstance(item, their.Segment):
            yield group, item.id, int(item.number), "", "", status
            yield from fundamend_rows(item.data_elements)
        elif isinstance(item, their.DataElementGroup):
            yield from fundamend_rows(item.data_elements)
        else:
            if status or not item.codes:
                yield "", "", None, item.id[2:], "", status
            for code in item.codes:
                yield "", "", None, item.id[2:], code.value, " ".join(code.ahb_status.split())


@needs_corpus
@pytest.mark.parametrize("name", [name for name in USE_CASES if name.endswith(".xml")])
def test_xml_agrees_with_fundamend(name):
    theirs = pytest.importorskip("fundamend").AhbReader(AHBS / name).read()
    [part] = extract_handbook(AHBS / name, prose=True).handbook.parts
    for table, case in zip(part.tables, theirs.anwendungsfaelle, strict=True):
        [ours] = table.use_cases
        assert (ours.id, ours.name) == (case.pruefidentifikator, case.beschreibung.strip())
        rows = [(r.group, r.tag, r.nr, r.element, r.code, *r.cells) for r in table.rows]
        assert rows == list(fundamend_rows(case.elements))
    wordings = {int(each.nummer): " ".join(each.text.split()) for each in theirs.bedingungen}
    assert {each.number: each.wording for each in part.conditions} == wordings
    assert {each.name: each.expression or "--" for each in part.packages} == {
        each.nummer: each.text for each in theirs.pakete
    }
    assert [(each.name, each.expression) for each in part.time_conditions] == [
        (each.nummer, each.text) for each in theirs.ub_bedingungen
    ]
