"""A slotting for many pickers at once: the popular SKUs are dealt out over several aisles."""

import numpy as np
import pandas as pd
import shapely

from aislewright.geometry.compiled import Ints
from aislewright.geometry.shapes import lines
from aislewright.model.flow import Flow
from aislewright.model.site import Part
from aislewright.storage.slotting.fitted import fitted
from aislewright.storage.slotting.policies import best_first
from aislewright.work.locations import Locations
from aislewright.work.method import Method, Trait, slotting_policy


@slotting_policy(Trait.BY_RANK | Trait.TRIES_OUT)
def spread(locations: Locations, flow: Flow, seed: int, method: Method, aisles: int = 4) -> Ints:
    """Return the fitted slotting, with its best `aisles` aisles of each rack type taking the popular SKUs in turn."""
    return _dealt_out(locations, flow, fitted(locations, flow, seed, method), aisles)


def _dealt_out(locations: Locations, flow: Flow, slots: Ints, aisles: int) -> Ints:
    """Return a slotting by popularity, with the SKUs of its best aisles dealt out to those again like cards.

    Each of these aisles then has about as many picks, and the most popular still lie in its best locations.
    """
    taken, nearest = slots[np.argsort(flow.rank)], np.argsort(locations.half_trip + locations.lift, kind="stable")
    ranked, aisle = np.r_[taken, nearest[~np.isin(nearest, taken)]], aisles_of(locations)
    for kind in np.unique(locations.rack_type):
        own = np.flatnonzero(locations.rack_type[ranked] == kind)
        own = own[pd.factorize(aisle[ranked[own]])[0] < aisles]
        turn = pd.Series(own).groupby(aisle[ranked[own]]).cumcount().to_numpy()
        ranked[own] = ranked[own][np.argsort(turn, kind="stable")]
    return best_first(locations, np.argsort(ranked).astype(float), flow)[flow.rank]


def aisles_of(locations: Locations) -> Ints:
    """Return, for each location, a number for the aisle from which it is picked."""
    aisles = locations.layout.aisles
    picked = aisles.segments[aisles.part == Part.PICK]
    tree = shapely.STRtree(lines(picked if len(picked) else aisles.segments))
    return tree.nearest(shapely.points(locations.paths.stops))[locations.stop]
