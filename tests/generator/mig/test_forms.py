"""The readers of PDF, DOCX and XML, and the refusals, on files made here."""

import io
import re
import zipfile

import pypdfium2
import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from miggen.base.jsonfile import compact_json
from miggen.documents import docx_blocks
from miggen.documents.cover import parse_date, read_cover
from miggen.documents.identify import identify, rank_of
from miggen.errors import GuideError, NoGuideError
from miggen.mig.extract import extract
from miggen.mig.read import pdf
from support import guide_files as made
from support.command import SAMPLE, edition


def without_pages(guide):
    return re.sub(r'"page": \d+, ', "", compact_json(guide.children))


def test_docx_gives_the_model_of_its_rows_whatever_its_name(tmp_path):
    result = extract(made.write_docx(tmp_path / "MSCONS_9.9.pdf"))
    guide = result.guide
    assert (guide.message_type, guide.version, guide.source.form) == ("PROBEN", "1.0a", "docx")
    assert without_pages(guide) == without_pages(made.extraction().guide)
    assert result.warnings == ()


def test_docx_leaves_out_deleted_text_and_field_codes(tmp_path):
    body = (
        "<w:p><w:del><w:r><w:delText>alt</w:delText></w:r></w:del>"
        "<w:r><w:instrText>PAGEREF</w:instrText></w:r>"
        '<w:ins><w:r><w:rPr><w:b w:val="0"/></w:rPr><w:t>neu</w:t></w:r></w:ins></w:p>'
    )
    [paragraph] = docx_blocks.blocks(made.write_word(tmp_path / "a.docx", body))
    assert paragraph.runs == (docx_blocks.Run("neu", bold=False),)


def test_xml_loses_its_editing_marks_and_empty_codes(tmp_path):
    codes = '<Code Name="#kv# Neuer  Fall">#kv# 55999</Code><Code Name="" Description=""/>'
    elements = made.xml_element("1153", status="N") + made.xml_element("1154", codes)
    rff = made.xml_segment("RFF", 2, elements, level=1, example="RFF++55999'")
    result = extract(made.write_xml(tmp_path / "a.xml", rff, version="#kv# 1.1"))
    unused, coded = made.segment(result.guide, 2).elements
    assert (result.guide.version, result.examples_checked, result.warnings) == ("1.1", 1, ())
    assert [(code.value, code.label) for code in coded.codes] == [("55999", "Neuer Fall")]
    assert (unused.format, coded.format) == ("", "an..5")


def test_xml_may_hold_the_envelope(tmp_path):
    path = made.write_xml(tmp_path / "a.xml")
    before = made.xml_segment("UNA", 0, made.xml_element("UNA1"))
    before += made.xml_segment("UNB", 7, made.xml_element("0020"))
    after = made.xml_segment("UNZ", 8, made.xml_element("0020"))
    text = re.sub("<M_PROBEN(.*?)>", rf"<Uebertragungsdatei\1>{before}<M_PROBEN>", path.read_text())
    path.write_text(f"{text}{after}</Uebertragungsdatei>")
    guide = extract(path).guide
    assert [segment.tag for segment in guide.envelope] == ["UNA", "UNB", "UNZ"]
    assert [segment.tag for segment in guide.children] == ["UNH", "UNT"]


def test_xml_drops_no_element_silently(tmp_path):
    with pytest.raises(GuideError, match="line 4: <Neu> has no meaning here"):
        extract(made.write_xml(tmp_path / "a.xml", "<Neu/>"))


def test_pdf_keeps_every_code_and_each_label_whole(tmp_path):
    label = 'Bericht mit """, \\ und <script> in einem Namen, der über mehrere Zeilen läuft'
    codes = f"= Z01 Wetterbericht\n    = Z02 {label}\n    = 7 Vorhersage"
    (tmp_path / "a.pdf").write_bytes(edition(("= Z01 Wetterbericht", codes)))
    result = extract(tmp_path / "a.pdf")
    bgm = made.segment(result.guide, 2)
    assert [(code.value, code.label) for code in bgm.elements[0].components[0].codes] == [
        ("Z01", "Wetterbericht"),
        ("Z02", label),
        ("7", "Vorhersage"),
    ]
    assert (bgm.page, result.warnings) == (4, ())


