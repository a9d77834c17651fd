"""Makes an anonymised copy of the content of a file.

The copy has the same compression, encoding, line breaks and faults as the original.
"""

import codecs
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace

from ediwire._anonymise.segments import Piece, ValueSplitter
from ediwire._anonymise.treatment import KEEP
from ediwire._files.byte_source import Text, gunzip, mend_utf8
from ediwire._files.class_for_unh import Header
from ediwire._files.framing import Frame, Framer
from ediwire._files.read_as import NEAREST, StandIns
from ediwire.catalog import Catalog
from ediwire.findings import Finding, ParseError
from ediwire.layout import GroupLayout
from ediwire.limits import DEFAULT_LIMITS, Limits
from ediwire.syntax import Syntax

# Each names its byte order, so that a byte order mark stays in the text.
_WIDE = (
    ((codecs.BOM_UTF32_LE,), "utf-32-le", 4),
    ((codecs.BOM_UTF32_BE,), "utf-32-be", 4),
    ((codecs.BOM_UTF16_LE, b"U\0N\0"), "utf-16-le", 2),
    ((codecs.BOM_UTF16_BE, b"\0U\0N"), "utf-16-be", 2),
)
_GZIP_TRAILER = 8
_LEEWAY = 16


class FileAnonymiser:
    """Anonymises one file. Raises `ParseError` if that is no EDIFACT or is past a limit."""

    def __init__(self, catalog: Catalog, limits: Limits) -> None:
        self.cutter = ValueSplitter(limits.findings)
        self.catalog = catalog
        self.limits = limits

    def of_bytes(self, data: bytes) -> bytes:
        if not data.startswith(b"\x1f\x8b"):
            return self._of_unpacked(data)
        # A first pass in pieces refuses what is past a limit before all of it is in memory.
        for _ in self._frames(Text.of_data(data, self.limits).pieces, needed=False):
            pass
        blocks: list[bytes] = []
        fault = None
        try:
            for block in gunzip(iter((data,)), self.limits):
                blocks += (block,)
        except ParseError as error:
            fault = error.findings[0].code
            if fault == "limit-exceeded" or not any(blocks):
                raise
        # Packing anew also drops the file's name and time from the header.
        packed = zlib.compress(self._of_unpacked(b"".join(blocks)), wbits=31)
        if fault is None:
            return packed
        body, trailer = packed[:-_GZIP_TRAILER], packed[-_GZIP_TRAILER:]
        return body if fault == "cut-off" else body + bytes(byte ^ 0xFF for byte in trailer)

    def of_text(self, text: str, *, decoded: bool = True) -> str:
        """Anonymise a file's text. Unless it is `decoded`, each character stands for one byte."""
        frames = list(self._frames(iter((text,))))
        mend: Callable[[str], str] = str if decoded else lambda raw: mend_utf8(raw) or raw
        read = [mend(frame[1]) for frame in frames]
        cut = [self._pieces(frame, each) for frame, each in zip(frames, read, strict=True)]
        out: list[str] = []
        at = 0
        for (_, raw, _, _), old, pieces in zip(frames, read, cut, strict=True):
            new = self.cutter.joined(pieces)
            at = _overlay(text, at, raw, new if old == raw else _as_bytes(raw, old, new), out)
        rest = text[at:]
        if rest.strip("\xef\xbb\xbf \r\n"):
            rest = self.cutter.joined(self.cutter.plain(rest))
        return "".join(out) + rest

    def _of_unpacked(self, data: bytes) -> bytes:
        for starts, encoding, width in _WIDE:
            if data.startswith(starts):
                odd = len(data) % width
                try:
                    text = data[: len(data) - odd].decode(encoding, "surrogatepass")
                except UnicodeError:
                    text = data[: len(data) - odd].decode(encoding, "replace")
                    text = text.replace("\ufffd", "\udc00")
                return self.of_text(text).encode(encoding, "surrogatepass") + bytes(odd)
        return self.of_text(data.decode("latin-1"), decoded=False).encode("latin-1")

    def _frames(self, pieces: Iterator[str], *, needed: bool = True) -> Iterator[Frame]:
        """Split the text into frames, such as envelope segments and whole messages.

        Raises `ParseError` if a limit is exceeded. If `needed` is true, it is also raised for a
        text that cannot be read as far as its first frame.
        """
        # What is somewhat too long for reading must still be there, to be found too long.
        limits = replace(
            self.limits,
            segment_length=max(self.limits.segment_length, _LEEWAY * DEFAULT_LIMITS.segment_length),
            message_size=max(self.limits.message_size, DEFAULT_LIMITS.message_size),
        )
        try:
            for frame in Framer(pieces, limits):
                if (fault := frame[3]) and fault.code == "limit-exceeded":
                    raise ParseError([replace(fault, raw=None)])
                needed = False
                yield frame
        except ParseError as error:
            if needed or any(finding.code == "limit-exceeded" for finding in error.findings):
                raise

    def _pieces(self, frame: Frame, text: str) -> list[Piece]:
        kind, _, syntax, _ = frame
        if kind == "UNA":
            return [(text[:9], KEEP), *self.cutter.plain(text[9:])]
        if kind == "text":
            header = re.match(r"UN[AB](?![A-Za-z])|UN?$|", text)
            end = header.end() if header else 0
            return [(text[:end], KEEP), *self.cutter.plain(text[end:])]
        layout = self._layout(text, syntax) if kind == "message" else None
        return self.cutter.segments(text, syntax, layout)

    def _layout(self, text: str, syntax: Syntax) -> GroupLayout | None:
        """Return the layout of the message's version or, if that has no module, of the nearest."""
        header = Header(text, syntax)
        cls = header.choose(self.catalog, None)
        if isinstance(cls, Finding):
            cls = header.stand_in(cls, self.catalog, None, StandIns(self.catalog, NEAREST))
        return None if isinstance(cls, Finding) else cls.layout()


def _overlay(text: str, at: int, old: str, new: str, out: list[str]) -> int:
    """Append `new` to `out`, as the replacement for `old`, which is in `text` from index `at`.

    Any line breaks and padding that interrupt `old` there are kept. Returns the index after `old`.
    """
    if text.startswith(old, at):
        out.append(new)
        return at + len(old)
    signs: list[str] = []
    for was, sign in zip(old, new, strict=True):
        found = text.index(was, at)
        signs.append(text[at:found] + sign)
        at = found + 1
    out.append("".join(signs))
    return at


def _as_bytes(raw: str, old: str, new: str) -> str:
    """Encode `new` as UTF-8 in the places where `raw` has `old` encoded so."""
    signs, at = [], 0
    for was, sign in zip(old, new, strict=True):
        wide = not was.isascii() and raw.startswith(was.encode().decode("latin-1"), at)
        signs.append(sign.encode().decode("latin-1") if wide else sign)
        at += len(signs[-1])
    return "".join(signs)
