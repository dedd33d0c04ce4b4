"""Score trials within a budget, and keep the log of the best so far."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from aislewright.model.design import Design
from aislewright.model.pool import Mapper
from aislewright.search.problem import Outcome, Problem, Score, Trial
from aislewright.search.running.budget import Budget
from aislewright.search.running.checkpoint import Checkpoint
from aislewright.search.running.fidelity import Fidelity

_TRIALS_A_WORKER = 4


class Progress(NamedTuple):
    """The state of a search after one batch of trials: what a progress bar shows, and a row of the log."""

    phase: str
    """`conventional` while the baseline is sought, `edits`, `search`, and then the capacities of the trade-off."""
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
    seconds: float
    best: Score


class SpentError(Exception):
    """The budget of the present phase is used up."""


class Scorer:
    """Scores trials within a budget. Its clock moves only between batches, so a checkpoint replays it exactly."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        mapper: Mapper[Trial],
        checkpoint: Checkpoint,
        report: Callable[[Progress], None] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self.problem, self.budget = problem, budget
        self._mapper, self._checkpoint, self._report, self._stop = mapper, checkpoint, report, stop
        self.seconds, self.evaluations, self.interrupted = 0.0, 0, False
        self.log: list[Progress] = []
        self.leaders: dict[Fidelity, Score] = {}
        """The best feasible candidate of the present phase at each fidelity, in the order in which those came up."""
        self.finalists: list[Score] = []
        """The feasible candidates of the present phase that were scored thoroughly."""
        self.most_locations = 0
        self.reference: Callable[[Fidelity], float] | None = None
        """The mean tour to beat, at any fidelity."""
        self._clock, self._room = time.monotonic(), 0
        self._name, self._phase, self._began, self._must_find = "", budget, (0.0, 0), False

    @property
    def used(self) -> float:
        """The share of the present phase's budget that is used."""
        return self._phase.used(self.seconds - self._began[0], self.evaluations - self._began[1])

    @property
    def pace(self) -> float:
        """The share of the present phase's budget that an evaluation has taken so far."""
        return self.used / max(self.evaluations - self._began[1], 1)

    def room(self) -> int:
        """Return how many trials the next batch needs to keep all workers busy.

        That is 0 unless time alone limits the search, so that any other has the same result on any machine.
        """
        if self.budget.seconds is not None and self.budget.evaluations is None:
            recorded = self._checkpoint.room()
            self._room = _TRIALS_A_WORKER * self._mapper.count() if recorded is None else recorded
        return self._room

    @contextmanager
    def phase(self, name: str, budget: Budget, must_find: bool = False) -> Iterator[None]:
        """Search within a budget, until it is spent or Ctrl-C is pressed. To `must_find` one layout, it may overrun."""
        self._phase, self._began, self._must_find = budget, (self.seconds, self.evaluations), must_find
        self._name, self.leaders, self.finalists = name, {}, []
        try:
            yield
        except SpentError:
            pass
        except KeyboardInterrupt:
            self.interrupted = True

    def score(self, trials: Sequence[Trial]) -> list[Score]:
        """Score all of the trials, or as many as the budget allows and then raise SpentError."""
        if not trials:
            return []
        outcomes, self.seconds = self._checkpoint.replay(trials) or self._run(trials)
        self._clock = time.monotonic() - self.seconds
        scores = [
            Score(trial.candidate, trial.fidelity, *outcome) for trial, outcome in zip(trials, outcomes, strict=False)
        ]
        self.evaluations += len(scores)
        self.finalists += [score for score in scores if score.fidelity.careful and score.cost < math.inf]
        for score in scores:
            self.most_locations = max(self.most_locations, score.locations)
            leader = self.leaders.get(score.fidelity)
            if score.cost < (leader.cost if leader else math.inf):
                self.leaders[score.fidelity] = score
        if best := self.leaders.get(trials[0].fidelity):
            self._announce(best)
        if len(scores) < len(trials):
            raise KeyboardInterrupt if self.interrupted else SpentError
        return scores

    def _run(self, trials: Sequence[Trial]) -> tuple[list[Outcome], float]:
        outcomes: list[Outcome] = []

        def may_go_on() -> bool:
            if self._stop and self._stop():
                raise KeyboardInterrupt
            if self._must_find and not self.leaders and all(cost == math.inf for cost, _, _ in outcomes):
                return True
            spent = time.monotonic() - self._clock - self._began[0], self.evaluations + len(outcomes) - self._began[1]
            return self._phase.used(*spent) < 1 and not self.interrupted

        try:
            if may_go_on():
                for outcome in self._mapper(trials):
                    outcomes.append(outcome)
                    if not may_go_on():
                        break
        except KeyboardInterrupt:
            self.interrupted = True
        seconds = time.monotonic() - self._clock
        if not self.interrupted:
            self._checkpoint.save(trials, outcomes, seconds, self._room)
        return outcomes, seconds

    def _announce(self, best: Score) -> None:
        state = Progress(
            phase=self._name,
            share=min(self.budget.used(self.seconds, self.evaluations), 1.0) if self.budget != Budget() else None,
            evaluations=self.evaluations,
            cost=best.cost,
            thorough=best.fidelity.careful,
            saving=100 * (1 - best.cost / self.reference(best.fidelity)) if self.reference else None,
            layout=best.candidate.name,
            design=partial(self.problem.design, best.candidate),
            seconds=self.seconds,
            best=best,
        )
        self.log.append(state)
        if self._report:
            self._report(state)
