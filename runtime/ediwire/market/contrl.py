"""The CONTRL that answers a received file (CONTRL/APERAK AHB 2.3k, chapters 2 and 4)."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from itertools import groupby, islice

from ediwire._codec.dispatch import decode
from ediwire._codec.stand_in import received_identifier
from ediwire._files.class_for_unh import Header
from ediwire._files.reading import Kept
from ediwire._files.scan import Event
from ediwire.catalog import Catalog
from ediwire.envelope import QUALIFIERS, Envelope, qualifier_for
from ediwire.findings import Finding, ParseError
from ediwire.format_versions import day_of
from ediwire.interchange import Interchange
from ediwire.limits import Limits
from ediwire.market.answer_text import Segment, answer_text
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, Syntax
from ediwire.unparsed import Unparsed

ERROR_CODES = {
    "unsupported-syntax": "2",
    "wrong-recipient": "7",
    "invalid-code": "12",
    "invalid-date": "12",
    "invalid-number": "12",
    "unused-element": "12",
    "unknown-type": "12",
    "unknown-version": "12",
    "damaged-file": "12",
    "missing-segment": "13",
    "missing-element": "13",
    "missing-envelope": "13",
    "missing-application": "13",
    "cut-off": "13",
    "unexpected-segment": "15",
    "unknown-segment": "15",
    "too-many-elements": "16",
    "several-interchanges": "16",
    "limit-exceeded": "16",
    "invalid-decimal-mark": "19",
    "invalid-service-character": "20",
    "invalid-character": "21",
    "unreleased-separator": "22",
    "missing-terminator": "22",
    "unknown-sender": "23",
    "test-file": "25",
    "duplicate-file": "26",
    "duplicate-reference": "26",
    "reference-mismatch": "28",
    "count-mismatch": "29",
    "empty-interchange": "32",
    "too-many-segments": "35",
    "too-many-groups": "36",
    "invalid-character-type": "37",
    "missing-leading-digit": "38",
    "too-long": "39",
    "too-short": "40",
}
"""DE0085 for each finding that rejects a file. Two of them are only warnings on reading."""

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


def contrl_for(
    catalog: Catalog,
    events: Iterable[Event],
    reference: str | None,
    created: datetime | None,
    refuse: Callable[[Envelope], str | None] | None,
    limits: Limits,
) -> Interchange[Message] | None:
    cls = catalog.current("CONTRL", day_of(created or datetime.now(UTC)))
    envelope: Envelope | None = None
    outer: list[Finding] = []
    reports: list[list[Segment]] = []
    kept = Kept(limits)
    for event in events:
        if event is None:
            continue
        if isinstance(event, Envelope):
            if envelope is None:
                envelope = event
            elif not outer:
                text = "the file holds more than one interchange"
                outer.append(Finding(code="several-interchanges", text=text, tag="UNB"))
                kept.add(outer)
            continue
        if not isinstance(event, Finding) and event.message_type == "CONTRL":
            return None
        findings = [event] if isinstance(event, Finding) else event.findings
        faults = [
            replace(finding, severity="error")
            for finding in findings
            if finding.severity == "error" or finding.code in ERROR_CODES
        ]
        room = not kept.full
        kept.add(faults)
        for fault in faults:
            whole_file = isinstance(event, Finding) or fault.code in (
                "cut-off",
                "damaged-file",
                "missing-application",
            )
            if whole_file and not outer:
                outer.append(fault)
        if faults and room and not isinstance(event, Finding):
            reports.append(_report(event, faults))

    if envelope is None:
        raise _unanswerable(kept.findings)
    if refuse and (reason := refuse(envelope)):
        if reason not in _REFUSALS:
            raise ValueError(f"refuse must give None or one of {list(_REFUSALS)}, not {reason!r}")
        element, component = _REFUSALS[reason]
        text = f"the recipient refuses the file: {reason.replace('-', ' ')}"
        outer = [Finding(code=reason, text=text, tag="UNB", element=element, component=component)]
        kept.findings[:0] = outer

    sender = [envelope.sender, _qualifier(envelope.sender, envelope.sender_qualifier)]
    recipient = [envelope.recipient, _qualifier(envelope.recipient, envelope.recipient_qualifier)]
    uci = [["UCI"], [envelope.reference], sender, recipient]
    rejection = [*uci, ["4"]]
    if outer:
        message = _read(cls, [[*rejection, *_file_fault(outer[0])]])
    elif not reports:
        message = _read(cls, [[*uci, ["7"]]])
    else:
        # A UCM repeats UNH. Where that is no valid UNH, only the file as a whole can be rejected.
        reports = [report for report in reports if _read(cls, [rejection, report[0]])]
        details = [segment for report in reports for segment in report]
        message = _read(cls, [rejection, *details]) if details else None
        message = message or _read(cls, [[*rejection, ["12"]]])
    if message is None:
        raise _unanswerable(kept.findings)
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
    answer.findings = kept.findings
    return answer


def _qualifier(mp_id: str, given: str) -> str:
    return given if given in QUALIFIERS else qualifier_for(mp_id)


def _file_fault(fault: Finding) -> Segment:
    """UCI's error code, service segment and position."""
    if fault.code == "cut-off" and fault.tag not in ("UNA", "UNB"):
        return [["13"], ["UNZ"]]
    if fault.code == "missing-envelope" or fault.tag not in ("UNA", "UNB", "UNZ"):
        return [["16" if fault.code == "unexpected-segment" else _code(fault, _UCI)]]
    return [[_code(fault, _UCI)], [fault.tag], _position(fault)]


