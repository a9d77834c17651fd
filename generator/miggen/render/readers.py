"""The statements of the generated readers: one function per group."""

from collections import Counter
from dataclasses import dataclass, field
from math import inf

from ediwire.layout import split_format
from miggen.plan.annotations import annotation, item_type, part_type
from miggen.plan.structure import Bundle, Field, Moment, Node, Part, Slot, part_of, slots_of
from miggen.plan.values import format_of
from miggen.plan.variants import recognize
from miggen.render.escaping import literal
from miggen.render.patterns import (
    captured,
    has_few_values,
    is_constant,
    is_told_by_pattern,
    pattern,
    pattern_name,
)
from miggen.render.symbols import codes_name, dates_name, function_name, plain_date

_MANY_VARIANTS = 3
_LONG_LIST = 1000
"""A group that may not come this often is not worth a reader of series."""
_SERIES_EVERY = 16
"""A series is tried after this many single occurrences, so that failed tries cost little."""


@dataclass
class Branch:
    """The statements that read one variant, and the test that it comes next."""

    condition: str
    body: list[str]


@dataclass
class Run:
    """The variants of one counter."""

    keyword: str
    """`if` or `while` for a single optional or repeated entry; `variants`; or `plain`."""
    branches: list[Branch]
    before: list[str] = field(default_factory=list)
    guard: str = "True"
    look: list[str] = field(default_factory=lambda: ["segment = segments[at]"])
    counted: bool = False
    lacking: str = ""
    """True after the run if a required variant has not come."""


@dataclass
class SeriesReader:
    """The function that reads many occurrences of a group at once: see `ediwire.fast.Series`."""

    name: str
    loop: str
    """The head of the loop over the opening segments."""
    body: list[str]
    dates: list[tuple[str, str]]
    """For each date, the head of its loop and the assignment."""


@dataclass
class Reader:
    """The function that reads one group."""

    name: str
    title: str
    returns: str
    start: list[str]
    runs: list[Run]
    result: str
    series: SeriesReader | None


def reader(group: Node) -> Reader:
    if group.cls is not None:
        start, result = [f"it = new({group.cls.name})"], "it"
    elif group.fields:
        start, result = [f"value: {item_type(group)}"], "value"
    else:
        start, result = [], "True"
    runs = [run for run in group.runs() if run[0].source.tag != "UNT"]
    return Reader(
        name=function_name("read", group),
        title=f"{group.source.tag} {group.label}: {group.source.name}",
        returns=item_type(group),
        start=[*start, *_inline(group.children[0], group, "segments[at]")],
        runs=[_run(run, group) for run in runs],
        result=result,
        series=_series(group) if is_series(group) else None,
    )


def is_series(group: Node) -> bool:
    """Tells whether the group makes long lists, and its opening segment and plain dates can be all
    of it.

    The tags and heads alone must tell what each of these segments is.
    """
    if group.parent is None or group.cls is None or not group.listed:
        return False
    if group.source.max < _LONG_LIST or [group] not in group.parent.runs():
        return False
    opening, *rest = group.children
    inner = [node for child in rest for node in child.walk()]
    dates = [node for node in rest if node.segment.tag == "DTM"]
    heads = {date[0] for node in dates if (date := plain_date(node))}
    recognition = recognize(group)
    return (
        0 < len(heads) == len(dates)
        and bool(captured(opening))
        and not recognition.by_pattern
        and len(recognition.prefixes) == 1
        and all(node.segment.tag != opening.segment.tag for node in inner)
        and not any(node.required for node in rest if node not in dates)
    )


def _series(group: Node) -> SeriesReader:
    assert group.cls is not None
    opening, *rest = group.children
    values = _values(opening)
    body = [f"it = new({group.cls.name})"]
    body += [f"{_target(value, group)} = {values[value]}" for value in opening.fields]
    body += [_absent(node, group) for node in rest if node.listed or not node.required]
    dates = []
    for node in rest:
        if node.segment.tag == "DTM" and (date := plain_date(node)):
            name = f"date_{node.segment.nr}"
            column = f"series.dates(items, {literal(date[0])}, {dates_name(date[1])})"
            store = f".append({name})" if node.listed else f" = {name}"
            dates.append((f"it, {name} in {column}", _holder(node, group) + store))
    loop = f"{_unpacked(opening)} in series.values({pattern_name(opening)})"
    return SeriesReader(function_name("series", group), loop, body, dates)


def _absent(node: Node, group: Node) -> str:
    return f"{_holder(node, group)} = {[] if node.listed else False if node.is_flag else None}"


def is_certain(run: list[Node]) -> bool:
    """Tells whether the run is one entry that comes exactly once, and so is read without a look."""
    return len(run) == 1 and run[0].required and not run[0].listed


def needs_pattern(segment: Node) -> bool:
    """Tells whether its reader or writer matches the segment against a pattern."""
    group = segment.parent
    assert group is not None
    if segment.source.tag == "UNT":
        return False
    if _is_literal(segment):
        return is_told_by_pattern(segment)
    if not plain_date(segment) or segment is group.children[0]:
        return True
    return (
        is_certain(next(r for r in group.runs() if segment in r)) or recognize(segment).by_pattern
    )


