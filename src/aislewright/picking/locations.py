"""How far each location of a layout is from the depots and from the other locations."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats, Ints, kernel
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.site import Layout
from aislewright.picking.method import Method
from aislewright.picking.routing.network import Network
from aislewright.travel.paths import Paths, table

_GOLDEN = (5**0.5 - 1) / 2
_FEWEST_REFERENCES = 48


class Locations:
    """The locations that the depots can reach and that are low enough to pick from. Its arrays have an entry for each.

    Locations that are picked from the same point share a stop. The depots are the first stops.
    """

    stop: Ints
    """The stop from which each location is picked."""
    level: Ints
    """Each location's level, from 1."""
    rack_type: Ints
    """An index into the site's rack types."""
    one_way: Floats
    """The distance from the depots to each location, in metres."""
    way_back: Floats
    """The distance from each location to the depots, which differs only with one-way aisles."""
    half_trip: Floats
    """The mean of the two."""
    lift: Floats
    """The metres of travel that take as long as lifting to each location and back; 0 if nothing is timed."""

    overfull = False
    """Whether bins take more SKUs than they do today."""

    all_names: pd.DataFrame | None
    """The `name` and `bay` of every location, also those too high or out of reach, if the layout has names."""

    def __init__(self, layout: Layout, method: Method, names: pd.DataFrame | None = None, pairs: float = 4e6) -> None:
        """`pairs` is how many distances a mean distance may measure; beyond that it comes from an even sample."""
        self.layout, self.all_names, self._pairs = layout, names, pairs
        site, positions = layout.site, layout.bays.locations()
        depots = len(site.depots)
        if not depots:
            raise InputError("There is no depot, so no tour has a start; give its position with --depot X,Y.")
        first, stop = _distinct(positions.pick)
        self.network = Network(layout, method.metric, np.concatenate([site.depot_points, positions.pick[first]]))
        self.paths: Paths = self.network.paths
        starts, stops = np.arange(depots), np.arange(depots + len(first))
        self._from_depots = table(self.paths, starts, stops)
        self._to_depots = table(self.paths, stops, starts).T if self.network.directed else self._from_depots
        self.stop_of_all: Ints = stop + depots
        """The stop of every location of the layout."""
        self.reached: Ints = np.flatnonzero(
            np.isfinite((self._from_depots + self._to_depots).max(axis=0))[self.stop_of_all]
        )
        """The place among all locations of each that can be reached and left, on any level."""
        low = positions.level[self.reached] <= method.pick_levels if method.pick_levels else slice(None)
        self.index: Ints = self.reached[low]
        """The same for each that is picked from."""
        self.positions, self._lift_ratio, self._unshared = positions, method.lift_ratio, self.index
        self._describe()

    def _describe(self) -> None:
        site, bay = self.layout.site, self.positions.bay[self.index]
        self.stop, self.level = self.stop_of_all[self.index], self.positions.level[self.index]
        self.rack_type = self.layout.bays.rack_type[bay]
        self.one_way = site.shares @ self._from_depots[:, self.stop]
        self.way_back = self.half_trip = self.one_way
        if self.network.directed:
            self.way_back = site.shares @ self._to_depots[:, self.stop]
            self.half_trip = (self.one_way + self.way_back) / 2
        self.lift = (self.level - 1) * (site.per_type("level_height") * self._lift_ratio)[self.rack_type]

    def shared(self, demand: Demand) -> Self:
        """Return the locations, each as many times as it takes SKUs of this demand."""
        if not (demand.homes and demand.homes.per_bin) or len(self.index) > len(self._unshared):
            return self
        each = np.array([demand.homes.per_bin.get(kind.name, 1) for kind in self.layout.site.types])
        return self._repeated(each[self.rack_type])

    def crowded(self, demand: Demand) -> Self:
        """Return the locations as `shared` does, with the farthest taking more SKUs if there are too few for all."""
        places, wanted = self.shared(demand), self.types_for(demand)
        each, farthest = np.ones(len(places), np.int64), np.argsort(-places.half_trip, kind="stable")
        for kind in np.unique(places.rack_type):
            own = farthest[places.rack_type[farthest] == kind]
            np.add.at(each, np.resize(own, max((wanted == kind).sum() - len(own), 0)), 1)
        np.add.at(each, np.resize(farthest, max(len(wanted) - each.sum(), 0)), 1)
        if each.sum() > len(places):
            places = places._repeated(each)
            places.overfull = True
        return places

    def _repeated(self, counts: Ints) -> Self:
        other = copy(self)
        for cached in ("names", "spread"):
            vars(other).pop(cached, None)
        other.index = self.index.repeat(counts)
        other._describe()
        return other

    def types_for(self, demand: Demand) -> Ints:
        """Return the index of the rack type that each SKU stays in, or -1 if it may go anywhere in this layout."""
        if demand.homes is None:
            return np.full(len(demand.skus), -1)
        known, (codes, names) = {kind.name: n for n, kind in enumerate(self.layout.site.types)}, demand.homes.types
        return np.array([known.get(name, -1) for name in names], dtype=np.int64)[codes]

    def holds(self, demand: Demand) -> bool:
        """Return whether there is a place for every SKU, in the rack type that it stays in."""
        places, wanted, count = self.shared(demand), self.types_for(demand), len(self.layout.site.types)
        room = np.bincount(places.rack_type, minlength=count) - np.bincount(wanted[wanted >= 0], minlength=count)
        return len(wanted) <= len(places) and bool((room >= 0).all())

    @property
    def capacities(self) -> Ints:
        """The number of locations of each rack type that can be reached, on any level."""
        types = self.layout.bays.rack_type[self.positions.bay[self.reached]]
        return np.bincount(types, minlength=len(self.layout.site.types))

    @property
    def mean_one_way(self) -> float:
        """The mean distance from the depots to the locations that they reach, on all levels."""
        return float((self.layout.site.shares @ self._from_depots[:, self.stop_of_all[self.reached]]).mean())

    def __len__(self) -> int:
        return len(self.index)

    @cached_property
    def names(self) -> Sequence[tuple[str, str]]:
        """The name of each location and of its bay, if the layout has names."""
        if self.all_names is None:
            return ()
        own = self.all_names.iloc[self.index]
        return list(zip(own["name"].tolist(), own["bay"].tolist(), strict=True))

    @cached_property
    def spread(self) -> Floats:
        """The mean distance from each location to all locations."""
        return self.mean_distance(np.arange(len(self)), np.ones(len(self), np.int64))

    def mean_distance(self, places: Ints, weights: Ints) -> Floats:
        """Return the weighted mean distance from each location to some of them, in metres."""
        count = len(self.paths.stops)
        self.network.expect(0.4 * self._pairs)
        if self.network.table is not None:
            at_stops = np.bincount(self.stop[places], weights, count).astype(np.int64)
            both = self.network.table + self.network.table.T if self.network.directed else None
            return _weighted_means(self.network.table if both is None else both / 2, at_stops)[self.stop]
        evenly = (np.arange(max(int(self._pairs / count), _FEWEST_REFERENCES)) + 0.5) * _GOLDEN % 1
        sample = places[np.searchsorted(weights.cumsum(), evenly * weights.sum(), side="right")]
        used, repeats = np.unique(self.stop[sample], return_counts=True)
        there = table(self.paths, used, np.arange(count))
        if self.network.directed:
            there = (there + table(self.paths, np.arange(count), used).T) / 2
        return _weighted_means(there, repeats)[self.stop]

    def stranded_depot(self) -> int | None:
        """Return a depot that misses most of the locations that the others reach, or that reaches none at all."""
        joined = np.isfinite(np.minimum(self._from_depots, self._to_depots)[:, self.stop_of_all])
        reach = joined.sum(axis=1)
        return int(reach.argmin()) if joined.all(axis=0).sum() <= reach.max() / 2 else None


@kernel
def _weighted_means(distances: Floats, weights: Ints) -> Floats:
    """The mean of each column. Rows of no weight may be infinite."""
    means = np.zeros(distances.shape[1])
    for row in range(len(weights)):
        for column in range(len(means) if weights[row] else 0):
            means[column] += weights[row] * distances[row, column]
    return means / weights.sum()


def _distinct(points: Floats) -> tuple[Ints, Ints]:
    """Return (the first of each group of points that are equal to a millimetre, each point's group)."""
    grid = ((points - points[:1]) * 1000).round().astype(np.int64)
    _, first, group = np.unique((grid[:, 0] << 32) + grid[:, 1], return_index=True, return_inverse=True)
    order = np.argsort(first)
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    return first[order], place[group]
