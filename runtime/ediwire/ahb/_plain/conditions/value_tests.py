"""Tests on one value as it stands on the wire: the AHBs' formats, and the tests on codes."""

import operator
import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ediwire._german_time import comparable, german_clock, german_offset, moment_of
from ediwire.ahb.predicates import Part, Value
from ediwire.envelope import issuing_sector

Check = Callable[[str], bool]

RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}

_NUMBER = re.compile(r"-?([0-9]+)(?:[.,]([0-9]+))?")
_IBAN = re.compile(r"[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}")
_PARTS = {
    "CCYY": slice(4),
    "CCYYMMDD": slice(8),
    "CCYYMMDDHHMM": slice(12),
    "MMDDHHMM": slice(4, 12),
    "HHMM": slice(8, 12),
    "ZZZ": slice(-3, None),
    "fourth": slice(3, 4),
    "last": slice(-1, None),
    "last-two": slice(-2, None),
    "but-last": slice(-1),
}
_DIGITS = bytes.maketrans(b"0123456789", bytes(range(10)))
_AFTER = {"suffix": "-", "tariff": "."}


def part_of(value: str, part: Part) -> str:
    if part == "prefix":
        return value.rpartition("-")[0]
    if part in _AFTER:
        return value.rpartition(_AFTER[part])[2] if _AFTER[part] in value else ""
    # Format 401 is a time of day alone.
    return value if not part or (part == "HHMM" and len(value) == 4) else value[_PARTS[part]]


def number_of(value: str) -> Decimal | None:
    """The value as a number. Either decimal mark is taken; reading has checked which is allowed."""
    return Decimal(value.replace(",", ".")) if _NUMBER.fullmatch(value) else None


def check_digit(body: str, weight: int = 2) -> str:
    """BDEW's check digit: odd positions once, even ones twice, letters by their ASCII value.

    This is not Luhn, since products are not reduced to digit sums. A GLN has the weight 3.
    """
    values = body.encode().translate(_DIGITS)
    return str(-(sum(values[::2]) + weight * sum(values[1::2])) % 10)


def is_iban(word: str) -> bool:
    return _IBAN.fullmatch(word) is not None and iban_rest(word) == 1


def iban_rest(word: str) -> int:
    """ISO 13616: the first four characters go last, and A to Z count as 10 to 35."""
    return int("".join(str(int(sign, 36)) for sign in word[4:] + word[:4])) % 97


def _matches(pattern: str) -> Check:
    match = re.compile(pattern, re.ASCII).fullmatch
    return lambda value: match(value) is not None


def _checked(pattern: str, weight: int = 2) -> Check:
    fits = _matches(pattern)
    return lambda value: fits(value) and value[-1] == check_digit(value[:-1], weight)


def _either(*checks: Check) -> Check:
    return checks[0] if len(checks) == 1 else lambda value: any(c(value) for c in checks)


def _offset_is(hours: int) -> Check:
    def check(value: str) -> bool:
        moment = moment_of(value)
        return (
            isinstance(moment, datetime) and bool(moment.tzinfo) and german_offset(moment) == hours
        )

    return check


def _starts_month(value: str) -> bool:
    moment = moment_of(value)
    return moment is not None and german_clock(moment).strftime("%d%H%M%S") == "01000000"


_NATIONAL_ID, _GLN = _checked(r"\d{13}"), _checked(r"\d{13}", weight=3)
KINDS: dict[str, Check] = {
    "malo-id": _checked(r"[1-9]\d{10}"),
    "melo-id": _matches(r"[A-Z]{2}\d{11}[A-Z\d]{20}"),
    "nelo-id": _checked(r"E[A-Z\d]{9}\d"),
    "sr-id": _checked(r"C[A-Z\d]{9}\d"),
    "tr-id": _checked(r"D[A-Z\d]{9}\d"),
    "mp-id": lambda value: (_NATIONAL_ID if issuing_sector(value) else _GLN)(value),
    "article-number": _checked(r"\d{13}"),
    # DIN 43863-5: medium, maker, block, serial number.
    "device-id": _matches(r"[\dA-F][A-Z]{3}[\dA-F]{2}\d{8}"),
    "eic": _matches(r"\d\d[A-Z][A-Z\d-]{13}"),
    "phone-number": _matches(r"\+\d+"),
    "upper-case": lambda value: not any(sign.islower() for sign in value),
    "month-start": _starts_month,
    "summer-time": _offset_is(2),
    "winter-time": _offset_is(1),
}


def starts_day(value: str, hour: int) -> bool:
    """Whether a time is given in UTC and falls on that hour of the German clock."""
    moment = moment_of(value)
    if moment is None or not value.endswith("+00"):
        return False
    clock = german_clock(moment)
    return (clock.hour, clock.minute, clock.second) == (hour, 0, 0)


@lru_cache(maxsize=4096)
def check_for(test: Value) -> Check:
    """The test as a function of the whole value."""
    check, part = _check(test.op, test.values), test.field.part
    return (lambda value: check(part_of(value, part))) if part else check


def _check(op: str, values: tuple[str, ...]) -> Check:
    match op:
        case "filled":
            return bool
        case "in":
            return frozenset(values).__contains__
        case "not-in":
            return lambda value: value not in values
        case "starts":
            return lambda value: value.startswith(values)
        case "contains":
            return lambda value: any(part in value for part in values)
        case "obis":
            # A letter stands for any number: `b` for a channel, `e` for a tariff.
            return _matches("|".join(re.sub("[b-e]", r"\\d+", re.escape(v)) for v in values))
        case "shape":
            return _matches("|".join(re.sub(r"n(\d+)", r"\\d{\1}", shape) for shape in values))
        case "is":
            return _either(*(KINDS[kind] for kind in values))
        case "length":
            length = int(values[0])
            return lambda value: _length(value) == length
        case "max-length":
            longest = int(values[0])
            return lambda value: _length(value) <= longest
        case "max-decimals":
            most = int(values[0])
            return _matches(rf"-?\d+([.,]\d{{1,{most}}})?" if most else r"-?\d+")
        case "max-integer-digits":
            return _matches(rf"-?\d{{1,{int(values[0])}}}([.,]\d+)?")
    return _either(*(_relation(RELATIONS[op], value) for value in values))


def _length(value: str) -> int:
    """A number's sign and decimal mark do not count."""
    number = _NUMBER.fullmatch(value)
    return len(number[1]) + len(number[2] or "") if number else len(value)


def _relation(holds: Callable[[Any, Any], bool], constant: str) -> Check:
    limit = number_of(constant)
    if limit is not None:
        return lambda value: (found := number_of(value)) is not None and holds(found, limit)
    time = (datetime if "T" in constant else date).fromisoformat(constant)
    return lambda value: (found := moment_of(value)) is not None and holds(*comparable(found, time))
