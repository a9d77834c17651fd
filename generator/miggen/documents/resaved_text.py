"""Recognises a text that was saved again with other encoding, line ends or page marks."""

import codecs
import hashlib
import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import product

PAGE_BREAK = "\f"

_NUMBER = r"(?:[ \t:=\"_-]*\d+(?: ?(?:/|of|von) ?\d+)?\"?)?"
_BREAK = r"(?:page|seiten)[ _-]?(?:break|umbruch|wechsel)|new[ _-]?page|neue seite|form[ _-]?feed"
_WORDS = rf"(?:(?:end|start|begin|ende)(?: of)? )?(?:{_BREAK}|page(?:number)?|seite){_NUMBER}"
_MARK = re.compile(
    rf"""[\f\v\x1c␌] | ^\^L
    | <!--[^<>\n]{{0,30}}(?:page|seite)[^<>\n]{{0,30}}-->
    | <(?:div|p|hr|br)\ [^<>\n]{{0,40}}(?:page-?break|break-(?:after|before))[^<>\n]{{0,40}}>
      (?:</(?:div|p)>)?
    | ^\\(?:newpage|pagebreak|clearpage)(?:\{{\}})?
    | ^\{{\d+\}}-{{3,}}
    | ^\ {{0,80}}(?:[-=*_~\#]{{2,80}}\ ?[\[<(]?|[\[<{{]{{1,3}})\ ?(?-x:{_WORDS})
      \ ?(?:[\]>)]?\ ?[-=*_~\#]{{2,80}}|/?[\]>}}]{{1,3}})
    | ^(?:\#{{1,6}}\ )?(?-x:(?:{_BREAK}){_NUMBER}|page \d+(?: of \d+)?)\ *$
    | ^(?:<hr\ ?/?>|={{3,}}|_{{10,}}|\\f)\ *$""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_BOLD_FOOTER = re.compile(r"\*\*Seite.*\*\*")
_RULE = re.compile(r"^(?:-{3,}|(?:\* ?){3,}|_{3,}) *$", re.MULTILINE)
"""A page break in some texts, and a part of the layout in others."""
_ENCODINGS = (
    (b"", "utf-8"),
    (codecs.BOM_UTF8, "utf-8"),
    (b"", "cp1252"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def with_plain_line_ends(text: str) -> str:
    """Turns all line ends into line feeds.

    In a text that has line feeds, a stray carriage return does not end a line.
    """
    if "\n" not in text:
        return re.sub("[\r\x85\u2028]", "\n", text)
    return re.sub(r"(?<!\r)\r+(?:\n|\Z)", "\n", text)


def with_form_feeds(text: str, *, for_rules: bool = False) -> str:
    """Replaces each mark of a page break with a form feed. Every line keeps its number."""
    text = _MARK.sub(lambda mark: mark[0] if _BOLD_FOOTER.match(mark[0]) else PAGE_BREAK, text)
    return _RULE.sub(PAGE_BREAK, text) if for_rules else text


def as_saved_before(text: str, hashes: Collection[str]) -> tuple[str, dict[int, int]] | None:
    """Finds which of the SHA-256 hashes is that of the same text, saved in another usual way.

    With it comes, for the number of each line with content there, its number in `text`.
    """
    for marked, earlier in _page_breaks(text):
        for content in _files(earlier):
            if (sha256 := hashlib.sha256(content).hexdigest()) in hashes:
                return sha256, dict(zip(_filled(earlier), _filled(marked), strict=True))
    return None


def _page_breaks(text: str) -> Iterator[tuple[str, str]]:
    """Yields the text with form feeds, paired with each text that it may have been made from."""
    yield text, text
    seen = {hash(text)}
    for marked in dict.fromkeys((with_form_feeds(text), with_form_feeds(text, for_rules=True))):
        for before, after, mark in product(range(3), range(3), ("\f", "\n\f", "")):
            pattern = rf"\n{{0,{before}}}\f\n{{0,{after}}}"
            earlier = re.sub(pattern, mark, marked) if PAGE_BREAK in marked else marked
            if hash(earlier) not in seen and len(_filled(earlier)) == len(_filled(marked)):
                seen.add(hash(earlier))
                yield marked, earlier


def _files(text: str) -> Iterator[bytes]:
    text = unicodedata.normalize("NFC", text) if "\u0308" in text else text
    for whole in dict.fromkeys((text, text + "\n", text.removesuffix("\n"))):
        for line_end in ("\n", "\r\n"):
            saved = whole.replace("\n", line_end)
            for start, encoding in _ENCODINGS:
                with suppress(UnicodeEncodeError):
                    yield start + saved.encode(encoding)


def _filled(text: str) -> list[int]:
    """Returns the line number of each piece of content. A form feed can split a line in two."""
    lines = enumerate(text.split("\n"), 1)
    return [number for number, line in lines for piece in line.split(PAGE_BREAK) if piece.strip()]
