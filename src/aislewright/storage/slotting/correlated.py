"""Slotting by turnover and by the correlation of SKUs, found by gravitational search (Wan and Liu 2022)."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from aislewright.geometry.compiled import Floats, Ints, Mask, inner_kernel
from aislewright.geometry.gravitation import best_order
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.storage.slotting.learning import busiest, learns
from aislewright.storage.slotting.policies import turnover
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.picking import Picking


class Weights(NamedTuple):
    """β1, β2 and β3 of equation 11."""

    near: float
    together: float
    apart: float


def correlations(flow: Flow, threshold: float) -> Mask:
    """Whether two SKUs share at least two orders, and at least `threshold` of those that name either (Jaccard)."""
    lines = csr_array((np.ones(len(flow.picks)), flow.picks, flow.starts), (len(flow.orders), len(flow.skus)))
    both = (lines.T @ lines).toarray()
    each = both.diagonal()
    return (both >= np.maximum(threshold * (each[:, None] + each - both), 2)) & ~np.eye(len(each), dtype=bool)


class Objective:
    """Equation 11, β1 Σ Q D + β2 y1 − β3 y2, for the SKUs in some places. Q is a SKU's share of the picks.

    D is its distance from the depots. y1 is the longest distance between two correlated SKUs, and y2 the least of
    2 distance / (Q + Q') between two that are not.
    """

    def __init__(self, locations: Locations, places: Ints, flow: Flow, weights: Weights, threshold: float) -> None:
        stops, self._stop = np.unique(locations.stop[places], return_inverse=True)
        self._between, self._from_depots = locations.distances(stops, stops), locations.half_trip[places]
        self._share, self._weights = flow.popularity / flow.popularity.sum(), weights
        self._correlated = correlations(flow, threshold)
        self._pairs = np.nonzero(np.triu(self._correlated))

    def __call__(self, slottings: Ints) -> Floats:
        """Return the value of each row, which has the number of a place for each SKU."""
        stops, (one, other), (near, together, apart) = self._stop[slottings], self._pairs, self._weights
        farthest = [self._between[own[one], own[other]].max(initial=0) for own in stops]
        closest = [_closest(self._between, own, self._share, self._correlated) for own in stops]
        return (
            near * self._from_depots[slottings] @ self._share
            + together * np.array(farthest)
            - apart * np.array(closest)
        )


@inner_kernel
def _closest(between: Floats, stops: Ints, share: Floats, correlated: Mask) -> float:
    """y2, or 0 if all pairs are correlated."""
    least = np.inf
    for one in range(len(stops)):
        for other in range(one):
            if not correlated[one, other] and share[one] + share[other] > 0:
                least = min(least, 2 * between[stops[one], stops[other]] / (share[one] + share[other]))
        if least == 0:
            break
    return least if least < np.inf else 0.0


@learns
def cooperative(
    locations: Locations,
    flow: Flow,
    seed: int,
    method: Method,
    near: float = 0.6,
    together: float = 0.2,
    apart: float = 0.2,
    threshold: float = 0.2,
    agents: int = 30,
    iterations: int = 100,
    start: str = "random",
    rounds: int = 10,
) -> Ints:
    """Search `rounds` times. The slotting with the shortest tours so far is the elite, and joins the next search.

    With `start=turnover`, turnover slotting joins the first.
    """
    if start not in ("random", "turnover") or min(agents, iterations, rounds, np.ceil(near + together + apart)) < 1:
        raise InputError(
            "Slotting by correlation needs start=random or start=turnover, 1 or more agents, iterations and rounds, "
            "and a weight above 0; change its settings."
        )
    slots, (skus, busy) = turnover(locations, flow, seed), busiest(flow)
    places, random = slots[skus][np.argsort(busy.rank)], np.random.default_rng([seed, 8])
    objective = Objective(locations, places, busy, Weights(near, together, apart), threshold)

    def slotted(order: Ints) -> Ints:
        """Return the SKUs in this order, from the most convenient place on."""
        placed = slots.copy()
        placed[skus[order]] = places
        return placed

    elite, shortest = np.argsort(busy.rank), np.inf
    for number in range(rounds):
        joins = elite if number or start == "turnover" else None
        found = best_order(lambda orders: objective(orders.argsort()), len(skus), agents, iterations, random, joins)
        if (
            travel := Picking.slotted(locations, flow, slotted(found), method).quick_costs().sum()
            if rounds > 1
            else 0.0
        ) < shortest:
            elite, shortest = found, travel
    return slotted(elite)


sequential = learns(partial(cooperative, rounds=1))
"""One search from random slottings. The tours are found afterwards, and have no say."""

correlated = learns(partial(cooperative, rounds=1, start="turnover"))
"""One search that begins with turnover slotting, so that its result is no worse than that by equation 11."""
