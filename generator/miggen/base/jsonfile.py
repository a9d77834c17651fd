"""Reads and writes the JSON files in `extracted/`: models, corrections and ledgers.

The same value gives the same bytes, and a small change gives a small diff. Line breaks mean
nothing to the reader.
"""

import codecs
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec import Struct

from miggen.errors import MiggenError


class Record(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """The base of all stored records: defaults are left out, and unknown fields are errors."""


R = TypeVar("R", bound=Record)


class _Header(Struct):
    format: int


def load(path: Path, kind: type[R], format: int | None, called: str) -> R:
    """Reads the record in a file, which must have this `format` unless that is `None`.

    `called` is what error messages call such a file.
    """
    try:
        return loads(path.read_bytes(), kind, format, called)
    except OSError as error:
        raise MiggenError(f"{path}: cannot be read: {error.strerror}") from error
    except MiggenError as error:
        raise MiggenError(f"{path}: {error}") from error


def load_each(
    lookup: Sequence[Path], name: str, kind: type[R], format: int, called: str
) -> list[R]:
    """Loads the file of this name from each folder that has one, the first folder's last.

    `lookup` has the user's folder first, so what ships with miggen comes before the user's own.
    """
    paths = dict.fromkeys((folder / name).resolve() for folder in reversed(lookup))
    return [load(path, kind, format, called) for path in paths if path.exists()]


def loads(content: str | bytes, kind: type[R], format: int | None, called: str) -> R:
    """Reads a record from a file's content, like `load`. A byte order mark is ignored."""
    if isinstance(content, bytes):
        content = content.removeprefix(codecs.BOM_UTF8)
    try:
        found = msgspec.json.decode(content, type=_Header).format
        if format not in (found, None):
            raise MiggenError(f"the file has format {found}, and this miggen reads format {format}")
        return msgspec.json.decode(content, type=kind)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise MiggenError(f"not {called}: {error}") from error


def compact_json(value: object) -> str:
    """Returns JSON with one line for each record in a list and for each entry of a `dict`."""
    return _layout(msgspec.to_builtins(value), value, "") + "\n"


def _layout(data: Any, value: Any, indent: str) -> str:
    """Lays out one value as JSON.

    `data` is the same value as built-in types; `value` is needed as well because in `data` a record
    and a `dict` look alike.
    """
    inner = indent + " "
    if isinstance(value, Struct):
        fields = [(name, item, getattr(value, name, item)) for name, item in data.items()]
        # Lists of records last, so that the other fields share the record's line.
        fields.sort(key=lambda field: _holds_records(field[2]))
        pairs = (f'"{name}": {_layout(item, field, indent)}' for name, item, field in fields)
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, dict) and value:
        lines = (f"{inner}{_plain(key)}: {_layout(data[key], value[key], inner)}" for key in value)
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if _holds_records(value):
        lines = (inner + _layout(a, b, inner) for a, b in zip(data, value, strict=True))
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return _plain(data)


def _holds_records(value: object) -> bool:
    return isinstance(value, list | tuple) and any(isinstance(item, Struct) for item in value)


_plain = json.JSONEncoder(ensure_ascii=False).encode
