"""Stores models as JSON: the same model gives the same bytes, and a change gives a small diff."""

import json
import re
from pathlib import Path

import msgspec
from msgspec.structs import replace

from miggen.errors import MiggenError
from miggen.mig.model import FORMAT, Composite, Element, Group, Guide, Segment

VERSION = re.compile(r"[A-Z]?\d+(?:\.\d+)+[a-z]?")


class _Header(msgspec.Struct):
    format: int


def model_path(extracted: Path, guide: Guide) -> Path:
    return extracted / guide.message_type.lower() / f"{guide.version}.json"


def model_paths(extracted: Path) -> list[Path]:
    """The MIG models in a folder, without the ledgers and other files beside them."""
    return sorted(path for path in extracted.glob("??????/*.json") if VERSION.fullmatch(path.stem))


def load(path: Path) -> Guide:
    try:
        return loads(path.read_bytes())
    except OSError as error:
        raise MiggenError(f"{path}: cannot be read: {error.strerror}") from error
    except MiggenError as error:
        raise MiggenError(f"{path}: {error}") from error


def loads(text: str | bytes) -> Guide:
    try:
        check_format(text, FORMAT)
        return msgspec.json.decode(text, type=Guide)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise MiggenError(f"not a model of a guide: {error}") from error


def check_format(text: str | bytes, known: int) -> None:
    found = msgspec.json.decode(text, type=_Header).format
    if found != known:
        raise MiggenError(f"the file has format {found}, and this miggen reads format {known}")


def dumps(guide: Guide) -> str:
    return compact_json(guide)


def compact_json(value: object) -> str:
    """JSON with one line per record; the records inside it follow, indented."""
    return _layout(msgspec.to_builtins(value), "") + "\n"


def _layout(value: object, indent: str) -> str:
    inner = indent + " "
    if isinstance(value, list | tuple) and _holds_records(value):
        lines = ",\n".join(inner + _layout(item, inner) for item in value)
        return f"[\n{lines}\n{indent}]"
    if isinstance(value, dict):
        # Plain values first, so that they share the record's line.
        items = sorted(value.items(), key=lambda item: _holds_records(item[1]))
        pairs = (f"{_layout(str(key), '')}: {_layout(item, indent)}" for key, item in items)
        return "{" + ", ".join(pairs) + "}"
    return json.dumps(value, ensure_ascii=False)


def _holds_records(value: object) -> bool:
    return isinstance(value, list | tuple) and any(isinstance(item, dict) for item in value)


def without_prose(guide: Guide) -> Guide:
    """The guide without its remarks and examples, which are the publisher's own text."""
    return replace(
        guide,
        children=tuple(map(_bare_entry, guide.children)),
        envelope=tuple(map(_bare_segment, guide.envelope)),
    )


def _bare_entry(entry: Segment | Group) -> Segment | Group:
    if isinstance(entry, Group):
        return replace(entry, children=tuple(map(_bare_entry, entry.children)))
    return _bare_segment(entry)


def _bare_segment(segment: Segment) -> Segment:
    elements = tuple(
        (
            replace(item, components=tuple(map(_bare_element, item.components)))
            if isinstance(item, Composite)
            else _bare_element(item)
        )
        for item in segment.elements
    )
    return replace(segment, elements=elements, remark="", examples=())


def _bare_element(element: Element) -> Element:
    return replace(element, remark="", codes=tuple(replace(c, remark="") for c in element.codes))
