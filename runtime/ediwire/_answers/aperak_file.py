"""The APERAK file that `respond` makes for one interchange. It is never whole in memory."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property
from itertools import count, islice

from ediwire._answers.aperak import AperakWriter
from ediwire._answers.rules_of_day import Duties, RulesOfDay
from ediwire.ahb.finding import AhbFinding
from ediwire.envelope import MAX_MESSAGES, new_reference, unb_of
from ediwire.interchange import Interchange
from ediwire.message import Message

_PIECE = 200
"""This many messages are stored at a time."""


class AperakFile:
    """Gives the messages that are due for each verdict, and puts the envelope around them.

    What cannot be answered raises `EdifactError`, as when the APERAK in force has no module.
    """

    def __init__(self, rules: RulesOfDay, duties: Duties, now: datetime, test: bool) -> None:
        self._rules, self._duties, self._now, self._test = rules, duties, now, test
        self._reference = new_reference()
        self._numbers = map(f"{self._reference}-{{}}".format, count(1))
        self._gathered = False

    @cached_property
    def _writer(self) -> AperakWriter:
        return AperakWriter(self._rules.answer_class("APERAK"), self._now, self._duties.sector)

    def accept(self, message: Message, transaction: str | None) -> list[str]:
        if not self._duties.acknowledges_transactions:
            return []
        return [self._writer.accept(message, transaction, next(self._numbers))]

    def reject(self, message: Message, errors: Sequence[AhbFinding]) -> list[str]:
        if self._writer.acknowledges:
            return [self._writer.reject(message, errors, next(self._numbers))]
        self._writer.gather(message, errors)
        self._gathered = True
        return []

    def rest(self) -> Iterator[str]:
        """The one message in which versions up to 2.1h report all errors of a file."""
        if self._gathered:
            yield self._writer.gathered(next(self._numbers))

    def files(self, texts: Iterator[str]) -> Iterator[tuple[Interchange[Message], Iterator[str]]]:
        """Yield each file as an `Interchange` with its first message, and as all its text in
        pieces.

        Use up the pieces before you ask for the next file. Without messages there is no file, and
        there is a second one only if UNZ cannot count them all.
        """
        for first in texts:
            start = Interchange(
                messages=[self._writer.read(first)],
                reference=self._reference,
                created=self._now,
                test=self._test,
            )
            start.to_bytes()  # Checks the envelope.
            yield start, _pieces(start, first, islice(texts, MAX_MESSAGES - 1))
            self._reference = new_reference()


def _pieces(start: Interchange[Message], first: str, others: Iterator[str]) -> Iterator[str]:
    yield f"{start.syntax.una}{unb_of(start.envelope)}'{first}"
    total = 1
    while piece := list(islice(others, _PIECE)):
        total += len(piece)
        yield "".join(piece)
    yield f"UNZ+{total}+{start.reference}'"
