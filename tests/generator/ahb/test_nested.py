"""Handbooks in the Word layout of mid 2025. `test_rendered` reads LibreOffice's PDFs of them."""

import io
import re
import zipfile

import pytest

from miggen.ahb.extract import extract_handbook
from miggen.ahb.interpret import interpret
from miggen.ahb.read import pdf
from miggen.documents.pdf_words import Line, Word
from miggen.errors import GuideError
from support.corpus import CORPUS, needs_corpus
from support.handbooks import as_docx
from support.nested_handbooks import (
    LAYOUTS,
    Layout,
    as_nested,
    made_up,
    paragraph,
    table,
    without_pages,
    word_file,
)


@pytest.fixture
def extract(tmp_path):
    def extract(data):
        (tmp_path / "a").write_bytes(data)
        return extract_handbook(tmp_path / "a", prose=True).handbook

    return extract


def body_of(docx):
    text = zipfile.ZipFile(io.BytesIO(docx)).read("word/document.xml").decode()
    return re.search("<w:body>(.*?)(<w:sectPr>|</w:body>)", text)[1]


def with_row(*cells):
    """The handbook in the older layout, with an inner row of these cells for UNT DE0074."""
    place = table([900, 900], [[(1, paragraph("UNT")), (1, paragraph("0074"))]])
    rows = table([700, 1800, 100, 1270, 30, 1300], cells)
    row = "".join(f"<w:tc>{cell}<w:p/></w:tc>" for cell in (place, rows, ""))
    above, below = re.split("(?=<w:tr><w:tc>.{0,200}UNT 0062)", body_of(as_docx()))
    return word_file(f"{above}<w:tr>{row}</w:tr>{below}")


@needs_corpus
@pytest.mark.parametrize("docx", sorted(CORPUS.glob("guides/nested/*.docx")), ids=lambda p: p.stem)
def test_an_imitation_gives_the_model_of_its_original(docx):
    found, original = (
        extract_handbook(path, prose=True) for path in (docx, CORPUS / "guides/ahb" / docx.name)
    )
    assert without_pages(found.handbook) == without_pages(original.handbook)
    assert found.warnings == ()


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_made_up_handbook_is_read_as_it_was_set(extract, tmp_path, name):
    original = made_up(tmp_path)
    found = extract(as_nested(original, LAYOUTS[name]))
    assert without_pages(found) == without_pages(original)
    assert [case.key for case in found.parts[0].use_cases()] == [
        *("90001", "90002", "90003", "Wetterbericht", "Warnung")
    ]
    assert [row.nr for row in found.parts[0].tables[0].rows if row.tag == "QTY"] == [3]


def test_both_layouts_stand_side_by_side(extract, tmp_path):
    nested = body_of(as_nested(made_up(tmp_path), Layout())).replace("9000", "8000")
    older = body_of(as_docx(history=False))
    [part] = extract(word_file(older + nested[nested.index("<w:tbl>") :])).parts
    first, second, *_ = part.tables
    assert [case.id for case in first.use_cases + second.use_cases] == [
        *("90001", "90002", "80001", "80002")
    ]
    assert [row.cells for row in first.rows] == [row.cells for row in second.rows]


def test_inner_rows_may_be_deleted_or_start_late_and_a_code_may_wrap(extract):
    code = paragraph("GABI-", bold=True) + paragraph("RLM", bold=True)
    cell = paragraph("X [1]") + paragraph("∧ [2]")
    docx = with_row(
        [(1, code), (1, paragraph("Gas")), (2, cell), (2, "")],
        [(1, paragraph("Z98", bold=True)), (1, "<!--deleted-->"), (2, paragraph("X")), (2, "")],
        [(1, paragraph("Z99", bold=True)), (1, ""), (2, ""), (2, paragraph("X"))],
        [(1, "<!--late-->" + paragraph("[2]"))],
    )
    body = body_of(docx)
    for mark, setting in (("deleted", "<w:del/>"), ("late", '<w:gridBefore w:val="5"/>')):
        above, below = body.split(f"<!--{mark}-->")
        body = setting.join(above.rsplit("<w:cantSplit/>", 1)) + below
    rows = extract(word_file(body)).parts[0].tables[0].rows
    assert [(row.code, row.cells) for row in rows if row.element == "0074"] == [
        ("GABI-RLM", ("X [1] ∧ [2]", "")),
        ("Z99", ("", "X [2]")),
    ]


def test_a_cell_across_two_use_cases_is_refused(extract):
    with pytest.raises(GuideError, match="the cell 'X' stands in 2 of the columns"):
        extract(with_row([(2, paragraph("Anzahl")), (4, paragraph("X"))]))


def line(y, *words):
    return Line(y, tuple(Word(t, x, x + 4 * len(t), 8, False, False) for t, x in words))


@pytest.mark.parametrize("caption_at", [86, 100, 110, 120])
def test_pdf_with_the_first_caption_at_any_height_and_no_bold_type(monkeypatch, caption_at):
    page = [
        line(caption_at, ("EDIFACT", 60), ("Struktur", 92)),
        line(100, ("Beschreibung", 170), ("Bericht", 330), ("Warnung", 380), ("Bedingung", 430)),
        line(120, ("Prüfidentifikator", 170), ("90001", 330), ("90002", 380)),
        line(140, ("Absender", 60)),
        line(152, ("SG1", 60)),
        line(164, ("SG1", 60), ("NAD", 90), ("Muss", 330), ("Muss", 380)),
    ]
    page.sort(key=lambda each: each.y)
    monkeypatch.setattr(pdf, "all_lines", lambda _: (lines for lines in [page]))
    [found] = interpret(list(pdf.read_pdf(None))).tables
    assert [case.name for case in found.table.use_cases] == ["Bericht", "Warnung"]
    assert [(row.group, row.tag, row.name) for row in found.table.rows] == [
        ("SG1", "", "Absender"),
        ("SG1", "NAD", ""),
    ]


def test_pdf_with_cells_flush_left_and_conditions_off_the_baseline(monkeypatch):
    page = [
        line(97, ("EDIFACT", 60), ("Struktur", 90)),
        line(100, ("Beschreibung", 170), ("Bericht", 330), ("Warnung", 380), ("Bedingung", 430)),
        line(112, ("Prüfidentifikator", 170), ("90001", 330), ("90002", 380)),
        line(126, ("[1]", 430), ("Wenn", 444)),
        line(130, ("BGM", 60), ("Muss", 330), ("[1]", 348), ("Muss", 374)),
        line(136, ("es", 430), ("regnet", 440)),
        line(150, ("BGM", 60), ("1001", 90), ("Z01", 170), ("Bericht", 205), ("X", 270)),
        line(162, ("Z02", 170), ("Warnung", 205), ("X", 373)),
        line(174, ("BGM", 60), ("1004", 90), ("Nummer", 170), ("X", 330), ("X", 380)),
    ]
    monkeypatch.setattr(pdf, "all_lines", lambda _: (lines for lines in [page]))
    [found] = interpret(list(pdf.read_pdf(None))).tables
    assert [(row.code, row.cells) for row in found.table.rows] == [
        ("", ("Muss [1]", "Muss")),
        ("Z01", ("X", "")),
        ("Z02", ("", "X")),
        ("", ("X", "X")),
    ]
    assert [each.text for each in found.wordings] == ["Wenn es regnet"]
