"""Whether a UTILMD names the fewest OBIS codes that a location or a meter must have.

The list Konfigurationen says which metering products each kind of location must have, and the list
OBIS says which codes belong to each product.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from ediwire._codec.node import Node
from ediwire.ahb._plain.code_lists import PackagesLists, extract, extract_module, member, spellings
from ediwire.ahb.logic import Truth
from ediwire.ahb.rules import Condition
from ediwire.code_lists.at_hand import CodeList
from ediwire.code_lists.members import ListRow

if TYPE_CHECKING:
    from ediwire.ahb._plain.condition_truth import Case

_PRODUCT = "Messprodukt-Code"
_LEVELS = {"Marktlokation": "Marktlokation", "Zähleinrichtung": "Messlokation"}
"""The objects that have a minimum, each with the first word of the columns that give it."""
_CODE = re.compile(r"\d{13}")
_QUALIFIER = re.compile(r"\bZ[A-Z\d]\d\b")


class _Minimum(NamedTuple):
    """The metering products that one kind of location must have."""

    kind: frozenset[str]
    """The codes by which a transaction names the kind, such as its forecast basis."""
    products: tuple[str, ...]
    one_is_enough: bool


class _Minimums(NamedTuple):
    by_kind: list[_Minimum]
    by_product: dict[str, list[list[ListRow]]]
    """A product's rows in each table that has it. Tables differ by direction and by tariffs."""


def listed(case: "Case", condition: Condition, value: str) -> Truth:
    """Whether the package's list has the code in the chapter that the condition cites."""
    name, _, chapter = condition.code_list.partition(" ")
    codes = PackagesLists(case).list(name)
    if codes is not None and any(row.is_in(chapter) for row in codes.rows_of(value)):
        return True
    if member(value, extract(case.book.module, condition.code_list)):
        return True
    return False if codes is not None and codes.in_force else None


def covers_minimum(
    case: "Case", condition: Condition, segment: Node, position: tuple[int, int]
) -> bool:
    """Whether the object that this segment is about has the fewest codes that the lists ask for.

    If the transaction does not say which minimum applies, any will do: a receiver judges by the
    transaction alone (Allgemeine Festlegungen 6.0a, chapter 6.5).
    """
    group = segment.parent
    if group is None or group.parent is None:
        return False
    if condition.all_codes_of not in _LEVELS:
        return True
    transaction, kept = group.parent, case.evaluator.kept
    stated = kept(("stated", transaction), lambda: _stated(transaction))
    by_object = kept((transaction, segment.layout), lambda: _sent(transaction, segment, position))
    sent = by_object[_references(group)]
    name, _, chapter = condition.code_list.partition(" ")
    lists = PackagesLists(case)
    obis, products = lists.list(name), lists.list("Konfigurationen")
    if obis is None or products is None:
        return _covers_extract(case, condition, sent, stated)
    minimums = _minimums(obis, products, chapter, _LEVELS[condition.all_codes_of])
    return _covers(minimums, {row.code for code in sent for row in obis.rows_of(code)}, stated)


def _covers(minimums: _Minimums, sent: set[str], stated: set[str]) -> bool:
    def has(product: str) -> bool:
        return any(_has_rows(rows, sent) for rows in minimums.by_product.get(product, ()))

    if named := stated.intersection(minimums.by_product):
        return all(map(has, named))
    qualifiers = stated.intersection(code for each in minimums.by_kind for code in each.kind)
    # Where no kind has all of them, as for two directions in one transaction, the nearest count.
    most = max((len(qualifiers & each.kind) for each in minimums.by_kind), default=0)
    return any(
        (any if each.one_is_enough else all)(map(has, each.products))
        for each in minimums.by_kind
        if len(qualifiers & each.kind) == most
    )


def _has_rows(rows: list[ListRow], sent: set[str]) -> bool:
    """Tell whether the rows' codes were sent.

    Of those that depend on a condition, one is enough.
    """
    choices = {row.code for row in rows if "Bedingung" in row.columns}
    fixed = {row.code for row in rows} - choices
    return sent >= fixed and not (choices and sent.isdisjoint(choices))


@lru_cache(maxsize=32)
def _minimums(obis: CodeList, products: CodeList, chapter: str, level: str) -> _Minimums:
    rows = [row for row in obis.rows if row.is_in(chapter) and _PRODUCT in row.columns and row.code]
    known = {row.columns[_PRODUCT] for row in rows}
    by_level = {
        each: [minimum for minimum in _by_kind(products, each) if known >= set(minimum.products)]
        for each in _LEVELS.values()
    }
    by_kind = by_level.pop(level)
    elsewhere = {code for some in by_level.values() for each in some for code in each.products}
    own = {code for each in by_kind for code in each.products} - elsewhere
    # A level's tables stand in the chapter that has the products of that level alone.
    chapters = {row.chapter for row in rows if row.columns[_PRODUCT] in own}
    by_product: dict[str, list[list[ListRow]]] = {}
    for product, some in groupby(rows, lambda row: (row.chapter, row.columns[_PRODUCT])):
        if product[0] in chapters:
            by_product.setdefault(product[1], []).append(list(some))
    return _Minimums(by_kind, by_product)


def _by_kind(products: CodeList, level: str) -> Iterator[_Minimum]:
    for row in products.rows:
        kind = frozenset(_QUALIFIER.findall(" ".join(row.columns.values())))
        for heading, cell in row.columns.items():
            due = cell.partition("ggf.")[0]
            if heading.startswith(level) and (codes := _CODE.findall(due)):
                yield _Minimum(kind, tuple(codes), "oder" in due or "Mindestens eine" in due)


def _covers_extract(case: "Case", condition: Condition, sent: set[str], stated: set[str]) -> bool:
    """Check the minimum by the `MINIMUMS` of a package from an earlier release."""
    data, key = extract_module(case.book.module), (condition.code_list, condition.all_codes_of)
    minimums = [each[2:] for each in (data.MINIMUMS if data else ()) if each[:2] == key]
    patterns = {pattern for code in sent for pattern in spellings(code)}

    def met(either: tuple[str, ...]) -> bool:
        return any(patterns.issuperset(codes.split()) for codes in either)

    due = [either for when, either in minimums if stated.intersection(when.split())]
    return all(map(met, due)) if due else any(met(either) for _, either in minimums)


def _stated(transaction: Node) -> set[str]:
    """All values of the segments that describe a location or name its products."""
    segments = (s for s in transaction.segments() if s.layout.tag in ("CCI", "CAV", "PIA"))
    return {value for each in segments for element in each.elements for value in element}


def _sent(transaction: Node, like: Node, position: tuple[int, int]) -> dict[str, set[str]]:
    """The OBIS codes in such segments, by the references of their object."""
    sent: dict[str, set[str]] = {}
    for group in transaction.children:
        if like.parent and group.layout is like.parent.layout:
            codes = (s.value(*position) for s in group.children if s.layout is like.layout)
            sent.setdefault(_references(group), set()).update(codes)
    return sent


def _references(group: Node) -> str:
    """Return what tells one object's groups from another's, such as a meter's number."""
    return repr([each.elements for each in group.segments() if each.layout.opening.tag == "RFF"])
