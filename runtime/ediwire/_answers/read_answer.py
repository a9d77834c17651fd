"""Reads a received CONTRL or APERAK as `Feedback`.

It goes by tags and qualifiers, and so serves every version of the two guides.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import cast

from ediwire._answers.sent_file import Sent, located, text_of
from ediwire._codec.node import Node
from ediwire._codec.tree_of import tree_of
from ediwire._files.byte_source import Data, File
from ediwire._files.read_as import StandIns
from ediwire._files.scan import Scanner
from ediwire.catalog import Catalog
from ediwire.codes import Code, lenient_code
from ediwire.findings import Finding, ParseError
from ediwire.limits import Limits
from ediwire.market.feedback import Feedback
from ediwire.message import Message
from ediwire.unparsed import Unparsed

_TYPES = ("CONTRL", "APERAK", None)


def read_answer(
    catalog: Catalog,
    file: "File | Data",
    sent: "Sent | Sequence[Sent] | None",
    limits: Limits,
    stand_ins: StandIns,
    other: Callable[[Message], None] | None = None,
) -> list[Feedback]:
    """See `FrontDoor.read_answer`. If given, `other` gets each message of another type."""
    feedback: list[Feedback] = []
    for event in Scanner(
        text_of(file, limits), catalog, None, limits, bare=True, stand_ins=stand_ins
    ):
        if isinstance(event, Finding) and event.severity == "error":
            raise ParseError([event])
        if not isinstance(event, Message | Unparsed):
            continue
        if other and event.message_type not in _TYPES:
            other(_readable(event))
        else:
            feedback += _feedback(event)
    if sent is None or (other and not feedback):
        return feedback
    several = isinstance(sent, Sequence) and not isinstance(sent, str | Data)
    for each in cast("Sequence[Sent]", sent if several else [sent]):
        feedback = located(feedback, each, catalog, limits, stand_ins)
    return feedback


def _feedback(message: Message | Unparsed) -> list[Feedback]:
    if message.message_type not in _TYPES:
        text = f"expected a CONTRL or an APERAK, found {message.message_type}"
        finding = Finding(code="unexpected-message", text=text, reference=message.reference)
        raise ParseError([finding])
    message = _readable(message)
    root = tree_of(message)
    return list(
        _contrl(root, message) if message.message_type == "CONTRL" else _aperak(root, message)
    )


def _readable(message: Message | Unparsed) -> Message:
    """Return the message if it could be typed, ignoring faults such as a new code."""
    # A segment without a place would be missing from what is reported.
    if isinstance(message, Unparsed) or any(
        f.severity == "error" and f.element is None for f in message.findings
    ):
        raise ParseError(message.findings)
    return message


def _accepts(node: Node, element: int, yes: str, no: str, message: Message) -> bool:
    if node.value(element) not in (yes, no):
        raise ParseError(message.findings)
    return node.value(element) == yes


def _contrl(root: Node, message: Message) -> Iterator[Feedback]:
    uci, *details = list(root.segments())[1:-1]
    about = Feedback(
        answer_type="CONTRL",
        accepted=_accepts(uci, 4, "7", "4", message) and not details,
        file_reference=uci.value(1),
        sender=uci.value(2),
        recipient=uci.value(3),
    )
    if uci.value(5) or not details:
        yield _at(_because(about, uci, 5), uci, 7, tag=uci.value(6))
    for node, following in zip(details, [*details[1:], None], strict=False):
        below = following.layout.tag if following else None
        if node.layout.tag == "UCM":
            about = replace(about, message_reference=node.value(1), segment=None)
            if node.value(4) or below != "UCS":
                yield _at(_because(about, node, 4), node, 6, tag=node.value(5))
        elif node.layout.tag == "UCS":
            about = replace(about, segment=_number(node.value(1)))
            if node.value(2) or below != "UCD":
                yield _because(about, node, 2)
        else:
            yield _at(_because(about, node, 1), node, 2)


def _at(about: Feedback, node: Node, element: int, tag: str = "") -> Feedback:
    """Add the position from S011 to the feedback. S011 counts the tag as element 1."""
    position = _number(node.value(element))
    component = _number(node.value(element, 2))
    return replace(about, tag=tag or None, element=position and position - 1, component=component)


def _number(text: str) -> int | None:
    return int(text) or None if text.isascii() and text.isdigit() else None


def _because(about: Feedback, node: Node, element: int) -> Feedback:
    code, slot = node.value(element), node.layout.opening.slot_at.get((element, 1))
    label = lenient_code(slot.type, code).label if slot and issubclass(slot.type, Code) else ""
    return replace(about, code=code or None, meaning=label or None)


def _aperak(root: Node, message: Message) -> Iterator[Feedback]:
    errors = [child for child in root.children if child.layout.opening.tag == "ERC"]
    header = [s for c in root.children if c.layout.opening.tag != "ERC" for s in c.segments()]
    cited = _references(header)
    about = Feedback(
        answer_type="APERAK",
        accepted=_accepts(header[1], 1, "312", "313", message) and not errors,
        file_reference=cited.get("ACE", ""),
        sender=message.recipient_id or "",
        recipient=message.sender_id or "",
    )
    if not errors:
        yield replace(about, document_number=cited.get("AGO"), transaction=cited.get("TN"))
    for group in errors:
        segments = list(group.segments())
        own = cited | _references(segments)
        name, raw = (_texts(segments, "Z02") or [("", "")])[-1]
        yield replace(
            _because(about, segments[0], 1),
            message_reference=own.get("ACW"),
            document_number=own.get("AGO"),
            transaction=own.get("TN"),
            grid_operator=own.get("Z08"),
            text=" ".join(filter(None, map("".join, _texts(segments, "AAO")))) or None,
            content=tuple(part for text in _texts(segments, "ABO") for part in text if part),
            name=name.strip() or None,
            raw=raw.strip() or None,
        )


def _references(segments: list[Node]) -> dict[str, str]:
    return {node.value(1): node.value(1, 2) for node in segments if node.layout.tag == "RFF"}


def _texts(segments: list[Node], qualifier: str) -> list[tuple[str, str]]:
    texts = (node for node in segments if node.layout.tag == "FTX" and node.value(1) == qualifier)
    return [(node.value(4, 1), node.value(4, 2)) for node in texts]
