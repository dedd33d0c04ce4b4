"""Who scores the candidates: this machine's cores, or a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from aislewright.evaluation.figures import cores
from aislewright.model.errors import InputError, UnavailableError

_Item = TypeVar("_Item")
Mapper = Callable[[Sequence[_Item]], Iterator[Any]]
"""Applies a function that was fixed beforehand to some items, and yields the results in their order."""

_CONNECT_SECONDS = 10


@contextmanager
def workers(function: Callable[[_Item], Any], count: int | None, scheduler: str | None) -> Iterator[Mapper[_Item]]:
    """Yield a way to apply a function to many items at once. The kernels release the GIL, so threads use every core."""
    if count is not None and count < 1:
        raise InputError(f"There cannot be {count} workers; give --workers 1 or more.")
    if scheduler:
        with _cluster(function, scheduler) as mapper:
            yield mapper
        return
    pool = ThreadPoolExecutor(count or cores())
    try:
        yield lambda items: pool.map(function, items)
    finally:
        pool.shutdown(cancel_futures=True)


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

        def mapper(items: Sequence[_Item]) -> Iterator[Any]:
            size = -(-len(items) // (2 * max(sum(client.nthreads().values()), 1))) or 1
            chunks = [_Sealed(items[start : start + size]) for start in range(0, len(items), size)]
            for future in [client.submit(_apply, shared, chunk, pure=False) for chunk in chunks]:
                yield from future.result()

        yield mapper


class _Sealed:
    """Keeps Dask from looking for tasks inside tuples and lists."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _same(sealed: _Sealed) -> _Sealed:
    return sealed


def _apply(function: _Sealed, items: _Sealed) -> list[Any]:
    return [function.content(item) for item in items.content]
