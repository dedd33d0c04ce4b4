"""What the slotters that learn from single orders share."""

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.flow import Flow
from aislewright.work.method import Trait, slotting_policy

_MOST_SKUS = 2500
learns = slotting_policy(Trait.LEARNS | Trait.TRIES_OUT)
"""Marks a policy that is fitted to single orders."""


def busiest(flow: Flow) -> tuple[Ints, Flow]:
    """Return the most popular SKUs, as many as a table of all pairs can hold; and the orders with only their lines."""
    is_busy = flow.rank < _MOST_SKUS
    return np.flatnonzero(is_busy), flow.only(is_busy)
