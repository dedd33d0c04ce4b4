"""The progress of a search on standard error: a bar in a terminal, and an occasional line elsewhere."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

import click
from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from aislewright.render.tables import cost_text
from aislewright.search.running.scorer import Progress

_SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def search_progress(objective: str, units: str) -> Iterator[Callable[[Progress], None]]:
    """Yield a function that shows the best result so far."""
    console, printed = Console(stderr=True), time.monotonic()
    columns = "Searching", BarColumn(20), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Bar(*columns, console=console, transient=True) if console.is_terminal else nullcontext() as bar:
        task = bar.add_task("", total=None) if bar else None

        def show(state: Progress) -> None:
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
