"""Holds a stated amount against the figures that it follows from, so that a mistake counts once.

A sender may carry a wrong amount into the sums, or add up the right one. Neither is a second
mistake. So a `Figure` remembers both, and a sum may agree with either.

All arithmetic here relies on the decimal context that `check_amounts` has set.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from decimal import Decimal
from typing import NamedTuple

from ediwire._codec.node import Node
from ediwire.findings import AmountFinding

CENT = Decimal("0.01")
ZERO = Decimal(0)

_NUMBER = re.compile(r"-?\d{1,70}(\.\d{1,70})?", re.ASCII)


class AmountRange(NamedTuple):
    """The amounts from `low` to `high`, among which `usual` is the one to name."""

    usual: Decimal
    low: Decimal
    high: Decimal

    @classmethod
    def exactly(cls, amount: Decimal) -> "AmountRange":
        return cls(amount, amount, amount)

    def holds(self, amount: Decimal) -> bool:
        return self.low <= amount <= self.high

    def plus(self, other: "AmountRange") -> "AmountRange":
        return AmountRange(self.usual + other.usual, self.low + other.low, self.high + other.high)

    def times(self, factor: Decimal) -> "AmountRange":
        """Multiply the amounts by a factor, and round each half up to cents."""
        usual, *ends = ((each * factor).quantize(CENT) for each in self)
        return AmountRange(usual, min(ends), max(ends))


class Figure(NamedTuple):
    """An amount as the message states it, and as it would be without the mistakes found so far."""

    stated: Decimal
    right: AmountRange

    @classmethod
    def sound(cls, amount: Decimal) -> "Figure":
        return cls(amount, AmountRange.exactly(amount))

    def times(self, factor: Decimal) -> "Figure":
        return Figure((self.stated * factor).quantize(CENT), self.right.times(factor))


def total(added: Iterable[Figure | None], less: Iterable[Figure | None] = ()) -> Figure | None:
    """Add and subtract amounts. If one is `None` because it is unreadable, so is the total."""
    stated, right = ZERO, AmountRange.exactly(ZERO)
    for each in added:
        if each is None:
            return None
        stated, right = stated + each.stated, right.plus(each.right)
    for each in less:
        if each is None:
            return None
        usual, low, high = each.right
        stated, right = stated - each.stated, right.plus(AmountRange(-usual, -high, -low))
    return Figure(stated, right)


def segments(group: Node, tag: str, qualifier: str | None = None) -> Iterator[Node]:
    """Yield the segments with this tag and qualifier, at any depth of the group."""
    for each in group.segments():
        if each.layout.tag == tag and qualifier in (None, each.value(1)):
            yield each


def first(group: Node, tag: str, qualifier: str | None = None) -> Node | None:
    return next(segments(group, tag, qualifier), None)


def number(segment: Node | None, element: int = 1, component: int = 2) -> Decimal | None:
    """Read a number, by default the value of a MOA, QTY, PRI or PCD.

    Return `None` if it is none.
    """
    text = segment.value(element, component).replace(",", ".") if segment else ""
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def as_stated(segment: Node | None) -> Figure | None:
    amount = number(segment)
    return None if amount is None else Figure.sound(amount)


class AmountCheck:
    """Collects the findings about one message."""

    def __init__(self) -> None:
        self.findings: list[AmountFinding] = []

    def check(
        self,
        moa: Node | None,
        derived: Figure | None,
        code: str,
        reason: str,
        also: Sequence[Decimal] = (),
    ) -> Figure | None:
        """Compare a MOA with the amount derived for it. The amounts in `also` are right too."""
        stated = number(moa)
        if moa is None or stated is None:
            return None
        if derived is None or derived.right.holds(stated) or stated in also:
            return Figure.sound(stated)
        if stated != derived.stated:
            self.report(moa, code, derived.right, reason, f"{stated:f}")
        return Figure(stated, derived.right)

    def report(self, segment: Node, code: str, right: AmountRange, reason: str, found: str) -> None:
        text = f"expected {_shown(right.usual)} ({reason}), found {found}"
        if right.high - right.low > CENT:
            text += f"; the guide allows {_shown(right.low)} to {_shown(right.high)}"
        place = (1, 2) if segment.layout.tag == "MOA" else (None, None)
        fields = asdict(segment.finding(code, text, *place))
        self.findings.append(AmountFinding(**fields, expected=_shown(right.usual)))


def _shown(amount: Decimal) -> Decimal:
    """Give an amount at least two decimals, and turn a negative zero into zero."""
    return amount + Decimal("0.00")
