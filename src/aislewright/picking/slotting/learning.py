"""What the slotters that learn from single orders share."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.demand import Demand

_MOST_SKUS = 2500
_Slotter = TypeVar("_Slotter", bound=Callable[..., Ints])


def learns(slotter: _Slotter) -> _Slotter:
    """Mark a slotter as one that is given `pickers`, and that has to be measured on orders that it did not see."""
    vars(slotter)["learns"] = True
    return slotter


def busiest(demand: Demand) -> tuple[Ints, Demand]:
    """Return the most popular SKUs, as many as a table of all pairs can hold; and the orders with only their lines."""
    return np.flatnonzero(demand.rank < _MOST_SKUS), demand.fastest(_MOST_SKUS)
