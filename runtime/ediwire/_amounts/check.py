"""Checks the amounts of an INVOIC or REMADV of any version, by its tags and qualifiers."""

from decimal import Decimal, localcontext

from ediwire._amounts.figures import ZERO, AmountCheck, Figure, as_stated, first, total
from ediwire._amounts.invoice import Invoice
from ediwire._codec.decimal_context import ARITHMETIC
from ediwire._codec.node import Node
from ediwire._codec.tree_of import tree_of
from ediwire.findings import AmountFinding
from ediwire.message import Message

_PAYS, _REJECTS = "481", "239"
"""The codes in BGM with which a REMADV announces a payment or rejects invoices."""
_SIGNS = {"380": 1, "457": 1, "389": -1, "Z25": -1}
"""The sign of the payment, by the code in DOC.

A self-billed invoice is paid in the other direction (REMADV AHB, conditions 3 and 4).
"""


def check_amounts(message: Message) -> list[AmountFinding]:
    """See `FrontDoor.check_amounts`."""
    if not isinstance(message, Message):
        raise TypeError(f"expected a Message, found {type(message).__name__}")
    amounts = AmountCheck()
    with localcontext(ARITHMETIC):
        if message.message_type == "INVOIC":
            Invoice(tree_of(message), amounts).check()
        elif message.message_type == "REMADV":
            _check_payment(tree_of(message), amounts)
    return sorted(amounts.findings, key=lambda finding: finding.segment or 0)


def _check_payment(root: Node, amounts: AmountCheck) -> None:
    bgm = first(root, "BGM")
    kind = bgm.value(1) if bgm else ""
    transfers = []
    for child in root.children:
        moa = first(child, "MOA", "12")
        if doc := first(child, "DOC"):
            derived, reason = None, ""
            if kind == _REJECTS:
                derived, reason = Figure.sound(ZERO), "a rejection pays nothing"
            elif kind == _PAYS and (sign := _SIGNS.get(doc.value(1))):
                claimed = as_stated(first(child, "MOA", "9"))
                derived = claimed and claimed.times(Decimal(sign))
                reason = "the amount claimed" + ", negated for a self-billed invoice" * (sign < 0)
            transfers.append(amounts.check(moa, derived, "amount-payment", reason))
        elif moa and transfers:
            amounts.check(moa, total(transfers), "amount-total", "the sum of the amounts paid")
