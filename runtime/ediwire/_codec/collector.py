"""Keeps the cyclic garbage collector from walking a growing message again and again."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Holds back the cyclic garbage collector while a message is read or checked.

    A reader makes no cycles, yet the collector would walk its growing result again and again.
    The switch belongs to the whole process, so it is left alone where there is another thread.
    That thread could set it meanwhile, or fork a child in which the pause would never end.
    """
    if not gc.isenabled() or threading.active_count() > 1:
        yield
        return
    try:
        gc.disable()
        yield
    finally:
        gc.enable()
