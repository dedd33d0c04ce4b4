"""What pickers walk whose lists are sorted, beside the shortest tours."""

from typing import Any, NamedTuple

import numpy as np

from aislewright.model.flow import FEWEST_ORDERS
from aislewright.study.sample import Sample
from aislewright.study.saving import Saving, saving_of
from aislewright.study.unseen import Slotting, picking_of
from aislewright.work.picking import Picking, orders_for
from aislewright.work.routing.local_search import AutoRouter
from aislewright.work.routing.sequence import ByName

_WORK = 1e6


class SortedTours(NamedTuple):
    """Mean tours in metres, on orders that the walk sequence was not fitted to."""

    orders: int
    shortest: float
    by_sequence: float
    by_name: float
    saving: Saving
    """What sorting by the sequence saves against sorting by name."""

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as plain values."""
        return {name: getattr(self, name) for name in self._fields[:-1]} | self.saving.to_dict()


def sorted_tours(picking: Picking, slotting: Slotting, sample: Sample) -> SortedTours | None:
    """Return the tours by each way of sorting; None if there are too few orders to learn from some."""
    method = picking.method
    if sample.seen is None:
        if len(sample.flow.orders) < FEWEST_ORDERS:
            return None
        picking, slotting = picking_of(picking.locations, sample.held_back(method), method)
    count = min(orders_for(_WORK, picking.flow, method), len(picking.flow.orders))
    routers = AutoRouter(method.seed), picking.sequencer, ByName()
    tours = [picking.lengths(router, 0, count) for router in routers]
    shortest, by_sequence, by_name = (float(lengths.sum() / -(-count // method.batch)) for lengths in tours)
    saving = saving_of([slotting, slotting], [tours[2], tours[1]], method.batcher.wave)
    return SortedTours(picking.flow.take(np.arange(count)).order_count, shortest, by_sequence, by_name, saving)
