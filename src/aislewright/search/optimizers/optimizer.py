"""What an optimizer is."""

import numpy as np

from aislewright.geometry.compiled import Floats


class Optimizer:
    """Minimises a cost on the unit box. A new optimizer overrides `ask` and `learn`.

    Further parameters with a default are settings that a user can give, as in `--optimizer es:parents=10`.
    """

    iterations: int = 0
    """How many iterations it plans to run, if it has a plan."""

    def __init__(self, dimensions: int, seed: int, start: Floats | None) -> None:
        """`start` is a good point, if one is known."""
        self.dimensions, self.start = dimensions, start
        self.random = np.random.default_rng(seed)
        self.record: list[float] = []
        """The lowest cost so far, after each iteration."""
        self.points, self.costs = np.empty((0, dimensions)), np.empty(0)
        """The points that it keeps between iterations. If the costs change meaning, the search writes new ones here."""

    def ask(self) -> Floats:
        """Return the points to score next, one in each row."""
        raise NotImplementedError

    def more(self, count: int) -> Floats:
        """Return up to `count` further points for this iteration, to occupy idle workers. `learn` gets them last."""
        return np.empty((0, self.dimensions))

    def learn(self, points: Floats, costs: Floats) -> None:
        """Take in the costs of the points that were asked for."""
        raise NotImplementedError

    def tell(self, points: Floats, costs: Floats) -> None:
        """End an iteration: learn from the costs, and record the lowest so far."""
        self.learn(points, costs)
        self.record.append(min(float(costs.min()), *self.record[-1:], np.inf))

    @property
    def done(self) -> bool:
        """Whether its own stopping rule is met."""
        return 0 < self.iterations <= len(self.record)

    def stalled(self, iterations: int, gain: float = 0.0) -> bool:
        """Return whether the last `iterations` have lowered the best cost by no more than a share `gain` of it."""
        return len(self.record) > iterations and self.record[-1 - iterations] - self.record[-1] <= gain * abs(
            self.record[-1]
        )

    def keep_better(self, points: Floats, costs: Floats) -> None:
        """Put each point in the place of the kept one in its row, unless it is worse."""
        if len(self.points):
            worse = costs > self.costs
            points, costs = np.where(worse[:, None], self.points, points), np.minimum(costs, self.costs)
        self.points, self.costs = points, costs

    def scattered(self, count: int) -> Floats:
        """Return `count` random points, the first of them the start if there is one."""
        points = self.random.random((count, self.dimensions))
        if self.start is not None:
            points[0] = self.start
        return points
