"""Small files that unpack to a great deal are refused, as a MIG and as an AHB."""

import base64
import zlib

import pytest

from miggen.ahb.extract import extract_handbook
from miggen.documents import docx_blocks, pdf_size, pdf_words
from miggen.errors import GuideError
from miggen.mig.extract import extract
from support import guide_files, handbooks

either_kind = pytest.mark.parametrize(
    ("read", "cover"),
    [(extract, guide_files.COVER), (extract_handbook, handbooks.COVER)],
    ids=["mig", "ahb"],
)


def blanks(megabytes):
    """Packed blanks. A block that is flushed in full can be repeated."""
    packer = zlib.compressobj(9)
    first, again = (packer.compress(b" " * 2**20) + packer.flush(zlib.Z_FULL_FLUSH) for _ in "12")
    return first + again * (megabytes - 1)


def write_pdf(path, cover, streams, filters=b"/FlateDecode"):
    """The cover, and a page for each stream."""
    text = b"".join(b"(%b) Tj 0 -20 Td " % line.encode() for line in cover)
    contents = [(b"[]", b"BT /F 12 Tf 60 700 Td %b ET" % text), *[(filters, s) for s in streams]]
    kids = b" ".join(b"%d 0 R" % (4 + 2 * n) for n in range(len(contents)))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Count %d/Kids[%b]/MediaBox[0 0 595 842]>>" % (len(contents), kids),
        b"<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>",
    ]
    for names, data in contents:
        page = b"<</Type/Page/Parent 2 0 R/Resources 3 0 R/Contents %d 0 R>>" % (len(objects) + 2)
        head = b"<</Filter %b/Length %d>>" % (names, len(data))
        objects += [page, b"%b\nstream\n%b\nendstream" % (head, data)]
    body = b"".join(b"%d 0 obj\n%b\nendobj\n" % each for each in enumerate(objects, 1))
    path.write_bytes(b"%PDF-1.4\n" + body + b"trailer\n<</Root 1 0 R>>\n%%EOF\n")
    return path


@either_kind
@pytest.mark.parametrize(("pages", "megabytes"), [(1, 600), (600, 1)])
def test_pdf_that_unpacks_to_600_mb(tmp_path, read, cover, pages, megabytes):
    path = write_pdf(tmp_path / "a.pdf", cover, [blanks(megabytes)] * pages)
    assert path.stat().st_size < 800_000
    with pytest.raises(GuideError, match=r"the PDF unpacks to more than the limit of \d\d MB"):
        read(path)


@pytest.mark.parametrize(
    ("name", "wrap"),
    [
        (b"FlateDecode", zlib.compress),
        (b"ASCII85Decode", lambda data: base64.a85encode(data) + b"~>"),
        (b"ASCIIHexDecode", lambda data: data.hex().encode() + b">"),
    ],
    ids=["flate", "ascii85", "hex"],
)
def test_pdf_that_is_packed_twice(tmp_path, name, wrap):
    filters = b"[/%b /FlateDecode]" % name
    path = write_pdf(tmp_path / "a.pdf", handbooks.COVER, [wrap(blanks(80))], filters)
    with pytest.raises(GuideError, match="more than the limit of 64 MB"):
        extract_handbook(path)


def test_one_stream_of_a_large_pdf_has_a_limit_too(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf_size, "MAX_STREAM", 2**21)
    path = write_pdf(tmp_path / "a.pdf", handbooks.COVER, [blanks(3)])
    with pytest.raises(GuideError, match=r"stream at byte \d+ unpacks to more than .* 2 MB"):
        extract_handbook(path)


@pytest.mark.parametrize(
    ("content", "what"),
    [(b"0 0 1 1 re f " * 501, "objects"), (b"BT /F 9 Tf (%b) Tj ET" % (b"ab" * 251), "glyphs")],
    ids=["objects", "glyphs"],
)
def test_crowded_page(tmp_path, monkeypatch, content, what):
    monkeypatch.setattr(pdf_words, "MAX_ON_A_PAGE", 500)
    path = write_pdf(tmp_path / "a.pdf", handbooks.COVER, [zlib.compress(content)])
    with pytest.raises(GuideError, match=f"page 2 has more than the limit of 500 {what}"):
        extract_handbook(path)


@either_kind
@pytest.mark.parametrize("paragraphs", [1, 7000])
def test_docx_with_seven_million_empty_runs(tmp_path, read, cover, paragraphs):
    runs = f"<w:p>{'<w:r/>' * (7_000_000 // paragraphs)}</w:p>" * paragraphs
    body = "".join(map(guide_files.paragraph, cover)) + runs
    with pytest.raises(GuideError, match="limit of 2,000,000 paragraphs and runs"):
        read(guide_files.write_word(tmp_path / "a.docx", body))


def test_limit_on_a_paragraph_is_not_one_on_the_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(docx_blocks, "MAX_BLOCK", 2**20)
    marks = "<w:proofErr/>" * 10_000
    many = guide_files.write_word(tmp_path / "many.docx", f"<w:p>{marks}</w:p>" * 10)
    assert len(list(docx_blocks.blocks(many))) == 10
    one = guide_files.write_word(tmp_path / "one.docx", f"<w:p>{marks * 10}</w:p>")
    with pytest.raises(GuideError, match=r"document\.xml has a paragraph, .* limit of 1 MB"):
        list(docx_blocks.blocks(one))
