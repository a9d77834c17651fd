"""How a correction names use cases, a row of their table, or a condition."""

import re
from dataclasses import dataclass

_TYPE = r"(?:(?P<type>[A-Z]{6}) )?"
_KEY = r'\d+|"[^"]+"'
IN_USE_CASES = re.compile(
    rf"{_TYPE}(?:every use case|use case (?P<keys>(?:{_KEY})(?:, ?(?:{_KEY}))*)) (?P<rest>.+)"
)
CONDITION = re.compile(rf"{_TYPE}condition (?P<number>\d{{1,4}})(?P<withdrawn> withdrawn)?")
DEFINITION = re.compile(rf"{_TYPE}(?:package (?P<package>\d+P)|condition (?P<time>UB\d+))")
HEADINGS = ("id", "name", "direction")
"""What may follow the use cases in place of a row."""

_SEGMENT = re.compile(
    r"(?:(?:(?P<group>SG\d+) )?(?P<tag>[A-Z]{3})(?:\+(?P<code>[^\s#]+))?(?:#(?P<count>[1-9]\d*))?"
    r"(?: |$))?(?:Nr (?P<nr>\d{1,9}))?"
)
_ELEMENT = r"(?:DE\d{4}|[CS]\d{3})(?:#[1-9]\d*)?"
_ROW = re.compile(
    r"(?P<segment>.+?)(?: (?P<group>group)| before (?P<next_segment>(?:SG\d|Nr |[A-Z]{3}).*)"
    rf"|(?: (?P<element>{_ELEMENT}))?(?: code (?P<code>\S+))?"
    rf"(?: before (?P<next_element>{_ELEMENT}))?)"
)


class NotApplicable(Exception):
    """Says why a correction does not apply."""


@dataclass(frozen=True, slots=True)
class SegmentName:
    """Names a segment, as in `Nr 17`, `SG4 STS+7` or `CAV#2`. An empty field fits any segment."""

    text: str
    group: str
    tag: str
    code: str
    count: int | None
    nr: int | None


@dataclass(frozen=True, slots=True)
class ElementName:
    """Names an element, as in `DE9013`, or `DE9013#2` where the table lists it a second time."""

    id: str
    occurrence: int


@dataclass(frozen=True, slots=True)
class RowPlace:
    """A segment, or its group, element or code, and what a new row is to stand before."""

    segment: SegmentName
    is_group: bool
    element: ElementName | None
    code: str
    next_segment: SegmentName | None
    next_element: ElementName | None


def keys_in(listed: str) -> list[str]:
    return [key.strip('"') for key in re.findall(_KEY, listed)]


def use_cases_place(message_type: str, keys: list[str], what: str) -> str:
    """Writes the place of a correction in these use cases or, without keys, in every use case."""
    listed = ", ".join(key if key.isdecimal() else f'"{key}"' for key in keys)
    return f"{message_type} {f'use case {listed}' if keys else 'every use case'} {what}".strip()


def parse_row_place(text: str) -> RowPlace:
    found = _ROW.fullmatch(text)
    if not found:
        raise NotApplicable(f"{text!r} names no row")
    return RowPlace(
        segment=_segment(found["segment"]),
        is_group=bool(found["group"]),
        element=_element(found["element"]),
        code=found["code"] or "",
        next_segment=_segment(found["next_segment"]) if found["next_segment"] else None,
        next_element=_element(found["next_element"]),
    )


def expect(found: str, old: str) -> None:
    if found != old:
        raise NotApplicable(f"the handbook has {found!r}")


def _segment(text: str) -> SegmentName:
    found = _SEGMENT.fullmatch(text)
    if not found:
        raise NotApplicable(f"{text!r} names no segment; write it as 'Nr 17' or 'SG4 STS+7'")
    group, tag, code = (found[part] or "" for part in ("group", "tag", "code"))
    count, nr = (int(found[part]) if found[part] else None for part in ("count", "nr"))
    return SegmentName(text, group, tag, code, count, nr)


def _element(text: str | None) -> ElementName | None:
    if not text:
        return None
    id, _, occurrence = text.removeprefix("DE").partition("#")
    return ElementName(id, int(occurrence or 1))
