"""Walk a list in the order in which a warehouse system prints it: sorted by one number for each bin."""

from dataclasses import dataclass, replace

import numpy as np

from aislewright.work.routing.policies import walk_lengths
from aislewright.work.routing.router import PickLists, Router, Tours, Walks

_QUICK, _CAREFUL = 0.01, 0.1


@dataclass(frozen=True)
class InSequence(Router):
    """Follow a walk sequence that is fitted to other orders. `effort` scales the search for it."""

    directed = True
    effort: float = 1.0

    def route_all(self, lists: PickLists) -> Tours:
        """Return a round trip for each list, which is sorted already. The lists share their depot."""
        return self.route_to(lists, int(lists.stops[0]))

    def route_to(self, lists: PickLists, end: int) -> Tours:
        """Return a tour for each sorted list that finishes at the stop `end`."""
        stops, starts = np.insert(lists.stops, lists.starts[1:], end), lists.starts + np.arange(len(lists.starts))
        orders = np.arange(len(lists.stops)) - lists.starts[:-1].repeat(np.diff(lists.starts))
        lengths = walk_lengths(lists.network.paths, stops, starts)
        return Tours(lengths, orders, None, Walks(lists.network, stops, starts))

    def stand_in(self, careful: bool = False) -> Router:
        """Return the same router with a shorter search for its sequence."""
        return replace(self, effort=self.effort * (_CAREFUL if careful else _QUICK))


class ByName(InSequence):
    """Follow the names of the bins, as a warehouse system does that has no walk sequence."""
