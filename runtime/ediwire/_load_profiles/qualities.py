"""The words with which exports say that a value was not measured."""

import re
from functools import lru_cache

TRUE_VALUE, SUBSTITUTE = "220", "67"
_WORDS = {
    TRUE_VALUE: "w, wahr, wahrer wert, echtwert, messwert, gemessen, gültig, gültiger wert, ok,"
    " valid, val, measured, l1",
    SUBSTITUTE: "e, est, berechnet, errechnet, l2, l3",
    "Z18": "v, vorläufig, vorläufiger wert",
    "201": "vorschlagswert",
    "187": "prognose, prognosewert",
    "20": "g, gestört, ungültig, nicht verwendbarer wert",
}
_CODES = {
    word: code for code, words in _WORDS.items() for word in (code.lower(), *words.split(", "))
}
_SUBSTITUTE = re.compile(
    r"(?<!kein )(?<!nicht )(?<!not )"
    r"(ersatz(wert|\b)|\b(ge)?sch(ä|ae)tz(t|wert|ung)|interpol|substitut|estimated|^rechnerisch)"
)
_STATUS = re.compile(r"status|qualit|messart|wertart|werttyp|güte|guete")
_MEASURED = re.compile(r"(ist?[ _])?(gemessen|measured|echtwert|wahrer wert|gültig|valid)\??")
_YES = frozenset("ja j x 1 true wahr yes y e".split())
_DENIALS = frozenset("nein n false falsch no".split())
_NO = _DENIALS | {"-", "0"}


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


def is_yes_or_no(cell: str) -> bool:
    return cell.lower().removesuffix(".0") in _YES | _NO


def tells_quality(heading: str) -> bool:
    """Whether a column says by its heading that it tells how its row's value came about."""
    return marks_substitutes(heading) or bool(_STATUS.search(heading.lower()))


class UnknownStatus(Exception):
    """A cell may say that its row's value was not measured, or it may mean something else."""


@lru_cache(1024)
def quality_beside(heading: str, cell: str) -> str | None:
    """What a cell in a column without a role says about its row, unless it says "a true value".

    It raises `ValueError` if the column marks substitutes and the cell is neither yes nor no. It
    raises `UnknownStatus` for an unknown word in a column such as `Status`, and for a mark such as
    `E` in a column of any other name.
    """
    heading, cell = heading.lower(), cell.strip().lower().removesuffix(".0")
    if _SUBSTITUTE.search(cell) or cell == "est":
        return SUBSTITUTE
    if marks_substitutes(heading):
        if cell not in _YES | _NO:
            raise ValueError("ja or nein")
        return SUBSTITUTE if cell in _YES else None
    code = _CODES.get(cell)
    if code == TRUE_VALUE:
        return None
    if _STATUS.search(heading):
        if code is None:
            raise UnknownStatus
        return code
    if (code and not cell.isdigit()) or (cell in _DENIALS and _MEASURED.fullmatch(heading)):
        raise UnknownStatus
    return None
