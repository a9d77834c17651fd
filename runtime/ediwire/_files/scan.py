"""Turns the frames of a file into envelopes, messages and findings, in the file's order."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

from ediwire._codec.dispatch import decode
from ediwire._files.byte_source import Text, mend_utf8
from ediwire._files.class_for_unh import Classes, Header
from ediwire._files.framing import Framer
from ediwire._files.mixing_rules import MixingCheck
from ediwire._files.read_as import StandIns
from ediwire.catalog import Catalog
from ediwire.envelope import Envelope, check_unz, read_unb
from ediwire.findings import Finding, ParseError
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, Syntax
from ediwire.unparsed import Unparsed

Event: TypeAlias = Envelope | Message | Unparsed | Finding | None
"""A `Finding` belongs to no message. `None` says that another message is about to be decoded."""

_UTF8_LABELS = ("UNOW", "UNOY")


class Scanner:
    """One pass over one file, which never raises for bad input. `bare` allows a lack of UNB."""

    def __init__(
        self,
        text: Text,
        catalog: Catalog | None,
        expect: Classes | None,
        limits: Limits,
        *,
        bare: bool = False,
        stand_ins: StandIns | None = None,
    ) -> None:
        self._text = text
        self._catalog = catalog
        self._expect = expect
        self._limits = limits
        self._bare = bare
        self._stand_ins = stand_ins
        self._envelope: Envelope | None = None
        self._mixing: MixingCheck | None = None
        self._count = 0
        self._grouped = False
        self._unb_missed = False
        self._label = "UNOC"
        """The character set that the last UNB names."""

    @property
    def in_interchange(self) -> bool:
        """Whether the last event lies between a UNB and the end of its UNZ."""
        return self._envelope is not None

    def __iter__(self) -> Iterator[Event]:
        try:
            yield from self._events()
        except ParseError as error:
            yield from error.findings
        finally:
            self._text.close()

    def _events(self) -> Iterator[Event]:
        previous = previous_text = ""
        previous_syntax = DEFAULT_SYNTAX
        for kind, text, syntax, fault in Framer(self._text.pieces, self._limits):
            if previous == "UNA" and kind != "UNB" and (self._envelope or kind == "UNA"):
                yield _misplaced("UNA", previous_text, "expected UNB after UNA")
            if kind == "message":
                yield None
                yield from self._message(text, syntax, fault)
            elif kind == "text":
                yield _surrounding(text, previous_syntax, first=not previous)
            elif kind == "stray" and fault is None:
                yield from self._stray(text, syntax)
            elif fault:
                yield from self._faulty(kind, text, syntax, fault)
            elif kind == "UNB" and (previous, previous_text) == (kind, text):
                yield _misplaced("UNB", text[:-1], "expected UNH after UNB, found UNB again")
            elif kind == "UNB":
                yield from self._open(text[:-1], syntax)
            elif kind == "UNZ":
                yield from self._close(text[:-1])
            elif kind == "group":
                yield from self._group(text)
            if fault and kind == "UNZ":
                self._envelope = None
            previous, previous_text = kind, text if kind in ("UNA", "UNB") else ""
            previous_syntax = syntax
        yield from self._end_of_file(previous)

    def _faulty(self, kind: str, text: str, syntax: Syntax, fault: Finding) -> Iterator[Event]:
        """Report a faulty piece outside the messages, and read what can be read of a UNB."""
        if fault.code == "missing-terminator":
            yield from self._open(text, syntax)
            yield fault
            return
        if kind == "UNB" and fault.code == "cut-off":
            # Its last value may be incomplete; what precedes that names the parties.
            whole = text.rpartition(syntax.element)[0]
            yield read_unb(whole, syntax)[0]
        tag = kind if kind.isupper() else None
        yield replace(fault, tag=tag, segment=None, raw=text or None)

    def _group(self, text: str) -> Iterator[Event]:
        """Report each UNG, and a UNE that no UNG came before."""
        if text.startswith("UNG") or not self._grouped:
            yield _misplaced(text[:3], text[:-1], "the market uses no groups (UNG to UNE)")
        self._grouped = True

    def _end_of_file(self, previous: str) -> Iterator[Event]:
        if self._envelope:
            text = f"the file is cut off: it ends after {_messages(self._count)} without UNZ"
            yield Finding(code="cut-off", text=text, tag="UNZ")
        elif previous == "UNA":
            yield Finding(code="cut-off", text="the file is cut off after UNA", tag="UNB")

    def _open(self, raw: str, syntax: Syntax) -> Iterator[Event]:
        if self._envelope:
            text = (
                f"the interchange {self._envelope.reference} is cut off: UNB comes before its UNZ"
            )
            yield Finding(code="cut-off", text=text, tag="UNZ", raw=raw)
        self._label = raw[4:8]
        raw, mended = self._mend(raw)
        envelope, findings = read_unb(raw, syntax)
        self._envelope, self._mixing = envelope, MixingCheck(envelope, "warning")
        self._count, self._grouped, self._unb_missed = 0, False, False
        yield envelope
        if mended:
            yield replace(mended, tag="UNB", raw=raw)
        yield from findings

    def _close(self, raw: str) -> Iterator[Event]:
        if self._envelope:
            count = None if self._grouped else self._count
            yield from check_unz(self._mend(raw)[0], self._envelope, count)
        elif not self._unb_missed:
            text = "expected UNB before the messages, found only UNZ after them"
            yield Finding(code="missing-envelope", text=text, tag="UNB", raw=raw)
        self._envelope = self._mixing = None
        self._bare = False

    def _message(self, text: str, syntax: Syntax, fault: Finding | None) -> Iterator[Event]:
        self._count += 1
        if not (self._envelope or self._bare or self._unb_missed):
            self._unb_missed = True
            yield Finding(
                code="missing-envelope",
                text="expected UNB before UNH; from_edifact() reads a message without an envelope",
                tag="UNB",
            )
        text, mended = self._mend(text)
        header = Header(text, syntax)
        reference = header.reference or None
        message_type, version = header.identifier[::4]
        message: Message | None = None
        if fault:
            findings = [replace(fault, reference=reference)]
        elif isinstance(cls := header.choose(self._catalog, self._expect), Finding):
            if self._catalog and self._stand_ins:
                cls = header.stand_in(cls, self._catalog, self._expect, self._stand_ins)
            message, findings = (
                (None, [cls]) if isinstance(cls, Finding) else header.read_as(cls, self._limits)
            )
        else:
            message_type, version = cls.message_type, cls.version
            message, findings = decode(cls, text, syntax, self._limits)
        if mended:
            findings.append(replace(mended, reference=reference))
        if message is None:
            yield Unparsed(
                raw=text,
                reference=reference,
                message_type=message_type or None,
                version=version or None,
                envelope=self._envelope,
                findings=findings,
            )
            return
        message.envelope = self._envelope
        if self._mixing:
            findings += self._mixing.add(message, reference, text)
        message.findings = findings
        yield message

    def _stray(self, text: str, syntax: Syntax) -> Iterator[Event]:
        """Report segments outside any message.

        If they end with UNT, they are a message without UNH.
        """
        text = self._mend(text)[0]
        start = text.rfind(f"{syntax.terminator}UNT{syntax.element}")
        if start <= 0:
            tag = text[:3] if text[:3].isalnum() else None
            yield _misplaced(tag, text[:-1], f"expected UNH or UNZ, found {text[:20]!r}")
            return
        self._count += 1
        reference = [*syntax.elements(text[start + 1 : -1]), [""]][2][0] or None
        first = syntax.segments(text[:2000])[:1]
        finding = Finding(
            code="missing-segment",
            text=f"expected UNH at the start of the message, found {text[:20]!r}",
            reference=reference,
            segment=1,
            tag="UNH",
            raw=first[0] if first else None,
        )
        yield None
        yield Unparsed(raw=text, reference=reference, envelope=self._envelope, findings=[finding])

    def _mend(self, text: str) -> tuple[str, Finding | None]:
        if self._text.decoded or text.isascii():
            return text, None
        mended = mend_utf8(text, self._text.marked or self._label in _UTF8_LABELS)
        if mended is None or self._label != "UNOC":
            # Any other label is an error already.
            return mended or text, None
        return mended, Finding(
            severity="warning",
            code="mislabelled-encoding",
            text="UNOC means ISO 8859-1, but the text is UTF-8 and was read as such",
        )


def _surrounding(text: str, syntax: Syntax, *, first: bool) -> Finding:
    """Text around an interchange is harmless, unless it is what is left of another."""
    element, terminator = re.escape(syntax.element), re.escape(syntax.terminator)
    segment = f"[A-Z]{{3}}{element}"
    remains = re.search(f"{terminator}\\s*{segment}|^{segment}.*{terminator}", text)
    if remains and first:
        problem = "the start of the file is cut off: segments stand before any UNA, UNB or UNH"
        return Finding(code="cut-off", text=problem, raw=text)
    if not first and (re.match(r"UN[AB][^A-Za-z]", text) or text in ("U", "UN", "UNA", "UNB")):
        return Finding(code="cut-off", text="a further interchange is cut off", raw=text)
    if remains:
        return _misplaced(None, text, f"expected nothing after UNZ, found {text[:20]!r}")
    where = "before the first segment" if first else "after UNZ"
    problem = f"text {where} was passed over: {text[:60]!r}"
    return Finding(severity="warning", code="surrounding-text", text=problem, raw=text)


def _misplaced(tag: str | None, raw: str, text: str) -> Finding:
    return Finding(code="unexpected-segment", text=text, tag=tag, raw=raw)


def _messages(count: int) -> str:
    return "1 message" if count == 1 else f"{count} messages"
