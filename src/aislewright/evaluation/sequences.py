"""What pickers walk whose lists are sorted, beside the shortest tours."""

from typing import Any, NamedTuple

import numpy as np

from aislewright.evaluation.saving import Saving, saving_of
from aislewright.picking.pickers import Pickers, orders_for
from aislewright.picking.routing.local_search import AutoRouter
from aislewright.picking.routing.sequence import ByName

_WORK = 1e6
_FEWEST_ORDERS = 4


class SortedTours(NamedTuple):
    """Mean tours in metres, on orders that the walk sequence was not fitted to."""

    orders: int
    shortest: float
    by_sequence: float
    by_name: float
    saving: Saving
    """What sorting by the sequence saves of sorting by name."""

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as plain values."""
        return {name: getattr(self, name) for name in self._fields[:-1]} | self.saving.to_dict()


def sorted_tours(pickers: Pickers) -> SortedTours | None:
    """Return the tours by each way of sorting; None if there are too few orders to learn from some."""
    demand, method = pickers.demand, pickers.method
    if demand.history is None:
        if len(demand.orders) < _FEWEST_ORDERS:
            return None
        pickers = Pickers(pickers.locations, demand.split(method.seed, method.batcher.wave)[1], method)
    count = min(orders_for(_WORK, pickers.demand, method), len(pickers.demand.orders))
    routers = AutoRouter(method.seed), pickers.sequencer, ByName()
    tours = [pickers.lengths(router, 0, count) for router in routers]
    shortest, by_sequence, by_name = (float(lengths.sum() / -(-count // method.batch)) for lengths in tours)
    orders = pickers.demand.take(np.arange(count)).order_count
    return SortedTours(orders, shortest, by_sequence, by_name, saving_of([pickers, pickers], [tours[2], tours[1]]))
