"""The places in a layout's bays, each with its role: pick face or reserve."""

from functools import cached_property

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints, Mask, Texts
from aislewright.model.site import Layout
from aislewright.model.tables import location_names

FACES, RESERVE = 0, 1
"""The columns of a `room`, which is a table of counts with a row for each rack type."""


class Bins:
    """Every bin of a layout, in the order of its design's `locations`. Each array has an entry for each.

    A bin is the same in two layouts if it has the same name.
    """

    def __init__(self, layout: Layout, pick_levels: int | None = None, names: Texts | None = None) -> None:
        """The lowest `pick_levels` are pick faces; by default all are. A design gives the bins' `names`."""
        self.layout, self.positions, self._names = layout, layout.bays.locations(), names
        self.bay: Ints = self.positions.bay
        self.level: Ints = self.positions.level
        self.rack_type: Ints = layout.bays.rack_type[self.bay]
        """An index into the site's rack types."""
        self.is_face: Mask = self.level <= pick_levels if pick_levels else np.ones(len(self.level), bool)

    def __len__(self) -> int:
        return len(self.bay)

    @property
    def are_named(self) -> bool:
        """Whether they are the bins of a design. In a search's candidate, those of new bays have no names yet."""
        return self._names is not None

    @cached_property
    def names(self) -> Texts:
        """Each bin's name, or an empty text."""
        if self._names is not None:
            return self._names
        origin = self.layout.site.origin
        names = location_names(self.layout.bays, self.positions, list(self.layout.bays.name), origin.bin_names)
        return np.where(self.bay_names == "", "", np.array(names, dtype=object))

    @property
    def bay_names(self) -> Texts:
        """The name of each bin's bay."""
        return self.layout.bays.name[self.bay]

    def find(self, names: Texts) -> Ints:
        """Return the bin of each name, or -1 if there is none."""
        known = self._by_name
        return np.append(known.to_numpy(), -1)[known.index.get_indexer(pd.Index(names, dtype=object))]

    def room(self, among: Ints | slice = slice(None)) -> Ints:
        """Return the pick faces and the reserve bins of each rack type, of all bins or of some."""
        cells = 2 * self.rack_type[among] + ~self.is_face[among]
        return np.bincount(cells, minlength=2 * len(self.layout.site.types)).reshape(-1, 2)

    @cached_property
    def _by_name(self) -> pd.Series:
        numbers = pd.Series(np.arange(len(self)), pd.Index(self.names, dtype=object))
        return numbers[~numbers.index.duplicated() & (self.names != "")]


def room_in(layout: Layout, pick_levels: int | None) -> Ints:
    """Return a layout's pick faces and reserve bins by rack type, whether or not they can be reached."""
    if pick_levels:
        return Bins(layout, pick_levels).room()
    return np.stack([layout.capacities, np.zeros(len(layout.site.types), np.int64)], axis=1)
