"""What the fuzzer starts from, and its mutations that know EDIFACT and JSON."""

import re
from datetime import UTC, datetime
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from random import Random
from typing import Any

import edi_energy
from ediwire.command.example import _interchange

NOW = datetime(2026, 12, 1, 12, tzinfo=UTC)

_VALUES = (
    *(b"", b" ", b"0", b"-0", b"-1", b"1,5", b"0.0000001", b"9" * 35, b"1E5", b"NaN", b"?", b"?'"),
    *(b"\xc9\xae", b"\xc3\xbc", b"\xc5\x81", b"\xb2", b"\xdf", b"\xff", b"\x9b", b"x" * 600),
    *(b"000101010000?+14", b"999912312359?-12", b"202610250230?+00", b"00010101", b"99991231"),
    *(b"102", b"203", b"303", b"304", b"610", b"802", b"9900123456787", b"9800123456785"),
)
_ITEMS = (b"IDE", b"CNI", b"EQD", b"DOC", b"LIN", b"QTY", b"SEQ")
_JSON_VALUES: tuple[Any, ...] = (
    *(None, True, 0, -1, 10**40, 1.5, float("nan"), float("inf"), [], {}, [None], [[]], {"x": 1}),
    *("", " ", "sNaN", "1E999999", "1_0", "\u0663", "\ud800", "\0", "'+:?", "x" * 600, "2026-13"),
    *("0001-01-01T00:00+14:00", "9999-12-31T23:59-12:00", "2026-10-25T02:30", "2026-10-25", "P1D"),
)


@cache
def examples() -> dict[str, bytes]:
    """A valid file for each use case in force at `NOW`."""
    package = import_module(f"edi_energy.{edi_energy.format_version(NOW).name.lower()}")
    modules = [
        import_module(f"{package.__name__}.{m.name}") for m in iter_modules(package.__path__)
    ]
    files = {}
    for module in modules:
        try:
            message = module.example()
        except (AttributeError, NotImplementedError):
            continue
        interchange = _interchange(message)
        interchange.created, interchange.reference = NOW, "FUZZ"
        files[module.__name__.rpartition(".")[2]] = interchange.to_bytes()
    return files


def mutated(data: bytes, chance: Random) -> bytes:
    """With one segment or value changed, dropped, doubled or borrowed, and UNT counted anew."""
    segments = data.split(b"'")
    at = chance.randrange(len(segments))
    other = chance.choice(list(examples().values())).split(b"'")
    alike = [each for each in other + segments if each[:3] == segments[at][:3]]
    match chance.randrange(8):
        case 0:
            del segments[at : at + chance.randint(1, 3)]
        case 1:
            segments[at:at] = segments[at : at + chance.randint(1, 8)]
        case 2:
            segments.insert(at, chance.choice(other))
        case 3 | 4:
            segments[at] = chance.choice(alike)
        case _:
            parts = re.split(rb"(?<!\?)([+:])", segments[at])
            borrowed = re.split(rb"(?<!\?)[+:]", chance.choice(alike))
            values = chance.choice((_VALUES, borrowed))
            parts[chance.randrange(0, len(parts), 2)] = chance.choice(values)
            segments[at] = b"".join(parts)
    start = 0
    for index, segment in enumerate(segments):
        if segment.startswith(b"UNH"):
            start = index
        elif segment.startswith(b"UNT"):
            segments[index] = re.sub(rb"\d+", b"%d" % (index - start + 1), segment, count=1)
    return b"'".join(segments)


def repeated(data: bytes, chance: Random) -> bytes:
    """With a transaction or an item of a list there several times, and then one mutation."""
    segments = data.split(b"'")
    starts = [at for at, each in enumerate(segments) if each[:3] in _ITEMS]
    if not starts:
        return data
    start = chance.choice(starts)
    behind = (segments[start][:3], b"UNS", b"UNT")
    end = next((at for at in range(start + 1, len(segments)) if segments[at][:3] in behind), start)
    segments[start:end] *= chance.choice((2, 3, 14))
    return mutated(b"'".join(segments), chance)


def mutate_json(data: dict[str, Any], chance: Random) -> None:
    """Drops one value, or replaces it by an odd one or by another of the document."""
    places: list[tuple[Any, Any]] = []
    waiting: list[Any] = [data]
    while waiting:
        holder = waiting.pop()
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            places.append((holder, key))
            if isinstance(holder[key], dict | list):
                waiting.append(holder[key])
    holder, key = chance.choice(places)
    other, name = chance.choice(places)
    if chance.random() < 0.1:
        del holder[key]
    elif chance.random() < 0.3:
        holder[key] = other[name]  # It may come to hold itself.
    else:
        holder[key] = chance.choice(_JSON_VALUES)
