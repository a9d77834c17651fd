"""Tells whether a transaction without a Prüfidentifikator belongs to another use case."""

from typing import Any

from ediwire._use_cases.table import Table
from ediwire.message import Message


def has_document_code(table: Table[Any, Any], message: Message) -> bool:
    """Whether the message has the codes that the use case fixes in BGM."""
    rows = (row for layout, row in table.root.children.items() if layout.tag == "BGM")
    return all(getattr(message, name) == code for row in rows for name, code in row.fixed.items())


class OtherUseCases:
    """The handbook's other use cases, for one message. Each is checked when it is first needed."""

    def __init__(self, table: Table[Any, Any], message: Message) -> None:
        self._table = table
        self._message = message
        self._objections: dict[tuple[str, bool], set[str | None]] = {}

    def include(self, number: str | None, *, fits: bool) -> bool:
        """Tell whether the transaction with this number belongs to one of the other use cases.

        `fits` says that it fits the class of our own use case. Then another use case wins only if
        it allows the data that ours does not, because an answer often holds all that its request
        does.
        """
        from ediwire.ahb._plain.handbooks import use_cases_for

        key = self._table.key
        if fits and self._passes(key, number, for_surplus=True):
            return False
        return any(
            self._passes(other, number, for_surplus=False)
            and (not fits or self._passes(other, number, for_surplus=True))
            for other in use_cases_for(self._message, self._table.on)
            if other != key
        )

    def _passes(self, key: str, number: str | None, *, for_surplus: bool) -> bool:
        """Tell whether the transaction passes the recipient's check under the use case `key`.

        With `for_surplus`, tell instead whether the sender's check finds no data that is not
        allowed.
        """
        if (key, for_surplus) not in self._objections:
            found = self._message.check_ahb(
                incoming=not for_surplus, use_case=key, on=self._table.on
            )
            self._objections[key, for_surplus] = {
                each.transaction
                for each in found
                if each.severity == "error" and (not for_surplus or each.code == "ahb-not-allowed")
            }
        return self._objections[key, for_surplus].isdisjoint((None, number))
