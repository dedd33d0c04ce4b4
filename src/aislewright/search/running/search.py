"""The phases of a search: the baseline, the best layout, and the best of each lower capacity."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from geopandas import GeoDataFrame

from aislewright.layout.editing.alterations import Alterations
from aislewright.layout.fill import Ground
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about
from aislewright.model.pool import on_all_cores
from aislewright.model.site import DRAWN, Layout, Origin
from aislewright.model.tables import design_of
from aislewright.model.units import counted
from aislewright.search.candidates.candidate import BlueprintCandidate, Candidate
from aislewright.search.candidates.edits.retrofit import Retrofit
from aislewright.search.candidates.spaces.space import Box, check_bounds
from aislewright.search.problem import Problem, Score, Trial
from aislewright.search.running.budget import Budget
from aislewright.search.running.checkpoint import Checkpoint
from aislewright.search.running.identity import identity
from aislewright.search.running.retrofits import retrofits
from aislewright.search.running.scorer import Progress, Scorer
from aislewright.search.running.strategies import as_published, race
from aislewright.search.running.workers import workers
from aislewright.search.strategy import Strategy
from aislewright.study.buildability import added_faults, check

_BASELINE_SHARE, _BASELINE_SHARE_BESIDE_A_NAMED_SEARCH = 0.4, 0.15
_EDITS_SHARE, _TRADE_OFF_SHARE = 0.35, 0.3
_MOST_CHECKED = 8
_LEAST_OF_A_RETROFIT = 0.8  # the share of the capacity below which a change is no small one


class Found(NamedTuple):
    """What a search ends with, before any of it is measured on unseen orders."""

    baseline: Layout
    retrofits: Sequence[Candidate]
    best: Candidate | None
    """The best rebuild."""
    smaller: Mapping[int, Candidate | None]
    notes: Sequence[str]


class Search:
    """Spends a budget on a problem, phase by phase."""

    scorer: Scorer

    def __init__(self, problem: Problem, strategy: Strategy, budget: Budget, checkpoint: PathLike | None) -> None:
        self._problem, self.strategy, self._budget = problem, strategy, budget
        self._conventional, self._spaces = strategy.conventional_spaces(problem), strategy.spaces(problem)
        self.notes: list[str] = []
        if strategy.pins_forbid_a_rebuild(problem):
            self.notes.append("A rebuild would remove pinned bins, so none is searched; lift the pins to see one.")
        own = [variable for space in (*self._spaces, *self._conventional) for variable in space.variables]
        check_bounds(strategy.bounds, [*problem.variables, *own])
        self.checkpoint = Checkpoint(Path(checkpoint) if checkpoint else None, self._identity())

    @contextmanager
    def running(
        self,
        scheduler: str | None,
        progress: Callable[[Progress], None] | None,
        stop: Callable[[], bool] | None,
    ) -> Iterator[None]:
        """Start the workers and the clock."""
        first: Candidate = Retrofit(Alterations(), DRAWN)
        for space in (self._conventional or self._spaces)[:1]:
            box = Box([*self._problem.variables, *space.variables], self.strategy.bounds)
            first = BlueprintCandidate(space, box.values(np.full(len(box.free), 0.5)))
        self._problem.warm_up(first)
        with workers(self._problem.score, scheduler) as mapper:
            self.scorer = Scorer(self._problem, self._budget, mapper, self.checkpoint, progress, stop)
            yield

    def baseline(self) -> Layout:
        """Return the layout to beat: the drawn one, or else the best conventional one."""
        problem = self._problem
        layout = problem.drawn or self._best_conventional()
        self.scorer.reference = cache(
            lambda fidelity: problem.score_layout(layout, fidelity._replace(any_capacity=True))[0]
        )
        return layout

    def retrofits(self) -> Sequence[Candidate]:
        """Return the best small changes to drawn racks, of a few sizes."""
        problem, strategy = self._problem, self.strategy
        if not (problem.drawn and strategy.edits):
            return []
        budget = self._left.share(_EDITS_SHARE if self._spaces else 1)
        return retrofits(self.scorer, budget, strategy.max_bays, strategy.tunnels)

    def acceptable(self, found: Sequence[Candidate]) -> list[Candidate]:
        """Return the retrofits that an installer would accept. On a large site that is slow, so it comes last."""
        least = _LEAST_OF_A_RETROFIT * self._problem.capacity
        small = [one for one in found if self._problem.build(one).bays.capacity >= least]
        return [one for one, faults in zip(small, on_all_cores(self._faults, small), strict=True) if not faults]

    def best(self) -> Score | None:
        """Return the best rebuild of the full capacity, if any has it."""
        if not self._spaces or self.scorer.interrupted:
            return None
        budget = self._left.share(1 - _TRADE_OFF_SHARE if self._problem.lower_capacities else 1)
        if self.strategy.optimizer:
            return self._buildable(as_published(self.scorer, self._spaces, self.strategy, budget))
        fidelities, bounds = self._problem.fidelities, self.strategy.bounds
        reshape, before = self.strategy.reshapes(self._problem), self.scorer.evaluations
        best = race(self.scorer, "search", self._spaces, bounds, budget, fidelities, reshape=reshape)
        if (tried := self.scorer.evaluations - before) < len(self._spaces) and not self.scorer.interrupted:
            self.notes.append(
                f"The search had room for {counted(tried, 'new layout')}, too few to say what a rebuild would save; "
                f"raise {'--evaluations' if budget.seconds is None else '--time-limit'}."
            )
        return self._buildable(best)

    def smaller(self, leader: Score | None) -> dict[int, Candidate | None]:
        """Return each lower capacity that there is time for, with its best candidate if that is a new gain."""
        scorer, capacities, found = self.scorer, self._problem.lower_capacities, dict[int, Candidate | None]()
        assert scorer.reference
        if not self._spaces:
            return found
        for done, capacity in enumerate(capacities):
            if scorer.interrupted:
                break
            budget = self._left.finite_share(1 / (len(capacities) - done))
            fidelities, phase = self._problem.fidelities.at_capacity(capacity), f"{capacity:,} locations"
            best = self._buildable(race(scorer, phase, self._spaces, self.strategy.bounds, budget, fidelities, leader))
            found[capacity] = None
            if best is None or (leader and best.candidate == leader.candidate):
                continue
            if best.cost < scorer.reference(best.fidelity) * (1 - fidelities.noise):
                leader, found[capacity] = best, best.candidate
        return found

    def winner(self, best: Score | None, smaller: Mapping[int, Candidate | None]) -> Candidate | None:
        """Return the best rebuild, or one found for a lower capacity that beats it and holds the full one after all."""
        problem, fidelities = self._problem, self._problem.fidelities
        for candidate in filter(None, smaller.values()):
            fidelity = best.fidelity if best else fidelities.thorough
            score = Score(candidate, fidelity, *problem.score(Trial(candidate, fidelity)))
            if score.cost < (best.cost if best else math.inf) * (1 - fidelities.noise):
                best = score
        return best.candidate if best else None

    def _buildable(self, best: Score | None) -> Score | None:
        """Return the winner of the last phase, or the next best finalist that adds no fault to the building."""
        if best is None or not (faults := self._faults(best.candidate)):
            return best
        others = {score.cost: score for score in self.scorer.finalists if score.candidate != best.candidate}
        for cost in sorted(others)[:_MOST_CHECKED]:
            if not self._faults(others[cost].candidate):
                return others[cost]
        self.notes.append(f"The best rebuilds found are left out, as they would add a fault: {', '.join(faults)}.")
        return None

    def _faults(self, candidate: Candidate) -> list[str]:
        """Return the kinds of fault that a candidate adds to a drawn building."""
        place = self._problem.place
        if not (isinstance(place, Ground) and place.site.rules.buildable):
            return []
        return added_faults(self._findings, check(self._problem.design(candidate)))

    @cached_property
    def _findings(self) -> GeoDataFrame:
        """What a check finds in the building as it stands."""
        place = self._problem.place
        assert isinstance(place, Ground)
        return check(design_of(self._problem.drawn or Layout(place.site, place.site.fixed, place.site.walkways)))

    @property
    def _left(self) -> Budget:
        return self._budget.after(self.scorer.seconds, self.scorer.evaluations)

    def _best_conventional(self) -> Layout:
        problem, scorer, bounds = self._problem, self.scorer, self.strategy.bounds
        share = _BASELINE_SHARE_BESIDE_A_NAMED_SEARCH if self.strategy.named else _BASELINE_SHARE
        budget = self._budget.finite_share(share)
        best = race(scorer, "conventional", self._conventional, bounds, budget, problem.fidelities, must_find=True)
        if best:
            return problem.build(best.candidate)
        if scorer.interrupted:
            raise KeyboardInterrupt
        what = "SKUs" if problem.capacity == len(problem.sample.flow.skus) else "locations"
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
        flow = problem.sample.flow
        orders = flow.picks, flow.starts, flow.popularity, flow.skus, problem.sample.holdings
        capacities = problem.capacity, problem.lower_capacities, problem.floor
        return identity(where, drawn, orders, capacities, problem.method, self.strategy, self._budget)
