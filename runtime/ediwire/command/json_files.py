"""`json` and `edifact`: an interchange as a JSON document, and back."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict, fields
from datetime import datetime
from typing import IO, Any

from ediwire._codec.stand_in import READ_AS
from ediwire.command.buffered_output import held_back
from ediwire.command.session import Input, Session
from ediwire.envelope import Envelope
from ediwire.findings import EdifactError, Finding, ParseError
from ediwire.interchange import Interchange
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, Syntax
from ediwire.unparsed import Unparsed

FORMAT = 1

_PLAIN = [field.name for field in fields(Envelope) if field.name not in ("created", "syntax")]
# What `json` leaves raw, though it steers a terminal, reorders text or ends a line.
_UNSAFE = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def to_json(session: Session) -> None:
    for source in session.inputs():
        with held_back(session, source) as out:
            document: _Document | None = None
            written = 0
            for item in source:
                if document and isinstance(item, Envelope):
                    document.close(source.kept.findings[written:])
                    document, written = None, len(source.kept.findings)
                envelope = item if isinstance(item, Envelope) else None
                document = document or _Document(out, envelope, session.options.lines)
                if isinstance(item, Unparsed):
                    document.add({"unparsed": item.raw})
                elif isinstance(item, Message):
                    document.add(item.to_dict())
            document = document or _Document(out, None, session.options.lines)
            document.close(source.kept.findings[written:])


def write_document(out: IO[bytes], interchange: Interchange[Message]) -> None:
    """What `json` prints for this interchange."""
    document = _Document(out, interchange.envelope, one_line=False)
    for message in interchange.messages:
        document.add(message.to_dict())
    document.close([])


class _Document:
    """One document, written message by message."""

    def __init__(self, out: IO[bytes], envelope: Envelope | None, one_line: bool) -> None:
        self._out = out
        self._one_line = one_line
        self._comma = ""
        header = self._dumps(envelope and _envelope_dict(envelope), 1)
        self._write("{", f'"format": {FORMAT},', 1)
        self._write("", f'"envelope": {header},', 1)
        self._write("", '"messages": [', 1)

    def add(self, message: dict[str, Any]) -> None:
        self._write(self._comma, self._dumps(message, 2), 2)
        self._comma = ","

    def close(self, findings: list[Finding]) -> None:
        self._write("", "],", 1)
        self._write("", f'"findings": {self._dumps([asdict(f) for f in findings], 1)}', 1)
        self._write("", "}\n", 0)

    def _break(self, depth: int) -> str:
        return "" if self._one_line else "\n" + "  " * depth

    def _write(self, before: str, text: str, depth: int) -> None:
        self._out.write(f"{before}{self._break(depth)}{text}".encode())

    def _dumps(self, value: object, depth: int) -> str:
        text = json.dumps(value, ensure_ascii=False, indent=None if self._one_line else 2)
        text = _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
        return text.replace("\n", self._break(depth))


def _envelope_dict(envelope: Envelope) -> dict[str, object]:
    return {name: getattr(envelope, name) for name in _PLAIN} | {
        "created": envelope.created and envelope.created.isoformat(),
        "una": envelope.syntax.una if envelope.syntax.declared else None,
    }


def to_edifact(session: Session) -> None:
    for source in session.inputs():
        try:
            results = [_result(session, document) for document in _documents(source)]
        except EdifactError as error:
            source.add(error.findings)
        else:
            for result in results:
                session.deliver(source, result)
        session.report(source)


def _documents(source: Input) -> Iterator[object]:
    data = source.read_bytes()
    try:
        text = data.decode(json.detect_encoding(data)).rstrip()
        decoder, blank, at = json.JSONDecoder(), re.compile(r"\s*"), 0
        while at == 0 or at < len(text):
            skipped = blank.match(text, at)
            document, at = decoder.raw_decode(text, skipped.end() if skipped else at)
            yield document
    except (ValueError, RecursionError) as error:
        raise _invalid(f"expected JSON as the json command writes it: {error}") from None


def _result(session: Session, document: object) -> Interchange[Message] | bytes:
    """An interchange, or the text of messages without an envelope."""
    if isinstance(document, dict) and "type" in document:
        document = {"messages": [document], "envelope": None}
    if not isinstance(document, dict) or not isinstance(document.get("messages"), list):
        raise _invalid("expected an object with a list of 'messages', or one message")
    if document.get("format", FORMAT) != FORMAT:
        raise _invalid(f"expected format {FORMAT}, found {document['format']!r}", "format")
    _refuse_others(document, ["format", "envelope", "messages", "findings"], "")
    messages = [_message(session, data, index) for index, data in enumerate(document["messages"])]
    noted = document.get("findings")
    findings = [f for f in noted if isinstance(f, dict)] if isinstance(noted, list) else []
    _restore_versions(messages, findings)
    header = document.get("envelope", {})
    if header is None and messages:
        line_breaks = session.options.line_breaks
        return "".join(m.to_edifact(line_breaks=line_breaks) for m in messages).encode("latin-1")
    interchange = Interchange(messages=messages, **_envelope_values(header or {}))
    # What a partner did against the market's rules is written back as it came.
    for finding in findings:
        code = str(finding.get("code"))
        interchange.findings.append(Finding(severity="warning", code=code, text=""))
    return interchange


def _restore_versions(messages: list[Message], findings: list[dict[str, Any]]) -> None:
    """Has each message that was read as another version written with the UNH it came with."""
    headers = {str(f.get("reference")): f.get("raw") for f in findings if f.get("code") == READ_AS}
    for message in messages:
        if isinstance(raw := headers.get(str(message.reference)), str):
            message.findings.append(Finding(severity="warning", code=READ_AS, text="", raw=raw))


def _message(session: Session, data: object, index: int) -> Message:
    if not isinstance(data, dict) or not {"type", "version"} <= data.keys():
        raise _invalid("expected a message with its 'type' and 'version'", f"messages[{index}]")
    cls = session.catalog.exactly(str(data["type"]), str(data["version"]))
    return cls.from_dict(data, limits=session.limits)


def _envelope_values(header: object) -> dict[str, Any]:
    if not isinstance(header, dict):
        raise _invalid(f"expected an object or null, found {header!r}", "envelope")
    _refuse_others(header, [*_PLAIN, "created", "una"], "envelope.")
    values = {name: header[name] for name in _PLAIN if name in header}
    if (created := header.get("created")) is not None:
        try:
            values["created"] = datetime.fromisoformat(created)
        except (TypeError, ValueError):
            raise _invalid(f"expected an ISO time, found {created!r}", "envelope.created") from None
    if "una" in header:
        una = header["una"]
        if una is None:
            values["syntax"] = DEFAULT_SYNTAX
        elif isinstance(una, str) and len(una) == 9 and una.startswith("UNA"):
            values["syntax"] = Syntax(una[3], una[4], una[5], una[6], una[7], una[8], True)
        else:
            raise _invalid(f"expected UNA and six characters, found {una!r}", "envelope.una")
    return values


def _refuse_others(data: dict[str, object], keys: list[str], path: str) -> None:
    for key in data:
        if key not in keys:
            raise _invalid(f"expected one of {', '.join(keys)}, found {key!r}", path + key)


def _invalid(text: str, path: str | None = None) -> ParseError:
    return ParseError([Finding(code="invalid-json", text=text, path=path)])