def test_pdf_codes_need_not_be_bold(tmp_path):
    plain = SAMPLE.read_bytes().replace(b"/Helvetica-Bold", b"/Helvetica     ")
    assert plain != SAMPLE.read_bytes()
    # The narrower font widens the gaps before the labels, which keep their tab stop.
    (tmp_path / "a.pdf").write_bytes(plain)
    assert extract(tmp_path / "a.pdf").guide.children == extract(SAMPLE).guide.children


@pytest.mark.parametrize(("scale", "degrees"), [(0.7, 0), (1.4, 0), (1, 90), (1, 180), (1, 270)])
def test_pdf_pages_may_be_scaled_moved_and_turned(tmp_path, scale, degrees):
    source, target = pypdfium2.PdfDocument(SAMPLE), pypdfium2.PdfDocument.new()
    for index in range(len(source)):
        content = source.page_as_xobject(index, target).as_pageobject()
        matrix = pypdfium2.PdfMatrix().scale(scale, scale).rotate(degrees)
        content.transform(matrix.translate(1300 + 7 * index, 1300))
        page = target.new_page(2600, 2600)
        page.insert_obj(content)
        page.gen_content()
    target.save(tmp_path / "a.pdf")
    assert extract(tmp_path / "a.pdf").guide.children == extract(SAMPLE).guide.children


def test_pdf_rows_are_the_same_from_both_parsers_and_from_several_processes(monkeypatch):
    rows = pdf.read_pdf(SAMPLE, jobs=1).rows
    assert pdf.read_pdf(SAMPLE, jobs=1, exact=True).rows == rows
    monkeypatch.setattr(pdf, "_PAGES_PER_PROCESS", 2)
    steps = []
    assert pdf.read_pdf(SAMPLE, lambda *step: steps.append(step), jobs=2).rows == rows
    assert steps[0] == (1, 12) and steps[-1] == (12, 12)


def test_pdf_with_a_page_missing_is_refused(tmp_path):
    document = pypdfium2.PdfDocument(SAMPLE)
    document.del_page(len(document) - 1)
    document.save(tmp_path / "a.pdf")
    with pytest.raises(GuideError, match="page 2: Nr 10 UNT has no Segmentlayout"):
        extract(tmp_path / "a.pdf")


def test_pdf_with_a_gap_between_its_layout_pages_is_refused(tmp_path):
    document = pypdfium2.PdfDocument(SAMPLE)
    document.del_page(3)
    document.save(tmp_path / "a.pdf")
    with pytest.raises(GuideError, match="page 4: the footer has page 5 after 3"):
        extract(tmp_path / "a.pdf")


def stamped(path, draw):
    """The sample guide with something drawn over each page but the cover."""
    canvas = Canvas(None)
    draw(canvas)
    stamp, document = pypdfium2.PdfDocument(canvas.getpdfdata()), pypdfium2.PdfDocument(SAMPLE)
    for page in list(document)[1:]:
        page.insert_obj(stamp.page_as_xobject(0, document).as_pageobject())
        page.gen_content()
    document.save(path)
    return path


def watermark(canvas):
    canvas.rotate(35)
    canvas.setFontSize(60)
    canvas.drawString(300, 300, "Konsultationsfassung")


def logo(canvas):
    for y, text in ((810, "edi@energy"), (800, "Datenformate Strom & Gas"), (775, "Strom")):
        canvas.drawString(400, y, text)


@pytest.mark.parametrize("draw", [watermark, logo])
def test_pdf_watermarks_and_running_heads_are_no_rows(tmp_path, draw):
    result = extract(stamped(tmp_path / "a.pdf", draw))
    assert (result.guide.children, result.warnings) == (extract(SAMPLE).guide.children, ())


