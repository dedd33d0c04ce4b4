"""Straight segments as a plane graph: where they meet, what they enclose, and what is connected."""

import math
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Points, Segments, inner_kernel, kernel

SNAP = 1e-3
"""Points closer than this are one point, and a point this close to a segment lies on it."""


class PlaneGraph(NamedTuple):
    """Segments, cut wherever they meet."""

    points: Points
    edges: Ints
    """Rows of two indices into `points`."""
    source: Ints
    """For each edge, the first segment that covers it."""


@inner_kernel
def project(x0: float, y0: float, x1: float, y1: float, x: float, y: float) -> tuple[float, float]:
    """Return (how far along a segment its nearest point to (x, y) lies, the squared distance between the two)."""
    dx, dy = x1 - x0, y1 - y0
    length = math.sqrt(dx * dx + dy * dy)
    share = min(max(((x - x0) * dx + (y - y0) * dy) / (length * length), 0.0), 1.0) if length > 0 else 0.0
    return share * length, (x0 + share * dx - x) ** 2 + (y0 + share * dy - y) ** 2


@kernel
def ranks(values: Floats) -> Ints:
    """Return the indices that sort a short array, by insertion sort, which compiles and runs faster than argsort."""
    order = np.empty(len(values), np.int64)
    for index in range(len(values)):
        place = index
        while place > 0 and values[order[place - 1]] > values[index]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = index
    return order


@kernel
def _add_point(xs: list[float], ys: list[float], x: float, y: float) -> None:
    """Append (x, y) to the points, unless one of them is within SNAP of it."""
    for index in range(len(xs)):
        if abs(xs[index] - x) < SNAP and (xs[index] - x) ** 2 + (ys[index] - y) ** 2 < SNAP * SNAP:
            return
    xs.append(x)
    ys.append(y)


@kernel
def _meeting_points(segments: Segments) -> Points:
    """Return every end and every crossing of the segments, each once."""
    xs, ys = [0.0 for _ in range(0)], [0.0 for _ in range(0)]
    for one in range(len(segments)):
        _add_point(xs, ys, segments[one, 0], segments[one, 1])
        _add_point(xs, ys, segments[one, 2], segments[one, 3])
    for one in range(len(segments)):
        x, y = segments[one, 0], segments[one, 1]
        dx, dy = segments[one, 2] - x, segments[one, 3] - y
        for other in range(one):
            ox, oy = segments[other, 0] - x, segments[other, 1] - y
            ex, ey = segments[other, 2] - segments[other, 0], segments[other, 3] - segments[other, 1]
            cross = dx * ey - dy * ex
            if cross * cross > 1e-12 * (dx * dx + dy * dy) * (ex * ex + ey * ey):
                here, there = (ox * ey - oy * ex) / cross, (ox * dy - oy * dx) / cross
                if 0 < here < 1 and 0 < there < 1:
                    _add_point(xs, ys, x + here * dx, y + here * dy)
    points = np.empty((len(xs), 2))
    for index in range(len(xs)):
        points[index, 0], points[index, 1] = xs[index], ys[index]
    return points


@kernel
def cut(segments: Segments) -> PlaneGraph:
    """Return the graph of segments cut at their crossings and at each other's ends. Overlaps become one edge."""
    points = _meeting_points(segments)
    found = [(0, 0, 0, 0) for _ in range(0)]  # low end, high end, segment, the low end's previous edge
    latest = np.full(len(points), -1, np.int64)
    on, along = np.empty(len(points), np.int64), np.empty(len(points))
    for segment in range(len(segments)):
        x0, y0, x1, y1 = segments[segment, 0], segments[segment, 1], segments[segment, 2], segments[segment, 3]
        count = 0
        for point in range(len(points)):
            along[count], gap = project(x0, y0, x1, y1, points[point, 0], points[point, 1])
            if gap <= SNAP * SNAP:
                on[count] = point
                count += 1
        order = ranks(along[:count])
        for step in range(count - 1):
            low, high = min(on[order[step]], on[order[step + 1]]), max(on[order[step]], on[order[step + 1]])
            twin = latest[low]
            while twin >= 0 and found[twin][1] != high:
                twin = found[twin][3]
            if twin < 0:
                found.append((low, high, segment, latest[low]))
                latest[low] = len(found) - 1
    edges, source = np.empty((len(found), 2), np.int64), np.empty(len(found), np.int64)
    for edge in range(len(found)):
        edges[edge, 0], edges[edge, 1], source[edge], _ = found[edge]
    return PlaneGraph(points, edges, source)


@inner_kernel
def _root(parent: Ints, item: int) -> int:
    """Return the root of an item's set in a union-find forest, and shorten the path to it."""
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel
def components(segments: Segments) -> Ints:
    """Return, for each segment, the lowest index among the segments that it is connected to."""
    parent = np.arange(len(segments))
    points = _meeting_points(segments)
    for point in range(len(points)):
        first = -1
        for one in range(len(segments)):
            x0, y0, x1, y1 = segments[one, 0], segments[one, 1], segments[one, 2], segments[one, 3]
            if project(x0, y0, x1, y1, points[point, 0], points[point, 1])[1] <= SNAP * SNAP:
                root = _root(parent, one)
                first = root if first < 0 else first
                parent[max(root, first)] = min(root, first)
                first = min(root, first)
    for one in range(len(segments)):
        parent[one] = _root(parent, one)
    return parent


@inner_kernel
def encloses(outline: Segments, x: float, y: float) -> bool:
    """Return whether a point lies inside closed rings, by the even-odd rule."""
    inside = False
    for edge in range(len(outline)):
        x0, y0, x1, y1 = outline[edge, 0], outline[edge, 1], outline[edge, 2], outline[edge, 3]
        if (y0 > y) != (y1 > y) and x < x0 + (y - y0) / (y1 - y0) * (x1 - x0):
            inside = not inside
    return inside


@kernel
def cycles(sides: Segments, starts: Ints) -> Ints:
    """Return, for each side, the number of its cycle: the closed walk that keeps one face on its left.

    `sides` holds each edge in both directions, sides 2k and 2k + 1, and `starts` the point that each leaves from.
    """
    heading = np.empty(len(sides))
    for side in range(len(sides)):
        heading[side] = math.atan2(sides[side, 3] - sides[side, 1], sides[side, 2] - sides[side, 0])
    cycle = np.full(len(sides), -1, np.int64)
    count = 0
    for first in range(len(sides)):
        if cycle[first] >= 0:
            continue
        side = first
        while cycle[side] < 0:
            cycle[side] = count
            back = side ^ 1
            side, sharpest = back, np.inf
            for other in range(len(sides)):
                if starts[other] == starts[back] and other != back:
                    turn = (heading[back] - heading[other]) % (2 * math.pi)
                    if turn < sharpest:
                        side, sharpest = other, turn
        count += 1
    return cycle
