"""The `visibility` metric: the shortest walk over the open floor.

Such a walk bends only at corners that jut into the floor, and only along lines that graze them.
"""

import math

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Points, inner_kernel, kernel
from aislewright.geometry.shapes import Shape, grow, merged, outline, polygons
from aislewright.model.bays import Bays
from aislewright.model.site import Layout, Site
from aislewright.travel.paths import OPEN_FLOOR, Paths, Portals, all_pairs
from aislewright.travel.sight import Sight, blocker, index_edges, touches

_LIFT = 2e-5  # corners and stops stand this far off the edges, so that a walk that touches an edge is blocked
_GRAZE = 1e-3
_SIDESTEP = 0.5


def visibility(layout: Layout, stops: Points) -> Paths:
    """Return the shortest walks between stops. One just inside an obstacle's margin is served from the open floor."""
    return open_floor_paths(walkable(layout.site, layout.bays), stops, layout.site.clearance + _SIDESTEP)


def walkable(site: Site, bays: Bays) -> Shape:
    """Return the area in which the middle of a picker can be, with these racks standing."""
    rows, margin = bays.grounded.rows()[0], 2 * (site.clearance - 4 * _LIFT)
    grown = rows._replace(width=rows.width + margin, depth=rows.depth + margin).footprints()
    return shapely.simplify(shapely.difference(site.walkable, merged(grown)), _LIFT / 10)


def open_floor_paths(floor: Shape, stops: Points, sidestep: float) -> Paths:
    """Return the shortest walks on any polygon. A stop more than `sidestep` metres outside it cannot be reached."""
    sight = index_edges(outline(floor))
    corners = _corners(floor)
    stands, step = _stands(floor, stops, sidestep)
    reached = np.isfinite(step)
    lane = np.where(reached, OPEN_FLOOR, np.arange(len(stops)))
    nodes = np.ascontiguousarray(corners[:, :2])
    stop, node = _sight_lines(sight, stands[reached], corners, False).T
    stop = np.flatnonzero(reached)[stop]
    starts = np.searchsorted(stop, np.arange(len(stops) + 1)).astype(np.int64)
    portals = Portals(starts, node.copy(), np.hypot(*(stands[stop] - nodes[node]).T))
    between = all_pairs(nodes, _sight_lines(sight, nodes, corners, True))
    return Paths(nodes, between, stands, np.where(reached, step, 0.0), lane, portals, sight)


def _corners(floor: Shape) -> Floats:
    """Return a row for each corner that juts into the floor: a point just off it, and its two edges' directions."""
    points, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.orient_polygons(polygons(floor))), return_index=True
    )
    real = np.flatnonzero((ring[:-1] == ring[1:]) & (points[:-1] != points[1:]).any(axis=1))
    if not len(real):
        return np.empty((0, 6))
    forward = points[real + 1] - points[real]
    forward /= np.hypot(*forward.T)[:, None]
    first = np.r_[True, np.diff(ring[real]) > 0]
    previous = np.arange(len(real)) - 1
    previous[first] = np.flatnonzero(np.roll(first, -1))
    back = -forward[previous]
    juts = back[:, 0] * forward[:, 1] - back[:, 1] * forward[:, 0] > 1e-9
    outward = (forward - back)[juts][:, ::-1] * (-1, 1)
    outward /= np.hypot(*outward.T)[:, None]
    return np.c_[points[real][juts] + _LIFT * outward, back[juts], forward[juts]]


def _stands(floor: Shape, stops: Points, sidestep: float) -> tuple[Points, Floats]:
    """Return (the nearest open point to each stop, the distance to it: infinite if more than `sidestep`)."""
    stands, step = stops.copy(), np.zeros(len(stops))
    shapely.prepare(floor)
    probes = stops[:, None] + _LIFT / 2 * np.array([(1, 0.3), (-1, -0.3), (0.3, -1), (-0.3, 1)])
    outside = ~shapely.contains_xy(floor, probes[..., 0], probes[..., 1]).all(axis=1)
    if outside.any():
        inner = grow(floor, -_LIFT)
        if inner.is_empty:
            return stands, np.full(len(stops), np.inf)
        moves = shapely.shortest_line(inner, shapely.points(stops[outside]))
        stands[outside] = shapely.get_coordinates(moves)[::2]
        step[outside] = np.where(shapely.length(moves) <= sidestep, shapely.length(moves), np.inf)
    return stands, step


@inner_kernel
def _grazes(corners: Floats, corner: int, dx: float, dy: float, slack: float) -> bool:
    """Return whether a line in this direction through a corner has both of the corner's edges on one side."""
    one = dx * corners[corner, 3] - dy * corners[corner, 2]
    other = dx * corners[corner, 5] - dy * corners[corner, 4]
    return bool((min(one, other) > -slack) | (max(one, other) < slack))


@kernel
def _sight_lines(sight: Sight, points: Points, corners: Floats, among_corners: bool) -> Ints:
    """Return a (point, corner) row for each clear line that grazes the corner; both ends, if `among_corners`."""
    found = [(0, 0) for _ in range(0)]
    edges = sight.edges
    for point in range(len(points)):
        x, y, recent, earlier = points[point, 0], points[point, 1], 0, 0
        for corner in range(point if among_corners else len(corners)):
            far_x, far_y = corners[corner, 0], corners[corner, 1]
            dx, dy = far_x - x, far_y - y
            slack = _GRAZE * (math.fabs(dx) + math.fabs(dy)) + 2 * _LIFT
            if not _grazes(corners, corner, dx, dy, slack) or (
                among_corners and not _grazes(corners, point, dx, dy, slack)
            ):
                continue
            if touches(edges, recent, x, y, far_x, far_y) or touches(edges, earlier, x, y, far_x, far_y):
                continue
            edge = blocker(sight, x, y, far_x, far_y)
            if edge < 0:
                found.append((point, corner))
            else:
                recent, earlier = edge, recent
    pairs = np.empty((len(found), 2), np.int64)
    for index in range(len(found)):
        pairs[index, 0], pairs[index, 1] = found[index]
    return pairs
