"""Keeps bytes for later without keeping them in memory."""

import os
import weakref
from tempfile import SpooledTemporaryFile
from threading import Lock

_IN_MEMORY = 1 << 20


class Spool:
    """A store that only grows. Past a megabyte it is a temporary file, which goes with it."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._lock = Lock()
        weakref.finalize(self, self._file.close)

    def add(self, data: bytes) -> range:
        """Appends the bytes and says where they are."""
        with self._lock:
            start = self._file.seek(0, os.SEEK_END)
            return range(start, start + self._file.write(data))

    def read(self, place: range) -> bytes:
        with self._lock:
            self._file.seek(place.start)
            return self._file.read(len(place))
