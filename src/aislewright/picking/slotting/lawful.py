"""Bring any slotting within what the SKUs allow: their rack types, their highest levels, and their pins."""

import numpy as np
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Ints, Mask
from aislewright.model.demand import Demand
from aislewright.model.errors import UnsuitedLayoutError
from aislewright.picking.locations import Locations

_ANY_LEVEL = 10**6


def lawful(locations: Locations, demand: Demand, slots: Ints) -> Ints:
    """Return the slotting, with each SKU that may not be where it is swapped to a place about as far from the depot.

    A pin holds as long as its bay stands.
    """
    if demand.homes is None:
        return slots
    slots, homes, wanted = slots.copy(), demand.homes, locations.types_for(demand)
    settled, highest = np.zeros(len(slots), bool), np.where(homes.highest_level > 0, homes.highest_level, _ANY_LEVEL)
    if homes.pinned.any():
        skus, places = _pinned(locations, demand)
        _exchange(slots, skus, places, len(locations))
        settled[skus] = True
    needs = np.unique(highest * 1000 + (998 - wanted))  # the lowest limit first, and any type last
    for level, kind in zip((needs // 1000).tolist(), (998 - needs % 1000).tolist(), strict=True):
        own = (highest == level) & (wanted == kind) & ~settled
        allowed = (locations.level <= level) & ((locations.rack_type == kind) | (kind < 0))
        if len(astray := np.flatnonzero(own & ~allowed[slots])):
            allowed[slots[settled | own]] = False
            astray = astray[np.argsort(locations.half_trip[slots[astray]], kind="stable")]
            _exchange(slots, astray, _as_far(locations, slots[astray], allowed, level), len(locations))
        settled |= own
    return slots


def _pinned(locations: Locations, demand: Demand) -> tuple[Ints, Ints]:
    """Return (the pinned SKUs whose locations are in this layout, a place in that location for each)."""
    assert demand.homes
    skus = np.flatnonzero(demand.homes.pinned)
    first = np.unique(locations.index, return_index=True)[1]
    points = np.c_[locations.positions.centre[locations.index[first]], locations.level[first]]
    gap, nearest = KDTree(points).query(demand.homes.pins[skus])
    order = np.argsort(nearest, kind="stable")
    skus, gap, nearest = skus[order], gap[order], nearest[order]
    places = first[nearest] + np.arange(len(skus)) - np.searchsorted(nearest, nearest)
    fits = (gap < 0.01) & (places < np.r_[first[1:], len(locations)][nearest])
    return skus[fits], places[fits]


def _as_far(locations: Locations, places: Ints, allowed: Mask, level: int) -> Ints:
    """Return distinct allowed places, each about as far from the depot as one of these, which are in that order."""
    offered = np.flatnonzero(allowed)
    if len(offered) < len(places):
        limit = f" up to level {level}" if level < _ANY_LEVEL else ""
        raise UnsuitedLayoutError(f"Some SKUs find no free location of their rack type{limit}; check the stock list.")
    offered, steps = offered[np.argsort(locations.half_trip[offered], kind="stable")], np.arange(len(places))
    nearest = np.searchsorted(locations.half_trip[offered], locations.half_trip[places])
    return offered[np.minimum(np.maximum.accumulate(nearest - steps), len(offered) - len(places)) + steps]


def _exchange(slots: Ints, skus: Ints, places: Ints, count: int) -> None:
    """Put some SKUs into these places, and those that were there into the places that fall vacant."""
    holder = np.full(count, -1)
    holder[slots] = np.arange(len(slots))
    vacated, evicted = slots[skus][~np.isin(slots[skus], places)], holder[places]
    evicted = evicted[(evicted >= 0) & ~np.isin(evicted, skus)]
    slots[skus], slots[evicted] = places, vacated[: len(evicted)]
