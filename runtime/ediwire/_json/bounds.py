"""Applies the `Limits` to JSON data, both to its size and to the number of findings."""

from collections.abc import Iterable

from ediwire._codec.dispatch import encode_fast
from ediwire._codec.object_to_tree import SkippingComposition
from ediwire.findings import Finding, ParseError
from ediwire.layout import Layout
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX


class Size:
    """Counts what is loaded, and raises `ParseError` as soon as that is past a limit."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._items = 0
        self._characters = 0

    def add_entries(self, count: int, path: str) -> None:
        """Count the items of a list of segments or groups, each as one segment."""
        self._items += count
        if self._items > self._limits.segments:
            raise self._exceeded("segments", "items in all arrays", path)

    def add_characters(self, count: int, path: str) -> None:
        """Count characters that would stand in one segment."""
        self._characters += count
        if count > self._limits.segment_length:
            raise self._exceeded("segment_length", "characters in a segment", path)
        if self._characters > self._limits.message_size:
            raise self._exceeded("message_size", "characters in all values", path)

    def _exceeded(self, name: str, what: str, path: str) -> ParseError:
        text = f"expected at most {getattr(self._limits, name):,} {what} (Limits.{name})"
        return ParseError([Finding(code="limit-exceeded", text=text, path=path or None)])


class _FirstFindings(SkippingComposition):
    """Looks at no further repetitions once it has more findings than are kept."""

    def __init__(self, layout: Layout, value: object, reference: str, most: int) -> None:
        self._most = most
        super().__init__(layout, value, reference, DEFAULT_SYNTAX)

    def _wants_more(self) -> bool:
        return len(self.findings) <= self._most


def first_findings(layout: Layout, value: object, most: int, reference: str = "1") -> list[Finding]:
    """What is wrong with a message or an entry. It may stop when it has more than `most`."""
    return _FirstFindings(layout, value, reference, most).findings


def message_findings(message: Message, most: int) -> list[Finding]:
    """Validate the message. The check may stop once it has more than `most` findings."""
    reference = "1" if message.reference is None else message.reference
    if encode_fast(message, reference, DEFAULT_SYNTAX) is not None:
        return []
    return first_findings(message.layout(), message, most, reference)


def kept(findings: Iterable[Finding], most: int, *, more: bool = False) -> list[Finding]:
    """The first findings and, if there are `more`, one that says so."""
    found = list(findings)
    if len(found) <= most and not more:
        return found
    text = f"the list ends here, at the limit of {most:,} findings (Limits.findings)"
    return [*found[:most], Finding(code="too-many-findings", text=text)]
