"""The three ways to take a file's messages: all at once, one by one, and a single one."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TypeVar

from ediwire._files.byte_source import Text
from ediwire._files.scan import Event, Scanner
from ediwire.envelope import Envelope
from ediwire.findings import Finding, ParseError, Severity, has_errors
from ediwire.limits import DEFAULT_LIMITS, Limits
from ediwire.message import Message
from ediwire.unparsed import Unparsed

M = TypeVar("M", bound=Message)

# After these, more of the file may be missing than any finding can show.
_INCOMPLETE = frozenset(("cut-off", "damaged-file", "limit-exceeded", "not-edifact"))


class KeptFindings:
    """Collects a file's findings up to a limit per severity, so warnings crowd out no error."""

    __slots__ = ("_beyond", "_counts", "_limit", "findings")

    def __init__(self, limits: Limits) -> None:
        self.findings: list[Finding] = []
        self._limit = limits.findings
        self._counts: dict[Severity, int] = {}
        self._beyond: Finding | None = None

    @property
    def failed(self) -> bool:
        return "error" in self._counts

    @property
    def full(self) -> bool:
        return self._counts.get("error", 0) > self._limit

    def take(self) -> list[Finding]:
        """Hand over the findings and start again."""
        findings = self.findings
        self.findings, self._counts = [], {}
        return findings

    def add(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            severity = finding.severity
            count = self._counts[severity] = self._counts.get(severity, 0) + 1
            if count <= self._limit:
                self.findings.append(finding)
            elif count == self._limit + 1:
                text = (
                    f"more than {self._limit:,} findings of this severity; the rest is not listed"
                )
                text += " (Limits.findings)"
                self.findings.append(
                    Finding(severity=severity, code="too-many-findings", text=text)
                )
            if count > self._limit and finding.code == "limit-exceeded" and not finding.reference:
                # Reading may end here, which a full list must not hide. The last one tells.
                self.findings = [f for f in self.findings if f is not self._beyond] + [finding]
                self._beyond = finding


def collect(
    events: Iterable[Event], strict: bool, limits: Limits
) -> tuple[Envelope | None, list[Message | Unparsed], list[Finding]]:
    """The envelope, messages and findings of a file that should hold one interchange."""
    envelopes: list[Envelope] = []
    messages: list[Message | Unparsed] = []
    kept = KeptFindings(limits)
    further = 0
    for event in events:
        if event is None:
            continue
        if isinstance(event, Envelope):
            further += bool(envelopes)
            envelopes = envelopes or [event]
            continue
        if isinstance(event, Finding):
            findings = [event]
        else:
            findings = event.findings
            if not (strict and kept.failed):
                messages.append(event)
        if findings:
            kept.add(findings)
            if strict and (kept.full or any(f.code == "limit-exceeded" for f in findings)):
                break
    if further:
        number = "two" if further == 1 else further + 1
        text = f"the file holds {number} interchanges; iter_messages() reads them all"
        kept.add([Finding(code="several-interchanges", text=text, tag="UNB")])
    if strict and kept.failed:
        raise ParseError(kept.findings)
    return envelopes[0] if envelopes else None, messages, kept.findings


def stream(events: Iterable[Event], strict: bool, limits: Limits) -> Iterator[Message | Unparsed]:
    """The messages one by one."""
    for item in _with_file_findings(events, strict, limits):
        if strict and has_errors(item.findings):
            raise ParseError(item.findings)
        yield item


def _with_file_findings(
    events: Iterable[Event], strict: bool, limits: Limits
) -> Iterator[Message | Unparsed]:
    """Gives the file's own findings to the nearest message, or to an `Unparsed` of their own.

    A message is held back until the next is framed, so that UNZ's findings can reach the last.
    """
    held: Message | Unparsed | None = None
    envelope: Envelope | None = None
    waiting = KeptFindings(limits)
    for event in chain(events, (None,)):
        if isinstance(event, Finding):
            waiting.add((event,))
            if not (strict and (waiting.full or event.code in _INCOMPLETE)):
                continue
        apart = waiting.failed and (strict or any(f.code in _INCOMPLETE for f in waiting.findings))
        if held is not None:
            if not apart:
                held.findings += waiting.take()
            yield held
            held = None
        if apart or (waiting.failed and envelope and isinstance(event, Envelope)):
            yield _rest(envelope, waiting.take())
        if isinstance(event, Envelope):
            envelope = event
        elif isinstance(event, Message | Unparsed):
            event.findings[:0] = waiting.take()
            if strict and has_errors(event.findings):
                yield event
            else:
                held = event
    if waiting.failed:
        yield _rest(envelope, waiting.take())


def read_message(
    cls: type[M], text: str | bytes, *, strict: bool = True, limits: Limits = DEFAULT_LIMITS
) -> M | Unparsed:
    """The one message in `text`, with or without an envelope around it."""
    scanner = Scanner(Text.of_data(text, limits), None, (cls,), limits, bare=True)
    _, messages, findings = collect(scanner, False, limits)
    first = messages[0] if messages else None
    if len(messages) > 1:
        problem = f"expected one message, found {len(messages)}; parse() reads an interchange"
        findings.append(Finding(code="unexpected-message", text=problem, tag="UNH"))
        first = None
    if strict and has_errors(findings):
        raise ParseError(findings)
    if not isinstance(first, cls | Unparsed):
        first = Unparsed(raw=text if isinstance(text, str) else text.decode("latin-1"))
    first.findings = findings
    return first


def _rest(envelope: Envelope | None, findings: list[Finding]) -> Unparsed:
    """Make an `Unparsed` to carry the findings that belong to no message."""
    return Unparsed(raw=findings[-1].raw or "", envelope=envelope, findings=findings)
