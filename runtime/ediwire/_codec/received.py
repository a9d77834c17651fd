"""What a copy or a pickle may keep of the text that a message was read from.

It keeps nothing that was overwritten in the object: not in that text, and not in a finding.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from ediwire._codec.dispatch import decode, encode_fast
from ediwire._codec.stand_in import READ_AS
from ediwire._codec.tree_of import tree_of
from ediwire.findings import Finding
from ediwire.syntax import DEFAULT_SYNTAX, Syntax

if TYPE_CHECKING:
    from ediwire.message import Message

_WITHHELD = "the segment is not quoted, as the message was changed after it was read"


def to_keep(message: "Message") -> tuple[tuple[str, Syntax] | None, list[Finding]]:
    """Return the received text and the findings that a copy may keep.

    The text is kept only if it still matches the object, and writing would give another text.
    """
    syntax = message.envelope.syntax if message.envelope else DEFAULT_SYNTAX
    if message._received:
        text, syntax = message._received
        if not message.findings and encode_fast(message, message.reference or "", syntax) == text:
            usual = replace(syntax, declared=DEFAULT_SYNTAX.declared) == DEFAULT_SYNTAX
            return None if usual else message._received, message.findings
        if decode(type(message), text, syntax)[0] == message:
            return message._received, message.findings
    if not any(finding.raw and finding.code != READ_AS for finding in message.findings):
        return None, message.findings
    nodes = tree_of(message, as_received=False).segments()
    held = {value for node in nodes for value in _values(node.elements)}
    return None, [_without_lost_values(finding, held, syntax) for finding in message.findings]


def file_findings(findings: list[Finding], of_messages: Iterable[Finding]) -> list[Finding]:
    """Return a file's findings, quoting a segment only where its message still quotes it."""
    if not any(finding.raw and finding.segment for finding in findings):
        return findings
    kept = set(of_messages)
    return [f if f in kept or not (f.raw and f.segment) else _withheld(f) for f in findings]


def _without_lost_values(finding: Finding, held: set[str], syntax: Syntax) -> Finding:
    if not finding.raw or finding.code == READ_AS or _values(syntax.elements(finding.raw)) <= held:
        return finding
    return _withheld(finding)


def _withheld(finding: Finding) -> Finding:
    return replace(finding, raw=None, text=_WITHHELD)


def _values(elements: list[list[str]]) -> set[str]:
    return {value.replace(",", ".") for element in elements[1:] for value in element if value}
