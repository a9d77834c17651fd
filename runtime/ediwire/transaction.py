"""One transaction (Geschäftsvorfall) of a message."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ediwire.code_lists.members import AnswerCode


class _WithHeader:
    """Holds what a group needs of its message's header. It is no field, so nothing compares it."""

    __slots__ = ("_header",)


@dataclass(frozen=True, slots=True, kw_only=True)
class Transaction(_WithHeader):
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

    @property
    def references(self) -> tuple[str, ...]:
        """The numbers of the earlier transactions or messages that it answers, follows or cancels.

        Each stands once, in the message's order. A REMADV gives the numbers of its invoices.
        """
        from ediwire._codec.references import references_of

        return references_of(self)

    @property
    def answer_codes(self) -> "tuple[AnswerCode, ...]":
        """The answer codes in the message's order, from the EBD in force on the message's date.

        A code that this EBD lacks, or that comes without its tree, has `known` false.
        """
        from ediwire._codec.references import answer_codes_of

        return answer_codes_of(self)


def _state(transaction: Transaction) -> list[object]:
    values = [getattr(transaction, each.name) for each in fields(transaction)]
    return [*values, getattr(transaction, "_header", None)]


def _restore(transaction: Transaction, state: list[object]) -> None:
    """Opens a pickle, also one that ends before the header."""
    names = [*(each.name for each in fields(transaction)), "_header"]
    for name, value in zip(names, state, strict=False):
        object.__setattr__(transaction, name, value)


setattr(Transaction, "__getstate__", _state)  # noqa: B010
setattr(Transaction, "__setstate__", _restore)  # noqa: B010
