"""What a slotter that learns from single orders is given: pickers who try its slottings out."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.demand import Demand

_MOST_SKUS = 2500
_Slotter = TypeVar("_Slotter", bound=Callable[..., Ints])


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


class Pickers(Protocol):
    """Walks any orders under any slotting, with the depots, batches, end and objective that are to be measured."""

    def rehearse(self, demand: Demand, slots: Ints) -> Floats:
        """The objective for each order."""

    def visits(self, demand: Demand, slots: Ints) -> Iterator[Visits]:
        """The tours from each depot."""

    def distances(self, sources: Ints, targets: Ints) -> Floats:
        """The distance from each of some stops to each of some others."""


def learns(slotter: _Slotter) -> _Slotter:
    """Mark a slotter as one that is given `pickers`, and that has to be measured on orders that it did not see."""
    vars(slotter)["learns"] = True
    return slotter


def busiest(demand: Demand) -> tuple[Ints, Demand]:
    """The most popular SKUs, as many as a table of all pairs can hold; and the orders with only their lines."""
    return np.flatnonzero(demand.rank < _MOST_SKUS), demand.fastest(_MOST_SKUS)
