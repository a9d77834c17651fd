"""The text of a message that the runtime makes itself, such as a CONTRL.

It is put together as text and read with the package's module for its type, so it depends
on no attribute name and obeys whichever guide that module was built from.
"""

from collections.abc import Sequence

from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX

Segment = list[list[str]]


def answer_text(cls: type[Message], body: Sequence[Segment], reference: str = "1") -> str:
    """These segments between UNH and UNT."""
    header: Segment = [["UNH"], [reference], list(cls.announces)]
    trailer: Segment = [["UNT"], [str(len(body) + 2)], [reference]]
    return "".join(f"{DEFAULT_SYNTAX.join(segment)}'" for segment in (header, *body, trailer))
