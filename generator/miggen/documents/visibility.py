"""Which text a person can see on the page, by the same measures for DOCX and PDF."""

TINY = 4.02
"""In points. Type of this size or less only holds a place. A superscript in 7 pt type has 4.06."""

_WHITE = 0.94
_DARK = 0.7
"""White text can be read on a fill that is darker. BDEW's grey table heads have 0.87."""


def brightness(red: int, green: int, blue: int) -> float:
    """Rates a colour from 0 for black to 1 for white. Each part is given from 0 to 255."""
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255


def is_white(light: float) -> bool:
    return light >= _WHITE


def is_dark(light: float) -> bool:
    return light < _DARK
