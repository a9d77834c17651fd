"""A message that another version's class has read, and the UNH that it came with.

A class reads and writes its own identifier only, so the two are exchanged in the text. The
warning `read-as` holds the UNH as received, and is all that marks such a message.
"""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ediwire.findings import Finding
from ediwire.syntax import Syntax

if TYPE_CHECKING:
    from ediwire.message import Message

READ_AS = "read-as"


def warning(cls: "type[Message]", identifier: Sequence[str], reference: str, unh: str) -> Finding:
    text = f"{identifier[0]} {identifier[4]} was read as {cls.version}"
    if identifier[2] != cls.announces[2]:
        text += f", and its UN directory {identifier[2]} as {cls.announces[2]}"
    return Finding(
        severity="warning",
        code=READ_AS,
        text=text,
        reference=reference or None,
        segment=1,
        tag="UNH",
        element=2,
        component=5,
        raw=unh,
    )


def received_identifier(message: "Message") -> list[str] | None:
    """What UNH said, if the message was read as another version."""
    for finding in message.findings:
        if finding.code == READ_AS and (unh := finding.raw):
            # The separators may not be the default ones, and UNH itself shows them.
            pattern = rf"(?s)UNH(.).*\1{re.escape(message.announces[0])}(.)"
            if match := re.match(pattern, unh):
                elements = Syntax(element=match[1], component=match[2]).elements(unh)
                if len(elements) > 2 and len(elements[2]) >= 5:
                    return elements[2][:5]
    return None


def relabelled(text: str, syntax: Syntax, old: Sequence[str], new: Sequence[str]) -> str:
    """The message's text with another identifier in UNH, which is where the first one stands."""
    before, after = (syntax.join([["UNH"], list(each)])[3:] for each in (old, new))
    return text.replace(before, after, 1)
