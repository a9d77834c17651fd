"""Converts one message between text and object.

The fast, generated code is tried first. If it meets a fault, slower code repeats the work from the
layout table and explains what is wrong.
"""

from decimal import Decimal
from typing import TYPE_CHECKING, TypeVar

from ediwire import fast
from ediwire._codec.collector import collector_paused
from ediwire._codec.segment_source import may_be_untidy
from ediwire._codec.stand_in import received_identifier, relabelled
from ediwire.findings import Finding, SerializeError
from ediwire.limits import DEFAULT_LIMITS, Limits
from ediwire.syntax import DEFAULT_SYNTAX, Syntax

if TYPE_CHECKING:
    from ediwire.message import Message

M = TypeVar("M", bound="Message")

_MOST_SEGMENTS = 999_999
"""The highest number of segments that UNT can state."""


def decode(
    cls: type[M], text: str, syntax: Syntax = DEFAULT_SYNTAX, limits: Limits = DEFAULT_LIMITS
) -> tuple[M | None, list[Finding]]:
    """Reads UNH to UNT. The object is `None` if some field could not have its declared type."""
    with collector_paused():
        message = decode_fast(cls, text, syntax)
    if message is not None:
        return message, []
    return decode_explaining(cls, text, syntax, limits, skip=True)


def decode_fast(cls: type[M], text: str, syntax: Syntax) -> M | None:
    """Read the message with the generated reader, or return `None` if that meets a fault."""
    number = Decimal if syntax.decimal == "." else fast.comma_number
    try:
        segments = fast.mask(text, syntax)
        message: M | None
        try:
            message, at = cls._read(segments, number)
        except fast.MISMATCHES:
            if not (may_be_untidy(text, syntax) and _tidy(segments)):
                return None
            message = None
        if message is None:
            message, at = cls._read(segments, number)
        tag, count, reference = fast.tidy(segments[at]).split("+")
    except fast.MISMATCHES:
        return None
    if (
        tag != "UNT"
        or len(count) > 6
        or count.lstrip("0") != str(at + 1)
        or fast.get_text(reference) != message.reference
        or ":" in reference
        or segments[at + 1 :] != [""]
    ):
        return None
    message.envelope = None
    message.findings = []
    message._received = text, syntax
    return message


def _tidy(segments: list[str]) -> bool:
    """Takes the needless separators out of masked segments, and says whether there were any."""
    untidy = [i for i, each in enumerate(segments) if ":+" in each or each[-1:] in ("+", ":")]
    for index in untidy:
        segments[index] = fast.tidy(segments[index])
    return bool(untidy)


def decode_explaining(
    cls: type[M], text: str, syntax: Syntax, limits: Limits = DEFAULT_LIMITS, *, skip: bool = False
) -> tuple[M | None, list[Finding]]:
    """Read by the layout table. With `skip`, the generated code reads the valid groups."""
    from ediwire._codec.text_to_tree import Explanation
    from ediwire._codec.tree_to_object import assemble

    with collector_paused():
        explanation = Explanation(cls.layout(), text, syntax, limits.findings, skip=skip)
        message = assemble(explanation.root, explanation.fieldless) if explanation.typed else None
        explanation.release()
    if not explanation.typed:
        return None, explanation.findings
    assert isinstance(message, cls)
    message._received = text, syntax
    return message, explanation.findings


def encode(message: "Message", reference: str, syntax: Syntax = DEFAULT_SYNTAX) -> str:
    """Write the message from UNH to UNT. Raise `SerializeError` if it is invalid."""
    text = encode_fast(message, reference, syntax)
    if text is None:
        text = encode_explaining(message, reference, syntax, skip=True)
    if message.findings and (identifier := received_identifier(message)):
        return relabelled(text, syntax, message.announces, identifier)
    return text


def encode_fast(message: "Message", reference: str, syntax: Syntax) -> str | None:
    """Write the message with the generated writer, or return `None` if that meets a fault."""
    segments: list[str] = []
    try:
        message._write(segments, reference, syntax.decimal)
        segments.append(f"UNT+{len(segments) + 1}+{fast.put_text(reference)}")
        return fast.unmask(segments, syntax) if len(segments) <= _MOST_SEGMENTS else None
    except fast.MISMATCHES:
        return None


def encode_explaining(
    message: "Message", reference: str, syntax: Syntax, *, skip: bool = False
) -> str:
    """Write by the layout table. With `skip`, the generated code writes the valid groups."""
    from ediwire._codec.object_to_tree import Composition, SkippingComposition

    compose = SkippingComposition if skip else Composition
    composition = compose(message.layout(), message, reference, syntax)
    if composition.findings:
        raise SerializeError(composition.findings)
    return "".join(node.raw + syntax.terminator for node in composition.root.segments())
