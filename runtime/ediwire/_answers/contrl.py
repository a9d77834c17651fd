"""The CONTRL that answers a received file (CONTRL/APERAK AHB 2.3k, chapters 2 and 4)."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime
from itertools import groupby, islice

from ediwire._answers.finding_codes import CONTRL_CODES, EXACT_CODES
from ediwire._codec.dispatch import decode
from ediwire._codec.message_text import Segment, message_text
from ediwire._codec.node import value_at
from ediwire._codec.stand_in import received_identifier
from ediwire._files.byte_source import Text
from ediwire._files.class_for_unh import Header
from ediwire._files.reading import KeptFindings
from ediwire._files.scan import Event
from ediwire.ahb._plain.text_rules.identifiers import missing_identifiers
from ediwire.catalog import Catalog
from ediwire.envelope import QUALIFIERS, Envelope, qualifier_for
from ediwire.findings import Finding, ParseError
from ediwire.format_versions import day_of, moment_or_now
from ediwire.interchange import Interchange
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, Syntax
from ediwire.unparsed import Unparsed

Refuse = Callable[[Envelope], str | None]

# The codes that each level may report. Any other becomes 12, or 15 for a segment.
_UCI = {"2", "7", "12", "13", "16", "20", "21", "23", "25", "26", "28", "29", "32"}
_UCM = {"12", "13", "16", "21", "22", "26", "28", "29", "39"}
_UCS = {"13", "15", "16", "22", "35", "36"}
_UCD = {"12", "13", "16", "19", "21", "22", "37", "38", "39", "40"}
_MOST_UCS, _MOST_UCD, _MOST_POSITION = 999, 99, 999

_REFUSALS = {
    "wrong-recipient": (3, 1),
    "unknown-sender": (2, 1),
    "test-file": (11, None),
    "duplicate-file": (5, None),
}
_ABOUT_THE_FILE = ("cut-off", "damaged-file", "missing-application", "mislabelled-encoding")
"""Faults that UCI reports even where they were found in a message."""


class SyntaxCheck:
    """Gathers what a CONTRL says from the events of one scan. It keeps no message.

    `exact` also rejects what reading tolerates: other encodings, and an undeclared decimal comma.
    """

    def __init__(
        self,
        limits: Limits,
        refuse: Refuse | None = None,
        exact: bool = False,
    ) -> None:
        self.envelope: Envelope | None = None
        self.is_contrl = False
        """Whether the file is itself a CONTRL, and so gets no answer."""
        self._refuse = refuse
        self._exact = exact
        self._kept = KeptFindings(limits)
        self._outer: Finding | None = None
        self._reports: list[list[Segment]] = []

    @property
    def failed(self) -> bool:
        """Whether what was seen so far rejects the file."""
        self._ask_application()
        return self._kept.failed or self._outer is not None

    @property
    def findings(self) -> list[Finding]:
        """The reasons for a rejection."""
        self._ask_application()
        return self._kept.findings

    def watch(self, text: Text) -> None:
        """Look at the encoding of a file that is about to be scanned."""
        if self._exact and not text.decoded:
            text.pieces = self._watched(text, text.pieces)

    def see(self, event: Event) -> None:
        if event is None:
            return
        if isinstance(event, Envelope):
            if self.envelope is None:
                self.envelope = event
            elif self._outer is None:
                text = "the file holds more than one interchange"
                self.see(Finding(code="several-interchanges", text=text, tag="UNB"))
            return
        if isinstance(event, Finding):
            if faults := self._faults([event]):
                self._kept.add(faults)
                self._outer = self._outer or faults[0]
        elif event.message_type == "CONTRL":
            self.is_contrl = True
        elif (found := _findings_of(event)) and (faults := self._faults(found)):
            if not self._kept.full:
                self._reports.append(_report(event, faults))
            self._kept.add(faults)
            self._outer = self._outer or next(
                (fault for fault in faults if fault.code in _ABOUT_THE_FILE), None
            )

    def answer(
        self, cls: type[Message], reference: str | None, created: datetime | None
    ) -> Interchange[Message] | None:
        """Make the CONTRL, or return `None` if the file is one itself.

        Raise `ParseError` if the file lacks the values by which a CONTRL would name it.
        """
        if self.is_contrl:
            return None
        envelope, findings = self.envelope, self.findings
        if envelope is None:
            raise _unanswerable(findings)
        sender = _party(envelope.sender, envelope.sender_qualifier)
        recipient = _party(envelope.recipient, envelope.recipient_qualifier)
        message = self._message(cls, [["UCI"], [envelope.reference], sender, recipient])
        if message is None:
            raise _unanswerable(findings)
        answer = Interchange(
            messages=[message],
            sender=recipient[0],
            sender_qualifier=recipient[1],
            recipient=sender[0],
            recipient_qualifier=sender[1],
            reference=reference,
            created=created,
            test=envelope.test,
        )
        answer.findings = findings
        return answer

    def _message(self, cls: type[Message], uci: Segment) -> Message | None:
        rejection = [*uci, ["4"]]
        if self._outer:
            return _read(cls, [[*rejection, *_file_fault(self._outer)]])
        if not self._reports:
            return _read(cls, [[*uci, ["7"]]])
        # A UCM repeats UNH. Where that is no valid UNH, only the file as a whole can be rejected.
        reports = [report for report in self._reports if _read(cls, [rejection, report[0]])]
        details = [segment for report in reports for segment in report]
        message = _read(cls, [rejection, *details]) if details else None
        return message or _read(cls, [[*rejection, ["12"], ["UNB"]]])

    def _faults(self, findings: Iterable[Finding]) -> list[Finding]:
        return [
            replace(finding, severity="error")
            for finding in findings
            if finding.severity == "error"
            or finding.code in CONTRL_CODES
            or (self._exact and finding.code in EXACT_CODES)
        ]

    def _watched(self, text: Text, pieces: Iterator[str]) -> Iterator[str]:
        head = next(pieces, "")
        # Bytes are decoded at once only if they are UTF-16 or UTF-32.
        if text.decoded or text.marked:
            found = "is UTF-16 or UTF-32" if text.decoded else "begins with a byte order mark"
            problem = f"UNOC means ISO 8859-1, but the file {found}"
            self.see(Finding(code="mislabelled-encoding", text=problem))
        yield head
        yield from pieces

    def _ask_application(self) -> None:
        if self._refuse is None or self.envelope is None or self.is_contrl:
            return
        refuse, self._refuse = self._refuse, None
        if not (reason := refuse(self.envelope)):
            return
        if reason not in _REFUSALS:
            raise ValueError(f"refuse must give None or one of {list(_REFUSALS)}, not {reason!r}")
        element, component = _REFUSALS[reason]
        text = f"the recipient refuses the file: {reason.replace('-', ' ')}"
        if element in (2, 3):
            text += f" {self.envelope.sender if element == 2 else self.envelope.recipient}"
        self._outer = Finding(
            code=reason, text=text, tag="UNB", element=element, component=component
        )
        self._kept.findings.insert(0, self._outer)


def contrl_for(
    catalog: Catalog,
    text: Text,
    check: SyntaxCheck,
    events: Iterable[Event],
    reference: str | None,
    created: datetime | None,
) -> Interchange[Message] | None:
    """Make the CONTRL for the file `text`, from the `events` that scanning it gives."""
    # A day or a time without a zone is refused on writing.
    moment = created if isinstance(created, date) else moment_or_now(created, "created")
    cls = catalog.current("CONTRL", day_of(moment))
    check.watch(text)
    for event in events:
        check.see(event)
        if check.is_contrl:
            break
    return check.answer(cls, reference, created)


def only_for(recipients: Collection[str] | None, refuse: Refuse | None = None) -> Refuse | None:
    """Refuses a file for anyone but `recipients`, and leaves the others to `refuse`."""
    if recipients is None:
        return refuse
    several = isinstance(recipients, Iterable) and not isinstance(recipients, str | bytes)
    ours: list[object] = list(recipients) if several else [recipients]
    # A slip here would reject every file that arrives.
    if not ours:
        raise ValueError("recipients: expected at least one MP-ID, or None for any")
    for each in ours:
        if not isinstance(each, str):
            raise TypeError(f"recipients: expected each MP-ID as a str, found {each!r}")
        if not each.replace("-", "").isalnum():
            raise ValueError(f"recipients: expected an MP-ID and nothing else, found {each!r}")

    def reason(envelope: Envelope) -> str | None:
        if envelope.recipient not in ours:
            return "wrong-recipient"
        return refuse(envelope) if refuse else None

    return reason


def _party(mp_id: str, qualifier: str) -> list[str]:
    return [mp_id, qualifier if qualifier in QUALIFIERS else qualifier_for(mp_id)]


def _file_fault(fault: Finding) -> Segment:
    """UCI's error code, service segment and position. UNB also stands for the file as a whole."""
    if fault.code == "mislabelled-encoding":
        return [["21"], ["UNB"], ["2", "1"]]
    if fault.code == "cut-off" and fault.tag not in ("UNA", "UNB"):
        return [["13"], ["UNZ"]]
    if fault.code == "missing-envelope" or fault.tag not in ("UNA", "UNB", "UNZ"):
        return [["16" if fault.code == "unexpected-segment" else _code(fault, _UCI)], ["UNB"]]
    return [[_code(fault, _UCI)], [fault.tag], _position(fault)]


