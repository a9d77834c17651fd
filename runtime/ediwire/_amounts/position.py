"""The amounts of one position of an invoice, by the remark on PRI in the INVOIC MIG."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from ediwire._amounts.figures import (
    CENT,
    ZERO,
    AmountCheck,
    AmountRange,
    Figure,
    first,
    number,
    segments,
)
from ediwire._codec.node import Node

_UNITS_IN = {
    ("DAY", "ANN"): (365, 365, 366),
    ("DAY", "MON"): (30, 28, 31),
    ("MON", "ANN"): (12, 12, 12),
}
"""How many of the first unit the second has: usually, at least and at most. No guide fixes it."""


def net_amount(position: Node, amounts: AmountCheck) -> Figure | None:
    """MOA+203: quantity × correction factor × share of time × price, plus MOA+131."""
    moa, pri = first(position, "MOA", "203"), first(position, "PRI")
    time, surcharge = first(position, "QTY", "136"), first(position, "MOA", "131")
    given = [first(position, "QTY", "47"), *segments(position, "QTY", "Z17"), pri]
    factors = [each for each in map(number, given) if each is not None]
    length = number(time) if time else Decimal(1)
    added = number(surcharge) if surcharge else ZERO
    if pri is None or len(factors) < len(given) or length is None or added is None:
        return amounts.check(moa, None, "", "")  # The invoice for capacity states no price.

    product, words = Decimal(1), " × ".join(f"{each:f}" for each in factors)
    for factor in factors:
        product *= factor
    unit, base = (time.value(1, 3), pri.value(1, 6)) if time else ("", "")
    if time:
        words += f" per {base} × {length:f} {unit}" if base else f" × {length:f} {unit}"
    if surcharge:
        words += f" + {added:f}"

    if base in ("", unit):
        span: AmountRange | None = AmountRange.exactly((product * length).quantize(CENT))
        # The guide does not say whether the surcharge is added before or after rounding, nor what
        # a length of time means beside a price that is not per time.
        also = [(product * length + added).quantize(CENT)]
        also += [] if base else [product.quantize(CENT) + added]
    else:
        span, also = _converted(product * length, unit, base), []
    right = span and span.plus(AmountRange.exactly(added))
    return amounts.check(moa, right and Figure(right.usual, right), "amount-position", words, also)


def _converted(amount: Decimal, unit: str, base: str) -> AmountRange | None:
    """The share of time is a fraction whose rounding is open, so both nearest cents are right."""
    if counts := _UNITS_IN.get((unit, base)):
        usual, *ends = (amount / count for count in counts)
    elif counts := _UNITS_IN.get((base, unit)):
        usual, *ends = (amount * count for count in counts)
    else:
        return None
    low, high = min(ends).quantize(CENT, ROUND_FLOOR), max(ends).quantize(CENT, ROUND_CEILING)
    return AmountRange(usual.quantize(CENT), low, high)


def municipal_discounts(position: Node, amounts: AmountCheck) -> list[Figure | None]:
    """Each MOA+Z01 (Gemeinderabatt) is its basis times its percentage: the AHB's hint 513."""
    found = []
    for group in position.children:
        if moa := first(group, "MOA", "Z01"):
            basis, percent = number(first(group, "MOA", "25")), number(first(group, "PCD"))
            derived = None
            if basis is not None and percent is not None:
                derived = Figure.sound(basis).times(percent / 100)
            found.append(amounts.check(moa, derived, "amount-discount", f"{percent}% of {basis}"))
    return found
