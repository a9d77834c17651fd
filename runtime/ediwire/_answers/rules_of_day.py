"""What the market asks of a recipient on one day: which versions count, which answers are due."""

from datetime import date
from typing import NamedTuple

from ediwire._files.class_for_unh import Header
from ediwire.ahb.facts import Facts
from ediwire.catalog import Catalog, version_order
from ediwire.envelope import Envelope, qualifier_for
from ediwire.findings import Finding
from ediwire.format_versions import in_force
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX
from ediwire.unparsed import Unparsed

SECTORS_DIFFER_SINCE = date(2025, 6, 6)
"""From this day on, electricity acknowledges transactions instead of files (APERAK AHB, 2.5)."""

_SECTOR_OF_ISSUER = {"500": "Strom", "502": "Gas"}
_DVGW_CARRIERS = (("ORDERS", "D", "07A"), ("ORDRSP", "D", "07A"))
_NO_MODULE = ("unknown-type", "unknown-version")


class Duties(NamedTuple):
    """The positive answers that a recipient owes. Rejections are due from everyone."""

    sector: str | None
    acknowledges_file: bool
    acknowledges_transactions: bool


class RulesOfDay:
    """The rules on one day in Germany. A version is out of force only if the calendar says so."""

    def __init__(self, catalog: Catalog, day: date) -> None:
        self.day = day
        self._catalog = catalog
        self._format_version = in_force(catalog.calendar(), day)

    def duties(self, envelope: Envelope, facts: Facts) -> Duties | None:
        """Return the answers that are owed, or `None` if that depends on an unknown sector."""
        issuer = envelope.recipient_qualifier or qualifier_for(envelope.recipient)
        sector = facts.sector_of(envelope.recipient) or _SECTOR_OF_ISSUER.get(issuer)
        if self.day < SECTORS_DIFFER_SINCE or sector == "Gas":
            return Duties(sector, acknowledges_file=True, acknowledges_transactions=False)
        if sector is None:
            return None
        return Duties(sector, acknowledges_file=False, acknowledges_transactions=True)

    def answer_class(self, message_type: str) -> type[Message]:
        """Return the class of the CONTRL or APERAK in force, or raise `EdifactError`."""
        if self._listed(message_type):
            return self._catalog.in_force(message_type, self.day)
        return self._catalog.current(message_type, self.day)

    def out_of_force(self, message: Message | Unparsed) -> Finding | None:
        """The syntax error of a message whose version is surely not in force."""
        message_type, version = message.message_type or "", message.version or ""
        listed = self._listed(message_type)
        if not version or not listed or self._may_be_in_force(version, listed):
            return None
        if isinstance(message, Unparsed) and _is_of_dvgw(message):
            return None
        return Finding(
            code="version-out-of-force",
            text=(
                f"expected {message_type} {' or '.join(listed)}, in force on {self.day},"
                f" found {version}"
            ),
            reference=message.reference,
            segment=1,
            tag="UNH",
            element=2,
            component=5,
        )

    def lacks_module(self, message: Unparsed) -> Finding | None:
        """Return the finding that a version has no module, if the package may be to blame."""
        message_type = message.message_type or ""
        known = self._listed(message_type) or self._catalog.versions(message_type)
        if self._format_version and not known:
            return None  # The calendar names all of BDEW's types, so the fault is the sender's.
        return next((f for f in message.findings if f.code in _NO_MODULE), None)

    def _listed(self, message_type: str) -> list[str]:
        versions = self._format_version.versions if self._format_version else {}
        return [v for title, v in versions.items() if title.partition(" ")[0] == message_type]

    def _may_be_in_force(self, version: str, listed: list[str]) -> bool:
        if version in listed or version.startswith("DVGW"):
            return True
        last = self._format_version
        if last is None or last.end is not None or self.day < _next_change(last.start):
            return False
        own = version_order(version)
        return any(own[0][0] == known[0][0] and own > known for known in map(version_order, listed))


def _is_of_dvgw(message: Unparsed) -> bool:
    """Tell whether this is one of DVGW's messages, which follow a calendar of their own.

    They use two of BDEW's type names, but with another UN directory.
    """
    syntax = message.envelope.syntax if message.envelope else DEFAULT_SYNTAX
    return tuple(Header(message.raw, syntax).identifier[:3]) in _DVGW_CARRIERS


def _next_change(start: date) -> date:
    """The first 1 April or 1 October after a day."""
    days = (date(start.year, 4, 1), date(start.year, 10, 1), date(start.year + 1, 4, 1))
    return next(day for day in days if day > start)
