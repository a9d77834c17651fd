"""The model of the Anwendungsübersicht der Prüfidentifikatoren."""

from typing import Literal

from miggen.base.jsonfile import Record
from miggen.base.source import Source

FORMAT = 1

Evidence = Literal["stated", "inferred", "correction"]


class Reference(Record, frozen=True, kw_only=True):
    """The values by which a message finds its transaction or object. BDEW calls them a Tupel."""

    key: str
    """Such as `ZG-T1`. Those for transactions begin with `ZG`, and those for objects with `ZO`."""
    places: tuple[str, ...]
    """Where the values stand in the message that refers, such as `SG6 RFF+TN DE1154`."""
    message_type: str = ""


class Step(Record, frozen=True, kw_only=True):
    """One row: a use case in one step of a process. Cells that say `--` are empty here."""

    number: str = ""
    """BDEW's running number."""
    use_case: str = ""
    """The Prüfidentifikator. A step that is no EDIFACT message has none."""
    name: str = ""
    process: str = ""
    """The document that describes the process, such as `GPKE Teil 2`."""
    chapter: str = ""
    diagram: str = ""
    step: str = ""
    sender: str = ""
    recipient: str = ""
    sectors: tuple[str, ...] = ()
    reacts_to: tuple[str, ...] = ()
    """The Prüfidentifikatoren in the column "Reaktion auf"."""
    to_transaction: tuple[str, ...] = ()
    """The keys of the references to a transaction. Of several, the message's content picks one."""
    to_object: tuple[str, ...] = ()
    trees: tuple[str, ...] = ()
    """The decision trees and code lists, in the editions that name them."""


class Pair(Record, frozen=True, kw_only=True):
    """A request and one of its answers, each as a Prüfidentifikator."""

    request: str
    answer: str
    evidence: Evidence
    """Whether the document states the pair, a rule infers it, or a correction adds it."""
    reference: str = ""
    """The key of the reference by which the answer finds the request, if it has one.

    Where the handbook has the reference at a place that no tuple names, it is that place.
    """


class Overview(Record, frozen=True, kw_only=True):
    """One edition of the Anwendungsübersicht."""

    format: int
    kind: str
    source: Source
    steps: tuple[Step, ...]
    references: tuple[Reference, ...]
    pairs: tuple[Pair, ...]
