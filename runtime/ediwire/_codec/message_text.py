"""The text of a message that the runtime makes itself, such as a CONTRL or an APERAK.

It is put together as text and read with the package's module for its type, so it depends
on no attribute name and obeys whichever guide that module was built from.
"""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from ediwire.syntax import DEFAULT_SYNTAX

if TYPE_CHECKING:
    from ediwire.message import Message

Segment = list[list[str]]
"""A segment as a list of elements, each a list of unescaped components. The tag is first."""


def written(segment: Segment) -> str:
    """Write a segment with the default separators and without its terminator."""
    return DEFAULT_SYNTAX.join(segment)


def message_text(cls: "type[Message]", body: Sequence[Segment | str], reference: int = 1) -> str:
    """Put UNH and UNT around these segments. Any of them may be given as text from `written`."""
    texts = "".join([f"{each if isinstance(each, str) else written(each)}'" for each in body])
    return f"UNH+{reference}+{_identifier(cls.announces)}'{texts}UNT+{len(body) + 2}+{reference}'"


@cache
def _identifier(announces: tuple[str, ...]) -> str:
    return DEFAULT_SYNTAX.join([announces])
