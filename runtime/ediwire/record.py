"""The base of every generated dataclass, and the two composites that all guides share."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, Self

from ediwire.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from ediwire._json.shapes import Object

_COMPARED: dict[type, Callable[[object], object]] = {}
_LONGEST_LIST = 6
_ENDS = 2
"""Of a longer list, `repr` shows this many items from the start, and the last."""


class Record:
    """The base of the generated classes. It compares by value, and prints only what is set.

    A UTILMD transaction has 100 fields, most of them empty. Both methods are written once here,
    because compiling them for each class would slow every import.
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
        """Return the object as data for `json.dumps`. Fields that are not set are left out."""
        from ediwire._json.parts import to_dict

        return to_dict(self)

    @classmethod
    def from_dict(
        cls, data: Mapping[str, object], *, strict: bool = True, limits: Limits = DEFAULT_LIMITS
    ) -> Self:
        """Build an object from the result of `to_dict`.

        Args:
            data: The data, such as `json.loads` returns.
            strict: Whether every fault raises. If it is false, a value that still allows a
                correctly typed object, such as an unknown code, is accepted.
            limits: The bounds on the size of the input. See `Limits`.

        Raises:
            ParseError: The data does not fit the class. The exception holds all findings.
        """
        from ediwire._json.parts import from_dict

        return from_dict(cls, data, strict, limits)

    @classmethod
    def json_schema(cls) -> dict[str, Any]:
        """Return the JSON Schema (2020-12) of `to_dict`, with the guide's codes and formats."""
        from ediwire._json.schema import json_schema

        return json_schema(cls)

    @classmethod
    def _module_shape(cls) -> "Object":
        """Return the description of an object that holds all classes of this class's module."""
        from ediwire._json.shapes import module_shape

        return module_shape(cls)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: object) -> Any:
        from ediwire._json.pydantic_hooks import validation_schema

        return validation_schema(cls)

    @property
    def __pydantic_serializer__(self) -> Any:
        """Serves pydantic where it goes by the value and not by a schema (`serialize_as_any`)."""
        if "pydantic_core" not in sys.modules:
            raise AttributeError("__pydantic_serializer__")
        from ediwire._json.pydantic_hooks import serializer

        return serializer()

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
    """An addition to the name."""
    weiterer_zusatz: str | None = None
    """A second addition to the name."""
    titel: str | None = None
    """A person's academic title."""

    @classmethod
    def split(cls, text: str, *, length: int = 70) -> Self:
        """Build a company's `Name`, continuing a long one in `vorname_oder_fortsetzung`.

        The two parts give the text again when they are joined with nothing between them.

        Args:
            text: The company's whole name.
            length: The most characters that one part may have.

        Raises:
            ValueError: Two parts are not enough. The market keeps the other fields for additions.
        """
        name, rest = _in_two(text, length)
        return cls(name=name, vorname_oder_fortsetzung=rest)


@dataclass(slots=True, kw_only=True, repr=False, eq=False)
class Strasse(Record):
    """The four street slots of NAD C059, as BDEW's Allgemeine Festlegungen assign them."""

    name: str
    """The street's name, or the word `Postfach`."""
    fortsetzung: str | None = None
    """The rest of a long street name, or the number of the Postfach."""
    hausnummer: str | None = None
    """The house number."""
    ortsteil: str | None = None
    """The district of the town."""

    @classmethod
    def split(
        cls,
        text: str,
        *,
        hausnummer: str | None = None,
        ortsteil: str | None = None,
        length: int = 35,
    ) -> Self:
        """Build a `Strasse`, continuing a long name in `fortsetzung` as `Name.split` does.

        Args:
            text: The street's whole name.
            hausnummer: The house number.
            ortsteil: The district of the town.
            length: The most characters that one part of the name may have.

        Raises:
            ValueError: Two parts are not enough.
        """
        name, rest = _in_two(text, length)
        return cls(name=name, fortsetzung=rest, hausnummer=hausnummer, ortsteil=ortsteil)


def _in_two(text: str, length: int) -> tuple[str, str | None]:
    """Cuts as late as possible, but inside a word, because converters drop spaces at the ends of
    a component (Allgemeine Festlegungen 6.0a, chapter 6.10).
    """
    if not isinstance(text, str):
        raise TypeError(f"expected a str, found {type(text).__name__}")
    text = text.strip()
    if len(text) <= length:
        return text, None
    for cut in range(length, max(len(text) - length, 1) - 1, -1):
        if not (text[cut - 1].isspace() or text[cut].isspace()):
            return text[:cut], text[cut:]
    raise ValueError(
        f"expected a text that can be cut inside a word into two parts of at most {length}"
        f" characters, found {len(text)} characters in {text!r}"
    )
