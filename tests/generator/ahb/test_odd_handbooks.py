"""Handbooks that depart from the usual layout are read whole, or the reader says where not."""

import io

import pypdfium2
import pytest

from miggen.ahb.extract import extract_handbook
from miggen.ahb.interpret import interpret
from miggen.ahb.model import UseCase
from miggen.ahb.read import pdf, pdf_pages
from miggen.ahb.whole_names import whole_name, with_whole_name, words_in
from miggen.documents.pdf_words import Line, Word
from miggen.errors import GuideError
from support import handbooks


@pytest.fixture
def extract(tmp_path):
    def extract(data):
        (tmp_path / "a").write_bytes(data)
        return extract_handbook(tmp_path / "a", prose=True)

    return extract


def with_pages(*numbers):
    """The usual PDF with these of its pages. 0 is a page without text, as a scan is."""
    source, target = pypdfium2.PdfDocument(handbooks.as_pdf()), pypdfium2.PdfDocument.new()
    for number in numbers:
        if number:
            target.import_pages(source, [number - 1])
        else:
            target.new_page(595, 842)
    file = io.BytesIO()
    target.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("pages", "problem"),
    [
        ((1, 2, 3, 4, 5, 7, 8), "page 6: the footer has page 7 after 5"),
        ((1, 2, 3, 4, 5, 6, 6, 7, 8), "page 7: the footer has page 6 after 6"),
        ((1, 2, 3, 4, 5, 0, 7, 8), "page 6: the page has no text"),
        ((1, 2, 3, 4, 5, 6), "breaks off before UNT, on page 6"),
    ],
)
def test_table_that_lost_a_page_is_refused(extract, pages, problem):
    with pytest.raises(GuideError, match=problem):
        extract(with_pages(*pages))


@pytest.mark.parametrize(
    ("pages", "warning"),
    [
        ((1, 2, 4, 5, 6, 7, 8), "page 3: the footer has page 4 after 2"),
        ((1, 2, 0, 4, 5, 6, 7, 8), "page 3: the page has no text"),
        ((1, 2, 3, 4, 5, 6, 7), "page 7: the file ends at page 7 of 8"),
    ],
)
def test_page_that_is_lost_outside_a_table_is_reported(extract, pages, warning):
    [found] = extract(with_pages(*pages)).warnings
    assert found.startswith(warning)


@pytest.mark.parametrize(
    "layout",
    [
        {"title": "WETTER AHB", "repeat_head": False},
        {"caption": "EDIFACT-Struktur"},
        {"caption": "EDIFACT"},
    ],
)
def test_other_running_heads_and_captions(extract, layout):
    result = extract(handbooks.as_pdf(**layout))
    assert result.handbook.parts == extract(handbooks.as_pdf()).handbook.parts
    assert result.warnings == ()


def test_head_that_runs_over_a_page_break(extract):
    whole, broken = (
        extract(handbooks.as_pdf(break_in_head=place)).handbook.parts[0].tables
        for place in (None, (1, 2))
    )
    assert [table.use_cases for table in broken] == [whole[0].use_cases]
    assert [row.cells for row in broken[0].rows] == [row.cells for row in whole[0].rows]


def test_head_with_brackets_in_a_direction(extract, monkeypatch):
    head = [*handbooks.HEAD[:3], ("", "[Verteiler]", ""), handbooks.HEAD[3]]
    monkeypatch.setattr(handbooks, "HEAD", head)
    first, _ = extract(handbooks.as_pdf()).handbook.parts[0].use_cases()
    assert (first.id, first.direction) == ("90001", "MSB an NB [Verteiler]")


def test_many_cells_out_of_their_columns_point_to_the_font(extract):
    rows = "DTM ||| Muss Muss ||\nDTM 2005 ||| X X ||\nDTM 2380 ||| | X Wert |\nMesswert |"
    with pytest.raises(GuideError) as refused:
        extract(handbooks.as_pdf(handbooks.BODY.replace("Messwert |", rows)))
    *cells, cause = refused.value.problems
    assert [text.split("'")[1] for text in cells] == ["Muss Muss", "X X", "X Wert"]
    assert "Carlito" in cause


def test_long_pdf_is_read_in_stretches(extract, monkeypatch):
    whole = extract(handbooks.as_pdf()).handbook.parts
    monkeypatch.setattr(pdf_pages, "_PAGES_PER_OPENING", 3)
    assert extract(handbooks.as_pdf()).handbook.parts == whole


def test_table_under_an_unknown_head_is_not_passed_over(extract):
    with pytest.raises(GuideError, match=r"page 5: 'UNH 0065 .* fits no table head"):
        extract(handbooks.as_pdf(caption="Aufbau"))


def test_rows_go_on_after_a_heading_that_is_wider_than_its_column(extract):
    body = handbooks.BODY.replace("Messwert |", "Messwert der Niederschlagsmessstation |")
    [table] = extract(handbooks.as_pdf(body)).handbook.parts[0].tables
    assert [row.cells for row in table.rows if row.group and not row.tag] == [
        ("Muss", "Soll [1] Kann")
    ]


