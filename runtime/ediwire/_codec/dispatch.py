"""One message between text and object: the fast path first, the explaining one on a fault."""

from decimal import Decimal
from typing import TYPE_CHECKING, TypeVar

from ediwire import fast
from ediwire._codec.stand_in import received_identifier, relabelled
from ediwire.findings import Finding, SerializeError
from ediwire.limits import DEFAULT_LIMITS, Limits
from ediwire.syntax import DEFAULT_SYNTAX, Syntax

if TYPE_CHECKING:
    from ediwire.message import Message

M = TypeVar("M", bound="Message")

_MOST_SEGMENTS = 999_999
"""What UNT's count can say."""


def decode(
    cls: type[M], text: str, syntax: Syntax = DEFAULT_SYNTAX, limits: Limits = DEFAULT_LIMITS
) -> tuple[M | None, list[Finding]]:
    """Reads UNH to UNT. The object is `None` if some field could not have its declared type."""
    message = decode_fast(cls, text, syntax)
    if message is not None:
        return message, []
    if message := decode_with_commas(cls, text, syntax):
        from ediwire._codec.text_to_tree import comma_warning

        return message, [comma_warning(cls.layout(), text, syntax)]
    return decode_explaining(cls, text, syntax, limits)


def decode_with_commas(cls: type[M], text: str, syntax: Syntax) -> M | None:
    """The message, if its only fault is decimal commas that no UNA declares.

    Whole load profiles arrive like that, so it must not cost the slow path.
    """
    if syntax.declared or syntax.decimal != "." or "," not in text:
        return None
    return decode_fast(cls, text, syntax, fast.any_number)


def decode_fast(
    cls: type[M], text: str, syntax: Syntax, number: fast.Number | None = None
) -> M | None:
    """The message by the generated reader; `None` if that finds anything amiss."""
    number = number or (Decimal if syntax.decimal == "." else fast.comma_number)
    try:
        segments = fast.mask(text, syntax)
        try:
            message, at = cls._read(segments, number)
        except fast.MISMATCHES:
            tidied = [fast.tidy(segment) for segment in segments]
            if tidied == segments:
                return None
            message, at = cls._read(tidied, number)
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


def decode_explaining(
    cls: type[M], text: str, syntax: Syntax, limits: Limits = DEFAULT_LIMITS
) -> tuple[M | None, list[Finding]]:
    from ediwire._codec.text_to_tree import Explanation
    from ediwire._codec.tree_to_object import assemble

    explanation = Explanation(cls.layout(), text, syntax, limits.findings)
    if not explanation.typed:
        return None, explanation.findings
    message = assemble(explanation.root, explanation.fieldless)
    assert isinstance(message, cls)
    message._received = text, syntax
    return message, explanation.findings


def encode(message: "Message", reference: str, syntax: Syntax = DEFAULT_SYNTAX) -> str:
    """UNH to UNT, without line breaks. Raises `SerializeError` for an invalid object."""
    text = encode_fast(message, reference, syntax)
    if text is None:
        text = encode_explaining(message, reference, syntax)
    if message.findings and (identifier := received_identifier(message)):
        return relabelled(text, syntax, message.announces, identifier)
    return text


def encode_fast(message: "Message", reference: str, syntax: Syntax) -> str | None:
    """The text by the generated writer; `None` if that finds anything amiss."""
    segments: list[str] = []
    try:
        message._write(segments, reference, syntax.decimal)
        segments.append(f"UNT+{len(segments) + 1}+{fast.put_text(reference)}")
        return fast.unmask(segments, syntax) if len(segments) <= _MOST_SEGMENTS else None
    except fast.MISMATCHES:
        return None


def encode_explaining(message: "Message", reference: str, syntax: Syntax) -> str:
    from ediwire._codec.object_to_tree import Composition

    composition = Composition(message.layout(), message, reference, syntax)
    if composition.findings:
        raise SerializeError(composition.findings)
    return "".join(node.raw + syntax.terminator for node in composition.root.segments())
