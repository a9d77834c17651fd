"""What the messages of one file must have in common (Allgemeine Festlegungen, 2.10 and 2.20).

The values are looked up in a message's text, which reading and writing both have at hand.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from ediwire._codec.traits import traits_of
from ediwire.message import Message
from ediwire.syntax import Syntax

SORTED_TYPES = frozenset(("MSCONS", "ORDCHG", "ORDERS", "ORDRSP"))
"""The types that have such rules. UTILMD's, one category a file, follows from its one message."""

# Keeps memory bounded in a file full of unknown codes.
_MOST_VALUES = 100


class SameKindCheck:
    """Compares each message of one type with those before it in the file."""

    __slots__ = ("_like_last", "_seen", "_syntax")

    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self._seen: dict[str, list[str]] = {}
        """The values seen so far, for each property that the messages must share."""
        self._like_last: tuple[str, str] | None = None
        """The last message's BGM and RFF+Z13, if these decide everything.

        A message that has the same two needs no further check.
        """

    def add(self, message: Message, text: str) -> list[tuple[str, str]]:
        """Return a text and a tag for each new value that differs from earlier messages."""
        if (last := self._like_last) and last[0] in text and last[1] in text:
            return []
        mixed = []
        for name, tag, value in self._traits(message, text):
            seen = self._seen.setdefault(name, [])
            if value and value not in seen and len(seen) < _MOST_VALUES:
                seen.append(value)
                if len(seen) > 1:
                    mixed.append((f"a file carries one {name}, found {seen[0]} and {value}", tag))
        return mixed

    def _traits(self, message: Message, text: str) -> Iterator[tuple[str, str, str | None]]:
        """Yield the name, the segment and the value of each property that messages must share."""
        bgm, rff, imd = _patterns(self._syntax)
        document, identifier = bgm.search(text), rff.search(text)
        traits = traits_of(type(message), identifier[1] if identifier else "")
        self._like_last = (document[0], identifier[0]) if document and identifier else None
        yield "document type (BGM 1001)", "BGM", document[1] if document else None
        if message.message_type == "MSCONS":
            application = traits.application
            if application is None:
                self._like_last = None
                application = message.envelope.application if message.envelope else None
            yield "application (0026)", "RFF", application
            yield "sector", "RFF", traits.sector
        elif traits.kinds_of_values:
            self._like_last = None
            kinds = sorted(set(traits.kinds_of_values).intersection(imd.findall(text)))
            yield "kind of requested values (IMD 7081)", "IMD", "/".join(kinds)


@lru_cache(maxsize=16)
def _patterns(syntax: Syntax) -> tuple[re.Pattern[str], ...]:
    """Compile the patterns for the codes in BGM, RFF+Z13 and IMD.

    They cannot match within free text, because separators are escaped there.
    """
    t, e, c = map(re.escape, (syntax.terminator, syntax.element, syntax.component))
    code = f"([^{t}{e}{c}]+)"
    # The first two take in the separator after the code, so that Z2 is not found in Z28.
    ends = (f"BGM{e}{code}.", f"RFF{e}Z13{c}{code}.", f"IMD{e}[^{t}{e}]*{e}{code}")
    return tuple(re.compile(t + end, re.DOTALL) for end in ends)
