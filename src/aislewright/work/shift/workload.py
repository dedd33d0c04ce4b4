"""The tours of a set of orders, ready to be worked by any number of pickers."""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints
from aislewright.travel.stretches import LENGTH
from aislewright.work.picking import Picking
from aislewright.work.shift.crew import Job, Record, work
from aislewright.work.shift.itineraries import itineraries_of
from aislewright.work.shift.lanes import lanes_of
from aislewright.work.shift.traffic import Lane

_DAY = 86_400


class Workload:
    """Tours with their itineraries and releases, and the lanes that they share. Times are in seconds."""

    def __init__(self, picking: Picking, depot_time: float = 0.0, at_once: bool = False) -> None:
        """With `at_once`, the orders' own times are ignored."""
        self.picking, self.depot_time = picking, depot_time
        layout, flow = picking.locations.layout, picking.flow
        self.lanes = lanes_of(layout, picking.locations.ends)
        routed = [itineraries_of(picking, self.lanes, depot) for depot in range(len(layout.site.depots))]
        self._itineraries = [itineraries for itineraries, _ in routed]
        self.tour: Ints = routed[0][1]
        """The tour of each order."""
        wave = np.arange(len(flow.orders)) // picking.method.batcher.wave
        self._wave = np.empty(self.tour.max() + 1, np.int64)
        self._wave[self.tour] = wave
        known = None if at_once or flow.times is None else flow.times[~np.isnat(flow.times)]
        self.start = known.min() if known is not None and len(known) else None
        """The time of the first release, if the orders have times."""
        self.ordered: Floats = np.zeros(len(wave))
        """When each order comes in. One without a time comes with the first."""
        midnight = 0.0
        if self.start is not None:
            self.ordered = np.nan_to_num((flow.times - self.start) / np.timedelta64(1, "s"))
            midnight = (self.start - self.start.astype("datetime64[D]")) / np.timedelta64(1, "s")
        complete = np.maximum.reduceat(self.ordered, np.flatnonzero(np.diff(wave, prepend=-1)))
        self.released: Floats = complete[self._wave]
        """When each tour may begin, which is once the last order of its wave is in."""
        self.day: Ints = ((self.released + midnight) // _DAY).astype(np.int64)
        """The calendar day of each tour, from 0."""

    def busiest_day(self) -> Ints:
        """Return the tours of the day with the most work."""
        return np.flatnonzero(self.day == np.bincount(self.day, [one.seconds for one in self._itineraries[0]]).argmax())

    def jobs(self, repeat: int = 0, repeats: int = 1, tours: Ints | None = None) -> list[Job]:
        """Return all tours or some, in the order of their release. Waves that come together are in random order.

        Over the repeats, each tour starts from each depot as often as that depot's share says.
        """
        seed, count = self.picking.method.seed, len(self.released)
        luck = np.random.default_rng([seed, 6, repeat]).permutation(self._wave.max() + 1)[self._wave]
        turn = (np.random.default_rng([seed, 7]).random(count) + repeat / repeats) % 1
        depots = np.searchsorted(self.picking.locations.layout.site.shares.cumsum()[:-1], turn, side="right")
        order = np.lexsort((luck, self.released))
        order = order if tours is None else order[np.isin(order, tours)]
        rows = zip(order.tolist(), self.released[order].tolist(), depots[order].tolist(), strict=True)
        return [Job(tour, released, depot, self._itineraries[depot][tour]) for tour, released, depot in rows]

    def worked(self, jobs: list[Job], pickers: int, followed: bool = False) -> Record:
        """Return the record of one shift on these jobs."""
        assert self.picking.method.timing
        sizes = zip(self.lanes.bands[:, LENGTH].tolist(), self.lanes.headway.tolist(), strict=True)
        lanes = [Lane(length, headway, self.picking.method.timing.travel_speed) for length, headway in sizes]
        return work(jobs, pickers, lanes, self.depot_time, followed)
