"""Tours by gravitational search (Wan and Liu 2022)."""

from dataclasses import dataclass

import numpy as np

from aislewright.geometry.compiled import Floats, Ints
from aislewright.geometry.gravitation import best_order
from aislewright.work.routing.router import Router, Tour, tour_of


@dataclass(frozen=True)
class GravitationalRouter(Router):
    """The shortest tour that `agents` agents meet in `iterations` steps, with no local search."""

    agents: int = 30
    iterations: int = 100

    def route(self, matrix: Floats) -> Tour:
        """Return the shortest tour that the agents find for a symmetric distance matrix."""
        if len(matrix) <= 3:
            return tour_of(matrix, range(len(matrix)))
        legs = matrix[1:, 1:]

        def lengths(orders: Ints) -> Floats:
            ends = matrix[0, 1:][orders[:, 0]] + matrix[0, 1:][orders[:, -1]]
            return ends + legs[orders[:, :-1], orders[:, 1:]].sum(axis=1)

        order = best_order(lengths, len(legs), self.agents, self.iterations, np.random.default_rng([self.seed, 4]))
        return tour_of(matrix, np.r_[0, order + 1])
