"""The model of one Anwendungshandbuch, in the handbook's own vocabulary.

It keeps the layout of the handbook's tables, a row for each line and a cell for each use case,
and needs no MIG: `miggen.ahb.binding` finds each row its place in one.
"""

from collections.abc import Iterator

from miggen.ahb.conditions.model import Meaning
from miggen.base.jsonfile import Record
from miggen.base.source import Source

FORMAT = 1


class UseCase(Record, frozen=True, kw_only=True):
    """One column of a table."""

    id: str = ""
    """The Prüfidentifikator. Older handbooks have none, nor have APERAK and CONTRL."""
    name: str
    direction: str = ""
    """Kommunikation von, such as `LF an NB`."""
    printed: str = ""
    """The name as printed, if a broken word in it was mended and there is no Prüfidentifikator."""

    @property
    def key(self) -> str:
        """What a caller names the use case by."""
        return self.id or self.printed or self.name


class Row(Record, frozen=True, kw_only=True):
    """One line of a table, about the last of group, segment, element and code that it names.

    The rows of an element or a code belong to the segment row above them, and do not repeat it.
    """

    page: int | None = None
    group: str = ""
    tag: str = ""
    nr: int | None = None
    """The segment's Nr in the MIG, which only newer handbooks print."""
    qualifier: str = ""
    """In the older table form, what follows the tag: `+++E01` of `CCI+++E01`."""
    element: str = ""
    """The element's or, in the older table form, a composite's id. It may be left to the code."""
    occurrence: int | None = None
    """Counts, from 1, an id that a segment lists repeatedly. The older layout counts in the MIG."""
    code: str = ""
    name: str = ""
    """The heading above a group or segment, or the name of an element without codes."""
    cells: tuple[str, ...]
    """The expression for each use case, such as `Muss [1] ∧ [2]`; empty where there is none."""


class Table(Record, frozen=True, kw_only=True):
    """One Anwendungsübersicht."""

    use_cases: tuple[UseCase, ...]
    outline: bool = False
    """The older table form. It leaves service segments and most elements to the MIG."""
    rows: tuple[Row, ...]


class Condition(Record, frozen=True, kw_only=True):
    """A numbered condition, hint or format rule that the cells cite, such as `[12]`."""

    number: int
    page: int | None = None
    unnumbered: bool = False
    """The handbook words it without a number. Ours is from 401 on, or from 801 on for a hint."""
    meaning: Meaning | None = None
    """What the wording was compiled to; None if the handbook cites it and does not word it."""
    text_hash: str = ""
    """The key of its wording in `condition_sentences.json`. Models before 0.3.0 have none."""
    wording: str = ""
    """Prose."""
    english: str = ""
    """Our sentence for it. It is not stored with the model: `with_sentences` adds it."""


class Definition(Record, frozen=True, kw_only=True):
    """A package (`2P`) with its precondition, or a time condition (`UB1`) with its expansion."""

    name: str
    expression: str = ""
    page: int | None = None


class Part(Record, frozen=True, kw_only=True):
    """What a handbook says about one message type. Numbers are unique within it."""

    message_type: str
    mig_version: str
    tables: tuple[Table, ...]
    conditions: tuple[Condition, ...] = ()
    packages: tuple[Definition, ...] = ()
    time_conditions: tuple[Definition, ...] = ()

    def use_cases(self) -> Iterator[UseCase]:
        for table in self.tables:
            yield from table.use_cases


class Handbook(Record, frozen=True, kw_only=True):
    """One edition of an Anwendungshandbuch, with a part for each message type."""

    format: int
    source: Source
    parts: tuple[Part, ...]

    @property
    def kind(self) -> str:
        return "ahb"
