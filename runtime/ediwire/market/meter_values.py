"""The values of MSCONS messages as flat rows.

Every version nests NAD, LOC, LIN and QTY groups. They are found in the module's layout table by
tag and qualifier, and the values of one position are read column by column.
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import chain, compress, repeat
from operator import attrgetter, countOf
from typing import NamedTuple

from ediwire._codec.values_by_position import Column, held, occurrences, segments, subgroups, values
from ediwire._german_time import german_offset
from ediwire.findings import ParseError
from ediwire.interchange import Interchange
from ediwire.layout import GroupLayout
from ediwire.message import Message
from ediwire.periods import YearMonth
from ediwire.unparsed import Unparsed

_START, _END = "163", "164"
# Where a value has no period: Leistungsperiode, Nutzungszeitpunkt, Ablesedatum,
# Ausführungszeitpunkt and Bilanzierungsmonat, in this order.
_OTHER_TIMES = ("306", "7", "9", "60", "492")
_ZONE = attrgetter("tzinfo")


class _MeterFields(NamedTuple):
    location: str | None
    """The ID in LOC, such as that of a Marktlokation or Messlokation, or a profile's name."""
    obis: str | None
    """The OBIS code, or the other product code that PIA holds."""
    start: datetime | None
    """The start of the period in UTC. A day or month starts at 00:00 German time, for gas 06:00."""
    end: datetime | None
    """The first moment after the period. For a reading at one moment it equals `start`."""
    value: Decimal
    """The quantity, exactly as it was sent."""
    unit: str | None
    """The unit, if the message states one. Usually the OBIS code implies it."""
    quality: str
    """QTY's qualifier, such as `220` for a true value and `67` for a substitute."""
    statuses: tuple[str, ...]
    """The category and code of each status (STS segment), such as `Z32:Z92`."""


class _ColumnTypes(dict[str, object]):
    """A row's `__annotations__`, from which Polars takes its schema.

    Polars refuses a plain `Decimal` there. Left to guess, it takes the scale from the first
    hundred rows, and a profile that starts with zeros would be rounded to whole numbers.
    It is a dictionary of the plain types too, as `get_type_hints` goes past descriptors.
    """

    def __get__(self, row: object, owner: type) -> dict[str, object]:
        types = dict(_MeterFields.__annotations__)
        if row is not None and (polars := sys.modules.get("polars")):
            moment = polars.Datetime("us", "UTC")
            types.update(start=moment, end=moment, value=polars.Decimal(38, 9))
        return types


class MeterValue(_MeterFields):
    """One value of an MSCONS message, with the location, product and period that it belongs to.

    It is a named tuple of `location`, `obis`, `start`, `end`, `value`, `unit`, `quality` and
    `statuses`.
    """

    __slots__ = ()
    __annotations__ = _ColumnTypes(_MeterFields.__annotations__)


class Position(NamedTuple):
    """The values of one LIN, with what they share."""

    location: str | None
    obis: str | None
    columns: tuple[Column, ...]
    """The columns of `MeterValue`, from `start` on."""
    place_group: GroupLayout
    place: object
    """The object of the LOC group around it."""


def meter_values(
    messages: Message | Iterable[Message] | Interchange[Message],
) -> Iterator[MeterValue]:
    found = chain.from_iterable(map(positions, each_message(messages)))
    rows = (zip(repeat(each.location), repeat(each.obis), *each.columns) for each in found)
    return map(tuple.__new__, repeat(MeterValue), chain.from_iterable(rows))


def each_message(messages: Message | Iterable[Message] | Interchange[Message]) -> Iterable[Message]:
    if isinstance(messages, Interchange):
        return messages.messages
    if isinstance(messages, Message):
        return (messages,)
    if isinstance(messages, str | bytes) or not isinstance(messages, Iterable):
        found = type(messages).__name__
        raise TypeError(f"expected MSCONS messages, found {found}; iter_messages() reads a file")
    return messages


def places(message: Message | Unparsed) -> Iterator[tuple[GroupLayout, object]]:
    """The LOC groups of an MSCONS message, each with its layout."""
    if isinstance(message, Unparsed):
        raise ParseError(message.findings)
    if not isinstance(message, Message) or message.message_type != "MSCONS":
        found = message.message_type if isinstance(message, Message) else type(message).__name__
        raise TypeError(f"expected an MSCONS message, found {found}")
    for party_group, party in inside(message.layout(), "NAD", message):
        yield from inside(party_group, "LOC", party)


