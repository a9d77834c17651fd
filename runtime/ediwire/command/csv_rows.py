"""`csv`: the rows of `meter_values`."""

import csv
import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import lru_cache

from ediwire.command.buffered_output import held_back
from ediwire.command.session import Session
from ediwire.findings import Finding
from ediwire.market.meter_values import MeterValue, meter_values
from ediwire.message import Message


def to_csv(session: Session) -> None:
    excel = session.options.excel
    sys.stdout.buffer.write(b"\xef\xbb\xbf" * excel + _encoded([MeterValue._fields], excel))
    for source in session.inputs():
        with held_back(session, source) as out:
            for item in source:
                if not isinstance(item, Message):
                    continue
                if item.message_type == "MSCONS":
                    out.write(_encoded(_rows(item, "," if excel else "."), excel))
                else:
                    text = f"only MSCONS has meter values, found {item.message_type}"
                    finding = Finding(
                        code="unexpected-message", text=text, reference=item.reference
                    )
                    source.add([finding])


def _encoded(rows: Iterable[Sequence[str]], excel: bool) -> bytes:
    text = io.StringIO()
    if excel:
        csv.writer(text, delimiter=";").writerows(rows)
    else:
        csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _rows(message: Message, mark: str) -> Iterator[tuple[str, ...]]:
    for row in meter_values(message):
        yield (
            _text(row.location),
            _text(row.obis),
            _time(row.start),
            _time(row.end),
            format(row.value, "f").replace(".", mark),
            _text(row.unit),
            _text(row.quality),
            _text(" ".join(row.statuses)),
        )


@lru_cache(1024)
def _text(value: str | None) -> str:
    """An apostrophe keeps a spreadsheet from taking text for a formula."""
    if not value:
        return ""
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


@lru_cache(8192)
def _time(value: date | None) -> str:
    return "" if value is None else value.isoformat()
