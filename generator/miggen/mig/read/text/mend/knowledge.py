"""What the clean guides say about composites, names, codes and spellings.

It is a file of the generator, so a text guide reads the same whatever else is being built.
`python -m miggen.mend.learn` writes it.
"""

from functools import cache
from pathlib import Path

import msgspec

from miggen.errors import MiggenError

FORMAT = 1
PATH = Path(__file__).with_name("knowledge.json")


class KnownElement(msgspec.Struct, frozen=True, omit_defaults=True):
    """What clean guides say of one element or composite, the most frequent value first."""

    names: tuple[str, ...] = ()
    standard_statuses: tuple[str, ...] = ()
    standard_formats: tuple[str, ...] = ()
    codes: dict[str, tuple[str, ...]] = {}
    """The labels of each code."""


class Knowledge(msgspec.Struct, frozen=True):
    """The content of `knowledge.json`: the reference by which damaged text is mended."""

    format: int = FORMAT
    sources: tuple[str, ...] = ()
    parts: dict[str, tuple[str, ...]] = {}
    """For each segment tag and composite, the runs of IDs that it consists of, as "C506 1154"."""
    elements: dict[str, KnownElement] = {}
    words: dict[str, int] = {}
    """How often each word occurs."""

    def element(self, id: str) -> KnownElement:
        return self.elements.get(id) or KnownElement()

    def runs(self, parent: str) -> list[list[str]]:
        return [run.split() for run in self.parts.get(parent, ())]

    @property
    def tags(self) -> list[str]:
        return [parent for parent in self.parts if parent.isalpha()]


@cache
def shipped_knowledge() -> Knowledge:
    knowledge = msgspec.json.decode(PATH.read_bytes(), type=Knowledge)
    if knowledge.format != FORMAT:
        raise MiggenError(f"{PATH} has format {knowledge.format}; this miggen reads {FORMAT}")
    return knowledge
