"""Turns a path, a file or bytes into pieces of text, handling gzip and encodings."""

import codecs
import os
import re
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import chain
from typing import Protocol, TypeAlias

from ediwire.findings import Finding, ParseError
from ediwire.limits import Limits


class Readable(Protocol):
    """A file opened in binary mode, or anything else with its `read`."""

    def read(self, size: int, /) -> bytes: ...


File: TypeAlias = "str | os.PathLike[str] | Readable"
Data: TypeAlias = bytes | bytearray | memoryview
Blocks: TypeAlias = Generator[bytes, None, None]

_HEAD = 1 << 16
_BLOCK = 1 << 18

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"U\0N\0", "utf-16-le"),
    (b"\0U\0N", "utf-16-be"),
)

_NOT_LATIN_1 = "[\x80-\x9f]"
_BEYOND_LATIN_1 = "[^\0-\xff]"
_UTF8_UMLAUT = "\xc3[\x84\x96\x9c\x9f\xa4\xb6\xbc]"


class Text:
    """The input as pieces of text. Faults in its packing raise `ParseError` while iterating."""

    __slots__ = ("_blocks", "decoded", "marked", "pieces")

    def __init__(self, content: str | Blocks, limits: Limits) -> None:
        self.decoded = isinstance(content, str)
        """Whether the text is decoded. If not, each character is a byte, perhaps of UTF-8."""
        self.marked = False
        """Whether the bytes begin with the byte order mark of UTF-8."""
        self._blocks = None if isinstance(content, str) else content
        self.pieces: Iterator[str] = (
            iter((content,)) if isinstance(content, str) else self._decode(content, limits)
        )

    @classmethod
    def of_file(cls, file: File, limits: Limits) -> "Text":
        if isinstance(file, str) and file.lstrip().startswith(("UNA:", "UNB+", "UNH+")):
            raise TypeError(
                "expected a path or a binary file, found EDIFACT text;"
                " use parse(), or give contrl_for() the bytes"
            )
        if isinstance(file, str | os.PathLike):
            return cls(_blocks_at(file), limits)
        if not hasattr(file, "read"):
            hint = "; use parse() for bytes" if isinstance(file, Data) else ""
            raise TypeError(f"expected a path or a binary file, found {type(file).__name__}{hint}")
        return cls(_blocks_in(file), limits)

    @classmethod
    def of_data(cls, data: Data | str, limits: Limits) -> "Text":
        if isinstance(data, str):
            return cls(data, limits)
        if not isinstance(data, Data):
            raise TypeError(
                f"expected bytes or str, found {type(data).__name__}; use read() for a file"
            )
        return cls((bytes(data[at : at + _BLOCK]) for at in range(0, len(data), _BLOCK)), limits)

    def close(self) -> None:
        """Close the file if it was opened here."""
        if self._blocks is not None:
            self._blocks.close()

    def _decode(self, blocks: Iterator[bytes], limits: Limits) -> Iterator[str]:
        head, blocks = _head(blocks)
        if head.startswith(b"\x1f\x8b"):
            head, blocks = _head(gunzip(chain((head,), blocks), limits))
        for mark, encoding in _MARKS:
            if head.startswith(mark):
                self.decoded = True
                yield from _decode_wide(chain((head,), blocks), encoding)
                return
        self.marked = head.startswith(codecs.BOM_UTF8)
        yield head.decode("latin-1")
        for block in blocks:
            yield block.decode("latin-1")


def mend_utf8(text: str, announced: bool = False) -> str | None:
    """Repairs text that was decoded as ISO 8859-1 but is UTF-8, wholly or in its umlauts.

    A letter before a sign, as in `É®`, happens to be valid UTF-8. So unless the file has
    `announced` UTF-8, valid ISO 8859-1 is never turned into characters that UNOC lacks.
    """
    with suppress(UnicodeDecodeError):
        mended = text.encode("latin-1").decode("utf-8")
        if announced or re.search(_NOT_LATIN_1, text) or not re.search(_BEYOND_LATIN_1, mended):
            return mended
    mended, count = re.subn(_UTF8_UMLAUT, lambda m: m[0].encode("latin-1").decode(), text)
    return mended if count else None


def _blocks_at(path: "str | os.PathLike[str]") -> Blocks:
    with open(path, "rb", buffering=0) as file:
        yield from _blocks_in(file)


def _blocks_in(file: Readable) -> Blocks:
    if not isinstance(file.read(0), Data):
        raise TypeError("expected a binary file, found a text file; open it with mode 'rb'")
    while block := file.read(_HEAD):
        yield block


def _head(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The start of the input, and the rest. A read error is raised only once it is reached."""
    head = b""
    try:
        for block in blocks:
            head += block
            if len(head) >= _HEAD:
                break
    except ParseError as error:
        if not head:
            raise
        return head, _failing(error)
    return head, blocks


def _failing(error: ParseError) -> Iterator[bytes]:
    yield b""
    raise error


def gunzip(blocks: Iterator[bytes], limits: Limits) -> Iterator[bytes]:
    import zlib

    unpacker = zlib.decompressobj(wbits=31)
    size = 0
    try:
        for block in blocks:
            full = False
            while block or full:
                if unpacker.eof:
                    # Another member may follow, or the zeros that pad a tape block.
                    if not (block := block.lstrip(b"\0\r\n\x1a")):
                        break
                    unpacker = zlib.decompressobj(wbits=31)
                data = unpacker.decompress(block, _BLOCK)
                block = unpacker.unused_data if unpacker.eof else unpacker.unconsumed_tail
                full = len(data) == _BLOCK
                size += len(data)
                if size > limits.unpacked_size:
                    raise _fault(
                        "limit-exceeded",
                        f"the gzip file unpacks to more than {limits.unpacked_size:,} bytes"
                        " (Limits.unpacked_size)",
                    )
                yield data
    except zlib.error as error:
        raise _fault("damaged-file", f"the gzip file is damaged: {error}") from None
    if not unpacker.eof:
        raise _fault("cut-off", "the gzip file is cut off")


def _decode_wide(blocks: Iterator[bytes], encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    name = encoding[:6].upper()
    try:
        for block in blocks:
            yield decoder.decode(block)
    except UnicodeError:
        raise _fault("damaged-file", f"the file begins as {name} but is no valid {name}") from None
    if decoder.getstate()[0]:
        raise _fault("cut-off", f"the file is cut off inside a {name} character")


def _fault(code: str, text: str) -> ParseError:
    return ParseError([Finding(code=code, text=text)])
