"""The bases of the generated decision trees and code lists."""

from collections.abc import Mapping
from datetime import date
from types import MappingProxyType
from typing import NamedTuple, SupportsIndex

from ediwire.codes import Code, lenient_code


class AnswerCode(Code):
    """A code with which a decision tree or a flat list of the EBD answers a request.

    It equals its wire text, and so it also equals the same code of another tree. Use `is` or
    `tree` to tell them apart.
    """

    _tree: str
    _clusters: tuple[str, ...]
    _steps: tuple[str, ...]
    _until: date | None

    @property
    def tree(self) -> str:
        """The name of its tree or flat list, such as `E_0624`."""
        return getattr(self, "_tree", type(self).__name__)

    @property
    def cluster(self) -> str:
        """The kind of answer that the code stands for, such as `Ablehnung` (rejection).

        It is empty where BDEW gives none, and for the rare code that has several.
        """
        return self.clusters[0] if len(self.clusters) == 1 else ""

    @property
    def clusters(self) -> tuple[str, ...]:
        """The cluster of each of its meanings. A tree may use one code at several steps."""
        return getattr(self, "_clusters", ())

    @property
    def steps(self) -> tuple[str, ...]:
        """The numbers of the tree's questions that lead to it."""
        return getattr(self, "_steps", ())

    @property
    def until(self) -> date | None:
        """The last day on which it may be used, if BDEW names one."""
        return getattr(self, "_until", None)

    def __reduce_ex__(self, protocol: SupportsIndex | object) -> tuple[object, ...]:
        if type(self) is AnswerCode:
            return unknown_answer_code, (self.tree, self.value)
        return lenient_code, (type(self), self.value)


def unknown_answer_code(tree: str, code: str) -> AnswerCode:
    """Make a code whose `known` is false, for a code or a tree that the package lacks."""
    member = str.__new__(AnswerCode, code)
    vars(member).update(_name_="UNKNOWN", _value_=code, _label="", _known=False, _tree=tree)
    return member


class ListRow(NamedTuple):
    """One row of a code list. A code may have rows in several chapters."""

    chapter: str
    """The number of the chapter that holds the row, such as `4.6.1`."""
    code: str
    """The code, or a pattern for many codes such as `1-b:1.8.e`."""
    label: str
    """What the code means, in the list's words."""
    columns: Mapping[str, str]
    """The cells that are not empty, by their heading."""

    def is_in(self, chapter: str) -> bool:
        """Tell whether the row stands in the chapter with the number `chapter`, or below it."""
        return f"{self.chapter}.".startswith(f"{chapter}.")


class ListedCode(Code):
    """A code of one of BDEW's code lists. Each column of the list is an attribute."""

    _rows: tuple[ListRow, ...]

    @property
    def rows(self) -> tuple[ListRow, ...]:
        """The rows that the list has for this code. An unknown code has none."""
        return getattr(self, "_rows", ())

    @property
    def chapter(self) -> str:
        """The number of the first chapter that lists it."""
        return self.rows[0].chapter if self.rows else ""

    @property
    def columns(self) -> Mapping[str, str]:
        """Its cells by their heading. Where several rows fill a column, the first one counts."""
        cells: dict[str, str] = {}
        for row in self.rows:
            cells |= {key: text for key, text in row.columns.items() if key not in cells}
        return MappingProxyType(cells)
