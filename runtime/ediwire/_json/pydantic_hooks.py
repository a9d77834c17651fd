"""Our classes as pydantic types. Only pydantic calls this, so it is installed by then."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from pydantic_core import (
    CoreSchema,
    InitErrorDetails,
    PydanticCustomError,
    PydanticSerializationUnexpectedValue,
    ValidationError,
    core_schema,
)

from ediwire._json.schema import Builder, Schema, definition_name
from ediwire.findings import Finding, ParseError
from ediwire.message import AnyVersion, Message
from ediwire.record import Record


def validation_schema(cls: type[Record]) -> CoreSchema:
    output = core_schema.plain_serializer_function_ser_schema(partial(_serialize, cls))

    def validate(value: object, handler: Callable[[object], object]) -> Record:
        return _validate(cls, value, handler)

    # In a union, pydantic puts the function's name in the place of an error.
    validate.__name__ = definition_name(cls)
    return core_schema.no_info_wrap_validator_function(
        validate, core_schema.int_schema(), ref=definition_name(cls), serialization=output
    )


def _validate(cls: type[Record], value: Any, as_integer: Callable[[object], object]) -> Record:
    if isinstance(value, cls):
        return value
    try:
        if issubclass(cls, Message) and _of_another_version(cls, value):
            # Only a conversion tells pydantic that this is a lax match. A union then prefers the
            # data's own version, and strict mode refuses.
            try:
                as_integer("0")
            except ValidationError:
                text = f"expected {cls.version!r}, found {value['version']!r}"
                raise ParseError([Finding(code="wrong-type", text=text, path="version")]) from None
        return cls.from_dict(value)
    except ParseError as error:
        details = [_details(finding, value) for finding in error.findings]
        raise ValidationError.from_exception_data(cls.__name__, details) from None


def _of_another_version(cls: type[Message], value: object) -> bool:
    own = getattr(cls, "version", None)
    return own is not None and isinstance(value, Mapping) and value.get("version", own) != own


def _details(finding: Finding, value: Any) -> InitErrorDetails:
    steps = re.findall(r"\[([0-9]{1,9})\]|([^.\[]+)", finding.path or "")
    place = tuple(int(index) if index else name for index, name in steps)
    for step in place:
        try:
            value = value[step]
        except (LookupError, TypeError):
            value = None
    context = {"path": finding.path or "", "text": finding.text}
    error = PydanticCustomError(finding.code, "{text}", context)
    return {"type": error, "loc": place, "input": value}


def _serialize(cls: type[Record], value: object) -> object:
    if not isinstance(value, cls):
        raise PydanticSerializationUnexpectedValue(f"expected {cls.__name__}")
    return value.to_dict()


def documented_schema(cls: type[Record], handler: Callable[[CoreSchema], Schema]) -> Schema:
    """The schema of the class. Its definitions go among pydantic's, which OpenAPI shows."""

    def define(name: str, build: Callable[[], Schema]) -> Schema:
        # pydantic registers a definition when it meets one inside another schema.
        metadata = {"pydantic_js_functions": [lambda *_: build()]}
        named = core_schema.any_schema(ref=name, metadata=metadata)
        reference: Schema = handler(core_schema.list_schema(named))["items"]
        return reference

    def refer(each: type[Record]) -> Schema:
        return define(definition_name(each), Builder(each, define).body)

    if issubclass(cls, AnyVersion):
        return {"oneOf": [refer(each) for each in cls._classes()]}
    return Builder(cls, define).body()
