"""Sorts out the glyphs of a PDF page that a person cannot see, or sees only struck out."""

import ctypes
import statistics
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache, cached_property
from typing import Any, NamedTuple

from pypdfium2 import raw  # type: ignore[import-untyped]

from miggen.documents.visibility import TINY, brightness, is_dark, is_white

Colour = tuple[int, int, int]

_SMALLEST_USUAL = 6
"""On a page whose usual type is smaller, the whole page was scaled down and nothing is tiny."""
_THICKEST_STROKE = 2
_LONGEST_SIDE = 2000
"""In pixels, of the picture in which the fill behind white text is looked up."""
_MOSTLY = 0.4
"""The share of a white glyph's box that is dark if the glyph stands on a dark fill."""


class Style(NamedTuple):
    """How a glyph is printed."""

    turn: int
    """The direction of writing, in quarter turns from left to right."""
    size: float
    bold: bool
    italic: bool
    colour: Colour | None = (0, 0, 0)
    """None if it is not painted at all."""


class Glyph(NamedTuple):
    """A character, at the point of the page where its baseline starts."""

    text: str
    x: float
    y: float
    width: float
    style: Style

    def point(self, along: float, up: float) -> tuple[float, float]:
        """Returns the point that lies at these shares of its width and its size."""
        dx, dy = along * self.width, up * self.style.size
        dx, dy = ((dx, dy), (-dy, dx), (-dx, -dy), (dy, -dx))[self.style.turn]
        return self.x + dx, self.y + dy


def colour_of(item: Any, *, stroked: bool = False) -> Colour | None:
    """Returns the colour of one of pdfium's objects, or `None` if it is fully transparent."""
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    get = raw.FPDFPageObj_GetStrokeColor if stroked else raw.FPDFPageObj_GetFillColor
    if not get(item, red, green, blue, alpha):
        return 0, 0, 0
    return (red.value, green.value, blue.value) if alpha.value else None


def text_colour(item: Any) -> Colour | None:
    mode = raw.FPDFTextObj_GetTextRenderMode(item)
    if mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE:
        return None
    return colour_of(item, stroked=mode == raw.FPDF_TEXTRENDERMODE_STROKE)


def visible(glyphs: list[Glyph], page: Any) -> list[Glyph]:
    """Drops hidden and tiny glyphs, white ones on a light fill, and tracked deletions."""
    if not any(map(_is_suspect, {glyph.style for glyph in glyphs})):
        return glyphs
    letters = [glyph.style for glyph in glyphs if glyph.text.isalnum()]
    if letters and sum(style.colour is None for style in letters) > len(letters) * 0.9:
        return glyphs  # It is a scan, and its hidden text says what the picture shows.
    has_tiny = bool(letters) and statistics.median(s.size for s in letters) >= _SMALLEST_USUAL
    drawing = _Drawing(page)

    def is_seen(glyph: Glyph) -> bool:
        colour = glyph.style.colour
        if colour is None or (has_tiny and glyph.style.size <= TINY):
            return False
        if is_white(brightness(*colour)):
            return drawing.is_dark_behind(glyph)
        return not drawing.strikes_out(glyph)

    return [g for g in glyphs if g.text.isspace() or not _is_suspect(g.style) or is_seen(g)]


@cache
def _is_coloured(colour: Colour) -> bool:
    return max(colour) - min(colour) > 32


def _is_suspect(style: Style) -> bool:
    colour = style.colour
    if colour is None or style.size <= TINY:
        return True
    return _is_coloured(colour) or is_white(brightness(*colour))


class _Drawing:
    """What a page has besides text. It is looked at only when a glyph calls for it."""

    def __init__(self, page: Any) -> None:
        self._page = page

    def strikes_out(self, glyph: Glyph) -> bool:
        """Tells whether a line of the glyph's own colour runs through it.

        That is how Word and LibreOffice print a tracked deletion.
        """
        x, y = glyph.point(0.5, 0.28)
        reach = glyph.style.size * 0.16
        return any(
            left - reach < x < right + reach and bottom - reach < y < top + reach
            for colour, (left, bottom, right, top) in self._strokes
            if colour == glyph.style.colour
        )

    @cached_property
    def _strokes(self) -> list[tuple[Colour, Sequence[float]]]:
        return list(_coloured_strokes(self._page.raw))

    def is_dark_behind(self, glyph: Glyph) -> bool:
        pixels, stride, width, height = self._picture
        column, row = ctypes.c_int(), ctypes.c_int()
        dark = []
        for x, y in (glyph.point(a, up) for a in (0, 0.5, 1) for up in (-0.1, 0.2, 0.5, 0.75)):
            raw.FPDF_PageToDevice(self._page.raw, 0, 0, width, height, 0, x, y, column, row)
            is_inside = 0 <= column.value < width and 0 <= row.value < height
            dark.append(is_inside and is_dark(pixels[row.value * stride + column.value] / 255))
        return statistics.mean(dark) >= _MOSTLY

    @cached_property
    def _picture(self) -> tuple[bytes, int, int, int]:
        """The page in shades of grey: its pixels, the bytes to a row, its width and its height."""
        scale = min(2, _LONGEST_SIDE / max(*self._page.get_size(), 1))
        with closing(self._page.render(scale=scale, grayscale=True)) as picture:
            return bytes(picture.buffer), picture.stride, picture.width, picture.height


def _coloured_strokes(page: Any) -> Iterator[tuple[Colour, Sequence[float]]]:
    """Yields the colour and bounds of each thin line that is not grey, be it stroked or filled."""
    bounds = [ctypes.c_float() for _ in range(4)]
    fill, stroked = ctypes.c_int(), ctypes.c_int()
    for index in range(raw.FPDFPage_CountObjects(page)):
        item = raw.FPDFPage_GetObject(page, index)
        if raw.FPDFPath_GetDrawMode(item, fill, stroked):
            colour = colour_of(item, stroked=bool(stroked.value))
            if colour and _is_coloured(colour) and raw.FPDFPageObj_GetBounds(item, *bounds):
                left, bottom, right, top = (each.value for each in bounds)
                if min(right - left, top - bottom) <= _THICKEST_STROKE:
                    yield colour, (left, bottom, right, top)
