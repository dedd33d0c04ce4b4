"""The one pool of workers: a thread for each core, and second processes for work that holds Python's lock.

This module loads nothing heavy, so that a command can start a process before it loads anything itself.
"""

import gc
import pickle
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from aislewright.model.errors import InputError
from aislewright.model.machine import cores, release_memory
from aislewright.model.process import WorkerError, WorkerProcess

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
Task = Callable[[], object]

_SECONDS_ALONE, _CHUNK_SECONDS = 1.0, 0.03
_LAST_CHUNK_SECONDS = 0.3
_MOST_WORKERS = 256
_open_pool: "ContextVar[Pool | None]" = ContextVar("pool", default=None)


@dataclass(frozen=True)
class Mapper(Generic[_Item]):
    """A function that was fixed beforehand, at work on many items at once."""

    apply: Callable[[Sequence[_Item]], Iterator[Any]]
    count: Callable[[], int]
    """Returns how many items are worked on at a time now."""

    def __call__(self, items: Sequence[_Item]) -> Iterator[Any]:
        """Yield the results in the order of the items."""
        return self.apply(items)


class Pool:
    """So many cores. Whatever a process fails to do, a thread does instead."""

    def __init__(self, count: int) -> None:
        if not 1 <= count <= _MOST_WORKERS:
            raise InputError(f"There cannot be {count} workers; give --workers from 1 to {_MOST_WORKERS}.")
        self.count = count
        # The work of one of its threads is not divided again, or the threads would wait for each other.
        self.threads = ThreadPoolExecutor(count, initializer=lambda: _open_pool.set(Pool(1)))
        self.spare: WorkerProcess | None = None
        """A process that has nothing to do now."""
        self._wants_a_spare = False

    def map(self, function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        """Return a function's result for each item, from threads. That gains as far as it runs kernels or Shapely."""
        listed = list(items)
        if self.count == 1 or len(listed) == 1:
            return [function(item) for item in listed]
        return list(self.threads.map(function, listed))

    def start_early(self, task: Task) -> None:
        """Start the spare process now, with a task that gets it ready for the work to come."""
        self._wants_a_spare = True
        with suppress(OSError, WorkerError):
            self.spare = WorkerProcess()
            self.spare.adopt(_do_each)
            self.spare.send_packed([task])

    @contextmanager
    def sharing(self, function: Callable[[_Item], Any]) -> Iterator[Mapper[_Item]]:
        """Yield a way to apply one function to batch after batch of items, on all cores."""
        if self.count == 1:
            yield Mapper(partial(map, function), lambda: 1)
            return
        with closing(_SharedFunction(self, function)) as apply:
            yield Mapper(apply, lambda: self.count)

    @contextmanager
    def meanwhile(self, tasks: Sequence[Task]) -> Iterator[None]:
        """Have the spare process do some tasks while the block runs. Without one, or if it fails, they come after."""
        process, self.spare = self.spare, None
        sent = done = False
        try:
            if process or self._wants_a_spare:
                with suppress(OSError, WorkerError):
                    process = process or WorkerProcess()
                    process.adopt(_do_each)
                    process.send_packed(tasks)
                    sent = True
            yield
            if process and sent:
                with suppress(WorkerError):
                    process.result()
                    done = True
        finally:
            _end(process)
        if not done:
            for task in tasks:
                task()

    def close(self) -> None:
        """End the threads and the spare process."""
        self.threads.shutdown(cancel_futures=True)
        _end(self.spare)


@contextmanager
def pool_of(workers: int | None = None) -> Iterator[Pool]:
    """Yield the pool that is open, or else open one with so many workers: by default, one for each core."""
    if pool := _open_pool.get():
        yield pool
        return
    with closing(Pool(cores() if workers is None else workers)) as pool:
        token = _open_pool.set(pool)
        try:
            yield pool
        finally:
            _open_pool.reset(token)


def on_all_cores(function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """Return a function's result for each item, from the pool's threads."""
    with pool_of() as pool:
        return pool.map(function, items)


class _SharedFunction:
    """Threads share Python's lock, so once the work has lasted a second, all but one get a process to use."""

    def __init__(self, pool: Pool, function: Callable[[Any], Any]) -> None:
        self._pool, self._function, self._began = pool, function, time.monotonic()
        self._starter = ThreadPoolExecutor(pool.count)
        self._processes: list[WorkerProcess] = []
        self._idle: SimpleQueue[WorkerProcess] = SimpleQueue()
        self._running: list[Future[list[Any]]] = []
        self._seconds_each = _CHUNK_SECONDS

    def __call__(self, items: Sequence[Any]) -> Iterator[Any]:
        pool = self._pool
        if not self._processes and (pool.spare or time.monotonic() - self._began > _SECONDS_ALONE):
            with suppress(OSError):
                for _ in range(pool.count - 1):
                    process, pool.spare = pool.spare or WorkerProcess(), None
                    self._processes.append(process)
                    self._starter.submit(self._prepare, process, items[0])
        futures = [pool.threads.submit(self._apply, chunk) for chunk in self._chunks(items)]
        self._running = [*(future for future in self._running if not future.done()), *futures]
        try:
            for future in futures:
                yield from future.result()
        finally:
            for future in futures:
                future.cancel()

    def _chunks(self, items: Sequence[Any]) -> Iterator[Sequence[Any]]:
        """Yield the items in ever smaller parts, so that all cores end together."""
        start = 0
        while start < len(items):
            fair_share = (len(items) - start) // (2 * self._pool.count)
            size = max(min(int(_CHUNK_SECONDS / self._seconds_each), fair_share), 1)
            yield items[start : start + size]
            start += size

    def _prepare(self, process: WorkerProcess, example: Any) -> None:
        """Let a process load its code before anything waits for it."""
        with suppress(WorkerError):
            process.adopt(partial(apply_to_each, self._function))
            process.ask([example])
            self._idle.put(process)

    def _apply(self, items: Sequence[Any]) -> list[Any]:
        began = time.perf_counter()
        try:
            process = self._idle.get_nowait()
            results: list[Any] = process.ask(items)
            self._idle.put(process)
        except (Empty, WorkerError):
            results = apply_to_each(self._function, items)
        self._seconds_each += 0.2 * ((time.perf_counter() - began) / len(items) + 1e-6 - self._seconds_each)
        return results

    def close(self) -> None:
        """End the processes, but for one that the pool keeps as its spare."""
        for future in self._running:
            future.cancel()
        with suppress(Empty, WorkerError):
            spare = self._idle.get(timeout=_LAST_CHUNK_SECONDS if self._processes else 0)
            spare.adopt(_do_each)
            spare.send([])  # it lets go of this work
            self._processes.remove(spare)
            self._pool.spare = spare
        for process in self._processes:
            process.stop()
        wait([future for future in self._running if not future.cancelled()])
        self._starter.shutdown()
        for process in self._processes:
            process.close()


def apply_to_each(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """Return a function's result for each item."""
    return [function(item) for item in items]


def _do_each(packed: list[bytes]) -> None:
    """Do pickled tasks, with only one in memory at a time."""
    while True:
        gc.collect()
        release_memory()
        if not packed:
            return
        pickle.loads(packed.pop(0))()


def _end(process: WorkerProcess | None) -> None:
    if process:
        process.stop()
        process.close()
