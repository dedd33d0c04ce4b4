"""Slotting policies. Each is called with the locations, the demand and a seed, and returns a location for each SKU."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.units import counted
from aislewright.picking.locations import Locations

BY_CONVENIENCE = ("turnover", "random", "abc", "correlated", "sequential", "cooperative")
"""The slottings that take the most convenient locations, by the paper's rule."""
_Slotter = TypeVar("_Slotter", bound=Callable[..., Ints])


def by_rank(slotter: _Slotter) -> _Slotter:
    """Mark a slotter as one that puts the SKUs into a ranking of locations in the order of their popularity."""
    vars(slotter)["by_rank"] = True
    return slotter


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


def best_first(locations: Locations, ranking: Floats, demand: Demand) -> Ints:
    """Return a location for each SKU from the most popular on: the lowest in the ranking that its rack type has left.

    Among equals, the lowest level goes first.
    """
    order = np.argsort(ranking.round(6) + 1e-9 * locations.level, kind="stable")
    if demand.homes is None or len(locations.layout.site.types) == 1:
        return order[: len(demand.skus)]
    wanted, places = np.empty(len(demand.skus), np.int64), np.empty(len(demand.skus), np.int64)
    wanted[demand.rank], free = locations.types_for(demand), np.ones(len(order), bool)
    for kind in np.unique(wanted)[::-1].tolist():  # those that may go anywhere come last
        own = np.flatnonzero(free if kind < 0 else locations.rack_type[order] == kind)[: (wanted == kind).sum()]
        places[wanted == kind], free[own] = order[own], False
    return places


def most_convenient(locations: Locations, demand: Demand) -> Ints:
    """Return as many locations as there are SKUs, the most convenient first, in the rack types that those need."""
    return best_first(locations, convenience(locations, demand.list_size), demand)


@by_rank
def turnover(locations: Locations, demand: Demand, seed: int) -> Ints:
    """Return the paper's slotting: the more often a SKU is picked, the more convenient its location."""
    return most_convenient(locations, demand)[demand.rank]


def at_random(locations: Locations, demand: Demand, seed: int) -> Ints:
    """Return the SKUs in any order, in the most convenient locations."""
    return np.random.default_rng([seed, 2]).permutation(most_convenient(locations, demand))


def by_class(locations: Locations, demand: Demand, seed: int, a: float = 0.2, b: float = 0.3) -> Ints:
    """Return three zones by convenience, for the most popular share `a` of the SKUs, the next `b` and the rest.

    Within its zone, a SKU is placed at random.
    """
    if a + b > 1 + 1e-9:
        raise InputError(f"Classes of {a:g} and {b:g} are more than all SKUs; give shares, as in abc:a=0.2,b=0.3.")
    count = len(demand.skus)
    zone = np.searchsorted(np.round([a * count, (a + b) * count]), np.arange(count), side="right")
    shuffled = np.lexsort((np.random.default_rng([seed, 2]).random(count), zone))
    return most_convenient(locations, demand)[shuffled][demand.rank]


def dedicated(locations: Locations, demand: Demand, seed: int) -> Ints:
    """Return the SKUs in the order of their first appearance, in the locations in the order of the design's table."""
    return demand.appearance


def as_present(locations: Locations, demand: Demand, seed: int) -> Ints:
    """Return each SKU where the order file says that it is today, by the name of a location or of a bay."""
    if demand.homes is None or not demand.homes.bins.any():
        raise InputError(
            "The orders give no locations; name their column with --location-column, give --stock, or leave out "
            "--slotting."
        )
    return places_named(locations, demand.homes.bins)


def places_named(locations: Locations, names: Any) -> Ints:
    """Return the location of each of these names, which are the plan's own."""
    if not locations.names:
        raise InputError(
            "A new layout has no present slotting; search without --slotting, which also measures today's."
        )
    known = pd.Series(np.arange(len(locations)), [name for name, _ in locations.names])
    places = known[~known.index.duplicated()].reindex(names).to_numpy()
    if (missing := np.isnan(places)).any():
        raise InputError(
            f"The plan has no reachable location for {counted(len(set(names[missing])), 'bin')} in use today, such as "
            f"{names[missing][0]!r}; its locations are named like {locations.names[0][0]!r}. Leave out --slotting."
        )
    return places.astype(np.int64)
