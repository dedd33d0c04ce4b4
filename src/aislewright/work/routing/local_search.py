"""The default router: exact for short lists, and local search for the rest."""

from dataclasses import dataclass

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, kernel
from aislewright.work.routing.directed import is_directed, route_directed
from aislewright.work.routing.held_karp import held_karp
from aislewright.work.routing.router import PickLists, Router, Tour, Tours, tour_of
from aislewright.work.routing.three_opt import length_of, three_opt


@dataclass(frozen=True)
class AutoRouter(Router):
    """Dynamic programming up to `exact_stops`, and above that 3-opt with random kicks."""

    directed = True
    exact_stops: int = 10
    neighbours: int = 10
    kicks_per_stop: float = 0.7

    def route(self, matrix: Floats) -> Tour:
        """Return a tour of a distance matrix, proven shortest if it has at most `exact_stops` stops."""
        _, order = self._route(matrix.ravel(), np.array([0, len(matrix)]), is_directed(matrix))
        return tour_of(matrix, order, 0.0 if len(matrix) <= self.exact_stops else None)

    def route_all(self, lists: PickLists) -> Tours:
        """Return a round trip for each list, in one compiled call."""
        return Tours(*self._route(lists.distances, lists.starts, lists.network.directed))

    def _route(self, distances: Floats, starts: Ints, directed: bool) -> tuple[Floats, Ints]:
        search = route_directed if directed else _route_all
        return search(distances, starts, self.exact_stops, self.neighbours, self.kicks_per_stop, self.seed)


@dataclass(frozen=True)
class QuickRouter(AutoRouter):
    """Few neighbours and hardly a kick: 1% to 2% longer tours, ten times sooner."""

    exact_stops: int = 6
    neighbours: int = 3
    kicks_per_stop: float = 0.04


@kernel
def _route_all(
    distances: Floats, starts: Ints, exact_stops: int, neighbours: int, kicks_per_stop: float, seed: int
) -> tuple[Floats, Ints]:
    """Return (each tour's length, the visiting orders one after another) for flattened distance matrices."""
    lengths, orders = np.empty(len(starts) - 1), np.empty(starts[-1], np.int64)
    at = 0
    for index in range(len(lengths)):
        tour = orders[starts[index] : starts[index + 1]]
        size = len(tour)
        matrix = distances[at : at + size * size].reshape((size, size))
        if size <= max(exact_stops, 4):
            held_karp(matrix, tour)
        else:
            three_opt(matrix, tour, max(neighbours, min(size // 12 + 2, 10)), int(kicks_per_stop * size), seed)
        lengths[index] = length_of(matrix, tour)
        at += size * size
    return lengths, orders
