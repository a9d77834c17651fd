"""The JSON Schema (2020-12) of what `to_dict` gives."""

from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from decimal import Decimal
from functools import partial
from inspect import cleandoc
from types import NoneType
from typing import Any, TypeAlias, get_args

from ediwire._json.parts import shapes_of
from ediwire._json.shapes import (
    Flag,
    Many,
    Object,
    Shape,
    hints,
    item_hint,
    objects_in,
    part_shape,
    required_fields,
)
from ediwire.codes import Code
from ediwire.dates import FORMATS
from ediwire.layout import Moment, Repeat, Slot
from ediwire.message import AnyVersion, Message
from ediwire.record import Record

Schema: TypeAlias = dict[str, Any]
Define: TypeAlias = Callable[[str, Callable[[], Schema]], Schema]
"""Gives the reference to a named definition, which the function builds if it is new."""

_MONTH = "(0[1-9]|1[0-2])"
_DAY = f"{_MONTH}-(0[1-9]|[12][0-9]|3[01])"
_CLOCK = "([01][0-9]|2[0-3]):[0-5][0-9]"
_MINUTE = f"[0-9]{{4}}-{_DAY}T{_CLOCK}"
_SECONDS = ":([0-5][0-9]|60)"
_ZONE = "(Z|[+-](0[0-9]|1[0-4]):00)"
_DATE_PATTERNS = {
    "102": f"[0-9]{{4}}-{_DAY}",
    "104": f"({_MONTH}0[1-4]){{2}}",
    "106": f"--{_DAY}",
    "203": f"{_MINUTE}:00",
    "204": f"{_MINUTE}{_SECONDS}",
    "303": f"{_MINUTE}:00{_ZONE}",
    "304": f"{_MINUTE}{_SECONDS}{_ZONE}",
    "401": _CLOCK,
    "406": "[+-](0[0-9]|1[0-4]):[0-5][0-9]",
    "501": f"{_CLOCK}/{_CLOCK}",
    "610": f"[0-9]{{4}}-{_MONTH}",
    "719": f"{_MINUTE}:00/{_MINUTE}:00",
    "801": "P[0-9]+Y",
    "802": "P[0-9]+M",
    "803": "P[0-9]+W",
    "804": "P[0-9]+D",
    "805": "PT[0-9]+H",
    "806": "PT[0-9]+M",
    "Z01": "[0-9]{2}[TWM][MQHJTR]",
}
_DATE_FORMATS = {"102": "date", "303": "date-time", "304": "date-time"}
_CHARACTERS = {"n": "[0-9]", "a": r"[ -/:-~\xa0-\xff]", "an": r"[ -~\xa0-\xff]"}


def json_schema(cls: type[Record]) -> Schema:
    definitions: dict[str, Schema] = {}

    def define(name: str, build: Callable[[], Schema]) -> Schema:
        if name not in definitions:
            definitions[name] = build()
        return {"$ref": f"#/$defs/{name}"}

    body = schema_body(cls, define)
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **body}
    return schema | {"$defs": dict(sorted(definitions.items()))} if definitions else schema


def schema_body(cls: type[Record], define: Define) -> Schema:
    """The schema of a generated class, of all versions of a type, or of any message."""
    if cls is Message:
        names = ["type", "version"]
        return {
            "title": "Message",
            "description": "A message of any type and version, which determine its other fields.",
            "type": "object",
            "properties": {name: {"type": "string"} for name in names},
            "required": names,
        }
    if issubclass(cls, AnyVersion):
        builders = {definition_name(each): Builder(each, define) for each in cls._classes()}
        return {"oneOf": [define(name, builder.body) for name, builder in builders.items()]}
    return Builder(cls, define).body()


def definition_name(cls: type) -> str:
    """The class's import path with hyphens, which no identifier has and no tool splits at."""
    return f"{cls.__module__}.{cls.__name__}".replace(".", "-")


