"""The numbers in a spreadsheet, with either decimal mark, and the IDs that it took for numbers."""

import re
from collections.abc import Iterable
from decimal import Decimal

from ediwire._load_profiles.cells import CellError
from ediwire.command.sheet_files import Number

_MARKS = {",": "comma", ".": "point"}
_NUMBERS = {
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{group} ']\d{{3}})+|(?=[{mark}]))([{mark}]\d+)?(E[-+]?\d\d?)?",
        re.ASCII | re.IGNORECASE,
    )
    for mark, group in (",.", ".,")
}
_WHOLE = re.compile(r"(\d+)[.,]0|(\d{1,3}(?:[., ]\d{3}){2,})")
_SCIENTIFIC = re.compile(r"(\d)(?:[.,](\d+))?E\+(\d\d?)", re.IGNORECASE)


def is_number(cell: str) -> bool:
    return bool(cell) and any(number.fullmatch(cell) for number in _NUMBERS.values())


def decimal_marks(cells: Iterable[str], delimiter: str, given: str | None) -> list[str]:
    """The marks with which a value may be read; where they give two numbers, it is refused.

    A value such as 0,5 settles the mark. Without one, the mark that goes with the delimiter is
    believed and the other is not: between semicolons, 1.250 may be a thousand and more.
    """
    if given:
        return [mark for mark, word in _MARKS.items() if word == given]
    values = set(filter(is_number, (cell for cell in cells if not isinstance(cell, Number))))
    fitting = [m for m, number in _NUMBERS.items() if all(map(number.fullmatch, values))]
    usual = {",": ".", ";": ","}.get(delimiter)
    if len(fitting) == 2 and usual and not any(set(v) & (_MARKS.keys() - {usual}) for v in values):
        return [usual]
    if len(fitting) == 1:
        (mark,) = fitting
        # Thousands are grouped in all values or in none.
        grouped = [v for v in values if set(v) & (_MARKS.keys() - {mark})]
        if not grouped or any(mark in value for value in grouped):
            return fitting
    return list(_MARKS)


def read_number(cell: str, marks: list[str]) -> Decimal:
    if isinstance(cell, Number):
        return Decimal(cell)
    readings = {
        Decimal(re.sub(rf"[^-+\dEe{mark}]", "", cell).replace(",", "."))
        for mark in marks
        if _NUMBERS[mark].fullmatch(cell)
    }
    if len(readings) > 1:
        advice = "give --decimal comma or --decimal point"
        either = " or ".join(map(str, sorted(readings)))
        raise CellError("one reading", f"{cell!r}, which may be {either}", advice)
    if not readings:
        mark = f" with a decimal {_MARKS[marks[0]]}" if len(marks) == 1 else ""
        raise CellError(f"a number{mark}", repr(cell))
    return readings.pop()


def read_identifier(cell: str) -> str:
    """An ID or a code that a spreadsheet took for a number, unless it has lost digits."""
    if match := _WHOLE.fullmatch(cell):
        return re.sub(r"\D", "", match[1] or match[2])
    if match := _SCIENTIFIC.fullmatch(cell):
        first, rest, exponent = match.groups("")
        if len(rest) != int(exponent):
            raise CellError("an ID", repr(cell), "format the column as text in the spreadsheet")
        return first + rest
    return cell
