"""Walk the orders: slot the SKUs, turn each order into stops, and route them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from aislewright.evaluation.access import Access
from aislewright.geometry.compiled import Floats, Ints, Points, kernel
from aislewright.model import registry
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.routing.network import OpenNetwork
from aislewright.routing.router import PickLists, Router, Tours
from aislewright.slotting.policies import Slotter

_BATCH_PAIRS = 100_000
_LONGEST_LIST = 5000


@dataclass(frozen=True)
class Method:
    """How travel is measured."""

    metric: str = "visibility"
    router: str = "auto"
    slotting: str = "turnover"
    seed: int = 0
    end: tuple[float, ...] = ()
    """Where tours end, as `parse_end` gives it. By default they return to their depot."""

    def __post_init__(self) -> None:
        registry.find("metric", self.metric)
        registry.configured("router", self.router)
        registry.configured("slotting", self.slotting)
        if not 0 <= self.seed < 2**32:
            raise InputError(f"The seed cannot be {self.seed}; give a whole number from 0 to {2**32 - 1}.")

    @cached_property
    def routing(self) -> Router:
        """The router that `router` names."""
        router: Router = registry.configured("router", self.router)(seed=self.seed)
        return router

    @cached_property
    def slotter(self) -> Slotter:
        """The policy that `slotting` names."""
        slotter: Slotter = registry.configured("slotting", self.slotting)
        return slotter


class Picking:
    """A layout with the SKUs in their locations, ready to have any of the orders walked."""

    def __init__(self, access: Access, demand: Demand, method: Method) -> None:
        self.access, self.demand, self.method = access, demand, method
        self._network = OpenNetwork(access.network, method.end) if method.end else access.network
        self.slots: Ints = method.slotter(access, demand, method.seed)
        """The location of each SKU, among the reachable ones."""
        self.gap = 0.0
        """The largest gap that the router has reported."""
        self._stop_of_sku = access.stop[self.slots]

    def lengths(
        self, router: Router, first: int = 0, last: int | None = None, run: Callable[..., Iterator[Floats]] = map
    ) -> Floats:
        """The tour length of each order from `first` up to `last`, averaged over the depots by their shares."""
        starts = self.demand.starts[first : None if last is None else last + 1]
        work = ((np.diff(starts) + 1) ** 2).cumsum() // _BATCH_PAIRS
        cuts = [0, *np.flatnonzero(np.diff(work)) + 1, len(work)]
        batches = [starts[low : high + 1] for low, high in pairwise(cuts)]
        return np.concatenate(list(run(lambda batch: self._batch_lengths(router, batch), batches)))

    def single_picks(self) -> Floats:
        """The tour length of an order for each SKU alone."""
        return 2 * self.access.one_way[self.slots]

    def walk(self, router: Router, order: int, depot: int = 0) -> tuple[Points, Points]:
        """The corners of one order's tour, and its stops in the order of their visit."""
        lists, tours = self._route(router, self.demand.starts[order : order + 2], depot)
        return tours.corners(lists, 0), self.access.paths.stops[lists.stops[tours.orders]]

    def _batch_lengths(self, router: Router, starts: Ints) -> Floats:
        shares = self.access.layout.shell.shares
        return shares @ np.array([self._route(router, starts, depot)[1].lengths for depot in range(len(shares))])

    def _route(self, router: Router, starts: Ints, depot: int) -> tuple[PickLists, Tours]:
        paths = self.access.paths
        stops, starts = _stops(self._stop_of_sku, self.demand.picks, starts, depot, len(paths.stops))
        if (longest := np.diff(starts).max()) > _LONGEST_LIST:
            raise InputError(
                f"One order has {longest:,} stops, more than the {_LONGEST_LIST:,} that can be routed; check that "
                "--order-column names the order number, or split the order."
            )
        lists = PickLists(self._network, stops, starts)
        tours = router.route_to(lists, len(paths.stops)) if self.method.end else router.route_all(lists)
        self.gap = max(self.gap, tours.gap or 0.0)
        return lists, tours


@kernel
def _stops(stop_of_sku: Ints, picks: Ints, starts: Ints, depot: int, stop_count: int) -> tuple[Ints, Ints]:
    """For each order, the depot and then its distinct stops; and where each order begins among them."""
    stops, begins = np.empty(starts[-1] - starts[0] + len(starts), np.int64), np.zeros(len(starts), np.int64)
    latest, count = np.full(stop_count, -1, np.int64), 0
    for order in range(len(starts) - 1):
        stops[count] = depot
        count += 1
        for pick in range(starts[order], starts[order + 1]):
            stop = stop_of_sku[picks[pick]]
            if latest[stop] != order:
                latest[stop], stops[count] = order, stop
                count += 1
        begins[order + 1] = count
    return stops[:count], begins
