"""Gravitational search (Rashedi, Nezamabadi-pour and Saryazdi 2009), as Wan and Liu (2022) use it."""

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.geometry.gravitation import Gravity
from aislewright.search.optimizers.optimizer import Optimizer


class Gsa(Optimizer):
    """Agents pull on each other, and the lower an agent's cost, the greater its mass.

    At iteration t of T, gravity is `gravity` × exp(−`decay` t / T). At first all agents pull, and at last only the
    heaviest. A value that leaves the box is drawn anew.
    """

    def __init__(
        self,
        dimensions: int,
        seed: int,
        start: Floats | None,
        agents: int = 30,
        gravity: float = 1.0,
        decay: float = 8.0,
        iterations: int = 100,
    ) -> None:
        super().__init__(dimensions, seed, start)
        self._gravity, self.iterations = Gravity(gravity, decay), max(iterations, 1)
        self._agents = self.scattered(max(agents, 2))
        self._velocity = np.zeros_like(self._agents)

    def ask(self) -> Floats:
        """Return the agents' positions."""
        return self._agents

    def learn(self, points: Floats, costs: Floats) -> None:
        """Move the agents on from these points."""
        progress = min(len(self.record) / self.iterations, 1.0)
        self._agents, self._velocity = self._gravity.move(points, self._velocity, costs, progress, self.random)
