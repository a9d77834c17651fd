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
"""Its elements, each as its components, not yet escaped. The tag comes first."""


def written(segment: Segment) -> str:
    """With the default separators, and without its terminator."""
    return DEFAULT_SYNTAX.join(segment)


def message_text(cls: "type[Message]", body: Sequence[Segment | str], reference: int = 1) -> str:
    """These segments between UNH and UNT. One that many messages share may be `written` before."""
    texts = "".join([f"{each if isinstance(each, str) else written(each)}'" for each in body])
    return f"UNH+{reference}+{_identifier(cls.announces)}'{texts}UNT+{len(body) + 2}+{reference}'"


@cache
def _identifier(announces: tuple[str, ...]) -> str:
    return DEFAULT_SYNTAX.join([announces])
