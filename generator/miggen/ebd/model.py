"""The model of BDEW's "Entscheidungsbaum-Diagramme und Codelisten" (EBD)."""

from collections.abc import Iterator
from typing import Literal

from miggen.base.jsonfile import Record
from miggen.base.source import Source

FORMAT = 1
PLACEHOLDER = "A**"
"""Stands in a tree for other codes of that tree. No message may carry it."""

NoTable = Literal["", "not needed", "elsewhere", "in the MIG", "empty"]


class Code(Record, frozen=True, kw_only=True):
    """An answer code with one meaning. A code with several meanings has a record for each."""

    code: str
    cluster: str = ""
    """Such as `Zustimmung` or `Ablehnung auf Kopfebene`. Flat lists and some trees give none."""
    label: str = ""
    """BDEW's name for the code, or else our label for BDEW's sentences, if there is one yet."""
    text_hash: str = ""
    """Set if BDEW gives sentences and no name. Our label is stored under this hash of them."""
    steps: tuple[str, ...] = ()
    """The numbers of the tree's steps that give the code with this meaning."""
    until: str = ""
    """The last day of use, as YYYY-MM-DD. It is empty if no day is set."""
    usage: Literal["", "X", "O"] = ""
    """In a flat list: a code with `X` stands alone, and those with `O` can be combined."""
    text: str = ""
    """BDEW's whole note, or the condition in a flat list. It is kept only with `--prose`."""


class Question(Record, frozen=True, kw_only=True):
    """What one step of a tree asks."""

    step: str
    text: str


class Tree(Record, frozen=True, kw_only=True):
    """A decision tree, such as `E_0624`, or a flat list, such as `G_0011`."""

    name: str
    title: str
    process: str = ""
    """The chapter and the diagram that it stands under, such as `GPKE / Lieferbeginn`."""
    role: str = ""
    """The market role that checks, such as `LF`. Flat lists name none."""
    no_table: NoTable = ""
    """Why it has no codes of its own. With `elsewhere`, `see` says where they are."""
    see: tuple[str, ...] = ()
    """The trees that it points to, or the flat lists that stand under its heading."""
    codes: tuple[Code, ...] = ()
    questions: tuple[Question, ...] = ()
    """They are kept only with `--prose`."""


class Ebd(Record, frozen=True, kw_only=True):
    """One edition of the document. No name occurs twice in it."""

    format: int
    kind: str
    source: Source
    lists_from: Source | None = None
    """Set if the flat lists are not this edition's own, but those of an earlier one."""
    trees: tuple[Tree, ...]
    lists: tuple[Tree, ...] = ()

    def all(self) -> Iterator[Tree]:
        """Yields the trees, and then the flat lists."""
        yield from self.trees
        yield from self.lists
