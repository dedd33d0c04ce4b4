"""Shortest walks between stops, for either metric.

All pairs are solved on a small graph of nodes only: aisle junctions, or obstacle corners. Each stop has a few
portals, the nodes that it reaches in a straight line. A walk is straight, or the best one through a portal at each
end, so a large site never needs a table of stops by stops.
"""

import math
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Points, inner_kernel, kernel
from aislewright.geometry.planar import SNAP
from aislewright.travel.sight import Sight, blocker, touches
from aislewright.travel.stretches import advance, wrong_way

OPEN_FLOOR = -1
"""The lane of stops that reach each other in a straight line wherever nothing is in sight between them."""


class Portals(NamedTuple):
    """For each stop, the nodes that it reaches in a straight line."""

    starts: Ints
    node: Ints
    leaving: Floats
    """The distance from the stop to the node; infinite if that is against a one-way aisle."""
    arriving: Floats
    """The same from the node to the stop."""


class Paths(NamedTuple):
    """Everything needed to measure the walk between any two stops."""

    nodes: Points
    between: Floats
    """The distance from each node (rows) to each other."""
    stops: Points
    """Where the picker stands for each stop."""
    step: Floats
    """How far that is from the point that was asked for."""
    lane: Ints
    """Stops in one lane reach each other in a straight line."""
    portals: Portals
    sight: Sight
    one_way: Floats
    """The bands of floor that have a direction: on centre lines one for each lane. Two-way plans have none."""


def both_ways(edges: Ints) -> Ints:
    """Return the edges, and then each of them reversed."""
    return np.concatenate([edges, edges[:, ::-1]])


def all_pairs(nodes: Points, arcs: Ints) -> Floats:
    """Return the shortest distance from each node to each along straight, directed arcs; infinite if there is none."""
    tails, heads = arcs.T
    order = np.argsort(tails, kind="stable")
    starts = np.searchsorted(tails[order], np.arange(len(nodes) + 1)).astype(np.int64)
    return _dijkstra(starts, heads[order], np.hypot(*(nodes[tails] - nodes[heads]).T)[order])


