"""A search that runs beside the page, so that the page may come and go."""

import logging
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

from aislewright.model.design import Design
from aislewright.model.errors import AislewrightError
from aislewright.model.site import DRAWN
from aislewright.search.optimize import search_from
from aislewright.search.running.scorer import Progress
from aislewright.studio.draft import Basis, FinishedSearch

UNEXPECTED = "Aislewright met a fault of its own; your work is safe, and the terminal has the details."


class BackgroundSearch:
    """Runs `optimize` in a thread, and keeps its latest progress."""

    def __init__(
        self,
        basis: Basis,
        start: Design,
        settings: Mapping[str, Any],
        workers: int | None,
        end: Callable[[FinishedSearch | str], None],
    ) -> None:
        """`end` is given what was found, or the reason that nothing was."""
        self.basis, self._start, self._settings, self._workers, self._end = basis, start, settings, workers, end
        self.latest: Progress | None = None
        self.leader = 0
        """Counts the changes of the best layout, so that the page fetches each one once."""
        self.curve: list[tuple[str, int, float]] = []
        """The phase, the layouts tried and the saving in percent, whenever a phase's best saving rises."""
        self.began, self.stopping = time.monotonic(), threading.Event()
        self.thread = threading.Thread(target=self._run, name="search", daemon=True)

    def _run(self) -> None:
        outcome: FinishedSearch | str = UNEXPECTED
        try:
            options = {**self._settings, **self.basis.method, "workers": self._workers}
            name = DRAWN if self._start is self.basis.plan.drawn else "your layout"
            result, _ = search_from(
                self._start, name, self.basis.demand, options, None, self._note, self.stopping.is_set
            )
            outcome = FinishedSearch(result, self._start, self._settings, self.curve)
        except KeyboardInterrupt:
            outcome = "The search was stopped before it found a layout; start it again and give it longer."
        except AislewrightError as error:
            outcome = str(error)
        except Exception:
            logging.getLogger(__name__).exception("The search failed.")
        self._end(outcome)

    def _note(self, progress: Progress) -> None:
        last, self.latest = self.latest, progress
        if last is None or (last.phase, last.cost) != (progress.phase, progress.cost):
            self.leader += 1
        phase, _, best = self.curve[-1] if self.curve else ("", 0, 0.0)
        if (
            progress.saving is not None
            and not progress.thorough
            and (phase != progress.phase or progress.saving > best)
        ):
            self.curve.append((progress.phase, progress.evaluations, progress.saving))
