"""A process that stands by for a whole command: it compiles while the plan is read, searches, and helps to write.

This module loads nothing heavy, so that the process can start first.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from aislewright.search.running.process import WorkerError, WorkerProcess

_places: list[list[WorkerProcess]] = []
"""For each open `standing_by`, its process while nobody has taken that."""


@contextmanager
def standing_by(drawn: bool) -> Iterator[None]:
    """Keep a process at hand that has compiled what a search needs, in a `drawn` building or in a new one."""
    _places.append([])
    try:
        with suppress(OSError, WorkerError):
            keep(process := WorkerProcess())
            process.adopt(_get_ready)
            process.send(drawn)
        yield
    finally:
        dismiss()
        _places.pop()


def dismiss() -> None:
    """End the process, if one stands by."""
    if process := take():
        process.stop()
        process.close()


def is_waiting() -> bool:
    """Return whether there is a process to take."""
    return bool(_places and _places[-1])


def take() -> WorkerProcess | None:
    """Return the process, if one stands by. The caller has to `keep` or to end it."""
    return _places[-1].pop() if is_waiting() else None


def keep(process: WorkerProcess) -> bool:
    """Let a process stand by, and return whether there was a place for it."""
    if not _places or _places[-1]:
        return False
    _places[-1].append(process)
    return True


@contextmanager
def meanwhile(function: Callable[[Any], None], item: Any) -> Iterator[None]:
    """Have the spare process apply a function while the block runs. Without one, or if it fails, that is done after."""
    process, done = take(), False
    try:
        sent = False
        if process:
            with suppress(WorkerError):
                process.adopt(function)
                process.send(item)
                sent = True
        yield
        if process and sent:
            with suppress(WorkerError):
                process.result()
                done = True
    finally:
        if process:
            process.stop()
            process.close()
    if not done:
        function(item)


def _get_ready(drawn: bool) -> None:
    """Compile the two largest kernels into the cache, which the command itself needs last, and load the rest."""
    from dataclasses import replace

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