def _findings_of(message: Message | Unparsed) -> list[Finding]:
    if isinstance(message, Unparsed):
        return message.findings
    return [*message.findings, *missing_identifiers(message)]


def _report(message: Message | Unparsed, faults: list[Finding]) -> list[Segment]:
    """Build the segments for one faulty message: UCM, and the UCS and UCD under it."""
    syntax: Syntax = message.envelope.syntax if message.envelope else DEFAULT_SYNTAX
    if isinstance(message, Unparsed):
        identifier = Header(message.raw, syntax).identifier
    else:
        identifier = received_identifier(message) or list(message.announces)
    ucm = [["UCM"], [message.reference or ""], identifier, ["4"]]
    for fault in faults:
        if fault.tag in ("UNH", "UNT") and CONTRL_CODES.get(fault.code) not in ("15", "35"):
            return [[*ucm, [_code(fault, _UCM)], [fault.tag], _position(fault)]]
    details = list(islice(_segment_reports(faults, syntax), _MOST_UCS))
    if not details:
        return [[*ucm, [_code(faults[0], _UCM)], ["UNH"]]]
    return [ucm, *(segment for detail in details for segment in detail)]


def _segment_reports(faults: list[Finding], syntax: Syntax) -> Iterator[list[Segment]]:
    placed = sorted((f for f in faults if f.segment), key=lambda f: f.segment or 0)
    for number, together in groupby(placed, lambda fault: fault.segment):
        ucs = [["UCS"], [str(number)]]
        whole: list[str] = []
        inner: list[Segment] = []
        for fault in together:
            surplus = fault.code == "too-many-elements" and fault.component is None
            if surplus or not _position(fault):
                whole.append(_code(fault, _UCS, "15"))
            else:
                inner.append([["UCD"], [_element_code(fault, syntax)], _position(fault)])
        if inner:
            yield [ucs, *inner[:_MOST_UCD]]
        for code in dict.fromkeys(whole):
            yield [[*ucs, [code]]]


