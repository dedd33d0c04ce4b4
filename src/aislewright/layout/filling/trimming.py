"""Cut the dead ends of a new layout down to what an installer would accept."""

import numpy as np

from aislewright.geometry.compiled import Floats, Points
from aislewright.geometry.dead_ends import Branches, branches_of
from aislewright.geometry.planar import SNAP
from aislewright.geometry.shapes import left_of, lengths
from aislewright.model.bays import Bays
from aislewright.model.racking import LONGEST_DEAD_END
from aislewright.model.site import Aisles


def trimmed(bays: Bays, aisles: Aisles, given: int, depots: Points) -> tuple[Bays, Aisles]:
    """Return the bays without those too deep in a dead end, and the aisles with each dead end cut at its last bay.

    The first `given` aisles are the site's, and stay as they are.
    """
    branches = branches_of(aisles.segments, depots)
    if not len(branches.source) or not bays.size:
        return bays, aisles
    length = lengths(branches.segments)
    along = (branches.segments[:, 2:] - branches.segments[:, :2]) / length[:, None]
    offset = bays.picks[:, None] - branches.segments[:, :2]
    run, aside = (offset * along).sum(axis=2), np.abs((offset * left_of(along)).sum(axis=2))
    half = bays.width[:, None] / 2
    faces = (aside < SNAP) & (run > SNAP - half) & (run < length + half - SNAP) & (np.abs(bays.facing @ along.T) < 1e-6)
    reach = np.where(faces, run + half, 0.0)
    kept = ~(faces & (branches.depth + reach > LONGEST_DEAD_END + SNAP)).any(axis=1)
    if not kept.all():
        row = bays.take(kept).rows()[1]
        kept[kept] = np.bincount(row)[row] > 1
    needed = np.minimum(reach[kept].max(axis=0, initial=0), length)
    return bays.take(kept), _cut_back(aisles, branches, needed, along, given)


def _cut_back(aisles: Aisles, branches: Branches, needed: Floats, along: Points, given: int) -> Aisles:
    """Return the aisles, with each branch only as long as is `needed` for its own bays and those further in."""
    segments, length = aisles.segments.copy(), lengths(branches.segments)
    for branch, (source, parent) in enumerate(zip(branches.source.tolist(), branches.parent.tolist(), strict=True)):
        if needed[branch] and parent >= 0:
            needed[parent] = length[parent]
        if source >= given and needed[branch] < length[branch] - SNAP:
            ends = segments[source].reshape(2, 2)
            ends[(ends @ along[branch]).argmax()] = branches.segments[branch, :2] + needed[branch] * along[branch]
    return aisles._replace(segments=segments).take(lengths(segments) > SNAP)
