"""The bookkeeping of a search: its budget, what has been scored, and its log."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from aislewright.model.design import Design
from aislewright.search.problem import Candidate, Effort, Problem, Score, Trial
from aislewright.search.running.checkpoint import Checkpoint
from aislewright.search.running.workers import Mapper


class Budget(NamedTuple):
    """How long a search may go on. It ends at whichever limit comes first."""

    seconds: float | None = None
    evaluations: int | None = None

    def used(self, seconds: float, evaluations: int) -> float:
        """The share of the budget that this much work takes."""
        limits = (self.seconds, seconds), (self.evaluations, evaluations)
        return max((spent / limit if limit else 1.0 for limit, spent in limits if limit is not None), default=0.0)

    def share(self, share: float) -> "Budget":
        """A part of the budget."""
        evaluations = None if self.evaluations is None else int(self.evaluations * share)
        return Budget(None if self.seconds is None else self.seconds * share, evaluations)


class Entry(NamedTuple):
    """A scored candidate."""

    candidate: Candidate
    effort: Effort
    score: Score


class Step(NamedTuple):
    """The state of a search after one iteration."""

    phase: str
    seconds: float
    evaluations: int
    best: Entry


class Progress(NamedTuple):
    """What a progress bar needs."""

    phase: str
    """`conventional` while the baseline is sought, `search`, and then the capacities of the trade-off."""
    share: float | None
    """How much of the budget is used, if there is one."""
    evaluations: int
    cost: float
    """The best so far on the orders searched, in metres or, if the objective is time, seconds an order."""
    thorough: bool
    """Whether that is a finalist's score, on more orders and the reported metric. It compares only with its like."""
    saving: float | None
    """In percent of the drawn or conventional layout's tour, on the same orders."""
    layout: str
    design: Callable[[], Design]
    """Builds the best layout so far."""


class SpentError(Exception):
    """The budget of the present phase is used up."""


class Ledger:
    """Scores trials within a budget. Its clock moves only between batches, so a checkpoint replays it exactly."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        mapper: Mapper[Trial],
        checkpoint: Checkpoint,
        report: Callable[[Progress], None],
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self.problem, self.budget = problem, budget
        self._mapper, self._checkpoint, self._report, self._stop = mapper, checkpoint, report, stop
        self.seconds, self.evaluations, self.interrupted = 0.0, 0, False
        self.log: list[Step] = []
        self.leaders: dict[Effort, Entry] = {}
        """The best feasible candidate of the present phase at each effort, in the order in which efforts came up."""
        self.most_locations = 0
        self.reference: Callable[[Effort], float] | None = None
        """The mean tour to beat, at any effort."""
        self._clock = time.monotonic()
        self._name, self._phase, self._began, self._must_find = "", budget, (0.0, 0), False

    @property
    def used(self) -> float:
        """The share of the present phase's budget that is used."""
        return self._phase.used(self.seconds - self._began[0], self.evaluations - self._began[1])

    @property
    def pace(self) -> float:
        """The share of the present phase's budget that an evaluation has taken so far."""
        return self.used / max(self.evaluations - self._began[1], 1)

    @property
    def left(self) -> Budget:
        """What is left of the whole budget."""
        seconds, evaluations = self.budget
        return Budget(
            seconds and max(seconds - self.seconds, 0), evaluations and max(evaluations - self.evaluations, 0)
        )

    @contextmanager
    def phase(self, name: str, budget: Budget, must_find: bool = False) -> Iterator[None]:
        """Search within a budget, until it is spent or Ctrl-C is pressed. To `must_find` one layout, it may overrun."""
        self._phase, self._began, self._must_find = budget, (self.seconds, self.evaluations), must_find
        self._name, self.leaders = name, {}
        try:
            yield
        except SpentError:
            pass
        except KeyboardInterrupt:
            self.interrupted = True

    def score(self, trials: Sequence[Trial]) -> list[Entry]:
        """Score all of the trials, or as many as the budget allows and then raise SpentError."""
        if not trials:
            return []
        scores, self.seconds = self._checkpoint.replay(trials) or self._run(trials)
        self._clock = time.monotonic() - self.seconds
        entries = [Entry(trial.candidate, trial.effort, score) for trial, score in zip(trials, scores, strict=False)]
        self.evaluations += len(entries)
        for entry in entries:
            self.most_locations = max(self.most_locations, entry.score.locations)
            leader = self.leaders.get(entry.effort)
            if entry.score.tour < (leader.score.tour if leader else float("inf")):
                self.leaders[entry.effort] = entry
        if best := self.leaders.get(trials[0].effort):
            self._announce(best)
        if len(entries) < len(trials):
            raise KeyboardInterrupt if self.interrupted else SpentError
        return entries

    def _run(self, trials: Sequence[Trial]) -> tuple[list[Score], float]:
        scores: list[Score] = []

        def may_go_on() -> bool:
            if self._stop and self._stop():
                raise KeyboardInterrupt
            if self._must_find and not self.leaders and all(score.tour == float("inf") for score in scores):
                return True
            spent = time.monotonic() - self._clock - self._began[0], self.evaluations + len(scores) - self._began[1]
            return self._phase.used(*spent) < 1 and not self.interrupted

        try:
            for score in self._mapper(trials) if may_go_on() else ():
                scores.append(score)
                if not may_go_on():
                    break
        except KeyboardInterrupt:
            self.interrupted = True
        seconds = time.monotonic() - self._clock
        if not self.interrupted:
            self._checkpoint.save(trials, scores, seconds)
        return scores, seconds

    def _announce(self, best: Entry) -> None:
        self.log.append(Step(self._name, self.seconds, self.evaluations, best))
        share = min(self.budget.used(self.seconds, self.evaluations), 1.0) if self.budget != Budget() else None
        saving = 100 * (1 - best.score.tour / self.reference(best.effort)) if self.reference else None

        def design() -> Design:
            return self.problem.premises.design(self.problem.build(best.candidate))

        name = best.candidate.space.name
        cost, thorough = best.score.tour, best.effort.careful
        self._report(Progress(self._name, share, self.evaluations, cost, thorough, saving, name, design))
