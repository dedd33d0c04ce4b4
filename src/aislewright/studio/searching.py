"""A search that runs beside the page, so that the page may come and go."""

import logging
import threading
import time
from collections.abc import Callable

from aislewright.formats.project.folder import OWN_FILES
from aislewright.formats.project.opened import OpenProject
from aislewright.formats.project.searches import BASELINE, SavedLayout, SavedSearch, search_text
from aislewright.layout.editing.rehousing import Arrangement
from aislewright.model.errors import AislewrightError
from aislewright.model.files import atomic
from aislewright.search.appraisal import basis_of
from aislewright.search.optimize import search_project
from aislewright.search.result import Result
from aislewright.search.running.log import log_table
from aislewright.search.running.scorer import Progress
from aislewright.studio.folders import unused_name
from aislewright.study.option import OWN_LAYOUT

_DRAWN_COLUMNS = ["phase", "thorough", "metric", "evaluations", "cost"]
UNEXPECTED = "Aislewright met a fault of its own; your work is safe, and the terminal has the details."


class BackgroundSearch:
    """Runs `optimize` in a thread, and keeps its latest progress."""

    def __init__(self, opened: OpenProject, workers: int | None, end: Callable[[OpenProject | str], None]) -> None:
        """`end` is given the project with what was found, or the reason that nothing was."""
        self.opened, self._workers, self._end = opened, workers, end
        self.latest: Progress | None = None
        self.leader = 0
        """Counts the changes of the best layout, so that the page fetches each one once."""
        self.curve: list[tuple[str, int, float]] = []
        """The phase, the layouts tried and the saving in percent, whenever a phase's best saving rises."""
        self.began, self.stopping = time.monotonic(), threading.Event()
        self.thread = threading.Thread(target=self._run, name="search", daemon=True)

    def _run(self) -> None:
        outcome: OpenProject | str = UNEXPECTED
        try:
            machine = {"workers": self._workers}
            outcome = self._saved(search_project(self.opened, machine, None, self._note, self.stopping.is_set))
        except KeyboardInterrupt:
            outcome = "The search was stopped before it found a layout; start it again and give it longer."
        except AislewrightError as error:
            outcome = str(error)
        except Exception:
            logging.getLogger(__name__).exception("The search failed.")
        self._end(outcome)

    def _saved(self, result: Result) -> OpenProject:
        """Write what was found into the project's folder, and return the project that names it."""
        project, layouts = self.opened.project, list(result.found)
        assert project.source
        if self.opened.plan.drawn.racks.empty:
            name = f"{OWN_LAYOUT}, as it was searched" if result.study.is_built else result.baseline_layout
            layouts.insert(0, SavedLayout(name, BASELINE, result.capacity, Arrangement.of(result.before.layout)))
        lower = result.trade_off.capacities[1:] if result.trade_off else ()
        log = log_table(result)[_DRAWN_COLUMNS].to_dict("list")
        file = unused_name(project.source.parent / OWN_FILES, "search", ".json")
        with atomic(file) as draft:
            saved = SavedSearch(layouts, lower, result.effort, log, self.curve, basis_of(project))
            draft.write_text(search_text(saved), encoding="utf-8")
        return self.opened.changed(search=file, show="")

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
