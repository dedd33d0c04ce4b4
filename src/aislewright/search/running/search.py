"""The phases of a search: the baseline, the best layout, and the best of each lower capacity."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from aislewright.layout.fill import Ground
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about
from aislewright.model.site import Layout, Origin
from aislewright.search.candidates.candidate import BlueprintCandidate, Candidate
from aislewright.search.candidates.spaces.space import Box, check_bounds
from aislewright.search.problem import Problem, Score
from aislewright.search.running.budget import Budget
from aislewright.search.running.checkpoint import Checkpoint
from aislewright.search.running.identity import identity
from aislewright.search.running.scorer import Progress, Scorer
from aislewright.search.running.strategies import as_published, race
from aislewright.search.running.workers import workers
from aislewright.search.strategy import Strategy

_BASELINE_SHARE, _BASELINE_SHARE_BESIDE_A_NAMED_SEARCH = 0.4, 0.15
_TRADE_OFF_SHARE = 0.3


class Search:
    """Spends a budget on a problem, phase by phase."""

    scorer: Scorer

    def __init__(self, problem: Problem, strategy: Strategy, budget: Budget, checkpoint: PathLike | None) -> None:
        self._problem, self._strategy, self._budget = problem, strategy, budget
        self._conventional, self._spaces = strategy.conventional_spaces(problem), strategy.spaces(problem)
        own = [variable for space in (*self._spaces, *self._conventional) for variable in space.variables]
        check_bounds(strategy.bounds, [*problem.variables, *own])
        self.checkpoint = Checkpoint(Path(checkpoint) if checkpoint else None, self._identity())

    @contextmanager
    def running(
        self,
        cores: int | None,
        scheduler: str | None,
        progress: Callable[[Progress], None] | None,
        stop: Callable[[], bool] | None,
    ) -> Iterator[None]:
        """Start the workers and the clock."""
        space = (self._conventional or self._spaces)[0]
        box = Box([*self._problem.variables, *space.variables], self._strategy.bounds)
        self._problem.warm_up(BlueprintCandidate(space, box.values(np.full(len(box.free), 0.5))))
        with workers(self._problem.score, cores, scheduler) as mapper:
            self.scorer = Scorer(self._problem, self._budget, mapper, self.checkpoint, progress, stop)
            yield

    def baseline(self) -> Layout:
        """Return the layout to beat: the drawn one, or else the best conventional one."""
        problem = self._problem
        layout = problem.drawn or self._best_conventional()
        self.scorer.reference = cache(lambda fidelity: problem.score_layout(layout, fidelity)[0])
        return layout

    def best(self) -> Score | None:
        """Return the best candidate of the full capacity, if any has it."""
        budget = self._left.share(1 - _TRADE_OFF_SHARE if self._problem.lower_capacities else 1)
        if self._strategy.optimizer:
            return as_published(self.scorer, self._spaces, self._strategy, budget)
        return race(self.scorer, "search", self._spaces, self._strategy.bounds, budget, self._problem.fidelities)

    def smaller(self, leader: Score | None) -> dict[int, Candidate | None]:
        """Return each lower capacity that there is time for, with its best candidate if that is a new gain."""
        scorer, capacities, found = self.scorer, self._problem.lower_capacities, dict[int, Candidate | None]()
        assert scorer.reference
        for done, capacity in enumerate(capacities):
            if scorer.interrupted:
                break
            budget = self._left.finite_share(1 / (len(capacities) - done))
            fidelities, phase = self._problem.fidelities.at_capacity(capacity), f"{capacity:,} locations"
            best = race(scorer, phase, self._spaces, self._strategy.bounds, budget, fidelities, leader)
            found[capacity] = None
            if best is None or (leader and best.candidate == leader.candidate):
                continue
            if best.cost < scorer.reference(best.fidelity) * (1 - fidelities.noise):
                leader, found[capacity] = best, best.candidate
        return found

    @property
    def _left(self) -> Budget:
        return self._budget.after(self.scorer.seconds, self.scorer.evaluations)

    def _best_conventional(self) -> Layout:
        problem, scorer, bounds = self._problem, self.scorer, self._strategy.bounds
        share = _BASELINE_SHARE_BESIDE_A_NAMED_SEARCH if self._strategy.named else _BASELINE_SHARE
        budget = self._budget.finite_share(share)
        best = race(scorer, "conventional", self._conventional, bounds, budget, problem.fidelities, must_find=True)
        if best:
            return best.candidate.build(problem.place)
        if scorer.interrupted:
            raise KeyboardInterrupt
        what = "SKUs" if problem.capacity == len(problem.demand.skus) else "locations"
        with about(problem.place.site.origin.path if isinstance(problem.place, Ground) else ""):
            raise InputError(
                f"{problem.capacity:,} {what} do not fit into the {scorer.most_locations:,} locations that this "
                "floor holds; raise --levels, divide the bays with --location-width, or ask for fewer."
            )

    def _identity(self) -> str:
        """Return a text that differs whenever the same candidate could get another score."""
        problem, place = self._problem, self._problem.place
        where = replace(place.site, origin=Origin()) if isinstance(place, Ground) else place
        drawn = (problem.drawn.bays, problem.drawn.aisles) if problem.drawn else None
        orders = problem.demand.picks, problem.demand.starts, problem.demand.popularity
        capacities = problem.capacity, problem.lower_capacities, problem.fewest_skus
        return identity(where, drawn, orders, capacities, problem.method, self._strategy, self._budget)
