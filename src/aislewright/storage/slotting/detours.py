"""What each SKU would add to its tours at each stop, with all other SKUs where they are."""

import numpy as np
from numpy.typing import NDArray

from aislewright.geometry.compiled import Ints, inner_kernel, kernel
from aislewright.model.flow import Flow
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.picking import Picking, Visits

Table = NDArray[np.float32]


class Detours:
    """Prices SKUs at some of the locations. Its tables have a column for each of their stops."""

    def __init__(self, locations: Locations, method: Method, places: Ints) -> None:
        self._locations, self._method = locations, method
        self._stops = np.unique(locations.stop[places])
        self.column: Ints = np.searchsorted(self._stops, locations.stop)
        """The column of each location that is among the places."""
        self._apart = locations.distances(self._stops, self._stops).astype(np.float32)

    def of(self, flow: Flow, slots: Ints, rows: Ints, row_count: int) -> Table:
        """The detours of all order lines, summed in the row that `rows` gives for each. `slots` are among the places.

        A line's detour to a stop is the least that the stop adds to the tour of all other lines.
        """
        sums = np.zeros((row_count, len(self._stops)), np.float32)
        if not len(flow.orders):
            return sums
        for visits in Picking.slotted(self._locations, flow, slots, self._method).visits():
            tours = visits.tour.repeat(flow.list_sizes)
            lines = np.argsort(tours, kind="stable")
            firsts = np.searchsorted(tours[lines], np.arange(len(visits.starts)))
            apart, stops = self._with_ends(visits)
            _add_tours(apart, stops, visits.starts, self.column[slots[flow.picks[lines]]], rows[lines], firsts, sums)
        return sums

    def _with_ends(self, visits: Visits) -> tuple[Table, Ints]:
        """The distances, times the depot's share, with the start and the end as two more stops; and the visits.

        There are two tables of distances: from each row's stop, and to it.
        """
        count, ends = len(self._stops), visits.stops[[0, -1]]
        apart = np.empty((count + 2, count + 2), np.float32)
        apart[:count, :count] = self._apart
        apart[count:] = self._locations.distances(ends, np.r_[self._stops, ends])
        apart[:, count:] = self._locations.distances(np.r_[self._stops, ends], ends)
        apart *= visits.share
        stops = np.searchsorted(self._stops, visits.stops)
        stops[visits.starts[:-1]], stops[visits.starts[1:] - 1] = count, count + 1
        return np.array([apart, apart.T]), stops


@kernel
def _add_tours(apart: Table, stops: Ints, starts: Ints, picked: Ints, rows: Ints, firsts: Ints, sums: Table) -> None:
    """Add the detours of each tour's lines, which begin at `firsts` and are picked at the stops `picked`."""
    later = np.empty((apart.shape[1], sums.shape[1]), np.float32)
    lines_at, row_at = np.zeros(len(later), np.int64), np.zeros(len(later), np.int64)
    for number in range(len(starts) - 1):
        tour = stops[starts[number] : starts[number + 1]]
        for line in range(firsts[number], firsts[number + 1]):
            lines_at[picked[line]] += 1
            row_at[picked[line]] = rows[line]
        _by_later_legs(apart, tour, later)
        for line in range(firsts[number], firsts[number + 1]):
            if lines_at[picked[line]] > 1:  # the picker stops here with or without this line
                _add_least(later[0], later[0], sums[rows[line]])
        earlier = later[len(tour) - 1]
        for place in range(1, len(tour) - 1):
            if lines_at[tour[place]] == 1:
                _by_leg(apart, tour[place - 1], tour[place + 1], later[place + 1], later[0])
                _add_least(later[0], earlier, sums[row_at[tour[place]]])
            _by_leg(apart, tour[place - 1], tour[place], earlier, later[place])
            earlier, lines_at[tour[place]] = later[place], 0


@inner_kernel
def _by_later_legs(apart: Table, tour: Ints, later: Table) -> None:
    """Write, for each place in a tour, the least detour to each stop from a leg that begins there or later."""
    for stop in range(later.shape[1]):
        later[len(tour) - 1, stop] = np.inf
    for place in range(len(tour) - 2, -1, -1):
        _by_leg(apart, tour[place], tour[place + 1], later[place + 1], later[place])


@inner_kernel
def _by_leg(apart: Table, one: int, other: int, known: Table, least: Table) -> None:
    """Write the lesser of a known detour to each stop and that from the leg between two stops."""
    out, back, leg = apart[0, one], apart[1, other], apart[0, one, other]
    for stop in range(len(least)):
        least[stop] = min(known[stop], out[stop] + back[stop] - leg)


@inner_kernel
def _add_least(one: Table, other: Table, sums: Table) -> None:
    for stop in range(len(sums)):
        sums[stop] += min(one[stop], other[stop])
