"""Slotting policies. Each is called with the locations, the demand and a seed, and returns a location for each SKU."""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.units import counted
from aislewright.picking.locations import Locations


def convenience(locations: Locations, list_size: float) -> Floats:
    """How out of the way each location is, from 0 to 1 (Ozden, Smith and Gue, equations 17 to 20).

    c = (1 - θ) d + θ m, where d is the distance from the depot and m the mean distance to all locations, each
    scaled to run from 0 to 1, and θ = (n - 1) / (n + 1) for lists of n picks. If picking is timed, lifting is added
    at the rate at which a step in c costs travel, about 2 (the range of the depot's distances) / √n a pick.
    """
    weight = (list_size - 1) / (list_size + 1)
    flat = (1 - weight) * _scaled(locations.one_way) + (weight * _scaled(locations.spread) if weight > 0 else 0)
    if not locations.lift.any():
        return flat
    return _scaled(flat * 2 * np.ptp(locations.one_way) / np.sqrt(list_size) + locations.lift)


def _scaled(values: Floats) -> Floats:
    return (values - values.min()) / max(float(np.ptp(values)), 1e-9)


def most_convenient(locations: Locations, demand: Demand) -> Ints:
    """As many locations as there are SKUs, the most convenient first; among equals, the lowest level first."""
    rank = convenience(locations, len(demand.picks) / len(demand.orders)).round(6) + 1e-9 * locations.level
    return np.argsort(rank, kind="stable")[: len(demand.skus)]


def turnover(locations: Locations, demand: Demand, seed: int) -> Ints:
    """The more often a SKU is picked, the more convenient its location."""
    return most_convenient(locations, demand)[demand.rank]


def at_random(locations: Locations, demand: Demand, seed: int) -> Ints:
    """The SKUs in any order, in the most convenient locations."""
    return np.random.default_rng([seed, 2]).permutation(most_convenient(locations, demand))


def by_class(locations: Locations, demand: Demand, seed: int, a: float = 0.2, b: float = 0.3) -> Ints:
    """Three zones by convenience, for the most popular share `a` of the SKUs, the next `b` and the rest.

    Within its zone, a SKU is placed at random.
    """
    if a + b > 1 + 1e-9:
        raise InputError(f"Classes of {a:g} and {b:g} are more than all SKUs; give shares, as in abc:a=0.2,b=0.3.")
    count = len(demand.skus)
    zone = np.searchsorted(np.round([a * count, (a + b) * count]), np.arange(count), side="right")
    shuffled = np.lexsort((np.random.default_rng([seed, 2]).random(count), zone))
    return most_convenient(locations, demand)[shuffled][demand.rank]


def dedicated(locations: Locations, demand: Demand, seed: int) -> Ints:
    """The SKUs in the order of their first appearance, into the locations in the order of the design's table."""
    return demand.appearance


def as_present(locations: Locations, demand: Demand, seed: int) -> Ints:
    """Each SKU where the order file says that it is today, by the name of a location or of a bay."""
    if not demand.present:
        raise InputError(
            "The orders give no locations; name their column with --location-column, or use --slotting turnover."
        )
    if not locations.names:
        raise InputError(
            "A new layout has no present slotting; search with --slotting turnover, which also measures today's."
        )
    index = {name.casefold(): place for place, names in reversed(list(enumerate(locations.names))) for name in names}
    places = np.array([index.get(demand.present.get(sku, "").casefold(), -1) for sku in demand.skus])
    if (places < 0).any():
        sku = demand.skus[int(places.argmin())]
        raise InputError(
            f"The plan has no reachable location for {counted(int((places < 0).sum()), 'SKU')}, such as {sku!r} in "
            f"{demand.present.get(sku, '')!r}; its locations are named like {locations.names[0][0]!r}. Make the names "
            "agree, or use --slotting turnover."
        )
    return places
