"""A message as JSON-ready data, and back.

docs/how-to/json.md describes the format, which users store.
"""

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import MISSING
from datetime import date
from decimal import Decimal
from functools import cache
from typing import TypeVar

from ediwire._codec.object_to_tree import found, shortened
from ediwire._json.bounds import Size, kept, message_findings
from ediwire._json.dates import date_from_data, date_to_data
from ediwire._json.shapes import (
    Flag,
    Many,
    Object,
    Shape,
    entry_shape,
    module_shape,
    part_shape,
    required_fields,
)
from ediwire.codes import Code, lenient_code
from ediwire.dates import FORMATS, as_read, write_date
from ediwire.findings import Finding, ParseError, SerializeError
from ediwire.layout import GroupLayout, Layout, Moment, Repeat, Slot, slots_of
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.syntax import plain

M = TypeVar("M", bound=Message)

UNTYPED = ("wrong-type", "missing-segment", "missing-element")
"""The findings after which an object would not have its declared types."""

_DATE_OBJECTS = tuple({each.type for each in FORMATS.values()} - {int, str})
_DAY = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")
_SAMPLES = {"102": "2026-11-01", "303": "2026-11-01T10:00:00Z", "304": "2026-11-01T10:00:00Z"}
_LONGEST_KEY = 200
_EMPTY: tuple[object, ...] = (None, "", [], ())
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


def to_dict(message: Message) -> dict[str, object]:
    try:
        data = dump(entry_shape(message.layout()), message)
    except (AttributeError, TypeError, ValueError, ArithmeticError) as error:
        fallback = Finding(code="wrong-type", text=f"a value cannot be stored: {error}")
        raise SerializeError(message.validate() or [fallback]) from None
    assert isinstance(data, dict)
    return {"type": message.message_type, "version": message.version, **data}


def dump(shape: Shape, value: object) -> object:
    if value is None:
        return None
    if isinstance(shape, Slot):
        if shape.type is Decimal and (isinstance(value, Decimal) or type(value) is int):
            return plain(value)
        if shape.type is int and type(value) is int:
            return value
        if shape.type not in (Decimal, int) and isinstance(value, str):
            return str.__str__(value)
    elif isinstance(shape, Moment):
        return _dump_date(shape, value)
    elif isinstance(shape, Object):
        if isinstance(value, shape.cls):
            return _dump_object(shape, value)
    elif isinstance(shape, Flag):
        if isinstance(value, bool):
            return value
    elif isinstance(value, list | tuple):
        if isinstance(shape, Many):
            return [dump(shape.item, item) for item in value]
        return [dump(part_shape(shape.items[0]), item) for item in value]
    raise TypeError(found(value))


def _dump_date(shape: Moment, value: object) -> object:
    # Where the format is a field, the finest of the formats holds every value.
    stated = shape.format.type is not str
    codes = tuple(sorted(shape.format.codes, reverse=True)) if stated else shape.format.codes
    text, code = write_date(value, codes, shape.utc)
    data = date_to_data(text, code)
    return data if stated or len(codes) == 1 else {"format": code, "value": data}


def _dump_object(shape: Object, value: object) -> dict[str, object]:
    result = {}
    for name, inner in shape.fields.items():
        item = getattr(value, name)
        item = item.isoformat() if is_kept_day(value, name) else dump(inner, item)
        if item is not None and item is not False and item != []:
            result[name] = item
    return result


def is_kept_day(holder: object, name: str) -> bool:
    """Whether a field of a use case holds a day whose start the recipient's sector will decide."""
    return type(getattr(holder, name)) is date and name in getattr(holder, "_days", ())


def from_dict(cls: type[M], data: Mapping[str, object], strict: bool, limits: Limits) -> M:
    loader = Loader(limits, strict)
    message = load_message(cls, data, loader)
    findings = loader.with_checked(message_findings(message, limits.findings))
    if findings and (strict or loader.is_untyped):
        raise ParseError(findings)
    message.findings = findings
    return message


def load_message(cls: type[M], data: Mapping[str, object], loader: "Loader") -> M:
    """The message as far as the data fits. It has not been validated."""
    if not isinstance(data, Mapping):
        loader.refuse("a dictionary", data, "")
        raise ParseError(loader.findings)
    if data.get("type", cls.message_type) != cls.message_type:
        loader.refuse(repr(cls.message_type), data["type"], "type")
        raise ParseError(loader.findings)
    if not isinstance(data.get("version", ""), str | None):
        loader.refuse(f"a version such as {cls.version!r}", data["version"], "version")
        raise ParseError(loader.findings)
    loader.moving = data.get("version", cls.version) != cls.version
    fields = {key: value for key, value in data.items() if key not in ("type", "version")}
    message = loader.load(module_shape(cls)._replace(cls=cls), fields, "")
    assert isinstance(message, cls)
    return message