class Builder:
    """Builds the schema of one class. Each generated class in it becomes a definition."""

    def __init__(self, cls: type[Record], define: Define) -> None:
        self._cls = cls
        self._define = define
        self._places: dict[type, list[Object]] = {}
        for shape in objects_in(cls._module_shape()):
            self._places.setdefault(shape.cls, []).append(shape)

    def body(self) -> Schema:
        return self._class(shapes_of(self._cls))

    def _class(self, places: list[Object]) -> Schema:
        """A class that stands in places with different limits may fit any of them."""
        cls = places[0].cls
        described = {"title": cls.__name__, "description": cleandoc(cls.__doc__ or "")}
        alone = len(places) == 1
        return described | _any_of(self._object(shape, described=alone) for shape in places)

    def _object(self, shape: Object, described: bool = True) -> Schema:
        cls = shape.cls
        assert is_dataclass(cls)
        properties: dict[str, Schema] = {}
        if issubclass(cls, Message):
            properties["type"] = {"type": "string", "const": cls.message_type}
            properties["version"] = {"type": "string", "const": cls.version}
        required = [*properties, *(name for name in shape.fields if name in required_fields(cls))]
        defaults = {field.name: field.default for field in fields(cls)}
        for name, inner in shape.fields.items():
            schema = self._value(inner, hints(cls)[name], name in required)
            if getattr(cls, "_days", {}).get(name) == "recipient":
                day = {"type": "string", "format": "date", "pattern": f"^{_DATE_PATTERNS['102']}$"}
                schema = {"anyOf": [schema, day]}
            if described and shape.descriptions[name]:
                schema = schema | {"description": shape.descriptions[name]}
            if isinstance(default := defaults[name], Code):
                schema = schema | {"default": default.value}
            properties[name] = schema
        return _closed(properties, required)

    def _value(self, shape: Shape, hint: object, required: bool) -> Schema:
        if isinstance(shape, Object):
            if shape.cls.__module__ == Record.__module__:
                # Each guide has its own limits for the classes that all share.
                return {"title": shape.cls.__name__} | self._object(shape)
            build = partial(self._class, self._places.get(shape.cls, [shape]))
            return self._define(definition_name(shape.cls), build)
        if isinstance(shape, Many | Repeat):
            return self._array(shape, item_hint(hint)) | ({"minItems": 1} if required else {})
        if isinstance(shape, Flag):
            return {"type": "boolean"}
        if isinstance(shape, Moment):
            return _moment(shape)
        if issubclass(shape.type, Code) and shape.codes:
            return self._define(definition_name(shape.type), partial(_codes, shape.type))
        return _simple(shape, required)

    def _array(self, shape: Many | Repeat, hint: object) -> Schema:
        if isinstance(shape, Many):
            nullable, most = NoneType in get_args(hint), shape.most
            required = not nullable and not isinstance(shape.item, Repeat)
            items = [self._value(shape.item, hint, required)]
        else:
            nullable, most = shape.gap is None, len(shape.items)
            items = [self._value(part_shape(item), hint, False) for item in shape.items]
        if nullable:
            items.append({"type": "null"})
        return {"type": "array", "items": _any_of(items), "maxItems": most}


def _closed(properties: dict[str, Schema], required: list[str]) -> Schema:
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return schema | {"required": required} if required else schema


def _any_of(schemas: Iterable[Schema]) -> Schema:
    distinct: list[Schema] = []
    for schema in schemas:
        if schema not in distinct:
            distinct.append(schema)
    return distinct[0] if len(distinct) == 1 else {"anyOf": distinct}


def _codes(codes: type[Code]) -> Schema:
    lines = (f"- `{code.value}` {code.label}".rstrip() for code in codes)
    return {
        "title": codes.__name__,
        "description": "\n".join((cleandoc(codes.__doc__ or ""), "", *lines)),
        "type": "string",
        "enum": [code.value for code in codes],
        "x-enum-varnames": [code.name for code in codes],
        "x-enum-descriptions": [code.label for code in codes],
    }


def _simple(slot: Slot, required: bool) -> Schema:
    if slot.type is int:
        return {"type": "integer", "minimum": 0, "maximum": 10**slot.longest - 1}
    if slot.type is Decimal:
        digits = rf"(?=(\.?[0-9]){{1,{slot.longest}}}$)"
        return {"type": "string", "format": "decimal", "pattern": rf"^-?{digits}[0-9]+(\.[0-9]+)?$"}
    if slot.codes:
        return {"type": "string", "enum": [*slot.codes, *([] if required else [""])]}
    # Empty text is as good as none.
    count = "*" if slot.shortest == 1 else f"{{{slot.longest}}}"
    pattern = _CHARACTERS[slot.characters] + count
    return {
        "type": "string",
        **({"minLength": slot.shortest} if required else {}),
        "maxLength": slot.longest,
        "pattern": f"^{pattern}$" if required or count == "*" else f"^({pattern})?$",
    }


def _moment(moment: Moment) -> Schema:
    codes = moment.format.codes
    if len(codes) == 1 or moment.format.type is not str:
        return _any_of(map(_date, codes))
    return _any_of(
        _closed({"format": {"const": code}, "value": _date(code)}, ["format", "value"])
        for code in codes
    )


def _date(code: str) -> Schema:
    if FORMATS[code].type is int:
        return {"type": "integer", "minimum": 1, "maximum": 9999}
    schema = {"type": "string", "pattern": f"^{_DATE_PATTERNS[code]}$"}
    return schema | {"format": _DATE_FORMATS[code]} if code in _DATE_FORMATS else schema
