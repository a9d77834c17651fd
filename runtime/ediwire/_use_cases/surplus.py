"""Finds the faulty data that a receiver does not object to, and that `read` therefore leaves out.

A receiver must ignore what the use case's conditions rule out, however faulty it is. Where those
conditions are open, it cannot reject a fault either, so `respond` accepts the transaction.
"""

import re
from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from typing import Any

from ediwire._use_cases.paths import Paths, way_to
from ediwire._use_cases.table import Table
from ediwire.findings import Finding
from ediwire.message import Message
from ediwire.transaction import Transaction


class Surplus:
    """Finds the data in one message that `read` may leave out.

    This takes two checks of the message, which are run only when a method first needs them. Each
    method gets the faults of a transaction's `Vorgang`, which stands at `path`.
    """

    def __init__(self, table: Table[Any, Any], message: Message) -> None:
        self._table = table
        self._message = message

    def ruled_out(self, faults: Iterable[Finding], transaction: Transaction, path: str) -> set[str]:
        """The attributes around these faults that the sender must not send."""
        return {
            place
            for fault in faults
            for place, in_message in self._around(fault, transaction, path)
            if in_message in self._forbidden and in_message not in self._objected
        }

    def in_doubt(
        self, faults: Iterable[Finding], transaction: Transaction, path: str, tried: Container[str]
    ) -> set[str]:
        """The innermost untried attribute around each fault that the check leaves undecided."""
        found = set()
        for fault in faults:
            places = list(self._around(fault, transaction, path))
            if not places or not self._is_undecided(places[-1][1]):
                continue
            untried = [(place, there) for place, there in places if place not in tried]
            if untried and untried[-1][1] not in self._objected:
                found.add(untried[-1][0])
        return found

    def _is_undecided(self, path: str) -> bool:
        """A group that has no attribute of its own is reported at the class that has its fields."""
        path = _in_any_item(path)
        return path in self._around_undecided or path.rpartition(".")[0] in self._undecided

    def _around(
        self, fault: Finding, transaction: Transaction, path: str
    ) -> Iterator[tuple[str, str]]:
        """The attributes that lead to a fault, each also with its path among all transactions."""
        in_message = self._paths.translate(transaction.path)
        for place in way_to(fault.path):
            if place.startswith(f"{path}."):
                yield place, in_message + place.removeprefix(path)

    @cached_property
    def _paths(self) -> Paths:
        return Paths(self._table)

    @cached_property
    def _forbidden(self) -> set[str]:
        return {
            self._path_of(finding).removesuffix("[0]")
            for finding in self._check(incoming=False)
            # An optional element is surplus if none of its codes is in force.
            if finding.code in ("ahb-not-allowed", "ahb-code")
        }

    @cached_property
    def _objected(self) -> set[str]:
        errors = (finding for finding in self._receivers if finding.severity == "error")
        return {place for error in errors for place in way_to(self._path_of(error))}

    @cached_property
    def _undecided(self) -> set[str]:
        doubts = (finding for finding in self._receivers if finding.code == "ahb-undecided")
        return {_in_any_item(self._path_of(doubt)) for doubt in doubts}

    @cached_property
    def _around_undecided(self) -> set[str]:
        return {place for path in self._undecided for place in way_to(path)}

    @cached_property
    def _receivers(self) -> list[Finding]:
        return self._check(incoming=True)

    def _check(self, *, incoming: bool) -> list[Finding]:
        table = self._table
        return [*self._message.check_ahb(incoming=incoming, use_case=table.named, on=table.on)]

    def _path_of(self, finding: Finding) -> str:
        return self._paths.translate(finding.path or "")


def _in_any_item(path: str) -> str:
    """Remove the indices within the transaction, where an open rule is reported only once."""
    transaction, _, inside = path.partition(".")
    return transaction + "." + re.sub(r"\[\d+\]", "", inside)
