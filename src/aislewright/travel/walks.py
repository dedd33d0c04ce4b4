"""The corners of shortest walks."""

import math

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Points, inner_kernel, kernel
from aislewright.travel.paths import Paths, table

_ON_THE_WAY = 1e-7


def walk(paths: Paths, one: int, other: int) -> Points:
    """Return the corners of the shortest walk between two stops, both ends included; none if there is no way."""
    if not np.isfinite(table(paths, np.array([one]), np.array([other]))[0, 0]):
        return np.empty((0, 2))
    return corners_along(paths, np.array([one, other]), np.array([0, 2]))[0]


@kernel
def corners_along(paths: Paths, stops: Ints, starts: Ints) -> tuple[Points, Ints]:
    """Return (the corners of the walk along each list of stops, list after list; the corner at each of the stops)."""
    found, at = [(0.0, 0.0) for _ in range(0)], np.empty(len(stops), np.int64)
    for tour in range(len(starts) - 1):
        for place in range(starts[tour], starts[tour + 1]):
            if place > starts[tour]:
                here, goal = _first_and_last_node(paths, stops[place - 1 : place], stops[place : place + 1])
                while here >= 0:
                    found.append((paths.nodes[here, 0], paths.nodes[here, 1]))
                    here = _next_node(paths.between, here, goal)
            at[place] = len(found)
            found.append((paths.stops[stops[place], 0], paths.stops[stops[place], 1]))
    corners = np.empty((len(found), 2))
    for index in range(len(found)):
        corners[index, 0], corners[index, 1] = found[index]
    return corners, at


@kernel
def _first_and_last_node(paths: Paths, source: Ints, target: Ints) -> tuple[int, int]:
    """Return the nodes at the two ends of the shortest walk from one stop to another, or -1 if it is straight."""
    one, other, stops = source[0], target[0], paths.stops
    total = table(paths, source, target)[0, 0] - paths.step[one] - paths.step[other]
    least, first, last = np.inf, -1, -1
    if total > math.hypot(stops[other, 0] - stops[one, 0], stops[other, 1] - stops[one, 1]) + 1e-9:
        starts, node, leaving, arriving = paths.portals
        for out in range(starts[one], starts[one + 1]):
            for into in range(starts[other], starts[other + 1]):
                through = leaving[out] + paths.between[node[out], node[into]] + arriving[into]
                if through < least:
                    least, first, last = through, node[out], node[into]
    return first, last


@inner_kernel
def _next_node(between: Floats, here: int, goal: int) -> int:
    """Return the nearest node that lies on a shortest walk to the goal, or -1 at the goal."""
    if here == goal:
        return -1
    whole = between[here, goal]
    nearest, least = goal, whole
    for node in range(len(between)):
        near = between[here, node]
        if near < least and between[node, goal] < whole and near + between[node, goal] < whole + _ON_THE_WAY:
            nearest, least = node, near
    return nearest
