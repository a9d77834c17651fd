"""Takes a transaction's object apart into its form and its free values, without building a tree.

The form says which groups, segments and values are there, and with which codes. The free values
are all the others, such as IDs and times, as they would be written.
"""

from collections.abc import Callable, Hashable
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import compress
from operator import attrgetter, ne
from typing import Any

from ediwire.dates import write_date
from ediwire.layout import Bundle, GroupLayout, Layout, Moment, Part, SegmentLayout, Slot
from ediwire.syntax import plain

Marks = list[Hashable]
"""A form in the order of writing: the layout of each group and segment, and the slot of each
value. A slot with codes is followed by its code, and a group ends with `None`."""
Splitter = Callable[[Any, Marks, list[str]], None]
"""Appends to the form and to the free values. Raises one of `IRREGULAR`."""

IRREGULAR = (ArithmeticError, AttributeError, TypeError, ValueError)
"""The object holds something that cannot be written, or a long list."""

_ALWAYS = object()


@lru_cache(maxsize=64)
def splitter(group: GroupLayout, mark: str, long: int) -> Splitter:
    """For objects of this group whose lists are shorter than `long`."""
    return _group(group, mark, long)


def _group(group: GroupLayout, mark: str, long: int) -> Splitter:
    cls, children = group.cls, group.children
    members = [_member(group, child, mark, long) for child in children]
    # Most members are absent, and one comparison of all attributes passes them over.
    attributes = attrgetter(*(child.attribute or "__class__" for child in children), "__class__")
    absent = [_when_absent(child) for child in children]

    def split(holder: Any, marks: Marks, values: list[str]) -> None:
        marks.append(group)
        if cls is None:
            for member in members:
                member(holder, marks, values)
        elif isinstance(holder, cls):
            for member in compress(members, map(ne, attributes(holder), absent)):
                member(holder, marks, values)
        else:
            raise TypeError
        marks.append(None)

    return split


def _when_absent(child: Layout) -> object:
    if child.attribute is None or child.may_be_empty:
        return _ALWAYS
    return [] if child.listed else False if child.is_flag else None


def _member(group: GroupLayout, child: Layout, mark: str, long: int) -> Splitter:
    """Takes the object of the group."""
    if isinstance(child, GroupLayout):
        entry = _group(child, mark, long)
    elif child.inline:
        return _segment(child, group.cls, mark)
    else:
        entry = _segment(child, child.cls, mark)
    if child.attribute is None:
        return lambda _, marks, values: entry(True, marks, values)
    name = child.attribute if group.cls else None
    listed, is_flag, may_be_empty = child.listed, child.is_flag, child.may_be_empty

    def split(holder: Any, marks: Marks, values: list[str]) -> None:
        value = getattr(holder, name) if name else holder
        if listed:
            if type(value) not in (list, tuple) or len(value) >= long:
                raise TypeError
            for item in value:
                entry(item, marks, values)
        elif value is True if is_flag else value is not None or may_be_empty:
            entry(value, marks, values)

    return split


def _segment(segment: SegmentLayout, cls: type | None, mark: str) -> Splitter:
    fields = segment.fields
    parts = [(name, _part(part, mark)) for name, part in fields.items()]
    formats = {part: name for name, part in fields.items() if isinstance(part, Slot)}
    dated = [
        (name, formats[part.format], {code: _moment(part, (code,)) for code in part.format.codes})
        for name, part in fields.items()
        if isinstance(part, Moment) and part.format in formats
    ]
    parts = [each for each in parts if all(each[0] != name for name, _, _ in dated)]

    def split_value(value: Any, marks: Marks, values: list[str]) -> None:
        marks.append(segment)
        if value is not None:
            for _, part in parts:
                part(value, marks, values)

    def split_fields(holder: Any, marks: Marks, values: list[str]) -> None:
        if cls is None or not isinstance(holder, cls):
            raise TypeError
        marks.append(segment)
        for name, part in parts:
            if (value := getattr(holder, name)) is not None:
                part(value, marks, values)
        for name, stated, by_format in dated:
            if (value := getattr(holder, name)) is not None:
                by_format.get(getattr(holder, stated), _refuse)(value, marks, values)

    return split_fields if cls or dated else split_value


def _refuse(value: Any, marks: Marks, values: list[str]) -> None:
    raise ValueError


def _part(part: Part, mark: str) -> Splitter:
    """Takes a value that is not `None`."""
    if isinstance(part, Slot):
        return _slot(part, mark)
    if isinstance(part, Moment):
        return _moment(part, part.format.codes) if part.format.type is str else _refuse
    if isinstance(part, Bundle):
        cls, fields = part.cls, [(name, _part(each, mark)) for name, each in part.fields.items()]

        def split_bundle(bundle: Any, marks: Marks, values: list[str]) -> None:
            if not isinstance(bundle, cls):
                raise TypeError
            for name, inner in fields:
                if (value := getattr(bundle, name)) is not None:
                    inner(value, marks, values)

        return split_bundle
    places = [_part(each, mark) for each in part.items]

    def split_repeat(items: Any, marks: Marks, values: list[str]) -> None:
        if type(items) not in (list, tuple) or len(items) > len(places):
            raise TypeError
        for inner, value in zip(places, items, strict=False):
            if value is not None:
                inner(value, marks, values)

    return split_repeat


def _slot(slot: Slot, mark: str) -> Splitter:
    kind = slot.type

    def split_code(value: Any, marks: Marks, values: list[str]) -> None:
        if type(value) is not kind and type(value) is not str:
            raise TypeError
        marks += slot, str.__str__(value)

    def split_text(value: Any, marks: Marks, values: list[str]) -> None:
        if text := str.__str__(value):
            marks.append(slot)
            values.append(text)

    def split_number(value: Any, marks: Marks, values: list[str]) -> None:
        if type(value) not in (kind, int):
            raise TypeError
        text = plain(value)
        text = text.zfill(slot.shortest + text.count("-") + text.count(".")).replace(".", mark)
        marks.append(slot)
        (marks if slot.codes else values).append(text)

    return split_number if kind in (Decimal, int) else split_code if slot.codes else split_text


_remembered = lru_cache(maxsize=4096)(write_date)


def written_date(value: object, codes: tuple[str, ...], utc: bool) -> tuple[str, str]:
    """As `write_date`. Equal times may differ in their offset, so only UTC is remembered."""
    if type(value) is datetime and value.tzinfo is UTC:
        return _remembered(value, codes, utc)
    return write_date(value, codes, utc)


def _moment(moment: Moment, codes: tuple[str, ...]) -> Splitter:
    slot, format, utc = moment

    def split(value: Any, marks: Marks, values: list[str]) -> None:
        text, code = written_date(value, codes, utc)
        marks += format, code, slot
        (marks if slot.codes else values).append(text)

    return split
