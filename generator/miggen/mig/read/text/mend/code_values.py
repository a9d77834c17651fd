"""Decides which code a damaged token stands for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from miggen.mig.read.text.damaged_draft import CodeDraft, ElementDraft
from miggen.mig.read.text.mend.log import Log
from miggen.mig.read.text.mend.ocr_lookalikes import fits, fold, likeness, readings

_CODE = re.compile(r"[A-Z0-9][A-Z0-9_]*|[A-Z]?\d+\.\d+[a-z]?|[A-Z]{2}l|[zZ%]{1,2}[\dO]{2,3}")
_LETTER_AND_NUMBER = re.compile(r"[A-Z][A-NP-Z]?\d{1,2}")


@dataclass(frozen=True, slots=True)
class Evidence:
    """What is known of the codes of one element, to choose among the readings of a token."""

    known: Mapping[str, Sequence[str]]
    """The codes that clean guides list for this data element, with their labels."""
    examples: tuple[str, ...] = ()
    """The element's values in the segment's examples, damaged as they may be."""

    @property
    def in_examples(self) -> set[str]:
        return {value for example in self.examples for value in readings(example)}

    def vouches_for(self, token: str) -> bool:
        return any(value in self.known for value in readings(token))


def is_code_shaped(token: str) -> bool:
    return bool(_CODE.fullmatch(token))


def may_fit(token: str, format: str) -> bool:
    return any(fits(value, format) for value in readings(token))


def mend_values(element: ElementDraft, evidence: Evidence, log: Log) -> None:
    as_read = [code.value for code in element.codes]
    for code in element.codes:
        if code.line not in log.settled or not code.value.isdigit():
            value, reason = _best_reading(code, as_read, element.format, evidence, log)
            code.value = log.mended(code.line, "code", code.value, value, reason)


def _best_reading(
    code: CodeDraft, siblings: list[str], format: str, evidence: Evidence, log: Log
) -> tuple[str, str]:
    token = code.value
    if len(token) > 6:
        return _long_code(token, evidence), "codes of clean guides"
    options = sorted(
        (value for value in readings(token) if fits(value, format)),
        key=lambda value: (value != token, value),
    )
    for value in options:
        if any(likeness(code.label, label) > 0.8 for label in evidence.known.get(value, ())):
            return value, "same label in clean guides"
    shaped = [value for value in options if _LETTER_AND_NUMBER.fullmatch(value)]
    shaped = [value for value in shaped if value[0] == token[0] or value[0] == "Z"]
    shaped.sort(key=lambda value: (sum(map(str.isalpha, value)), -len(value)))
    letters = [value for value in options if value.isalpha() and value.isupper()]
    in_letters = sum(map(str.isalpha, siblings)) == len(siblings) - 1 > 1
    if letters and in_letters and re.fullmatch(r"\d[A-Z]{2}", token):
        return letters[0], "the other codes of the list"
    if token not in options or not (token.isupper() or token.isdigit()):
        known = [value for value in shaped + letters if value in evidence.known]
        ordered = letters + shaped if token.isalpha() else shaped + letters
        return next(iter(known + ordered), token), "its format"
    if not shaped or len(token) != 3:
        return token, ""
    if re.fullmatch(r"Z[A-Z]O", token):
        # BDEW numbers its codes ZA0 to ZZ9 before it goes on with ZAA.
        lettered = any(re.fullmatch(r"Z[A-Z][A-NP-Z]", value) for value in siblings)
        if lettered:
            log.doubt(code.line, f"the code {token} may be {token[:2]}0; took {token}")
        return (token, "") if lettered else (f"{token[:2]}0", "the other codes of the list")
    if token in evidence.known and not any(value[0] == "Z" for value in siblings):
        return token, ""
    if re.fullmatch(r"[27][A-Z]\d", token) and token not in evidence.known:
        return f"Z{token[1:]}", "letters and number"
    if not token.isdigit():
        is_lookalike = re.fullmatch(r"[A-Z][OQ]\d", token) and token[0] != "Z"
        return (shaped[0], "letter and number") if is_lookalike else (token, "")
    return _number_or_z(code, shaped[0], siblings, evidence, log)


def _number_or_z(
    code: CodeDraft, z_code: str, siblings: list[str], evidence: Evidence, log: Log
) -> tuple[str, str]:
    """Decides whether `225` is that number or BDEW's `Z25`. Gives the code and the evidence."""
    token = code.value
    if any(token != example and z_code in readings(example) for example in evidence.examples):
        return z_code, "the example"
    others = [value for value in siblings if value != token]
    if any(value[0] == "Z" for value in others) and not any(_is_number(v) for v in others):
        return z_code, "the other codes of the list"
    index = siblings.index(token)
    before = next((value for value in reversed(siblings[:index]) if not value.isdigit()), "")
    after = next((value for value in siblings[index:] if not value.isdigit()), "ZZ")
    previous = siblings[index - 1]
    if before.startswith("Z") and before < z_code < after and not _is_number(previous):
        return z_code, "the order of the list"
    if evidence.known and not any(value.isdigit() and len(value) > 2 for value in evidence.known):
        return z_code, "no clean guide has such a number here"
    log.doubt(code.line, f"the code {token} may be {z_code}; took {token}")
    return token, ""


def _is_number(value: str) -> bool:
    return value.isdigit() and not (len(value) == 3 and value[0] in "27")


def _long_code(token: str, evidence: Evidence) -> str:
    """A code like `GABi-RLMmT` is held against known ones, as a whole or by its prefix."""
    if token in evidence.known:
        return token
    for known in evidence.known:
        if _without_doubles(known) == _without_doubles(token):
            return known
    prefix, dash, rest = token.partition("-")
    for known in evidence.known:
        if dash and _without_doubles(known.partition("-")[0]) == _without_doubles(prefix):
            return f"{known.partition('-')[0]}-{rest}"
    return token


def _without_doubles(text: str) -> str:
    return re.sub(r"([a-z])\1+", r"\1", fold(text))
