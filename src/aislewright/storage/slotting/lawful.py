"""Bring any slotting within what the SKUs allow: their rack types and their highest levels."""

import numpy as np

from aislewright.geometry.compiled import Ints, Mask
from aislewright.model.skus import ANY_TYPE, Skus
from aislewright.work.locations import Locations


def rule_classes(skus: Skus, locations: Locations) -> list[tuple[Mask, Mask]]:
    """Return (the SKUs, the locations that they may take) for each set of rules, the strictest first."""
    if not skus.have_rules:
        return [(np.ones(len(skus), bool), np.ones(len(locations), bool))]
    wanted, classes = skus.type_among(locations.layout.site.type_names), []
    for kind in np.unique(wanted)[::-1].tolist():  # those that may go into any type come last
        of_type = (locations.rack_type == kind) | (kind == ANY_TYPE)
        for level in np.unique(skus.highest_level[wanted == kind]).tolist():
            classes.append(((wanted == kind) & (skus.highest_level == level), of_type & (locations.level <= level)))
    return classes


def fill_in_order(classes: list[tuple[Mask, Mask]], waiting: Ints, free: Ints) -> Ints:
    """Return, for each of some SKUs in turn, the first of the `free` locations that its class allows; or -1."""
    given = np.full(len(waiting), -1)
    for own, allowed in classes:
        turns, offered = np.flatnonzero(own[waiting]), np.flatnonzero(allowed[free])
        count = min(len(turns), len(offered))
        given[turns[:count]] = free[offered[:count]]
        free = np.delete(free, offered[:count])
    return given


def lawful(locations: Locations, skus: Skus, slots: Ints) -> Ints:
    """Return the slotting, with each SKU that may not be where it is swapped to a place about as far from the depot.

    There have to be enough locations for each class of `rule_classes`, after those before it.
    """
    if not skus.have_rules:
        return slots
    slots, settled = slots.copy(), np.zeros(len(slots), bool)
    for own, allowed in rule_classes(skus, locations):
        astray = np.flatnonzero(own & ~allowed[slots])
        if len(astray):
            allowed[slots[settled | own]] = False
            astray = astray[np.argsort(locations.half_trip[slots[astray]], kind="stable")][: allowed.sum()]
            _exchange(slots, astray, _as_far(locations, slots[astray], allowed), len(locations))
        settled |= own
    return slots


def _as_far(locations: Locations, places: Ints, allowed: Mask) -> Ints:
    """Return distinct allowed places, each about as far from the depot as one of these, which are in that order."""
    offered = np.flatnonzero(allowed)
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
