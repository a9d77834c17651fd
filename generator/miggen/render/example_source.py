"""The body of a use case's `example()`: the calls that a user would write for the message."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timezone
from decimal import Decimal

from ediwire._german_time import german_clock
from miggen.examples.outline import Bundled, Outline, Remarked
from miggen.examples.search import Example
from miggen.render.escaping import docstring, literal
from miggen.use_cases.annotations import chain, day_starts, default
from miggen.use_cases.model import Attribute, Entry, UseCaseModule, Value

_WIDTH = 100
_COMMENT = "\0"
"""Stands between a value's source and its comment, until the line is complete."""
_KEYWORDS = {
    "sender": "sender",
    "recipient": "recipient",
    "number": "document_number",
    "created": "created",
}
_REFERENCE = "reference"
"""The field for UNH's reference, which is numbered when the message is written."""
_FOUND = "A small message that passes the sender's check. Its names, IDs and amounts are made up."
_NOT_FOUND = "Raises `NotImplementedError`: miggen found no message that passes the sender's check."


@dataclass(frozen=True)
class _Bracket:
    """A call, list or tuple, which is broken into a line for each item if it is too long."""

    opening: str
    items: "list[tuple[str, _Source]]"
    """Each with what stands before it, such as `name=`."""
    closing: str
    loop: str = ""
    """What makes a list of one item a comprehension."""


_Source = str | _Bracket


def example_source(plan: UseCaseModule, example: Example) -> str:
    """Returns the indented body of a use case's `example()`, including its docstring."""
    if example.outline is None:
        reasons: list[tuple[str, _Source]] = [("", literal(error)) for error in example.errors]
        lines = [
            docstring(_NOT_FOUND, 4),
            *_lines(_Bracket("raise NotImplementedError(", reasons, ")")),
        ]
        return "".join(f"    {line}\n" for line in lines)
    roles = dict(_roles(plan.root, example.outline))
    for leaf in (chain(each)[-1] for each in plan.vorgang.attributes):
        if isinstance(leaf, Value):
            roles.pop(leaf.role, None)
    arguments = [(f"{word}=", _plain(roles[r])) for r, word in _KEYWORDS.items() if r in roles]
    if plan.vorgang is plan.root:
        vorgaenge = [_item(plan.root, example.outline)]
    else:
        vorgaenge = [_item(plan.vorgang, each) for each in _members(plan.vorgang, example.outline)]
        arguments += _arguments(plan.root, example.outline, but=plan.vorgang)
    lines = [docstring(_FOUND, 4)]
    if len(vorgaenge) == 1:
        lines += _lines(vorgaenge[0], "vorgang = ")
        vorgaenge = ["vorgang"]
    call = _Bracket("message(", [*(("", each) for each in vorgaenge), *arguments], ")")
    return "".join(f"    {line}\n" for line in (*lines, *_lines(call, "return ")))


def _members(entry: Entry, group: Outline) -> list[Outline]:
    kind = entry.node.source.tag, entry.node.segment.nr
    return [member for member in group.members if (member.tag, member.nr) == kind]


def _roles(entry: Entry, found: Outline) -> Iterator[tuple[str, object]]:
    """Yields the values that `message()` takes in place of an attribute."""
    for value in entry.values:
        if value.role and value.name in found.values:
            yield value.role, found.values[value.name]
    for child in entry.children:
        for member in _members(child, found)[:1]:
            yield from _roles(child, member)


def _given(entry: Entry, found: Outline) -> Iterator[tuple[Attribute, _Source]]:
    """Yields each attribute that the example sets, with its source, also for inline children."""
    for value in entry.values:
        if value.name in found.values and not value.fixed:
            yield value, _value(value, found.values[value.name])
    for child in entry.children:
        members = _members(child, found)
        if not members:
            continue
        if child.how == "inline":
            yield from _given(child, members[0])
        elif child.listed:
            yield child, _list(child, members)
        elif not child.implied or _arguments(child, members[0]):
            yield child, _item(child, members[0])


