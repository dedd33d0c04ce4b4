"""One step of gravitational search in the unit box (Rashedi, Nezamabadi-pour and Saryazdi 2009).

The search for layouts, for slottings and for tours all take it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints


class Gravity(NamedTuple):
    """At iteration t of T, gravity is `strength` × exp(−`decay` t / T)."""

    strength: float
    decay: float

    def move(
        self, points: Floats, velocity: Floats, costs: Floats, progress: float, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Return the agents' next (points, velocities). A value that leaves the unit box is drawn anew.

        The pull of an agent grows with its mass, and does not depend on its distance. At first all agents pull, and
        when `progress` reaches 1, only the heaviest.
        """
        kept = random.random(points.shape) * velocity
        heaviest = np.argsort(costs, kind="stable")[: round(len(points) - (len(points) - 1) * progress)]
        towards = points[heaviest] - points[:, None]
        towards /= np.linalg.norm(towards, axis=2, keepdims=True) + 1e-12
        pull = masses(costs)[heaviest] @ (random.random(towards.shape) * towards)
        velocity = kept + self.strength * np.exp(-self.decay * progress) * pull
        moved = points + velocity
        return np.where((moved < 0) | (moved > 1), random.random(points.shape), moved), velocity


def masses(costs: Floats) -> Floats:
    """Return each agent's mass: (worst cost − its cost), scaled to sum to 1. Equal costs give equal masses."""
    lead = costs.max() - costs
    return lead / lead.sum() if lead.any() else np.full(len(costs), 1 / len(costs))


def best_order(
    cost: Callable[[Ints], Floats],
    size: int,
    agents: int,
    iterations: int,
    random: np.random.Generator,
    start: Ints | None = None,
) -> Ints:
    """Return the cheapest permutation of `size` things that the agents find. `cost` prices a permutation per row.

    An agent has a value for each thing, and stands for the order that sorts them. The first agent begins at `start`.
    """
    points = random.random((max(agents, 2), size))
    if start is not None:
        points[0, start] = (np.arange(size) + 0.5) / size
    gravity, velocity = Gravity(np.sqrt(size), 4.0), np.zeros_like(points)
    best, least = np.arange(size), np.inf
    iterations = max(iterations, 1)
    for iteration in range(iterations):
        orders = points.argsort(axis=1, kind="stable")
        costs = cost(orders)
        if costs.min() < least:
            best, least = orders[costs.argmin()], costs.min()
        points, velocity = gravity.move(points, velocity, costs, iteration / iterations, random)
    return best
