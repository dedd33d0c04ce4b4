"""The differential evolution of Öztürkoğlu and Mağara (2019)."""

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.search.optimizers.optimizer import Optimizer

_OTHERS = 5


class DifferentialEvolution(Optimizer):
    """Each member is crossed with a donor, and gives way to the outcome unless that is worse.

    A share `greed` of the donors are best/1 and the others rand/2. A value that leaves the box comes back in from the
    opposite side. After its `iterations`, it goes on until `patience` more in a row have gained nothing.
    """

    def __init__(
        self,
        dimensions: int,
        seed: int,
        start: Floats | None,
        population: int = 50,
        factor: float = 0.4,
        crossover: float = 0.5,
        greed: float = 0.5,
        iterations: int = 1000,
        patience: int = 100,
    ) -> None:
        super().__init__(dimensions, seed, start)
        self._size, self._factor, self._crossover, self._greed = max(population, _OTHERS + 1), factor, crossover, greed
        self.iterations, self._patience = max(iterations, 1) + patience, patience

    def ask(self) -> Floats:
        """Return the first members, or else a trial point for each, which has at least one of its donor's values."""
        if not len(self.points):
            return self.scattered(self._size)
        taken = self.random.random(self.points.shape) < self._crossover
        taken[np.arange(self._size), self.random.integers(self.dimensions, size=self._size)] = True
        return np.where(taken, self._donors() % 1, self.points)

    def _donors(self) -> Floats:
        """Return a donor for each member: best + F (a − b) or a + F (b − c) + F (d − e), from five other members."""
        others = (self.random.random((self._size, self._size)) + np.eye(self._size)).argsort()[:, :_OTHERS]
        a, b, c, d, e = self.points[others.T]
        best_1 = self.points[self.costs.argmin()] + self._factor * (a - b)
        rand_2 = a + self._factor * (b - c + d - e)
        return np.where(self.random.random((self._size, 1)) < self._greed, best_1, rand_2)

    def learn(self, points: Floats, costs: Floats) -> None:
        """Keep the better of each member and its trial."""
        self.keep_better(points, costs)

    @property
    def done(self) -> bool:
        """Whether it has both run its iterations and stalled."""
        return super().done and self.stalled(self._patience)