def test_columns_that_contradict_their_pruefidentifikator_are_reported(extract):
    rows = "RFF ||| Muss | Muss |\nRFF 1154 | 90001 | Bericht | X | X |\nMesswert |"
    [warning] = extract(handbooks.as_pdf(handbooks.BODY.replace("Messwert |", rows))).warnings
    assert warning.startswith("page 5: the column of 90002 allows the Prüfidentifikator 90001")


def test_column_that_is_cut_off_is_reported(extract):
    rows = "RFF ||| Muss | Muss |\nRFF 1153 | Z13 || X | X |\nRFF 1154 | 90003 ||||\nMesswert |"
    assert extract(handbooks.as_pdf(handbooks.BODY.replace("Messwert |", rows))).warnings == (
        "page 5: the table lists the Prüfidentifikator 90003, but has no column for it",
    )


def test_operators_and_conditions_that_overflow_find_their_cells(monkeypatch):
    def line(y, *words):
        return Line(y, tuple(Word(t, x, x + 4.5 * len(t), 9, False, False) for t, x in words))

    page = [
        line(100, ("EDIFACT", 60), ("Struktur", 100), ("Beschreibung", 180), ("Bedingung", 420)),
        line(112, ("Prüfidentifikator", 180), ("90001", 334), ("90002", 384)),
        line(124, ("SG1", 60), ("X", 325), ("[1]", 340), ("⊻X", 363), ("[3]", 400)),
        line(136, ("⊻", 180)),
        line(148, ("[2]", 340), ("[4]", 390)),
        line(160, ("SG2", 60), ("Muss", 334), ("Muss", 384)),
        line(172, ("[5]", 176)),
        line(184, ("SG3", 60), ("Soll", 328), ("[6]", 351), ("∧", 368)),
        line(196, ("[7]", 340)),
        line(208, ("SG4", 60), ("X", 340), ("X", 390)),
        line(220, ("[10][11]", 352)),
    ]
    monkeypatch.setattr(pdf, "all_lines", lambda _: (lines for lines in [page]))
    [table] = interpret(list(pdf.read_pdf(None))).tables
    assert [row.cells for row in table.table.rows] == [
        ("X [1] ⊻ [2]", "X [3] ⊻ [4]"),
        ("Muss", "Muss [5]"),
        ("Soll [6] ∧ [7]", ""),
        ("X [10]", "X [11]"),
    ]


@pytest.mark.parametrize("form", [handbooks.as_docx, handbooks.as_pdf])
def test_conditions_that_are_counted_in_each_row_stay_apart(extract, form):
    body = """
UNH ||| Muss [1] | Soll [2] | [1] wenn es regnet
    |||          |          | [2] wenn es schneit
BGM ||| Muss [1] |          | [1] wenn es hagelt
DTM ||| Muss [1] | Kann [2] | [1] wenn es schneit
    |||          |          | [2] Hinweis: selten
UNT ||| Muss     | Muss     |
"""
    result = extract(form(body))
    [part] = result.handbook.parts
    assert [row.cells for row in part.tables[0].rows[:3]] == [
        ("Muss [401]", "Soll [402]"),
        ("Muss [403]", ""),
        ("Muss [402]", "Kann [801]"),
    ]
    assert [each.wording.split()[-1] for each in part.conditions if each.unnumbered] == [
        *("regnet", "schneit", "hagelt", "selten")
    ]
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("printed", "name"),
    [
        ("Bestätigung Anmeldun g Neuanl. u. LW", "Bestätigung Anmeldung Neuanl. u. LW"),
        ("Übersicht Zählzeit-definitionen", "Übersicht Zählzeitdefinitionen"),
        ("Leistungs-kurven-definition", "Leistungskurvendefinition"),
        ("Anerkennungs- meldung", "Anerkennungsmeldung"),
        ("Stammdaten -abgleich vom LF", "Stammdatenabgleich vom LF"),
        ("mit Abhängig keiten", "mit Abhängigkeiten"),
        ("Wetter-bericht", "Wetterbericht"),
    ],
)
def test_broken_words_in_a_name_are_mended(printed, name):
    assert whole_name(printed, words_in(["Der Wetterbericht"])) == name


@pytest.mark.parametrize(
    "name",
    [
        "MMM-selbst ausgest. Rechnung",
        "Ab-/Bestellung BK-Summe",
        "Sperr- und Entsperrauftrag",
        "Profilbestellung und -abbestellung",
        "Redispatch-relevante Daten",
        "Bilanzkreis-an",
        "Lieferant in Modell b",
        "Energiemenge u. Leistungsmax.",
        "Anforderung bilanzierte Menge",
        "Abmeldung wegen Stilllegung",
    ],
)
def test_true_hyphens_and_spaces_stay(name):
    assert whole_name(name, words_in(["Lieferantin", "Bilanzkreisan"])) == name


def test_use_case_that_is_called_by_name_keeps_its_key():
    printed = "Syntaxfehler -meldung"
    mended = with_whole_name(UseCase(name=printed), set())
    assert (mended.name, mended.key) == ("Syntaxfehlermeldung", printed)
    numbered = with_whole_name(UseCase(id="90001", name=printed), set())
    assert numbered == UseCase(id="90001", name="Syntaxfehlermeldung")
