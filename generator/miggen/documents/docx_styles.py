"""How the text of a DOCX file looks: whether it is bold, and whether it can be seen at all."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from miggen.documents.safexml import Node
from miggen.documents.visibility import TINY, brightness, is_dark, is_white

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_VAL = _W + "val"

_VANISH, _COLOR, _SIZE = (_W + tag for tag in ("vanish", "color", "sz"))
_RPR, _SHADING, _HIGHLIGHT = (_W + tag for tag in ("rPr", "shd", "highlight"))
_SETTINGS = {_W + tag: f"{_W}{tag}Pr" for tag in ("r", "p", "tc", "tbl")}
_STYLE_NAMES = tuple(_W + tag for tag in ("rStyle", "pStyle", "tblStyle"))
_LIGHT_HIGHLIGHTS = ("white", "yellow", "cyan", "lightGray")

VISIBILITY = (_VANISH, _COLOR, _SIZE)
"""The settings of a run that can make it invisible."""
Look = dict[str, bool]
"""For each of those settings that is given, whether it makes the text invisible."""


class Styles:
    """The named styles of a file, from its `w:style` elements."""

    def __init__(self, styles: Iterable[Node]) -> None:
        self.bold: set[str] = set()
        self._dark: set[str] = set()
        self._looks: dict[str, Look] = {}
        bases: dict[str, str] = {}
        own: dict[str, Look] = {}
        for style in styles:
            name = style.get(_W + "styleId", "")
            if (bold := style.find(f"{_RPR}/{_W}b")) is not None and is_on(bold):
                self.bold.add(name)
            if any(_is_dark_fill(fill) for fill in style.iter(_SHADING)):
                self._dark.add(name)
            if (base := style.find(_W + "basedOn")) is not None:
                bases[name] = base.get(_VAL, "")
            settings = style.iterfind(f"{_RPR}/*")
            own[name] = {each.tag: conceals(each) for each in settings if each.tag in VISIBILITY}
        self._own, self._bases = own, bases

    def look(self, name: str) -> Look:
        """Returns what the style sets, or inherits from the styles that it is based on."""
        if name not in self._looks:
            look: Look = {}
            seen = set()
            style = name
            while style in self._own and style not in seen:
                seen.add(style)
                look, style = self._own[style] | look, self._bases.get(style, "")
            self._looks[name] = look
        return self._looks[name]

    def visible(self, text: str, look: Look, run: Node) -> str:
        """Returns what is left of a run's text. Text that is not hidden still takes up its room."""
        if look.get(_VANISH):
            return ""
        text = text.replace("\N{ZERO WIDTH SPACE}", "")
        if look.get(_SIZE):
            return re.sub(r"\S+", "", text)
        if look.get(_COLOR) and not self._is_on_dark(run):
            return re.sub(r"\S+", " ", text)
        return text

    def _is_on_dark(self, run: Node) -> bool:
        """Tells whether a run stands on a dark fill.

        The innermost fill counts: that of the run, its paragraph, its cell or its table.
        """
        for node in chain([run], run.iterancestors(*_SETTINGS)):
            settings = node.find(_SETTINGS[node.tag])
            if settings is None:
                continue
            for fill in settings.iterchildren(_HIGHLIGHT, _SHADING):
                if (dark := _is_dark_fill(fill)) is not None:
                    return dark
            if any(name.get(_VAL) in self._dark for name in settings.iterchildren(*_STYLE_NAMES)):
                return True
        return False


def conceals(setting: Node) -> bool:
    """Tells whether one of the settings in `VISIBILITY` makes text hidden, white or tiny."""
    return _conceals(setting.tag, setting.get(_VAL, ""))


@lru_cache(maxsize=256)
def _conceals(tag: str, value: str) -> bool:
    if tag == _COLOR:
        light = _brightness(value)
        return light is not None and is_white(light)
    if tag == _SIZE:
        return 0 < number(value) / 2 <= TINY
    return value not in ("0", "false", "off")


def _is_dark_fill(fill: Node) -> bool | None:
    """Tells whether a fill is dark. It returns `None` for a transparent one."""
    kind = fill.get(_VAL)
    if kind in ("nil", "none"):
        return None
    if fill.tag == _HIGHLIGHT:
        return kind not in _LIGHT_HIGHLIGHTS
    if kind == "solid":  # The pattern covers the fill, and its automatic colour is black.
        return is_dark(_brightness(fill.get(_W + "color", "")) or 0)
    light = _brightness(fill.get(_W + "fill", ""))
    return None if light is None else is_dark(light)


def _brightness(colour: str) -> float | None:
    return brightness(*bytes.fromhex(colour)) if re.fullmatch("[0-9A-Fa-f]{6}", colour) else None


def is_on(setting: Node) -> bool:
    return setting.get(_VAL) not in ("0", "false", "off")


def number(text: str | None) -> int:
    """Reads a measure as a whole number. A missing or malformed one gives 0."""
    try:
        return int(float(text or 0))
    except (ValueError, OverflowError):
        return 0
