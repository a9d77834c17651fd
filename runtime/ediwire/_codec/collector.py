"""Keeps the cyclic garbage collector from walking a growing message again and again."""

import gc
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

_LONG = 400_000
"""Characters from which a message's objects outgrow the CPU's cache."""
_PER_COLLECTION = 200
"""A reader takes more characters than this, usually ten times as many, between two collections."""
_AT_ONCE = -1
"""As the middle generation's threshold: each young collection includes it."""


@contextmanager
def collector_paused() -> Iterator[None]:
    """Holds back the cyclic garbage collector while a message is read or checked.

    A reader makes no cycles, yet the collector would walk its growing result again and again.
    Only the caller that found it running starts it again, so pauses may nest and overlap.
    """
    if not gc.isenabled():
        yield
        return
    try:
        gc.disable()
        yield
    finally:
        gc.enable()


def sparing_the_collector(text: str) -> AbstractContextManager[None]:
    """While a text is read, each of its objects is examined only once.

    For most messages a pause does that. In a long one it is done as they are made, which costs half
    as much as a pass over the finished message. They then count as old, and full collections are
    spaced out to about one in ten such messages.
    """
    return _thresholds(len(text) // _PER_COLLECTION) if len(text) > _LONG else collector_paused()


@contextmanager
def _thresholds(between_full: int) -> Iterator[None]:
    """Only the caller that found the usual ones restores them, so uses may nest and overlap."""
    young, middle, old = gc.get_threshold()
    if middle == _AT_ONCE:
        yield
        return
    try:
        gc.set_threshold(young, _AT_ONCE, max(old, between_full))
        yield
    finally:
        gc.set_threshold(young, middle, old)