@pytest.mark.parametrize(
    ("index", "lines"),
    [
        (2, ["Branching-Diagramm", "Ebene 0 UNH BGM"]),
        (12, ["Änd-ID Ort Änderungen", "UNT+11+1'"]),
    ],
)
def test_pdf_diagram_and_history_may_have_other_titles(tmp_path, index, lines):
    canvas = Canvas(None)
    for number, line in enumerate(lines):
        canvas.drawString(400, 740 - 20 * number, line)
    document = pypdfium2.PdfDocument(SAMPLE)
    document.import_pages(pypdfium2.PdfDocument(canvas.getpdfdata()), index=index)
    document.save(tmp_path / "a.pdf")
    result = extract(tmp_path / "a.pdf")
    assert without_pages(result.guide) == without_pages(extract(SAMPLE).guide)


def test_a_format_may_have_an_ellipsis(tmp_path):
    (tmp_path / "a.pdf").write_bytes(edition(("R an..35 | Stations", "R an…35 | Stations")))
    assert extract(tmp_path / "a.pdf").guide.children == extract(SAMPLE).guide.children


def test_pdf_hyphens_stay_where_the_font_calls_them_soft(tmp_path):
    soft = SAMPLE.read_bytes().replace(b"Nachrichten-Kopf", b"Nachrichten\xadKopf")
    assert soft != SAMPLE.read_bytes()
    (tmp_path / "a.pdf").write_bytes(soft)
    assert extract(tmp_path / "a.pdf").guide.children[0].name == "Nachrichten-Kopfsegment"


def test_pdf_with_garbled_umlauts_gets_a_warning(tmp_path):
    (tmp_path / "a.pdf").write_bytes(edition(("Z01 Wetterbericht", "Z01 Z‰hlerstand")))
    [warning] = extract(tmp_path / "a.pdf").warnings
    assert str(warning) == "page 4: a font's letters cannot be told, as in 'Z‰hlerstand'"


def test_a_remark_inside_a_label_is_prose(tmp_path):
    label = "Z01 Wetterbericht (Hinweis: nur im Winter)"
    (tmp_path / "a.pdf").write_bytes(edition(("Z01 Wetterbericht", label)))
    [code] = made.segment(extract(tmp_path / "a.pdf").guide, 2).elements[0].components[0].codes
    assert (code.label, code.remark) == ("Wetterbericht", "Hinweis: nur im Winter")


@pytest.mark.parametrize("text", ["20.03.2025", "20. März 2025", "2025-03-20", "20250320"])
def test_dates(text):
    assert parse_date(text) == "2025-03-20"


@pytest.mark.parametrize(
    ("cover", "expected"),
    [
        (
            "UTILMD Nachrichtenbeschreibung|-Gas|Version: G1.0a|Puplikationsdatum: 31.03.2023",
            ("mig", "UTILMD", "G1.0a", "2023-03-31"),
        ),
        (
            "Stand: 3. März 2015|Nachrichtenbeschreibung|EDI@Energy MSCONS|Version:|2.2c"
            "|Ursprüngliches Herausgabedatum: 01.10.2014",
            ("mig", "MSCONS", "2.2c", "2015-03-03"),
        ),
        (
            "APERAK Nachrichtenbeschreibung|Version:|Publikationsdatum:|Autor:|2.2|1.4.2025|BDEW",
            ("mig", "APERAK", "2.2", "2025-04-01"),
        ),
        (
            "ORDERS MIG|Version: 1.5|Publikationsdatum: 01.10.2026",
            ("mig", "ORDERS", "1.5", "2026-10-01"),
        ),
        (
            "PRICAT Nachrichtenbeschriebung|UN D.20B S3|Version: 2.0|Publikationsdatum: 1.4.2022",
            ("mig", "PRICAT", "2.0", "2022-04-01"),
        ),
        (
            "INVOIC / REMADV Anwendungshandbuch|Version: 2.5|Stand MIG: INVOIC 2.8"
            "|Publikationsdatum: 29.04.2022",
            ("ahb", "INVOIC", "2.5", "2022-04-29"),
        ),
        (
            "ORDERS MIG|Stand: 06.12.2021|Version: 1.2a|Publikationsdatum: 01.04.2022",
            ("mig", "ORDERS", "1.2a", "2022-04-01"),
        ),
    ],
)
def test_covers(cover, expected):
    found = read_cover(cover.split("|"))
    assert (found.kind, found.message_type, found.version, found.edition) == expected


