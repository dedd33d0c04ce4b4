"""One number for each location of a layout, by which to sort pick lists."""

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.bin_names import ordinal, parts_of
from aislewright.work.locations import Locations
from aislewright.work.routing.sequence import ByName, InSequence
from aislewright.work.routing.stretch_order import stop_order

_MOST_PICKS = 200_000
_USUAL_LISTS, _USUAL_SIZE = 2000, 10


def sequence_of(locations: Locations, lines: Ints, tour: Ints, router: InSequence) -> Ints:
    """Return each location's place from 0, given the location and the tour of each seen line.

    It covers every location of the layout, also those too high to pick from. Those of one stop go from the floor up.
    """
    if isinstance(router, ByName):
        return _by_name(locations)
    depot = int(locations.layout.site.shares.argmax())
    ends = depot, depot if locations.end is None else locations.end
    stops = locations.stop[lines[:_MOST_PICKS]]
    place = stop_order(locations.network, stops, tour[:_MOST_PICKS], ends, router.effort, router.seed)
    return np.argsort(np.argsort(place[locations.stop_of_all], kind="stable"))


def usual_sequence(locations: Locations) -> Ints:
    """Return each location's place from 0 in a sequence that suits lists of ten, picked evenly from all locations."""
    lines = np.random.default_rng(0).integers(len(locations), size=_USUAL_LISTS * _USUAL_SIZE)
    return sequence_of(locations, lines, np.arange(len(lines)) // _USUAL_SIZE, InSequence(effort=0.3))


def _by_name(locations: Locations) -> Ints:
    """Return each location's place from 0 by its name, in which numbers count by their value."""
    keys = [
        [(part.isalpha(), part if part.isalpha() else ordinal(part)) for part in parts_of(name)]
        for name in locations.bins.names.tolist()
    ]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))
