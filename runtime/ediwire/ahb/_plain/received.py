"""A tree is made from a message's objects, while findings must cite the file that it came in."""

from collections.abc import Collection
from dataclasses import replace

from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, Syntax

Cited = tuple[int | None, str | None]
"""A segment's position and text."""


def syntax_of(message: Message) -> Syntax:
    """The characters with which its segments come out as they were received."""
    if not message._received:
        return DEFAULT_SYNTAX
    syntax = message._received[1]
    commas = any(finding.code == "undeclared-decimal-mark" for finding in message.findings)
    return replace(syntax, decimal=",") if commas else syntax


def as_received(message: Message, cited: Collection[Cited]) -> bool:
    """Whether these segments have the position and text that they had in the received file."""
    if message._received is None or not cited:
        return True
    text, syntax = message._received
    segments = syntax.segments(text)
    return all(segments[at - 1 : at] == [raw] for at, raw in cited if at)