def test_the_newer_edition_outranks_the_better_form(tmp_path):
    xml = identify(made.write_xml(tmp_path / "a.xml"))
    same = identify(made.write_docx(tmp_path / "a.docx"))
    newer = identify(made.write_docx(tmp_path / "b.docx", cover=("Stand: 02.04.2025", *made.COVER)))
    assert rank_of(same) < rank_of(xml) < rank_of(newer)


def scan():
    output = io.BytesIO()
    Image.new("L", (60, 80), 255).save(output, "PDF")
    return output.getvalue()


def letter(**options):
    canvas = Canvas(None, **options)
    canvas.drawString(70, 700, "Einladung zum Sommerfest")
    return canvas.getpdfdata()


def archive():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as file:
        file.writestr("ppt/presentation.xml", "<presentation/>")
    return output.getvalue()


@pytest.mark.parametrize(
    ("content", "error", "cause"),
    [
        (scan, GuideError, "no text: it is a scan"),
        (lambda: letter(encrypt="geheim"), GuideError, "the PDF is encrypted"),
        (lambda: SAMPLE.read_bytes()[:-3000], GuideError, "the PDF is cut off"),
        (lambda: b"%PDF-1.7\nnothing\n%%EOF", GuideError, "the PDF is damaged"),
        (lambda: archive()[:-30], GuideError, "the DOCX is cut off"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), GuideError, "an encrypted Word file"),
        (lambda: b'<?xml version="1.0"?><M_PROBEN><S_', GuideError, "the XML is cut off"),
        (bytes, GuideError, "the file is empty"),
        (letter, NoGuideError, "not a guide: its cover"),
        (archive, NoGuideError, "no Word document"),
        (lambda: b'<?xml version="1.0"?><Rechnung/>', NoGuideError, "root <Rechnung>"),
        (lambda: b"<!DOCTYPE html><html></html>", NoGuideError, "an HTML page"),
        (lambda: b"\x06Nutzer" + bytes(155), NoGuideError, "neither PDF"),
        (lambda: b"UNA:+.? 'UNB+UNOC:3'", NoGuideError, "not a guide: its cover"),
    ],
)
def test_a_refusal_names_its_cause(tmp_path, content, error, cause):
    (tmp_path / "guide.pdf").write_bytes(content())
    with pytest.raises(GuideError, match=cause) as refusal:
        extract(tmp_path / "guide.pdf")
    assert refusal.type is error


def test_entities_are_not_loaded(tmp_path):
    (tmp_path / "other.txt").write_text("Z99")
    dtd = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    segment = made.xml_segment("RFF", 2, made.xml_element("1153", "<Code>&e;</Code>"))
    for path in (
        made.write_xml(tmp_path / "a.xml", segment, prolog=dtd),
        made.write_word(tmp_path / "a.docx", "<w:p><w:r><w:t>&e;</w:t></w:r></w:p>", dtd),
    ):
        with pytest.raises(GuideError, match="declares a DTD"):
            extract(path)


def test_docx_has_a_limit_on_its_unpacked_size(tmp_path, monkeypatch):
    path = made.write_word(tmp_path / "a.docx", " " * 2**21)
    monkeypatch.setattr(docx_blocks, "MAX_UNPACKED", 2**20)
    with pytest.raises(GuideError, match="more than the limit of 1 MB"):
        extract(path)
