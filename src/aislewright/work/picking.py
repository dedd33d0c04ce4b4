"""Walk the orders: group them into tours, turn each into stops, and route them."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Points, kernel
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.routing.router import PickLists, Router, Tours, Walks
from aislewright.work.routing.sequence import InSequence
from aislewright.work.sequences import sequence_of

_CHUNK_PAIRS = 100_000
_LONGEST_LIST = 5000
_WORK_OF_AN_ORDER, _FEWEST_ORDERS = 40, 50


class Visits(NamedTuple):
    """The tours from one depot."""

    share: float
    """The depot's share of the orders."""
    stops: Ints
    """Tour after tour: the depot, the stops as they are visited, and the end."""
    starts: Ints
    """Where each tour begins among the stops, and where the last one ends."""
    tour: Ints
    """The tour of each order."""


class Picking:
    """Orders whose lines each have a location, ready to be batched, routed and timed."""

    def __init__(
        self, locations: Locations, flow: Flow, lines: Ints, method: Method, earlier: "Picking | None" = None
    ) -> None:
        """`lines` is the location of each line. A walk sequence is fitted to the `earlier` orders, or else to these."""
        if locations.network.directed and not method.routing.directed:
            raise InputError(
                f"The router {method.router} needs symmetric distances, the same in both directions, which one-way "
                "aisles do not give; use --router auto or exact."
            )
        self.locations, self.flow, self.lines, self.method, self._earlier = locations, flow, lines, method, earlier
        self.gap = 0.0
        """The largest gap that the router has reported."""
        self._sequences: dict[InSequence, Ints] = {}

    @classmethod
    def slotted(cls, locations: Locations, flow: Flow, slots: Ints, method: Method) -> Self:
        """Return the picking of some orders with each SKU in one of these `slots`."""
        return cls(locations, flow, slots[flow.picks], method)

    def lengths(
        self, router: Router, first: int = 0, last: int | None = None, run: Callable[..., Iterable[Floats]] = map
    ) -> Floats:
        """Return the travel of each order from `first`, the start of a wave, up to `last`.

        Orders that share a tour share its length equally. It is averaged over the depots by their shares.
        """
        return np.concatenate(list(run(partial(self._shares_of_tours, router), self._chunks(first, last))))

    def routed(self, depot: int) -> Iterator[tuple[Ints, Ints, Walks]]:
        """Yield all tours from a depot, some at a time: their orders, where each begins among those, and the walks."""
        for orders in self._chunks(0, None):
            members, begins = self._tours(self.method.routing, orders)
            lists, tours = self._route(self.method.routing, members, begins, depot)
            yield members, begins, tours.walked(lists)

    def _chunks(self, first: int, last: int | None) -> list[Ints]:
        """Return the orders from `first` up to `last` in runs of whole waves, each about as much work to route."""
        sizes, batcher = self.flow.list_sizes[first:last], self.method.batcher
        work = (batcher.work * (sizes + 1) ** 2).cumsum()[batcher.wave - 1 : -1 : batcher.wave] // _CHUNK_PAIRS
        cuts = [0, *(np.flatnonzero(np.diff(work)) + 1) * batcher.wave, len(sizes)]
        return [np.arange(first + low, first + high) for low, high in pairwise(cuts)]

    def seconds(self, lengths: Floats, first: int = 0) -> Floats:
        """Return how long each order from `first` on takes, given its travel."""
        starts = self.flow.starts[first : first + len(lengths) + 1]
        lines = self.handling()[self.lines[starts[0] : starts[-1]]]
        assert self.method.timing
        return lengths / self.method.timing.travel_speed + np.add.reduceat(lines, starts[:-1] - starts[0])

    def costs(self, router: Router, first: int, last: int) -> Floats:
        """Return the objective for each order from `first` up to `last`."""
        lengths = self.lengths(router, first, last)
        return self.seconds(lengths, first) if self.method.objective == "time" else lengths

    def single_picks(self) -> Floats:
        """Return the objective for an order of one pick, at each location."""
        lengths, timing = 2 * self.locations.half_trip, self.method.timing
        if timing and self.method.objective == "time":
            return lengths / timing.travel_speed + self.handling()
        return lengths

    def walks(self, orders: Ints, depot: int = 0) -> Iterator[tuple[Ints, Points, Points]]:
        """Yield, for each tour in the waves of these orders: its orders, its corners, and its stops in turn."""
        router, wave = self.method.routing, self.method.batcher.wave
        waves = (np.unique(orders // wave)[:, None] * wave + np.arange(wave)).ravel()
        members, begins = self._tours(router, waves[waves < len(self.flow.orders)])
        lists, tours = self._route(router, members, begins, depot)
        walks = tours.walked(lists)
        for tour, (low, high) in enumerate(pairwise(lists.starts)):
            visited = self.locations.paths.stops[lists.stops[low:high][tours.orders[low:high]]]
            yield members[begins[tour] : begins[tour + 1]], walks.corners(tour), visited

    def walk_of(self, order: int) -> tuple[Ints, Points, Points]:
        """Return the tour from the first depot that picks one order: its orders, its corners, and its stops in turn."""
        return next(walk for walk in self.walks(np.array([order])) if order in walk[0])

    @property
    def sequencer(self) -> InSequence:
        """The router that follows the walk sequence: the method's own, if it is one."""
        return self.method.routing if isinstance(self.method.routing, InSequence) else InSequence(self.method.seed)

    def sequence(self, router: InSequence) -> Ints:
        """Return the place of each of the layout's bins in a sorted list."""
        if self._earlier:
            return self._earlier.sequence(router)
        if router not in self._sequences:
            tour = np.arange(len(self.flow.orders)).repeat(self.flow.list_sizes) // self.method.batch
            self._sequences[router] = sequence_of(self.locations, self.lines, tour, router)
        return self._sequences[router]

    def quick_costs(self) -> Floats:
        """Return the objective for each order, by the router's stand-in."""
        return self.costs(self.method.routing.stand_in(), 0, len(self.flow.orders))

    def visits(self) -> Iterator[Visits]:
        """Yield the tours from each depot, by the router's stand-in."""
        router, end = self.method.routing.stand_in(), self.locations.end
        members, begins = self._tours(router, np.arange(len(self.flow.orders)))
        for depot, share in enumerate(self.locations.layout.site.shares):
            lists, tours = self._route(router, members, begins, depot)
            visited = lists.stops[tours.orders + lists.starts[:-1].repeat(np.diff(lists.starts))]
            stops = np.insert(visited, lists.starts[1:], depot if end is None else end)
            yield Visits(share, stops, lists.starts + np.arange(len(begins)), members.argsort() // self.method.batch)

    def handling(self) -> Floats:
        """Return the seconds that a line at each location takes once the picker is there."""
        assert self.method.timing
        return self.method.timing.pick_time + self.locations.lift / self.method.timing.travel_speed

    def _tours(self, router: Router, orders: Ints) -> tuple[Ints, Ints]:
        """Return the orders tour after tour, and where each tour begins among them."""
        members = self.method.batcher.sequence(orders, lambda *groups: self._lengths(router.stand_in(), *groups))
        return members, np.append(np.arange(0, len(orders), self.method.batch), len(orders))

    def _shares_of_tours(self, router: Router, orders: Ints) -> Floats:
        members, begins = self._tours(router, orders)
        counts, shares = begins[1:] - begins[:-1], np.empty(len(orders))
        shares[members - orders[0]] = (self._lengths(router, members, begins) / counts).repeat(counts)
        return shares

    def _lengths(self, router: Router, members: Ints, begins: Ints) -> Floats:
        shares = self.locations.layout.site.shares
        return shares @ [self._route(router, members, begins, depot)[1].lengths for depot in range(len(shares))]

    def _route(self, router: Router, members: Ints, begins: Ints, depot: int) -> tuple[PickLists, Tours]:
        locations, count = self.locations, len(self.locations.paths.stops)
        stops, starts, longest = _stops(locations.stop, self.lines, self.flow.starts, members, begins, depot, count)
        if longest > _LONGEST_LIST:
            raise InputError(
                f"One tour has {longest:,} stops, more than the {_LONGEST_LIST:,} that can be routed; check that "
                "--order-column names the order number, lower --batch, or split the order."
            )
        if isinstance(router, InSequence):
            stops, starts = self._sorted_stops(self.sequence(router), members, begins, depot)
        lists = PickLists(locations.network, stops, starts)
        tours = router.route_all(lists) if locations.end is None else router.route_to(lists, locations.end)
        self.gap = max(self.gap, tours.gap or 0.0)
        return lists, tours

    def _sorted_stops(self, sequence: Ints, members: Ints, begins: Ints, depot: int) -> tuple[Ints, Ints]:
        """Return (for each tour the depot and then the stop of each line in turn, where each tour begins)."""
        firsts = np.r_[0, self.flow.list_sizes[members].cumsum()]
        places = self.lines[self.flow.lines_of(members)]
        tour = np.arange(len(begins) - 1).repeat(np.diff(firsts[begins]))
        stops = self.locations.stop[places[np.lexsort((sequence[self.locations.index[places]], tour))]]
        return np.insert(stops, firsts[begins[:-1]], depot), firsts[begins] + np.arange(len(begins))


def orders_for(work: float, flow: Flow, method: Method, fewest: int = _FEWEST_ORDERS) -> int:
    """Return how many orders like these, in whole waves, take about this much work in distances between stops."""
    batcher = method.batcher
    each = batcher.work * flow.pairs + _WORK_OF_AN_ORDER
    return -(-max(int(work / each), fewest) // batcher.wave) * batcher.wave


@kernel
def _stops(
    stop_of_location: Ints, lines: Ints, starts: Ints, members: Ints, begins: Ints, depot: int, stop_count: int
) -> tuple[Ints, Ints, int]:
    """For each tour, the depot and then its distinct stops; where each tour begins among them; and the most stops."""
    room = len(begins)
    for order in members:
        room += starts[order + 1] - starts[order]
    stops, firsts = np.empty(room, np.int64), np.zeros(len(begins), np.int64)
    latest, count, longest = np.full(stop_count, -1, np.int64), 0, 0
    for tour in range(len(begins) - 1):
        stops[count] = depot
        count += 1
        for order in members[begins[tour] : begins[tour + 1]]:
            for pick in range(starts[order], starts[order + 1]):
                stop = stop_of_location[lines[pick]]
                if latest[stop] != tour:
                    latest[stop], stops[count] = tour, stop
                    count += 1
        firsts[tour + 1], longest = count, max(longest, count - firsts[tour])
    return stops[:count], firsts, longest
