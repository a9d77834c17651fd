"""Runs independent jobs on all cores, skipping those that are cached.

A terminal shows a progress bar. A log gets a line as each of several jobs ends.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Generic, TypeVar

from miggen.errors import MiggenError
from miggen.pipeline.cache import Cache

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

T = TypeVar("T")

WORTH_A_POOL = 200_000
"""Bytes of input below which starting processes takes longer than the work."""

# Models and syntax trees are millions of objects, which Python's default would search too often.
_OBJECTS_PER_COLLECTION = 200_000


@dataclass(frozen=True)
class Job(Generic[T]):
    """One piece of work whose result can be cached."""

    key: str
    """The hash of all that the result depends on."""
    size: int
    work: Callable[[], T]
    """Does the work. It must be picklable, since it may be sent to another process."""
    name: str = ""
    """What the log calls the job when it is done. A job without a name gets no line."""


def attempt(work: Callable[[], T]) -> T | MiggenError:
    """Returns an error instead of raising it, so that the other jobs go on."""
    try:
        return work()
    except MiggenError as error:
        return error
    except OSError as error:
        return MiggenError(str(error))
    except Exception as error:
        if os.environ.get("MIGGEN_TRACEBACK"):
            raise
        place = traceback.extract_tb(error.__traceback__)[-1]
        return MiggenError(
            f"miggen failed on this input with {error!r} at {place.filename}:{place.lineno};"
            " please report it (MIGGEN_TRACEBACK=1 shows more)"
        )


class Workers:
    """Runs jobs in worker processes, and takes known results from the cache."""

    def __init__(
        self, cache: Cache, jobs: int | None, say: Callable[[str], None] | None = None
    ) -> None:
        self._say = say
        self.cache = cache
        self.jobs = jobs or _cores()
        self._thresholds = gc.get_threshold()
        self._pool: ProcessPoolExecutor | None = None
        self._bar: tuple[Progress, TaskID] | None = None

    def __enter__(self) -> "Workers":
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        gc.set_threshold(*self._thresholds)
        if self._pool is not None:
            if failure is not None:
                for process in multiprocessing.active_children():
                    process.terminate()
            self._pool.shutdown(cancel_futures=True)

    def run(self, title: str, kind: type[T], jobs: Sequence[Job[T]]) -> list[T | MiggenError]:
        """Runs the jobs and returns their results in the same order. Errors are not cached."""
        results: dict[str, T | MiggenError] = {}
        pending: dict[str, Job[T]] = {}
        for job in jobs:
            if (known := self.cache.get(job.key, kind)) is None:
                pending[job.key] = replace(job, work=partial(_once, self.cache, kind, job))
            else:
                results[job.key] = known
        total, done = sum(job.size for job in pending.values()), 0
        named = [key for key, job in pending.items() if job.name]
        if pending:
            with self.progress(title):
                for job, result in self._work(list(pending.values()), total):
                    results[job.key] = result
                    done += job.size
                    self.show(done, total)
                    if self._say and self._bar is None and job.name and len(named) > 1:
                        count = sum(key in results for key in named)
                        self._say(f"{title} {count}/{len(named)}: {job.name}")
        return [results[job.key] for job in jobs]

    def show(self, done: int, total: int) -> None:
        if self._bar is not None:
            progress, task = self._bar
            progress.update(task, completed=done, total=total)

    def _work(self, jobs: list[Job[T]], size: int) -> Iterator[tuple[Job[T], T | MiggenError]]:
        if self.jobs == 1 or len(jobs) == 1 or size < WORTH_A_POOL:
            yield from ((job, attempt(job.work)) for job in jobs)
            return
        if self._pool is None:
            # Not forked: a fork would inherit the lock on the output and the progress bar's thread.
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(self.jobs, context, initializer=_follow_parent)
        largest_first = sorted(jobs, key=lambda job: -job.size)
        try:
            futures = {self._pool.submit(attempt, job.work): job for job in largest_first}
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BrokenExecutor as error:
            raise MiggenError(
                "a worker process died, perhaps for lack of memory; try --jobs 1"
            ) from error

    @contextmanager
    def progress(self, title: str) -> Iterator[None]:
        if not sys.stderr.isatty():
            yield
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

        columns = ("{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
        with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
            self._bar = progress, progress.add_task(title, total=None)
            try:
                yield
            finally:
                self._bar = None


def _once(cache: Cache, kind: type[T], job: Job[T]) -> T:
    """Does the job and caches its result, unless another run has done so in the meantime."""
    with cache.turn(job.key) if job.size >= WORTH_A_POOL else nullcontext():
        if (result := cache.get(job.key, kind)) is None:
            result = job.work()
            cache.put(job.key, result)
        return result


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, 32)


def _follow_parent() -> None:
    """Leaves Ctrl-C to the parent, and ends this worker if the parent is killed."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
