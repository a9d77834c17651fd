"""Python that builds a segment or a class of a message module, with made-up values."""

import keyword
import re
from textwrap import fill, indent

from ediwire.dates import FORMATS
from ediwire.periods import Duration
from miggen.examples.made_up import BY_KIND, NUMBERS, by_name
from miggen.plan import Module
from miggen.plan.annotations import annotation, declaration
from miggen.plan.runtime_names import USE_CASE
from miggen.plan.structure import Bundle, Class, Field, Moment, Node, Part, Repeat, Slot
from miggen.plan.values import format_of
from miggen.render.imports import import_lines

_WIDTH = 88
_LONGEST_CALL = 60
"""A longer one gets a line for each argument."""
_TIMES = {
    "date": "date(2027, 1, 1)",
    "time": "time(6, 0)",
    "timezone": "timezone(timedelta(hours=1))",
    "int": "2027",
    "MonthDay": "MonthDay(month=1, day=1)",
    "YearMonth": "YearMonth(year=2027, month=1)",
    "WeekRange": "WeekRange(start_month=1, start_week=1, end_month=1, end_week=2)",
    "TimeRange": "TimeRange(start=time(6, 0), end=time(22, 0))",
    "Period": "Period(start=datetime(2027, 1, 1), end=datetime(2027, 2, 1))",
    "NoticePeriod": 'NoticePeriod(amount=3, unit="M", anchor="Q")',
}
_BY_ELEMENT = {
    **dict.fromkeys(("0004", "0010", "3039"), BY_KIND["mp-id"]),
    "3148": BY_KIND["e-mail"],
    "7140": "1-1:1.8.0",
}
"""For the elements whose value in a use case's example depends on the rest of the message."""
_UNITS = dict(zip(range(801, 807), "years months weeks days hours minutes".split(), strict=True))


def segment_snippet(node: Node, module: Module, package: str) -> str:
    """The argument that holds the segment, with all its values. Empty for pure syntax."""
    if node.holder is None and not node.fields:
        return ""
    target = node
    while target.parent and (target.holder is None or target.parent.cls is None):
        target = target.parent
    if target.parent is None or target.parent.cls is None or target.holder is None:
        return _program(f"message = {_item(target, node)}", module, package)
    statement = f"{target.holder.name} = {_field(target.holder, node)}"
    return _program(f"# An argument of {target.parent.cls.name}\n{statement}", module, package)


def class_snippet(cls: Class, module: Module, package: str) -> str:
    """A call with the required arguments."""
    return _program(_call(cls.name, cls.fields, None, cls.is_bundle), module, package)


def imports_for(code: str) -> list[str]:
    """The lines that import what the code uses of the standard library and the runtime."""
    return import_lines(USE_CASE, names_in(code))


def names_in(code: str) -> set[str]:
    """Without strings, comments, keyword arguments and attributes."""
    bare = re.sub(r'"(\\.|[^"\\])*"|#.*|\w+ ?=|\.\w+', "", code)
    return {word for word in re.findall(r"\w+", bare) if not keyword.iskeyword(word)}


def import_line(module: str, names: set[str]) -> str:
    start, listed = f"from {module} import ", ", ".join(sorted(names))
    if len(start + listed) <= _WIDTH:
        return start + listed
    return f"{start}(\n{indent(fill(listed, _WIDTH - 4, break_long_words=False), '    ')},\n)"


def _program(code: str, module: Module, package: str) -> str:
    lines = imports_for(code)
    if own := names_in(code) & {module.root, *(t.name for t in (*module.classes, *module.enums))}:
        lines.append(import_line(f"{package}.{module.module}", own))
    return "\n".join([*lines, "", code]).lstrip()


def _enclosed(opening: str, items: list[str], closing: str) -> str:
    line = ", ".join(items)
    if len(line) <= _LONGEST_CALL and "\n" not in line:
        return f"{opening}{line}{closing}"
    return f"{opening}\n" + "".join(f"{indent(item, '    ')},\n" for item in items) + closing


def _call(name: str, fields: list[Field], focus: Node | None, in_bundle: bool = False) -> str:
    """With the required arguments, and those that lead to the `focus` or belong to it."""
    shown = [f for f in fields if " = " not in declaration(f, in_bundle) or _holds(f.node, focus)]
    return _enclosed(f"{name}(", [f"{f.name}={_field(f, focus)}" for f in shown], ")")


def _holds(node: Node, focus: Node | None) -> bool:
    return focus is not None and (node is focus or _holds(node, focus.parent))


def _field(value: Field, focus: Node | None) -> str:
    content = value.content
    if not isinstance(content, Node):
        return _part(content, value.node, focus if value.node is focus else None)
    item = _item(content, focus)
    return _enclosed("[", [item], "]") if annotation(value).startswith("list[") else item


def _item(node: Node, focus: Node | None) -> str:
    if node.cls:
        return _call(node.cls.name, node.fields, focus)
    return _field(node.fields[0], focus) if node.fields else "True"


def _part(part: Part, node: Node, focus: Node | None) -> str:
    if isinstance(part, Repeat):
        return f"({_part(part.items[0], node, focus)},)"
    if isinstance(part, Bundle):
        return _call(part.cls.name if part.cls else part.shared, part.fields, focus, True)
    return _time(part) if isinstance(part, Moment) else _value(part, node)


def _time(part: Moment) -> str:
    code = part.format.values[0]
    kind = FORMATS[code].type
    if kind is Duration:
        return f'Duration(amount=1, unit="{_UNITS[int(code)]}")'
    zone = ", tzinfo=UTC" if part.utc or code in ("303", "304") else ""
    return _TIMES.get(kind.__name__, f"datetime(2027, 1, 1{zone})")


def _value(slot: Slot, node: Node) -> str:
    if slot.enum:
        return f"{slot.enum.name}.{next(iter(slot.enum.members.values()))}"
    if slot.kind in ("decimal", "int"):
        return 'Decimal("1")' if slot.kind == "decimal" else "1"
    return f'"{_text(slot, node)}"'


def _text(slot: Slot, node: Node) -> str:
    """The first made-up value that has the element's format. An ID has its right check digit."""
    element = slot.source
    letters, dots, digits = re.findall(r"([an]+)(\.*)(\d+)", format_of(element))[0]
    length = int(digits)
    liked = [*by_name(element.id, element.label), *by_name(element.id, node.segment.name)]
    liked += [_BY_ELEMENT.get(element.id, ""), NUMBERS.get(length, "") if not dots else ""]
    sign = {"n": r"\d", "a": r"\D"}.get(letters, ".")
    pattern = f"{sign}{{{1 if dots else length},{length}}}"
    if dots:
        liked.append("1" if letters == "n" else "Text"[:length])
    plain = ("1" if letters == "n" else "X") * length
    return next((each for each in liked if re.fullmatch(pattern, each)), plain)
