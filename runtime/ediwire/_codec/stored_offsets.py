"""Marks the offsets that came from a file in a message that was pickled without such marks."""

import re
from collections.abc import Container
from dataclasses import fields
from datetime import datetime, timezone
from typing import TYPE_CHECKING

from ediwire.dates import as_read
from ediwire.record import Record

if TYPE_CHECKING:
    from ediwire.message import Message


def mark_offsets(message: "Message") -> None:
    """Mark each time whose offset stands in the received text, so that writing keeps it."""
    if message._received is None:
        return
    text, syntax = message._received
    # It looks back from the format code, which is the quick way past times in UTC.
    code = f"{re.escape(syntax.component)}30[34]"
    if not re.search(f"{code}(?<!00{code})(?<=[+-][0-9][0-9]{code})", text):
        return
    if not any(m.utc for segment in message.layout().segments() for m in segment.moments.values()):
        return
    times = re.findall(f"([0-9]{{12}})(?:[0-9]{{2}})?{re.escape(syntax.release)}?([+-]..)", text)
    _marked(message, set(map("".join, times)))


def _marked(value: object, stated: Container[str]) -> object:
    if isinstance(value, datetime) and isinstance(value.tzinfo, timezone):
        return as_read(value) if f"{value:%Y%m%d%H%M%z}"[:-2] in stated else value
    if isinstance(value, list):
        value[:] = [_marked(item, stated) for item in value]
    elif isinstance(value, Record):
        for field in fields(value):
            if field.compare and hasattr(value, field.name):
                setattr(value, field.name, _marked(getattr(value, field.name), stated))
    return value
