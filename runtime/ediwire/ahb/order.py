"""Puts two values of a message in order, as numbers or as times."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from ediwire.ahb import predicates as p
from ediwire.ahb.formats import RELATIONS, number_of
from ediwire.ahb.logic import Truth
from ediwire.ahb.times import comparable, moment_of


def added(value: str, plus: int) -> str:
    if not plus:
        return value
    number = number_of(value)
    return "" if number is None else str(number + plus)


def is_time(read: p.Read) -> bool:
    return read.field.id == "2380" and not read.field.part


def ordered(value: str, timed: bool) -> Decimal | date | None:
    return moment_of(value) if timed else number_of(value)


def related(left: Decimal | date | None, op: str, right: Decimal | date | None) -> Truth:
    if isinstance(left, date) and isinstance(right, date):
        return RELATIONS[op](*comparable(left, right))
    return None if left is None or right is None else RELATIONS[op](left, right)


def outermost(values: Iterable[Decimal | date | None], op: str) -> Decimal | date | None:
    """The value that stands in this relation to all others; `None` if one cannot be compared."""
    end = None
    for value in values:
        if value is None:
            return None
        if end is None or related(value, op, end):
            end = value
    return end
