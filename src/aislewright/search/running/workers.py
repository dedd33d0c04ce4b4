"""Who scores the candidates: this machine's pool, or a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from aislewright.model.errors import InputError, UnavailableError
from aislewright.model.pool import Mapper, apply_to_each, pool_of

_Item = TypeVar("_Item")
_CONNECT_SECONDS = 10


@contextmanager
def workers(function: Callable[[_Item], Any], scheduler: str | None) -> Iterator[Mapper[_Item]]:
    """Yield a way to apply a function to many items at once: on the cluster of a `scheduler`, or else here."""
    with pool_of() as pool, _cluster(function, scheduler) if scheduler else pool.sharing(function) as mapper:
        yield mapper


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
    return apply_to_each(function.content, items.content)
