"""A long list of groups as columns of values, with its items sorted into kinds.

Items are of one kind if the same segments and elements are there, with the same codes. A kind
is split when a condition turns out to tell its items apart.
"""

from collections.abc import Hashable, Iterable
from decimal import Decimal
from functools import cache
from itertools import count
from operator import attrgetter, itemgetter
from types import NoneType

from ediwire._codec.values_by_position import Column
from ediwire._german_time import moment_of
from ediwire.ahb._shortcuts.give_up import CannotShortcut
from ediwire.ahb._shortcuts.splitting import written_date
from ediwire.layout import Bundle, Layout, Moment, Part, SegmentLayout, Slot
from ediwire.syntax import plain

Key = tuple[Layout, tuple[int, int]]
"""A segment, and a position in it."""

_ZONE = itemgetter(slice(12, None))


class ListColumns:
    """The items of one long list as columns of values, with the kind of each item.

    Raises `CannotShortcut` if an item itself holds a list of `long` items or more.
    """

    def __init__(self, layout: Layout, items: Column, mark: str, long: int) -> None:
        self.items = items
        self.moment_of = cache(moment_of)
        """Reads each time once, however often the sample is refined."""
        self._texts: dict[Key, list[Column]] = {}
        """The values that are no part of the kind, as they are written."""
        self._mark = mark
        self._long = long
        self._traits: list[Column] = []
        self._dates: dict[tuple[tuple[str, ...], bool], dict[int, tuple[str, str]]] = {}
        self._entry(layout, items)

        self.kinds = [0] * len(items)
        """The number of each item's kind. A number is never reused for another kind."""
        self._members = {0: list(range(len(items)))}
        self._numbers = count(1)
        self._values: dict[tuple[Key, int], set[str]] = {}
        self._extremes: dict[tuple[Key, int], set[str]] = {}
        self._bounded: set[Key] = set()
        if self._traits:
            self.split(0, zip(*self._traits, strict=True))

    def representatives(self) -> list[int]:
        """Return the index of each kind's first item, and that of the list's last item.

        The last one is needed because it comes right before whatever follows the list.
        """
        return sorted({*(members[0] for members in self._members.values()), len(self.kinds) - 1})

    def alike(self, index: int) -> list[int]:
        """Return the indices of all items of the same kind as this one, including its own."""
        return self._members[self.kinds[index]]

    def columns(self, key: Key, index: int) -> list[Column]:
        """The values at a place, in the items of one kind: a column per repeat of the segment."""
        columns, members = self._texts.get(key, []), self.alike(index)
        if len(members) == len(self.kinds):
            return columns
        return [[column[at] for at in members] for column in columns if column[index]]

    def values(self, key: Key, index: int) -> set[str]:
        """The distinct values in `columns`."""
        known = (key, self.kinds[index])
        if known not in self._values:
            self._values[known] = set().union(*self.columns(key, index)) - {"", None}
        return self._values[known]

    def extremes(self, key: Key, index: int) -> set[str]:
        """Return those of `values` on which an upper or lower bound has to be tested."""
        known = (key, self.kinds[index])
        if known not in self._extremes:
            slot = key[0].opening.slot_at[key[1]]
            self._extremes[known] = _extremes(self.values(key, index), slot)
        return self._extremes[known]

    def split(self, index: int, traits: Iterable[Hashable]) -> bool:
        """Splits this item's kind by one trait per item. Returns whether the traits differed."""
        parts: dict[Hashable, list[int]] = {}
        for at, trait in zip(self.alike(index), traits, strict=True):
            parts.setdefault(trait, []).append(at)
        if len(parts) == 1:
            return False
        del self._members[self.kinds[index]]
        for members, number in zip(parts.values(), self._numbers, strict=False):
            self._members[number] = members
            for at in members:
                self.kinds[at] = number
        return True

    def set_apart_extremes(self, key: Key) -> bool:
        """Gives the items with the least and greatest value at a place kinds of their own.

        Returns whether any kind was split.
        """
        if key in self._bounded or key not in self._texts:
            return False
        self._bounded.add(key)
        slot, before = key[0].opening.slot_at[key[1]], len(self._members)
        for members in list(self._members.values()):
            marked = []
            for column in self.columns(key, members[0]):
                ends = _extremes(set(filter(None, column)), slot)
                marked.append([value if value in ends else "" for value in column])
            if marked:
                self.split(members[0], zip(*marked, strict=True))
        return len(self._members) > before

    def _trait(self, column: Column) -> None:
        if column.count(column[0]) < len(column):
            self._traits.append(column)

    def _entry(self, layout: Layout, column: Column) -> None:
        if isinstance(layout, SegmentLayout):
            self._segment(layout, layout.cls, column)
            return
        for child in layout.children:
            if isinstance(child, SegmentLayout) and child.inline:
                self._segment(child, layout.cls, column)
            elif child.attribute is not None:
                self._member(child, _get(column, child.attribute) if layout.cls else column)

    def _member(self, layout: Layout, column: Column) -> None:
        if layout.is_flag:
            self._trait(column)
        elif not layout.listed:
            if self._present(column) or layout.may_be_empty:
                self._entry(layout, column)
        elif any(column):
            lengths = [len(items) if items else 0 for items in column]
            if max(lengths) >= self._long:
                raise CannotShortcut
            self._trait(lengths)
            for at in range(max(lengths)):
                pairs = zip(column, lengths, strict=True)
                self._entry(layout, [items[at] if at < size else None for items, size in pairs])

    def _present(self, column: Column) -> bool:
        there = [value is not None for value in column]
        self._trait(there)
        return any(there)

    def _segment(self, layout: SegmentLayout, cls: type | None, holders: Column) -> None:
        for name, part in layout.fields.items():
            self._part(layout, part, _get(holders, name) if cls else holders)

    def _part(self, layout: SegmentLayout, part: Part, column: Column) -> None:
        if isinstance(part, Slot):
            types = (Decimal, int) if part.type in (Decimal, int) else str
            if not all(issubclass(each, (types, NoneType)) for each in set(map(type, column))):
                raise CannotShortcut
            if part.codes:
                self._trait(column)
            else:
                self._keep(layout, part, self._written(part, column))
        elif isinstance(part, Moment):
            if part.format.type is not str and len(part.format.codes) > 1:
                raise CannotShortcut  # The format is a field of its own.
            dates = self._written_dates(part, column)
            self._trait([code for _, code in dates])
            self._keep(layout, part.value, [text for text, _ in dates])
        elif isinstance(part, Bundle):
            for name, inner in part.fields.items():
                self._part(layout, inner, _get(column, name))
        else:
            for at, inner in enumerate(part.items):
                self._part(layout, inner, [v[at] if v and at < len(v) else None for v in column])

    def _keep(self, layout: SegmentLayout, slot: Slot, texts: Column) -> None:
        if not all(texts):
            self._trait(list(map(bool, texts)))
        self._texts.setdefault((layout, (slot.element, slot.component or 1)), []).append(texts)

    def _written(self, slot: Slot, column: Column) -> Column:
        if slot.type is not Decimal and slot.type is not int:
            return column
        texts = ["" if value is None else plain(value) for value in column]
        return texts if self._mark == "." else [text.replace(".", self._mark) for text in texts]

    def _written_dates(self, moment: Moment, column: Column) -> list[tuple[str, str]]:
        # By identity: the reader makes one object of each time, and equal times may differ in zone.
        codes = moment.format.codes
        known = self._dates.setdefault((codes, moment.utc), {id(None): ("", "")})
        for key, value in dict(zip(map(id, column), column, strict=True)).items():
            if key not in known:
                known[key] = _, code = written_date(value, codes, moment.utc)
                if code != codes[0]:
                    codes = (code, *codes)
        return list(map(known.__getitem__, map(id, column)))


def _extremes(values: set[str], slot: Slot) -> set[str]:
    """The least and the greatest, if the values are numbers or times in UTC; else all."""
    if values and slot.type in (Decimal, int):
        texts = list(values)
        numbers = list(map(Decimal, " ".join(texts).replace(",", ".").split()))
        return {texts[numbers.index(end(numbers))] for end in (min, max)}
    if slot.id == "2380" and set(map(_ZONE, values)) == {"+00"}:
        return {min(values), max(values)}
    return values


def _get(column: Column, name: str) -> Column:
    try:
        return list(map(attrgetter(name), column))
    except AttributeError:
        return [None if holder is None else getattr(holder, name) for holder in column]
