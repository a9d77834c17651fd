"""The decimal context for all of the runtime's arithmetic.

Python's operators on a `Decimal`, even `-x`, `abs(x)` and `sum`, follow the precision, rounding and
traps that the application has set for its thread. A result of ours must not. So call a method of
`ARITHMETIC`, as in `ARITHMETIC.add(a, b)`, or put a longer calculation inside
`with localcontext(ARITHMETIC):`. Comparing, `Decimal(text)` and `f"{x:f}"` are safe as they are.
"""

from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_HALF_UP,
    Context,
    DivisionByZero,
    InvalidOperation,
    Overflow,
)

# Every field is given, since the others would come from `decimal.DefaultContext`.
ARITHMETIC = Context(
    prec=1000,
    rounding=ROUND_HALF_UP,
    Emin=MIN_EMIN,
    Emax=MAX_EMAX,
    capitals=1,
    clamp=0,
    flags=[],
    traps=[InvalidOperation, DivisionByZero, Overflow],
)
"""Sums and products of a message's numbers are exact in it, and `quantize` rounds commercially."""
