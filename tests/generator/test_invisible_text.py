"""Text that a person cannot see on the page is no part of a guide."""

import zipfile

import pytest
from reportlab.pdfgen.canvas import Canvas

from miggen.documents.docx_blocks import blocks, paragraphs_in
from miggen.documents.pdf_words import open_pdf
from support.guide_files import write_word

WHITE = '<w:color w:val="FFFFFF"/>'
DARK, GREY = (f'<w:shd w:val="clear" w:fill="{fill}"/>' for fill in ("C20000", "D8DFE4"))
STYLES = f"""<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:style w:styleId="hidden"><w:rPr><w:vanish/></w:rPr></w:style>
<w:style w:styleId="heir"><w:basedOn w:val="hidden"/></w:style>
<w:style w:styleId="circle"><w:basedOn w:val="circle"/></w:style>
<w:style w:styleId="banded"><w:tblStylePr><w:tcPr>{DARK}</w:tcPr></w:tblStylePr></w:style>
</w:styles>"""


@pytest.mark.parametrize(
    ("settings", "is_seen"),
    [
        ({"r": WHITE}, False),
        ({"r": WHITE, "tc": GREY}, False),
        ({"r": WHITE, "tc": GREY, "tbl": DARK}, False),
        ({"r": WHITE, "tc": DARK}, True),
        ({"r": WHITE, "p": DARK}, True),
        ({"r": WHITE, "tbl": DARK}, True),
        ({"r": WHITE, "tbl": '<w:tblStyle w:val="banded"/>'}, True),
        ({"r": WHITE + '<w:highlight w:val="black"/>'}, True),
        ({"r": '<w:color w:val="808080"/>'}, True),
        ({"r": '<w:sz w:val="8"/>'}, False),
        ({"r": '<w:sz w:val="12"/>'}, True),
        ({"r": "<w:vanish/>"}, False),
        ({"r": '<w:rStyle w:val="heir"/>'}, False),
        ({"p": '<w:pStyle w:val="hidden"/>'}, False),
        ({"p": '<w:pStyle w:val="hidden"/>', "r": '<w:vanish w:val="0"/>'}, True),
        ({"p": '<w:pStyle w:val="circle"/>'}, True),
        ({"p": f"<w:rPr>{WHITE}</w:rPr>"}, True),
    ],
)
def test_docx(tmp_path, settings, is_seen):
    def element(tag, content):
        return f"<w:{tag}><w:{tag}Pr>{settings.get(tag, '')}</w:{tag}Pr>{content}</w:{tag}>"

    row = element("tr", element("tc", element("p", element("r", "<w:t>Muss</w:t>"))))
    path = write_word(tmp_path / "a.docx", element("tbl", row * 3))
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("word/styles.xml", STYLES)
    texts = [p.text.strip() for block in blocks(path) for p in paragraphs_in(block)]
    assert list(filter(None, texts)) == ["Muss"] * 3 * is_seen


def test_a_space_of_no_width_is_no_text(tmp_path):
    body = "<w:p><w:r><w:t>\u200bMuss\u200b</w:t></w:r></w:p>"
    [paragraph] = blocks(write_word(tmp_path / "a.docx", body))
    assert paragraph.text == "Muss"


def test_white_text_keeps_its_tabs_and_its_room(tmp_path):
    white = f"<w:r><w:rPr>{WHITE}</w:rPr><w:t>..</w:t><w:tab/></w:r>"
    body = f"<w:p><w:r><w:t>a</w:t></w:r>{white}<w:r><w:t>b</w:t></w:r></w:p>"
    [paragraph] = blocks(write_word(tmp_path / "a.docx", body))
    assert paragraph.text == "a \tb"


def words_of(path, *, exact=False, usual=None, turned=0, **printed):
    """Of a page with a sentence in the `usual` way, and the word `Muss` as it is `printed`."""
    canvas = Canvas(str(path), pagesize=(600, 600))
    canvas.setPageRotation(turned)

    def write(y, words, colour=(0, 0, 0), size=8, mode=0, fill=None, line=None):
        if fill:
            canvas.setFillColorRGB(*fill)
            canvas.rect(50, y - 5, 100, 18, stroke=0, fill=1)
        canvas.setFillColorRGB(*colour)
        canvas.setFont("Helvetica", size)
        canvas.drawString(60, y, words, mode=mode)
        if line is not None:
            canvas.setStrokeColorRGB(*colour)
            canvas.setLineWidth(0.5)
            canvas.line(60, y + line, 80, y + line)

    write(500, "Dieser Satz steht da", **(usual or {}))
    write(400, "Muss", **printed)
    canvas.save()
    with open_pdf(path, exact=exact) as pdf:
        return [word.text for line in pdf.lines(1) for word in line.words]


@pytest.mark.parametrize(
    ("printed", "is_seen"),
    [
        ({"colour": (1, 1, 1)}, False),
        ({"colour": (1, 1, 1), "exact": True}, False),
        ({"colour": (1, 1, 1), "fill": (0.85, 0.87, 0.89)}, False),
        ({"colour": (1, 1, 1), "fill": (0.76, 0, 0)}, True),
        ({"colour": (1, 1, 1), "fill": (0.76, 0, 0), "exact": True}, True),
        ({"colour": (1, 1, 1), "fill": (0.76, 0, 0), "turned": 90}, True),
        ({"colour": (0.5, 0.5, 0.5)}, True),
        ({"size": 4}, False),
        ({"size": 4, "usual": {"size": 4.5}}, True),
        ({"mode": 3}, False),
        ({"mode": 3, "usual": {"mode": 3}}, True),
        ({"colour": (0.8, 0.6, 0), "line": 2.2}, False),
        ({"colour": (0.8, 0.6, 0), "line": -1}, True),
        ({"line": 2.2}, True),
    ],
)
def test_pdf(tmp_path, printed, is_seen):
    words = words_of(tmp_path / "a.pdf", **printed)
    assert words == ["Dieser", "Satz", "steht", "da", *["Muss"] * is_seen]
