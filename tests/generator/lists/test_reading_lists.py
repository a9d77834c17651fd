"""Code lists are read from made-up PDFs, corrected, tabulated and compared."""

import hashlib
import json
from datetime import date

import pytest

from miggen.base.kinds import KINDS, ReadOptions, load_model
from miggen.documents.identify import identify
from miggen.errors import GuideError
from miggen.tools.sync.listing import FORMS, choose, read_listing
from support.command import Project
from support.list_pdfs import LEFT, UP, Table, list_pdf

HEAD = [["Messprodukt-\nCode*1", "Bezeichnung", "bestellbar", LEFT, "Erläuterung"]]
HEAD += [[UP, UP, "NB", "LF", UP]]
FIRST = ["9991 00000 004 4*2", "Wirkarbeit jähr-\nlich", "X", "--", "Nur ein Satz."]
WRAPPED = ["9991 00000\n005 2\n*13", "Mehr-\nund Minder-", "--", "X", ""]
REST = ["", "menge", "", "", ""]
LAST = ["9991 00000 006 0", "Lastgang", "X", "X", ""]
ONE_PAGE = ["# 1 Produkte", Table([*HEAD, FIRST, LAST], 2)]


def read(path, **options):
    return KINDS[identify(path).kind].handler.read(path, ReadOptions(**options))


def rows_of(model):
    return [(c.number, r.code, r.label, *r.cells, r.page) for c, r in model.rows()]


@pytest.mark.parametrize("style", ["borders", "fills", "rules"])
@pytest.mark.parametrize("repeated", [HEAD, []], ids=["head repeated", "no head"])
def test_a_table_over_two_pages(tmp_path, style, repeated):
    pages = [
        ["Inhaltsverzeichnis", "# 1 Produkte ..... 3", "# 2 Änderungshistorie ..... 4"],
        ["# 1 Produkte", Table([*HEAD, FIRST, WRAPPED], 2)],
        [
            Table([*repeated, REST, LAST], len(repeated)),
            "# 2 Änderungshistorie",
            Table([*HEAD, ["9991 00000 999 9", "Gestrichen", "", "", ""]], 2),
        ],
    ]
    model = read(list_pdf(tmp_path / "a.pdf", pages, style=style)).model
    assert [c.columns for c in model.chapters] == [("bestellbar/NB", "bestellbar/LF")]
    assert rows_of(model) == [
        ("1", "9991000000044", "Wirkarbeit jährlich", "X", "--", 3),
        ("1", "9991000000052", "Mehr- und Mindermenge", "--", "X", 3),
        ("1", "9991000000060", "Lastgang", "X", "X", 4),
    ]


def test_sentences_are_kept_only_with_prose(tmp_path):
    path = list_pdf(tmp_path / "a.pdf", [[*ONE_PAGE, "Ein Absatz."]])
    [plain], [whole] = (read(path, prose=prose).model.chapters for prose in (False, True))
    assert "satz" not in repr(plain).lower()
    assert (whole.text, whole.rows[0].cells[-1]) == ("Ein Absatz.", "Nur ein Satz.")


@pytest.mark.parametrize("style", ["borders", "fills", "rules"])
def test_a_matrix_with_cells_that_are_merged_over_a_page_break(tmp_path, style):
    head = [["Messgröße", "OBIS-Kennzahl", LEFT, "Prüfidentifikator"], [UP, "Bezug", "Abgabe", UP]]
    first = [["Wirkarbeit", "1-b:1.8.e,\n1-b:1.8.63", "--", "13017\n13002 nur bis Mai"]]
    first += [[UP, "--", "1-b:2:8.0", UP]]
    pages = [
        ["# 1 Strom", Table(head + first, 2)],
        [Table([*head, ["", "1-b:1.9.0", "", "13019"]], 2), "Kanal: b = 0 ... 65"],
    ]
    reading = read(list_pdf(tmp_path / "a.pdf", pages, title="OBIS-Kennzahlen", style=style))
    assert [row[1:] for row in rows_of(reading.model)] == [
        ("1-b:1.8.e", "Wirkarbeit, Bezug", "Wirkarbeit", "13017 13002", "Bezug", 2),
        ("1-b:1.8.63", "Wirkarbeit, Bezug", "Wirkarbeit", "13017 13002", "Bezug", 2),
        ("1-b:2.8.0", "Wirkarbeit, Abgabe", "Wirkarbeit", "13017 13002", "Abgabe", 2),
        ("1-b:1.9.0", "Wirkarbeit, Bezug", "Wirkarbeit", "13019", "Bezug", 3),
    ]
    assert reading.model.chapters[0].legend == {"b": "0-65"}
    assert reading.repairs == ["page 2: read '1-b:2:8.0' as '1-b:2.8.0'"]


def test_the_codes_of_properties_get_rows_of_their_own(tmp_path):
    head = ["Produkt-Code", "Bezeichnung", "Code der\nProdukteigenschaft"]
    row = ["9991 00000 205 8", "Zahler", "9991 00000 224 8 Kunde\n9991 00000\n225 6 Lieferant"]
    model = read(list_pdf(tmp_path / "a.pdf", [["# 6 Produkte", Table([head, row])]])).model
    assert rows_of(model)[1:] == [
        ("6", "9991000002248", "Kunde", "9991000002058", 2),
        ("6", "9991000002256", "Lieferant", "9991000002058", 2),
    ]


def test_codes_under_a_heading_that_is_not_known_are_reported(tmp_path):
    rows = [["Produkt-Code", "Bezeichnung", "Merkmal"], [*LAST[:2], "9991 00000 224 8 Kunde"]]
    reading = read(list_pdf(tmp_path / "a.pdf", [["# 6 Produkte", Table(rows)]]))
    assert reading.warnings == ["page 2: no row defines 9991000002248, of the column 'Merkmal'"]


