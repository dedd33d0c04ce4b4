"""The `centerline` metric: the shortest walk along the aisles' centre lines."""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Points, kernel
from aislewright.geometry.planar import SNAP, PlaneGraph, cut, project
from aislewright.model.site import Layout
from aislewright.travel.paths import Paths, Portals, all_pairs, both_ways
from aislewright.travel.sight import NO_SIGHT
from aislewright.travel.stretches import ALONG_X, ALONG_Y, NO_BANDS, bands_along

_ON_THE_LINE = 0.02


def centerline(layout: Layout, stops: Points) -> Paths:
    """Return the shortest walks between stops on the aisles. A stop that lies on none cannot be reached."""
    aisles, directed = layout.aisles, layout.aisles.one_way.any()
    graph = aisles.graph() if directed else cut(aisles.segments)
    lane, portals = _locate(graph, stops)
    arcs, bands = both_ways(graph.edges), NO_BANDS
    if directed:
        one_way = aisles.one_way[graph.source]
        arcs = np.concatenate([graph.edges, graph.edges[~one_way, ::-1]])
        bands = bands_along(graph.points, graph.edges, np.zeros(len(one_way)))
        bands[~one_way, ALONG_X : ALONG_Y + 1] = 0.0
        portals = _with_directions(portals, graph.points, stops, lane, bands)
    return Paths(
        graph.points, all_pairs(graph.points, arcs), stops, np.zeros(len(stops)), lane, portals, NO_SIGHT, bands
    )


def _with_directions(portals: Portals, nodes: Points, stops: Points, lane: Ints, bands: Floats) -> Portals:
    """Return the portals, with each stop on a one-way edge entered only from behind and left only ahead."""
    stop = np.arange(len(stops)).repeat(np.diff(portals.starts))
    ahead = ((nodes[portals.node] - stops[stop]) * bands[lane[stop], ALONG_X : ALONG_Y + 1]).sum(axis=1)
    length = portals.leaving
    return portals._replace(
        leaving=np.where(ahead < -SNAP, np.inf, length), arriving=np.where(ahead > SNAP, np.inf, length)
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
    return lane, Portals(starts, node[:count], length[:count], length[:count])
