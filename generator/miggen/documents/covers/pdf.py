"""The cover of a PDF file: its first page with text."""

from pathlib import Path

from miggen.documents.cover import Cover, read_cover
from miggen.documents.pdf_words import open_pdf
from miggen.errors import GuideError

_COVER_PAGES = 3


def cover_of(path: Path) -> Cover:
    with open_pdf(path) as pdf:
        for number in range(1, min(len(pdf), _COVER_PAGES) + 1):
            if lines := pdf.lines(number):
                return read_cover(line.text for line in lines)
    raise GuideError("the PDF has no text: it is a scan. Run OCR on it and give the text file")
