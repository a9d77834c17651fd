"""One transfer file: its envelope and its messages."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import fields
from datetime import MAXYEAR, MINYEAR, UTC, datetime
from itertools import chain
from typing import TYPE_CHECKING, Generic, TypeVar, cast

from ediwire._files.framing import DECLARED_SYNTAX
from ediwire.envelope import Envelope, new_reference, qualifier_for
from ediwire.findings import Finding
from ediwire.message import Message
from ediwire.syntax import Syntax
from ediwire.unparsed import Unparsed

if TYPE_CHECKING:
    from pathlib import Path

M_co = TypeVar("M_co", bound=Message | Unparsed, covariant=True)

_NO_ENVELOPE = Envelope(
    sender="", sender_qualifier="", recipient="", recipient_qualifier="", created=None, reference=""
)


class Interchange(Generic[M_co]):
    """One EDIFACT file, which consists of an envelope and the messages inside it.

    `read` and `parse` return one. To send messages, build one and call `write`. Only `messages` is
    required.

    Args:
        messages: The messages. If this is an iterator, `write` takes one message at a time and
            keeps none of them in memory.
        sender: The sender's market partner ID (MP-ID). The default is that of the first message.
        recipient: The recipient's MP-ID. The default is that of the first message.
        reference: The file's Datenaustauschreferenz. The default is a new one.
        created: The time at which the file is made, with a time zone. The default is the present
            time.
        sender_qualifier: The code of the body that issued the sender's MP-ID: `14` for GS1, `500`
            for BDEW, `502` for DVGW. The default follows from the first message.
        recipient_qualifier: The same code for the recipient's MP-ID.
        application: The Anwendungsreferenz, such as `TL` for a load profile. The default is the one
            that the use case of an MSCONS message calls for.
        test: Whether this is a test file. By default it is one if the messages were read from one.
        syntax: The separators to write with.
    """

    _list: list[M_co] | None
    _pending: Iterator[M_co] | None
    _peeked: M_co | None
    _test_chosen = True

    def __init__(
        self,
        *,
        messages: Iterable[M_co],
        sender: str | None = None,
        recipient: str | None = None,
        reference: str | None = None,
        created: datetime | None = None,
        sender_qualifier: str | None = None,
        recipient_qualifier: str | None = None,
        application: str | None = None,
        test: bool | None = None,
        syntax: Syntax = DECLARED_SYNTAX,
    ) -> None:
        self.messages = messages
        first = self._first if isinstance(self._first, Message) else None
        if sender is None:
            sender = (first.sender_id if first else None) or ""
        if recipient is None:
            recipient = (first.recipient_id if first else None) or ""
        if sender_qualifier is None:
            sender_qualifier = qualifier_for(sender, first.sender_agency if first else None)
        if recipient_qualifier is None:
            agency = first.recipient_agency if first else None
            recipient_qualifier = qualifier_for(recipient, agency)
        if application is None and first and first.message_type == "MSCONS":
            from ediwire._files.mscons_application import application_of

            application = application_of(first)
        if created is None:
            created = datetime.now(UTC)
        if isinstance(created, datetime) and created.utcoffset() is not None:
            created = _in_utc(created).replace(second=0, microsecond=0)
        self.sender: str = sender
        self.sender_qualifier: str = sender_qualifier
        self.recipient: str = recipient
        self.recipient_qualifier: str = recipient_qualifier
        self.created: datetime | None = created
        self.reference: str = new_reference() if reference is None else reference
        self.application: str | None = application
        self.test = self._came_as_test() if test is None else test
        self._test_chosen = test is not None
        self.syntax: Syntax = syntax
        self.findings: list[Finding] = []
        """The findings that reading gave, for the envelope and for all messages."""

    @property
    def messages(self) -> list[M_co]:
        """The messages. If an iterator was given, asking for them reads it into a list."""
        if self._list is None:
            self._list = list(self._take())
        return self._list

    @messages.setter
    def messages(self, messages: Iterable[M_co]) -> None:
        """The messages as a list. If an iterator was given, this reads it to its end."""
        if isinstance(messages, Message | str | bytes):
            found = type(messages).__name__
            raise TypeError(f"messages must be a list or other iterable, found one {found}")
        self._list = self._pending = self._peeked = None
        if isinstance(messages, list | tuple):
            self._list = messages if isinstance(messages, list) else list(messages)
        else:
            rest = iter(messages)
            self._peeked = next(rest, None)
            self._pending = rest if self._peeked is None else chain((self._peeked,), rest)

    @property
    def test(self) -> bool:
        """The test flag. Unless you set it, writing refuses a mix of test and live messages."""
        return cast(bool, vars(self)["test"])

    @test.setter
    def test(self, test: bool) -> None:
        # Under its own name, as pickles have it.
        vars(self)["test"] = test
        self._test_chosen = True

    def _came_as_test(self) -> bool:
        known = [self._peeked] if self._list is None else self._list
        return any(isinstance(m, Message) and m.envelope and m.envelope.test for m in known)

    @property
    def envelope(self) -> Envelope:
        """The file's UNA and UNB values as they are now, gathered in one object."""
        return Envelope(**{field.name: getattr(self, field.name) for field in fields(Envelope)})

    @property
    def file_name(self) -> str:
        """The name that the market prescribes for the file, without characters unsafe in a path.

        It has the pattern `TYPE_application_sender_recipient_yyyymmdd_reference.txt`.
        """
        first, created = self._first, self.created
        if isinstance(created, datetime) and created.utcoffset() is not None:
            created = _in_utc(created)
        parts = (
            (
                first.announces[0]
                if isinstance(first, Message)
                else getattr(first, "message_type", "")
            ),
            self.application,
            self.sender,
            self.recipient,
            f"{created:%Y%m%d}" if isinstance(created, datetime) else "",
            self.reference,
        )
        name = "_".join(str(part or "") for part in parts)
        return re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]', "-", name) + ".txt"

    def to_bytes(self, *, compress: bool = False, line_breaks: bool = False) -> bytes:
        """Return the content of the file, encoded in ISO 8859-1.

        Args:
            compress: Whether to compress it with gzip.
            line_breaks: Whether to put each segment on a line of its own.

        Raises:
            SerializeError: The envelope or a message is invalid. The exception holds all findings.
        """
        self._list = self.messages
        return b"".join(self._blocks(compress, line_breaks))

    def write(
        self,
        path: "str | os.PathLike[str]",
        *,
        compress: bool | None = None,
        line_breaks: bool = False,
    ) -> "Path":
        """Write the file and return its path. If anything fails, no partial file is left.

        Args:
            path: The file to write, or a folder, in which the file gets its `file_name`.
            compress: Whether to compress with gzip. By default a path that ends in `.gz` is
                compressed.
            line_breaks: Whether to put each segment on a line of its own.

        Raises:
            SerializeError: The envelope or a message is invalid.
            FileExistsError: `path` is a folder that has a file of that name with other content.
        """
        from pathlib import Path

        from ediwire._files.whole_files import replacing

        target = Path(path)
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            return write_all([self], target, compress=bool(compress), line_breaks=line_breaks)[0]
        if compress is None:
            compress = target.suffix.lower() == ".gz"
        with replacing(target) as file:
            file.writelines(self._blocks(compress, line_breaks))
        return target

    def _blocks(self, compress: bool, line_breaks: bool = False) -> Iterator[bytes]:
        """Yield the file in pieces. No message is taken before the first piece is asked for."""
        from ediwire._files import writing

        messages = self._take() if self._list is None else self._list
        blocks = writing.blocks(
            self.envelope,
            messages,
            self.findings,
            check_test=not self._test_chosen,
            line_breaks=line_breaks,
        )
        yield from writing.gzipped(blocks) if compress else blocks

    @property
    def _first(self) -> M_co | None:
        if self._list is None:
            return self._peeked
        return self._list[0] if self._list else None

    def _take(self) -> Iterator[M_co]:
        pending, self._pending = self._pending, None
        if pending is None:
            raise ValueError("the messages came from an iterator, which write() has used up")
        return pending

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Interchange):
            return NotImplemented
        return self._identity == other._identity and self.messages == other.messages

    @property
    def _identity(self) -> list[object]:
        """The envelope's values that equality compares. The separators are not among them."""
        return [getattr(self, field.name) for field in fields(Envelope) if field.name != "syntax"]

    def __getstate__(self) -> dict[str, object]:
        from ediwire._codec.received import file_findings, to_keep

        faulty = (each for each in self._list or () if getattr(each, "findings", None))
        kept = (to_keep(each)[1] if isinstance(each, Message) else each.findings for each in faulty)
        return vars(self) | {"findings": file_findings(self.findings, chain.from_iterable(kept))}

    def __repr__(self) -> str:
        count = "streamed" if self._list is None else len(self._list)
        return (
            f"Interchange(sender={self.sender!r}, recipient={self.recipient!r},"
            f" reference={self.reference!r}, messages=<{count}>)"
        )


