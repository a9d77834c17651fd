"""The APERAK that rejects a received message or its transactions (CONTRL/APERAK AHB 2.3k, 3)."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime

from ediwire._codec.node import value_at
from ediwire.ahb.finding import AhbFinding
from ediwire.catalog import Catalog
from ediwire.envelope import AGENCIES, Envelope, new_reference
from ediwire.findings import Finding, ParseError, SerializeError
from ediwire.format_versions import german_day
from ediwire.interchange import Interchange
from ediwire.market.answer_text import Segment, answer_text
from ediwire.message import Message
from ediwire.syntax import Syntax

ERROR_CODES = {
    "ahb-missing": "Z29",
    "ahb-format": "Z35",
    "ahb-package": "Z38",
    "ahb-code": "Z39",
    "ahb-value": "Z39",
    "ahb-repetition": "Z40",
    "ahb-time": "Z41",
}
"""DE9321 for each finding that a receiver may reject by."""

_PLACED = frozenset({"Z21", *ERROR_CODES.values()})
"""The codes that must name the faulty segment."""
_TEXT_LENGTH = 512
_SIGNS = str.maketrans({"∧": "U", "∨": "O", "⊻": "X", "≤": "<=", "≥": ">=", "≠": "!=", "…": "..."})


def aperak_for(
    catalog: Catalog,
    message: Message,
    findings: Iterable[Finding],
    *,
    reference: str | None = None,
    created: datetime | None = None,
    version: str | None = None,
) -> Interchange[Message] | None:
    errors = [finding for finding in findings if finding.severity == "error" and _code(finding)]
    if not errors or message.message_type in ("APERAK", "CONTRL"):
        return None
    # A fault in the header rejects the whole message, and its transactions are not looked at.
    errors = [error for error in errors if _transaction(error) is None] or errors
    if created is not None and created.utcoffset() is None:
        raise ValueError("created: expected a datetime with a time zone")
    day = german_day(created, "created")
    cls = catalog.current("APERAK", day) if version is None else catalog.exactly("APERAK", version)
    envelope = message.envelope
    if envelope is None or envelope.created is None:
        text = "an APERAK cites the reference and time of the file's UNB, and the message has none"
        raise SerializeError([Finding(code="missing-envelope", text=text, tag="UNB")])
    created = datetime.now(UTC) if created is None else created
    reference = new_reference() if reference is None else reference

    segments: list[Segment] = [
        [["BGM"], ["313"], [reference]],
        _time("137", created),
        [["RFF"], ["ACE", envelope.reference]],
        _time("171", envelope.created),
        *_parties(message, envelope),
    ]
    for error in errors:
        segments += _error(error, message, envelope.syntax)
    try:
        answer = cls.from_edifact(answer_text(cls, segments))
    except ParseError as refusal:
        faults = (replace(f, text=f"in the APERAK: {f.text}") for f in refusal.findings)
        raise SerializeError(faults) from None
    return Interchange(messages=[answer], reference=reference, created=created, test=envelope.test)


def _code(finding: Finding) -> str | None:
    """The APERAK error code of a finding. An application's own findings may state it directly."""
    if re.fullmatch("Z[0-9A-Z]{2}", finding.code):
        return finding.code
    return ERROR_CODES.get(finding.code)


def _transaction(finding: Finding) -> str | None:
    return finding.transaction if isinstance(finding, AhbFinding) else None


def _time(qualifier: str, moment: datetime) -> Segment:
    return [["DTM"], [qualifier, f"{moment.astimezone(UTC):%Y%m%d%H%M}+00", "303"]]


def _parties(message: Message, envelope: Envelope) -> Iterator[Segment]:
    """The answer goes back to where the file came from."""
    for role, mp_id, qualifier, own in (
        ("MS", envelope.recipient, envelope.recipient_qualifier, "recipient_agency"),
        ("MR", envelope.sender, envelope.sender_qualifier, "sender_agency"),
    ):
        yield [["NAD"], [role], [mp_id, "", AGENCIES.get(qualifier) or _stated(message, own)]]


def _stated(message: Message, name: str) -> str:
    """A value for the answer; empty if the message lacks it, which the APERAK's guide reports."""
    value = getattr(message, name, None)
    return value if isinstance(value, str) else ""


def _error(error: Finding, message: Message, syntax: Syntax) -> Iterator[Segment]:
    code = _code(error) or ""
    yield [["ERC"], [code]]
    # A finding about a missing segment holds the text of its predecessor.
    raw = "" if error.code == "ahb-missing" and error.element is None else error.raw or ""
    if raw and error.element and error.code != "ahb-missing":
        yield from _text("ABO", value_at(syntax.elements(raw), error.element, error.component))
    elif not error.element and code not in _PLACED:
        yield from _text("ABO", raw)
    yield [["RFF"], ["ACW", _stated(message, "reference")]]
    yield [["RFF"], ["AGO", _stated(message, "document_number")]]
    if transaction := _transaction(error):
        yield [["RFF"], ["TN", transaction]]
    words = error.text.translate(_SIGNS)
    yield from _text("AAO", words)
    if code in _PLACED:
        name = error.name if isinstance(error, AhbFinding) else None
        yield from _text("Z02", name or error.tag or "", raw)


def _text(qualifier: str, *texts: str) -> Iterator[Segment]:
    parts = [_fitted(text) for text in texts]
    if parts[0]:
        yield [["FTX"], [qualifier], [""], [""], parts]


def _fitted(text: str) -> str:
    """As much as DE4440 holds, with what UNOC lacks spelled out, such as `\\u20ac`."""
    spelled = "".join(c if c <= "ÿ" and c.isprintable() else ascii(c)[1:-1] for c in text).strip()
    return spelled if len(spelled) <= _TEXT_LENGTH else spelled[: _TEXT_LENGTH - 3] + "..."
