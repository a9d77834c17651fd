"""The words with which exports say that a value was not measured."""

import re
from functools import lru_cache

TRUE_VALUE, SUBSTITUTE = "220", "67"
_WORDS = {
    TRUE_VALUE: "w, wahr, wahrer wert, echtwert, messwert, gemessen, gültig, gültiger wert, ok,"
    " valid, val, measured, l1",
    SUBSTITUTE: "e, ersatz, est, rechnerisch, l2, l3",
    "Z18": "v, vorläufig, vorläufiger wert",
    "201": "vorschlagswert",
    "187": "prognose, prognosewert",
    "20": "g, gestört, ungültig, nicht verwendbarer wert",
}
_CODES = {
    word: code for code, words in _WORDS.items() for word in (code.lower(), *words.split(", "))
}
_SUBSTITUTE = re.compile(
    r"(?<!kein )(?<!nicht )(ersatzwert|geschätzt|interpol|substitut|estimated)"
)
_STATUS = re.compile(r"status|qualit|messart|wertart")
_YES = frozenset("ja j x 1 true wahr yes y e".split())
_NO = frozenset("nein n - 0 false falsch no".split())


def quality_code(text: str) -> str | None:
    """The qualifier of QTY that a word such as `Ersatzwert` or a letter such as `W` stands for."""
    text = text.lower()
    return SUBSTITUTE if _SUBSTITUTE.search(text) else _CODES.get(text)


def holds_substitutes(heading: str) -> bool:
    """Whether a column of values says by its heading that none of them was measured."""
    return bool(_SUBSTITUTE.match(heading.lower()))


def marks_substitutes(heading: str) -> bool:
    """Whether a column says yes or no to the question if its row is a substitute."""
    return bool(_SUBSTITUTE.search(heading.lower()))


@lru_cache(1024)
def quality_beside(heading: str, cell: str, strict: bool) -> str | None:
    """What a cell in a column without a role says about its row, unless it says "a true value".

    `ValueError` says what is expected, if the column marks substitutes and the cell is neither yes
    nor no. With `strict`, an unknown word in a column such as `Status` raises it too.
    """
    heading, cell = heading.lower(), cell.strip().lower().removesuffix(".0")
    if _SUBSTITUTE.search(cell) or cell == "est":
        return SUBSTITUTE
    if marks_substitutes(heading):
        if cell not in _YES | _NO:
            raise ValueError("ja or nein")
        return SUBSTITUTE if cell in _YES else None
    if not _STATUS.search(heading):
        return None
    if strict and cell not in _CODES:
        raise ValueError("a status such as Wahrer Wert or Ersatzwert")
    return None if _CODES.get(cell) == TRUE_VALUE else _CODES.get(cell)
