"""Numbers as EDIFACT writes them: no exponent, no plus, no grouping, the scale kept."""

from decimal import Decimal

_LONGEST = 1000


def plain(value: Decimal | int) -> str:
    """Raises `ValueError` for NaN, infinities and exponents that no format could hold."""
    text = str(value)
    if text.replace(".", "").isdigit():
        return text
    number = Decimal(value)
    if not number.is_finite() or abs(number.adjusted()) > _LONGEST:
        raise ValueError(f"{text} cannot be written")
    return f"{number:f}"
