"""What lies in which bin. Today's stock is an inventory, and so is every slotting that is handed over."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats, Ints, Mask, Texts
from aislewright.model.skus import ANY_LEVEL

OFF_SITE = "OFF-SITE"
"""Where the stock goes that a layout has no bin for."""


@dataclass(frozen=True, eq=False)
class Inventory:
    """A row for each SKU in each bin. A bin may hold several SKUs, and a SKU lie in several bins."""

    bins: Texts
    skus: Texts
    quantities: Floats
    pinned: Mask
    """Whether the SKU has to stay in this bin."""
    rack_types: Texts
    """The name of the rack type that the row has to be in, or an empty text if the list does not say."""
    highest_levels: Ints
    """The highest level on which the row may lie, or `ANY_LEVEL`."""

    @classmethod
    def of(cls, bins: Texts, skus: Texts, quantity: float = 1.0) -> Self:
        """Return so much of each SKU in its bin, without any rules."""
        count = len(bins)
        rules = np.zeros(count, bool), np.full(count, "", object), np.full(count, ANY_LEVEL)
        return cls(bins, skus, np.full(count, quantity), *rules)

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> Self:
        """Return the inventory in a table that has a column for each field."""
        kinds = (object, object, float, bool, object, np.int64)
        return cls(*(np.array(table[one.name], dtype=kind) for one, kind in zip(fields(cls), kinds, strict=True)))

    def __len__(self) -> int:
        return len(self.bins)

    def table(self) -> pd.DataFrame:
        """Return the rows as a table, with a column for each field."""
        return pd.DataFrame({one.name: getattr(self, one.name) for one in fields(self)})

    def take(self, which: Ints | Mask) -> Self:
        """Return some of the rows."""
        return type(self)(*(getattr(self, one.name)[which] for one in fields(self)))

    def joined(self, other: "Inventory") -> Self:
        """Return these rows, then the others."""
        return type(self)(
            *(np.concatenate([getattr(self, one.name), getattr(other, one.name)]) for one in fields(self))
        )

    def moved_to(self, bins: Texts) -> Self:
        """Return the same rows in other bins."""
        return replace(self, bins=bins)

    def merged(self) -> Self:
        """Return one row for each SKU in each bin, with the sum of its quantities and the strictest of its rules."""
        table = self.table()
        if not table.duplicated(["bins", "skus"]).any():
            return self
        ways = {"quantities": "sum", "pinned": "any", "rack_types": "first", "highest_levels": "min"}
        return self.from_table(table.groupby(["bins", "skus"], sort=False).agg(ways).reset_index())
