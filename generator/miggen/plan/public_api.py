"""Describes the public API of a module, and finds the changes between two such descriptions."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ediwire.dates import FORMATS
from miggen.plan.annotations import declaration
from miggen.plan.ledger import Api
from miggen.plan.structure import Class, Enum, Field, Moment, Node


class Change(NamedTuple):
    """One difference between two versions of a module's public API."""

    path: str
    """`Class`, `Class.field`, `Enum` or `Enum.MEMBER`."""
    text: str
    breaking: bool
    """A program written against the old API may stop running or type-checking."""


def api_of(enums: Iterable[Enum], classes: Sequence[Class]) -> Api:
    return Api(
        dates={
            f"{cls.name}.{value.name}": kinds
            for cls in sorted(classes, key=lambda cls: cls.name)
            for value in cls.fields
            if (kinds := _date_kinds(value))
        },
        classes={
            cls.name: {value.name: declaration(value, cls.is_bundle) for value in cls.fields}
            for cls in sorted(classes, key=lambda cls: cls.name)
        },
        enums={
            enum.name: {member: code for code, member in enum.members.items()}
            for enum in sorted(enums, key=lambda enum: enum.name)
        },
    )


def _date_kinds(value: Field) -> str:
    """Describes what a date's annotation leaves open, such as its zone or a duration's unit."""
    content = value.content
    if isinstance(content, Node):
        return _date_kinds(content.fields[0]) if content.fields and not content.cls else ""
    formats = (
        [FORMATS[code] for code in content.format.values] if isinstance(content, Moment) else []
    )
    return " or ".join(sorted({each.kind for each in formats if each.kind != each.type.__name__}))


def changes(old: Api, new: Api) -> list[Change]:
    found: list[Change] = []
    for kind, before, after in (
        ("class", old.classes, new.classes),
        ("enum", old.enums, new.enums),
    ):
        compare = _field_changes if kind == "class" else _member_changes
        for name in before | after:
            if name not in after:
                found.append(Change(name, f"{kind} removed", True))
            elif name not in before:
                found.append(Change(name, f"new {kind}", False))
            else:
                found += compare(name, before[name], after[name])
    named = {change.path for change in found if change.breaking}
    for path, kinds in old.dates.items():
        now = new.dates.get(path, kinds)
        if now != kinds and path not in named:
            narrower = not set(kinds.split(" or ")) <= set(now.split(" or "))
            found.append(Change(path, f"{kinds} becomes {now}", narrower))
    return found


def _field_changes(owner: str, before: dict[str, str], after: dict[str, str]) -> Iterator[Change]:
    for name in before | after:
        path = f"{owner}.{name}"
        old_type, _, old_default = before.get(name, "").partition(" = ")
        new_type, _, new_default = after.get(name, "").partition(" = ")
        if name not in after:
            yield Change(path, "field removed", True)
        elif name not in before:
            kind = "field" if new_default else "required field"
            yield Change(path, f"new {kind}: {new_type}", not new_default)
        elif old_type != new_type:
            yield Change(path, f"type {old_type} becomes {new_type}", True)
        elif old_default and not new_default:
            yield Change(path, "becomes a required argument", True)
        elif new_default and not old_default:
            yield Change(path, "may now be left out", False)
        elif old_default != new_default:
            yield Change(path, f"default {old_default} becomes {new_default}", True)


def _member_changes(owner: str, before: dict[str, str], after: dict[str, str]) -> Iterator[Change]:
    for name in before | after:
        path = f"{owner}.{name}"
        if name not in after:
            yield Change(path, f"member removed (code {before[name]})", True)
        elif name not in before:
            yield Change(path, f"new member (code {after[name]})", False)
        elif before[name] != after[name]:
            yield Change(path, f"code {before[name]} becomes {after[name]}", True)
