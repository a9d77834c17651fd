"""Holds output back until the whole input file has been read without errors."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO

from ediwire.command.session import Input, Session

_IN_MEMORY = 1 << 24


@contextmanager
def held_back(session: Session, source: Input) -> Iterator[IO[bytes]]:
    """Collects the conversion of `source`, and prints it unless there were errors."""
    with SpooledTemporaryFile(_IN_MEMORY) as spool:
        yield spool
        if session.report(source) or session.options.lenient:
            spool.seek(0)
            shutil.copyfileobj(spool, sys.stdout.buffer)
        elif source.kept.findings[0].code != "not-edifact":
            session.say(f"{source.name}: not converted; --lenient converts what can be read")
