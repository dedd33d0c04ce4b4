"""A genetic algorithm on real numbers. Wan and Liu (2022) compare with one, but give no operators or settings."""

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.search.optimizers.optimizer import Optimizer

_BLEND = 0.5


class GeneticAlgorithm(Optimizer):
    """Parents win a tournament of two, and their children replace all but the `elite`.

    With the chance `crossover`, a child's values are drawn between its parents' and half as far again on each side.
    With the chance `mutation`, a value then gets Gaussian noise of width `sigma`.
    """

    def __init__(
        self,
        dimensions: int,
        seed: int,
        start: Floats | None,
        population: int = 40,
        elite: int = 2,
        crossover: float = 0.9,
        mutation: float = 0.1,
        sigma: float = 0.1,
        iterations: int = 100,
    ) -> None:
        super().__init__(dimensions, seed, start)
        self._size = max(population, 2)
        self._elite, self.iterations = min(elite, self._size - 1), max(iterations, 1)
        self._crossover, self._mutation, self._sigma = crossover, mutation, sigma

    def ask(self) -> Floats:
        """Return the first generation, or else the children of the last."""
        if not len(self.points):
            return self.scattered(self._size)
        mothers, fathers = self._parents(), self._parents()
        crossed = self.random.random((len(mothers), 1)) < self._crossover
        children = mothers + crossed * self.random.uniform(-_BLEND, 1 + _BLEND, mothers.shape) * (fathers - mothers)
        mutated = self.random.random(children.shape) < self._mutation
        return (children + mutated * self.random.normal(0, self._sigma, children.shape)).clip(0, 1)

    def _parents(self) -> Floats:
        """Return a parent for each child: the better of two random members."""
        one, other = self.random.integers(self._size, size=(2, self._size - self._elite))
        return self.points[np.where(self.costs[one] <= self.costs[other], one, other)]

    def learn(self, points: Floats, costs: Floats) -> None:
        """Make the elite and these children the next generation."""
        elite = np.argsort(self.costs, kind="stable")[: self._elite]
        self.points, self.costs = np.r_[self.points[elite], points], np.r_[self.costs[elite], costs]
