"""The places in a layout's bays, each with its role: pick face or reserve."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints, Mask, Texts
from aislewright.model.bays import PICK_FACE
from aislewright.model.racking import RackType, is_picked_by_hand
from aislewright.model.site import Layout
from aislewright.model.skus import ANY_LEVEL
from aislewright.model.tables import location_names

FACES, RESERVE = 0, 1
"""The columns of a `room`, which is a table of counts with a row for each rack type."""


class PickLevels(NamedTuple):
    """What a study knows of the levels that are pick faces, beyond what the racks say themselves."""

    given: int | None = None
    """How many the user asks for. That is said of pallet racks, where there are any."""
    as_picked: tuple[tuple[str, int], ...] = ()
    """How many the picks show, by the name of a rack type."""

    def chosen(self, types: Sequence[RackType]) -> Ints:
        """Return the highest pick level that the user has set for each type, or 0."""
        levels = [kind.pick_levels or (0 if is_picked_by_hand(kind, types) else self.given or 0) for kind in types]
        return np.array(levels, dtype=np.int64)

    def highest(self, types: Sequence[RackType]) -> Ints:
        """Return the highest pick level of each type: as chosen, or as listed, or as picked; or else `ANY_LEVEL`."""
        picked, chosen = dict(self.as_picked), self.chosen(types)
        found = [
            picked.get(kind.name, ANY_LEVEL) if kind.listed_pick_levels is None else kind.listed_pick_levels
            for kind in types
        ]
        return np.where(chosen > 0, chosen, found)


AS_THE_RACKS_SAY = PickLevels()


class Bins:
    """Every bin of a layout, in the order of its design's `locations`. Each array has an entry for each.

    A bin is the same in two layouts if it has the same name.
    """

    def __init__(self, layout: Layout, pick_levels: PickLevels = AS_THE_RACKS_SAY, names: Texts | None = None) -> None:
        """A design gives the bins' `names`."""
        self.layout, self.positions, self._names = layout, layout.bays.locations(), names
        self.bay: Ints = self.positions.bay
        self.level: Ints = self.positions.level
        self.rack_type: Ints = layout.bays.rack_type[self.bay]
        """An index into the site's rack types."""
        types = layout.site.types
        self.is_face: Mask = self.level <= pick_levels.highest(types)[self.rack_type]
        """A listed bin has the role that its list gives it, unless the user has set the pick levels of its type."""
        if _has_roles(types) and layout.bays.listed.any():
            roles = np.array([one.role if one else "" for one in layout.bays.listed_at(self.positions)], dtype=object)
            is_told = (roles != "") & (pick_levels.chosen(types) == 0)[self.rack_type]
            self.is_face = np.where(is_told, roles == PICK_FACE, self.is_face)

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


def _has_roles(types: Sequence[RackType]) -> bool:
    return any(kind.listed_pick_levels is not None for kind in types)


def room_in(layout: Layout, pick_levels: PickLevels) -> Ints:
    """Return a layout's pick faces and reserve bins by rack type, whether or not they can be reached."""
    if (pick_levels.highest(layout.site.types) < ANY_LEVEL).any():
        return Bins(layout, pick_levels).room()
    return np.stack([layout.capacities, np.zeros(len(layout.site.types), np.int64)], axis=1)
