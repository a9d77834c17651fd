"""Holds one row of a code list against what a condition asks of it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.evaluate import Sought
from ediwire.ahb._plain.conditions.in_english import describe
from ediwire.ahb._plain.conditions.value_tests import check_for
from ediwire.ahb.logic import Truth, all_of
from ediwire.code_lists.at_hand import CodeList
from ediwire.code_lists.members import ListRow

_LABEL = "bezeichnung"
_USE_CASES = "Prüfidentifikator"
_PRODUCT_CODE = re.compile(r"\b\d{4} ?\d{5} ?\d{3} ?\d\b")
_VALUE_PART = re.compile(r"Angabe (?!Produkt-? ?Code)(?:(?!Angabe ).)*", re.S)
_FORMAT = re.compile(r"\[(9\d\d)\]")
_FORMATS = {
    909: p.Value(">=", ("0",)),
    914: p.Value(">", ("0",)),
    930: p.Value("max-decimals", ("2",)),
    937: p.Value("max-decimals", ("0",)),
    955: p.Value("<", ("100",)),
    970: p.Value("max-length", ("17",)),
}
_BALANCING_GROUP = p.Value("is", ("eic",))


def row_truth(rule: p.Listed, codes: CodeList, row: ListRow, sought: Sought, key: str) -> Truth:
    """Open if the list lacks the chapter, or the row's table lacks the column.

    So is a test for a use case of which the list knows nothing. `key` is its Prüfidentifikator.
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
            return sought.value in _product_codes(text) if sought.value else None
        case "asks-value":
            return _asks_value(text, sought)
    return _admits(text, row, sought.value) if sought.value else None


def wrong_value(rule: p.Listed, rows: Sequence[ListRow], sought: Sought) -> str:
    """What the rows ask for in place of a value that they do not admit."""
    tests = (test for row in rows for test in _tests(" ".join(_cells(row, rule.column)), row))
    broken = [describe(t) for t in tests if t and not check_for(t)(sought.value or "")]
    return f"a value that {broken[0].removeprefix('the value ')}" if broken else "no value"


def _asks_value(cell: str, sought: Sought) -> Truth:
    """A cell asks for a value always, or "wenn" the product has one of certain properties."""
    if not cell:
        return False
    if not (parts := _VALUE_PART.findall(cell)):
        return None
    _, is_conditional, case = parts[-1].partition("wenn")
    if not is_conditional:
        return True
    codes = _product_codes(case)
    return not codes.isdisjoint(sought.beside) if codes else None


def _admits(cell: str, row: ListRow, value: str) -> Truth:
    tests = list(_tests(cell, row))
    if not tests:
        return None if _letters(cell) else False
    return all_of(check_for(test)(value) if test else None for test in tests)


def _tests(cell: str, row: ListRow) -> Iterator[p.Value | None]:
    """`None` for a format that is not known. Formats have the same numbers in all documents."""
    yield from (_FORMATS.get(int(number)) for number in _FORMAT.findall(cell))
    if row.label == "Bilanzkreis":
        yield _BALANCING_GROUP


def _product_codes(text: str) -> set[str]:
    return {code.replace(" ", "") for code in _PRODUCT_CODE.findall(text)}


def _cells(row: ListRow, column: str) -> list[str]:
    if _letters(column) == _LABEL:
        return [row.label]
    return [cell for heading, cell in row.columns.items() if _is_called(heading, column)]


@lru_cache(maxsize=4096)
def _is_called(heading: str, column: str) -> bool:
    """A handbook may cite a part of a heading, and breaks its words otherwise than the list."""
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