def _is_literal(segment: Node) -> bool:
    return not pattern(segment).rest


def _target(value: Field, group: Node) -> str:
    return f"it.{value.name}" if group.cls else "value"


def _inline(node: Node, group: Node, segment: str) -> list[str]:
    stores = (f"{_target(value, group)} = {text}" for value, text in _values(node).items())
    return [*_cut(node, segment), *stores, "at += 1"]


def _run(nodes: list[Node], group: Node) -> Run:
    first = nodes[0]
    if is_certain(nodes):
        if first.inline:
            return Run("plain", [Branch("", _inline(first, group, "segments[at]"))])
        return Run("plain", [Branch("", _take(first, group, "segments[at]", recognized=False))])
    run = Run("variants" if len(nodes) > 1 else "while" if first.listed else "if", [])
    # Load profiles are mostly dates: one cut gives both the variant and the value.
    dated = len(nodes) > 1 and all(plain_date(n) and not recognize(n).by_pattern for n in nodes)
    width = None if dated else _head_width(nodes)
    if dated:
        run.look = ['head, _colon, rest = segments[at].partition(":")']
    elif width:
        run.look.append(f"head = segment[:{width}]")
    for node in nodes:
        once = node.required and not node.listed
        run.before.append(f"{_seen(node)} = False" if once else _absent(node, group))
        run.branches.append(_branch(node, nodes, group, dated, width))
    run.lacking = _lacking(nodes, group)
    if first.total is not None:
        run.counted = True
        run.before.append("count = 0")
    run.guard = _guard(nodes)
    return run


def _branch(node: Node, run: list[Node], group: Node, dated: bool, width: int | None) -> Branch:
    """Returns the test that one variant of a run comes next, and the statements that read it.

    The reader has cut a `head` from the segment: all before the date if the run is `dated`, or
    else `width` characters if that is given.
    """
    several = len(run) > 1
    segment = "segment" if several else "segments[at]"
    body = _take(node, group, segment, recognized=True, rest="rest" * dated)
    if node.required and not node.listed:
        body.append(f"{_seen(node)} = True")
    # The count of the whole run keeps a list within a limit that is no lower.
    bounded = several and node.listed and node.source.max >= (run[0].total or inf)
    conditions = _conditions(node, group, segment, (several or node.listed) and not bounded)
    if dated and (date := plain_date(node)):
        conditions[0] = f"head == {literal(date[0].removesuffix(':'))}"
    elif set(map(len, _prefixes(node))) == {width}:
        conditions[0] = _is_head(_prefixes(node))
    return Branch(" and ".join(conditions), body)


def _lacking(run: list[Node], group: Node) -> str:
    """Returns the test that a required variant has not come, or "" if none is required."""
    names = (_holder(node, group) if node.listed else _seen(node) for node in run if node.required)
    return " or ".join(f"not {name}" for name in names)


def _guard(run: list[Node]) -> str:
    """Returns the test under which the reader looks for another variant of the run."""
    guards = []
    if run[0].total is not None:
        guards.append(f"count < {run[0].total}")
    if len({node.segment.tag for node in run}) == 1:
        # One letter is the cheapest way past a run that is not there; the branches check all.
        guards.append(f"segments[at][0] == {literal(run[0].segment.tag[0])}")
    return " and ".join(guards) or "True"


def _holder(node: Node, group: Node) -> str:
    assert node.holder is not None
    return _target(node.holder, group)


def _seen(node: Node) -> str:
    return f"seen_{node.segment.nr}"


def _room(node: Node, group: Node) -> str:
    if node.listed:
        return f"len({_holder(node, group)}) < {node.source.max}"
    if node.required:
        return f"not {_seen(node)}"
    return f"not {_holder(node, group)}" if node.is_flag else f"{_holder(node, group)} is None"


def _prefixes(node: Node) -> tuple[str, ...]:
    date = plain_date(node)
    return (date[0],) if date else recognize(node).prefixes


def _head_width(nodes: list[Node]) -> int | None:
    """Returns the length of prefix that most variants share, if there are enough of them.

    The reader then slices the segment once, and need not call `startswith` for each variant.
    """
    if len(nodes) < _MANY_VARIANTS:
        return None
    lengths = (set(map(len, _prefixes(node))) for node in nodes)
    shared = Counter(min(each) for each in lengths if len(each) == 1).most_common(1)
    return next((width for width, count in shared if count >= _MANY_VARIANTS), None)


def _is_head(prefixes: tuple[str, ...]) -> str:
    listed = ", ".join(map(literal, prefixes))
    return f"head in {{{listed}}}" if prefixes[1:] else f"head == {listed}"


