"""The finding about an amount that does not add up."""

from dataclasses import dataclass
from decimal import Decimal

from ediwire.findings import Finding


@dataclass(frozen=True, slots=True, kw_only=True)
class AmountFinding(Finding):
    """An amount that does not follow from the other figures of its message."""

    expected: Decimal
    """The right amount. If the guide allows several, this is the usual one."""
