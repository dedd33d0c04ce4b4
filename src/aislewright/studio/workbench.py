"""The user's work: the drafts so far, the files that were uploaded, and the search if one is running."""

import re
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from aislewright.model.errors import InputError
from aislewright.studio.draft import Basis, Draft, FinishedSearch, measured
from aislewright.studio.inputs import Orders, PlanFile
from aislewright.studio.picture import handles_of
from aislewright.studio.searching import BackgroundSearch
from aislewright.work.method import Method

_MOST_STEPS = 100
_SECONDS_TO_STOP = 5.0


class Workbench:
    """Holds everything, so that the page holds nothing. A change that fails leaves it as it was."""

    def __init__(
        self, units: str = "m", workers: int | None = None, samples: Sequence[Path] = (), **method: Any
    ) -> None:
        """`method` holds the options of `evaluate` to begin with."""
        Method.of(None, **method)
        self.units, self._workers, self._method = units, workers, method
        self.samples = {file.name: file for file in samples}
        self.waiting = Orders()
        """The orders that the first plan will get."""
        self.draft: Draft | None = None
        self.past: list[Draft] = []
        self.future: list[Draft] = []
        self.search: BackgroundSearch | None = None
        self.search_fault = ""
        self._lock = threading.RLock()
        self._files = tempfile.TemporaryDirectory(prefix="aislewright-", ignore_cleanup_errors=True)

    @property
    def current(self) -> Draft:
        """The draft on show, which there has to be."""
        if self.draft is None:
            raise InputError("There is no plan yet; open a drawing or start a new building.")
        return self.draft

    def new_folder(self) -> Path:
        """Return a new, empty folder that lasts as long as the studio."""
        return Path(tempfile.mkdtemp(dir=self._files.name))

    def plain(self, message: str) -> str:
        """Return a message on one line, with uploaded files called by their own names."""
        return re.sub(re.escape(self._files.name) + r"[\\/]\w+[\\/]", "", " ".join(message.splitlines()))

    def change(self, step: Callable[[Draft], Draft]) -> None:
        """Take a step that can be undone."""
        with self._idle():
            self._commit(step(self.current))

    def open(self, plan: PlanFile, orders: Orders | None = None) -> None:
        """Work on another plan, with the same method and, unless others are given, the same orders."""
        with self._idle():
            old = self.draft.basis if self.draft else Basis(plan, self.waiting, self._method)
            self._commit(Draft(Basis(plan, orders or old.orders, old.method, old.prices), plan.drawn))

    @property
    def orders(self) -> Orders:
        """The orders that are worked with, or that wait for a plan."""
        return self.draft.basis.orders if self.draft else self.waiting

    def take(self, orders: Orders) -> None:
        """Work with other orders."""
        with self._idle():
            if self.draft is None:
                self.waiting = orders
            else:
                orders.demand_in(self.draft.plan, 0)  # a recipe that cannot work is refused
                self._commit(self.draft.judged_by(orders=orders))

    def undo(self) -> None:
        """Go back one step."""
        self._travel(self.past, self.future)

    def redo(self) -> None:
        """Take an undone step again."""
        self._travel(self.future, self.past)

    def start_search(self, settings: Mapping[str, Any], from_drawn: bool) -> None:
        """Search from the drawn plan, or from the layout on show."""
        with self._idle():
            draft = self.current
            start = draft.plan.drawn if from_drawn else draft.design
            self.search = BackgroundSearch(draft.basis, start, settings, self._workers, self._end_search)
            self.search.thread.start()

    def stop_search(self) -> None:
        """Ask the search to end with the best that it has."""
        if search := self.search:
            search.stopping.set()

    def close(self) -> None:
        """End any search, and remove the uploads."""
        if search := self.search:
            search.stopping.set()
            search.thread.join(_SECONDS_TO_STOP)
        self._files.cleanup()

    @contextmanager
    def _idle(self) -> Iterator[None]:
        """Hold the lock for a change, or raise InputError if a search is running."""
        with self._lock:
            if self.search:
                raise InputError("A search is running; stop it, or wait for it to end.")
            self.search_fault = ""
            yield

    def _commit(self, draft: Draft) -> None:
        """Make a draft the current one, as a step that can be undone."""
        measured(draft.design, draft.basis)  # a draft that cannot be shown has to fail before it is taken
        handles_of(draft)
        if self.draft:
            self.past[:] = [*self.past[1 - _MOST_STEPS :], self.draft]
        self.future.clear()
        self.draft = draft

    def _travel(self, source: list[Draft], target: list[Draft]) -> None:
        """Show the last draft of `source`, if there is one, and put the current one on `target`."""
        with self._idle():
            if source:
                target.append(self.current)
                self.draft = source.pop()

    def _end_search(self, outcome: FinishedSearch | str) -> None:
        with self._lock:
            try:
                if isinstance(outcome, str):
                    self.search_fault = outcome
                else:
                    draft, result = replace(self.current, found=outcome), outcome.result
                    same = result.design is draft.design
                    self._commit(draft if same else draft.showing(result.design, result.layout))
            finally:
                self.search = None
