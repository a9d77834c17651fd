"""What `respond` gives: a verdict on each transaction, and the answers that are due."""

import os
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from ediwire._codec.segment_lines import one_per_line
from ediwire._files.byte_source import Text
from ediwire._files.message_store import MessageStore, StoredMessage
from ediwire._files.reading import collect
from ediwire._files.scan import Scanner
from ediwire._files.spool import Spool
from ediwire._files.whole_files import add_files
from ediwire._files.writing import gzipped
from ediwire.envelope import Envelope
from ediwire.findings import Finding
from ediwire.interchange import Interchange, received, write_all
from ediwire.limits import DEFAULT_LIMITS
from ediwire.message import Message
from ediwire.transaction import Transaction


class Verdict:
    """The result of `respond` for one transaction, or for a file or message that it cannot read.

    To save memory, `message` and `transaction` are read again when you ask for them. That is
    quickest if you go through the verdicts in order. If you want to change one of these objects,
    keep it in a variable. Only `respond` builds verdicts.
    """

    __slots__ = ("_held", "_place", "_reasons", "envelope")

    def __init__(
        self,
        envelope: Envelope | None,
        reasons: Sequence[Finding],
        place: tuple[MessageStore, StoredMessage, int] | None = None,
    ) -> None:
        self.envelope = envelope
        """The envelope of the received file, or `None` if the file has no UNB segment."""
        self._reasons = reasons
        self._place = place
        self._held: tuple[Message | None, Transaction | None] = (None, None)

    @property
    def message(self) -> Message | None:
        """The message that holds the transaction.

        It is `None` if the file is rejected as a whole, or the package has no module for its
        version.
        """
        if self._place is None:
            return self._held[0]
        store, entry, _ = self._place
        return store.open(entry).message

    @property
    def transaction(self) -> Transaction | None:
        """The transaction that was checked. It is `None` whenever `message` is."""
        if self._place is None:
            return self._held[1]
        store, entry, index = self._place
        return store.open(entry).transactions[index]

    @property
    def findings(self) -> list[Finding]:
        """The findings about the transaction and its message's header, with the decisive first."""
        found = list(self._reasons)
        if self._place is not None:
            store, entry, index = self._place
            kept = store.findings(entry)
            others = [*kept.general, *kept.by_transaction.get(index, ())]
            others.sort(key=lambda finding: finding.severity != "error")
            found += (finding for finding in others if finding not in self._reasons)
        return found

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the public values alone, and nothing of the other messages in the file."""
        names = ("envelope", "message", "transaction", "findings")
        return {name: getattr(self, name) for name in names}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.envelope, self._reasons, self._place = state["envelope"], state["findings"], None
        self._held = state["message"], state["transaction"]

    def __repr__(self) -> str:
        return f"Verdict(transaction={self.transaction!r}, findings=<{len(self.findings)}>)"


if TYPE_CHECKING:

    class _Accepted(Verdict):
        """What is accepted was read, so its users need not ask for `None`."""

        envelope: Envelope

        @property
        def message(self) -> Message: ...

        @property
        def transaction(self) -> Transaction: ...


class _Answer(NamedTuple):
    file_name: str
    cls: type[Message]
    pieces: list[range]
    findings: list[Finding]


class Response:
    """The result of `respond`: a `Verdict` for each transaction, and the answers to send.

    Each transaction is in one of `accepted`, `rejected` and `unchecked`, in the file's order.
    """

    def __init__(self) -> None:
        self.accepted: list[_Accepted] = []
        """The transactions to process. Their findings are only warnings and undecided rules."""
        self.rejected: list[Verdict] = []
        """The transactions not to process. A file with syntax errors gives a single verdict."""
        self.unchecked: list[Verdict] = []
        """What could not be checked. It is neither accepted nor rejected, and needs a person."""
        self.due: datetime | None = None
        """The earliest deadline for sending the answers.

        It is `None` if there is no answer, or if the package knows no deadline.
        """
        self._spool = Spool()
        self._files: list[_Answer] = []
        self._answers: list[Interchange[Message]] | None = None

    @property
    def answers(self) -> list[Interchange[Message]]:
        """The CONTRL and APERAK files to send. `write` writes them without loading this list."""
        if self._answers is None:
            self._answers = list(map(self._load, self._files))
        return self._answers

    def write(
        self, folder: "str | os.PathLike[str]", *, compress: bool = False, line_breaks: bool = False
    ) -> list[Path]:
        """Write the answers into a folder under their standard names, and return their paths.

        Either all are written or none. No file is replaced, and a second call adds nothing.

        Args:
            folder: The folder, which is made if it does not exist.
            compress: Whether to compress each file with gzip.
            line_breaks: Whether to put each segment on a line of its own.
        """
        target = Path(folder)
        target.mkdir(parents=True, exist_ok=True)
        if self._answers is not None:
            return write_all(self._answers, target, compress=compress, line_breaks=line_breaks)
        files = ((each.file_name, self._blocks(each, line_breaks)) for each in self._files)
        return add_files(
            (target / f"{name}.gz", gzipped(blocks)) if compress else (target / name, blocks)
            for name, blocks in files
        )

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the public values alone, so it loads all messages and answers."""
        names = ("accepted", "rejected", "unchecked", "answers", "due")
        return {name: getattr(self, name) for name in names}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Response.__init__(self)
        self.accepted, self.rejected = state["accepted"], state["rejected"]
        self.unchecked, self._answers = state["unchecked"], state["answers"]
        self.due = state.get("due")

    def __repr__(self) -> str:
        answers = self._files if self._answers is None else self._answers
        return (
            f"Response(accepted=<{len(self.accepted)}>, rejected=<{len(self.rejected)}>,"
            f" unchecked=<{len(self.unchecked)}>, answers=<{len(answers)}>)"
        )

    def _accept(self, verdict: Verdict) -> None:
        self.accepted.append(cast("_Accepted", verdict))

    def _due_by(self, moment: datetime | None) -> None:
        self.due = min(filter(None, (self.due, moment)), default=None)

    def _add_answer(self, like: Interchange[Message], pieces: Iterable[str]) -> None:
        """Takes a file in pieces of whole segments. `like` gives its name, class and findings."""
        places = [self._spool.add(piece.encode("latin-1")) for piece in pieces]
        self._files.append(_Answer(like.file_name, type(like.messages[0]), places, like.findings))

    def _blocks(self, answer: _Answer, line_breaks: bool = False) -> Iterator[bytes]:
        for block in map(self._spool.read, answer.pieces):
            yield one_per_line(block.decode("latin-1")).encode("latin-1") if line_breaks else block

    def _load(self, answer: _Answer) -> Interchange[Message]:
        text = Text.of_data(b"".join(self._blocks(answer)).decode("latin-1"), DEFAULT_LIMITS)
        events = Scanner(text, None, (answer.cls,), DEFAULT_LIMITS)
        envelope, messages, _ = collect(events, True, DEFAULT_LIMITS)
        return received(envelope, cast("list[Message]", messages), answer.findings)
