"""Puts two values of a message in order, as numbers or as times."""

from collections.abc import Callable, Collection, Iterable
from datetime import date
from decimal import Decimal

from ediwire._codec.decimal_context import ARITHMETIC
from ediwire._german_time import comparable, day_after, moment_of
from ediwire.ahb import predicates as p
from ediwire.ahb._plain.conditions.value_tests import RELATIONS, number_of
from ediwire.ahb.logic import Truth


def join_key(value: str, link: p.Link, plus: int = 0) -> str:
    """Spell a value so that equal ones match, such as 10.5 and 10.50, or as a count 02 and 2."""
    if not (link.plus or "." in value or "," in value):
        return value
    number = number_of(value)
    if number is None:
        return "" if link.plus else value
    return f"{ARITHMETIC.normalize(ARITHMETIC.add(number, plus)):f}"


def is_time(read: p.Read) -> bool:
    return read.field.id == "2380" and not read.field.part


def ordered(value: str, timed: bool) -> Decimal | date | None:
    return moment_of(value) if timed else number_of(value)


def related(left: Decimal | date | None, op: str, right: Decimal | date | None) -> Truth:
    if isinstance(left, date) and isinstance(right, date):
        return RELATIONS[op](*comparable(left, right))
    return None if left is None or right is None else RELATIONS[op](left, right)


def against(compare: p.Compare, values: Collection[str]) -> Callable[[str], Truth]:
    """A function that compares a left-hand value with the given right-hand values."""
    plain = (compare.times, compare.plus) == (1, 0)
    timed = is_time(compare.right)
    if compare.op == "=" and plain and not (timed and len(values) == 1):
        return lambda value: value in values or any(_same_amount(value, v) for v in values)
    right = ordered(next(iter(values)), timed) if len(values) == 1 else None
    if isinstance(right, Decimal):
        right = ARITHMETIC.fma(right, compare.times, compare.plus)
    elif right and compare.plus:
        right = day_after(right, compare.plus)
    return lambda value: related(ordered(value, timed), compare.op, right)


def _same_amount(left: str, right: str) -> bool:
    """Tell whether two amounts are equal. 10.5 equals 10.50, but 0123 and 123 may be two IDs."""
    if not any(mark in left or mark in right for mark in ".,"):
        return False
    number = number_of(left)
    return number is not None and number == number_of(right)


def outermost(values: Iterable[Decimal | date | None], op: str) -> Decimal | date | None:
    """The earliest, latest, least or greatest value; `None` if one cannot be compared."""
    end = None
    for value in values:
        if value is None:
            return None
        if end is None or related(value, op, end):
            end = value
    return end
