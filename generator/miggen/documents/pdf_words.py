"""The words of a PDF's pages, with their place and weight.

pdfplumber makes the words. The glyphs come from pypdfium2, which is many times as fast as
pdfplumber's own parser and gives the same models; `exact=True` takes pdfplumber's.
"""

import ctypes
import math
import re
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pdfplumber
import pypdfium2  # type: ignore[import-untyped]
from pdfplumber.utils.clustering import cluster_objects
from pdfplumber.utils.exceptions import MalformedPDFException, PdfminerException
from pdfplumber.utils.text import LIGATURES, WordExtractor
from pypdfium2 import raw

from miggen.documents.pdf_size import refuse_if_too_large
from miggen.documents.pdf_visibility import Colour, Glyph, Style, text_colour, visible
from miggen.errors import GuideError

MAX_ON_A_PAGE = 200_000
"""Glyphs, or drawn objects. A full page of a guide has a few thousand."""

_BOLD = re.compile("bold|black|heavy|demi|fett", re.IGNORECASE)
_ITALIC = re.compile("italic|oblique|kursiv", re.IGNORECASE)
_ITALIC_FLAG = 1 << 6
_WORD_GAP = 0.21
"""In parts of the font size. A space is about 0.23; gaps inside words reach 0.2."""
_SAME_LINE = 2.5
_STEEPEST = 0.1
"""In quarter turns. Text that is further off the page's axes is a watermark."""
_ASLANT = -1
_SPELLINGS = str.maketrans(LIGATURES | dict.fromkeys("\xad\u2010\u2011", "-"))
"""A glyph is printed whatever it is called, and some writers call every hyphen a soft one."""
_HYPHEN_AT_LINE_END = (0x02, 0xFFFE)
"""What pdfium makes of it."""


@dataclass(frozen=True, slots=True)
class Word:
    """A word with its left and right edge and its font size, in points."""

    text: str
    x0: float
    x1: float
    size: float
    bold: bool
    italic: bool


@dataclass(frozen=True, slots=True)
class Line:
    """The words on one baseline, from left to right."""

    y: float
    """The baseline, in points from the top."""
    words: tuple[Word, ...]

    @property
    def text(self) -> str:
        return " ".join([word.text for word in self.words])


@contextmanager
def open_pdf(path: Path, *, exact: bool = False) -> Iterator["Pdf"]:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 4096, 0))
        if b"%%EOF" not in file.read():
            raise GuideError("the PDF is cut off: its end mark is missing")
    refuse_if_too_large(path)
    try:
        with ExitStack() as stack:
            document = stack.enter_context(closing(pypdfium2.PdfDocument(path)))
            yield Pdf(document, stack.enter_context(pdfplumber.open(path)) if exact else None)
    except pypdfium2.PdfiumError as error:
        if getattr(error, "err_code", None) in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise GuideError("the PDF is encrypted; save it without a password") from error
        raise GuideError(f"the PDF is damaged: {error}") from error
    except (MalformedPDFException, PdfminerException) as error:
        raise GuideError(f"the PDF is damaged: {error}") from error


class Pdf:
    """An open PDF file, which gives the lines of each page. Pages count from 1."""

    def __init__(self, document: Any, plumber: pdfplumber.pdf.PDF | None) -> None:
        self._document = document
        self._plumber = plumber

    def __len__(self) -> int:
        return len(self._document)

    def lines(self, number: int, *, apart: bool = False) -> list[Line]:
        """Returns a page's lines from top to bottom, however the page is turned.

        Text across the rest is left out, and so is text that cannot be seen.
        With `apart`, a word also ends where the weight changes or its glyphs do not quite touch.
        """
        with closing(self._document[number - 1]) as page:
            box = page.get_mediabox()
            _refuse_crowded(number, raw.FPDFPage_CountObjects(page.raw), "objects")
            if self._plumber is not None:
                glyphs = _plumber_glyphs(self._plumber.pages[number - 1])
                return _lines(visible(glyphs, page), box, apart)
            with closing(page.get_textpage()) as text:
                _refuse_crowded(number, text.count_chars(), "glyphs")
                glyphs = visible(_pdfium_glyphs(text.raw), page)
                return _lines([*_lone_spaces(page.raw), *glyphs], box, apart)

    def drawn(self, number: int) -> tuple[list[Glyph], list[dict[str, Any]]]:
        """Returns the visible glyphs, and pdfplumber's rectangles and lines. It needs `exact`."""
        assert self._plumber is not None
        with closing(self._document[number - 1]) as page:
            _refuse_crowded(number, raw.FPDFPage_CountObjects(page.raw), "objects")
            parsed = self._plumber.pages[number - 1]
            shapes = [*parsed.rects, *parsed.lines]
            return visible(_plumber_glyphs(parsed), page), shapes


def _refuse_crowded(page: int, count: int, what: str) -> None:
    if count > MAX_ON_A_PAGE:
        raise GuideError(f"page {page} has more than the limit of {MAX_ON_A_PAGE:,} {what}")


def _lone_spaces(page: Any) -> Iterator[Glyph]:
    """Yields the spaces that are printed on their own, which pdfium's text leaves out.

    Word prints such a space after a hyphen.
    """
    left, bottom, right, top = (ctypes.c_float() for _ in range(4))
    matrix = raw.FS_MATRIX()
    for index in range(raw.FPDFPage_CountObjects(page)):
        item = raw.FPDFPage_GetObject(page, index)
        if raw.FPDFPageObj_GetType(item) == raw.FPDF_PAGEOBJ_TEXT:
            raw.FPDFPageObj_GetBounds(item, left, bottom, right, top)
            if right.value - left.value < 0.01:
                raw.FPDFPageObj_GetMatrix(item, matrix)
                style = Style(_turn(matrix.a, matrix.b), 1, False, False)
                yield Glyph(" ", matrix.e, matrix.f, 0, style)


