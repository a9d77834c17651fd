"""What the conditions of a cell speak of, and the values that would meet their tests."""

import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from decimal import Decimal
from functools import lru_cache

from ediwire.ahb import predicates as p
from ediwire.ahb._plain.cell import Ruling
from ediwire.ahb._plain.conditions.value_tests import number_of
from ediwire.ahb._plain.rows import PreparedHandbook
from ediwire.ahb.logic import Package, Term, atoms
from miggen.examples.made_up import BY_KIND, NUMBERS


@lru_cache(maxsize=4096)
def mentioned(ruling: Ruling, book: PreparedHandbook) -> tuple[object, ...]:
    """Returns the predicates of a cell and of its packages, with all the parts inside them."""
    return tuple(each for clause in ruling.cell for each in _in_term(clause.term, book))


def _in_term(term: Term | None, book: PreparedHandbook) -> Iterator[object]:
    for atom in atoms(term):
        if isinstance(atom, Package):
            yield from _in_term(book.packages.get(atom.number), book)
        else:
            yield from pieces(book.condition(atom).rule)


def pieces(rule: object) -> Iterator[object]:
    if isinstance(rule, tuple):
        for each in rule:
            yield from pieces(each)
    elif is_dataclass(rule):
        yield rule
        for field in fields(rule):
            yield from pieces(getattr(rule, field.name))


def meeting(test: p.Value) -> list[str]:
    """Returns values that are likely to pass the test."""
    match test.op:
        case "is":
            return [BY_KIND[kind] for kind in test.values if kind in BY_KIND]
        case "obis":
            return [re.sub("[b-d]", "1", value).replace("e", "0") for value in test.values]
        case "shape":
            return [re.sub(r"n(\d+)", _digits, value) for value in test.values]
        case "length":
            length = int(test.values[0])
            return [*(v for v in BY_KIND.values() if len(v) == length), "1".zfill(length)]
        case "<" | ">" | "!=":
            numbers = [n for n in map(number_of, test.values) if n is not None]
            return [str(n + Decimal(-1 if test.op == "<" else 1)) for n in numbers]
        case "in" | "=" | "<=" | ">=" | "starts" | "contains":
            return list(test.values)
    return []


def _digits(match: re.Match[str]) -> str:
    length = int(match[1])
    return NUMBERS.get(length, "1".zfill(length))
