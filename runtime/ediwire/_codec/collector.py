"""Keeps the cyclic garbage collector from walking a growing message again and again."""

import gc
import threading


class collector_paused:
    """Holds back the cyclic garbage collector while a message is read or checked.

    A reader makes no cycles, yet the collector would walk its growing result again and again.
    The switch belongs to the whole process, so it is left alone where there is another thread.
    That thread could set it meanwhile, or fork a child in which the pause would never end.
    """

    def __enter__(self) -> None:
        self._paused = gc.isenabled() and threading.active_count() == 1
        if self._paused:
            gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._paused:
            gc.enable()
