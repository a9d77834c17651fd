"""Handles standard input and output, which may be closed or may be a terminal."""

import errno
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

_CONTROLS = re.compile(rb"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class _Closed(io.RawIOBase):
    """Stands for a standard output that the process was started without."""

    def writable(self) -> bool:
        return True

    def write(self, _: object) -> int:
        raise OSError(errno.EBADF, "standard output is closed")


@contextmanager
def standard_streams() -> Iterator[None]:
    """Makes a closed standard output fail with `OSError`, and only if something is written."""
    before = sys.stdout, sys.stderr
    if sys.stdout is None or sys.stdout.closed:
        sys.stdout = io.TextIOWrapper(_Closed(), "utf-8", write_through=True)
    if sys.stderr is None or sys.stderr.closed:
        # `print` would fall back on standard output, and mix messages into the data.
        sys.stderr = io.StringIO()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        yield
    finally:
        sys.stdout, sys.stderr = before


def give_up_output() -> None:
    """Drops what standard output does not take, so that Python does not try again at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def standard_input() -> BinaryIO:
    if sys.stdin is None or sys.stdin.closed:
        raise OSError(errno.EBADF, "standard input is closed")
    return sys.stdin.buffer


def print_edifact(data: bytes) -> None:
    """Print the bytes unchanged. On a terminal, show control characters as `·` and end the line."""
    sys.stdout.flush()
    if sys.stdout.isatty():
        text = _CONTROLS.sub(b"\xb7", data.replace(b"\r\n", b"\n")).decode("latin-1")
        print(text.removesuffix("\n"))
    else:
        sys.stdout.buffer.write(data)
