"""Helpers for the generated readers and writers, which are the fast way to convert a message.

They work on masked text. Masking replaces each escaped `+`, `:` and `'` by a control character,
which no valid message holds, so the remaining ones always separate. A segment can then be cut with
`str.split` and checked by one pattern.

These helpers never explain a fault. On any doubt they raise `Mismatch`, and the slower code in
`_codec` takes over.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, time
from decimal import Decimal
from functools import cache, lru_cache
from itertools import repeat
from typing import TypeVar, cast

from ediwire.codes import C
from ediwire.dates import FORMATS, as_read, write_date
from ediwire.syntax import Syntax, first_bad_character, plain

T = TypeVar("T")
V = TypeVar("V")
Number = Callable[[str], Decimal]
Reader = Callable[[list[str], int, Number], tuple[object, int]]

new = object.__new__
"""Readers fill an object's slots themselves: a call with keywords costs several times as much."""

_MASKS = {"+": "\x01", ":": "\x02", "'": "\x03"}
_RELEASED = {"??": "?", "?:": "\x02", "?'": "\x03", "?\x01": "?+"}
"""The last is `??+`, whose plus separates and was masked by mistake."""
_DATES_KEPT = 40_000
"""This many converted dates are remembered, which is more than a year has quarter hours."""
_FREQUENT = 300
"""By this many segments, sharing an expression has cost as much as compiling one."""
_SEGMENTS_KEPT = 256
"""This many split segments are remembered, which is more than a guide has use cases."""
_SHORTEST_SERIES, _LONGEST_SERIES = 8, 256
"""Fewer occurrences are read as quickly one by one, and more would not fit the CPU's cache."""


class Mismatch(Exception):
    """The fast path gives up on this input, and leaves it to the slow one to say why."""


