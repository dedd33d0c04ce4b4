"""A layout of parallel aisles as pickers see it: aisles from left to right, cut into blocks from front to back."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Segments
from aislewright.geometry.planar import cut
from aislewright.geometry.shapes import bearing, left_of, lengths, lines
from aislewright.model.errors import UnsuitedLayoutError
from aislewright.model.site import Layout, Part

FRONT, BACK = 0, 1
CLOSED = -1
_PARALLEL = np.sin(np.radians(2))
_IN_THE_AISLE = 0.1


class Subaisles(NamedTuple):
    """The stretch of one aisle between two cross aisles that each stop is in. Each array has an entry for each stop.

    A stop in a cross aisle, such as that of a rack against the back wall, is a subaisle of its own with one mouth.
    """

    along: Floats
    """From the front to the back."""
    across: Floats
    """From the left to the right."""
    aisle: Ints
    block: Ints
    subaisle: Ints
    mouths: Ints
    """The stops where the subaisle meets a cross aisle, at its FRONT and its BACK. A dead end is CLOSED."""
    ends: Floats
    """How far along its two ends are."""

    def seen_from(self, start: int, end: int) -> "Subaisles":
        """Return the subaisles flipped so that `start` is at the front, and the sweep to `end` goes left to right."""
        seen, middle = self, (self.ends.min() + self.ends.max()) / 2
        if self.along[start] > middle + _IN_THE_AISLE:
            mouths, ends = self.mouths[:, ::-1].copy(), -self.ends[:, ::-1]
            seen = Subaisles(-self.along, -self.across, -self.aisle, -self.block, self.subaisle, mouths, ends)
        goal = seen.across[end]
        if abs(goal - seen.across[start]) < _IN_THE_AISLE:
            goal = (seen.across.min() + seen.across.max()) / 2
        if seen.across[start] > goal + _IN_THE_AISLE:
            seen = seen._replace(across=-seen.across, aisle=-seen.aisle)
        return seen


def subaisles(layout: Layout, stops: Points, picked: Mask) -> tuple[Subaisles, Points]:
    """Return (the subaisle of each stop, the points of the mouths, which are numbered after the stops).

    `picked` marks the stops at which something can be picked.
    """
    width, origin = layout.site.sizes.aisle_width, stops[0]
    axes = _axes(layout)
    aisles = layout.aisles.take(layout.aisles.part != Part.LINK)
    segments = ((aisles.segments.reshape(-1, 2) - origin) @ axes.T).reshape(-1, 4)
    local = (stops - origin) @ axes.T
    nodes, edges, _ = cut(segments)
    upright = _upright(nodes[edges].reshape(-1, 4))
    junction = np.isin(np.arange(len(nodes)), edges[~upright])
    tracks = edges[upright]
    track, gap = _nearest(nodes[tracks].reshape(-1, 4), local)
    stray = gap > _IN_THE_AISLE
    if not len(tracks) or (_nearest(segments[aisles.part != Part.PICK], local[stray & picked])[1] > width / 2).any():
        raise UnsuitedLayoutError(
            "This routing policy needs parallel pick aisles, and this layout's run in several directions; "
            "use --router auto, which suits any layout."
        )
    stretch, tips = _stretches(tracks, junction, nodes[:, 1])
    subaisle = stretch[track]
    tips = tips[subaisle]
    ends, middles = nodes[tips, 1], nodes[tips].mean(axis=1)
    mouths = np.where(junction[tips], len(stops) + tips, CLOSED)
    strays = np.flatnonzero(stray)
    mouths[strays] = CLOSED
    mouths[strays, (local[strays, 1] > middles[strays, 1]).astype(int)] = (
        len(stops) + len(nodes) + np.arange(len(strays))
    )
    subaisle[strays] = len(tracks) + np.arange(len(strays))
    across = np.where(stray, local[:, 0], middles[:, 0])
    dividers = segments[(aisles.part == Part.CROSS) & ~_upright(segments)]
    aisle = _aisle_numbers(across, subaisle, picked & ~stray, width / 2)
    found = Subaisles(local[:, 1].copy(), across, aisle, _blocks(dividers, middles, width), subaisle, mouths, ends)
    return found, np.concatenate([nodes @ axes + origin, stops[strays]])


def _axes(layout: Layout) -> Floats:
    """Return two rows: the unit vectors across and along the aisles that most bays face."""
    heading = bearing(layout.bays.facing).round().astype(np.int64) % 180
    across = layout.bays.facing[(heading == np.bincount(heading).argmax()).argmax()]
    across = across if bearing(across) < 180 else -across
    return np.array([across, left_of(across)])


def _upright(segments: Segments) -> Mask:
    """Return a mask of the segments that run within 2 degrees of the y axis, which is along the pick aisles."""
    return np.abs(segments[:, 2] - segments[:, 0]) <= _PARALLEL * lengths(segments)


def _nearest(segments: Segments, points: Points) -> tuple[Ints, Floats]:
    """Return (the index of the nearest segment to each point, the distance to it)."""
    nearest, gap = np.zeros(len(points), np.int64), np.full(len(points), np.inf)
    (point, segment), gaps = shapely.STRtree(lines(segments)).query_nearest(
        shapely.points(points), return_distance=True, all_matches=False
    )
    nearest[point], gap[point] = segment, gaps
    return nearest, gap


def _stretches(tracks: Ints, junction: Mask, along: Floats) -> tuple[Ints, Ints]:
    """Join edges wherever no cross aisle meets them, and return (each edge's stretch, each stretch's end nodes)."""
    edge, tip = np.nonzero(~junction[tracks])
    meets = coo_array((np.ones(len(edge)), (edge, tracks[edge, tip])), shape=(len(tracks), len(junction)))
    count, stretch = connected_components(meets @ meets.T, directed=False)
    owner, node = stretch.repeat(2), tracks.ravel()
    order = np.lexsort((along[node], owner))
    bounds = np.searchsorted(owner[order], np.arange(count + 1))
    return stretch.astype(np.int64), node[order][np.c_[bounds[:-1], bounds[1:] - 1]]


def _aisle_numbers(across: Floats, subaisle: Ints, in_line: Mask, tolerance: float) -> Ints:
    """Return each stop's aisle number, rising from left to right. Subaisles that stand in one line share theirs."""
    lines_at = np.unique(across[in_line])
    firsts = lines_at[np.diff(lines_at, prepend=-np.inf) > tolerance]
    snapped = across.copy()
    snapped[in_line] = firsts[np.searchsorted(firsts, across[in_line], side="right") - 1]
    keys = np.c_[snapped, np.where(in_line, -1, subaisle)]
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel().astype(np.int64)


def _blocks(dividers: Segments, middles: Points, tolerance: float) -> Ints:
    """Return each point's block: how many cross aisles, each extended to a whole line, pass in front of it."""
    x0, y0, x1, y1 = dividers.T
    heights = np.sort(y0 + (middles[:, :1] - x0) * (y1 - y0) / (x1 - x0), axis=1)
    distinct = np.diff(heights, axis=1, prepend=-np.inf) > tolerance
    return (distinct & (heights < middles[:, 1:])).sum(axis=1)
