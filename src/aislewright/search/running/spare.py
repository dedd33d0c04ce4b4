"""A process that stands by for a whole command: it compiles while the plan is read, searches, and helps to write.

This module loads nothing heavy, so that the process can start first.
"""

import gc
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from importlib import import_module

from aislewright.model.machine import release_memory
from aislewright.search.running.process import WorkerError, WorkerProcess

Task = Callable[[], None]


@dataclass
class _Place:
    """Whether a command keeps a process at hand, and the process while nobody has taken it."""

    is_open: bool = False
    process: WorkerProcess | None = None


_place = _Place()


@contextmanager
def standing_by(drawn: bool) -> Iterator[None]:
    """Keep a process at hand that has compiled what a search needs, in a `drawn` building or in a new one."""
    _place.is_open = True
    try:
        with suppress(OSError, WorkerError):
            _place.process = WorkerProcess()
            _place.process.adopt(_get_ready)
            _place.process.send(drawn)
        yield
    finally:
        _place.is_open = False
        _end(take())


def is_waiting() -> bool:
    """Return whether there is a process to take."""
    return _place.process is not None


def take() -> WorkerProcess | None:
    """Return the process, if one stands by. The caller has to `keep` or to end it."""
    process, _place.process = _place.process, None
    return process


def keep(process: WorkerProcess) -> bool:
    """Let a process stand by, and return whether there was a place for it."""
    if not _place.is_open or is_waiting():
        return False
    with suppress(WorkerError):  # it lets go of its last work
        process.adopt(_do_each)
        process.send([])
    _place.process = process
    return True


@contextmanager
def meanwhile(tasks: Sequence[Task]) -> Iterator[None]:
    """Have the spare process do some tasks while the block runs. Without one, or if it fails, they are done after."""
    process, sent, done = take(), False, False
    try:
        with suppress(OSError, WorkerError):
            process = process or (WorkerProcess() if _place.is_open else None)
            if process:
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
    for task in () if done else tasks:
        task()


def _end(process: WorkerProcess | None) -> None:
    if process:
        process.stop()
        process.close()


def _do_each(packed: list[bytes]) -> None:
    """Do tasks with only one in memory at a time."""
    while True:
        gc.collect()
        release_memory()
        if not packed:
            return
        pickle.loads(packed.pop(0))()


def _get_ready(drawn: bool) -> None:
    """Compile the two largest kernels into the cache, which the command itself needs last, and load the rest."""
    from aislewright.layout.building import building
    from aislewright.layout.fill import Ground
    from aislewright.model.blueprint import Blueprint, Region
    from aislewright.model.racking import Rules
    from aislewright.model.site import Depot
    from aislewright.model.sizes import Sizes
    from aislewright.picking.routing.router import route

    route([[abs(one - other) for other in range(20)] for one in range(20)])
    site = replace(building(30, 20, (Depot(15, 1.5),), Sizes()), rules=Rules(buildable=drawn))
    Ground(site).fill(Blueprint((), (Region((15, 10), 90),)))
    for name in ("search.problem", "render.crew"):
        import_module(f"aislewright.{name}")
