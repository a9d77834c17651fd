"""The first pass of `respond`: splits a file into its interchanges and checks their syntax."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ediwire._answers.contrl import Refuse, SyntaxCheck
from ediwire._answers.rules_of_day import RulesOfDay
from ediwire._files.message_store import MessageStore, StoredMessage
from ediwire._files.reading import KeptFindings
from ediwire._files.scan import Scanner
from ediwire.envelope import Envelope
from ediwire.findings import Finding
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.unparsed import Unparsed

_OF_EXTENT = ("cut-off", "damaged-file", "limit-exceeded")


class Arrival:
    """One interchange: the outcome of its syntax check, and where its messages are stored."""

    def __init__(
        self, rules: RulesOfDay, store: MessageStore, limits: Limits, refuse: Refuse | None
    ) -> None:
        self.syntax = SyntaxCheck(limits, refuse)
        self.messages: list[StoredMessage | Finding] = []
        """The stored messages. A finding replaces one that may be in force but has no module."""
        self.types: set[str | None] = set()
        self.warnings = KeptFindings(limits)
        """The warnings about the envelope and the file."""
        self._rules = rules
        self._store = store

    def see(self, event: Envelope | Finding | Message | Unparsed) -> None:
        if isinstance(event, Message | Unparsed):
            self._message(event)
            return
        self.syntax.see(event)
        if isinstance(event, Finding) and event.severity != "error":
            self.warnings.add([event])

    def _message(self, message: Message | Unparsed) -> None:
        self.types.add(message.message_type)
        if error := self._rules.out_of_force(message):
            # Under the wrong guide, no other finding about the content means anything.
            # Where the file ends too soon, that comes first: the version may be cut off.
            message.findings = [*(f for f in message.findings if f.code in _OF_EXTENT), error]
        elif isinstance(message, Unparsed) and (lack := self._rules.lacks_module(message)):
            self.messages.append(replace(lack, severity="undecided"))
            return
        if message.message_type == "CONTRL":
            # The syntax check passes over a CONTRL, but its recipient must learn of its faults.
            for finding in message.findings:
                self.syntax.see(finding)
        else:
            self.syntax.see(message)
        if isinstance(message, Message) and message.envelope and not self.syntax.failed:
            self.messages.append(self._store.add(message, message.envelope))


def arrivals(scanner: Scanner, new: Callable[[], Arrival]) -> Iterator[Arrival]:
    """Yield each interchange when it is complete. Other input gives one without envelope."""
    arrival = new()
    for event in scanner:
        if event is None:
            continue
        if isinstance(event, Envelope):
            begins_next = arrival.syntax.envelope is not None or bool(arrival.types)
        else:
            after_unz = bool(arrival.types) and not scanner.in_interchange
            begins_next = after_unz and isinstance(event, Finding) and _is_of_next(event)
        if begins_next:
            yield arrival
            arrival = new()
        arrival.see(event)
    yield arrival


def _is_of_next(finding: Finding) -> bool:
    """Tell whether a fault after UNZ belongs to a further interchange.

    Any other fault rejects the interchange before it. So does a gzip file that is cut off, whose
    finding quotes no text, because the checksum of the content is then lost.
    """
    begun = finding.tag == "UNB" or (finding.tag is None and bool(finding.raw))
    return finding.tag == "UNA" or (finding.code == "cut-off" and begun)