class Loader:
    """Builds objects from data. What does not fit becomes a finding, and its field `None`.

    Once the data has more faults that refuse it than findings are kept, the rest is not loaded.
    """

    def __init__(self, limits: Limits, strict: bool) -> None:
        self._most, self._strict, self._size = limits.findings, strict, Size(limits)
        self._faults = 0
        self.is_untyped = False
        """Whether some field did not get a value of its declared type."""
        self.findings: list[Finding] = []
        self.moving = False
        """Whether the data comes from another version of the guide."""

    def refuse(self, expected: str, data: object, path: str) -> None:
        text = f"expected {expected}, found {found(data)}"
        self._report(Finding(code="wrong-type", text=text, path=path or None))

    def with_checked(self, checked: Iterable[Finding]) -> list[Finding]:
        """Its findings, followed by those of validation that are about other places."""
        refused = {finding.path for finding in self.findings}
        findings = self.findings + [f for f in checked if f.path not in refused]
        self.is_untyped |= self._is_full or any(f.code in UNTYPED for f in findings)
        return kept(findings, self._most, more=self._is_full)

    @property
    def _is_full(self) -> bool:
        return self._faults > self._most

    def _count(self, *, is_untyped: bool) -> None:
        self.is_untyped |= is_untyped
        self._faults += self._strict or is_untyped

    def _report(self, finding: Finding) -> None:
        self._count(is_untyped=finding.code in UNTYPED)
        if len(self.findings) <= self._most:
            self.findings.append(finding)

    def load(self, shape: Shape, data: object, path: str) -> object:
        if isinstance(shape, Repeat) and data is None:
            return None if any(slot.need == "always" for slot, _ in slots_of(shape)) else ()
        if isinstance(shape, Many | Repeat):
            return self._list(shape, data, path)
        if isinstance(data, list) and len(data) <= 1:
            data = data[0] if data else None
        if isinstance(shape, Flag):
            if data is None or isinstance(data, bool):
                return bool(data)
            self.refuse("true or false", data, path)
            return False
        if data is None:
            return None
        if isinstance(shape, Object):
            return self._object(shape, data, path)
        if isinstance(shape, Moment):
            return self._date(shape, data, path)
        return self._simple(shape, data, path)

    def _list(self, shape: Many | Repeat, data: object, path: str) -> object:
        # A single value, stored under a version that allowed no more, is a list of one.
        items = data if isinstance(data, list | tuple) else [] if data is None else [data]
        inner = shape.item if isinstance(shape, Many) else part_shape(shape.items[0])
        add = self._size.add_entries if isinstance(shape, Many) else self._size.add_characters
        add(len(items), path)
        nested = all(isinstance(item, list | tuple) for item in items)
        if isinstance(inner, Repeat) and len(items) > 1 and not nested:
            # They could be the values of one segment as well as one value of each.
            self.refuse("an array of arrays, one for each segment", data, path)
            return []
        values = self._items(inner, items, path, isinstance(shape, Many))
        return values if isinstance(shape, Many) else tuple(values)

    def _items(
        self, shape: Shape, items: Iterable[object], path: str, are_entries: bool
    ) -> list[object]:
        values = []
        for index, item in enumerate(items):
            values.append(self.load(shape, item, f"{path}[{index}]"))
            if item is None and isinstance(shape, Object) and are_entries:
                self._count(is_untyped=True)
            if self._is_full:
                break
        return values

    def _object(self, shape: Object, data: object, path: str) -> object:
        if (
            self.moving
            and isinstance(data, str)
            and (name := _field_for_lone_value(shape, data, path))
        ):
            data = {name: data}
        if not isinstance(data, Mapping):
            self.refuse(f"a dictionary for {shape.cls.__name__}", data, path)
            return None
        if self.moving and isinstance(shape.layout, GroupLayout):
            entries = {child.attribute: child for child in shape.layout.children if not child.cls}
            data = {k: _collapsed(entries[k], v) if k in entries else v for k, v in data.items()}
        self._report_unknown_keys(shape, data, path)
        prefix = f"{path}." if path else ""
        data = {**data, **{k: _as_day(data.get(k)) for k in getattr(shape.cls, "_days", ())}}
        defaults, fresh = _code_defaults(shape.cls), _with_fresh_default(shape.cls)
        # Validation will word what is missing. Here it only counts, so that loading ends early.
        if any(data.get(name) in _EMPTY for name in required_fields(shape.cls)):
            self._count(is_untyped=True)
        return shape.cls(
            **{
                name: self.load(inner, data.get(name, defaults.get(name)), prefix + name)
                for name, inner in shape.fields.items()
                if name not in fresh or data.get(name) is not None
            }
        )

    def _report_unknown_keys(self, shape: Object, data: Mapping[object, object], path: str) -> None:
        for key, value in data.items():
            if key not in shape.fields:
                self.unknown(shape.cls, value, _path_of_key(path, key))
                if self._is_full:
                    break

    def unknown(self, cls: type, value: object, path: str) -> None:
        """Is called for each key that the class lacks."""
        text = f"{cls.__name__} has no such field, found the value {shortened(value)}"
        self._report(Finding(code="unknown-field", text=text, path=path))

    def _simple(self, slot: Slot, data: object, path: str) -> object:
        if isinstance(data, str):
            self._size.add_characters(len(data), path)
        if slot.type is Decimal:
            if type(data) is int or (isinstance(data, str) and _NUMBER.fullmatch(data)):
                return Decimal(data)
            if isinstance(data, Decimal):
                return data
            self.refuse('a number in a string, such as "1.50"', data, path)
        elif slot.type is int:
            if type(data) is int:
                return data
            self.refuse("an integer", data, path)
        elif isinstance(data, str):
            if issubclass(slot.type, Code):
                return lenient_code(slot.type, data)
            # macOS and some web forms spell "ü" as "u" and a combining diaeresis.
            return unicodedata.normalize("NFC", data)
        else:
            self.refuse("a string", data, path)
        return None

    def _date(self, moment: Moment, data: object, path: str) -> object:
        if isinstance(data, _DATE_OBJECTS):
            return data
        codes, value = moment.format.codes, data
        if isinstance(data, Mapping) and data.keys() == {"format", "value"}:
            # A format that this guide lacks is for `validate` to judge, by the value's type.
            codes, value = tuple(code for code in FORMATS if code == data["format"]), data["value"]
        for code in codes:
            with suppress(ValueError):
                result = date_from_data(value, code)
                # `to_dict` gives another offset than UTC only where a file had it.
                return as_read(result) if moment.utc and not self.moving else result
        pictures = " or ".join(FORMATS[code].picture for code in moment.format.codes)
        sample = _SAMPLES.get(moment.format.codes[0])
        such_as = f', such as "{sample}"' if sample else ""
        self.refuse(f"the ISO 8601 form of {pictures}{such_as}", data, path)
        return None


