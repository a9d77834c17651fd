"""Compares one row of a code list with what a condition asks of it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.evaluate import CodeToLookUp
from ediwire.ahb._plain.conditions.in_english import describe
from ediwire.ahb._plain.conditions.value_tests import check_for
from ediwire.ahb.logic import Truth, all_of, any_of
from ediwire.code_lists.at_hand import CodeList
from ediwire.code_lists.members import ListRow

_LABEL = "bezeichnung"
_USE_CASES = "Prüfidentifikator"
_PRODUCT_CODE = re.compile(r"\b\d{4} ?\d{5} ?\d{3} ?\d\b")
_VALUE_PART = re.compile(r"Angabe (?!Produkt-? ?Code)(?:(?!Angabe ).)*", re.S)
_FORMAT = re.compile(r"\[(9\d\d)\]")
_ALTERNATIVE = re.compile(r"[∨⊻]|\b(?:X|oder)\b")
_NOT_DEMANDED = re.compile(r"\b(?:Soll|Kann|[Oo]ptional|nicht|kein\w*)\b")
_NUMBER = re.compile(r"-?[\d.,]+")
_FORMATS = {
    909: p.Value(">=", ("0",)),
    914: p.Value(">", ("0",)),
    930: p.Value("max-decimals", ("2",)),
    937: p.Value("max-decimals", ("0",)),
    955: p.Value("<", ("100",)),
    970: p.Value("max-length", ("17",)),
}
_BALANCING_GROUP = p.Value("is", ("eic",))


def row_truth(
    rule: p.Listed, codes: CodeList, row: ListRow, sought: CodeToLookUp, key: str, incoming: bool
) -> Truth:
    """Tell whether the row passes the rule's test, for the use case `key`.

    The result is unknown if the list lacks the chapter, if the row's table lacks the column, or if
    the test is about a use case that the list never mentions.
    """
    if rule.chapter and not row.is_in(rule.chapter):
        return False if _has_chapter(codes, rule.chapter) else None
    if rule.op == "listed":
        # The properties of a chapter's products have rows in it too, which only name the product.
        return not rule.chapter or list(row.columns) != ["Produkt-Code"]
    column = _USE_CASES if rule.op == "use-case" else rule.column
    cells = _cells(row, column)
    if not cells and not _has_column(codes, row.chapter, column):
        return None
    text = " ".join(cell for cell in cells if _letters(cell))
    match rule.op:
        case "is":
            return any(_letters(cell) == _letters(rule.values[0]) for cell in cells)
        case "filled":
            return bool(text)
        case "use-case":
            return key in text.split() or (False if _names_use_case(codes, key) else None)
        case "has-value":
            if not sought.value or _may_be_newer(sought.value, codes):
                return None
            return sought.value in _product_codes(text)
        case "asks-value":
            return _asks_value(text, codes, sought)
    return _admits(text, codes, row, sought.value, incoming) if sought.value else None


def wrong_value(rule: p.Listed, rows: Sequence[ListRow], sought: CodeToLookUp) -> str:
    """What the rows ask for in place of a value that they do not admit."""
    tests = [test for row in rows for test in _tests(" ".join(_cells(row, rule.column)))]
    tests += [_BALANCING_GROUP for row in rows if _is_balancing_group(row)]
    broken = [describe(t) for t in tests if t and not check_for(t)(sought.value or "")]
    return f"a value that {broken[0].removeprefix('the value ')}" if broken else "no value"


def _may_be_newer(code: str, codes: CodeList) -> bool:
    """Whether the edition in force may have added this property to a product."""
    return not codes.in_force and code.isdigit() and code not in codes


def _asks_value(cell: str, codes: CodeList, sought: CodeToLookUp) -> Truth:
    """Tell whether a cell asks for a value, always or "wenn" the product has a property."""
    parts = _VALUE_PART.findall(cell)
    if cell and not parts:
        return None
    asked = any_of(_part_asks(part, sought) for part in parts)
    return asked if asked or not any(_may_be_newer(c, codes) for c in sought.beside) else None


def _part_asks(part: str, sought: CodeToLookUp) -> Truth:
    if _NOT_DEMANDED.search(part):
        return None
    _, is_conditional, case = part.partition("wenn")
    if not is_conditional:
        return True
    properties = _product_codes(case)
    return not properties.isdisjoint(sought.beside) if properties else None


def _admits(cell: str, codes: CodeList, row: ListRow, value: str, incoming: bool) -> Truth:
    """Tell whether the value has one of the formats that the cell allows."""
    if not cell:
        return False
    if not codes.in_force and _product_codes(cell) and not _NUMBER.fullmatch(value):
        return None  # The value goes with one property, and a newer one may take another kind.
    demands = [tests for part in _ALTERNATIVE.split(cell) if (tests := list(_tests(part)))]
    truths = (all_of(check_for(t)(value) if t else None for t in tests) for tests in demands)
    truth = any_of(truths) if demands else None
    if truth is not False and _is_balancing_group(row) and not check_for(_BALANCING_GROUP)(value):
        return None if incoming else False  # The list itself does not ask for an EIC.
    return truth


def _is_balancing_group(row: ListRow) -> bool:
    return row.label == "Bilanzkreis"


def _tests(text: str) -> Iterator[p.Value | None]:
    """Yield the test for each format that the text cites, or `None` for an unknown format.

    A format has the same number in all documents.
    """
    return (_FORMATS.get(int(number)) for number in _FORMAT.findall(text))


def _product_codes(text: str) -> set[str]:
    return {code.replace(" ", "") for code in _PRODUCT_CODE.findall(text)}


def _cells(row: ListRow, column: str) -> list[str]:
    if _letters(column) == _LABEL:
        return [row.label]
    return [cell for heading, cell in row.columns.items() if _is_called(heading, column)]


@lru_cache(maxsize=4096)
def _is_called(heading: str, column: str) -> bool:
    """Tell whether a handbook means this heading. It may cite a part, or break words otherwise."""
    parts = (_letters(part) for part in re.split(r"[/(]", heading))
    wanted = _letters(column)
    return wanted in parts or (len(wanted) > 2 and _letters(heading).startswith(wanted))


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text)).casefold()


@lru_cache(maxsize=256)
def _has_chapter(codes: CodeList, chapter: str) -> bool:
    return any(row.is_in(chapter) for row in codes.rows)


@lru_cache(maxsize=256)
def _names_use_case(codes: CodeList, key: str) -> bool:
    return any(key in cell.split() for row in codes.rows for cell in _cells(row, _USE_CASES))


@lru_cache(maxsize=1024)
def _has_column(codes: CodeList, chapter: str, column: str) -> bool:
    return any(_cells(row, column) for row in codes.rows if row.chapter == chapter)
