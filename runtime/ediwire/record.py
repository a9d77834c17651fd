"""The base of every generated dataclass, and the two composites that all guides share."""

from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, Self

if TYPE_CHECKING:
    from ediwire._json.shapes import Object

_COMPARED: dict[type, Callable[[object], object]] = {}
_LONGEST_LIST = 6
_ENDS = 2
"""Of a longer list, `repr` shows this many items from the start, and the last."""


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
            f"{name}={_shown(value)}"
            for name in names
            if (value := getattr(self, name)) is not None
            and not (isinstance(value, list | tuple | bool) and not value)
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def to_dict(self) -> dict[str, Any]:
        """The object as data for `json.dumps`. Fields that are not set are left out."""
        from ediwire._json.parts import to_dict

        return to_dict(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, object], *, strict: bool = True) -> Self:
        """The way back from `to_dict`. Raises `ParseError` with all that does not fit.

        With `strict=False`, values that leave the types true pass, such as an unknown code.
        """
        from ediwire._json.parts import from_dict

        return from_dict(cls, data, strict)

    @classmethod
    def json_schema(cls) -> dict[str, Any]:
        """The JSON Schema (2020-12) of `to_dict`, with the guide's codes, formats and limits."""
        from ediwire._json.schema import json_schema

        return json_schema(cls)

    @classmethod
    def _module_shape(cls) -> "Object":
        """A shape in which all classes of this one's module stand."""
        from ediwire._json.shapes import module_shape

        return module_shape(cls)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: object) -> Any:
        from ediwire._json.pydantic_hooks import validation_schema

        return validation_schema(cls)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: object, handler: Any) -> dict[str, Any]:
        from ediwire._json.pydantic_hooks import documented_schema

        return documented_schema(cls, handler)


def _shown(value: object) -> str:
    if not isinstance(value, list) or len(value) <= _LONGEST_LIST:
        return repr(value)
    first = ", ".join(map(repr, value[:_ENDS]))
    return f"[{first}, <{len(value) - _ENDS - 1} more of {len(value)}>, {value[-1]!r}]"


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
