"""Takes a transaction's object apart into its skeleton and its free values, without a tree.

The skeleton says which groups, segments and values are there, and with which codes. The free values
are all the others, such as IDs and times, as they would be written.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial
from itertools import compress
from operator import attrgetter, is_not
from typing import Any

from ediwire.ahb._shortcuts.cache import cache
from ediwire.dates import write_date
from ediwire.layout import Bundle, GroupLayout, Layout, Moment, Part, SegmentLayout, Slot
from ediwire.syntax import plain

Marks = list[Hashable]
"""A skeleton: a mark for each thing that is there, and the codes. Equal marks give equal trees."""
Splitter = Callable[[Any, Marks, list[str]], None]
"""Appends to the skeleton and to the free values.

Raises one of `IRREGULAR`, also for a long list.
"""

_WIDE = 16
"""A class with more members than this has few of them set, so it is split in another way.

Its members that are set are found in one step, and their splitters are made on demand.
"""


@dataclass(frozen=True, slots=True, eq=False)
class Free:
    """The mark of a free value."""

    segment: SegmentLayout
    slot: Slot


class _Lazy(dict[str, Splitter]):
    """The splitter of each attribute, made when it is first needed."""

    def __init__(self, makers: dict[str, Callable[[], Splitter]]) -> None:
        self._makers = makers

    def __missing__(self, name: str) -> Splitter:
        return self.setdefault(name, self._makers[name]())


def splitter(group: GroupLayout, mark: str, long: int) -> Splitter:
    """Make the splitter for objects of this group whose lists are shorter than `long`."""
    return _Splitters(mark, long).item(group)


class _Splitters:
    """Makes the splitters for one decimal mark. Each takes a value that is not `None`."""

    def __init__(self, mark: str, long: int) -> None:
        self._mark = mark
        self._long = long

    def item(self, entry: Layout) -> Splitter:
        """Make the splitter for one occurrence of a group or segment."""
        members = entry.children if isinstance(entry, GroupLayout) else ()
        inline = [each for each in members if isinstance(each, SegmentLayout) and each.inline]
        segments = [entry] if isinstance(entry, SegmentLayout) else inline
        named = {each.attribute: each for each in members if each.attribute is not None}
        makers = {name: partial(self._member, each) for name, each in named.items()}
        dated: list[Splitter] = []
        for segment in segments:
            for name, part in segment.fields.items():
                if isinstance(part, Moment) and part.format.type is not str:
                    dated.append(_dated(segment, name, part))
                else:
                    makers[name] = partial(self._part, segment, part)
        if entry.cls is not None:
            counted = [name for name, each in named.items() if each.listed or each.is_flag]
            return _object(entry.cls, dict(makers), counted, dated)
        if dated or len(makers) > 1:
            return _refuse
        return next(iter(makers.values()))() if makers else _flag()

    def _member(self, entry: Layout) -> Splitter:
        if entry.is_flag:
            return _flag()
        item, long, start = self.item(entry), self._long, object()

        def split_list(items: Any, marks: Marks, values: list[str]) -> None:
            if (type(items) is not list and type(items) is not tuple) or len(items) >= long:
                raise TypeError
            marks.append(start)
            for each in items:
                item(each, marks, values)

        return split_list if entry.listed else item

    def _part(self, segment: SegmentLayout, part: Part) -> Splitter:
        if isinstance(part, Slot):
            return _slot(segment, part, self._mark)
        if isinstance(part, Moment):
            return _moment(segment, part, part.format.codes) if part.format.type is str else _refuse
        if isinstance(part, Bundle):
            fields = part.fields.items()
            return _object(
                part.cls, {n: partial(self._part, segment, p) for n, p in fields}, [], []
            )
        places, start = [self._part(segment, each) for each in part.items], object()

        def split_repeat(items: Any, marks: Marks, values: list[str]) -> None:
            if type(items) not in (list, tuple) or len(items) > len(places):
                raise TypeError
            marks.append(start)
            for inner, value in zip(places, items, strict=False):
                if value is not None:
                    inner(value, marks, values)

        return split_repeat


def _object(
    cls: type, makers: dict[str, Callable[[], Splitter]], counted: list[str], whole: list[Splitter]
) -> Splitter:
    """`counted` names the lists and flags. The splitters in `whole` take the object itself."""
    singles, start = [name for name in makers if name not in counted], object()
    if len(makers) > _WIDE:
        parts, nothing = _Lazy(makers), (None,) * len(singles)
        # With the padding, each of them gives a tuple.
        get_singles = attrgetter(*singles, "__class__", "__class__")
        get_counted = attrgetter(*counted, "__class__", "__class__")

        def split_wide(holder: Any, marks: Marks, values: list[str]) -> None:
            if not isinstance(holder, cls):
                raise TypeError
            marks.append(start)
            for name in compress(singles, map(is_not, get_singles(holder), nothing)):
                parts[name](getattr(holder, name), marks, values)
            for name in compress(counted, get_counted(holder)):
                parts[name](getattr(holder, name), marks, values)
            for part in whole:
                part(holder, marks, values)

        return split_wide
    fields = [(name, make(), name not in counted) for name, make in makers.items()]

    def split(holder: Any, marks: Marks, values: list[str]) -> None:
        if not isinstance(holder, cls):
            raise TypeError
        marks.append(start)
        for name, part, single in fields:
            value = getattr(holder, name)
            if value is not None and (single or value):
                part(value, marks, values)
        for part in whole:
            part(holder, marks, values)

    return split


def _refuse(value: Any, marks: Marks, values: list[str]) -> None:
    raise ValueError


def _flag() -> Splitter:
    there = object()

    def split(value: Any, marks: Marks, values: list[str]) -> None:
        marks += there, value is True

    return split


def _slot(segment: SegmentLayout, slot: Slot, mark: str) -> Splitter:
    kind, free, coded = slot.type, Free(segment, slot), object()

    def split_code(value: Any, marks: Marks, values: list[str]) -> None:
        if type(value) is not kind and type(value) is not str:
            raise TypeError
        marks += coded, value

    def split_text(value: Any, marks: Marks, values: list[str]) -> None:
        if text := value if type(value) is str else str.__str__(value):
            marks.append(free)
            values.append(text)
        else:
            marks.append(coded)

    def split_number(value: Any, marks: Marks, values: list[str]) -> None:
        if type(value) not in (kind, int):
            raise TypeError
        text = plain(value)
        if slot.shortest > 1:
            text = text.zfill(slot.shortest + text.count("-") + text.count("."))
        marks.append(coded if slot.codes else free)
        (marks if slot.codes else values).append(text.replace(".", mark))

    return split_number if kind in (Decimal, int) else split_code if slot.codes else split_text


_remembered = cache.remembering(4096)(write_date)


def written_date(value: object, codes: tuple[str, ...], utc: bool) -> tuple[str, str]:
    """Call `write_date`, caching only times in UTC, since equal times may differ in offset."""
    if type(value) is datetime and value.tzinfo is UTC:
        return _remembered(value, codes, utc)
    return write_date(value, codes, utc)


def _moment(segment: SegmentLayout, moment: Moment, codes: tuple[str, ...]) -> Splitter:
    slot, _, utc = moment
    own = object() if slot.codes else Free(segment, slot)

    def split(value: Any, marks: Marks, values: list[str]) -> None:
        text, code = written_date(value, codes, utc)
        marks += own, code
        (marks if slot.codes else values).append(text)

    return split


def _dated(segment: SegmentLayout, name: str, moment: Moment) -> Splitter:
    """Make the splitter for an object that has a time and its format in two fields."""
    stated = next((key for key, part in segment.fields.items() if part is moment.format), "")
    by_format = {code: _moment(segment, moment, (code,)) for code in moment.format.codes}

    def split(holder: Any, marks: Marks, values: list[str]) -> None:
        if (value := getattr(holder, name)) is not None:
            by_format.get(getattr(holder, stated), _refuse)(value, marks, values)

    return split
