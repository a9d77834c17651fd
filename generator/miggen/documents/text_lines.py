"""Cuts a line of Markdown, tab-separated or plain text into phrases, without its markup."""

import html
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from miggen.documents.html_tables import CODE_MARK, as_pipe_rows
from miggen.documents.resaved_text import PAGE_BREAK

_TABLE_RULE = re.compile(r"[ \t|:]*-[-\s|:]*")
_IMAGE = re.compile(r"!\[[^\]]*\]\([^)]*\)")
_DECORATION = re.compile(
    r"\\?</?(?:mark|font|span|u|s|del|sup|sub|p|table|thead|tbody"
    r"|a|blockquote|colgroup|col|div)(?: [^<>]*)?>|~~|`+"
)
_SWITCH = re.compile(r"(\\?<br ?/?>|\*\*|\*|\\?</?(?:b|strong|i|em)>)")
_ESCAPED = re.compile(r"\\([^\w\s\\]|_|\\)")
_INDENT = re.compile(r"\s*&(?:nbsp|ensp|emsp);")
_SPECK = re.compile(
    r"""(?<!\S) [_~‘©«™]+ (?:[-—=]+ (?:s[-—=]+)?)?
    | (?<=^\S\d{3}) [.,]? (?:\ +[=—]+ (?:s\b)? | (?=\ ))
    | \.? _+ (?=[\s|] | $ | (?:an|a|n)[.\d] | MaxWdh)
    | (?<![a-z]) _+ (?=[A-ZÄÖÜ][a-zäöü]{2} | [A-Z]{2,}[\ ,])""",
    re.VERBOSE,
)
"""What OCR makes of the dotted lines between cells."""
_GLUED_FORMAT = re.compile(r"(?<= [MCRDO])(?=(?:an|a|n)(?:\.*\d+|l)\b)")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_HYPHEN = re.compile("[\u2010\u2011\ufffe]|\xad(?=[A-ZÄÖÜ\\d ,/])")
"""What converters make of a printed hyphen. A soft one would stand before a small letter."""
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u00ad\x1a\0"))
_NO_BREAK_SPACES = dict.fromkeys(map(ord, "\xa0\u2007\u202f"), " ")


@dataclass(frozen=True, slots=True)
class Phrase:
    """Text up to the next cell border, line break or start of bold type."""

    text: str
    bold: int = 0
    """How many of the first characters are bold."""
    italic: bool = False
    cell: int = 0
    is_code: bool | None = None
    """Whether it starts with a code, where the file marks that."""


@dataclass(frozen=True, slots=True)
class Line:
    """One line of a text file, numbered from 1 and cut into phrases."""

    number: int
    phrases: tuple[Phrase, ...]
    ruled: bool = False
    """The line is a table row with cell borders, so its cells are whole."""
    indented: bool = False
    """The first cell starts with a written space, such as `&emsp;`."""
    columns: tuple[int, ...] = ()
    """Where each word starts, in a text that is laid out with spaces."""

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)


def split_lines(text: str) -> list[Line]:
    """Returns the lines that hold text, numbered from 1."""
    text = _HYPHEN.sub("-", _COLOUR.sub("", text))
    text = unicodedata.normalize("NFC", text).translate(_INVISIBLE | _NO_BREAK_SPACES)
    text = as_pipe_rows(text if "\n" in text else text.replace("\r", "\n"))
    marks_codes = CODE_MARK in text
    raw_lines = text.split("\n")
    has_pipe_tables = any("|" in raw and _is_rule(raw) for raw in raw_lines)
    lines = []
    pieces = ((n, piece) for n, raw in enumerate(raw_lines, 1) for piece in raw.split(PAGE_BREAK))
    for number, raw in pieces:
        if _is_rule(raw):
            continue
        cells = _cells(raw, has_pipe_tables)
        if len(cells) == 1 and not has_pipe_tables:
            cells = [_without_specks(cells[0])]
        phrases = [p for index, cell in enumerate(cells) for p in _phrases(cell, index)]
        if marks_codes:
            phrases = [_without_mark(phrase) for phrase in phrases]
        if phrases:
            indented = bool(_INDENT.match(cells[0]))
            columns = _columns(raw, phrases) if len(cells) == 1 else ()
            lines.append(Line(number, tuple(phrases), len(cells) > 2, indented, columns))
    return lines


def _without_mark(phrase: Phrase) -> Phrase:
    is_code = phrase.text.startswith(CODE_MARK)
    text = phrase.text.replace(CODE_MARK, "")
    return replace(phrase, text=text, bold=min(phrase.bold, len(text)), is_code=is_code)


def _columns(raw: str, phrases: list[Phrase]) -> tuple[int, ...]:
    if "    " not in raw:
        return ()
    starts = tuple(word.start() for word in re.finditer(r"\S+", raw))
    return starts if len(starts) == sum(len(p.text.split()) for p in phrases) else ()


def _without_specks(text: str) -> str:
    if re.match(r"[A-Z]{3}\+", text):
        return text
    text = _SPECK.sub(" ", text)
    return _GLUED_FORMAT.sub(" ", text) if re.match(r"\d{4} ", text) else text


def _is_rule(raw: str) -> bool:
    return raw.count("-") > 1 and bool(_TABLE_RULE.fullmatch(raw))


def _cells(raw: str, has_pipe_tables: bool) -> list[str]:
    row = raw.strip()
    if row.count("|") >= 3 and (has_pipe_tables or row[0] == row[-1] == "|"):
        return re.split(r"(?<!\\)\|", row.removeprefix("|"))
    return re.sub(r"^\s*#+ +(?=\S)", "", raw).split("\t")


def _phrases(cell: str, index: int) -> Iterator[Phrase]:
    # Converters escape the asterisks of emphasis inside tables.
    pieces = _SWITCH.split(_DECORATION.sub("", _IMAGE.sub("", cell)).replace(r"\*", "*"))
    bold = italic = slanted = False
    text = heavy = ""
    for position, piece in enumerate([*pieces, "", "<br>"]):
        switch = piece.lstrip("\\") if _SWITCH.fullmatch(piece) else ""
        if switch == "*" and not italic and not _opens_emphasis(pieces, position):
            switch = ""
        opens_bold = switch in ("<b>", "<strong>") or (switch == "**" and not bold)
        if opens_bold or switch.startswith("<br"):
            if plain := _plain(text):
                yield Phrase(plain, len(_plain(heavy)), slanted, index)
            text = heavy = ""
            bold = bold or opens_bold
        elif switch in ("**", "</b>", "</strong>"):
            bold = False
        elif switch:
            italic = not italic
        else:
            if not text.strip():
                slanted = italic
            text += piece
            heavy += piece if bold else ""


def _opens_emphasis(pieces: list[str], position: int) -> bool:
    """Tells `*remark*` from the asterisk in `kW*h` or `2 * 3`."""
    before, after = pieces[position - 1], pieces[position + 1]
    return not before[-1:].strip() and not after[:1].isspace() and "*" in pieces[position + 1 :]


def _plain(text: str) -> str:
    text = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), _ESCAPED.sub(r"\1", text))
    return " ".join(text.split())
