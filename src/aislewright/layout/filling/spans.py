"""What edges and columns block of a strip of floor.

Everything here is in an aisle's frame: u runs along the aisle and v across it. A span is a range of u.
"""

import math

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Segments, inner_kernel, kernel
from aislewright.geometry.planar import ranks

Spans = list[tuple[float, float]]

TOUCH = 1e-4
"""Things that overlap by less than this only touch."""


@kernel
def no_spans() -> Spans:
    """Return an empty list that numba can type as a list of spans."""
    return [(0.0, 0.0) for _ in range(0)]


@kernel
def turned(edges: Segments, frame: Floats) -> Segments:
    """Return edges in the (u, v) coordinates of `frame`, which is an origin and a unit direction: (x, y, dx, dy)."""
    result = np.empty((len(edges), 4))
    for edge in range(len(edges)):
        for end in (0, 2):
            x, y = edges[edge, end] - frame[0], edges[edge, end + 1] - frame[1]
            result[edge, end], result[edge, end + 1] = x * frame[2] + y * frame[3], y * frame[2] - x * frame[3]
    return result


@kernel
def world(frame: Floats, u: float, v: float) -> tuple[float, float]:
    """Return the site's (x, y) for the point (u, v) of the frame."""
    return frame[0] + u * frame[2] - v * frame[3], frame[1] + u * frame[3] + v * frame[2]


@inner_kernel
def _edge_span(u0: float, v0: float, u1: float, v1: float, low: float, high: float) -> tuple[float, float]:
    """Return the span of the part of an edge between v = `low` and v = `high`, or (inf, -inf) if there is none."""
    if max(v0, v1) < low or min(v0, v1) > high:
        return np.inf, -np.inf
    if v0 != v1:
        slope = (u1 - u0) / (v1 - v0)
        u0, u1 = u0 + slope * (min(max(v0, low), high) - v0), u1 + slope * (min(max(v1, low), high) - v1)
    return min(u0, u1), max(u0, u1)


@kernel
def block_edges(spans: Spans, edges: Segments, one: float, other: float, radius: float) -> None:
    """Add to `spans`, for each edge, where the strip from v = `one` to v = `other` is within `radius` of it."""
    for edge in range(len(edges)):
        start, end = near_edge(edges, edge, one, other, radius)
        if start <= end:
            spans.append((start, end))


@inner_kernel
def near_edge(edges: Segments, edge: int, one: float, other: float, radius: float) -> tuple[float, float]:
    """Return the span in which the strip from v = `one` to `other` is within `radius` of an edge, or (inf, -inf)."""
    low, high = min(one, other) + TOUCH, max(one, other) - TOUCH
    u0, v0, u1, v1 = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
    if max(v0, v1) + radius < low or min(v0, v1) - radius > high:
        return np.inf, -np.inf
    scale = radius / math.hypot(u1 - u0, v1 - v0)
    du, dv = (v0 - v1) * scale, (u1 - u0) * scale
    start, end = _edge_span(u0 + du, v0 + dv, u1 + du, v1 + dv, low, high)
    first, last = _edge_span(u0 - du, v0 - dv, u1 - du, v1 - dv, low, high)
    start, end = min(start, first), max(end, last)
    for u, v in ((u0, v0), (u1, v1)):
        gap = max(low - v, v - high, 0.0)
        if gap < radius:
            half = math.sqrt(radius * radius - gap * gap)
            start, end = min(start, u - half), max(end, u + half)
    return start, end


@kernel
def column_boxes(edges: Segments, starts: Ints) -> Floats:
    """Return each column's bounding box, as a row of (lowest u, lowest v, highest u, highest v)."""
    boxes = np.empty((len(starts) - 1, 4))
    for column in range(len(boxes)):
        for axis in range(2):
            low, high = np.inf, -np.inf
            for edge in range(starts[column], starts[column + 1]):
                low, high = min(low, edges[edge, axis]), max(high, edges[edge, axis])
            boxes[column, axis], boxes[column, axis + 2] = low, high
    return boxes


@kernel
def block_columns(spans: Spans, boxes: Floats, one: float, other: float) -> None:
    """Add the span of each column that reaches into the strip between two values of v."""
    low, high = min(one, other) + TOUCH, max(one, other) - TOUCH
    for column in range(len(boxes)):
        if boxes[column, 3] >= low and boxes[column, 1] <= high:
            spans.append((boxes[column, 0], boxes[column, 2]))


@kernel
def inside(outline: Segments, v: float) -> Spans:
    """Return the spans of the line at v that lie inside closed rings."""
    crossings = np.empty(len(outline))
    count = 0
    for edge in range(len(outline)):
        u0, v0, u1, v1 = outline[edge, 0], outline[edge, 1], outline[edge, 2], outline[edge, 3]
        if (v0 > v) != (v1 > v):
            crossings[count] = u0 + (v - v0) / (v1 - v0) * (u1 - u0)
            count += 1
    order = ranks(crossings[:count])
    return [(crossings[order[index]], crossings[order[index + 1]]) for index in range(0, count - 1, 2)]


@kernel
def block_outside(spans: Spans, outline: Segments, v: float) -> None:
    """Add the spans of the line at v that lie outside closed rings."""
    previous = -np.inf
    for start, end in inside(outline, v):
        spans.append((previous, start))
        previous = end
    spans.append((previous, np.inf))


@kernel
def free(start: float, end: float, blocked: Spans) -> Spans:
    """Return, in order, the parts of the span from `start` to `end` that no blocked span covers."""
    lows = np.empty(len(blocked))
    for index in range(len(blocked)):
        lows[index] = blocked[index][0]
    left = no_spans()
    for index in ranks(lows):
        low, high = blocked[index]
        if min(low, end) - start > TOUCH:
            left.append((start, min(low, end)))
        start = max(start, high)
    if end - start > TOUCH:
        left.append((start, end))
    return left


@kernel
def closings(walls: Segments, boxes: Floats, v: float, width: float, picker: float, needed: float) -> Spans:
    """Return the spans in which the aisle at v is closed: by walls, and by columns that leave less than `needed`."""
    near = no_spans()
    block_edges(near, walls, v - picker / 2, v + picker / 2, 0.0)
    for column in range(len(boxes)):
        beside = max(boxes[column, 1] - v, v - boxes[column, 3])
        if beside + width / 2 < needed - TOUCH:
            near.append((boxes[column, 0], boxes[column, 2]))
    spans = [(start - picker / 2, end + picker / 2) for start, end in near]
    block_outside(spans, walls, v)
    return spans
