import csv
import io
import json
import pickle

import pytest
from msgspec.structs import replace

from miggen.ahb import store
from miggen.ahb.extract import extract_handbook
from miggen.tools.diff.handbooks import compare_handbooks
from support.command import SAMPLE, Project
from support.corpus import CORPUS, ROOT, needs_corpus
from support.handbooks import BODY, as_docx, as_pdf

MODELS = ROOT / "extracted" / "ahb"
WIND = "                | Z02   | Wind          | X [1P0..1] |          |\n"
BUSINESS = ("Wenn BGM+Z02 nicht", "Wenn Frost dem Kunden nicht")


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, cache=tmp_path.parent / "cache")


def edited(*edits):
    body = BODY
    for old, new in edits:
        assert old in body
        body = body.replace(old, new)
    return as_docx(body)


def compared(project, *edits, both=(), prose=True):
    old, new = (
        extract_handbook(project.root / project.write(name, content), prose=prose).handbook
        for name, content in (("a.docx", edited(*both)), ("b.docx", edited(*both, *edits)))
    )
    (comparison,) = compare_handbooks(old, new)
    return comparison


def changes(comparison):
    return [
        (case.use_case.id, change.action, change.subject, change.narrows)
        for case in comparison.use_cases
        for change in case.changes
    ]


def model(name):
    return store.load(next(MODELS.glob(f"{name}_*.json")))


def test_a_removed_code_breaks_and_an_added_one_does_not(project):
    assert changes(compared(project, (WIND, ""))) == [("90001", "removed", "DE6063 Z02", "refused")]
    more = (WIND, WIND + WIND.replace("Z02", "Z03"))
    assert changes(compared(project, more)) == [("90001", "added", "DE6063 Z03", "")]


@pytest.mark.parametrize(
    ("old", "new", "narrows"),
    [
        ("Soll [1]", "Muss [1]", "required in more cases"),
        ("| Muss       | Soll", "| Kann       | Soll", ""),
        ("| X          | X [501]", "| X [902]    | X [501]", "accepted in fewer cases"),
        ("X [902] ∧", "X        ", ""),
        ("Wind          | X [1P0..1]", "Wind          | X [1P1..1]", "required more often"),
        ("Wind          | X [1P0..1]", "Wind          | X [1P0..5]", ""),
    ],
)
def test_a_changed_cell_breaks_if_it_is_narrower(project, old, new, narrows):
    ((_, action, _, found),) = changes(compared(project, (old, new)))
    assert (action, found) == ("changed", narrows)


def test_a_package_with_another_precondition_keeps_its_count(project):
    found = changes(compared(project, ("X [2P1.. |", "X [1P1.. |")))
    assert found == [("90002", "changed", "DE6063 Z01", "")]


def test_a_use_case_in_which_only_the_version_changes_is_not_counted(project):
    version = ("| 1.0   |", "| 1.1   |")
    assert compared(project, version).tally == "no changes"
    found = compared(project, version, (WIND, ""))
    assert found.tally == "2 use cases, 1 changed, 1 breaking"
    assert [change[:3] for change in changes(found)] == [
        ("90001", "changed", "DE0057"),
        ("90001", "removed", "DE6063 Z02"),
    ]


def test_a_renumbered_condition_is_no_change(project):
    swap = (("[1]", "[77]"), ("[2]", "[1]"), ("[77]", "[2]"))
    assert changes(compared(project, *swap, prose=False)) == []


def test_a_condition_that_changes_under_its_number_is_one(project):
    found = changes(compared(project, ("BGM+Z02 nicht", "BGM+Z01 nicht"), prose=False))
    assert [change[:3] for change in found] == [(id, "changed", "[2]") for id in ("90001", "90002")]
    assert all(change[3] for change in found)


def test_an_uncompiled_wording_is_compared_or_else_named(project):
    reworded = ("Frost", "Hagel")
    with_prose = compared(project, reworded, both=[BUSINESS])
    assert [change[2] for change in changes(with_prose)] == ["[2]", "[2]"]
    assert with_prose.notes == []
    without = compared(project, reworded, both=[BUSINESS], prose=False)
    assert changes(without) == []
    assert [case.uncompared for case in without.use_cases] == [[2], [2]]
    assert without.notes[0].startswith("Compared by number alone: hints and [2].")


def test_a_handbook_in_two_forms_shows_nothing(project):
    files = project.write("a.docx", as_docx()), project.write("b.pdf", as_pdf())
    out = project.succeed("diff", *files).out
    assert out.splitlines()[0] == "WETTER AHB 1.2, 2025-04-01 → 2025-04-01: no changes"


@needs_corpus
@pytest.mark.parametrize(
    ("guide", "name"), [("COMDIS_1.0d.docx", "comdis_1.0d"), ("UTILTS_1.1c.xml", "utilts_1.1c")]
)
def test_a_published_handbook_against_its_model_shows_nothing(project, guide, name):
    stored = next(MODELS.glob(f"{name}_*.json"))
    out = project.succeed("diff", CORPUS / "guides" / "ahb" / guide, stored).out
    assert out.endswith(": no changes\n")


def test_shifted_nrs_and_the_order_of_tables_are_no_change():
    book = model("orders_1.1b")
    (part,) = book.parts
    tables = tuple(
        replace(table, rows=tuple(replace(r, nr=r.nr and r.nr + 3) for r in table.rows))
        for table in reversed(part.tables)
    )
    (found,) = compare_handbooks(book, replace(book, parts=(replace(part, tables=tables),)))
    assert len(found.use_cases) > 20
    assert found.lines() == []


