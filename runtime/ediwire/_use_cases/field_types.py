"""What the annotations of a use case's classes promise, and how given values are made to fit."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import MISSING, fields, is_dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, partial
from types import NoneType
from typing import NamedTuple, get_args, get_origin

from ediwire._german_time import Hour, german_clock, german_offset
from ediwire.codes import Code, lenient_code

Coercion = Callable[[object], object]


class FieldType(NamedTuple):
    """The type of one field, taken apart."""

    leaf: type | None = None
    """The code list or the class of its innermost values, if they have one."""
    containers: tuple[type, ...] = ()
    """The lists and tuples around those, outermost first."""
    takes_none: bool = False
    """Whether the field, or an item in it, may be `None`."""
    required: bool = False
    """Whether the field must be neither `None` nor empty."""
    has_default: bool = False


@cache
def field_types(cls: type) -> dict[str, FieldType]:
    """Return the type of each field by its name, without the fields that a subclass adds."""
    found = {}
    assert is_dataclass(cls)
    for field in fields(cls):
        types = [each for each in _types_in(field.type) if isinstance(each, type)]
        may_be_empty = field.default in (None, (), False) or field.default_factory is list
        found[field.name] = FieldType(
            leaf=next((t for t in types if issubclass(t, Code) or is_dataclass(t)), None),
            containers=tuple(t for t in types if t in (list, tuple)),
            has_default=may_be_empty,
            takes_none=NoneType in types,
            required=not may_be_empty and NoneType not in get_args(field.type),
        )
    return found


def may_be_left_out(cls: type, name: str) -> bool:
    """Whether the constructor does without this field."""
    assert is_dataclass(cls)
    field = cls.__dataclass_fields__[name]
    return field.default is not MISSING or field.default_factory is not MISSING


def title_of(cls: type) -> str:
    """Name a class with its module, as in `ahb_s2_2.p55001.Vorgang`, since many share a name."""
    module = cls.__module__.split(".")
    return (
        cls.__name__
        if module[0] in ("ediwire", "builtins")
        else ".".join((*module[-2:], cls.__name__))
    )


def _types_in(annotation: object) -> Iterator[object]:
    yield get_origin(annotation) or annotation
    for argument in get_args(annotation):
        yield from _types_in(argument)


def coercions(cls: type, days: Mapping[str, Hour]) -> list[tuple[str, Coercion]]:
    """For each field that takes more than its declared type, the function that converts."""
    found = []
    for name, field in field_types(cls).items():
        coerce: Coercion | None = None
        if isinstance(hour := days.get(name), int):
            coerce = partial(start_of_day, hour)
        elif field.leaf and issubclass(field.leaf, Code):
            coerce = partial(_as_code, field.leaf)
        for container in reversed(field.containers):
            coerce = partial(_as_container, container, coerce)
        if field.containers == (tuple,) and field.leaf is None:
            coerce = _as_texts
        if coerce:
            found.append((name, coerce))
    return found


def start_of_day(hour: int, value: object) -> object:
    """Replace a day, or the days in a list, by the time at which it starts in Germany."""
    if isinstance(value, list):
        return [start_of_day(hour, item) for item in value]
    if not isinstance(value, date) or isinstance(value, datetime):
        return value
    clock = datetime(value.year, value.month, value.day, hour, tzinfo=UTC)
    try:
        return clock - timedelta(hours=german_offset(clock - timedelta(hours=1)))
    except OverflowError:
        return value


def is_day_start(hour: int, value: object) -> bool:
    """Whether it is a time with a zone at which a day starts in Germany."""
    if not isinstance(value, datetime) or value.tzinfo is None:
        return False
    try:
        return german_clock(value).time() == time(hour)
    except (OverflowError, ValueError):
        return False


def _as_code(codes: type[Code], value: object) -> object:
    if type(value) is codes or not isinstance(value, str):
        return value
    return lenient_code(codes, str.__str__(value))


def _as_texts(value: object) -> object:
    return (value,) if isinstance(value, str) else _as_container(tuple, None, value)


def _as_container(container: type, coerce: Coercion | None, value: object) -> object:
    """Convert a sequence and its items. A list that needs no change is not copied.

    Anything that is no sequence is returned as it is, for the check to report.
    """
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return value
    if coerce is None:
        return value if type(value) is container else container(value)
    return container(map(coerce, value))
