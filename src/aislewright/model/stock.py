"""What lies in each bin today."""

from dataclasses import dataclass
from typing import Any

from aislewright.geometry.compiled import Ints, Mask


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
