"""`show`: a message as a tree, in the guide's words."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time
from itertools import islice

from ediwire._codec.node import Node
from ediwire._codec.walk import Walk
from ediwire.codes import Code, lenient_code
from ediwire.command.listed_labels import ListedLabels
from ediwire.command.session import Session
from ediwire.command.terminal import printable
from ediwire.dates import FORMATS
from ediwire.envelope import Envelope
from ediwire.layout import SegmentLayout, Slot
from ediwire.message import Message
from ediwire.periods import YearMonth
from ediwire.syntax import DEFAULT_SYNTAX
from ediwire.unparsed import Unparsed

_MARGIN = " " * 6


def show(session: Session) -> None:
    for source in session.inputs():
        for item in source:
            if isinstance(item, Envelope):
                lines: Iterator[str] = _envelope(item)
            elif isinstance(item, Unparsed):
                lines = _unparsed(item)
            else:
                lines = _message(item, session.options.paths)
            for line in lines:
                print(printable(line))
        session.report(source)


def _envelope(envelope: Envelope) -> Iterator[str]:
    parts = (
        f"Interchange {envelope.reference} from {envelope.sender} to {envelope.recipient}",
        envelope.created and f"{envelope.created:%Y-%m-%d %H:%M} UTC",
        envelope.application,
        envelope.test and "test",
    )
    yield ", ".join(part for part in parts if part)


def _unparsed(item: Unparsed) -> Iterator[str]:
    kind = f"{item.message_type or 'Unknown'} {item.version or ''}".strip()
    yield f"{kind}, message {item.reference or 'without reference'}, as received"
    syntax = item.envelope.syntax if item.envelope else DEFAULT_SYNTAX
    for position, raw in enumerate(syntax.segments(item.raw), 1):
        yield f"{position:>4}  {raw}"


def _message(message: Message, paths: bool) -> Iterator[str]:
    yield f"{message.message_type} {message.version}, message {message.reference}"
    walk, labels = Walk(message), ListedLabels(message)
    for child in walk.children(walk.root):
        if child.layout.tag not in ("UNH", "UNT"):
            yield from _node(walk, child, "", paths, labels)
    if labels.sources:
        yield f"{_MARGIN}Codes are explained by {' and '.join(labels.sources)}"


def _node(walk: Walk, node: Node, indent: str, paths: bool, labels: ListedLabels) -> Iterator[str]:
    """A group goes by its opening segment, with the rest indented under it."""
    segment = node.children[0] if node.children else node
    layout = segment.layout
    if not isinstance(layout, SegmentLayout):
        return
    head = f"{segment.position:>4}  {indent}{layout.label} {node.layout.name}"
    values = [
        (
            slot.name,
            _value(segment, layout, slot, labels)
            + (f"  [{segment.path_of(slot)}]" if paths else ""),
        )
        for slot in layout.slots
        if slot in layout.paths
        and slot.id != "2379"
        and segment.value(slot.element, slot.component)
    ]
    if len(values) == 1:
        yield f"{head}: {values[0][1]}"
    else:
        yield head
        yield from (f"{_MARGIN}{indent}    {name}: {value}" for name, value in values)
    for child in islice(walk.children(node), 1, None):
        yield from _node(walk, child, indent + "  ", paths, labels)


def _value(node: Node, layout: SegmentLayout, slot: Slot, labels: ListedLabels) -> str:
    text = node.value(slot.element, slot.component)
    label = ""
    if issubclass(slot.type, Code):
        code = lenient_code(slot.type, text)
        label = code.label if code.known else "not in the guide"
    if not slot.codes:
        label = labels.of(node, slot.id, text) or label
    if label:
        return f"{text} ({label})" if label not in ("", text) else text
    if moment := layout.moments.get(slot):
        with suppress(KeyError, ValueError):
            date_format = FORMATS[node.value(moment.format.element, moment.format.component)]
            value = date_format.read(text)
            if isinstance(value, YearMonth):
                return f"{value.year:04}-{value.month:02}"
            return (
                str(value) if isinstance(value, date | time) else f"{text} ({date_format.picture})"
            )
    return text