def with_row(*row):
    return [["# 1 Produkte", Table([*HEAD, FIRST, [*row, "X", "X", ""]], 2)]]


@pytest.mark.parametrize(
    ("pages", "options", "error"),
    [
        (with_row("9991 0000 006 0", "Kurz"), {}, "page 2: expected a code for 'Kurz'"),
        (with_row("", "Ohne Code"), {}, "page 2: expected a code for 'Ohne Code'"),
        ([ONE_PAGE, ["Text"]], {"numbers": [1, 2, 4]}, "page 3 is numbered 4, after 2"),
        ([ONE_PAGE, ["# 2 Änderungshistorie"]], {"numbers": [1, 2, 4]}, "page 3 is numbered 4"),
        ([ONE_PAGE], {"total": 3}, "the file ends with the page numbered 2 of 3"),
        ([["# 1 A", Table([*HEAD, LAST, FIRST], 3)]], {}, "page 2: '9991 00000 006 0' .* shaded"),
        ([["Inhalt", "1 Produkte .... 3", "2 Gas .... 4"], ONE_PAGE], {}, "chapter 2 is in the"),
        ([ONE_PAGE, ["# 2 Gas", Table([LAST], 0)]], {}, "page 3: '9991 00000 006 0' has a code"),
        ([["# 1 A", Table([["Code", "Wort"], LAST[:2]])]], {}, "page 2: no column .* names"),
        ([ONE_PAGE, [Table([[*LAST, "Mehr"]], 0)]], {}, "page 3: the cell 'Mehr' is under no"),
        ([["# 1 Produkte", "Nichts"]], {}, "no table with codes"),
    ],
)
def test_a_list_that_cannot_be_read_whole_gives_no_model(tmp_path, pages, options, error):
    with pytest.raises(GuideError, match=error):
        read(list_pdf(tmp_path / "a.pdf", pages, **options))


def with_corrections(project, path, *corrections):
    listed = [
        {"place": p, "old": old, "new": new, "reason": "Slip."} for p, old, new in corrections
    ]
    content = {"format": 1, "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}
    content["corrections"] = listed
    project.write("extracted/konfigurationen/corrections/9.0.json", json.dumps(content).encode())


def test_corrections_are_applied_and_carried_and_the_editions_compared(tmp_path):
    project = Project(tmp_path)
    short = ["9991 0000 006 0", *LAST[1:]]
    old = list_pdf(tmp_path / "a.pdf", with_row(*short[:2]))
    assert project.run("extract", old).status != 0
    assert not list(project.root.glob("extracted/konfigurationen/*.json"))
    with_corrections(
        project,
        old,
        ("chapter 1 999100000060 code", "999100000060", "9991000000060"),
        ("chapter 1 9991000000044 bestellbar/LF", "--", "X"),
    )
    project.succeed("extract", old)
    models = project.root / "extracted/konfigurationen"
    assert project.succeed("table", models / "9.0.json").out.splitlines() == [
        "chapter,code,label,bestellbar/NB,bestellbar/LF",
        "1,9991000000044,Wirkarbeit jährlich,X,X",
        "1,9991000000060,Lastgang,X,X",
    ]
    # The chapter has a new number, the publisher has mended the code, and one code is new.
    rows = [*HEAD, FIRST, LAST, ["9991 00000 007 8", "Neu", "X", "X", ""]]
    pages = [["# 1 Vorwort", "# 2 Produkte", Table(rows, 2)]]
    project.succeed("extract", list_pdf(tmp_path / "b.pdf", pages, version="9.1"))
    new = load_model(models / "9.1.json")
    assert (new.source.corrections, rows_of(new)[0][3:5]) == (1, ("X", "X"))
    changes = project.run("diff", models / "9.0.json", models / "9.1.json").out
    assert "added: 2, 9991000000078, Neu, X, X" in changes and "\n\n" not in changes


def test_a_correction_that_does_not_fit_says_what_the_list_has(tmp_path):
    project, path = Project(tmp_path), list_pdf(tmp_path / "a.pdf", [ONE_PAGE])
    with_corrections(project, path, ("chapter 1 9991000000060 label", "Zählerstand", "Menge"))
    result = project.run("extract", path)
    assert result.status != 0
    assert "the list has 'Lastgang'" in result.out + result.err


def test_sync_fetches_the_pdf_of_each_list_and_not_its_word_file():
    titles = ["OBIS-Kennzahlen und Medien 2.5c", "Konfigurationen 1.4", "Zeitreihentypen 1.1d"]
    titles += ["Artikelnummern und Artikel-ID 5.6", "europäischen Ländercodes 1.0"]
    usual = {"isFree": True, "fileId": 1, "validFrom": "2026-04-01T00:00:00"}
    entries = [
        usual | {"title": f"Codeliste der {title}", "fileType": file_type}
        for title in [*titles, "Lokationsbündelstrukturen 1.0"]
        for file_type in FORMS
    ]
    documents, _ = read_listing(json.dumps({"data": entries}).encode())
    chosen = choose(documents, date(2026, 4, 1), form="docx")
    assert {(each.kind, each.version, each.form) for each in chosen} == {
        ("OBIS", "2.5c", "pdf"),
        ("Konfigurationen", "1.4", "pdf"),
        ("Zeitreihentypen", "1.1d", "pdf"),
        ("Artikel", "5.6", "pdf"),
        ("Ländercodes", "1.0", "pdf"),
    }
