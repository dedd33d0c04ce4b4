"""Gravitational search (Rashedi, Nezamabadi-pour and Saryazdi 2009), as Wan and Liu (2022) use it."""

import numpy as np

from aislewright.geometry.compiled import Floats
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
        self._gravity, self._decay, self.iterations = gravity, decay, max(iterations, 1)
        self._agents = self.scattered(max(agents, 2))
        self._velocity = np.zeros_like(self._agents)

    def ask(self) -> Floats:
        """Where the agents are."""
        return self._agents

    def learn(self, points: Floats, costs: Floats) -> None:
        """Move the agents on from these points."""
        self._velocity = self.random.random(points.shape) * self._velocity + self._acceleration(points, costs)
        moved = points + self._velocity
        self._agents = np.where((moved < 0) | (moved > 1), self.random.random(points.shape), moved)

    def _acceleration(self, points: Floats, costs: Floats) -> Floats:
        """The pull of the heaviest agents. It grows with their mass, and does not depend on their distance."""
        progress = min(len(self.record) / self.iterations, 1.0)
        heaviest = np.argsort(costs, kind="stable")[: round(len(points) - (len(points) - 1) * progress)]
        towards = points[heaviest] - points[:, None]
        towards /= np.linalg.norm(towards, axis=2, keepdims=True) + 1e-12
        pull = masses(costs)[heaviest] @ (self.random.random(towards.shape) * towards)
        return self._gravity * np.exp(-self._decay * progress) * pull


def masses(costs: Floats) -> Floats:
    """Each agent's share of the mass, in proportion to how far its cost is below the worst."""
    lead = costs.max() - costs
    return lead / lead.sum() if lead.any() else np.full(len(costs), 1 / len(costs))
