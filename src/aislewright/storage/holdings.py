"""What has to be stored, and whether a layout has room for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from aislewright.geometry.compiled import Ints, Mask, Texts
from aislewright.model.bins import FACES, RESERVE
from aislewright.model.inventory import Inventory
from aislewright.model.skus import ANY_TYPE, Skus
from aislewright.work.locations import Locations

NO_BIN = -1


@dataclass(frozen=True, eq=False)
class Holdings:
    """A holding is one SKU in one bin. Each array has an entry for each, as have the `Skus` of its flows.

    A holding that has a bin to itself today gets one in every slotting. One that shares its bin with two others counts
    as a third of a bin, and only ever joins two others of that size. So no more bins are shared than today.
    """

    today: Inventory
    """Each holding's row of today's stock. Its bin is an empty text if that is not known."""
    sharing: Ints
    """How many holdings its bin has today."""
    wants_face: Mask
    """Whether it is to lie in a pick face. The others are reserve stock."""
    stays: Mask
    """Whether its bin has a pin, and so stays as it is."""
    in_stock: Mask
    """Whether there is any to store. An ordered SKU that the stock list lacks gets a face if one is left."""
    elsewhere: Inventory
    """The rows of today's stock in bins that are not measured. They stay where they are."""
    out_of_reach: Texts
    """The plan's own bins among those. As nobody can empty them, they have to stay."""
    picked_from_reserve: Mapping[str, int] = field(default_factory=dict)
    """For each rack type, how many bins' worth want a pick face that today's racks have none for."""

    @classmethod
    def unknown(cls, skus: Skus) -> Self:
        """Return one holding for each SKU, of which nothing is known but that it needs a pick face."""
        rows, every = Inventory.of(np.full(len(skus), "", object), skus.names), np.ones(len(skus), bool)
        return cls(rows, np.ones(len(skus), np.int64), every, ~every, every, rows.take(~every), rows.bins[:0])

    @cached_property
    def are_known(self) -> bool:
        """Whether today's bins are known."""
        return bool(self.today.bins.any())

    @cached_property
    def stock(self) -> Inventory:
        """All of today's stock."""
        return self.today.take(self.in_stock).joined(self.elsewhere)

    @cached_property
    def fixed_bins(self) -> Texts:
        """The bins that no change may remove."""
        return np.concatenate([np.unique(self.today.bins[self.stays]), self.out_of_reach])

    def found_in(self, locations: Locations) -> Ints:
        """Return the location that each holding lies in today, or `NO_BIN` if the layout lacks it."""
        if locations.bins.are_named and self.are_known:
            return locations.find(self.today.bins)
        found = np.full(len(self.stays), NO_BIN)
        if self.stays.any():  # to name a candidate's bins takes long, and only pins are worth it
            found[self.stays] = locations.find(self.today.bins[self.stays])
        return found

    def lost_pins(self, locations: Locations) -> int:
        """Return how many of the bins that have to stay a layout lacks."""
        if not len(self.fixed_bins):
            return 0
        pinned = np.unique(self.today.bins[self.stays])
        return int((locations.find(pinned) < 0).sum() + (locations.bins.find(self.out_of_reach) < 0).sum())

    def lacking(self, skus: Skus, room: Ints, type_names: Sequence[str]) -> Ints:
        """Return how many more pick faces and reserve bins of each rack type the stock needs than a `room` has.

        What may go into any type takes the room that is left, and is counted with the first type.
        """
        kinds, bins_taken = skus.type_among(type_names), self.in_stock / self.sharing
        cells = 2 * (kinds - ANY_TYPE) + ~self.wants_face
        anywhere, *by_type = np.bincount(cells, bins_taken, 2 * len(type_names) + 2).round().reshape(-1, 2)
        needed = np.array(by_type, dtype=np.int64)
        allowed = np.array([self.picked_from_reserve.get(name, 0) for name in type_names])
        without_a_face = np.clip(needed[:, FACES] - room[:, FACES], 0, allowed)
        needed[:, FACES] -= without_a_face
        needed[:, RESERVE] += without_a_face
        short = np.maximum(needed - room, 0)
        short[0] += np.maximum(anywhere.astype(np.int64) - np.maximum(room - needed, 0).sum(axis=0), 0)
        return short
