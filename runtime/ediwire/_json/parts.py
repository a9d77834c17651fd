"""A part of a message or of a use case as data, and back."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import TypeVar

from ediwire._codec.object_to_tree import value_faults
from ediwire._json.bounds import first_findings
from ediwire._json.messages import Loader, dump, is_kept_day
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
from ediwire.findings import Finding, ParseError, SerializeError
from ediwire.layout import Repeat
from ediwire.limits import DEFAULT_LIMITS, Limits
from ediwire.record import Record

R = TypeVar("R", bound=Record)


def shapes_of(cls: type) -> list[Object]:
    """Describe the class once for each place where it is used, as their limits may differ."""
    return _shapes_of(cls)


@cache
def _shapes_of(cls: type[Record]) -> list[Object]:
    found = [shape for shape in objects_in(cls._module_shape()) if issubclass(cls, shape.cls)]
    if not found:
        raise TypeError(f"expected a class of a generated module, found {cls.__name__}")
    return found


def to_dict(part: Record) -> dict[str, object]:
    shapes = shapes_of(type(part))
    for shape in shapes:
        try:
            data = dump(shape, part)
        except (AttributeError, TypeError, ValueError, ArithmeticError) as error:
            fallback = Finding(code="wrong-type", text=f"a value cannot be stored: {error}")
        else:
            assert isinstance(data, dict)
            return data
    raise SerializeError(_findings(shapes[0], part, DEFAULT_LIMITS.findings) or [fallback])


def from_dict(cls: type[R], data: Mapping[str, object], strict: bool, limits: Limits) -> R:
    """Build a part of a message from data that fits at least one place of its class."""
    attempts: list[list[Finding]] = []
    for shape in shapes_of(cls):
        loader = Loader(limits, strict)
        if not isinstance(data, Mapping):
            loader.refuse("a dictionary", data, "")
            raise ParseError(loader.findings)
        part = loader.load(shape._replace(cls=cls), data, "")
        assert isinstance(part, cls)
        findings = loader.with_checked(_findings(shape, part, limits.findings))
        # A part has no `findings` in which a dropped key could be reported.
        if not (loader.findings or loader.is_untyped or (strict and findings)):
            return part
        attempts.append(findings)
    fewest = min(attempts, key=len)
    raise ParseError(fewest)


def _findings(shape: Object, part: object, most: int) -> list[Finding]:
    if shape.layout is None:
        return list(islice(_check(shape, part, None, ""), most + 1))
    found = first_findings(shape.layout, part, most)
    return [replace(finding, reference=None, segment=None) for finding in found]


def _check(shape: Shape, value: object, hint: object, path: str) -> Iterator[Finding]:
    """What the types, formats and limits demand of a class that is no entry of the MIG."""
    if isinstance(shape, Object):
        if not isinstance(value, shape.cls):
            text = f"expected {shape.cls.__name__}, found {type(value).__name__}"
            yield Finding(code="wrong-type", text=text, path=path)
            return
        for name, inner in shape.fields.items():
            item, at = getattr(value, name), f"{path}.{name}".lstrip(".")
            if name in required_fields(shape.cls) and item in (None, "", [], ()):
                whole = isinstance(inner, Object | Many)
                code = "missing-segment" if whole else "missing-element"
                text = f"expected {shape.descriptions[name] or name}, found nothing"
                yield Finding(code=code, text=text, path=at)
            elif item is not None and not is_kept_day(value, name):
                yield from _check(inner, item, hints(shape.cls)[name], at)
    elif isinstance(shape, Many | Repeat):
        if isinstance(value, list | tuple):
            yield from _check_items(shape, value, item_hint(hint), path)
    elif not isinstance(shape, Flag):
        for fault in value_faults(shape, value):
            yield Finding(code=fault.code, text=fault.text, path=path)


def _check_items(
    shape: Many | Repeat, items: list[object] | tuple[object, ...], hint: object, path: str
) -> Iterator[Finding]:
    if isinstance(shape, Many):
        inner, most, code = shape.item, shape.most, "too-many-segments"
    else:
        inner, most, code = part_shape(shape.items[0]), len(shape.items), "too-many-elements"
    if len(items) > most:
        yield Finding(code=code, text=f"expected at most {most}, found {len(items)}", path=path)
    for index, item in enumerate(items):
        if item is not None:
            yield from _check(inner, item, hint, f"{path}[{index}]")
        elif isinstance(shape, Many) and type(None) not in getattr(hint, "__args__", ()):
            text = "expected a value, found None"
            yield Finding(code="missing-element", text=text, path=f"{path}[{index}]")
