"""Judges from its wording whether a line goes on in the next."""

import re

UNUSED = re.compile(r"Nicht ?benutzt$")
LABEL_WIDTH = 46
"""The most characters that fit beside a code. An explanation has the whole column."""

_OPEN_END = re.compile(
    r"(?:[-/,§]|\b(?:der|die|das|des|dem|den|ein|eine[mnrs]?|und|oder|bzw\.|von|vom|f\w{1,3}r|mit"
    r"|in|im|an|am|auf|aus|bei|nach|zu|zu[mr]|[üu]ber|nicht|nur|ohne|gem\.|wg\.|od\.|dass|Nr\."
    r"|(?:zu[mr]|de[mnrs]|vom|im) [a-zäöü]+en|[a-zäöü]+(?:lich|isch|ig)e[mnrs]?))$"
)
_CLAUSE = re.compile(r"\b(?:[Ww]enn|wird|werden|muss)\b")


def is_unfinished(text: str) -> bool:
    return text.count("(") > text.count(")") or bool(_OPEN_END.search(text))


def wraps(label: str, last_line: str, line: str) -> bool:
    """Whether the line goes on with a label, and does not start its explanation."""
    if line.endswith(":") or len(line) > LABEL_WIDTH + 2:
        return False
    if is_unfinished(label) or line[0] == "/":
        return True
    first = line.split()[0]
    if len(last_line) + 1 + len(first) < LABEL_WIDTH - 7:
        return False
    if first[0].islower() or first[0] == "(":
        return True
    is_sentence = line.endswith(".") or len(line.split()) > 4 or bool(_CLAUSE.search(line))
    return not is_sentence and not label.endswith(")") and (label[-1] != "." or " " not in line)
