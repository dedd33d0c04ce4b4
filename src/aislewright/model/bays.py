"""Rack bays and their locations, as arrays."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.shapes import Shapes, bearing, left_of, rectangles

PICK_FACE, RESERVE_BIN = "pick", "reserve"
_TOUCHING = 1e-3


class Bin(NamedTuple):
    """A location as the site's own bin list has it."""

    name: str
    level: int
    place: float
    """Where it lies along its bay's face, from -0.5 to 0.5."""
    role: str = ""
    """`PICK_FACE` or `RESERVE_BIN`, if the list says which."""
    size: tuple[float, ...] = ()
    """Its width, depth and height in metres, if the list gives any. One that it does not give is 0."""


class Positions(NamedTuple):
    """Where locations are: one entry for each level of each slot of each bay."""

    bay: Ints
    slot: Ints
    """From 0, along the bay's face. In a bay with listed bins, it is an index into those."""
    level: Ints
    """From 1, the floor."""
    centre: Points
    pick: Points
    """Where the picker stands."""


class Bays(NamedTuple):
    """Rectangular bays, each picked from one side."""

    centre: Points
    facing: Points
    """The unit vector from a bay towards its aisle."""
    width: Floats
    depth: Floats
    reach: Floats
    """The distance from the bay's face to the centre line of its aisle."""
    levels: Ints
    """The number of the top level."""
    slots: Ints
    """How many locations stand side by side on a level."""
    name: NDArray[np.object_]
    """A bay's identity, which it keeps in every layout. It is empty for a new bay, until that is part of a design."""
    fixed: Mask
    """Whether the bay stays in every layout."""
    rack_type: Ints
    """An index into the site's types."""
    first_level: Ints
    """The lowest level, which is 1 except in a tunnel."""
    bins: NDArray[np.object_]
    """A tuple of the bay's `Bin`s if a list gives them, which then stand in for its slots; and otherwise None."""

    @classmethod
    def of(
        cls, centre: Points, facing: Points, width: Any, depth: Any, reach: Any = 0.0, levels: Any = 1, slots: Any = 1
    ) -> "Bays":
        """Return new bays, which have no names yet. Each size is one for all, or an array with one for each."""
        count = len(centre)
        width, depth, reach = (np.full(count, size, float) for size in (width, depth, reach))
        levels, slots = (np.full(count, number, np.int64) for number in (levels, slots))
        names, fixed, zeros = np.full(count, "", object), np.zeros(count, bool), np.zeros(count, np.int64)
        unlisted = np.empty(count, object)
        return cls(centre, facing, width, depth, reach, levels, slots, names, fixed, zeros, zeros + 1, unlisted)

    def holding(self, listed: Mapping[str, tuple[Bin, ...]]) -> "Bays":
        """Return the bays, each with the bins that are listed under its name."""
        return self._replace(bins=np.fromiter(map(listed.get, self.name), object, self.size))

    @property
    def size(self) -> int:
        """The number of bays."""
        return len(self.width)

    @property
    def capacity(self) -> int:
        """The number of locations."""
        return int(self.counts.sum())

    @property
    def counts(self) -> Ints:
        """The number of locations in each bay."""
        counts = (self.levels - self.first_level + 1) * self.slots
        if (listed := self.listed).any():
            counts[listed] = np.bincount(self._listed_bins()[0], minlength=self.size)[listed]
        return counts

    @property
    def listed(self) -> Mask:
        """A mask of the bays whose locations are listed bins. A new bay has none, whichever it is a copy of."""
        return np.not_equal(self.bins, np.array(None)) & (self.name != "")

    def _listed_bins(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Return the bay, slot, level and place of each listed bin on a level that its bay has."""
        listed = np.flatnonzero(self.listed)
        counts = np.array([len(bins) for bins in self.bins[listed]])
        level = np.array([one.level for bins in self.bins[listed] for one in bins], dtype=np.int64)
        place = np.array([one.place for bins in self.bins[listed] for one in bins], dtype=float)
        bay, slot = listed.repeat(counts), np.arange(len(level)) - (counts.cumsum() - counts).repeat(counts)
        kept = (self.first_level[bay] <= level) & (level <= self.levels[bay])
        return bay[kept], slot[kept], level[kept], place[kept]

    @property
    def grounded(self) -> "Bays":
        """The bays that stand in a picker's way, which is all but the tunnels."""
        return self if self.first_level.max(initial=1) == 1 else self.take(self.first_level == 1)

    @property
    def picks(self) -> Points:
        """The point on the aisle's centre line in front of each bay."""
        return self.centre + self.facing * (self.depth / 2 + self.reach)[:, None]

    def take(self, which: Ints | Mask) -> "Bays":
        """Return some of the bays."""
        return Bays(*(column[which] for column in self))  # type: ignore[arg-type]

    def joined(self, other: "Bays") -> "Bays":
        """Return these bays, then the others."""
        return Bays(*(np.concatenate(pair) for pair in zip(self, other, strict=True))) if other.size else self  # type: ignore[arg-type]

    def footprints(self) -> Shapes:
        """Return the rectangle that each bay stands on."""
        return rectangles(self.centre, left_of(self.facing), self.width, self.depth)

    def locations(self) -> Positions:
        """Return every location, bay by bay, slot by slot, from the floor up."""
        counts, levels = self.counts, self.levels - self.first_level + 1
        bay = np.arange(self.size).repeat(counts)
        slot, level = np.divmod(np.arange(len(bay)) - (counts.cumsum() - counts)[bay], levels[bay])
        level, place = level + self.first_level[bay], (slot + 0.5) / self.slots[bay] - 0.5
        if (listed := self.listed[bay]).any():
            _, slot[listed], level[listed], place[listed] = self._listed_bins()
        shift = left_of(self.facing)[bay] * (place * self.width[bay])[:, None]
        return Positions(bay, slot, level, self.centre[bay] + shift, self.picks[bay] + shift)

    def listed_at(self, positions: Positions) -> list[Bin | None]:
        """Return the listed bin at each of these locations, or None where there is none."""
        bins, places = np.where(self.listed, self.bins, np.array(None)), zip(positions.bay, positions.slot, strict=True)
        return [bins[bay] and bins[bay][slot] for bay, slot in places]

    def rows(self, gap: float = _TOUCHING) -> tuple["Bays", Ints]:
        """Return bays that stand in line, at most `gap` apart, merged into long bays; and the row of each bay."""
        if not self.size:
            return self, np.empty(0, np.int64)
        heading = bearing(self.facing).round(2) % 360
        _, leader, kind = np.unique(heading, return_index=True, return_inverse=True)
        facing = self.facing[leader][kind]
        offset = self.centre - self.centre[leader][kind]
        along, across = (offset * left_of(facing)).sum(axis=1), (offset * facing).sum(axis=1)
        by_line = np.lexsort((across, kind))
        line = np.empty(self.size, np.int64)
        line[by_line] = np.r_[
            0, (np.abs(np.diff(across[by_line])) > 5 * _TOUCHING) | (np.diff(kind[by_line]) > 0)
        ].cumsum()
        order = np.lexsort((along - self.width / 2, line))
        low, high = (along - self.width / 2)[order], (along + self.width / 2)[order]
        differs = (np.diff(line[order]) > 0) | (np.abs(np.diff(self.depth[order])) > _TOUCHING)
        differs |= np.abs(np.diff(self.reach[order])) > _TOUCHING
        shift = np.r_[0, differs.cumsum()] * (
            high.max() - low.min() + 1
        )  # so that one running maximum serves all lines
        reached = np.maximum.accumulate(high + shift) - shift
        starts = np.r_[True, differs | (low[1:] - reached[:-1] > gap)]
        first, end = order[starts], reached[np.r_[starts[1:], True]]
        width = end - low[starts]
        middle = self.centre[first] + left_of(facing[first]) * (end - width / 2 - along[first])[:, None]
        row = np.empty(self.size, np.int64)
        row[order] = starts.cumsum() - 1
        return self.take(first)._replace(centre=middle, width=width), row


NO_BAYS = Bays.of(np.empty((0, 2)), np.empty((0, 2)), 0.0, 0.0)
