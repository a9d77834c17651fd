"""A message in a later version of its guide, by way of its data."""

import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ediwire._json.bounds import message_findings
from ediwire._json.messages import UNTYPED, Loader, load_message
from ediwire.catalog import Catalog, version_order
from ediwire.findings import Finding, ParseError
from ediwire.format_versions import german_day
from ediwire.limits import Limits
from ediwire.message import Message
from ediwire.record import Record

_ALL = sys.maxsize
_UNLIMITED = Limits(findings=_ALL, segments=_ALL, segment_length=_ALL, message_size=_ALL)
_Step = tuple[Any, str | int, str]
"""An object or a list, the field or index in it, and the path that ends there."""


class _LeavingOut(Loader):
    """Warns of a field that the new guide lacks, where `from_dict` would refuse it."""

    def __init__(self, guide: str) -> None:
        super().__init__(_UNLIMITED, strict=False)
        self.guide = guide
        self.warnings: list[Finding] = []

    def unknown(self, cls: type, value: object, path: str) -> None:
        self.warn(f"{self.guide} has no place for it", value, path)

    def warn(self, cause: str, value: object, path: str) -> None:
        text = f"left out, because {cause}: {_as_data(value)!r}"
        self.warnings.append(Finding(severity="warning", code="left-out", text=text, path=path))


def upgrade(catalog: Catalog, message: Message, to: type[Message] | str | None) -> Message:
    """See `FrontDoor.upgrade`. A fault that the message had before stays one in `findings`."""
    cls = _target(catalog, message, to)
    loader = _LeavingOut(f"{cls.message_type} {cls.version}")
    new = load_message(cls, message.to_dict(), loader)
    faults = message.validate()
    before = {(each.code, each.path) for each in faults}
    found = loader.with_checked(message_findings(new, _ALL))
    removed = [f for f in found if f.code == "invalid-code" and (f.code, f.path) not in before]
    if removed and not loader.is_untyped:
        _leave_out_codes(new, removed, loader)
        if _use_cases(new) != _use_cases(message):
            # Without its Prüfidentifikator, or without one of its transactions, it would mislead.
            raise ParseError(removed)
        found = message_findings(new, _ALL)
    excused = {_kind(each) for each in faults if each.code not in UNTYPED}
    if needed := [each for each in found if _kind(each) not in excused]:
        raise ParseError(replace(each, segment=None) for each in needed)
    new.envelope, new.findings = message.envelope, [*found, *loader.warnings]
    return new


def _use_cases(message: Message) -> list[str | None]:
    return [each.use_case for each in message.transactions]


def _kind(finding: Finding) -> tuple[str, str]:
    """Identify a finding in a way that survives the removal of earlier items from its lists."""
    return finding.code, re.sub(r"\[[0-9]+\]", "", finding.path or "")


def _leave_out_codes(message: Message, findings: list[Finding], loader: _LeavingOut) -> None:
    """Takes out each code, with the smallest part around it that the guide can do without."""
    chosen: dict[str, tuple[list[_Step], str]] = {}
    for finding in findings:
        steps = list(_steps(message, finding.path or ""))
        code = str(_value(steps[-1])) if steps else ""
        while steps and not _can_go(steps):
            steps.pop()
        if steps:
            chosen.setdefault(steps[-1][2], (steps, code))
    outermost = [
        (steps, code)
        for steps, code in chosen.values()
        if not any(path in chosen for _, _, path in steps[:-1])
    ]
    for steps, code in outermost:
        loader.warn(f"{loader.guide} has no code {code} there", _value(steps[-1]), steps[-1][2])
    # The findings are in the order of the message, so from the end no index has moved yet.
    for steps, _ in reversed(outermost):
        holder, key, _path = steps[-1]
        if isinstance(key, str):
            setattr(holder, key, None)
        else:
            items = _value(steps[-2])
            _set(steps[-2], items[:key] + items[key + 1 :])


def _steps(value: Any, path: str) -> Iterator[_Step]:
    for match in re.finditer(r"\[([0-9]+)\]|(\w+)", path):
        step = (value, match[2] or int(match[1]), path[: match.end()])
        yield step
        value = _value(step)


def _value(step: _Step) -> Any:
    holder, key, _ = step
    return getattr(holder, key) if isinstance(key, str) else holder[key]


def _set(step: _Step, value: object) -> None:
    holder, key, _ = step
    if isinstance(key, str):
        setattr(holder, key, value)
    else:
        holder[key] = value


def _can_go(steps: list[_Step]) -> bool:
    holder, key, _ = steps[-1]
    if isinstance(key, str):
        return holder.__dataclass_fields__[key].default is None
    owner, name, _ = steps[-2]
    if len(holder) > 1 or isinstance(name, int):
        return len(holder) > 1
    field = owner.__dataclass_fields__[name]
    return field.default == () or field.default_factory is list


def _as_data(value: object) -> object:
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, list | tuple):
        return [_as_data(each) for each in value]
    return str(value) if isinstance(value, str) else value


def _target(catalog: Catalog, message: Message, to: type[Message] | str | None) -> type[Message]:
    if not isinstance(message, Message):
        raise TypeError(f"message: expected a typed message, found {type(message).__name__}")
    kind, own = message.message_type, message.version
    if to is None:
        day = german_day(None, "to")
        listed = catalog.format_version(day).versions.items()
        due = [v for title, v in listed if title.split()[0] == kind and _line(v) == _line(own)]
        if not due:
            raise ValueError(f"{kind} {own} has no successor that is in force on {day}")
        if version_order(due[0]) <= version_order(own):
            return type(message)
        to = due[0]
    cls = catalog.exactly(kind, to) if isinstance(to, str) else to
    if not (isinstance(cls, type) and issubclass(cls, Message) and hasattr(cls, "version")):
        raise TypeError(f"to: expected a version or the message class of one, found {to!r}")
    is_later = version_order(cls.version) >= version_order(own)
    if (cls.message_type, _line(cls.version)) != (kind, _line(own)) or not is_later:
        raise ValueError(
            f"to: expected a successor of {kind} {own}, found {cls.message_type} {cls.version}"
        )
    return cls


def _line(version: str) -> str:
    """Return a version's leading letter. UTILMD's 5.x, G and S give codes different meanings."""
    return version_order(version)[0][0]
