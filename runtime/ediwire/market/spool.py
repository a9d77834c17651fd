"""Keeps bytes for later without keeping them in memory."""

import os
import weakref
from tempfile import SpooledTemporaryFile
from threading import Lock

_IN_MEMORY = 1 << 20


class Spool:
    """A store that only grows. Past a megabyte it is a temporary file, which goes with it."""

    def __init__(self, content: bytes = b"") -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._lock = Lock()
        self._size = 0
        weakref.finalize(self, self._file.close)
        self.add(content)

    def __reduce__(self) -> tuple[type["Spool"], tuple[bytes]]:
        return Spool, (self.read(range(self._size)),)

    def add(self, data: bytes) -> range:
        """Appends the bytes and says where they are."""
        with self._lock:
            start = self._file.seek(0, os.SEEK_END)
            self._size = start + self._file.write(data)
            return range(start, self._size)

    def read(self, place: range) -> bytes:
        with self._lock:
            self._file.seek(place.start)
            return self._file.read(len(place))
