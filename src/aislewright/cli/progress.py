"""The progress of an import or a search, on standard error. Every command loads this, so its libraries load late."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

import click

from aislewright.model.progress import listening

if TYPE_CHECKING:
    from rich.status import Status

    from aislewright.search.running.scorer import Progress

_SECONDS_BETWEEN_LINES = 5.0
_PATIENCE = 1.5  # seconds


@contextmanager
def reading_progress(patience: float = _PATIENCE) -> Iterator[None]:
    """Show in a terminal what an import is doing, from when it has taken `patience` seconds until it ends.

    Nothing shows between imports, so this may be wrapped around a whole command.
    """
    if not sys.stderr.isatty():
        yield
        return
    line = _StatusLine(patience)
    try:
        with listening(line.tell):
            yield
    finally:
        line.tell(())


class _StatusLine:
    """A line that appears once some work has lasted, and is wiped when the work ends."""

    def __init__(self, patience: float) -> None:
        self._patience, self._lock = patience, threading.Lock()
        self._text = ""
        self._timer: threading.Timer | None = None
        self._status: Status | None = None

    def tell(self, steps: tuple[str, ...]) -> None:
        """Show the whole work and the part that is under way, or wipe the line if there are no steps."""
        with self._lock:
            self._text = ": ".join(steps[:1] + steps[1:][-1:])
            if not steps:
                self._end()
            elif self._timer is None:
                self._timer = threading.Timer(self._patience, self._appear)
                self._timer.start()
            elif self._status:
                self._status.update(self._plain())

    def _appear(self) -> None:
        from rich.console import Console

        with self._lock:
            if self._timer is threading.current_thread():  # the work that set this timer is still under way
                self._status = Console(stderr=True).status(self._plain(), spinner="line")
                self._status.start()

    def _plain(self) -> str:
        """Return the text so that the brackets of a file's name are not read as markup."""
        from rich.markup import escape

        return escape(self._text)

    def _end(self) -> None:
        if self._timer:
            self._timer.cancel()
        if self._status:
            self._status.stop()
        self._timer = self._status = None


@contextmanager
def search_progress(objective: str, units: str) -> Iterator[Callable[["Progress"], None]]:
    """Yield a function that shows the best result so far: as a bar in a terminal, and now and then elsewhere."""
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    from aislewright.render.tables import cost_text

    console, printed = Console(stderr=True), time.monotonic()
    columns = "Searching", BarColumn(20), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Bar(*columns, console=console, transient=True) if console.is_terminal else nullcontext() as bar:
        task = bar.add_task("", total=None) if bar else None

        def show(state: "Progress") -> None:
            nonlocal printed
            gain = "" if state.saving is None else f" ({-state.saving:+.1f}%)"
            best = f"{cost_text(state.cost, objective, units)}{gain}: {state.layout}"
            kind = {"search": "", "edits": "retrofit ", "conventional": "conventional "}.get(
                state.phase, f"of {state.phase} "
            )
            text = f"{state.evaluations:,} tried, best {kind}{best}"
            if bar and task is not None:
                bar.update(task, description=text, total=None if state.share is None else 1.0, completed=state.share)
            elif time.monotonic() - printed >= _SECONDS_BETWEEN_LINES:
                printed = time.monotonic()
                click.echo(f"Searching{'' if state.share is None else f' {state.share:4.0%}'}: {text}", err=True)

        yield show
