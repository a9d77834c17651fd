"""Keeps a file's messages as text, so that only one at a time takes the memory of objects."""

import pickle
from dataclasses import dataclass, field

from ediwire._codec.dispatch import decode
from ediwire._codec.find_transactions import transactions_of
from ediwire._files.spool import Spool
from ediwire.envelope import Envelope
from ediwire.findings import Finding
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.transaction import Transaction


@dataclass(slots=True)
class Findings:
    """The findings about one message, sorted by what they concern."""

    general: list[Finding] = field(default_factory=list)
    """The findings about the header or the message as a whole."""
    by_transaction: dict[int, list[Finding]] = field(default_factory=dict)
    """The findings about each transaction, by its index in `message.transactions`."""


@dataclass(slots=True, eq=False)
class StoredMessage:
    """Says where in the store one message and its findings are."""

    cls: type[Message]
    envelope: Envelope
    text: range
    warnings: range | None
    """Where the warnings from reading the message are stored, if it has any."""
    findings: range | None = None


@dataclass(slots=True)
class Opened:
    """The one message that is currently in memory as an object."""

    entry: StoredMessage
    message: Message
    transactions: list[Transaction]


class MessageStore:
    """The messages of one file. It keeps the last that was asked for, and the last findings.

    Only `add` and `keep` write to the spool, because forked readers would all write to one file.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._spool = Spool()
        self._opened: Opened | None = None
        self._last_kept: tuple[StoredMessage, Findings] | None = None
        self._last_loaded: tuple[StoredMessage, Findings] | None = None

    def add(self, message: Message, envelope: Envelope) -> StoredMessage:
        """Store a message that is unchanged since it was read."""
        assert message._received is not None
        text = self._spool.add(message._received[0].encode("utf-8", "surrogatepass"))
        warnings = self._store(message.findings) if message.findings else None
        entry = StoredMessage(type(message), envelope, text, warnings)
        self._opened = Opened(entry, message, transactions_of(message))
        return entry

    def open(self, entry: StoredMessage) -> Opened:
        opened = self._opened
        if opened is None or opened.entry is not entry:
            opened = self._opened = None
            text = self._spool.read(entry.text).decode("utf-8", "surrogatepass")
            message = decode(entry.cls, text, entry.envelope.syntax, self._limits)[0]
            assert message is not None
            message.envelope = entry.envelope
            if entry.warnings:
                message.findings = pickle.loads(self._spool.read(entry.warnings))
            opened = self._opened = Opened(entry, message, transactions_of(message))
        return opened

    def keep(self, entry: StoredMessage, findings: Findings) -> None:
        """Remember a message's findings. They go to the spool once the next ones arrive."""
        if self._last_kept:
            last, theirs = self._last_kept
            if last.findings is None and (theirs.general or theirs.by_transaction):
                last.findings = self._store(theirs)
        self._last_kept = entry, findings

    def findings(self, entry: StoredMessage) -> Findings:
        for held in (self._last_kept, self._last_loaded):
            if held and held[0] is entry:
                return held[1]
        if entry.findings is None:
            return Findings()
        findings: Findings = pickle.loads(self._spool.read(entry.findings))
        self._last_loaded = entry, findings
        return findings

    def _store(self, findings: object) -> range:
        return self._spool.add(pickle.dumps(findings))
