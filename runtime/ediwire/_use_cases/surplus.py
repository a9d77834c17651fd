"""Finds what a use case's conditions rule out. A receiver must ignore it, however faulty it is."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from ediwire._use_cases.paths import Paths, way_to
from ediwire._use_cases.table import Table
from ediwire.findings import Finding
from ediwire.message import Message
from ediwire.transaction import Transaction


class Surplus:
    """That of one message. It takes two checks, which are made only when it is first asked for."""

    def __init__(self, table: Table[Any, Any], message: Message) -> None:
        self._table = table
        self._message = message

    def around(self, faults: Iterable[Finding], transaction: Transaction, path: str) -> set[str]:
        """The surplus attributes that hold these faults, in a `Vorgang` that stands at `path`."""
        in_message = self._paths.translate(transaction.path)
        return {
            place
            for fault in faults
            for place in way_to(fault.path)[1:]
            if place.startswith(f"{path}.")
            and in_message + place.removeprefix(path) in self._attributes
        }

    @cached_property
    def _paths(self) -> Paths:
        return Paths(self._table)

    @cached_property
    def _attributes(self) -> set[str]:
        """What a sender must not send, and a receiver does not object to."""
        table = self._table

        def errors(incoming: bool) -> list[tuple[str, str]]:
            findings = self._message.check_ahb(incoming=incoming, use_case=table.named, on=table.on)
            translate = self._paths.translate
            return [(f.code, translate(f.path or "")) for f in findings if f.severity == "error"]

        objected = {place for _, path in errors(True) for place in way_to(path)}
        forbidden = (path for code, path in errors(False) if code == "ahb-not-allowed")
        return {re.sub(r"\[0\]$", "", path) for path in forbidden} - objected