def test_mscons_agrees_with_its_history():
    """The history of 3.1f covers only the corrections of 2025, not all since 3.1a.

    Four of its entries concern the tables; the others concern chapters of prose.
    """
    (found,) = compare_handbooks(model("mscons_3.1a"), model("mscons_3.1f"))

    def rows(use_case, segment):
        (case,) = (each for each in found.use_cases if each.use_case.id == use_case)
        return {c.subject: (c.old, c.new, c.narrows) for c in case.changes if segment in c.place}

    assert rows("13019", "STS+10") == {  # Änd-ID 26664
        "DE4405 Z37": ("X [84] ∨ ([88] ∧ [545])", "X [84] ∨ ([88] ∧ [545] ∧ [577])", "")
    }
    assert rows("13016", "DTM+306") == {  # 26889
        "DE2379 102": ("", "X ([91] ∧ [580])", ""),
        "DE2379 610": (
            "X",
            "X ([69] ∧ [581]) ⊻ ([91] ∧ ([578] ⊻ [579]))",
            "accepted in fewer cases",
        ),
    }
    # 26580 and 26010 write ⊻ for X, which means the same. In 13008 the table itself has ∨.
    assert rows("13007", "QTY") == {}
    assert rows("13008", "QTY")["DE6063 20"] == (
        "X ([35] ∧ [36]) X ([32] ∧ [33] ∧ [506])",
        "X (([35] ∧ [36]) ∨ ([32] ∧ [33] ∧ [506]))",
        "",
    )


def test_a_release_narrowed_to_a_use_case_needs_no_models_of_ones_own(project):
    arguments = "diff", "FV2604", "FV2610", "--use-case", "13025"
    lines = project.succeed(*arguments).out.splitlines()
    assert [line.partition(":")[0] for line in lines[:4]] == [
        "FV2604 → FV2610",
        "  MSCONS MIG 2.4c → 2.5",
        "  MSCONS AHB 3.1g → 3.2",
        "",
    ]
    assert "    BREAKING Vorgang.mp_id_absender: field removed" in lines
    data = json.loads(project.succeed(*arguments, "--format", "json").out)
    assert (data["release"], data["breaking"]) == ({"old": "FV2604", "new": "FV2610"}, True)
    (case,) = data["handbooks"][0]["use_cases"]
    assert (case["id"], case["module"]) == ("13025", "mscons.ahb_3_2.p13025")
    markdown = project.succeed(*arguments, "--format", "markdown").out
    assert "| removed SG4 CTA+IC Ansprechpartner: Kann | refused |" in markdown


@pytest.mark.parametrize(
    ("use_case", "subjects"),
    [("13025", ["DE0057"]), ("13028", ["DE0057", "DE1001 Z85", "DE1154 13028", "DE6063 Z47"])],
)
def test_a_use_case_narrows_the_changes_of_a_mig(project, use_case, subjects):
    migs = [ROOT / "extracted" / "mscons" / f"{version}.json" for version in ("2.4b", "2.4c")]
    data = json.loads(
        project.succeed("diff", *migs, "--use-case", use_case, "--format", "json").out
    )
    assert [change["guide"]["subject"] for change in data["comparisons"][0]["changes"]] == subjects


def test_a_release_names_the_guides_that_it_has_no_model_of(project):
    out = project.succeed("diff", "FV2210", "FV2304", "--use-case", "13025").out
    assert "The AHBs of MSCONS are not compared: no model of MSCONS AHB" in out


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("FV2604", "FV2610", "--use-case", "99999"), 1, "no use case 99999"),
        (("FV2604", "FV9904"), 1, "the calendar has no FV9904"),
        (("FV2604", SAMPLE), 2, "both be format versions"),
        ((MODELS / "ordchg_1.1_39000.json", ROOT / "extracted/ordchg/1.2.json"), 1, "kind AHB"),
        ((MODELS / "ordchg_1.1_39000.json", MODELS / "comdis_1.0h_29001.json"), 1, "in common"),
    ],
)
def test_what_cannot_be_compared_is_named(project, arguments, status, message):
    result = project.run("diff", *arguments)
    assert (result.status, result.out) == (status, "")
    assert message in result.err


def test_folders_compare_a_new_handbook_with_the_one_before(project):
    old, new = "ordchg_1.0a_39000.json", "ordchg_1.1_39000.json"
    for folder, name in (("a", old), ("b", old), ("b", new)):
        project.write(f"{folder}/ahb/{name}", (MODELS / name).read_bytes())
    assert project.succeed("diff", "a", "b").out.startswith("ORDCHG AHB 1.0a → 1.1: 3 use cases")


def test_the_table_has_every_cell_and_keeps_text_as_text(project):
    guide = project.write("a.docx", edited(("Dokumentennummer", "=SUMME(A1)")))
    rows = list(csv.DictReader(io.StringIO(project.succeed("table", guide).out)))
    (table,) = extract_handbook(project.root / guide).handbook.parts[0].tables
    assert len(rows) == sum(bool(cell) for row in table.rows for cell in row.cells)
    assert [
        (row["use_case"], row["tag"], row["name"], row["cell"])
        for row in rows
        if row["element"] == "1004"
    ] == [("90001", "BGM", "'=SUMME(A1)", "X"), ("90002", "BGM", "'=SUMME(A1)", "X [501]")]


def test_a_handbook_equals_its_copy_from_the_cache():
    handbook = store.load(MODELS / "remadv_1.0a_33001.json")
    (same,) = compare_handbooks(handbook, handbook)
    assert compare_handbooks(handbook, pickle.loads(pickle.dumps(handbook))) == [same]
