"""The difference of two layouts. Cost, the change drawing and the bill of materials all come from it."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.bays import Bays

IN_PLACE = 0.05


class Difference(NamedTuple):
    """What becomes of each bay. Bays are indices into those of the old layout, or of the new one."""

    kept: Ints
    """A row (old, new) for each bay that stays as it is."""
    altered: Ints
    """The same for each that stays with other levels, such as a tunnel."""
    removed: Ints
    added: Ints

    @property
    def bays_touched(self) -> int:
        """The bays that are taken down, put up or altered. One that moves counts twice."""
        return len(self.removed) + len(self.added) + len(self.altered)

    @property
    def bays_moved(self) -> int:
        """The same, where one that moves counts once."""
        return max(len(self.removed), len(self.added)) + len(self.altered)

    @property
    def is_small(self) -> bool:
        """Whether more of the bays stay than are taken down."""
        return len(self.removed) <= len(self.kept) + len(self.altered)

    def to_dict(self) -> dict[str, int]:
        """Return the number of bays of each kind."""
        return {f"bays_{name}": len(bays) for name, bays in self._asdict().items()} | {
            "bays_touched": self.bays_touched
        }


def difference(old: Bays, new: Bays) -> Difference:
    """Return what has to be done to the old bays to get the new. A bay stays if one of its size is within 5 cm."""
    pairs = np.empty((0, 2), np.int64)
    if old.size and new.size:
        gap, nearest = KDTree(_poses(old)).query(_poses(new), distance_upper_bound=IN_PLACE)
        pairs = np.c_[nearest, np.arange(new.size)][np.isfinite(gap)]
        pairs = pairs[np.sort(np.unique(pairs[:, 0], return_index=True)[1])]
    was, now = pairs.T
    same = (old.levels[was] == new.levels[now]) & (old.first_level[was] == new.first_level[now])
    return Difference(
        pairs[same], pairs[~same], np.delete(np.arange(old.size), was), np.delete(np.arange(new.size), now)
    )


def _poses(bays: Bays) -> Floats:
    x, y = bays.facing.T
    return np.c_[bays.centre, x * x - y * y, 2 * x * y, bays.width, bays.depth]  # a bay serves either side
