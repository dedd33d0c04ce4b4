"""What lies in each bin today, and where each SKU may go."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Stock:
    """Each array has an entry for each SKU in each bin. A bin may hold several SKUs, and a SKU lie in several bins."""

    skus: Any
    bins: Any
    """The bins' names, as the file writes them."""
    pinned: Mask
    """Whether the SKU has to stay in this bin."""
    rack_types: Any
    """The name of the rack type that the SKU needs, or an empty text."""
    highest_level: Ints
    """The highest level on which the SKU may lie, or 0 for any."""
    source: str = ""
    """The file that it came from."""
    alone: bool = False
    """Whether it came without orders, so that nothing says how well today's slotting suits them."""


@dataclass(frozen=True, eq=False)
class Homes:
    """Where each SKU of a demand lies today, and where any slotting may put it. Each array has an entry for each."""

    bins: Any
    """The name of its location in the plan, or an empty text."""
    rack_types: Any
    """The name of the rack type that it stays in, or an empty text for any."""
    highest_level: Ints
    """The highest level on which it may lie, or 0 for any."""
    pins: Floats
    """The x, y and level of the location that it has to stay in, or NaN."""
    per_bin: Mapping[str, int]
    """How many SKUs a bin of each rack type takes, where that is more than one."""

    @classmethod
    def anywhere(cls, count: int) -> Self:
        """Return the homes of SKUs of which nothing is known."""
        blank = np.full(count, "", object)
        return cls(blank, blank, np.zeros(count, np.int64), np.full((count, 3), np.nan), {})

    def take(self, which: Mask) -> Self:
        """Return the homes of some of the SKUs."""
        bins, types, highest = self.bins[which], self.rack_types[which], self.highest_level[which]
        return type(self)(bins, types, highest, self.pins[which], self.per_bin)

    @cached_property
    def pinned(self) -> Mask:
        """Whether each SKU has to stay where it is."""
        return np.isfinite(self.pins[:, 0])

    @cached_property
    def types(self) -> tuple[Ints, Any]:
        """Each SKU's rack type as an index, and the names that those stand for."""
        return pd.factorize(self.rack_types)

    @cached_property
    def groups(self) -> Ints:
        """A number for each SKU, the same for those that may take each other's locations."""
        alone = np.where(self.pinned, np.arange(len(self.pins)), -1)
        return np.unique(np.c_[self.types[0], self.highest_level, alone], axis=0, return_inverse=True)[1].ravel()
