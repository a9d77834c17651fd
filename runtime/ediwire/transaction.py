"""One transaction (Geschäftsvorfall) of a message."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, slots=True, kw_only=True)
class Transaction:
    """One Geschäftsvorfall: what the market accepts or rejects as a unit.

    It is a group in IFTSTA, INSRPT, UTILMD and UTILTS, and the whole message in the other types.
    So is a UTILMD list (IDE+Z01): the UTILMD AHB's hints 564 and 565 make its entries parts of one.
    """

    number: str | None
    """The Vorgangsnummer or Listennummer; of any other whole message, its document number."""
    use_case: str | None
    """The Prüfidentifikator. One that has none of its own has the message's first."""
    path: str
    """The attribute, such as `vorgangs_identifikation[3]`; empty for a whole message."""
    data: Any = field(repr=False, hash=False)
    """The group or the message itself, not a copy. Its class depends on type and version."""
