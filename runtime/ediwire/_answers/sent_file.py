"""Finds what a partner's `Feedback` means in the file that was sent.

That file may be faulty, which is why it was rejected, so only its frames are relied on.
"""

from dataclasses import replace
from typing import TypeAlias

from ediwire._answers.sent_message import SentMessage
from ediwire._files.byte_source import Data, File, Text, mend_utf8
from ediwire._files.framing import Framer
from ediwire._files.read_as import StandIns
from ediwire.catalog import Catalog
from ediwire.envelope import Envelope, read_unb
from ediwire.findings import EdifactError, Finding, ParseError
from ediwire.interchange import Interchange
from ediwire.limits import Limits
from ediwire.market.feedback import Feedback
from ediwire.message import Message

Sent: TypeAlias = "File | Data | Interchange[Message]"


def text_of(file: Sent, limits: Limits) -> Text:
    data = file.to_bytes() if isinstance(file, Interchange) else file
    return Text.of_data(data, limits) if isinstance(data, Data) else Text.of_file(data, limits)


def located(
    feedback: list[Feedback], sent: Sent, catalog: Catalog, limits: Limits, stand_ins: StandIns
) -> list[Feedback]:
    """Add the place in `sent` to each feedback about it. An APERAK may cover several files."""
    search = _Search(feedback)
    text = text_of(sent, limits)
    try:
        for kind, frame, syntax, _ in Framer(text.pieces, limits):
            frame = frame if text.decoded or frame.isascii() else mend_utf8(frame) or frame
            if kind == "message":
                search.message(SentMessage(frame, syntax, catalog, limits, stand_ins))
            elif kind in ("UNA", "UNB", "UNZ"):
                raw = frame if kind == "UNA" else frame.removesuffix(syntax.terminator)
                search.service[kind] = raw
                if kind == "UNB":
                    search.open(read_unb(raw, syntax)[0])
                elif kind == "UNZ":
                    search.close()
    except ParseError as error:
        # A damaged end may be just what the answer is about.
        if not search.envelopes:
            raise _wrong_file(f"the sent file cannot be read: {error}") from None
    finally:
        text.close()
    search.close()
    return search.result()


class _Search:
    """One pass over a sent file. It fills in the feedback on each message as that goes by."""

    def __init__(self, feedback: list[Feedback]) -> None:
        self.envelopes: list[Envelope] = []
        self.service: dict[str, str] = {}
        """The text of the latest UNA, UNB and UNZ."""
        self._feedback = feedback
        self._placed: dict[int, Feedback] = {}
        self._meant: set[int] = set()
        self._waiting: dict[tuple[str, str | None], list[int]] = {}
        """The feedback on this interchange, by the kind and value of the reference it cites."""

    def open(self, envelope: Envelope) -> None:
        self.envelopes.append(envelope)
        self.service.pop("UNZ", None)
        ours = _stripped(envelope.reference, envelope.sender, envelope.recipient)
        self._waiting = {}
        for index, item in enumerate(self._feedback):
            if _stripped(item.file_reference, item.sender, item.recipient) == ours:
                self._meant.add(index)
                self._waiting.setdefault(_key(item), []).append(index)

    def message(self, message: SentMessage) -> None:
        for key in (("UNH", message.reference), ("BGM", message.document_number)):
            for index in self._waiting.get(key, ()):
                item = self._feedback[index]
                # Of two messages with one reference, the later one is the duplicate.
                duplicate = (item.answer_type, item.code) == ("CONTRL", "26")
                if (duplicate or index not in self._placed) and (placed := message.place(item)):
                    self._placed[index] = placed

    def close(self) -> None:
        for index in self._waiting.pop(("UNB", None), ()):
            item = self._feedback[index]
            self._placed[index] = replace(item, raw=self.service.get(item.tag or ""))

    def result(self) -> list[Feedback]:
        if not self._meant:
            meant = dict.fromkeys(
                _file(item.file_reference, item.sender, item.recipient) for item in self._feedback
            )
            found = [_file(each.reference, each.sender, each.recipient) for each in self.envelopes]
            raise _wrong_file(
                f"the answer is about {' and '.join(list(meant)[:3])},"
                f" but the sent file is {found[0] if found else 'without UNB'}"
            )
        if lacking := self._meant - self._placed.keys():
            raise _wrong_file(
                "the sent file has the right reference, but not the message, transaction or"
                f" segment of this: {self._feedback[min(lacking)]}"
            )
        return [self._placed.get(index, item) for index, item in enumerate(self._feedback)]


def _stripped(*values: str) -> list[str]:
    return [value.strip() for value in values]


def _key(item: Feedback) -> tuple[str, str | None]:
    if item.message_reference:
        return "UNH", item.message_reference.strip()
    return ("BGM", item.document_number.strip()) if item.document_number else ("UNB", None)


def _file(reference: str, sender: str, recipient: str) -> str:
    return f"{reference} from {sender} to {recipient}"


def _wrong_file(text: str) -> EdifactError:
    return EdifactError([Finding(code="wrong-file", text=text)])