def _pdfium_glyphs(page: Any) -> list[Glyph]:
    glyphs: list[Glyph] = []
    styles: dict[bytes, Style] = {}  # by the address of the text object
    x, y, box = ctypes.c_double(), ctypes.c_double(), raw.FS_RECTF()
    for index in range(raw.FPDFText_CountChars(page)):
        code = raw.FPDFText_GetUnicode(page, index)
        if code <= ord(" ") and raw.FPDFText_IsGenerated(page, index):
            continue
        owner = bytes(raw.FPDFText_GetTextObject(page, index))
        style = styles.get(owner) or styles.setdefault(owner, _pdfium_style(page, index))
        raw.FPDFText_GetCharOrigin(page, index, x, y)
        raw.FPDFText_GetLooseCharBox(page, index, box)
        width = (box.right - x.value, box.top - y.value, x.value - box.left, y.value - box.bottom)
        glyphs.append(Glyph(_character(code), x.value, y.value, width[style.turn], style))
    return glyphs


@cache
def _character(code: int) -> str:
    if code in _HYPHEN_AT_LINE_END:
        return "-"
    text = chr(min(code, sys.maxunicode))
    return text if text.isprintable() or text.isspace() or text == "\xad" else "\ufffd"


def _pdfium_style(page: Any, index: int) -> Style:
    name, flags, matrix = ctypes.create_string_buffer(256), ctypes.c_int(), raw.FS_MATRIX()
    raw.FPDFText_GetFontInfo(page, index, name, len(name), flags)
    raw.FPDFText_GetMatrix(page, index, matrix)
    font = name.value.decode("latin-1")
    return Style(
        _turn(matrix.a, matrix.b),
        raw.FPDFText_GetFontSize(page, index) * math.hypot(matrix.c, matrix.d),
        # Word names some fonts only `CIDFont+F2`.
        bool(_BOLD.search(font))
        or ("+F" in font and raw.FPDFText_GetFontWeight(page, index) > 600),
        bool(_ITALIC.search(font) or flags.value & _ITALIC_FLAG),
        text_colour(raw.FPDFText_GetTextObject(page, index)),
    )


def _plumber_glyphs(page: pdfplumber.page.Page) -> list[Glyph]:
    glyphs = []
    for char in page.chars:
        a, b, _, _, x, y = char["matrix"]
        turn, font = _turn(a, b), char["fontname"]
        width, size = char["width"], char["height"]
        if turn % 2:
            width, size = size, width
        bold, italic = bool(_BOLD.search(font)), bool(_ITALIC.search(font))
        style = Style(turn, size, bold, italic, _plumber_colour(char))
        glyphs.append(Glyph(char["text"], x, y, width, style))
    page.close()
    return glyphs


def _plumber_colour(char: dict[str, Any]) -> Colour:
    """Returns a character's colour. Colour spaces other than grey and RGB give black."""
    parts = tuple(char["non_stroking_color"] or ())
    if char["ncs"] not in ("DeviceGray", "DeviceRGB", "ICCBased") or len(parts) not in (1, 3):
        return 0, 0, 0
    red, green, blue = (round(part * 255) for part in (parts * 3)[:3])
    return red, green, blue


def _turn(cosine: float, sine: float) -> int:
    turns = math.atan2(sine, cosine) / (math.pi / 2)
    return round(turns) % 4 if abs(turns - round(turns)) < _STEEPEST else _ASLANT


def _lines(glyphs: list[Glyph], box: tuple[float, float, float, float], apart: bool) -> list[Line]:
    glyphs = [glyph for glyph in glyphs if glyph.style.turn != _ASLANT]
    if not glyphs:
        return []
    [(turn, _)] = Counter(glyph.style.turn for glyph in glyphs).most_common(1)
    _, _, right, top = box
    chars = []
    for text, x, y, width, style in glyphs:
        if style.turn == turn:
            x, y = ((x, top - y), (y, x), (right - x, y), (top - y, right - x))[turn]
            chars.append(
                {"text": text, "x0": x, "x1": x + width, "top": y, "bottom": y, "doctop": y}
                | {"upright": True, "size": style.size, "style": style}
            )
    return [
        Line(next(char["top"] for char in line if not char["text"].isspace()), words)
        for line in cluster_objects(chars, "top", _SAME_LINE)
        if (words := _words(line, apart))
    ]


def _words(chars: list[dict[str, Any]], apart: bool) -> tuple[Word, ...]:
    extractor = WordExtractor(x_tolerance_ratio=_WORD_GAP, y_tolerance=99)
    words = []
    found = extractor.iter_chars_to_words(sorted(chars, key=lambda c: c["x0"]), "ltr")
    for word in (part for whole in found for part in _parts(whole)) if apart else found:
        text = "".join([char["text"] for char in word]).translate(_SPELLINGS)
        _, size, bold, italic, _ = word[0]["style"]
        words.append(Word(text, word[0]["x0"], word[-1]["x1"], size, bold, italic))
    return tuple(words)


def _parts(word: list[dict[str, Any]]) -> Iterator[list[dict[str, Any]]]:
    start = 0
    for index in range(1, len(word)):
        left, right = word[index - 1], word[index]
        if left["style"].bold != right["style"].bold or abs(right["x0"] - left["x1"]) > 0.1:
            yield word[start:index]
            start = index
    yield word[start:]
