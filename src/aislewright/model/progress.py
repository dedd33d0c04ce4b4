"""Tell whoever listens what a slow piece of work is doing. Nothing is printed here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[tuple[str, ...]], None]
"""It is given what is being done, from the whole down to the part; nothing once the work has ended."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_steps: ContextVar[tuple[str, ...]] = ContextVar("steps", default=())


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Call a function whenever a step of this thread's work begins or ends."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def doing(step: str) -> Iterator[None]:
    """Mark a step of the work, as a part of the step that is under way. It serves as a decorator too."""
    token = _steps.set((*_steps.get(), step))
    _tell()
    try:
        yield
    finally:
        _steps.reset(token)
        _tell()


def _tell() -> None:
    if listener := _listener.get():
        listener(_steps.get())
