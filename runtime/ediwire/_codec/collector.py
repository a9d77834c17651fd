"""Keeps the cyclic garbage collector from walking a growing message again and again."""

import gc
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

_LONG = 10_000
"""Characters from which a message's objects set off several collections."""
_PER_COLLECTION = 200
"""A reader takes more characters than this, usually ten times as many, between two collections."""
_AT_ONCE = -1
"""As the middle generation's threshold: each young collection includes it."""
_NOTHING = nullcontext()


def sparing_the_collector(text: str) -> AbstractContextManager[None]:
    """While a long text is read, each new object is examined once and then counts as old.

    That happens while it is still in the CPU's cache, which costs half as much as one pass over
    the finished message. Full collections are spaced out to about one in ten such messages.
    """
    return _thresholds(len(text) // _PER_COLLECTION) if len(text) > _LONG else _NOTHING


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
