"""Describes a use case's classes for JSON, from the MIG's values and the classes' annotations."""

from copy import copy
from dataclasses import is_dataclass
from functools import cache
from typing import Any, get_args

from ediwire._json.shapes import (
    Flag,
    Many,
    Object,
    Shape,
    describe_entry,
    describe_part,
    hints,
    item_hint,
    object_shape,
    part_shape,
)
from ediwire._use_cases.table import MappingRow, Table
from ediwire.codes import Code
from ediwire.dates import FORMATS
from ediwire.layout import Bundle, Moment, Part, Repeat, SegmentLayout, closed_list


@cache
def table_shape(table: Table[Any, Any]) -> Object:
    """An object that holds every class of the module: `Vorgang`, and those of the header."""
    if table.transaction is None:
        return _object(table.root, table.vorgang)
    rows = (row for row in _rows(table.root) if row.cls)
    return object_shape(
        MappingRow, [(str(n), _occurrence(row, None), "") for n, row in enumerate(rows)]
    )


def _rows(parent: MappingRow) -> list[MappingRow]:
    """Return the outermost rows that have a class of their own."""
    children = parent.children.values()
    return [row for child in children for row in ([child] if child.cls else _rows(child))]


def _object(row: MappingRow, cls: type) -> Object:
    annotations = hints(cls)
    found = [
        (name, _field(name, holder, annotations[name], row), _description(name, holder, row))
        for name, holder in row.fields()
        if name in annotations
    ]
    return object_shape(cls, found)


def _is_own(holder: MappingRow, parent: MappingRow) -> bool:
    """Whether a field is a value of the row's segment, rather than the row as a whole."""
    return holder is parent or holder.how == "inline"


def _description(name: str, holder: MappingRow, parent: MappingRow) -> str:
    layout = holder.layout
    if _is_own(holder, parent) and isinstance(layout, SegmentLayout):
        return f"{layout.tag} {describe_part(layout.fields[name])}"
    return describe_entry(layout)


def _field(name: str, holder: MappingRow, hint: object, parent: MappingRow) -> Shape:
    if _is_own(holder, parent):
        assert isinstance(holder.layout, SegmentLayout)
        return part_shape(_narrowed(holder.layout.fields[name], hint))
    if holder.listed:
        return Many(_occurrence(holder, item_hint(hint)), holder.layout.max)
    return _occurrence(holder, hint)


def _occurrence(row: MappingRow, hint: object) -> Shape:
    if row.cls:
        return _object(row, row.cls)
    only = next(row.fields(), None)
    return Flag() if row.how == "flag" or only is None else _field(*only, hint, row)


def _narrowed(part: Part, hint: object) -> Part:
    """Restrict a value of the MIG to the use case's own codes, formats and classes."""
    if isinstance(part, Repeat):
        return Repeat(tuple(_narrowed(item, item_hint(hint)) for item in part.items))
    types = [each for each in get_args(hint) or (hint,) if isinstance(each, type)]
    if isinstance(part, Bundle):
        cls = next(each for each in types if is_dataclass(each))
        own = hints(cls)
        inner = {
            name: _narrowed(each, own[name]) for name, each in part.fields.items() if name in own
        }
        return Bundle(cls, inner)
    if isinstance(part, Moment):
        formats = copy(part.format)
        kept = tuple(code for code in formats.codes if FORMATS[code].type in types)
        formats.codes = kept or formats.codes
        return part._replace(format=formats)
    slot = copy(part)
    if codes := next((each for each in types if issubclass(each, Code)), None):
        slot.type, slot.codes = codes, closed_list(codes)
    elif issubclass(slot.type, Code):
        slot.type = str
    return slot
