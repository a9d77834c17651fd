"""What an object holds, as JSON data, so that two releases can be compared."""

import dataclasses
from enum import Enum


def contents(value):
    """The class and every public field of an object, all the way down."""
    if value is None or type(value) in (bool, int, str):
        return value
    if type(value) in (list, tuple):
        return [contents(item) for item in value]
    if type(value) is dict:
        return {key: contents(item) for key, item in value.items()}
    kind = {"class": f"{type(value).__module__}.{type(value).__qualname__}"}
    if isinstance(value, Enum):
        return kind | {"value": value.value}
    if isinstance(value, Exception):
        names = ["findings"]
    elif dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
    elif isinstance(value, tuple):
        names = value._fields
    elif type(value).__module__.startswith("ediwire") and not hasattr(value, "isoformat"):
        names = getattr(value, "__slots__", None) or vars(value)
    else:
        return kind | {"text": str(value)}
    return kind | {name: contents(getattr(value, name)) for name in names if name[0] != "_"}


def lost(stored, found, place="$"):
    """The places at which `found` lacks or alters something of `stored`. New keys are fine."""
    if isinstance(stored, dict) and isinstance(found, dict):
        missing = [f"{place}.{key} is missing" for key in stored if key not in found]
        pairs = [(stored[key], found[key], f"{place}.{key}") for key in stored if key in found]
        return missing + [line for pair in pairs for line in lost(*pair)]
    if isinstance(stored, list) and isinstance(found, list) and len(stored) == len(found):
        pairs = enumerate(zip(stored, found, strict=True))
        return [line for index, pair in pairs for line in lost(*pair, f"{place}[{index}]")]
    return [] if stored == found else [f"{place}: {stored!r} became {found!r}"]
