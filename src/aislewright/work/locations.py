"""How far each bin of a layout is from the depots and from the other bins."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Texts, kernel
from aislewright.model.bins import Bins
from aislewright.model.errors import InputError
from aislewright.model.site import Layout
from aislewright.travel.paths import Paths, table
from aislewright.work.method import Method
from aislewright.work.routing.network import Network, OpenNetwork

_GOLDEN = (5**0.5 - 1) / 2
_FEWEST_REFERENCES = 48


class Locations:
    """The bins that the depots can reach, or some of those. Its arrays have an entry for each.

    A slotting is given the pick faces that are free. Locations that are picked from the same point share a stop.
    The depots are the first stops.
    """

    stop: Ints
    """The stop from which each location is picked."""
    level: Ints
    """Each location's level, from 1."""
    rack_type: Ints
    """An index into the site's rack types."""
    is_face: Mask
    """Whether it is a pick face, and not a reserve bin."""
    way_out: Floats
    """The distance from the depots to each location, in metres."""
    way_back: Floats
    """The distance from each location to the depots, which differs only with one-way aisles."""
    half_trip: Floats
    """The mean of the two."""
    lift: Floats
    """The metres of travel that take as long as lifting to each location and back; 0 if nothing is timed."""

    def __init__(self, layout: Layout, method: Method, names: Texts | None = None, pairs: float = 4e6) -> None:
        """`pairs` is how many distances a mean distance may measure; beyond that it comes from an even sample."""
        self.layout, self.bins = layout, Bins(layout, method.faces, names)
        self._pairs, self._lift_ratio = pairs, method.lift_ratio
        depots = len(layout.site.depots)
        if not depots:
            raise InputError("There is no depot, so no tour has a start; give its position with --depot X,Y.")
        first, stop = _distinct(self.bins.positions.pick)
        points = np.concatenate([layout.site.depot_points, self.bins.positions.pick[first]])
        self.network = (
            OpenNetwork(layout, method.metric, points, method.end)
            if method.end
            else Network(layout, method.metric, points)
        )
        self.paths: Paths = self.network.paths
        self.end: int | None = len(points) if method.end else None
        """The stop at which tours end, unless they return to their depot."""
        starts, stops = np.arange(depots), np.arange(len(points))
        self._from_depots = table(self.paths, starts, stops)
        self._to_depots = table(self.paths, stops, starts).T if self.network.directed else self._from_depots
        self.stop_of_all: Ints = stop + depots
        """The stop of every bin of the layout."""
        is_joined = np.isfinite((self._from_depots + self._to_depots).max(axis=0))
        self.reached: Ints = np.flatnonzero(is_joined[self.stop_of_all])
        """The bins that can be reached and left."""
        self.index: Ints = self.reached
        """The bin that each location is."""
        self._describe()

    def _describe(self) -> None:
        site, bins = self.layout.site, self.bins
        self._parts: dict[bytes, Self] = {}
        self.stop, self.level = self.stop_of_all[self.index], bins.level[self.index]
        self.rack_type, self.is_face = bins.rack_type[self.index], bins.is_face[self.index]
        self.way_out = site.shares @ self._from_depots[:, self.stop]
        self.way_back = self.half_trip = self.way_out
        if self.network.directed:
            self.way_back = site.shares @ self._to_depots[:, self.stop]
            self.half_trip = (self.way_out + self.way_back) / 2
        self.lift = (self.level - 1) * (site.per_type("level_height") * self._lift_ratio)[self.rack_type]

    def __len__(self) -> int:
        return len(self.index)

    def only(self, kept: Mask) -> Self:
        """Return some of the locations."""
        if kept.all():
            return self
        if (key := kept.tobytes()) not in self._parts:  # a slotting is fitted many times, and asks for `spread` in each
            some = copy(self)
            for cached in ("names", "spread"):
                vars(some).pop(cached, None)
            some.index = self.index[kept]
            some._describe()
            self._parts[key] = some
        return self._parts[key]

    def find(self, names: Texts) -> Ints:
        """Return the location of each bin's name, or -1 if it is none of these."""
        location = np.full(len(self.bins) + 1, -1)
        location[self.index] = np.arange(len(self))
        return location[self.bins.find(names)]

    @property
    def faces(self) -> Self:
        """The pick faces among the locations."""
        return self.only(self.is_face)

    @property
    def room(self) -> Ints:
        """The pick faces and the reserve bins of each rack type."""
        return self.bins.room(self.index)

    @property
    def one_way(self) -> Floats:
        """The released name of `way_out`."""
        return self.way_out

    @property
    def ends(self) -> Points:
        """Where tours begin and end: the depots, and the method's end if it has one."""
        depots = self.layout.site.depot_points
        return depots if self.end is None else np.r_[depots, self.network.points[[self.end]]]

    @property
    def way_to_end(self) -> Floats:
        """The distance from each location to where the tours end, in metres."""
        return self.way_back if self.end is None else self.distances(self.stop, np.array([self.end]))[:, 0]

    @cached_property
    def names(self) -> Sequence[tuple[str, str]]:
        """The name of each location and of its bay, if the layout has names."""
        if not self.bins.are_named:
            return ()
        return list(zip(self.bins.names[self.index].tolist(), self.bins.bay_names[self.index].tolist(), strict=True))

    def distances(self, sources: Ints, targets: Ints) -> Floats:
        """Return the distance from each of some stops to each of some others, in metres."""
        return table(self.paths, sources, targets)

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