def _report(message: Message | Unparsed, faults: list[Finding]) -> list[Segment]:
    """UCM, and the UCS and UCD under it."""
    syntax: Syntax = message.envelope.syntax if message.envelope else DEFAULT_SYNTAX
    if isinstance(message, Unparsed):
        identifier = Header(message.raw, syntax).identifier
    else:
        identifier = received_identifier(message) or list(message.announces)
    ucm = [["UCM"], [message.reference or ""], identifier, ["4"]]
    for fault in faults:
        if fault.tag in ("UNH", "UNT") and ERROR_CODES.get(fault.code) not in ("15", "35"):
            return [[*ucm, [_code(fault, _UCM)], [fault.tag], _position(fault)]]
    details = list(islice(_segment_reports(faults), _MOST_UCS))
    if not details:
        return [[*ucm, [_code(faults[0], _UCM)], ["UNH"]]]
    return [ucm, *(segment for detail in details for segment in detail)]


def _segment_reports(faults: list[Finding]) -> Iterator[list[Segment]]:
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
                inner.append([["UCD"], [_code(fault, _UCD)], _position(fault)])
        if inner:
            yield [ucs, *inner[:_MOST_UCD]]
        for code in dict.fromkeys(whole):
            yield [[*ucs, [code]]]


def _code(fault: Finding, allowed: set[str], general: str = "12") -> str:
    code = ERROR_CODES.get(fault.code, general)
    return code if code in allowed else general


def _position(fault: Finding) -> list[str]:
    """S011, which counts the tag as element 1."""
    if fault.element is None or fault.element >= _MOST_POSITION:
        return []
    component = fault.component or 0
    return [str(fault.element + 1), str(component) if 0 < component <= _MOST_POSITION else ""]


def _read(cls: type[Message], body: list[Segment]) -> Message | None:
    """The CONTRL with these segments, if its guide allows them."""
    message, findings = decode(cls, answer_text(cls, body))
    return None if findings else message


def _unanswerable(findings: list[Finding]) -> ParseError:
    text = (
        "no CONTRL can answer this file, as it has no UNB with a valid sender, recipient and"
        " reference; tell the sender by other means"
    )
    return ParseError([Finding(code="unanswerable", text=text), *findings])
