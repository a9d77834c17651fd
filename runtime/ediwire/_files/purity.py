"""What the messages of one file must have in common (Allgemeine Festlegungen, 2.10 and 2.20).

The values are looked up in a message's text, which reading and writing both have at hand.
"""

import re
from functools import lru_cache

from ediwire._files.mscons_application import APPLICATIONS
from ediwire.message import Message
from ediwire.syntax import Syntax

SORTED_TYPES = frozenset(("MSCONS", "ORDCHG", "ORDERS", "ORDRSP"))
"""The types that have such rules. UTILMD's, one category a file, follows from its one message."""

# The MSCONS use cases that have a twin in the other sector. All others differ in BGM anyway.
_SECTORS = dict.fromkeys(("13002", "13008", "13009"), "Gas") | dict.fromkeys(
    ("13017", "13018", "13019", "13025"), "Strom"
)
# The Geschäftsdatenanfragen for metered values, and their answers.
_VALUE_REQUESTS = frozenset(("17102", "17103", "19102", "19103"))
_KINDS_OF_VALUES = frozenset(("Z10", "Z11", "Z12", "Z13", "Z35"))

Traits = tuple[str | None, str | None, str | None, str | None]
"""One value for each of `TRAITS`; `None` where the message does not say."""
TRAITS = (
    ("document type (BGM 1001)", "BGM"),
    ("application (0026)", "RFF"),
    ("sector", "RFF"),
    ("kind of requested values (IMD 7081)", "IMD"),
)
"""Each in words, with the segment that tells it."""


def traits_of(message: Message, text: str, syntax: Syntax) -> Traits:
    bgm, rff, imd = _patterns(syntax.terminator, syntax.element, syntax.component)
    document = found[1] if (found := bgm.search(text)) else None
    use_case = found[1] if (found := rff.search(text)) else ""
    if message.message_type == "MSCONS":
        application = APPLICATIONS.get(use_case) or (
            message.envelope.application if message.envelope else None
        )
        return document, application, _SECTORS.get(use_case), None
    if use_case in _VALUE_REQUESTS:
        kinds = sorted(_KINDS_OF_VALUES.intersection(imd.findall(text)))
        return document, None, None, "/".join(kinds) or None
    return document, None, None, None


@lru_cache(maxsize=16)
def _patterns(terminator: str, element: str, component: str) -> tuple[re.Pattern[str], ...]:
    """For the codes in BGM, RFF+Z13 and IMD. Text cannot match: its separators are released."""
    t, e, c = map(re.escape, (terminator, element, component))
    starts = (f"BGM{e}", f"RFF{e}Z13{c}", f"IMD{e}[^{t}{e}]*{e}")
    return tuple(re.compile(f"{t}{start}([^{t}{e}{c}]+)") for start in starts)
