"""The `visibility` metric: the shortest walk over the open floor.

Such a walk bends only at corners that jut into the floor, and only along lines that graze them.
A one-way aisle is a band of floor in which no step leads backwards; a walk may also bend at its corners.
"""

import math

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, inner_kernel, kernel
from aislewright.geometry.shapes import Shape, grow, merged, outline, polygons
from aislewright.model.bays import Bays
from aislewright.model.site import Layout, Site
from aislewright.travel.paths import OPEN_FLOOR, Paths, Portals, all_pairs, both_ways
from aislewright.travel.sight import Sight, blocker, index_edges, touches
from aislewright.travel.stretches import NO_BANDS, corners_of, stretches_of, wrong_ways

_LIFT = 2e-5  # corners and stops stand this far off the edges, so that a walk that touches an edge is blocked
_GRAZE = 1e-3
_SIDESTEP = 0.5


def visibility(layout: Layout, stops: Points) -> Paths:
    """Return the shortest walks between stops. One just inside an obstacle's margin is served from the open floor."""
    one_way = NO_BANDS
    if layout.aisles.one_way.any():
        stretches = stretches_of(layout)
        one_way = stretches.bands[layout.aisles.one_way[stretches.aisle]]
    return open_floor_paths(walkable(layout.site, layout.bays), stops, layout.site.clearance + _SIDESTEP, one_way)


def walkable(site: Site, bays: Bays) -> Shape:
    """Return the area in which the middle of a picker can be, with these racks standing."""
    rows, margin = bays.grounded.rows()[0], 2 * (site.clearance - 4 * _LIFT)
    grown = rows._replace(width=rows.width + margin, depth=rows.depth + margin).footprints()
    return shapely.simplify(shapely.difference(site.walkable, merged(grown)), _LIFT / 10)


def open_floor_paths(floor: Shape, stops: Points, sidestep: float, one_way: Floats = NO_BANDS) -> Paths:
    """Return the shortest walks on any polygon. A stop more than `sidestep` metres outside it cannot be reached."""
    sight = index_edges(outline(floor))
    corners = _corners(floor)
    stands, step = _stands(floor, stops, sidestep)
    if len(one_way):  # these have no edges, so that every line grazes them
        mouths = corners_of(one_way, _LIFT).reshape(-1, 2)
        corners = np.r_[corners, np.pad(mouths[_well_inside(floor, mouths)], ((0, 0), (0, 4)))]
    reached = np.isfinite(step)
    lane = np.where(reached, OPEN_FLOOR, np.arange(len(stops)))
    nodes = np.ascontiguousarray(corners[:, :2])
    stop, node = _sight_lines(sight, stands[reached], corners, False).T
    stop = np.flatnonzero(reached)[stop]
    starts = np.searchsorted(stop, np.arange(len(stops) + 1)).astype(np.int64)
    leaving = arriving = np.hypot(*(stands[stop] - nodes[node]).T)
    arcs = both_ways(_sight_lines(sight, nodes, corners, True))
    if len(one_way):
        leaving = np.where(wrong_ways(one_way, stands[stop], nodes[node]), np.inf, leaving)
        arriving = np.where(wrong_ways(one_way, nodes[node], stands[stop]), np.inf, arriving)
        arcs = arcs[~wrong_ways(one_way, nodes[arcs[:, 0]], nodes[arcs[:, 1]])]
    portals = Portals(starts, node.copy(), leaving, arriving)
    return Paths(nodes, all_pairs(nodes, arcs), stands, np.where(reached, step, 0.0), lane, portals, sight, one_way)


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


def _well_inside(floor: Shape, points: Points) -> Mask:
    """Return a mask of the points that lie on the floor, and not on its edge."""
    shapely.prepare(floor)
    probes = points[:, None] + _LIFT / 2 * np.array([(1, 0.3), (-1, -0.3), (0.3, -1), (-0.3, 1)])
    return shapely.contains_xy(floor, probes[..., 0], probes[..., 1]).all(axis=1)


def _stands(floor: Shape, stops: Points, sidestep: float) -> tuple[Points, Floats]:
    """Return (the nearest open point to each stop, the distance to it: infinite if more than `sidestep`)."""
    stands, step = stops.copy(), np.zeros(len(stops))
    outside = ~_well_inside(floor, stops)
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
