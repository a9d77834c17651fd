"""The base of every generated dataclass, and the two composites that all guides share."""

from dataclasses import Field, dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar


class Record:
    """Prints only what is set: a UTILMD transaction has hundreds of fields and uses a dozen."""

    __slots__ = ()

    if TYPE_CHECKING:
        __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    def __repr__(self) -> str:
        names = [field.name for field in fields(self) if field.repr]
        shown = (
            f"{name}={value!r}"
            for name in names
            if (value := getattr(self, name)) is not None
            and not (isinstance(value, list | tuple | bool) and not value)
        )
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(slots=True, kw_only=True, repr=False)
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


@dataclass(slots=True, kw_only=True, repr=False)
class Strasse(Record):
    """The four street slots of NAD C059, as BDEW's Allgemeine Festlegungen assign them."""

    name: str
    """The street's name, or the word `Postfach`."""
    fortsetzung: str | None = None
    """The rest of a long street name, or the number of the Postfach."""
    hausnummer: str | None = None
    ortsteil: str | None = None