def _list(entry: Entry, members: list[Outline]) -> _Source:
    """Returns the source of a list.

    A time series is a loop, since a month has some 3,000 values.
    """
    run = members[0].run
    if run is None:
        return _Bracket("[", [("", _item(entry, each)) for each in members], "]")
    assert entry.cls is not None
    later = f"\n+ timedelta(minutes={run.minutes} * index)"
    given = dict(_given(entry, members[0]))
    arguments = [
        (f"{each.name}=", source + later if isinstance(source, _Time) else source)
        for each in entry.attributes
        if (source := given.get(each)) is not None
    ]
    value = _Bracket(f"{entry.cls.name}(", arguments, ")")
    return _Bracket("[", [("", value)], "]", loop=f"for index in range({run.values})")


def _arguments(entry: Entry, found: Outline, but: Entry | None = None) -> list[tuple[str, _Source]]:
    given = dict(_given(entry, found))
    arguments: list[tuple[str, _Source]] = []
    for attribute in entry.attributes:
        if attribute is but or (attribute.name == _REFERENCE and default(attribute)):
            continue
        if attribute in given:
            arguments.append((f"{attribute.name}=", _as_day(attribute, given[attribute])))
    return arguments


def _item(entry: Entry, found: Outline) -> _Source:
    if entry.cls:
        return _Bracket(f"{entry.cls.name}(", _arguments(entry, found), ")")
    if entry.how == "flag":
        return "True"
    only = entry.attributes[0]
    empty = {"()": "()", "False": "False", "None": "None"}.get(default(only), "[]")
    return dict(_given(entry, found)).get(only, empty)


class _Time(str):
    """The source of a time with a zone, which remembers the time."""

    moment: datetime


def _as_day(attribute: Attribute, source: _Source) -> _Source:
    """Writes a time as a plain date where the attribute takes that for the start of the day."""
    if isinstance(source, _Time):
        clock = german_clock(source.moment)
        if (clock.hour, clock.minute, clock.second) == (day_starts(attribute), 0, 0):
            return _plain(clock.date())
    return source


def _value(plan: Value, value: object) -> _Source:
    if isinstance(value, Bundled):
        items = [(f"{name}=", _plain(each)) for name, each in value.values.items()]
        return _Bracket(f"{plan.local.name if plan.local else value.cls}(", items, ")")
    if type(value) is tuple:
        items = [("", _value(plan, each)) for each in value]
        return _Bracket("(", items, ")")
    return _plain(value)


def _plain(value: object) -> _Source:
    match value:
        case Remarked():
            # A label is text from a document, which must not end the comment.
            remark = "".join(sign if sign.isprintable() else " " for sign in value.remark)
            return f"{literal(value.value)}{_COMMENT}{remark}"
        case datetime():
            fields = value.timetuple()[: 6 if value.second else 5]
            if value.tzinfo is None:
                return f"datetime{fields}"
            moment = value.astimezone(UTC)
            source = _Time(f"datetime({str(moment.timetuple()[: len(fields)])[1:-1]}, tzinfo=UTC)")
            source.moment = moment
            return source
        case date():
            return f"date({value.year}, {value.month}, {value.day})"
        case time():
            return f"time({value.hour}, {value.minute})"
        case timezone():
            return f"timezone(timedelta(minutes={value.utcoffset(None).total_seconds() // 60:.0f}))"
        case Decimal():
            return f"Decimal({literal(str(value))})"
        case tuple():
            name = "" if type(value) is tuple else type(value).__name__
            return _Bracket(f"{name}(", [("", _plain(each)) for each in value], ")")
    return literal(value)


def _flat(source: _Source) -> str:
    if isinstance(source, str):
        return source
    items = ", ".join(before + _flat(item) for before, item in source.items)
    lone = source.opening == "(" and len(source.items) == 1
    end = "," if lone else f" {source.loop}".rstrip()
    return f"{source.opening}{items}{end}{source.closing}"


def _lines(source: _Source, before: str = "", after: str = "", depth: int = 1) -> Iterator[str]:
    line = before + _flat(source) + after
    if isinstance(source, str):
        code, _, remark = source.partition(_COMMENT)
        yield from f"{before}{code}{after}{f'  # {remark}' if remark else ''}".split("\n")
        return
    if 4 * depth + len(line) <= _WIDTH and line.isprintable():
        yield line
        return
    yield before + source.opening
    for name, item in source.items:
        comma = "" if source.loop else ","
        yield from (f"    {each}" for each in _lines(item, name, comma, depth + 1))
    if source.loop:
        yield f"    {source.loop}"
    yield source.closing + after
