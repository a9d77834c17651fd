"""Which messages may share a file (Allgemeine Festlegungen, 2.10, 2.13 and 2.20)."""

import re

from ediwire._files.same_kind import SORTED_TYPES, SameKindCheck
from ediwire.envelope import Envelope
from ediwire.findings import Finding, Severity
from ediwire.message import Message

_ONE_PER_FILE = frozenset(
    ("COMDIS", "CONTRL", "IFTSTA", "INSRPT", "PARTIN", "REMADV", "UTILMD", "UTILTS")
)
# From 2.1i on, an APERAK answers one transaction and a file bundles many (APERAK AHB, 2.3).
_LONE_APERAK = re.compile(r"(?:1\.\d+|2\.0)[a-z]?|2\.1[a-h]?")
# Keeps memory bounded: a repeat is found if the first use is among this many messages.
_REMEMBERED = 100_000


class MixingCheck:
    """Checks that each message of an interchange fits the envelope and the messages before it."""

    __slots__ = ("_count", "_envelope", "_same_kind", "_severity", "_types", "references")

    def __init__(self, envelope: Envelope, severity: Severity) -> None:
        self._envelope = envelope
        self._severity = severity
        self._types: list[str] = []
        self._count = 0
        self._same_kind = SameKindCheck(envelope.syntax)
        self.references: set[str] = set()

    def add(self, message: Message, reference: str | None, written: str) -> list[Finding]:
        """Check the next message. `written` is its text, with the envelope's separators."""
        envelope = self._envelope
        findings = []

        def report(code: str, text: str, tag: str, element: int | None = None) -> None:
            findings.append(
                Finding(
                    severity=self._severity,
                    code=code,
                    text=text,
                    reference=None if tag == "UNB" else reference,
                    segment=1 if tag == "UNH" else None,
                    tag=tag,
                    element=element,
                )
            )

        message_type = message.message_type
        self._count += 1
        if message_type not in self._types:
            self._types.append(message_type)
            if self._count > 1:
                text = f"a file carries one message type, found {' and '.join(self._types)}"
                report("mixed-types", text, "UNH", 2)
            if message_type == "MSCONS" and not envelope.application:
                text = "an MSCONS file needs the application EM, TL or VL (0026), found nothing"
                report("missing-application", text, "UNB", 7)
        elif self._count == 2 and _travels_alone(message):
            report("several-messages", f"a file carries one {message_type}, found several", "UNH")

        if message_type in SORTED_TYPES and message_type == self._types[0]:
            for text, tag in self._same_kind.add(message, written):
                report("mixed-content", text, tag)

        if reference in self.references:
            text = f"each message in a file needs its own reference, found {reference!r} again"
            report("duplicate-reference", text, "UNH", 1)
        elif reference is not None and len(self.references) < _REMEMBERED:
            self.references.add(reference)

        for role, qualifier, outer, inner in (
            ("sender", "MS", envelope.sender, message.sender_id),
            ("recipient", "MR", envelope.recipient, message.recipient_id),
        ):
            if inner and outer and inner != outer:
                text = f"UNB names the {role} {outer}, NAD+{qualifier} names {inner}"
                report("party-mismatch", text, "NAD")
        return findings


def _travels_alone(message: Message) -> bool:
    if message.message_type == "APERAK":
        return bool(_LONE_APERAK.fullmatch(message.version))
    return message.message_type in _ONE_PER_FILE
