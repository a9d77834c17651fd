"""`csv`: the rows of `meter_values`, or with `--all-columns` those of `meter_table`."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

from ediwire.command.buffered_output import held_back
from ediwire.command.session import Session
from ediwire.command.terminal import counted, printable
from ediwire.findings import Finding
from ediwire.market.meter_table import MeterRow, MeterTable
from ediwire.market.meter_values import MeterValue
from ediwire.message import Message
from ediwire.syntax import DEFAULT_SYNTAX, first_bad_character
from ediwire.unparsed import Unparsed

_NEEDS_QUOTES = re.compile('[,;"]')
"""Both delimiters are among them, since a spreadsheet may split by the other one."""


def to_csv(session: Session) -> None:
    excel = session.options.excel
    names = MeterRow._fields if session.options.all_columns else MeterValue._fields
    sys.stdout.buffer.write(b"\xef\xbb\xbf" * excel + _encoded([names], excel))
    for source in session.inputs():
        with held_back(session, source) as out:
            for item in source:
                if isinstance(item, Unparsed) and session.options.lenient:
                    session.say(f"{source.name}: {_left_out(item)}")
                if not isinstance(item, Message):
                    continue
                if item.message_type == "MSCONS":
                    table = MeterTable([item])
                    out.write(_encoded(_rows(table, names, "," if excel else "."), excel))
                    for cancellation in table.cancellations:
                        session.say(f"{source.name}: {cancellation}")
                else:
                    text = f"only MSCONS has meter values, found {item.message_type}"
                    finding = Finding(
                        code="unexpected-message", text=text, reference=item.reference
                    )
                    source.add([finding])


def _left_out(message: Unparsed) -> str:
    syntax = message.envelope.syntax if message.envelope else DEFAULT_SYNTAX
    tags = [segment[:3] for segment in syntax.segments(message.raw)]
    values = "at least " * ("UNT" not in tags) + counted(tags.count("QTY"), "value")
    return f"left out {values} of message {message.reference}, which cannot be read"


def _encoded(rows: Iterable[Sequence[str]], excel: bool) -> bytes:
    delimiter, line_end = (";", "\r\n") if excel else (",", "\n")
    return "".join([delimiter.join(row) + line_end for row in rows]).encode()


def _rows(table: MeterTable, names: Sequence[str], mark: str) -> Iterator[tuple[str, ...]]:
    spell: dict[str, Callable[[Any], str]] = {
        "start": _time,
        "end": _time,
        "value": lambda value: format(value, "f").replace(".", mark),
        "statuses": lambda statuses: _text(" ".join(statuses)),
    }
    return zip(*(map(spell.get(name, _text), table.columns[name]) for name in names), strict=True)


@lru_cache(1024)
def _text(value: str | None) -> str:
    """Write a text cell, with an apostrophe if a spreadsheet would take it for a formula."""
    if not value:
        return ""
    if first_bad_character(value):
        value = printable(value)
    if value.lstrip().startswith(("=", "+", "-", "@")):
        value = f"'{value}"
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value


@lru_cache(8192)
def _time(value: date | None) -> str:
    return "" if value is None else value.isoformat()
