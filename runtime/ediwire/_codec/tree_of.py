"""The tree of a message object, for code that works on any guide by tags and qualifiers."""

import sys
from typing import TYPE_CHECKING

from ediwire._codec.dispatch import decode
from ediwire._codec.node import Node
from ediwire._codec.object_to_tree import Composition
from ediwire._codec.text_to_tree import Explanation
from ediwire.limits import Limits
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
    read = decode(type(message), text, syntax, Limits(findings=sys.maxsize))[0]
    try:
        if read != message:
            return None
    except (ArithmeticError, TypeError, ValueError):
        return None  # No file holds a value that refuses comparison, such as a signalling NaN.
    return Explanation(message.layout(), text, syntax, sys.maxsize).root
