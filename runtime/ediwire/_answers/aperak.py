"""The APERAK that accepts or rejects a received message or its transactions (APERAK AHB 1.1, 2)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain

from ediwire._answers.aperak_errors import code_of, error_group, refusal, rejections, stamp
from ediwire._codec.dispatch import decode
from ediwire._codec.find_transactions import list_number, transaction_groups
from ediwire._codec.message_text import Segment, message_text, written
from ediwire.ahb.finding import AhbFinding
from ediwire.catalog import Catalog
from ediwire.envelope import AGENCIES, Envelope, new_reference, qualifier_for
from ediwire.findings import Finding, SerializeError, has_errors
from ediwire.format_versions import day_of, moment_or_now
from ediwire.interchange import Interchange
from ediwire.message import Message
from ediwire.syntax import Syntax, first_bad_character

ANSWER_TYPES = ("APERAK", "CONTRL")
"""A message of these types never gets an APERAK."""
_ELECTRICITY_ONLY = ("Z42",)
_DVGW = "502"
_MOST_OUTLINES, _LONGEST_OUTLINE = 1000, 200
"""An outline is the segments of an answer and the lengths of its texts. Only so many are kept."""


class UncitableError(SerializeError):
    """The received message lacks a value that its APERAK must repeat."""


class AperakWriter:
    """Makes the text of APERAK messages, and numbers them from 1.

    The module of the version checks it, so it depends on no attribute name and obeys whichever
    guide that was built from. The answers to a file differ in little but free text. One with valid
    characters is therefore read only if none with the same segments and lengths has been.

    `sector` is that of the party that answers. What cannot be written raises `SerializeError`.
    """

    def __init__(self, cls: type[Message], created: datetime, sector: str | None = None) -> None:
        layout = cls.layout()
        self.acknowledges = "312" in layout.by_tag["BGM"][0].slot_at[1, 1].codes
        """Whether this version can also accept, and so has one message for each transaction."""
        self._cls = cls
        self._created = created
        self._sector = sector
        self._codes = layout.by_tag["ERC"][0].slot_at[1, 1].codes
        self._most_errors = next(c.max for c in layout.children if c.opening.tag == "ERC")
        self._count = 0
        self._groups: list[tuple[AhbFinding, list[Segment], Syntax, list[Segment]]] = []
        self._envelope: Envelope | None = None
        self._dates: list[str] = []
        self._parties: list[str] = []
        self._valid_outlines: set[tuple[str | int, ...]] = set()

    def accept(self, message: Message, transaction: str | None, document_number: str) -> str:
        """Write the APERAK (BGM+312) that accepts a transaction or a whole message."""
        if self._is_gas(message):
            text = "only electricity acknowledges with an APERAK, but the recipient is in gas"
            raise SerializeError([Finding(code="invalid-code", text=text, tag="BGM")])
        self._turn_to(message)
        cited = [_reference("AGO", message.document_number, "document number")]
        if transaction:
            cited.append(_reference("TN", transaction, "transaction number"))
        return self._message("312", document_number, cited, [])

    def reject(self, message: Message, errors: Sequence[AhbFinding], document_number: str) -> str:
        """Write the APERAK (BGM+313) for the errors of one transaction, or of the header."""
        self.gather(message, errors)
        return self.gathered(document_number)

    def gather(self, message: Message, errors: Sequence[AhbFinding]) -> None:
        """Keep errors for `gathered`. Up to 2.1h, one APERAK message holds all those of a file."""
        self._turn_to(message)
        cited = [
            _reference("ACW", message.reference, "message reference"),
            _reference("AGO", message.document_number, "document number"),
        ]
        syntax = _envelope_of(message)[0].syntax
        groups = []
        for error in errors:
            self._check_code(error, message)
            groups.append((error, cited, syntax, list(error_group(error, cited, syntax))))
            if error.transaction:
                _cited(error.transaction, "transaction number")
        self._groups += groups

    def gathered(self, document_number: str) -> str:
        """Write one APERAK for all gathered errors.

        Those past the guide's limit are only counted.
        """
        groups, self._groups = self._groups, []
        if not groups:
            raise ValueError("errors: expected at least one that an APERAK can report")
        listed = [segments for *_, segments in groups[: self._most_errors]]
        if further := len(groups) - len(listed):
            error, cited, syntax, _ = groups[len(listed) - 1]
            error = replace(error, text=f"{further} further errors are not listed; {error.text}")
            listed[-1] = list(error_group(error, cited, syntax))
        return self._message("313", document_number, [], list(chain.from_iterable(listed)))

    def read(self, text: str) -> Message:
        """The typed message for a text from this writer."""
        answer, findings = decode(self._cls, text)
        if answer is None or has_errors(findings):
            raise SerializeError(replace(f, text=f"in the APERAK: {f.text}") for f in findings)
        return answer

    def _check_code(self, error: AhbFinding, message: Message) -> None:
        code = code_of(error)
        if code not in self._codes:
            text = f"APERAK {self._cls.version} has the codes {', '.join(sorted(self._codes))}"
            raise refusal(error, "invalid-code", f"{text}, not {code}")
        if code in _ELECTRICITY_ONLY and self._is_gas(message):
            raise refusal(error, "invalid-code", f"{code} is for electricity, not for gas")

    def _is_gas(self, message: Message) -> bool:
        if self._sector is not None:
            return self._sector == "Gas"
        return _envelope_of(message)[0].recipient_qualifier == _DVGW

    def _turn_to(self, message: Message) -> None:
        """Prepare the segments that all answers to a file share, when a new file begins."""
        envelope, sent = _envelope_of(message)
        if envelope is self._envelope:
            return
        reference = _reference("ACE", envelope.reference, "file reference")
        ours = _party(envelope.recipient, envelope.recipient_qualifier, message, "recipient")
        theirs = _party(envelope.sender, envelope.sender_qualifier, message, "sender")
        self._dates = [
            written([["DTM"], ["137", stamp(self._created), "303"]]),
            written(reference),
            written([["DTM"], ["171", stamp(sent), "303"]]),
        ]
        self._parties = [written([["NAD"], ["MS"], ours]), written([["NAD"], ["MR"], theirs])]
        self._envelope = envelope
        self._valid_outlines.clear()

    def _message(self, kind: str, number: str, cited: list[Segment], errors: list[Segment]) -> str:
        bgm = [["BGM"], [kind], [number]]
        body: list[Segment | str] = [bgm, *self._dates, *cited, *self._parties, *errors]
        text = message_text(self._cls, body, self._count + 1)
        # Each of these segments has its qualifier or code first, and its free texts last.
        outline: list[str | int] = []
        for segment in (bgm, *cited, *errors):
            outline += (segment[0][0], segment[1][0], *map(len, segment[-1]))
        if tuple(outline) not in self._valid_outlines or first_bad_character(text):
            self.read(text)
            if len(self._valid_outlines) < _MOST_OUTLINES and len(outline) < _LONGEST_OUTLINE:
                self._valid_outlines.add(tuple(outline))
        self._count += 1
        return text


def aperak_for(
    catalog: Catalog,
    message: Message,
    findings: Iterable[Finding],
    *,
    reference: str | None = None,
    created: datetime | None = None,
    version: str | None = None,
) -> Interchange[Message] | None:
    """See `FrontDoor.aperak_for`."""
    if not isinstance(message, Message):
        raise TypeError(f"message: expected one message, found {type(message).__name__}")
    errors = rejections(findings)
    if not errors or message.message_type in ANSWER_TYPES:
        return None
    if not transaction_groups(message.layout()):
        # `Transaction.number` is then the document number, which is no Vorgangsnummer.
        whole = message.document_number
        errors = [replace(e, transaction=None) if e.transaction == whole else e for e in errors]
    # A fault in the header rejects the whole message, and its transactions are not looked at.
    errors = [error for error in errors if not error.transaction] or as_cited(message, errors)
    created = moment_or_now(created, "created")
    day = day_of(created)
    cls = catalog.current("APERAK", day) if version is None else catalog.exactly("APERAK", version)
    reference = new_reference() if reference is None else reference

    writer = AperakWriter(cls, created)
    together: dict[str | None, list[AhbFinding]] = {}
    for error in errors:
        together.setdefault(error.transaction if writer.acknowledges else None, []).append(error)
    answers = [
        writer.read(writer.reject(message, each, f"{reference}-{n}" if n > 1 else reference))
        for n, each in enumerate(together.values(), 1)
    ]
    test = _envelope_of(message)[0].test
    return Interchange(messages=answers, reference=reference, created=created, test=test)


def as_cited(message: Message, errors: list[AhbFinding]) -> list[AhbFinding]:
    """Give the errors in a list's entries the list's number, since they reject the whole list."""
    if not errors or (number := list_number(message)) is None:
        return errors
    return [
        (
            replace(error, transaction=number, text=f"in entry {error.transaction}: {error.text}")
            if error.transaction not in (None, number)
            else error
        )
        for error in errors
    ]


def _envelope_of(message: Message) -> tuple[Envelope, datetime]:
    envelope = message.envelope
    if envelope is None or envelope.created is None:
        text = "an APERAK cites the reference and time of the file's UNB, and the message has none"
        raise SerializeError([Finding(code="missing-envelope", text=text, tag="UNB")])
    return envelope, envelope.created


def _party(mp_id: str, qualifier: str, message: Message, role: str) -> list[str]:
    """Return the ID and the agency code that NAD needs for a party named in UNB."""
    if qualifier not in AGENCIES:
        qualifier = qualifier_for(mp_id, getattr(message, f"{role}_agency", None))
    return [_cited(mp_id, role), "", AGENCIES[qualifier]]


def _reference(qualifier: str, value: object, what: str) -> Segment:
    return [["RFF"], [qualifier, _cited(value, what)]]


def _cited(value: object, what: str) -> str:
    """A value of the received file, without the outer spaces that we may not send."""
    if isinstance(value, str) and (stripped := value.strip()):
        return stripped
    text = f"an APERAK cites the {what}, found {value!r}"
    raise UncitableError([Finding(code="missing-element", text=text)])
