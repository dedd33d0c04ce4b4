"""The branches of a plane graph that have to be left by the way in."""

from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Segments, kernel
from aislewright.geometry.planar import SNAP, cut


class Branches(NamedTuple):
    """The edges that are on no round trip, each before any that is nearer to the rest of the graph."""

    segments: Segments
    """Each points away from the rest of the graph."""
    source: Ints
    """The segment that each is a part of."""
    parent: Ints
    """The branch that leads to each, or -1."""
    depth: Floats
    """How far into the dead end each begins."""


def branches_of(segments: Segments, entrances: Points) -> Branches:
    """Return the dead ends among some segments. A way that leads to one of the `entrances` is none."""
    graph = cut(segments)
    kept = (np.abs(graph.points[:, None] - entrances).max(axis=2, initial=0) < 2 * SNAP).any(axis=1)
    edge, inner, outer = _stripped(graph.edges, kept).T
    pieces = np.concatenate([graph.points[inner], graph.points[outer]], axis=1)
    leading_to = np.full(len(graph.points), -1)
    leading_to[outer] = np.arange(len(outer))
    parent, depth = leading_to[inner], np.zeros(len(edge))
    length = np.hypot(*(pieces[:, 2:] - pieces[:, :2]).T)
    for branch in np.flatnonzero(parent >= 0)[::-1].tolist():
        depth[branch] = depth[parent[branch]] + length[parent[branch]]
    return Branches(pieces, graph.source[edge], parent, depth)


@kernel
def _stripped(edges: Ints, kept: Mask) -> Ints:
    """Take off loose ends until there are none, and return a row of (edge, inner point, outer point) for each."""
    degree, gone = np.zeros(len(kept), np.int64), np.zeros(len(edges), np.int64)
    for edge in range(len(edges)):
        degree[edges[edge, 0]] += 1
        degree[edges[edge, 1]] += 1
    found, count, before = np.empty((len(edges), 3), np.int64), 0, -1
    while count > before:
        before = count
        for edge in range(len(edges)):
            for end in range(2):
                outer, inner = edges[edge, end], edges[edge, 1 - end]
                if not gone[edge] and degree[outer] == 1 and not kept[outer]:
                    found[count, 0], found[count, 1], found[count, 2], gone[edge] = edge, inner, outer, 1
                    degree[outer] -= 1
                    degree[inner] -= 1
                    count += 1
    return found[:count]
