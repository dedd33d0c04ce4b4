"""The (μ + λ) evolution strategy of Ozden, Smith and Gue, with their 1/20 rule."""

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.search.optimizers.optimizer import Optimizer

_STEP = 0.85


class EvolutionStrategy(Optimizer):
    """Children are parents plus Gaussian noise, and the best of both survive.

    Every `period` iterations the noise grows by 1/0.85 if more than a share `success` of the children beat their
    parent, and otherwise shrinks by 0.85. It stops after `iterations`, or once `patience` of them gain under 0.5%.
    """

    def __init__(
        self,
        dimensions: int,
        seed: int,
        start: Floats | None,
        parents: int = 20,
        children: int = 120,
        sigma: float = 0.5,
        period: int = 10,
        success: float = 0.05,
        iterations: int = 500,
        patience: int = 100,
    ) -> None:
        super().__init__(dimensions, seed, start)
        self._parents, self._children, self._period = max(parents, 1), max(children, 1), max(period, 1)
        self.sigma, self._success, self.iterations, self._patience = sigma, success, iterations, patience
        self._wins: list[float] = []

    def ask(self) -> Floats:
        """Return the first parents, or else children. A value that leaves the box comes back to a tenth inside it."""
        if not len(self.points):
            return self.scattered(self._parents)
        self._chosen = self.random.integers(len(self.points), size=self._children)
        children = self.points[self._chosen] + self.random.normal(0, self.sigma, (self._children, self.dimensions))
        return np.where(children < 0, 0.1, np.where(children > 1, 0.9, children))

    def learn(self, points: Floats, costs: Floats) -> None:
        """Keep the best, and adapt the noise."""
        if len(self.points):
            self._wins.append(float(np.mean(costs < self.costs[self._chosen])))
        if len(self._wins) == self._period:
            self.sigma *= 1 / _STEP if np.mean(self._wins) > self._success else _STEP
            self._wins.clear()
        points, costs = np.r_[self.points, points], np.r_[self.costs, costs]
        best = np.argsort(costs, kind="stable")[: self._parents]
        self.points, self.costs = points[best], costs[best]

    @property
    def done(self) -> bool:
        """Whether it has run its iterations, or stalled."""
        return super().done or (self._patience > 0 and self.stalled(self._patience, 0.005))
