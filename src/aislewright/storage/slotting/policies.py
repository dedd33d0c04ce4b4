"""Slotting policies. Each is called with the locations, the orders and a seed, and returns a location for each SKU."""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.work.locations import Locations
from aislewright.work.method import Trait, slotting_policy

BY_CONVENIENCE = ("turnover", "random", "abc", "correlated", "sequential", "cooperative")
"""The slottings that take the most convenient locations, by the paper's rule."""


def usual_weight(list_size: float) -> float:
    """Return θ = (n - 1) / (n + 1), the share of a tour's legs that run between two of its n picks."""
    return (list_size - 1) / (list_size + 1)


def convenience(locations: Locations, list_size: float, weight: float | None = None) -> Floats:
    """Return how out of the way each location is, from 0 to 1 (Ozden, Smith and Gue, equations 17 to 20).

    c = (1 - θ) d + θ m, where d is the distance from the depot and m the mean distance to all locations, each
    scaled to run from 0 to 1. θ is the `weight`, by default the usual one for the list size.
    """
    weight = usual_weight(list_size) if weight is None else weight
    flat = (1 - weight) * _scaled(locations.half_trip) + (weight * _scaled(locations.spread) if weight > 0 else 0)
    return with_lifting(locations, flat, list_size)


def with_lifting(locations: Locations, ranking: Floats, list_size: float) -> Floats:
    """Return a ranking with lifting added, if picking is timed.

    A step of 1 in the ranking costs a pick about 2 (the range of the depot's distances) / √n of travel.
    """
    if not locations.lift.any():
        return ranking
    return _scaled(ranking * 2 * np.ptp(locations.half_trip) / np.sqrt(list_size) + locations.lift)


def _scaled(values: Floats) -> Floats:
    return (values - values.min()) / max(float(np.ptp(values)), 1e-9)


def best_first(locations: Locations, ranking: Floats, flow: Flow) -> Ints:
    """Return a location for each SKU from the most popular on: the lowest in the ranking that its rack type has left.

    Among equals, the lowest level goes first.
    """
    order = np.argsort(ranking.round(6) + 1e-9 * locations.level, kind="stable")
    type_names = locations.layout.site.type_names
    if not flow.skus.have_rules or len(type_names) == 1:
        return order[: len(flow.skus)]
    wanted, places = np.empty(len(flow.skus), np.int64), np.empty(len(flow.skus), np.int64)
    wanted[flow.rank], free = flow.skus.type_among(type_names), np.ones(len(order), bool)
    for kind in np.unique(wanted)[::-1].tolist():  # those that may go anywhere come last
        own = np.flatnonzero(free if kind < 0 else locations.rack_type[order] == kind)[: (wanted == kind).sum()]
        places[wanted == kind], free[own] = order[own], False
    return places


def most_convenient(locations: Locations, flow: Flow) -> Ints:
    """Return as many locations as there are SKUs, the most convenient first, in the rack types that those need."""
    return best_first(locations, convenience(locations, flow.list_size), flow)


@slotting_policy(Trait.BY_RANK)
def turnover(locations: Locations, flow: Flow, seed: int) -> Ints:
    """Return the paper's slotting: the more often a SKU is picked, the more convenient its location."""
    return most_convenient(locations, flow)[flow.rank]


@slotting_policy()
def at_random(locations: Locations, flow: Flow, seed: int) -> Ints:
    """Return the SKUs in any order, in the most convenient locations."""
    return np.random.default_rng([seed, 2]).permutation(most_convenient(locations, flow))


@slotting_policy()
def by_class(locations: Locations, flow: Flow, seed: int, a: float = 0.2, b: float = 0.3) -> Ints:
    """Return three zones by convenience, for the most popular share `a` of the SKUs, the next `b` and the rest.

    Within its zone, a SKU is placed at random.
    """
    if a + b > 1 + 1e-9:
        raise InputError(f"Classes of {a:g} and {b:g} are more than all SKUs; give shares, as in abc:a=0.2,b=0.3.")
    count = len(flow.skus)
    zone = np.searchsorted(np.round([a * count, (a + b) * count]), np.arange(count), side="right")
    shuffled = np.lexsort((np.random.default_rng([seed, 2]).random(count), zone))
    return most_convenient(locations, flow)[shuffled][flow.rank]


@slotting_policy()
def dedicated(locations: Locations, flow: Flow, seed: int) -> Ints:
    """Return the SKUs in the order of their first appearance, in the locations in the order of the design's table."""
    return flow.skus.appearance


@slotting_policy()
def as_present(locations: Locations, flow: Flow, seed: int) -> Ints:
    """Refuse: `present` leaves the SKUs in today's bins, which a layout that is yet to be found does not have."""
    raise no_present_slotting()


def no_present_slotting() -> InputError:
    """Return the error for a search that is to leave the SKUs where they are."""
    return InputError("A new layout has no present slotting; search without --slotting, which also measures today's.")
