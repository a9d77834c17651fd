"""The values of MSCONS messages as columns, with what it takes to store and to cancel them."""

import io
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import islice, repeat
from typing import Any, NamedTuple

from ediwire._codec.collector import collector_paused
from ediwire._codec.values_by_position import segments, values
from ediwire._files.byte_source import Data, File
from ediwire.findings import Finding, ParseError
from ediwire.interchange import Interchange
from ediwire.layout import GroupLayout
from ediwire.market import meter_frames
from ediwire.market.meter_values import each_message, inside, places, positions, texts
from ediwire.message import Message

_METER, _CONFIGURATION, _CANCELLED = "MG", "AGK", "ACW"
"""Qualifiers of RFF."""
_STORNO = "1"
"""BGM's Nachrichtenfunktion."""
_BATCH = 16
"""Messages per pause of the garbage collector: all but the last are gone before it looks."""


class MeterRow(NamedTuple):
    """One row of a `MeterTable`. It has the fields of `MeterValue`, and the value's origin."""

    location: str | None
    obis: str | None
    start: datetime | None
    end: datetime | None
    value: Decimal
    unit: str | None
    quality: str
    statuses: tuple[str, ...]
    meter: str | None
    """The meter's number (Gerätenummer), from RFF+MG."""
    configuration: str | None
    """The Konfigurations-ID, from RFF+AGK."""
    sender: str | None
    """The market partner ID of the message's sender."""
    document_number: str | None
    """The message's document number, by which a `Cancellation` refers to it."""
    use_case: str | None
    """The Prüfidentifikator, which the oldest versions lack."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Cancellation:
    """A message (Storno) in which a sender withdraws the values of an earlier message."""

    sender: str | None
    """The market partner ID of the sender."""
    document_number: str | None
    """The document number of the cancelling message itself."""
    cancels: str | None
    """The `document_number` of the rows that are withdrawn, from RFF+ACW."""
    location: str | None
    """The ID in LOC. A Storno that names several gives one `Cancellation` for each."""

    def __str__(self) -> str:
        cancelled = self.cancels or "an unnamed message"
        return f"{self.document_number} is a Storno: {self.sender} cancels {cancelled}"


class MeterTable:
    """The values of MSCONS messages, stored column by column, as `meter_table` returns them.

    Iterating over it gives a `MeterRow` for each value.

    `to_arrow`, `to_pandas` and `to_polars` always give the same columns and types. They raise
    `ValueError` for a value that these types cannot hold exactly. They warn if the table has
    `cancellations` that your program has not looked at.

    Args:
        messages: The MSCONS messages whose values the table holds.
    """

    def __init__(self, messages: Iterable[Message] = ()) -> None:
        self.columns: dict[str, list[Any]] = {name: [] for name in MeterRow._fields}
        """The list of values for each field of `MeterRow`, by the field's name."""
        self._cancellations: list[Cancellation] = []
        self._cancellations_seen = False
        for message in messages:
            self._add(message)

    @property
    def cancellations(self) -> list[Cancellation]:
        """The cancellations among the messages. The rows that they cancel stay in the table."""
        self._cancellations_seen = True
        return self._cancellations

    def __len__(self) -> int:
        return len(self.columns["value"])

    def __iter__(self) -> Iterator[MeterRow]:
        return map(tuple.__new__, repeat(MeterRow), zip(*self.columns.values(), strict=True))

    def __repr__(self) -> str:
        return f"<MeterTable rows={len(self)} cancellations={len(self._cancellations)}>"

    def to_arrow(self) -> Any:
        """Return the table as a `pyarrow.Table`. This needs the extra `arrow`."""
        return meter_frames.to_arrow(self._exported())

    def to_pandas(self) -> Any:
        """Return the table as a `pandas.DataFrame`. This needs the extra `pandas`."""
        return meter_frames.to_pandas(self._exported())

    def to_polars(self) -> Any:
        """Return the table as a `polars.DataFrame`. This needs the extra `polars`."""
        return meter_frames.to_polars(self._exported())

    def _exported(self) -> dict[str, list[Any]]:
        if self._cancellations and not self._cancellations_seen:
            text = f"{self._cancellations[0]}; no frame shows that, so read .cancellations first"
            warnings.warn(text, stacklevel=3)
        return self.columns

    def _add(self, message: Message, *, as_read: bool = False) -> None:
        """Add a message's values. With `as_read` it is unchanged, so its text can be searched."""
        text = message._received[0] if as_read and message._received else None
        found = list(positions(message, has_statuses=text is None or "STS" in text))
        sender, number = message.sender_id, message.document_number
        origin = sender, number, next(iter(message.use_cases), None)
        location, obis, *rest = self.columns.values()
        for position in found:
            own = len(position.columns)
            for column, part in zip(rest[:own], position.columns, strict=True):
                column += part
            references = _references(position.place_group, position.place)
            device = references.get(_METER), references.get(_CONFIGURATION)
            shared = position.location, position.obis, *device, *origin
            for column, value in zip((location, obis, *rest[own:]), shared, strict=True):
                column += [value] * len(position.columns[0])
        if _is_storno(message):
            cancels = _references(message.layout(), message).get(_CANCELLED)
            named = (texts(values(group, (place,), 2))[0] for group, place in places(message))
            self._cancellations += (
                Cancellation(sender=sender, document_number=number, cancels=cancels, location=each)
                for each in dict.fromkeys(named) or (None,)
            )


def meter_table(source: Any, read: Callable[[File], Iterable[Message]]) -> MeterTable:
    """See `FrontDoor.meter_table`. `read` gives the messages of a file."""
    table = MeterTable()
    if _is_file(source):
        _add_file(table, source, read)
        return table
    for index, item in enumerate(each_message(source)):
        if _is_file(item):
            try:
                _add_file(table, item, read)
            except ParseError as error:
                is_path = isinstance(item, str | os.PathLike)
                error.add_note(f"in {item}" if is_path else f"in the file at index {index}")
                raise
        else:
            for message in item.messages if isinstance(item, Interchange) else (item,):
                table._add(message)
    return table


def _is_file(source: object) -> bool:
    return isinstance(source, str | os.PathLike | Data) or hasattr(source, "read")


def _add_file(table: MeterTable, file: Any, read: Callable[[File], Iterable[Message]]) -> None:
    messages = iter(read(io.BytesIO(file) if isinstance(file, Data) else file))
    for first in messages:
        with collector_paused():
            table._add(_mscons(first), as_read=True)
            del first
            for message in islice(messages, _BATCH - 1):
                table._add(_mscons(message), as_read=True)


def _mscons(message: Message) -> Message:
    """Raise `ParseError` for another type, since in a file that is the sender's mistake."""
    if message.message_type != "MSCONS":
        text = f"only MSCONS has meter values, found {message.message_type}"
        finding = Finding(code="unexpected-message", text=text, reference=message.reference)
        raise ParseError([finding])
    return message


def _references(group: GroupLayout, parent: object) -> dict[str, str]:
    """The first RFF of each qualifier directly in a group."""
    found: dict[str, str] = {}
    for rff, item in inside(group, "RFF", parent):
        qualifier, value = (texts(values(rff, (item,), 1, at))[0] for at in (1, 2))
        found.setdefault(qualifier, value)
    return found


def _is_storno(message: Message) -> bool:
    return any(values(bgm, (message,), 3) == [_STORNO] for bgm in segments(message.layout(), "BGM"))