def write_all(
    interchanges: Iterable[Interchange[Message | Unparsed]],
    folder: "Path",
    *,
    compress: bool = False,
    line_breaks: bool = False,
) -> "list[Path]":
    """Writes all into a folder under their standard names, or none. No file is replaced."""
    from ediwire._files.whole_files import add_files

    ending = ".gz" if compress else ""
    return add_files(
        (folder / (each.file_name + ending), each._blocks(compress, line_breaks))
        for each in interchanges
    )


def received(
    envelope: Envelope | None, messages: list[M_co], findings: list[Finding]
) -> Interchange[M_co]:
    """Build an interchange with exactly the values that were read, filling in no defaults."""
    envelope = envelope or _NO_ENVELOPE
    interchange: Interchange[M_co] = Interchange.__new__(Interchange)
    interchange.messages = messages
    for name in Envelope.__slots__:
        setattr(interchange, name, getattr(envelope, name))
    interchange.findings = findings
    # A live file must not swallow test messages that are added to it.
    interchange._test_chosen = envelope.test
    return interchange


def _in_utc(moment: datetime) -> datetime:
    """Convert a time to UTC, unless its year might overflow. Writing refuses such a time later."""
    return moment.astimezone(UTC) if MINYEAR < moment.year < MAXYEAR else moment
