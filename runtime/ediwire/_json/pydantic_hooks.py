"""Our classes as pydantic types. Only pydantic calls this, so it is installed by then."""

import json
import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

from pydantic_core import (
    CoreSchema,
    InitErrorDetails,
    PydanticCustomError,
    PydanticSerializationUnexpectedValue,
    SchemaSerializer,
    ValidationError,
    core_schema,
)

from ediwire._codec.object_to_tree import shortened
from ediwire._json.schema import Schema, definition_name, schema_body
from ediwire.findings import Finding, ParseError
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.record import Record

_STEP = re.compile(r'\[([0-9]{1,9})\]|\[("(?:[^"\\]|\\.)*")\]|([^.\[]+)')
"""Matches one step of a path, which is an index, a quoted key or a name."""
_LARGEST_INPUT = 1000
"""An error quotes its input only up to about so many characters."""
_DEEPEST_INPUT = 10


def validation_schema(cls: type[Record]) -> CoreSchema:
    def validate(
        value: object, handler: Callable[[object], object], info: core_schema.ValidationInfo
    ) -> Record:
        return _validate(cls, value, handler, info.context)

    # In a union, pydantic puts the function's name in the place of an error.
    validate.__name__ = definition_name(cls)
    return core_schema.with_info_wrap_validator_function(
        validate, core_schema.int_schema(), ref=definition_name(cls), serialization=_output(cls)
    )


def _output(cls: type[Record]) -> core_schema.SerSchema:
    return core_schema.wrap_serializer_function_ser_schema(
        partial(_serialize, cls), schema=core_schema.any_schema(), info_arg=True
    )


@cache
def serializer() -> SchemaSerializer:
    """Return the serializer that serves the objects of all our classes."""
    return SchemaSerializer(core_schema.any_schema(serialization=_output(Record)))


def _validate(
    cls: type[Record], value: Any, as_integer: Callable[[object], object], context: object
) -> Record:
    if isinstance(value, cls):
        return value
    try:
        if cls is Message:
            text = "expected a message object; data needs a class such as Remadv or AnyRemadv"
            raise ParseError([Finding(code="wrong-type", text=text)])
        if issubclass(cls, Message) and _of_another_version(cls, value):
            # Only a conversion tells pydantic that this is a lax match. A union then prefers the
            # data's own version, and strict mode refuses.
            try:
                as_integer("0")
            except ValidationError:
                text = f"expected {cls.version!r}, found {shortened(value['version'])}"
                raise ParseError([Finding(code="wrong-type", text=text, path="version")]) from None
        if isinstance(context, Mapping) and isinstance(context.get("limits"), Limits):
            return cls.from_dict(value, limits=context["limits"])
        return cls.from_dict(value)
    except ParseError as error:
        details = [_details(finding, value) for finding in error.findings]
        raise ValidationError.from_exception_data(cls.__name__, details) from None


def _of_another_version(cls: type[Message], value: object) -> bool:
    own = getattr(cls, "version", None)
    return own is not None and isinstance(value, Mapping) and value.get("version", own) != own


def _details(finding: Finding, value: Any) -> InitErrorDetails:
    path = _encodable(finding.path or "")
    place = tuple(
        int(index) if index else name or _encodable(json.loads(quoted))
        for index, quoted, name in _STEP.findall(path)
    )
    for step in place:
        try:
            value = value[step]
        except (LookupError, TypeError):
            value = None
    context = {"path": path, "text": _encodable(finding.text)}
    error = PydanticCustomError(finding.code, "{text}", context)
    return {"type": error, "loc": place, "input": _reportable(value) if _is_small(value) else None}


def _is_small(value: object) -> bool:
    """Tell whether an error may quote this input. A thousand errors must not repeat a large one."""
    room, waiting = _LARGEST_INPUT, [(value, 0)]
    while waiting:
        item, depth = waiting.pop()
        room -= len(item) if isinstance(item, str | bytes | list | tuple | dict) else 1
        if room < 0 or depth > _DEEPEST_INPUT:
            return False
        if isinstance(item, list | tuple | dict):
            inner = [*item, *item.values()] if isinstance(item, dict) else item
            waiting += [(each, depth + 1) for each in inner]
    return True


def _encodable(text: str) -> str:
    """Make a text fit for UTF-8, which cannot hold the lone surrogates that JSON can spell."""
    return text.encode(errors="backslashreplace").decode()


def _reportable(value: object) -> object:
    """Make an input safe to quote in FastAPI's 422 response, which fails on NaN and bad UTF-8."""

    def other(item: object) -> str:
        return item.decode() if isinstance(item, bytes) else ""

    try:
        json.dumps(
            value, allow_nan=False, ensure_ascii=False, skipkeys=True, default=other
        ).encode()
    except (ValueError, RecursionError):
        return None
    return value


def _serialize(
    cls: type[Record],
    value: object,
    select: Callable[[object], object],
    info: core_schema.SerializationInfo,
) -> object:
    """`select` applies `include` and `exclude`, at the price of a copy."""
    if not isinstance(value, cls):
        raise PydanticSerializationUnexpectedValue(f"expected {cls.__name__}")
    data = value.to_dict()
    return data if info.include is None and info.exclude is None else select(data)


def documented_schema(cls: type[Record], handler: Callable[[CoreSchema], Schema]) -> Schema:
    """The schema of the class. Its definitions go among pydantic's, which OpenAPI shows."""

    def define(name: str, build: Callable[[], Schema]) -> Schema:
        # pydantic registers a definition when it meets one inside another schema.
        metadata = {"pydantic_js_functions": [lambda *_: build()]}
        named = core_schema.any_schema(ref=name, metadata=metadata)
        reference: Schema = handler(core_schema.list_schema(named))["items"]
        return reference

    return schema_body(cls, define)
