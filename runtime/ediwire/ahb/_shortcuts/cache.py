"""All that the shortcuts remember from one message to the next."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import TYPE_CHECKING, ParamSpec, TypeVar, cast

if TYPE_CHECKING:
    from ediwire.ahb._shortcuts.recorded_conditions import Outcome
    from ediwire.ahb._shortcuts.skeletons import Skeleton

P = ParamSpec("P")
T = TypeVar("T")


class Cache:
    """Holds what the shortcuts remember. It changes no finding, so any thread may clear it."""

    def __init__(self) -> None:
        self.most_segments = 20_000
        """The limit for the skeletons and their recorded checks. A segment takes some 1.3 kB."""
        self.most_outcomes = 10_000
        self._functions: list[Callable[[], None]] = []
        self.clear()

    def clear(self) -> None:
        """Forgets everything. A check that is under way keeps what it has taken."""
        self.skeletons: dict[tuple[Hashable, ...], Skeleton] = {}
        """The known skeletons, each of which holds its recorded checks."""
        self.outcomes: dict[bool, dict[Hashable, Outcome]] = {False: {}, True: {}}
        """The known outcomes of conditions, kept apart by the value of `Caller.silent`."""
        self._segments = 0
        for clear in self._functions:
            clear()

    def count(self, segments: int) -> None:
        """Call it for a new skeleton and for each check that is recorded on one."""
        self._segments += segments
        if self._segments > self.most_segments:
            self.skeletons, self._segments = {}, 0

    def remembering(self, most: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
        """Like `lru_cache`, for a function whose results are to be cleared with the rest."""

        def decorate(function: Callable[P, T]) -> Callable[P, T]:
            cached = lru_cache(most)(function)
            self._functions.append(cached.cache_clear)
            return cast(Callable[P, T], cached)

        return decorate


cache = Cache()
