"""Turns an interchange into its bytes, one message at a time."""

import zlib
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime

from ediwire._codec.dispatch import encode
from ediwire._codec.segment_lines import one_per_line
from ediwire._files.framing import una_problem
from ediwire._files.mixing_rules import MixingCheck
from ediwire.envelope import MAX_MESSAGES, Envelope, read_unb, unb_of
from ediwire.findings import Finding, SerializeError
from ediwire.limits import DEFAULT_LIMITS
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, Syntax
from ediwire.unparsed import Unparsed

# Partners do these things. A file that arrived so can be written back, but none is made so.
_KEPT_AS_RECEIVED = frozenset(
    (
        "several-messages",
        "duplicate-reference",
        "lower-case-reference",
        "missing-application",
        "mixed-content",
    )
)
_ATTRIBUTES = {
    (2, 1): "sender",
    (2, 2): "sender_qualifier",
    (3, 1): "recipient",
    (3, 2): "recipient_qualifier",
    (4, 1): "created",
    (5, 1): "reference",
    (7, 1): "application",
}


def blocks(
    envelope: Envelope,
    messages: Iterable[object],
    received: Iterable[Finding],
    *,
    check_test: bool = False,
    line_breaks: bool = False,
) -> Iterator[bytes]:
    """Yield the file in pieces. At the first fault they stop, and `SerializeError` lists all.

    With `check_test`, a message from a file with another test flag is a fault.
    """
    tolerated = _KEPT_AS_RECEIVED.intersection(finding.code for finding in received)
    if findings := _check_types(envelope):
        raise SerializeError(findings)
    assert envelope.created is not None
    envelope = replace(envelope, created=envelope.created.astimezone(UTC))
    syntax = envelope.syntax

    def encoded(segments: str) -> bytes:
        return (one_per_line(segments, syntax) if line_breaks else segments).encode("latin-1")

    unb = unb_of(envelope)
    findings = _as_errors(read_unb(unb, syntax)[1], tolerated)
    if not findings:
        yield _una(syntax, line_breaks) + encoded(unb + syntax.terminator)

    mixing = MixingCheck(envelope, "error")
    taken = _references_in(messages)
    count = number = 0
    for count, message in enumerate(messages, 1):
        if len(findings) >= DEFAULT_LIMITS.findings or count > MAX_MESSAGES:
            break
        if not isinstance(message, Message):
            findings.append(_no_message(message, count - 1))
            continue
        if message.reference is None:
            number = _next_free(max(number + 1, count), taken, mixing.references)
        reference = str(number) if message.reference is None else message.reference
        try:
            text = encode(message, reference, syntax)
        except SerializeError as error:
            findings += error.findings
            continue
        findings += _as_errors(mixing.add(message, reference, text), tolerated)
        if check_test and message.envelope and message.envelope.test != envelope.test:
            findings.append(_other_test_flag(message.envelope, reference))
            check_test = False
        if not findings:
            yield encoded(text)

    findings += _check_count(count)
    if findings:
        raise SerializeError(findings)
    unz = syntax.join([["UNZ"], [str(count)], [envelope.reference]])
    yield encoded(unz + syntax.terminator)


def gzipped(blocks: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(wbits=31)
    for block in blocks:
        yield packer.compress(block)
    yield packer.flush()


def _una(syntax: Syntax, line_breaks: bool) -> bytes:
    """Return the UNA segment, which a file with the default separators does without."""
    if syntax == DEFAULT_SYNTAX:
        return b""
    ending = "\n" if line_breaks and syntax.terminator != "\n" else ""
    return (syntax.una + ending).encode("latin-1")


def _references_in(messages: Iterable[object]) -> set[str]:
    """Return the references that numbering must avoid. An iterator cannot be read ahead."""
    given = messages if isinstance(messages, list) else []
    return {m.reference for m in given if isinstance(m, Message) and isinstance(m.reference, str)}


def _next_free(number: int, taken: Container[str], written: Container[str]) -> int:
    while str(number) in taken or str(number) in written:
        number += 1
    return number


def _as_errors(findings: Iterable[Finding], tolerated: Container[str]) -> list[Finding]:
    return [_placed(finding) for finding in findings if finding.code not in tolerated]


def _check_count(count: int) -> list[Finding]:
    if count == 0:
        text = "expected at least one message, found none"
        return [Finding(code="empty-interchange", text=text, path="messages")]
    if count > MAX_MESSAGES:
        text = f"UNZ can count {MAX_MESSAGES:,} messages, found more"
        return [Finding(code="too-long", text=text, tag="UNZ", element=1, path="messages")]
    return []


def _check_types(envelope: Envelope) -> list[Finding]:
    """Finds envelope values of a wrong type, with which UNA and UNB cannot be written at all."""
    findings = []

    def report(code: str, path: str, expected: str) -> None:
        text = f"expected {expected}, found {getattr(envelope, path)!r}"
        findings.append(Finding(code=code, text=text, tag="UNB", path=path))

    for name in _ATTRIBUTES.values():
        value = getattr(envelope, name)
        absent = name == "application" and value is None
        if name != "created" and not absent and not isinstance(value, str):
            report("wrong-type", name, "a str")
    if not isinstance(envelope.test, bool):
        report("wrong-type", "test", "a bool")
    created = envelope.created
    if not isinstance(created, datetime) or created.utcoffset() is None:
        report("wrong-type", "created", "a datetime with a time zone")
    elif not datetime(1980, 1, 1, tzinfo=UTC) <= created < datetime(2080, 1, 1, tzinfo=UTC):
        report("invalid-date", "created", "a year from 1980 to 2079, as UNB has two digits for it")
    if not isinstance(envelope.syntax, Syntax):
        report("wrong-type", "syntax", "a Syntax")
    elif problem := una_problem(envelope.syntax):
        findings.append(
            Finding(code="invalid-service-character", text=problem, tag="UNA", path="syntax")
        )
    return findings


def _placed(finding: Finding) -> Finding:
    """Turn a finding about the envelope into an error that names the attribute to change."""
    if finding.tag == "UNB":
        path = _ATTRIBUTES.get((finding.element or 0, finding.component or 1))
        return replace(finding, severity="error", path=path)
    if finding.code == "duplicate-reference":
        return replace(finding, text=f"{finding.text}; None has it numbered", path="reference")
    return finding


def _other_test_flag(origin: Envelope, reference: str) -> Finding:
    came, goes = ("test", "live") if origin.test else ("live", "test")
    text = (
        f"a message from the {came} file {origin.reference} would be in a {goes} file;"
        " write it apart, or choose with test=True or test=False"
    )
    return Finding(code="mixed-test", text=text, reference=reference, path="test")


def _no_message(item: object, index: int) -> Finding:
    reference = item.reference if isinstance(item, Unparsed) else None
    text = f"expected a message, found {type(item).__name__}"
    return Finding(code="wrong-type", text=text, reference=reference, path=f"messages[{index}]")
