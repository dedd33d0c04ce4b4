"""Cast rays against segments."""

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Points, Segments
from aislewright.geometry.shapes import left_of, lines


def cast(obstacles: Segments, starts: Points, directions: Points, limit: float) -> tuple[Floats, Ints]:
    """Cast rays, and return (distance to the first obstacle, its index) for each: (inf, -1) if none within `limit`."""
    distance, met = np.full(len(starts), np.inf), np.full(len(starts), -1)
    if not len(starts) or not len(obstacles):
        return distance, met
    ray, edge = shapely.STRtree(lines(obstacles)).query(lines(np.c_[starts, starts + limit * directions]))
    offset, side, ahead = obstacles[edge, :2] - starts[ray], obstacles[edge, 2:] - obstacles[edge, :2], directions[ray]
    with np.errstate(all="ignore"):
        cross = (left_of(ahead) * side).sum(axis=1)
        run, share = (left_of(offset) * side).sum(axis=1) / cross, (left_of(offset) * ahead).sum(axis=1) / cross
    hits = np.flatnonzero((run >= 0) & (run <= limit) & (np.abs(share - 0.5) <= 0.5 + 1e-9))
    hits = hits[np.argsort(-run[hits])]
    distance[ray[hits]], met[ray[hits]] = run[hits], edge[hits]
    return distance, met
