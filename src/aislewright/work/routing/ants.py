"""Tours by an ant colony, with 2-opt on each iteration's best (Öztürkoğlu and Mağara 2019)."""

from dataclasses import dataclass

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, kernel
from aislewright.model.errors import InputError
from aislewright.work.routing.router import Router, Tour, tour_of
from aislewright.work.routing.three_opt import length_of

_SHORTEST_LEG = 1e-3  # as a share of the longest, so that two stops in one place do not attract without limit
_LARGEST_POWER = 20


@dataclass(frozen=True)
class AntRouter(Router):
    """An ant takes a leg with a chance in proportion to τ^`pheromone` / length^`visibility`, τ being its trail."""

    ants: int = 10
    iterations: int = 30
    pheromone: float = 1.0
    visibility: float = 3.0
    evaporation: float = 0.2

    def __post_init__(self) -> None:
        if min(self.ants, self.iterations) < 1 or self.evaporation >= 1:
            raise InputError("The router aco needs 1 or more ants and iterations, and an evaporation below 1.")
        if max(self.pheromone, self.visibility) > _LARGEST_POWER:
            raise InputError(f"The router aco takes powers up to {_LARGEST_POWER}; lower pheromone or visibility.")

    def route(self, matrix: Floats) -> Tour:
        """Return the shortest tour that the colony finds for a symmetric distance matrix."""
        if len(matrix) <= 3 or not matrix.any():
            return tour_of(matrix, range(len(matrix)))
        appeal = np.maximum(matrix / matrix.max(), _SHORTEST_LEG) ** -self.visibility
        random = np.random.default_rng([self.seed, 5])
        return tour_of(
            matrix, _colony(matrix, appeal, self.ants, self.iterations, self.pheromone, self.evaporation, random)
        )


@kernel
def _colony(
    matrix: Floats,
    appeal: Floats,
    ants: int,
    iterations: int,
    pheromone: float,
    evaporation: float,
    random: np.random.Generator,
) -> Ints:
    """Return the best tour of all iterations. Each ant lays a trail in inverse proportion to its tour's length."""
    count = len(matrix)
    trail, tours, lengths = np.ones((count, count)), np.empty((ants, count), np.int64), np.empty(ants)
    best, shortest = np.arange(count), np.inf
    for _ in range(iterations):
        chance = trail**pheromone * appeal
        for ant in range(ants):
            _crawl(chance, tours[ant], random)
            lengths[ant] = length_of(matrix, tours[ant])
        leader = lengths.argmin()
        _two_opt(matrix, tours[leader])
        lengths[leader] = length_of(matrix, tours[leader])
        if lengths[leader] < shortest:
            best, shortest = tours[leader].copy(), lengths[leader]
        if shortest == 0:
            break
        trail *= 1 - evaporation
        for ant in range(ants):
            for place in range(count):
                one, other = tours[ant, place - 1], tours[ant, place]
                trail[one, other] = trail[other, one] = trail[one, other] + shortest / (ants * lengths[ant])
    return best


@kernel
def _crawl(chance: Floats, tour: Ints, random: np.random.Generator) -> None:
    """Write one ant's tour from a random stop. The stops that are still to visit wait at the end of `tour`."""
    count = len(tour)
    for stop in range(count):
        tour[stop] = stop
    first = int(random.random() * count)
    tour[0], tour[first] = first, 0
    for place in range(1, count - 1):
        row, total = chance[tour[place - 1]], 0.0
        for waiting in range(place, count):
            total += row[tour[waiting]]
        drawn, chosen = random.random() * total, place
        while chosen < count - 1 and drawn >= row[tour[chosen]]:
            drawn -= row[tour[chosen]]
            chosen += 1
        tour[place], tour[chosen] = tour[chosen], tour[place]


@kernel
def _two_opt(matrix: Floats, tour: Ints) -> None:
    """Reverse stretches of a tour until no reversal shortens it."""
    improved = True
    while improved:
        improved = False
        for first in range(len(tour) - 2):
            for last in range(first + 1, len(tour) - 1):
                a, b, c, d = tour[first - 1], tour[first], tour[last], tour[last + 1]
                if matrix[a, c] + matrix[b, d] < (matrix[a, b] + matrix[c, d]) * (1 - 1e-12):
                    for step in range((last - first + 1) // 2):
                        tour[first + step], tour[last - step] = tour[last - step], tour[first + step]
                    improved = True
