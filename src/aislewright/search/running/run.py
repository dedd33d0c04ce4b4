"""One optimizer at work in one space."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.search.candidates.candidate import BlueprintCandidate
from aislewright.search.candidates.spaces.space import Bounds, Box, Space, Values
from aislewright.search.optimizers.optimizer import Optimizer
from aislewright.search.problem import Problem, Score, Trial
from aislewright.search.running.fidelity import Fidelity
from aislewright.search.running.scorer import Scorer

OptimizerType = Callable[[int, int, Floats | None], Optimizer]

_INFEASIBLE = 1e6
_KEPT = 8


class Penalty(NamedTuple):
    """The near-feasibility-threshold penalty on spare locations (Coit, Smith and Tate 1996).

    At iteration t, v spare locations add (v (1 + β t) / NFT₀)² to the mean tour, in `unit` metres.
    """

    threshold: float = 10.0
    beta: float = 0.05
    unit: float = 0.3048


class Run:
    """Translates between an optimizer's points and a space's candidates, and keeps the best that it has met."""

    def __init__(
        self,
        problem: Problem,
        space: Space,
        bounds: Bounds,
        make: OptimizerType,
        seed: int,
        penalty: Penalty | None = None,
        start: Values | None = None,
    ) -> None:
        """`start` takes the place of the space's own known good values."""
        self.space, self.box = space, Box([*problem.variables, *space.variables], bounds)
        self.start = self.box.point(start) if start else self.box.start
        self.optimizer = make(len(self.box.free), seed, self.start) if self.box.free else None
        self.best: list[Score] = []
        """The best few feasible candidates at the present fidelity, the best first."""
        self.most_locations = 0
        self._capacity, self._penalty, self._bounds = problem.capacity, penalty, bounds
        self._scores: dict[bytes, Score] = {}
        self._fidelity: Fidelity | None = None

    @property
    def done(self) -> bool:
        """Whether there is nothing more to try."""
        return self.optimizer is None or self.optimizer.done

    def trial(self, point: Floats, fidelity: Fidelity, rival: Score | None = None) -> Trial:
        """Return the trial of a point of the unit box."""
        return Trial(BlueprintCandidate(self.space, self.box.values(point)), fidelity, rival)

    def varied(self, score: Score, changes: Values) -> Trial:
        """Return the trial of a candidate with other values for some variables, as near as the bounds allow."""
        values = score.candidate.values
        nearest = self.box.values(self.box.point({**values, **changes}))
        return Trial(
            BlueprintCandidate(self.space, {**values, **{name: nearest[name] for name in changes}}), score.fidelity
        )

    def finalists(self, count: int) -> list[Score]:
        """Return the best few, each followed by the space's finishing touch to it, if it has one."""
        finish = None if self._penalty else getattr(self.space, "finished", None)
        scores = self.best[: 1 if self._penalty else count]
        return [
            score._replace(candidate=BlueprintCandidate(self.space, values))
            for score in scores
            for values in (score.candidate.values, *([finish(score.candidate.values, self._bounds)] if finish else []))
        ]

    def note(self, points: Floats, scores: Sequence[Score]) -> None:
        """Remember how some points scored."""
        if scores and scores[0].fidelity != self._fidelity:
            self._fidelity, self._scores, self.best = scores[0].fidelity, {}, []
        self._scores |= {point.tobytes(): score for point, score in zip(points, scores, strict=True)}
        self.most_locations = max([self.most_locations, *(score.locations for score in scores)])
        feasible = {score.outcome: score for score in reversed([*self.best, *scores]) if score.cost < np.inf}
        self.best = sorted(feasible.values(), key=self._cost)[:_KEPT]

    def stale(self, fidelity: Fidelity) -> Floats:
        """Return the points that the optimizer holds with a cost from another fidelity."""
        assert self.optimizer
        if fidelity == self._fidelity:
            return self.optimizer.points[:0]
        return self.optimizer.points

    def tell(self, points: Floats) -> None:
        """Give the optimizer the costs of the points that it asked for, and fresh ones for those that it holds."""
        assert self.optimizer
        self.optimizer.costs = self._costs(self.optimizer.points)
        self.optimizer.tell(points, self._costs(points))
        self._scores = {point.tobytes(): self._scores[point.tobytes()] for point in self.optimizer.points}

    def _costs(self, points: Floats) -> Floats:
        return np.array([self._cost(self._scores[point.tobytes()]) for point in points])

    def _cost(self, score: Score) -> float:
        """Return the mean tour; or for too few locations, a cost above any tour that still leads towards more."""
        if score.cost == np.inf:
            return _INFEASIBLE * (2 - score.locations / self._capacity)
        if self._penalty is None or self.optimizer is None:
            return score.cost
        threshold, beta, unit = self._penalty
        spare = (score.locations - self._capacity) * (1 + beta * len(self.optimizer.record)) / threshold
        return score.cost + min(unit * spare**2, _INFEASIBLE / 2)


def begin(scorer: Scorer, runs: Sequence[Run], fidelity: Fidelity) -> None:
    """Score the known start of each run that has one."""
    starts = [(run, run.start) for run in runs if run.start is not None]
    for (run, point), score in zip(
        starts, scorer.score([run.trial(point, fidelity) for run, point in starts]), strict=True
    ):
        run.note(point[None], [score])


def step(scorer: Scorer, runs: Sequence[Run], fidelity: Fidelity) -> bool:
    """One iteration of every run that is not done, scored as one batch. False if all are done.

    If that would leave workers idle, the optimizers are asked for more points in equal shares.
    """
    optimizers = {run: run.optimizer for run in runs if run.optimizer and not run.done}
    asked = [(run, optimizer.ask()) for run, optimizer in optimizers.items()]
    spare = scorer.room() - sum(len(points) for _, points in asked)
    if 0 < len(asked) <= spare:
        asked = [(run, np.r_[points, optimizers[run].more(spare // len(asked))]) for run, points in asked]
    wanted = [np.r_[run.stale(fidelity), points] for run, points in asked]
    trials = [
        run.trial(point, fidelity, run.best[0] if run.best and run.best[0].fidelity == fidelity else None)
        for (run, _), points in zip(asked, wanted, strict=True)
        for point in points
    ]
    scores = iter(scorer.score(trials))
    for (run, points), scored in zip(asked, wanted, strict=True):
        run.note(scored, [next(scores) for _ in scored])
        run.tell(points)
    return bool(asked)
