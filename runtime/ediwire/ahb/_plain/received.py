"""Lets findings quote the received file, although the checked tree is built from objects."""

from collections.abc import Collection
from dataclasses import replace

from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, Syntax

Cited = tuple[int | None, str | None]
"""A segment's position and text."""


def syntax_of(message: Message) -> Syntax:
    """Return the separators with which the message's segments are written as they arrived."""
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