@kernel
def _dijkstra(starts: Ints, heads: Ints, lengths: Floats) -> Floats:
    """Return all shortest distances in a graph in which node n has the edges `starts[n]` up to `starts[n + 1]`."""
    count = len(starts) - 1
    between = np.full((count, count), np.inf)
    heap, places = np.empty(count, np.int64), np.full(count, -1, np.int64)
    for source in range(count):
        reach = between[source]
        reach[source], heap[0], size = 0.0, source, 1
        while size:
            node, size = heap[0], size - 1
            _sift_down(reach, heap, places, size)
            distance, places[node] = reach[node], -1
            for edge in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                further, head = distance + lengths[edge], heads[edge]
                if further < reach[np.uint64(head)] - 1e-9:
                    reach[head], place = further, places[head]
                    if place < 0:
                        place, size = size, size + 1
                    while place and reach[heap[(place - 1) // 2]] > further:
                        heap[place] = heap[(place - 1) // 2]
                        places[heap[place]], place = place, (place - 1) // 2
                    heap[place], places[head] = head, place
    return between


@inner_kernel
def _sift_down(reach: Floats, heap: Ints, places: Ints, size: int) -> None:
    """Replace the top of a heap of nodes, the nearest first, by the one just past its end, and keep their `places`."""
    place, node = 0, heap[size]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and reach[heap[child + 1]] < reach[heap[child]]
        if reach[heap[child]] >= reach[node]:
            break
        heap[place], places[heap[child]], place = heap[child], place, child
    heap[place], places[node] = node, place


@inner_kernel
def _through_portals(paths: Paths, one: int, others: Ints, reach: Floats, out: Floats) -> None:
    """Write to `out` the length of the shortest walk that passes a node, from one stop to each of the others."""
    starts, node, leaving, arriving = paths.portals
    first, last = starts[one], starts[one + 1]
    tabled = 2 * len(others) * len(node) > len(reach) * len(starts)  # cheaper to reach all nodes once than pair by pair
    for target in range(len(reach) if tabled else 0):
        reach[target] = np.inf
    for portal in range(first, last if tabled else first):
        row, lead = paths.between[node[portal]], leaving[portal]
        for target in range(len(reach)):
            reach[target] = min(reach[target], lead + row[target])
    for index in range(len(others)):
        out[index] = np.inf
    for portal in range(first, min(first + 1, last) if tabled else last):
        row, lead = (reach, 0.0) if tabled else (paths.between[node[portal]], leaving[portal])
        for index in range(len(others)):
            best, other = np.inf, np.uint64(others[index])  # unsigned indices need no test for counting from the end
            for exit_ in range(np.uint64(starts[other]), np.uint64(starts[other + np.uint64(1)])):
                best = min(best, row[np.uint64(node[exit_])] + arriving[exit_])
            out[index] = min(out[index], lead + best)


@inner_kernel
def _forbidden(one_way: Floats, lane: int, x: float, y: float, dx: float, dy: float) -> bool:
    """Return whether a straight move within a lane goes against a one-way aisle."""
    if lane == OPEN_FLOOR:
        return wrong_way(one_way, x, y, dx, dy)
    return lane < len(one_way) and advance(one_way, lane, dx, dy) < -SNAP


@inner_kernel
def _measure(paths: Paths, one: int, others: Ints, reach: Floats, out: Floats) -> None:
    """Write to `out` the distance from one stop to each of the others. `reach` is scratch space, a value per node."""
    _through_portals(paths, one, others, reach, out)
    stops, lane, step, edges = paths.stops, paths.lane, paths.step, paths.sight.edges
    x, y, own_lane, own_step, recent = stops[one, 0], stops[one, 1], lane[one], step[one], -1
    one_way, directed = paths.one_way, len(paths.one_way) > 0
    for index in range(len(others)):
        other = np.uint64(others[index])
        if lane[other] == own_lane:
            far_x, far_y = stops[other, 0], stops[other, 1]
            if own_lane == OPEN_FLOOR and not (recent >= 0 and touches(edges, recent, x, y, far_x, far_y)):
                recent = blocker(paths.sight, x, y, far_x, far_y)
            if recent < 0 and not (directed and _forbidden(one_way, own_lane, x, y, far_x - x, far_y - y)):
                out[index] = math.sqrt((far_x - x) ** 2 + (far_y - y) ** 2)
        out[index] = 0.0 if others[index] == one else out[index] + own_step + step[other]


@kernel
def table(paths: Paths, sources: Ints, targets: Ints) -> Floats:
    """Return the distance in metres from each source stop (rows) to each target, infinite where there is no way."""
    result, reach = np.empty((len(sources), len(targets))), np.empty(len(paths.nodes))
    for index in range(len(sources)):
        _measure(paths, sources[index], targets, reach, result[index])
    return result


@kernel
def measured_matrices(paths: Paths, stops: Ints, starts: Ints, pairs: int) -> Floats:
    """Return the distance matrix of each list of stops, flattened, one after another: `pairs` entries in all."""
    flat, reach = np.empty(pairs), np.empty(len(paths.nodes))
    _measure_lists(paths, stops, starts, reach, flat)
    return flat


@inner_kernel
def _measure_lists(paths: Paths, stops: Ints, starts: Ints, reach: Floats, flat: Floats) -> None:
    """Write to `flat` what `measured_matrices` returns, measuring each pair once if all aisles are two-way."""
    at, directed = 0, len(paths.one_way) > 0
    for tour in range(len(starts) - 1):
        own = stops[starts[tour] : starts[tour + 1]]
        size = len(own)
        for row in range(size):
            _measure(paths, own[row], own[: size if directed else row + 1], reach, flat[at + row * size :])
            for column in range(0 if directed else row):
                flat[np.uint64(at + column * size + row)] = flat[np.uint64(at + row * size + column)]
        at += size * size


@kernel
def gathered_matrices(distances: Floats, stops: Ints, starts: Ints, pairs: int) -> Floats:
    """Return what `measured_matrices` does, from a table of the distances between all stops."""
    flat, at = np.empty(pairs), 0
    for tour in range(len(starts) - 1):
        for row in range(starts[tour], starts[tour + 1]):
            one = np.uint64(stops[row])
            for column in range(np.uint64(starts[tour]), np.uint64(starts[tour + 1])):
                flat[np.uint64(at)] = distances[one, np.uint64(stops[column])]
                at += 1
    return flat