MISMATCHES = (Mismatch, ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


def mask(text: str, syntax: Syntax) -> list[str]:
    """Split a message into masked segments, and add an empty one at the end."""
    if first_bad_character(text):
        raise Mismatch
    if _odd(syntax):
        text = _to_standard(text, syntax)
    # Every time zone has a released plus, so those go in one pass. The others are rare.
    text = text.replace("?+", "\x01")
    if "?" in text:
        text = "".join(_without_releases(text))
    return text.split("'")


def _without_releases(text: str) -> Iterator[str]:
    start = 0
    while (at := text.find("?", start)) >= 0:
        released = _RELEASED.get(text[at : at + 2])
        if released is None:
            raise Mismatch
        yield text[start:at]
        yield released
        start = at + 2
    yield text[start:]


def _to_standard(text: str, syntax: Syntax) -> str:
    standard = Syntax()
    if not text.endswith(syntax.terminator) or syntax.needless_release(text):
        raise Mismatch
    return "".join(standard.join(syntax.elements(raw)) + "'" for raw in syntax.segments(text))


def tidy(segment: str) -> str:
    """Remove needless separators from a masked segment, as the patterns expect."""
    if ":+" in segment:
        segment = "+".join([element.rstrip(":") for element in segment.split("+")])
    return segment.rstrip(":+")


def unmask(segments: list[str], syntax: Syntax) -> str:
    """Join masked segments into the text of a message."""
    text = "'".join(segments) + "'"
    if _odd(syntax):
        text = text.translate(_unmasking(syntax))
    else:
        text = text.replace("?", "??")
        for character, masked in _MASKS.items():
            text = text.replace(masked, "?" + character)
    if first_bad_character(text):
        raise Mismatch
    return text


def _odd(syntax: Syntax) -> bool:
    return syntax.element + syntax.component + syntax.terminator + syntax.release != "+:'?"


@lru_cache(maxsize=16)
def _unmasking(syntax: Syntax) -> dict[int, str]:
    own = (syntax.element, syntax.component, syntax.terminator, syntax.release)
    table = {character: syntax.escape(character) for character in own}
    table |= {masked: syntax.escape(character) for character, masked in _MASKS.items()}
    table |= dict(zip(_MASKS, own, strict=False))
    return str.maketrans(table)


class Pattern:
    """What one segment variant must look like: a literal head, then a regular expression.

    Compiling costs as much as reading a hundred segments. So it waits until it is needed, and
    variants that differ only in their heads share the result, until one has proved to be frequent.
    """

    __slots__ = ("_head", "_source", "_uses", "known", "match")

    def __init__(self, source: str, head: str = "") -> None:
        self._head, self._source, self._uses = head, source, 0
        self.match: Callable[[str], re.Match[str] | None] = self._match_shared
        self.known = _Known(self.values)
        """`values` by segment, for a variant that holds nothing but codes and small numbers."""

    def _match_shared(self, segment: str) -> re.Match[str] | None:
        head = self._head
        self._uses += 1
        if self._uses > _FREQUENT:
            self.match = _compiled(re.escape(head) + self._source)
        return _compiled(self._source)(segment, len(head)) if segment.startswith(head) else None

    def values(self, segment: str) -> tuple[str, ...]:
        match = self.match(segment)
        if match is None:
            raise Mismatch
        return match.groups("")

    def checked(self, segment: str) -> str:
        """Check a segment that is being written, and return it without trailing separators."""
        segment = tidy(segment) if ":+" in segment else segment.rstrip(":+")
        if self.match(segment) is None:
            raise Mismatch
        return segment


@cache
def _compiled(source: str) -> Callable[..., re.Match[str] | None]:
    return re.compile(source).fullmatch


class _Known(dict[str, tuple[str, ...]]):
    """Remembers the values of a bounded number of segments, so that each is split only once."""

    __slots__ = ("_cut",)

    def __init__(self, cut: Callable[[str], tuple[str, ...]]) -> None:
        self._cut = cut

    def __missing__(self, segment: str) -> tuple[str, ...]:
        if len(self) >= _SEGMENTS_KEPT:
            self.clear()
        self[segment] = values = self._cut(segment)
        return values


class Dates(dict[str, T]):
    """Converts between `value:format` and values, each distinct one once. Its memory is bounded."""

    __slots__ = ("_clocks", "_codes", "_texts", "_utc")

    def __init__(self, *codes: str, utc: bool = False) -> None:
        self._codes = codes
        self._utc = utc
        self._clocks: dict[str, time] = {}
        """The times of day by their text. A load profile has only 96 different ones."""
        self._texts: dict[object, str] = {}

    def __missing__(self, key: str) -> T:
        if len(self) >= _DATES_KEPT:
            self.clear()
        value: object
        day, clock = key[:8], self._clocks.get(key[8:])
        if clock is not None and day.isdigit():
            value = datetime.combine(date.fromisoformat(day), clock)
        else:
            text, _, code = key.partition(":")
            # A plus that is not masked separates elements, though it may look like an offset.
            if code not in self._codes or "+" in text:
                raise Mismatch
            value = FORMATS[code].read(text.replace("\x01", "+"))
            if self._utc:
                value = as_read(value)
            if type(value) is datetime:
                self._clocks[key[8:]] = value.timetz()
        self[key] = result = cast(T, value)
        return result

    def clear(self) -> None:
        super().clear()
        self._clocks.clear()
        self._texts.clear()

    def put(self, value: T | None, code: str | None = None) -> str:
        """Write a date as `value:format`. Its type picks the format, unless `code` states it."""
        if value is None:
            return f":{code or ''}"
        text, code = write_date(value, (code,) if code else self._codes, self._utc)
        return text.replace("+", "\x01") + ":" + code

    def text(self, value: T) -> str:
        """Write a date as `put` does, where the value is required."""
        # Equal moments may differ in their offset, so only those in UTC are remembered.
        if isinstance(value, datetime) and value.tzinfo is UTC and type(value) is datetime:
            text = self._texts.get(value)
            if text is None:
                if len(self._texts) >= _DATES_KEPT:
                    self._texts.clear()
                text = self._texts[value] = self.put(value)
            return text
        if value is None:
            raise Mismatch
        return self.put(value)


class Series:
    """Occurrences of a group that each consist of its opening segment and the same dates.

    They are checked and converted by columns, which spares the look at each single segment.
    """

    __slots__ = ("_dates", "_openings")

    def __init__(self, segments: list[str], heads: list[str]) -> None:
        width = 1 + len(heads)
        self._openings = segments[::width]
        self._dates: dict[str, list[str]] = {}
        for offset, head in enumerate(heads, 1):
            column = "'" + "'".join(segments[offset::width])
            self._dates[head] = dates = column.split("'" + head)[1:]
            if len(dates) != len(self._openings):
                raise Mismatch

    def values(self, pattern: Pattern) -> Iterator[tuple[str, ...]]:
        """Yield the values of each occurrence's opening segment."""
        matches = list(map(pattern.match, self._openings))
        if not all(matches):
            raise Mismatch
        return map(re.Match.groups, cast("list[re.Match[str]]", matches), repeat(""))

    def dates(self, items: list[V], head: str, dates: Dates[T]) -> Iterable[tuple[V, T]]:
        """Each item with its date that starts with `head`; nothing if the series lacks it."""
        if head not in self._dates:
            return ()
        return zip(items, map(dates.__getitem__, self._dates[head]), strict=True)

    @classmethod
    def extend(
        cls,
        items: list[T],
        most: int,
        read: Callable[["Series", Number], list[T]],
        opening: str,
        segments: list[str],
        at: int,
        number: Number,
    ) -> int:
        """Add the following occurrences that are built like the one that ends at `at`.

        The group's reader has accepted that one, so its choice and order of dates are known to be
        valid. Whatever differs or is faulty is left to that reader, and so is the last occurrence.
        The result is the index at which the added occurrences end.
        """
        start = at - 1
        while not segments[start].startswith(opening):
            if not segments[start].startswith("DTM+"):
                return at
            start -= 1
        heads = [date[: date.index(":") + 1] for date in segments[start + 1 : at]]
        if len(set(heads)) < len(heads):
            return at
        size, growing = _SHORTEST_SERIES, True
        while size >= _SHORTEST_SERIES:
            end = at + size * (1 + len(heads))
            try:
                if len(items) + size > most or not segments[end].startswith(opening):
                    raise Mismatch
                items += read(cls(segments[at:end], heads), number)
            except MISMATCHES:
                size, growing = size // 2, False
            else:
                at, size = end, min(2 * size, _LONGEST_SERIES) if growing else size // 2
        return at


def once(make: Callable[[], T]) -> Callable[[], T]:
    """Keeps the first result. Unlike `functools.cache`, it gives racing threads the same one."""
    made: list[T] = []

    def first() -> T:
        if not made:
            made.append(make())
        return made[0]

    return first


def by_code(codes: type[C]) -> dict[str, C]:
    return {put_text(code.value): code for code in codes}


def comma_number(text: str) -> Decimal:
    if "." in text:
        raise Mismatch
    return Decimal(text.replace(",", "."))


def any_number(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def get_text(masked: str) -> str:
    if masked.isprintable():
        return masked
    return masked.replace("\x01", "+").replace("\x02", ":").replace("\x03", "'")


def get_texts(*masked: str) -> tuple[str, ...]:
    end = len(masked)
    while end and not masked[end - 1]:
        end -= 1
    return tuple([get_text(value) for value in masked[:end]])


def trimmed(*values: T | None) -> tuple[T | None, ...]:
    end = len(values)
    while end and values[end - 1] is None:
        end -= 1
    return values[:end]


def reads_furthest(
    segments: list[str], at: int, number: Number, reader: Reader, *others: Reader | None
) -> bool:
    """Tell whether `reader` succeeds, and none of the `others` reads more segments.

    This chooses between variants of a group that start with the same segment.
    """

    def reach(read: Reader | None) -> int:
        try:
            return read(segments, at, number)[1] if read else 0
        except MISMATCHES:
            return 0

    return reach(reader) >= max(1, *map(reach, others))


def put_text(value: str | None) -> str:
    if value is None:
        return ""
    if str.isalnum(value):
        return str.__str__(value)
    if not value.isprintable() and first_bad_character(value):
        raise Mismatch
    return value.replace("+", "\x01").replace(":", "\x02").replace("'", "\x03")


def put_code(value: C | None, codes: type[C]) -> str:
    if value is None:
        return ""
    if type(value) is not codes:
        if type(value) is not str:
            raise Mismatch
        value = codes(value)
    if not value._known:
        raise Mismatch
    return value if value.isalnum() else put_text(value)


def put_number(value: Decimal | None, mark: str) -> str:
    if value is None:
        return ""
    if not isinstance(value, Decimal) and type(value) is not int:
        raise Mismatch
    return plain(value) if mark == "." else plain(value).replace(".", mark)


def put_count(value: int | None) -> str:
    if value is None:
        return ""
    if type(value) is not int:
        raise Mismatch
    return str(value)


def padded(values: Sequence[T | None], width: int) -> tuple[T | None, ...]:
    """The values of a repeated element, one for each of its places."""
    if not isinstance(values, tuple | list) or len(values) > width:
        raise Mismatch
    return (*values, *[None] * (width - len(values)))


def each(values: list[T], fewest: int, most: int) -> list[T]:
    if (isinstance(values, list) or type(values) is tuple) and fewest <= len(values) <= most:
        return values
    raise Mismatch


def optional(value: T | None, cls: type[T]) -> T | None:
    if value is not None and not isinstance(value, cls):
        raise Mismatch
    return value


def unused(value: str | None) -> None:
    if value:
        raise Mismatch


def unless(composite: str, bare: str) -> str:
    """Return an optional composite's text, or nothing if it holds only its fixed codes."""
    return "" if composite == bare else composite


def is_set(flag: bool) -> bool:
    if not isinstance(flag, bool):
        raise Mismatch
    return flag


def expect(value: object, cls: type) -> None:
    if not isinstance(value, cls):
        raise Mismatch
