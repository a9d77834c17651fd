"""Refuses a PDF that unpacks to too much, before a parser unpacks it in one piece.

The streams are found in the file's bytes, because a parser must unpack some to find the others.
"""

import base64
import io
import mmap
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from pdfminer.lzw import LZWDecoder

from miggen.errors import GuideError

ALWAYS_ALLOWED = 64 * 2**20
MAX_GROWTH = 100
"""A file may unpack to this many times its size, if that is more than `ALWAYS_ALLOWED`."""
MAX_STREAM = 128 * 2**20

_STREAM = re.compile(rb"stream(?<!endstream)[ \t]*(?:\r\n|\n|\r)")
_LONGEST_DICTIONARY = 4096
_CHUNK = 2**16


def refuse_if_too_large(path: Path) -> None:
    status = path.stat()
    _check(path, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=8)
def _check(path: Path, size: int, _modified: int) -> None:
    """Checks a file's streams. The result is cached, because a guide is opened many times."""
    limit = max(ALWAYS_ALLOWED, size * MAX_GROWTH)
    total = 0
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        for start, filters, stream in _streams(data):
            before = total
            for length in _unpacked_lengths(stream, filters):
                total += length
                if total > limit:
                    raise GuideError(
                        f"the PDF unpacks to more than the limit of {limit >> 20} MB "
                        f"for a file of {size >> 10} KB"
                    )
                if total - before > MAX_STREAM:
                    raise GuideError(
                        f"the PDF's stream at byte {start} unpacks to more than "
                        f"the limit of {MAX_STREAM >> 20} MB"
                    )


def _streams(data: mmap.mmap) -> Iterator[tuple[int, list[bytes], bytes]]:
    """Yields each stream's offset, the names of its filters, and its packed bytes."""
    end = 0
    while found := _STREAM.search(data, end):
        start = found.end()
        dictionary = data[max(end, start - _LONGEST_DICTIONARY) : start].rpartition(b" obj")[2]
        filters = [name for name in re.findall(rb"/(\w+)", dictionary) if name in _FILTERS]
        end = data.find(b"endstream", start)
        end = len(data) if end < 0 else end
        # A filter can be named elsewhere in the file, and is then almost always this one.
        yield start, filters or [b"FlateDecode"], data[start:end]


def _unpacked_lengths(stream: bytes, filters: list[bytes]) -> Iterator[int]:
    """Unpacks a stream piece by piece, and yields the length of each piece for each filter.

    Damage is ignored here, since the parser will report it.
    """
    with suppress(zlib.error, ValueError, IndexError):
        for number, name in enumerate(filters, 1):
            pieces = []
            for piece in _FILTERS[name](stream):
                yield len(piece)
                if number < len(filters):
                    pieces.append(piece)
            stream = b"".join(pieces)


def _inflate(stream: bytes) -> Iterator[bytes]:
    inflater = zlib.decompressobj()
    for start in range(0, len(stream), _CHUNK):
        rest = stream[start : start + _CHUNK]
        while rest and not inflater.eof:
            yield inflater.decompress(rest, 16 * _CHUNK)
            rest = inflater.unconsumed_tail


def _lzw(stream: bytes) -> Iterator[bytes]:
    return LZWDecoder(io.BytesIO(stream)).run()


def _ascii85(stream: bytes) -> Iterator[bytes]:
    yield base64.a85decode(stream.partition(b"~>")[0].strip().removeprefix(b"<~"))


def _hexadecimal(stream: bytes) -> Iterator[bytes]:
    yield bytes.fromhex(b"".join(stream.partition(b">")[0].split()).decode())


_FILTERS: dict[bytes, Callable[[bytes], Iterable[bytes]]] = {
    **dict.fromkeys((b"FlateDecode", b"Fl"), _inflate),
    **dict.fromkeys((b"LZWDecode", b"LZW"), _lzw),
    **dict.fromkeys((b"ASCII85Decode", b"A85"), _ascii85),
    **dict.fromkeys((b"ASCIIHexDecode", b"AHx"), _hexadecimal),
}