def _path_of_key(path: str, key: object) -> str:
    """A key that is no name is quoted, so that it cannot pass for the path of another value."""
    name = key[:_LONGEST_KEY] if isinstance(key, str) else shortened(key)
    if name.isidentifier():
        return f"{path}.{name}" if path else name
    return f"{path}[{json.dumps(name)}]"


def _as_day(data: object) -> object:
    """Read a plain day, for a field whose constructor turns it into the time at which it starts."""
    with suppress(ValueError):
        if isinstance(data, str) and _DAY.fullmatch(data):
            return date.fromisoformat(data)
    return data


def _collapsed(entry: Layout, data: object) -> object:
    """Reduce `{qualifier, value}` to the value, if this version allows only that qualifier."""
    if isinstance(data, list):
        return [_collapsed(entry, item) for item in data]
    segment = entry.opening
    if isinstance(data, Mapping) and len(segment.fields) == 1 and segment.fixed:
        (name,) = segment.fields
        if data.keys() == {"qualifier", name} and (data["qualifier"],) == segment.fixed[0].codes:
            return data[name]
    return data


def _field_for_lone_value(shape: Object, value: str, path: str) -> str | None:
    """Find the field for a value that was its segment's only one in the other version."""
    own = path.rpartition(".")[2].partition("[")[0]
    if isinstance(shape.fields.get(own), Slot):
        return own
    for name, slot in shape.fields.items():
        if isinstance(slot, Slot) and (not slot.codes or value in slot.codes):
            return name
    return None


@cache
def _code_defaults(cls: type) -> dict[str, Code]:
    fields = getattr(cls, "__dataclass_fields__", {})
    return {name: f.default for name, f in fields.items() if isinstance(f.default, Code)}


@cache
def _with_fresh_default(cls: type) -> frozenset[str]:
    """The fields that the constructor fills in anew, such as a `Vorgang`'s number and date."""
    fields = getattr(cls, "__dataclass_fields__", {})
    return frozenset(name for name, f in fields.items() if f.default_factory not in (MISSING, list))
