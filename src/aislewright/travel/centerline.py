"""The `centerline` metric: the shortest walk along the aisles' centre lines."""

import numpy as np

from aislewright.geometry.compiled import Ints, Points, kernel
from aislewright.geometry.planar import PlaneGraph, cut, project
from aislewright.model.site import Layout
from aislewright.travel.paths import Paths, Portals, all_pairs
from aislewright.travel.sight import NO_SIGHT

_ON_THE_LINE = 0.02


def centerline(layout: Layout, stops: Points) -> Paths:
    """Return the shortest walks between stops on the aisles. A stop that lies on none cannot be reached."""
    graph = cut(layout.aisles.segments)
    lane, portals = _locate(graph, stops)
    return Paths(
        graph.points, all_pairs(graph.points, graph.edges), stops, np.zeros(len(stops)), lane, portals, NO_SIGHT
    )


@kernel
def _locate(graph: PlaneGraph, stops: Points) -> tuple[Ints, Portals]:
    """Return (each stop's lane, portals): its edge, and that edge's ends. A stop off the aisles gets its own lane."""
    points, edges = graph.points, graph.edges
    lane, starts = np.empty(len(stops), np.int64), np.zeros(len(stops) + 1, np.int64)
    node, length = np.empty(2 * len(stops), np.int64), np.empty(2 * len(stops))
    count = recent = 0
    for stop in range(len(stops)):
        x, y = stops[stop, 0], stops[stop, 1]
        nearest, least = -1, _ON_THE_LINE**2
        for turn in range(len(edges)):  # neighbouring stops mostly share an edge, so start from the last one
            edge = (recent + turn) % len(edges)
            one, other = edges[edge, 0], edges[edge, 1]
            gap = project(points[one, 0], points[one, 1], points[other, 0], points[other, 1], x, y)[1]
            if gap < least:
                nearest, least = edge, gap
                if gap < 1e-10:
                    break
        lane[stop] = nearest if nearest >= 0 else len(edges) + stop
        if nearest >= 0:
            recent = nearest
            for end in range(2):
                node[count] = edges[nearest, end]
                length[count] = ((points[node[count], 0] - x) ** 2 + (points[node[count], 1] - y) ** 2) ** 0.5
                count += 1
        starts[stop + 1] = count
    return lane, Portals(starts, node[:count], length[:count])
