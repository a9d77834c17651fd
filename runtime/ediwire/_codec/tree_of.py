"""The tree of a message object, for code that works on any guide by tags and qualifiers."""

import sys
from typing import TYPE_CHECKING

from ediwire._codec.dispatch import decode_fast, decode_with_commas
from ediwire._codec.node import Node
from ediwire._codec.object_to_tree import Composition
from ediwire._codec.text_to_tree import Explanation
from ediwire._codec.tree_to_object import assemble
from ediwire.syntax import DEFAULT_SYNTAX, Syntax

if TYPE_CHECKING:
    from ediwire.message import Message

__all__ = ["Node", "tree_of"]


def tree_of(message: "Message", *, as_received: bool = True) -> Node:
    """The groups and segments of a message. It never raises: a value of a wrong type is empty.

    A message that was read and not changed since gives its segments as they arrived, with their
    numbers, text and decimal mark. Any other, and all with `as_received=False`, gives them as they
    would be written, which is quicker.
    """
    if as_received and message._received and (root := _received_tree(message, *message._received)):
        return root
    return Composition(message.layout(), message, message.reference or "1", DEFAULT_SYNTAX).root


def _received_tree(message: "Message", text: str, syntax: Syntax) -> Node | None:
    """The tree of the text that a message was read from; `None` if the message has changed."""
    cls = type(message)
    read: object = decode_fast(cls, text, syntax) or decode_with_commas(cls, text, syntax)
    if read is not None and read != message:
        return None
    explanation = Explanation(message.layout(), text, syntax, sys.maxsize)
    if read is None and explanation.typed:
        read = assemble(explanation.root, explanation.fieldless)
        return explanation.root if read == message else None
    return None if read is None else explanation.root