def _element_code(fault: Finding, syntax: Syntax) -> str:
    if fault.code == "invalid-number" and fault.raw and fault.element:
        value = value_at(syntax.elements(fault.raw), fault.element, fault.component)
        if set(value) - set("0123456789.,-"):
            return CONTRL_CODES["invalid-character-type"]
    return _code(fault, _UCD)


def _code(fault: Finding, allowed: set[str], general: str = "12") -> str:
    code = CONTRL_CODES.get(fault.code) or EXACT_CODES.get(fault.code, general)
    return code if code in allowed else general


def _position(fault: Finding) -> list[str]:
    """Build the composite S011, which gives a position and counts the tag as element 1."""
    if fault.element is None or fault.element >= _MOST_POSITION:
        return []
    component = fault.component or 0
    return [str(fault.element + 1), str(component) if 0 < component <= _MOST_POSITION else ""]


def _read(cls: type[Message], body: list[Segment]) -> Message | None:
    """Build the CONTRL with these segments, or return `None` if its guide forbids them."""
    message, findings = decode(cls, message_text(cls, body))
    return None if findings else message


def _unanswerable(findings: list[Finding]) -> ParseError:
    text = (
        "no CONTRL can answer this file, as it has no UNB with a valid sender, recipient and"
        " reference; tell the sender by other means"
    )
    return ParseError([Finding(code="unanswerable", text=text), *findings])
