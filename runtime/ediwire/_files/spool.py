"""Keeps bytes for later without keeping them in memory."""

import mmap
import weakref
from tempfile import TemporaryFile
from typing import IO

_IN_MEMORY = 1 << 20


class Spool:
    """A store of bytes that only grows. Past a megabyte it uses a temporary file.

    One thread fills it. After that, any number of threads and forked processes may read it.
    """

    def __init__(self) -> None:
        self._memory = bytearray()
        self._file: IO[bytes] | None = None
        self._size = 0

    def add(self, data: bytes) -> range:
        """Appends the bytes and says where they are."""
        place = range(self._size, self._size + len(data))
        if place.stop <= _IN_MEMORY:
            self._memory += data
        else:
            if self._file is None:
                self._file = TemporaryFile()  # noqa: SIM115
                weakref.finalize(self, self._file.close)
                self._file.write(self._memory)
                self._memory.clear()
            self._file.write(data)
            self._file.flush()
        self._size = place.stop
        return place

    def read(self, place: range) -> bytes:
        if self._file is None or not place:
            return bytes(self._memory[place.start : place.stop])
        # Forked processes share the file's position. A map needs none, and so needs no lock.
        before = place.start % mmap.ALLOCATIONGRANULARITY
        length, offset = before + len(place), place.start - before
        with mmap.mmap(self._file.fileno(), length, access=mmap.ACCESS_READ, offset=offset) as view:
            return view[before:]
