"""The base of every generated dataclass, and the two composites that all guides share."""

from collections.abc import Callable
from dataclasses import Field, dataclass, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar

_COMPARED: dict[type, Callable[[object], object]] = {}


class Record:
    """Compares by value, and prints only what is set: a UTILMD transaction has 100 fields.

    Both are written once here because compiling them for each class would slow every import.
    """

    __slots__ = ()

    if TYPE_CHECKING:
        __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        values = _compared(type(self))
        return values(self) == values(other)

    def __repr__(self) -> str:
        names = [field.name for field in fields(self) if field.repr]
        shown = (
            f"{name}={value!r}"
            for name in names
            if (value := getattr(self, name)) is not None
            and not (isinstance(value, list | tuple | bool) and not value)
        )
        return f"{type(self).__name__}({', '.join(shown)})"


def _compared(cls: type[Record]) -> Callable[[object], object]:
    if cls not in _COMPARED:
        _COMPARED[cls] = attrgetter("__class__", *(f.name for f in fields(cls) if f.compare))
    return _COMPARED[cls]


@dataclass(slots=True, kw_only=True, repr=False, eq=False)
class Name(Record):
    """The five name slots of NAD C080, as BDEW's Allgemeine Festlegungen assign them."""

    name: str
    """A person's family name, or the first part of a company's name."""
    vorname_oder_fortsetzung: str | None = None
    """A person's first name, or the rest of a company's name."""
    zusatz: str | None = None
    weiterer_zusatz: str | None = None
    titel: str | None = None
    """A person's academic title."""


@dataclass(slots=True, kw_only=True, repr=False, eq=False)
class Strasse(Record):
    """The four street slots of NAD C059, as BDEW's Allgemeine Festlegungen assign them."""

    name: str
    """The street's name, or the word `Postfach`."""
    fortsetzung: str | None = None
    """The rest of a long street name, or the number of the Postfach."""
    hausnummer: str | None = None
    ortsteil: str | None = None
