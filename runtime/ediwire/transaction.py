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
    """One business transaction (Geschäftsvorfall), which the market accepts or rejects as a unit.

    In IFTSTA, INSRPT, UTILMD and UTILTS, a message can hold many, each in a segment group. In the
    other types the whole message is one transaction. A UTILMD list (IDE+Z01) is also one as a
    whole, because hints 564 and 565 of the UTILMD AHB say so.
    """

    number: str | None
    """The Vorgangsnummer or Listennummer, or else the document number of the whole message."""
    use_case: str | None
    """The Prüfidentifikator. A transaction without its own gets the first one in the message."""
    path: str
    """Where it is in the message, such as `vorgangs_identifikation[3]`; empty for a whole message.
    """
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