def positions(message: Message | Unparsed, *, has_statuses: bool = True) -> Iterator[Position]:
    """A caller who knows that the message has no STS saves a pass for each kind of them."""
    for place_group, place in places(message):
        (location,) = texts(values(place_group, (place,), 2))
        for line_group, line in inside(place_group, "LIN", place):
            products = (
                product
                for pia in segments(line_group, "PIA")
                for product in texts(values(pia, occurrences(line_group, pia, line), 2))
            )
            obis = next(products, None)
            day_starts = day_start(obis)
            for group in subgroups(line_group, "QTY"):
                quantities = occurrences(line_group, group, line)
                starts, ends = _periods(group, quantities)
                if not all(starts):
                    (start,), (end,) = _periods(place_group, (place,))
                    _complete(starts, ends, repeat(start), repeat(end))
                columns = (
                    _in_utc(starts, day_starts, ending=False),
                    _in_utc(ends, day_starts, ending=True),
                    values(group, quantities, 1, 2),
                    texts(values(group, quantities, 1, 3)),
                    texts(values(group, quantities, 1, 1)),
                    _statuses(group, quantities) if has_statuses else [()] * len(quantities),
                )
                yield Position(location, obis, columns, place_group, place)


def day_start(obis: str | None) -> int:
    """The German hour at which a day begins for this product: 6 for gas."""
    return 6 if obis and obis.startswith("7-") else 0


def inside(group: GroupLayout, tag: str, parent: object) -> Iterator[tuple[GroupLayout, object]]:
    for child in subgroups(group, tag):
        for item in occurrences(group, child, parent):
            yield child, item


def texts(column: Column) -> Column:
    """Codes as plain strings, which data frames store best."""
    if column and column.count(first := column[0]) == len(column):
        return [None if first is None else str(first)] * len(column)
    plain = {code: None if code is None else str(code) for code in set(column)}
    return list(map(plain.__getitem__, column))


def _periods(group: GroupLayout, objects: Sequence[object]) -> tuple[Column, Column]:
    starts, ends = _times(group, objects, _START), _times(group, objects, _END)
    for qualifier in _OTHER_TIMES:
        if all(starts):
            break
        times = _times(group, objects, qualifier)
        _complete(starts, ends, times, times)
    return starts, ends


def _complete(
    starts: Column, ends: Column, other_starts: Iterable[object], other_ends: Iterable[object]
) -> None:
    """Gives the other period to each value that has none."""
    for index, start, end in zip(range(len(starts)), other_starts, other_ends, strict=False):
        if starts[index] is None and ends[index] is None:
            starts[index], ends[index] = start, end


def _times(group: GroupLayout, objects: Sequence[object], qualifier: str) -> Column:
    """The DTM with this qualifier in each object of the group."""
    times: Column | None = None
    for dtm in segments(group, "DTM"):
        codes = dtm.qualifier.codes if dtm.qualifier else ()
        if qualifier not in codes:
            continue
        if len(codes) == 1 and not dtm.listed:
            found = values(dtm, held(group, dtm, objects), 1, 2)
        else:
            found = []
            for parent in objects:
                items = occurrences(group, dtm, parent)
                pairs = zip(values(dtm, items, 1, 1), values(dtm, items, 1, 2), strict=True)
                found.append(next((time for code, time in pairs if code == qualifier), None))
        times = found if times is None else [a or b for a, b in zip(times, found, strict=True)]
    return [None] * len(objects) if times is None else times


def _in_utc(times: Column, day_starts: int, *, ending: bool) -> Column:
    """Convert a column of days and times to UTC, as a data frame needs one type for it."""
    with suppress(AttributeError):  # What is no datetime has no zone.
        if countOf(map(_ZONE, times), UTC) == len(times):
            return times
    for index, time in enumerate(times):
        if time is None or (type(time) is datetime and time.tzinfo is UTC):
            continue
        try:
            times[index] = _instant(time, day_starts, ending)
        except (OverflowError, ValueError):
            # The year 1 or 9999, which stands for an open end.
            times[index] = (datetime.min if time.year == 1 else datetime.max).replace(tzinfo=UTC)
    return times


def _instant(time: date | YearMonth, day_starts: int, ending: bool) -> datetime:
    """What has no zone is German legal time (Allgemeine Festlegungen, 3.1 and 3.3)."""
    if isinstance(time, YearMonth):
        year, month = divmod(time.year * 12 + time.month - 1 + ending, 12)
        time = datetime(year, month + 1, 1, day_starts)
    elif not isinstance(time, datetime):
        time = datetime(time.year, time.month, time.day, day_starts) + timedelta(days=ending)
    if time.tzinfo is not None:
        return time.astimezone(UTC)
    clock = time.replace(tzinfo=UTC)
    return clock - timedelta(hours=german_offset(clock - timedelta(hours=1)))


def _statuses(group: GroupLayout, objects: Sequence[object]) -> list[tuple[str, ...]]:
    statuses: list[tuple[str, ...]] = [()] * len(objects)
    for sts in segments(group, "STS"):
        present = held(group, sts, objects)
        if not any(present):
            continue
        spots = [(slot.element, slot.component or 1) for slot in sts.slots if slot.id != "1131"]
        owners = list(compress(range(len(present)), present))
        items = list(filter(None, present))
        if sts.listed:
            owners = [index for index in owners for _ in present[index]]
            items = list(chain.from_iterable(items))
        codes = zip(*(values(sts, items, *spot) for spot in spots), strict=True)
        for index, status in zip(owners, codes, strict=True):
            statuses[index] += (":".join(filter(None, status)),)
    return statuses
