"""How far it is from each bay to a way out."""

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.model.site import Layout
from aislewright.travel.paths import table
from aislewright.travel.visibility import open_floor_paths, walkable

_DOORWAY = 2.0


def exit_walks(layout: Layout) -> Floats:
    """Return the shortest walk over the open floor from before each bay to an exit, in metres; infinite if none."""
    exits, bays = np.array(layout.site.exits).reshape(-1, 2), layout.bays
    paths = open_floor_paths(walkable(layout.site, bays), np.r_[exits, bays.picks], layout.site.clearance + _DOORWAY)
    return table(paths, np.arange(len(exits)), len(exits) + np.arange(bays.size)).min(axis=0, initial=np.inf)
