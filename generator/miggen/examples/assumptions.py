"""What an example takes for granted: its day, its sector, and who writes to whom."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import cast

from ediwire._codec.traits import Traits
from ediwire._use_cases.field_types import start_of_day
from ediwire.ahb._plain.conditions.value_tests import check_digit
from ediwire.ahb.facts import Facts

GS1 = "GS1"
"""Stands for a sector where a partner must have a GLN, which shows none."""

_ROLES = ("LF", "NB", "MSB", "ÜNB", "BKV", "BIKO", "ESA", "MGV", "EIV", "KN")
_ROLE = re.compile(rf"[a-z]?({'|'.join(_ROLES)})[AN]?")
"""`LFA` and `gMSB` are an LF and an MSB."""


@dataclass(frozen=True)
class Assumptions:
    """What one search for an example assumes about the message."""

    message_type: str
    key: str
    day: date
    """The first day on which the handbook applies."""
    sector: str
    direction: str = ""
    """Such as `LF an NB`."""
    looking_back: bool = False
    """Whether the message reports what has happened, rather than announcing or asking."""
    traits: Traits = field(default_factory=Traits)
    name: str = ""
    """The use case's name, such as `Bestätigung Anmeldung`."""
    package: str = ""
    """The package that has the decision trees and code lists."""
    cautious: bool = True
    """Whether to send what a Muss might ask for when its condition cannot be decided."""

    @cached_property
    def created(self) -> datetime:
        """The day's first minute, so that the example is never dated ahead."""
        return day_start(self.day, "Strom")

    @cached_property
    def roles(self) -> tuple[str, str]:
        """The market roles of sender and recipient. They are empty if the direction names none."""
        sender, _, recipient = self.direction.partition(" an ")
        return (_role_in(sender), _role_in(recipient)) if recipient else ("", "")

    @cached_property
    def facts(self) -> Facts:
        roles = {
            self.party(side, sector): role
            for side, role in enumerate(self.roles)
            for sector in ("Strom", "Gas", GS1)
            if role
        }
        return Facts(roles=roles, now=self.created)

    def party(self, side: int, sector: str) -> str:
        """Returns the MP-ID of the sender (0), the recipient (1) or a third party (2).

        A role keeps its ID from one example to the next, so that an answer fits its request.
        """
        role = self.roles[side] if side < 2 else ""
        number = _ROLES.index(role) + 1 if role else 20 + side
        if role and side and role == self.roles[0]:
            number += 10
        if sector == GS1:
            return (body := f"40{number:010}") + check_digit(body, weight=3)
        return with_check_digit(f"{98 if sector == 'Gas' else 99}{number:010}")


def with_check_digit(body: str) -> str:
    return body + check_digit(body)


def day_start(day: date, sector: str) -> datetime:
    """Returns the start of the day in UTC. That is midnight German time, or 06:00 for gas."""
    return cast(datetime, start_of_day(6 if sector == "Gas" else 0, day))


def _role_in(words: str) -> str:
    found = (_ROLE.fullmatch(word) for word in re.findall(r"\w+", words))
    return next((match[1] for match in found if match), "")
