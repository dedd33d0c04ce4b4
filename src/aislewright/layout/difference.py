"""The difference of two layouts. Cost, the change drawing and the bill of materials all come from it."""

from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.bays import Bays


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
        """The bays that are removed, installed or altered. One that moves counts twice."""
        return len(self.removed) + len(self.added) + len(self.altered)

    @property
    def bays_moved(self) -> int:
        """The same, where one that moves counts once."""
        return max(len(self.removed), len(self.added)) + len(self.altered)

    @property
    def is_small(self) -> bool:
        """Whether more of the bays stay than are removed."""
        return len(self.removed) <= len(self.kept) + len(self.altered)

    def to_dict(self) -> dict[str, int]:
        """Return the number of bays of each kind."""
        return {f"bays_{name}": len(bays) for name, bays in self._asdict().items()} | {
            "bays_touched": self.bays_touched
        }


def difference(old: Bays, new: Bays) -> Difference:
    """Return what has to be done to the old bays to get the new. A bay's name says which it is; see `naming`."""
    number = {name: index for index, name in enumerate(old.name.tolist()) if name}
    pairs = np.array(
        [(number[name], index) for index, name in enumerate(new.name.tolist()) if name in number], np.int64
    )
    pairs = pairs.reshape(-1, 2)
    was, now = pairs.T
    same = (old.levels[was] == new.levels[now]) & (old.first_level[was] == new.first_level[now])
    return Difference(
        pairs[same], pairs[~same], np.delete(np.arange(old.size), was), np.delete(np.arange(new.size), now)
    )
