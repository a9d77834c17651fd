"""Rewrites tables in HTML, and in Markdown made from DOCX, as pipe rows with `<br>`."""

import re

CODE_MARK = "\ue000"
"""Put before a code that the file sets apart from its label."""

_HTML_ROW = re.compile(r"<tr\b.*?</tr>", re.DOTALL | re.IGNORECASE)
_HTML_CELL = re.compile(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", re.DOTALL | re.IGNORECASE)
_PARAGRAPH_END = re.compile(r"</p>(?:\s|</?blockquote>)*(?=<p\b)")
_PIPE_ROW = re.compile(r"^\|.*", re.MULTILINE)
_SPACED_BREAK = re.compile(r"(?<=[^\s|])  (?=[^\s|])")
_ELEMENT_ROW = re.compile(r"^\|(?: |<\w+>)*\d{4}(?: |</\w+>)*\|.*\b(?:an|a|n)\.*\d.*", re.MULTILINE)
_CODE_APART = re.compile(
    r"((?:\||<br>)(?: |<p>|<blockquote>)*(?:\*\*|<strong>))"
    r"([^\s*<|]+)(?:\*\* \*\*|</strong> <strong>)"
)
_FEWEST_CODES = 5
"""UNH alone has as many."""


def as_pipe_rows(text: str) -> str:
    """Rewrites the text's tables as pipe rows. Every line keeps its number."""
    text = _HTML_ROW.sub(_pipe_row, text)
    if "<br" not in text and "**  **" in text:
        text = _PIPE_ROW.sub(lambda row: _SPACED_BREAK.sub("<br>", row[0]), text)
    marked = _PIPE_ROW.sub(lambda row: _CODE_APART.sub(rf"\1{CODE_MARK}\2 ", row[0]), text)
    rows = [row for row in _ELEMENT_ROW.findall(marked) if "**" in row or "<strong>" in row]
    is_the_rule = sum(CODE_MARK in row for row in rows) >= max(_FEWEST_CODES, 0.8 * len(rows))
    return marked if is_the_rule else text


def _pipe_row(row: re.Match[str]) -> str:
    texts = (_PARAGRAPH_END.sub("<br>", cell) for cell in _HTML_CELL.findall(row[0]))
    cells = [" ".join(text.split()).replace("|", r"\|") for text in texts]
    return f"|{'|'.join(cells + [''] * (len(cells) == 1))}|" + "\n" * row[0].count("\n")
