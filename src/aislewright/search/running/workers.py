"""Who scores the candidates: this machine's cores, or a Dask cluster."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from aislewright.model.errors import InputError, UnavailableError
from aislewright.model.machine import cores
from aislewright.search.running import spare
from aislewright.search.running.process import WorkerError, WorkerProcess

_Item = TypeVar("_Item")

_CONNECT_SECONDS = 10
_SECONDS_ALONE, _CHUNK_SECONDS = 1.0, 0.03
_MOST_WORKERS = 256


@dataclass(frozen=True)
class Mapper(Generic[_Item]):
    """A function that was fixed beforehand, at work on many items at once."""

    apply: Callable[[Sequence[_Item]], Iterator[Any]]
    count: Callable[[], int]
    """Returns how many items are worked on at a time now."""

    def __call__(self, items: Sequence[_Item]) -> Iterator[Any]:
        """Yield the results in the order of the items."""
        return self.apply(items)


@contextmanager
def workers(function: Callable[[_Item], Any], count: int | None, scheduler: str | None) -> Iterator[Mapper[_Item]]:
    """Yield a way to apply a function to many items at once."""
    if count is not None and not 1 <= count <= _MOST_WORKERS:
        raise InputError(f"There cannot be {count} workers; give --workers from 1 to {_MOST_WORKERS}.")
    if scheduler:
        with _cluster(function, scheduler) as mapper:
            yield mapper
    elif (threads := count or cores()) == 1:
        yield Mapper(partial(map, function), lambda: 1)
    else:
        with closing(_Cores(function, threads)) as apply:
            yield Mapper(apply, lambda: threads)


class _Cores:
    """A thread for each core. Threads share Python's lock, so in a longer search all but one get a process to use."""

    def __init__(self, function: Callable[[Any], Any], count: int) -> None:
        self._function, self._count, self._began = function, count, time.monotonic()
        self._threads, self._starter = ThreadPoolExecutor(count), ThreadPoolExecutor(count)
        self._processes: list[WorkerProcess] = []
        self._idle: SimpleQueue[WorkerProcess] = SimpleQueue()
        self._seconds_each = _CHUNK_SECONDS

    def __call__(self, items: Sequence[Any]) -> Iterator[Any]:
        if not self._processes and (spare.is_waiting() or time.monotonic() - self._began > _SECONDS_ALONE):
            with suppress(OSError):
                for _ in range(self._count - 1):
                    self._processes.append(spare.take() or WorkerProcess())
                    self._starter.submit(self._prepare, self._processes[-1], items[0])
        chunks, start = [], 0
        while start < len(items):  # ever smaller ones, so that all cores end together
            size = max(min(int(_CHUNK_SECONDS / self._seconds_each), (len(items) - start) // (2 * self._count)), 1)
            chunks.append(items[start : start + size])
            start += size
        for results in self._threads.map(self._apply, chunks):
            yield from results

    def _prepare(self, process: WorkerProcess, example: Any) -> None:
        """Let a process load its code before anything waits for it."""
        with suppress(WorkerError):
            process.adopt(partial(_each, self._function))
            process.ask([example])
            self._idle.put(process)

    def _apply(self, items: Sequence[Any]) -> list[Any]:
        began = time.perf_counter()
        try:
            process = self._idle.get_nowait()
            results: list[Any] = process.ask(items)
            self._idle.put(process)
        except (Empty, WorkerError):
            results = _each(self._function, items)
        self._seconds_each += 0.2 * ((time.perf_counter() - began) / len(items) + 1e-6 - self._seconds_each)
        return results

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with suppress(Empty):
            if spare.keep(idle := self._idle.get_nowait()):
                self._processes.remove(idle)
        for process in self._processes:
            process.stop()
        self._threads.shutdown()
        self._starter.shutdown()
        for process in self._processes:
            process.close()


def _each(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    return [function(item) for item in items]


@contextmanager
def _cluster(function: Callable[[_Item], Any], address: str) -> Iterator[Mapper[_Item]]:
    try:
        from distributed import Client
    except ImportError:
        raise UnavailableError(
            '--scheduler needs Dask; install Aislewright with the extra: pip install ".[cluster]".'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address}; start one with `dask scheduler`, or check the address."
        ) from None
    with client:
        shared = client.submit(_same, _Sealed(function), pure=False)  # as a task, it outlives the loss of a worker

        def threads() -> int:
            return max(int(sum(client.nthreads().values())), 1)

        def apply(items: Sequence[_Item]) -> Iterator[Any]:
            size = -(-len(items) // (2 * threads())) or 1
            chunks = [_Sealed(items[start : start + size]) for start in range(0, len(items), size)]
            for future in [client.submit(_apply, shared, chunk, pure=False) for chunk in chunks]:
                yield from future.result()

        yield Mapper(apply, threads)


class _Sealed:
    """Keeps Dask from looking for tasks inside tuples and lists."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _same(sealed: _Sealed) -> _Sealed:
    return sealed


def _apply(function: _Sealed, items: _Sealed) -> list[Any]:
    return _each(function.content, items.content)