def _conditions(node: Node, group: Node, segment: str, with_room: bool) -> list[str]:
    recognition = recognize(node)
    prefixes = _prefixes(node)
    conditions = [f"{segment}.startswith({literal(prefixes if prefixes[1:] else prefixes[0])})"]
    if with_room:
        conditions.append(_room(node, group))
    if recognition.by_pattern:
        conditions.append(f"{pattern_name(node)}.match({segment})")
    if recognition.lookalikes:
        readers = [function_name("read", node)] + [
            f"({function_name('read', lookalike)} if {_room(lookalike, group)} else None)"
            for lookalike in recognition.lookalikes
        ]
        conditions.append(f"reads_furthest(segments, at, number, {', '.join(readers)})")
    return conditions


def _take(node: Node, group: Node, segment: str, recognized: bool, rest: str = "") -> list[str]:
    """Returns the statements that read one occurrence, store it and move on.

    `rest` is the variable that holds the date, if that is cut out already.
    """
    target = _holder(node, group) if node.holder else "_"
    if node.is_group:
        call = f"{function_name('read', node)}(segments, at, number)"
        if not node.listed:
            return [f"{target}, at = {call}"]
        item = f"item_{node.segment.nr}"
        lines = [f"{item}, at = {call}", f"{target}.append({item})"]
        if is_series(node):
            opening = literal(recognize(node).prefixes[0])
            what = f"{target}, {node.source.max}, {function_name('series', node)}, {opening}"
            lines.append(f"if len({target}) % {_SERIES_EVERY} == 0:")
            lines.append(f"    at = Series.extend({what}, segments, at, number)")
        return lines
    if recognized and (date := plain_date(node)):
        rest = rest or f"{segment}[{len(date[0])}:]"
        lines, value = [], f"{dates_name(date[1])}[{rest}]"
    else:
        values = _values(node)
        lines, value = _cut(node, segment), next(iter(values.values()), "True")
        if node.cls is not None:
            value = f"item_{node.segment.nr}"
            lines.append(f"{value} = new({node.cls.name})")
            lines += [f"{value}.{each.name} = {text}" for each, text in values.items()]
    if node.holder:
        lines.append(f"{target}.append({value})" if node.listed else f"{target} = {value}")
    return [*lines, "at += 1"]


def _call(name: str, values: dict[Field, str]) -> str:
    return f"{name}({', '.join(f'{value.name}={text}' for value, text in values.items())})"


def _names(node: Node) -> dict[Slot, str]:
    """Returns the variable for each value that is cut from a segment."""
    slots = captured(node)
    ids = [slot.source.id for slot in slots]
    return {
        slot: f"de{id}" + (f"_{ids[: index + 1].count(id)}" if ids.count(id) > 1 else "")
        for index, (slot, id) in enumerate(zip(slots, ids, strict=True))
    }


def _unpacked(node: Node) -> str:
    names = _names(node).values()
    return ", ".join(names) + "," * (len(names) == 1)


def _cut(node: Node, segment: str) -> list[str]:
    """Returns the statements that check a segment and cut it into its values."""
    if _is_literal(node):
        return [f"if {segment} != {literal(pattern(node).head)}:", "    raise Mismatch"]
    if not captured(node):
        return [f"{pattern_name(node)}.values({segment})"]
    cut = f"known[{segment}]" if has_few_values(node) else f"values({segment})"
    return [f"{_unpacked(node)} = {pattern_name(node)}.{cut}"]


def _values(node: Node) -> dict[Field, str]:
    """Returns the expression of each field, once the segment is cut."""
    names = _names(node)
    return {
        value: _expression(part_of(value), names, annotation(value).endswith("None"))
        for value in node.fields
    }


def _expression(part: Part, names: dict[Slot, str], optional: bool) -> str:
    if isinstance(part, Slot):
        name = names[part]
        if part.enum is not None:
            closed = f"{codes_name(part.enum)}[{name}]"
            text = closed if part.codes else f"{part.enum.name}(get_text({name}))"
        elif part.kind == "text" and split_format(format_of(part.source))[0] == "n":
            # Digits hold nothing that is masked.
            return f"{name} or None" if optional else name
        else:
            text = {"decimal": "number", "int": "int"}.get(part.kind, "get_text") + f"({name})"
    elif isinstance(part, Moment):
        code = part.format.values[0] if is_constant(part.format) else f"{{{names[part.format]}}}"
        text = f'{dates_name(part)}[f"{{{names[part.value]}}}:{code}"]'
    elif isinstance(part, Bundle):
        values = {
            inner: _expression(part_of(inner), names, _may_lack(inner, part))
            for inner in part.fields
        }
        text = _call(part_type(part), values)
    elif part_type(part.items[0]) == "str":
        return f"get_texts({', '.join(names[slot] for slot in slots_of(part))})"
    else:
        return f"trimmed({', '.join(_expression(item, names, True) for item in part.items)})"
    if not optional:
        return text
    slots = list(slots_of(part))
    telling = [slot for slot in slots if slot.need != "optional"][:1] or slots
    return f"({text} if {' or '.join(names[slot] for slot in telling)} else None)"


def _may_lack(inner: Field, bundle: Bundle) -> bool:
    if bundle.shared:
        return inner is not bundle.fields[0]
    return annotation(inner, within_bundle=True).endswith("None")
