"""A module's guide as a tree of rows, each with its place in Python."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from miggen.mig.model import Group, Segment
from miggen.plan import Module
from miggen.plan.places import Attribute
from miggen.tools.diff.compare import signature
from miggen.tools.diff.matching import opening, telling_codes, used_elements


class CodeRow(NamedTuple):
    """One code of an element, with its enum member."""

    value: str
    label: str
    member: str


@dataclass(frozen=True)
class Row:
    """One line of the reference: a group, segment, composite or element."""

    kind: str
    tag: str
    name: str
    status: str
    extent: str
    """The most repeats, or an element's format."""
    place: str
    attribute: Attribute | None
    keys: tuple[str, ...]
    """What a search finds it by, as typed."""
    children: tuple["Row", ...] = ()
    codes: tuple[CodeRow, ...] = ()


def rows_of(module: Module) -> list[Row]:
    return [_entry(entry, module) for entry in module.guide.children]


def _entry(entry: Segment | Group, module: Module) -> Row:
    first = opening(entry)
    if isinstance(entry, Group):
        kind, tag, keys = "group", entry.tag, [entry.tag]
        attribute = module.places.group(first.nr)
        children = tuple(_entry(child, module) for child in entry.children)
    else:
        kind, tag = "segment", signature(entry)
        qualifiers = next(iter(telling_codes(entry).values()), ())
        keys = [entry.tag, tag, *(f"{entry.tag}+{code}" for code in qualifiers)]
        attribute = module.places.segment(entry.nr)
        children = tuple(_elements(entry, module))
    place = f"{first.nr}, p. {first.page}" if first.page else str(first.nr)
    extent = f"{entry.max}×"
    unique = tuple(dict.fromkeys(keys))
    return Row(kind, tag, entry.name, entry.status, extent, place, attribute, unique, children)


def _elements(segment: Segment, module: Module) -> Iterator[Row]:
    for (position, component), element in used_elements(segment).items():
        attribute = module.places.element(segment.nr, position, component)
        members = attribute.members if attribute else {}
        yield Row(
            "element",
            element.id,
            element.label or element.name,
            element.status,
            element.format,
            "",
            attribute,
            (element.id, f"DE{element.id}"),
            codes=tuple(
                CodeRow(code.value, code.label, members.get(code.value, ""))
                for code in element.codes
            ),
        )
